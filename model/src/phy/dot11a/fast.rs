//! The fast transmitter: the samples of [`Transmitter`](super::Transmitter), made with the parts of [`crate::fast`].

use super::fields::{CODE, SCRAMBLER, SERVICE_BITS, TAIL_BITS};
use super::preamble::{FIELD_LENGTH, Preamble};
use super::symbol::{self, LENGTH, PILOT_SIGNS, PREFIX, SIZE};
use super::{Config, Frame, MAX_LENGTH, Rate, signal};
use crate::Sample;
use crate::fast::{CODED_SLACK, ENCODER_STEP, Keystream, Level, Mapper, Modulator, Symbols, encode};
use crate::stage::{bits::BitOrder, framer::join_fixed};

const PREAMBLE_LENGTH: usize = 2 * FIELD_LENGTH;
/// The samples before the DATA field.
const HEAD_LENGTH: usize = PREAMBLE_LENGTH + LENGTH;
const SIGNAL_OCTETS: usize = signal::BITS / 8;
const SERVICE_OCTETS: usize = SERVICE_BITS / 8;
/// More than SIGNAL and the longest DATA field, whose tail and padding are at most 28 octets.
const MAX_OCTETS: usize = (SIGNAL_OCTETS + SERVICE_OCTETS + MAX_LENGTH + 28).next_multiple_of(ENCODER_STEP);

/// Gives the same samples as [`Transmitter`](super::Transmitter), with no trace and no allocation.
///
/// It holds its own working memory, so each thread needs a clone.
///
/// ```
/// use ofdmtx_model::Sample;
/// use ofdmtx_model::phy::dot11a::{Config, Frame, Rate, Seed, Transmitter, fast::FastTransmitter};
///
/// let config = Config::default();
/// let frame = Frame::new(Rate::from_mbps(54)?, Seed::default(), vec![0x55; 1500])?;
/// let mut buffer = vec![Sample::default(); frame.sample_count(config.window)];
/// FastTransmitter::new(config).write(&frame, &mut buffer);
/// assert_eq!(buffer, Transmitter::new(config).samples(&frame));
/// # Ok::<(), ofdmtx_model::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct FastTransmitter {
    config: Config,
    level: Level,
    keystream: Keystream,
    mappers: [Mapper<SIZE>; Rate::ALL.len()],
    modulator: Modulator<SIZE, PREFIX>,
    preamble_overhang: Sample,
    /// The preamble, then the SIGNAL symbol of `head_signal` and its overhang. Frames of one rate and length share it.
    head: Vec<Sample>,
    head_signal: Option<u32>,
    /// For each symbol from SIGNAL on, 1 if its pilots are inverted.
    patterns: Vec<u8>,
    /// A zero octet, SIGNAL, and the scrambled DATA field. SIGNAL's tail clears the encoder, so they are one run.
    octets: Vec<u8>,
    coded: Vec<u16>,
}

impl FastTransmitter {
    /// Uses the machine's fastest instruction set.
    pub fn new(config: Config) -> Self {
        Self::with_level(config, Level::best())
    }

    /// Uses the given instruction set.
    pub fn with_level(config: Config, level: Level) -> Self {
        let layout = symbol::layout();
        let pilots = [1, -1].map(|polarity| PILOT_SIGNS.map(|sign| sign * polarity).to_vec());
        let mapper = |rate: Rate| {
            let interleaver = rate.interleaver();
            let destination = |k| interleaver.destination(k);
            Mapper::new(rate.puncturing(), destination, rate.modulation(), config.scale(), &layout, &pilots)
        };
        let mut head = join_fixed(Preamble::fixed(config.dialect, config.width).fields(), config.window, config.width);
        head.resize(HEAD_LENGTH + 1, Sample::default());
        let most_symbols = 8 * MAX_OCTETS / Rate::ALL[0].data_bits();
        Self {
            config,
            level,
            keystream: Keystream::new(SCRAMBLER, MAX_OCTETS),
            mappers: Rate::ALL.map(mapper),
            modulator: Modulator::new(level, &config.ifft(), config.limiter(), config.window),
            preamble_overhang: head[PREAMBLE_LENGTH],
            head,
            head_signal: None,
            patterns: symbol::polarity().take(most_symbols).map(|polarity| u8::from(polarity < 0)).collect(),
            octets: vec![0; 1 + MAX_OCTETS],
            coded: vec![0; MAX_OCTETS + CODED_SLACK],
        }
    }

