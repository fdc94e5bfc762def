//! The fast transmitter: the samples of [`Transmitter`], made with the parts of [`crate::fast`].

mod ldpc;

use super::fields::{CODE, SCRAMBLER, SERVICE_BITS, TAIL_BITS};
use super::preamble::Preamble;
use super::symbol::{FIRST_HT_POLARITY, Kind};
use super::{Bandwidth, Config, Format, Frame, Ht, MAX_LENGTH, Mcs, Seed, Transmitter, Window, signal};
use crate::Sample;
use crate::fast::{CODED_SLACK, ENCODER_STEP, Keystream, Level, Mapper, Modulator, Symbols, encode};
use crate::phy::dot11a::{self, symbol::polarity};
use crate::stage::encoder::Puncturing;
use crate::stage::framer::{Field, join_fixed};

const LEGACY_OCTETS: usize = dot11a::signal::BITS / 8;
const HT_OCTETS: usize = LEGACY_OCTETS + signal::HT_BITS / 8;
const SERVICE_OCTETS: usize = SERVICE_BITS / 8;
/// More than the headers and the longest data field, whose tail and padding are at most 69 octets.
const MAX_OCTETS: usize = (HT_OCTETS + SERVICE_OCTETS + MAX_LENGTH + 69 + ldpc::SLACK).next_multiple_of(ENCODER_STEP);
/// The symbols that get a short prefix at a time. A multiple of 8 of them begins with an octet.
const BATCH: usize = 16;

/// Gives the same samples as [`Transmitter`], with no trace and no allocation.
///
/// It holds its own working memory, so each thread needs a clone.
///
/// ```
/// use ofdmtx_model::phy::dot11n::{Config, Frame, Ht, Mcs, Seed, Transmitter, fast::FastTransmitter};
///
/// let config = Config::default();
/// let frame = Frame::new(config.bandwidth, Ht::new(Mcs::new(7)?), Seed::default(), vec![0x55; 1500])?;
/// assert_eq!(FastTransmitter::new(config).samples(&frame), Transmitter::new(config).samples(&frame));
/// # Ok::<(), ofdmtx_model::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct FastTransmitter {
    config: Config,
    coder: Coder,
    sized: BySize,
}

#[derive(Clone, Debug)]
enum BySize {
    Narrow(Box<Synthesiser<64, 16>>),
    Wide(Box<Synthesiser<128, 32>>),
}

impl FastTransmitter {
    /// Uses the machine's fastest instruction set.
    pub fn new(config: Config) -> Self {
        Self::with_level(config, Level::best())
    }

    /// Uses the given instruction set.
    pub fn with_level(config: Config, level: Level) -> Self {
        let coder = Coder {
            level,
            keystream: Keystream::new(SCRAMBLER, MAX_OCTETS),
            ldpc: ldpc::Encoder::new(),
            octets: vec![0; 1 + MAX_OCTETS],
            coded: vec![0; MAX_OCTETS + CODED_SLACK],
        };
        let sized = match config.bandwidth {
            Bandwidth::Mhz20 => BySize::Narrow(Box::new(Synthesiser::new(config, level))),
            Bandwidth::Mhz40 => BySize::Wide(Box::new(Synthesiser::new(config, level))),
        };
        Self { config, coder, sized }
    }

    /// The core's options.
    pub fn config(&self) -> Config {
        self.config
    }

    /// The frame's samples, in a new vector.
    ///
    /// # Panics
    /// If the frame's bandwidth is not the core's.
    pub fn samples(&mut self, frame: &Frame) -> Vec<Sample> {
        let mut samples = vec![Sample::default(); frame.sample_count(self.config.window)];
        self.write(frame, &mut samples);
        samples
    }

    /// Fills `output` with the frame's samples. On a little-endian machine its memory is then a `ci16` file.
    ///
    /// # Panics
    /// If the frame's bandwidth is not the core's, or the length of `output` is not its
    /// [`sample_count`](Frame::sample_count).
    pub fn write(&mut self, frame: &Frame, output: &mut [Sample]) {
        if cfg!(target_endian = "big") {
            return output.copy_from_slice(&Transmitter::new(self.config).samples(frame));
        }
        assert_eq!(frame.bandwidth(), self.config.bandwidth, "the frame is for a core of another bandwidth");
        assert_eq!(output.len(), frame.sample_count(self.config.window), "wrong number of samples");
        let coded = self.coder.encode(frame);
        match &mut self.sized {
            BySize::Narrow(synthesiser) => synthesiser.write(frame, coded, output),
            BySize::Wide(synthesiser) => synthesiser.write(frame, coded, output),
        }
    }
}

