//! The fast transmitter: the samples of [`Transmitter`](super::Transmitter), made with the parts of [`crate::fast`].

use super::fields::{CODE, FILL, SCRAMBLER};
use super::symbol::{SIZE, pilot_signs};
use super::{Config, Frame, Rate, Subchannel, Symbol, Training};
use crate::Sample;
use crate::fast::{Abreast, Encoded, Level, Picker, Places, pack};
use crate::stage::reed_solomon::{self, PARITY, ReedSolomon};
use std::collections::HashMap;
use std::iter::zip;

/// The Reed-Solomon blocks that are divided side by side, since each step of one must wait for the step before.
const BLOCKS: usize = 4;

/// Gives the same samples as [`Transmitter`](super::Transmitter), with no trace.
///
/// It holds its own working memory, so each thread needs a clone.
#[derive(Clone, Debug)]
pub struct FastTransmitter {
    config: Config,
    level: Level,
    /// The Reed-Solomon generator times each octet, with its first coefficient highest.
    multiples: Vec<u128>,
    plans: HashMap<(Rate, Subchannel), (Picker, Places)>,
    /// The period of each training symbol that has been sent.
    training: HashMap<(Training, Subchannel), Vec<Sample>>,
    /// The last burst's seed, and as much of the sequence that follows it as has been needed.
    noise: (u32, Vec<u8>),
    scrambled: Vec<u8>,
    field: Encoded,
    symbols: Abreast,
}

impl FastTransmitter {
    /// Uses the machine's fastest instruction set.
    pub fn new(config: Config) -> Self {
        Self::with_level(config, Level::best())
    }

    /// Uses the given instruction set.
    pub fn with_level(config: Config, level: Level) -> Self {
        let generator = reed_solomon::generator();
        let multiple = |octet| u128::from_be_bytes(generator.map(|factor| reed_solomon::multiply(factor, octet)));
        Self {
            config,
            level,
            multiples: (0..=u8::MAX).map(multiple).collect(),
            plans: HashMap::new(),
            training: HashMap::new(),
            noise: Default::default(),
            scrambled: Vec::new(),
            field: Encoded::default(),
            symbols: Abreast::new(level, &config.ifft(), config.limiter()),
        }
    }

    /// Fills `output` with the burst's samples.
    ///
    /// # Panics
    /// If the length of `output` is not the burst's [`sample_count`](Frame::sample_count).
    pub fn write(&mut self, frame: &Frame, output: &mut [Sample]) {
        let (config, burst, sequence) = (self.config, frame.burst(), frame.sequence(self.config));
        assert_eq!(output.len(), sequence.len() * burst.symbol_length(), "wrong number of samples");
        if cfg!(target_endian = "big") {
            return output.copy_from_slice(&super::Transmitter::new(config).samples(frame));
        }
        self.scramble(frame);

        let (rate, subchannel, prefix) = (burst.rate, burst.subchannel, burst.prefix.samples());
        let (picker, places) = self.plans.entry((rate, subchannel)).or_insert_with(|| plan(config, rate, subchannel));
        self.field.encode::<{ CODE.0[0] }, { CODE.0[1] }>(self.level, picker, |octets| {
            outer_code(rate.reed_solomon(subchannel), &self.multiples, &self.scrambled, octets);
            octets.iter_mut().for_each(|octet| *octet = octet.reverse_bits());
        });
        let pilot = |sign: i32| pack(config.scale().quantise(f64::from(sign).into()));
        let (signs, plus, minus) = (pilot_signs(burst.link), pilot(1), pilot(-1));
        // Another burst may have used other subchannels.
        self.symbols.clear();
        let mut number = 0;
        for (symbol, start) in sequence.into_iter().zip((0..).step_by(burst.symbol_length())) {
            match symbol {
                Symbol::Data { polarity } => {
                    let mut bins = self.symbols.symbol(output, start, prefix);
                    picker.pick(&self.field, number, &places.data, &mut bins);
                    for &(pilot, bin) in &places.pilots {
                        bins.set(bin, if signs[pilot] == polarity { plus } else { minus });
                    }
                    number += 1;
                }
                Symbol::Training(training) => {
                    let period = self.training.entry((training, subchannel));
                    let period = period.or_insert_with(|| training_period(config, training, subchannel));
                    output[start..][..prefix].copy_from_slice(&period[SIZE - prefix..]);
                    output[start + prefix..][..SIZE].copy_from_slice(period);
                }
            }
        }
        self.symbols.finish(output);
    }

