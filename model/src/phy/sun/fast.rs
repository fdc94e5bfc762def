//! The fast transmitter: the samples of [`Transmitter`](super::Transmitter), made with the parts of [`crate::fast`].

use super::fields::{CODE, PN9, TAIL_BITS, header_bits};
use super::preamble::Preamble;
use super::{Config, Frame, MAX_LENGTH, Mode, symbol};
use crate::Sample;
use crate::fast::{Abreast, Encoded, Keystream, Level, Packed, Picker, Places, pack};
use crate::stage::bits::BitOrder;
use num_complex::Complex64;
use std::collections::HashMap;

/// More than the longest data field, whose tail and padding are at most 37 octets.
const MOST_OCTETS: usize = MAX_LENGTH + 40;

/// The pilots' values repeat after this many.
const PILOT_PERIOD: usize = (1 << PN9.degree()) - 1;

/// Gives the same samples as [`Transmitter`](super::Transmitter), with no trace.
///
/// It holds its own working memory, so each thread needs a clone.
#[derive(Clone, Debug)]
pub struct FastTransmitter {
    config: Config,
    level: Level,
    keystream: Keystream,
    preamble: Vec<Sample>,
    /// For each symbol of the pilots' cycle.
    places: Vec<Places>,
    /// A period of the pilots' values, and one symbol's more.
    pilots: Vec<Packed>,
    pickers: HashMap<Mode, Picker>,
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
        let pilot = |sign: i32| pack(config.scale().quantise(f64::from(sign).into()));
        Self {
            config,
            level,
            keystream: Keystream::new(PN9, MOST_OCTETS),
            preamble: Preamble::fixed(config.option, config.width).samples(),
            places: symbol::layouts(config.option).iter().map(Places::new).collect(),
            pilots: symbol::pilots().take(PILOT_PERIOD + config.option.pilot_carriers()).map(pilot).collect(),
            pickers: HashMap::new(),
            field: Encoded::default(),
            symbols: Abreast::new(level, &config.ifft(), config.limiter()),
        }
    }

    /// Fills `output` with the frame's samples.
    ///
    /// # Panics
    /// If the frame's mode is of another option, or the length of `output` is not its
    /// [`sample_count`](Frame::sample_count).
    pub fn write(&mut self, frame: &Frame, output: &mut [Sample]) {
        assert_eq!(frame.mode().option(), self.config.option, "the frame is for another option");
        assert_eq!(output.len(), frame.sample_count(), "wrong number of samples");
        if cfg!(target_endian = "big") {
            return output.copy_from_slice(&super::Transmitter::new(self.config).samples(frame));
        }
        let (preamble, output) = output.split_at_mut(self.preamble.len());
        preamble.copy_from_slice(&self.preamble);

        let header = picker(&mut self.pickers, self.config, frame.mode().header());
        self.field.encode::<{ CODE.0[0] }, { CODE.0[1] }>(self.level, header, |octets| {
            octets.extend(header_bits(frame).chunks(8).map(|bits| BitOrder::LsbFirst.number(bits) as u8));
        });
        self.modulate(frame.mode().header(), 0, frame.header_symbols(), output);

        let (psdu, length) = (frame.psdu(), (frame.symbols() * frame.mode().data_bits()).div_ceil(8));
        let (sequence, padding) = self.keystream.octets(frame.scrambler().seed(), length).split_at(psdu.len());
        let data = picker(&mut self.pickers, self.config, frame.mode());
        self.field.encode::<{ CODE.0[0] }, { CODE.0[1] }>(self.level, data, |octets| {
            let pairs = psdu.iter().zip(sequence);
            match self.config.dialect.bit_order() {
                BitOrder::LsbFirst => octets.extend(pairs.map(|(octet, noise)| octet ^ noise)),
                BitOrder::MsbFirst => octets.extend(pairs.map(|(octet, noise)| octet.reverse_bits() ^ noise)),
            }
            octets.push(padding[0] & 0xff << TAIL_BITS);
            octets.extend(&padding[1..]);
        });
        self.modulate(frame.mode(), frame.header_symbols(), frame.symbols(), output);
        self.symbols.finish(output);
    }

    /// Adds the `count` symbols of the field that has just been encoded, after `first` others.
    fn modulate(&mut self, mode: Mode, first: usize, count: usize, output: &mut [Sample]) {
        let (picker, option) = (&self.pickers[&mode], self.config.option);
        let places = self.places.iter().cycle().skip(first);
        for (number, places) in (0..count).zip(places) {
            let mut bins = self.symbols.symbol(output, (first + number) * option.symbol_length(), option.prefix());
            picker.pick(&self.field, number, &places.data, &mut bins);
            let pilots = &self.pilots[(first + number) * places.pilots.len() % PILOT_PERIOD..];
            places.pilots.iter().for_each(|&(pilot, bin)| bins.set(bin, pilots[pilot]));
        }
    }
}

/// A mode's picker, which is planned when it is first needed.
fn picker(pickers: &mut HashMap<Mode, Picker>, config: Config, mode: Mode) -> &Picker {
    pickers.entry(mode).or_insert_with(|| plan(config, mode))
}

fn plan(config: Config, mode: Mode) -> Picker {
    let copies = (0..mode.spreading()).flat_map(|group| (0..mode.points()).map(move |point| (group, point)));
    let tones: Vec<_> = copies.map(|(group, point)| (point, symbol::turns(mode, group, point))).collect();
    let coding = (mode.puncturing(), mode.interleaver(config.dialect), mode.modulation());
    Picker::new(coding, mode.block_symbols(), &tones, |bits, turns| {
        config.scale().quantise(mode.modulation().map(bits)[0] * Complex64::I.powu(turns))
    })
}