/// From a frame to its coded bits.
#[derive(Clone, Debug)]
struct Coder {
    level: Level,
    keystream: Keystream,
    ldpc: ldpc::Encoder,
    /// A zero octet, the headers, and the scrambled data field. A header's tail clears the encoder, so they are one run.
    octets: Vec<u8>,
    coded: Vec<u16>,
}

impl Coder {
    /// One word for each octet of the headers, and then the data field's.
    fn encode(&mut self, frame: &Frame) -> &[u16] {
        let (format, psdu, sizes) = (frame.format(), frame.psdu(), frame.ldpc());
        let (headers, data) = self.octets[1..].split_at_mut(format.ht().map_or(LEGACY_OCTETS, |_| HT_OCTETS));
        let ht_word = format.ht().map_or(0, |ht| signal::ht_word(frame.bandwidth(), ht, psdu.len()));
        let words = u128::from(ht_word) << dot11a::signal::BITS | u128::from(signal::legacy_word(frame));
        let first = headers.len();
        headers.copy_from_slice(&words.to_le_bytes()[..first]);

        let tail = SERVICE_OCTETS + psdu.len();
        let length =
            if format.ldpc() { tail } else { (frame.symbols() * format.data_bits(frame.bandwidth())).div_ceil(8) };
        data[..length].copy_from_slice(self.keystream.octets(frame.seed().value(), length));
        std::iter::zip(&mut data[SERVICE_OCTETS..], psdu).for_each(|(sum, octet)| *sum ^= octet);
        data[tail] &= 0xff << TAIL_BITS;

        let words = (first + if format.ldpc() { 0 } else { length }).next_multiple_of(ENCODER_STEP);
        encode::<{ CODE.0[0] }, { CODE.0[1] }>(self.level, &self.octets[..=words], &mut self.coded[..words]);
        if let Some(sizes) = sizes {
            self.ldpc.encode(sizes, &self.octets[1 + first..], &mut self.coded[first..]);
        }
        &self.coded
    }
}

/// From coded bits to samples, with `N` points and a long prefix of `PREFIX` samples.
#[derive(Clone, Debug)]
struct Synthesiser<const N: usize, const PREFIX: usize> {
    config: Config,
    /// For the 8 legacy rates, each MCS with the convolutional code, and each with LDPC.
    mappers: Vec<Mapper<N>>,
    ht_signal: Mapper<N>,
    modulator: Modulator<N, PREFIX>,
    /// Short symbols are cut from long ones with no window, since each further prefix is much code to compile.
    unwindowed: Modulator<N, PREFIX>,
    long_symbols: Vec<Sample>,
    /// L-STF and L-LTF, and HT-STF and HT-LTF. Each pair is followed by its overhang, which is zero with no window.
    preamble: Vec<Sample>,
    training: Vec<Sample>,
    /// The pilot pattern of each legacy symbol from L-SIG on, and of each HT data symbol.
    legacy_patterns: Vec<u8>,
    ht_patterns: Vec<u8>,
}

/// A pilot pattern's number is twice the pilots' rotation, plus one if the polarity is negative.
fn mapper<const N: usize>(config: Config, kind: Kind, format: Format) -> Mapper<N> {
    let (bandwidth, modulation) = (config.bandwidth, format.modulation());
    let interleaver = kind.interleaver(bandwidth, modulation).filter(|_| !format.ldpc());
    let pattern = |n: usize| kind.pilot_signs(bandwidth, n / 2).iter().map(|sign| [*sign, -sign][n % 2]).collect();
    Mapper::turned(
        if format.ldpc() { Puncturing::HALF } else { format.puncturing() },
        |k| interleaver.map_or(k, |interleaver| interleaver.destination(k)),
        modulation,
        |value| config.quantise(kind, value * kind.tone_scale(bandwidth)),
        kind.layout(bandwidth).bins(),
        &(0..2 * kind.pilot_carriers(bandwidth).len()).map(pattern).collect::<Vec<_>>(),
    )
}

/// Copies fields that are followed by their overhang to the head of `output`, and returns the rest of it.
fn play<'a>(fields: &[Sample], overhang: &mut Sample, output: &'a mut [Sample]) -> &'a mut [Sample] {
    let (head, rest) = output.split_at_mut(fields.len() - 1);
    head.copy_from_slice(&fields[..head.len()]);
    head[0].re += overhang.re;
    head[0].im += overhang.im;
    *overhang = fields[head.len()];
    rest
}