    /// The core's options.
    pub fn config(&self) -> Config {
        self.config
    }

    /// The frame's samples, in a new vector.
    pub fn samples(&mut self, frame: &Frame) -> Vec<Sample> {
        let mut samples = vec![Sample::default(); frame.sample_count(self.config.window)];
        self.write(frame, &mut samples);
        samples
    }

    /// Fills `output` with the frame's samples. On a little-endian machine its memory is then a `ci16` file.
    ///
    /// # Panics
    /// If the length of `output` is not the frame's [`sample_count`](Frame::sample_count).
    pub fn write(&mut self, frame: &Frame, output: &mut [Sample]) {
        if cfg!(target_endian = "big") {
            return output.copy_from_slice(&super::Transmitter::new(self.config).samples(frame));
        }
        let symbols = frame.symbols();
        let length = HEAD_LENGTH + symbols * LENGTH + self.config.window.extra_samples();
        assert_eq!(output.len(), length, "wrong number of samples");
        let word = signal::word(self.config.dialect, frame.rate(), frame.psdu().len());
        self.encode(word, frame, (symbols * frame.rate().data_bits()).div_ceil(8));

        let field = |rate: Rate, octet: usize, patterns| Symbols {
            mapper: &self.mappers[rate.index()],
            coded: &self.coded[octet..],
            patterns,
        };
        if self.head_signal.replace(word) != Some(word) {
            let (overhang, head) = self.head.split_last_mut().expect("the head is not empty");
            *overhang = self.preamble_overhang;
            let signal = field(Rate::SIGNAL, 0, &self.patterns[..1]);
            self.modulator.modulate(signal, overhang, &mut head[PREAMBLE_LENGTH..]);
        }
        let (head, output) = output.split_at_mut(HEAD_LENGTH);
        let (data, end) = output.split_at_mut(symbols * LENGTH);
        head.copy_from_slice(&self.head[..HEAD_LENGTH]);
        let mut overhang = self.head[HEAD_LENGTH];
        self.modulator.modulate(field(frame.rate(), SIGNAL_OCTETS, &self.patterns[1..=symbols]), &mut overhang, data);
        end.fill(overhang);
    }

    /// Scrambles and encodes the SIGNAL field `word` and a DATA field of `length` octets into `self.coded`.
    fn encode(&mut self, word: u32, frame: &Frame, length: usize) {
        let psdu = frame.psdu();
        let (header, data) = self.octets[1..].split_at_mut(SIGNAL_OCTETS);
        header.copy_from_slice(&word.to_le_bytes()[..SIGNAL_OCTETS]);

        let sequence = self.keystream.octets(frame.seed().value(), length);
        let tail = SERVICE_OCTETS + psdu.len();
        data[..SERVICE_OCTETS].copy_from_slice(&sequence[..SERVICE_OCTETS]);
        let octets = data[SERVICE_OCTETS..].iter_mut().zip(&sequence[SERVICE_OCTETS..]).zip(psdu);
        match self.config.dialect.bit_order() {
            BitOrder::LsbFirst => octets.for_each(|((sum, noise), octet)| *sum = noise ^ octet),
            BitOrder::MsbFirst => octets.for_each(|((sum, noise), octet)| *sum = noise ^ octet.reverse_bits()),
        }
        data[tail..length].copy_from_slice(&sequence[tail..]);
        data[tail] &= 0xff << TAIL_BITS;

        let words = (SIGNAL_OCTETS + length).next_multiple_of(ENCODER_STEP);
        encode::<{ CODE.0[0] }, { CODE.0[1] }>(self.level, &self.octets[..=words], &mut self.coded[..words]);
    }
}