    /// Leaves the octets of [`scrambled_bits`](super::fields::scrambled_bits) in `self.scrambled`.
    fn scramble(&mut self, frame: &Frame) {
        let burst = frame.burst();
        self.scrambled.clear();
        self.scrambled.extend(frame.psdu());
        self.scrambled.resize(burst.capacity(frame.symbols()), FILL);
        let (seed, length) = (burst.seed.value(), self.scrambled.len());
        if self.noise.0 != seed || self.noise.1.len() < length {
            self.noise = (seed, noise(seed, length));
        }
        zip(&mut self.scrambled, &self.noise.1).for_each(|(octet, noise)| *octet ^= noise);
        self.scrambled.resize((frame.symbols() * burst.data_bits()).div_ceil(8), 0);
    }
}

/// Appends the blocks of the Reed-Solomon `code` for `data` to `octets`.
fn outer_code(code: ReedSolomon, multiples: &[u128], data: &[u8], octets: &mut Vec<u8>) {
    if code.parity() == 0 {
        return octets.extend(data);
    }
    let (multiples, length) = (multiples.first_chunk::<256>().expect("each octet has a multiple"), code.data());
    for group in data.chunks(BLOCKS * length) {
        // A short group is filled up with its last block.
        let blocks: [&[u8]; BLOCKS] =
            std::array::from_fn(|n| &group[(n * length).min(group.len() - length)..][..length]);
        let mut remainders = [0_u128; BLOCKS];
        for place in 0..length {
            for (remainder, block) in zip(&mut remainders, blocks) {
                let quotient = (*remainder >> (8 * PARITY - 8)) as u8 ^ block[place];
                *remainder = *remainder << 8 ^ multiples[usize::from(quotient)];
            }
        }
        for (block, remainder) in zip(group.chunks(length), remainders) {
            octets.extend(&remainder.to_be_bytes()[..code.parity()]);
            octets.extend(block);
        }
    }
}

/// So many octets of the scrambler's sequence.
fn noise(mut state: u32, length: usize) -> Vec<u8> {
    // Both taps are more than eight stages from the register's input, so a whole octet's feedback is in its state.
    let (near, far) = (SCRAMBLER.taps().trailing_zeros(), SCRAMBLER.degree() - 1);
    let next = |_| {
        let octet = (state >> (near - 7) ^ state >> (far - 7)) as u8;
        state = state << 8 | u32::from(octet);
        octet
    };
    (0..length).map(next).collect()
}

fn plan(config: Config, rate: Rate, subchannel: Subchannel) -> (Picker, Places) {
    let tones: Vec<_> = (0..subchannel.data_count()).map(|point| (point, 0)).collect();
    let coding = (rate.puncturing(subchannel), rate.interleaver(subchannel), rate.modulation());
    let picker = Picker::new(coding, 1, &tones, |bits, _| {
        // Each constellation is that of 802.11a with every bit inverted.
        let inverted: Vec<bool> = bits.iter().map(|bit| !bit).collect();
        config.scale().quantise(rate.modulation().map(&inverted)[0])
    });
    (picker, Places::new(&subchannel.layout()))
}

fn training_period(config: Config, training: Training, subchannel: Subchannel) -> Vec<Sample> {
    let bins: Vec<_> = training.bins(config, subchannel).into_iter().map(|bin| config.scale().quantise(bin)).collect();
    config.ifft().transform(&bins).into_iter().map(|value| config.limiter().limit(value)).collect()
}