impl<const N: usize, const PREFIX: usize> Synthesiser<N, PREFIX> {
    fn new(config: Config, level: Level) -> Self {
        let join = |fields: [Field<'_, Sample>; 2]| {
            let mut samples = join_fixed(fields, config.window, config.width);
            samples.resize(fields[0].length + fields[1].length + 1, Sample::default());
            samples
        };
        let any_frame = Frame::new(config.bandwidth, Ht::new(Mcs::ALL[7]), Seed::default(), [0]);
        let trace = Transmitter::new(config).trace(&any_frame.expect("one octet makes a frame"));
        let pilots = Kind::Ht.pilot_carriers(config.bandwidth).len();
        let inverted =
            || polarity().map(|polarity| u8::from(polarity < 0)).take(FIRST_HT_POLARITY + signal::max_symbols(true));
        Self {
            config,
            mappers: Format::all().take(24).map(|format| mapper(config, format.kind(), format)).collect(),
            ht_signal: mapper(config, Kind::HtSignal, dot11a::Rate::SIGNAL.into()),
            modulator: Modulator::new(level, &config.ifft(), config.limiter(), config.window),
            unwindowed: Modulator::new(level, &config.ifft(), config.limiter(), Window::None),
            long_symbols: vec![Sample::default(); BATCH * (PREFIX + N)],
            preamble: join(Preamble::fixed(config).fields()),
            training: join([&trace.ht_short, &trace.ht_long].map(|field| Field::symbol(&field.symbols[0], PREFIX))),
            legacy_patterns: inverted().collect(),
            ht_patterns: inverted()
                .skip(FIRST_HT_POLARITY)
                .enumerate()
                .map(|(n, bit)| 2 * (n % pilots) as u8 + bit)
                .collect(),
        }
    }

    /// Makes symbols with the long prefix at the head of `output`, and returns the rest of it.
    fn long<'a>(&self, symbols: Symbols<'_, N>, overhang: &mut Sample, output: &'a mut [Sample]) -> &'a mut [Sample] {
        let (head, rest) = output.split_at_mut(symbols.patterns.len() * (PREFIX + N));
        self.modulator.modulate(symbols, overhang, head);
        rest
    }

    fn write(&mut self, frame: &Frame, coded: &[u16], output: &mut [Sample]) {
        let (count, overhang) = (frame.symbols(), &mut Sample::default());
        let output = play(&self.preamble, overhang, output);
        let signal = Symbols { mapper: &self.mappers[0], coded, patterns: &self.legacy_patterns[..1] };
        let (output, coded) = (self.long(signal, overhang, output), &coded[LEGACY_OCTETS..]);
        let ht = match frame.format() {
            Format::Ht(ht) => ht,
            Format::Legacy(rate) => {
                let patterns = &self.legacy_patterns[1..=count];
                let data = Symbols { mapper: &self.mappers[rate.index()], coded, patterns };
                return self.long(data, overhang, output).fill(*overhang);
            }
        };
        let signal = Symbols { mapper: &self.ht_signal, coded, patterns: &self.legacy_patterns[1..FIRST_HT_POLARITY] };
        let output = self.long(signal, overhang, output);
        let output = play(&self.training, overhang, output);
        let mapper = &self.mappers[if ht.ldpc { 16 } else { 8 } + ht.mcs.index()];
        let data = Symbols { mapper, coded: &coded[signal::HT_BITS / 8..], patterns: &self.ht_patterns[..count] };
        if !ht.short_gi {
            return self.long(data, overhang, output).fill(*overhang);
        }

        let (format, bandwidth) = (frame.format(), frame.bandwidth());
        let bits = if ht.ldpc { format.coded_bits(bandwidth) / 2 } else { format.data_bits(bandwidth) };
        let mask = -1_i16 << (16 - self.config.width.bits());
        let mut symbols = output.chunks_exact_mut(PREFIX / 2 + N);
        for (n, patterns) in data.patterns.chunks(BATCH).enumerate() {
            let batch = Symbols { mapper, coded: &data.coded[n * BATCH * bits / 8..], patterns };
            let long = &mut self.long_symbols[..patterns.len() * (PREFIX + N)];
            self.unwindowed.modulate(batch, &mut Sample::default(), long);
            for (long, short) in std::iter::zip(long.chunks_exact(PREFIX + N), &mut symbols) {
                short.copy_from_slice(&long[PREFIX / 2..]);
                if self.config.window == Window::Annex {
                    // Halves round down in the symbol that begins and up in the one that ends.
                    let [first, next, before] = [short[0], long[PREFIX], *overhang].map(bytemuck::cast::<_, [i16; 2]>);
                    short[0] = bytemuck::cast([0, 1].map(|rail| before[rail] + (first[rail] >> 1 & mask)));
                    *overhang = bytemuck::cast(next.map(|rail| rail - (rail >> 1 & mask)));
                }
            }
        }
        symbols.into_remainder().fill(*overhang);
    }
}
