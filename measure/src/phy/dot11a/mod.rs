//! The 802.11a receiver (17.3.9.7), and the transmit limits of 17.3.9.

pub mod decode;
pub mod format;
mod opening;
pub mod told;

use num_complex::Complex64;

pub use self::decode::{DRAFT, PUBLISHED};
use self::decode::{Dialect, Signal};
use self::format::{BASE_RATE, FFT, LONG_START, PREFIX, RATES, Rate, SYMBOL};
pub use self::opening::{Opening, Sequel, energy};
use super::{Reception, Recording, Standard, search::Format};
use crate::dsp::grid::{Grid, band};
use crate::dsp::preamble::{Detector, Shape};
use crate::dsp::{accuracy::USUAL_KNOWN, demodulate::Demodulator, lock::Lock, mapper::Mapper, memo::Memo};
use crate::dsp::{single::widened, slot::Slot, spectrum::Mask, training::Known, viterbi};
use crate::frame::{Header, Status};

/// The names of the frames that only a later amendment's receiver decodes.
pub const HT_MIXED: &str = "802.11n (HT-mixed)";
pub const VHT: &str = "802.11ac (VHT)";
pub const HE: &str = "802.11ax (HE)";

pub fn standard() -> Standard {
    Standard {
        sample_rate: 20e6,
        fft_size: FFT,
        carriers: band(1, 26),
        wideband: false,
        mask: Some((Mask(vec![(9e6, 0.0), (11e6, -20.0), (20e6, -28.0), (30e6, -40.0)]), 20e6)),
        optional_masks: Vec::new(),
        resolution: 100e3,
        reference_carriers: 16,
        flatness: Some((16, [-2.0..=2.0, -4.0..=2.0])),
        leakage_db: Some(-15.0),
        test_size: Some((20, 16)),
        warnings: Vec::new(),
    }
}

/// The centres of the 20 MHz parts of a channel that has so many.
fn centres(copies: i64) -> impl Iterator<Item = i32> {
    (0..copies).map(move |copy| (FFT as i64 / 2 * (2 * copy + 1 - copies)) as i32)
}

/// Sets the turns of the carriers in a channel of `scale` times 20 MHz, which keep its copies' peaks apart.
pub fn turn_carriers(grid: &mut Grid, scale: i64) {
    for (turn, &carrier) in grid.turns.iter_mut().zip(&grid.carriers) {
        *turn = match scale {
            2 if carrier > 0 => Complex64::I,
            4 if carrier >= -64 => -Complex64::ONE,
            _ => Complex64::ONE,
        };
    }
}

/// Reads 802.11a frames that are sent once, or side by side in each 20 MHz of a wider channel.
pub struct Legacy {
    dialect: &'static Dialect,
    /// 1, 2 or 4. Every time in [`format`] is this many times longer in samples.
    copies: i64,
    detector: Detector,
    grid: Grid,
    /// One for each modulation.
    mappers: Vec<Mapper>,
}

impl Opening {
    /// The name of the later amendment that the frame belongs to, if any.
    pub fn foreign_name(&self) -> Option<&'static str> {
        match self.sequel {
            Sequel::Data => None,
            Sequel::Ht(_) => Some(HT_MIXED),
            Sequel::Vht(_) => Some(VHT),
            Sequel::Repeated if self.signal.length.is_multiple_of(3) => Some("802.11 (repeated L-SIG, but not HE)"),
            Sequel::Repeated => Some(HE),
        }
    }

    /// SIGNAL, unless the frame belongs to a later amendment.
    pub fn into_legacy(self) -> Result<Signal, Status> {
        self.foreign_name().map_or(Ok(self.signal), |name| Err(Status::OtherPhy(name)))
    }
}

impl Legacy {
    pub fn shared(dialect: &'static Dialect, copies: i64, factor: usize) -> &'static Self {
        static MADE: Memo<(&Dialect, i64, usize), Legacy> = Memo::new();
        MADE.get((dialect, copies, factor), || Self::new(dialect, copies, factor))
    }

    fn new(dialect: &'static Dialect, copies: i64, factor: usize) -> Self {
        let carriers: Vec<i32> =
            centres(copies).flat_map(|centre| band(1, 26).into_iter().map(move |k| centre + k)).collect();
        let (scale, times) = (copies as usize, |samples: i64| copies * samples);
        let long = format::long_training().repeat(scale);
        let [base, grid] = [1, factor].map(|factor| {
            let mut grid = Grid::new(FFT * scale, carriers.clone(), factor).with_paths(&long, times(PREFIX));
            turn_carriers(&mut grid, copies);
            grid
        });
        let shape = Shape {
            size: grid.size,
            period: 16 * scale,
            look: 112 * scale,
            step: times(32),
            before: times(80),
            after: times(48),
            short_used: times(56)..times(152),
            long_start: times(LONG_START),
            min_match: 0.12,
            delays: &[0.0],
            aliases: 1,
            has_mirror: true,
        };
        // Each modulation has two rates.
        let mappers = RATES.iter().step_by(2).map(|rate| rate.mapper(scale)).collect();
        Self { dialect, copies, detector: Detector::new(shape, base, long), grid, mappers }
    }

    fn mapper(&self, rate: &Rate) -> &Mapper {
        &self.mappers[rate.modulation.bits() / 2]
    }

    /// The first `count` symbols, from SIGNAL on.
    fn slots(&self, count: usize) -> Vec<Slot> {
        format::slots(self.copies, format::pilots(self.copies as usize)).take(count).collect()
    }

    fn demodulator<'a>(&'a self, recording: Recording<'a>, lock: Lock) -> Demodulator<'a> {
        Demodulator::new(recording.fine, &self.grid, lock, self.detector.training())
    }

    /// The symbol that carries `signal`.
    pub fn signal_symbol(&self, signal: &Signal) -> Known {
        let (slots, coded) = (self.slots(1), viterbi::encode(&signal.bits, BASE_RATE.puncturing));
        (slots[0].time, widened(self.mapper(BASE_RATE).map(&coded, &slots, 0).flat()))
    }
}

impl Format for Legacy {
    type Fields = Signal;

    fn detector(&self) -> &Detector {
        &self.detector
    }

    fn header_end(&self) -> i64 {
        self.copies * (format::DATA_START + 2 * SYMBOL)
    }

    fn open(&self, recording: Recording<'_>, lock: Lock) -> Result<Signal, Status> {
        self.read_opening(recording, lock)?.into_legacy()
    }

    fn second_short_field_end(&self, opened: Result<&Signal, Status>) -> Option<i64> {
        match opened {
            Err(Status::OtherPhy(name)) if name.starts_with("802.11ax") => Some(self.copies * format::HE_SHORT_END),
            Err(Status::OtherPhy(_)) => Some(self.copies * format::LATER_SHORT_END),
            _ => None,
        }
    }

    fn samples(&self, signal: &Signal) -> i64 {
        self.copies * (format::DATA_START + SYMBOL * signal.symbols() as i64)
    }

    fn header(&self, signal: &Signal) -> Header {
        signal.header(self.dialect)
    }

    fn receive(&self, recording: Recording<'_>, lock: Lock, signal: &Signal) -> Result<Reception, Status> {
        let slots = self.slots(1 + signal.symbols());
        let mut frame = self.demodulator(recording, lock);
        let noise = frame.noise;
        let (data, mapper) = (recording.demodulate(&mut frame, &slots, 1, noise)?, self.mapper(signal.rate));
        let (bits, coded) = signal.decode_data(&frame.demap(mapper, &data));

        let sent = mapper.map(&coded, data.slots, USUAL_KNOWN);
        let preamble_error = frame.nearest_point_error(signal.rate.modulation, &data);
        let accuracy = frame.measure(&[self.signal_symbol(signal)], data, sent);
        let (payload, leakage) =
            (self.dialect.payload(&bits, signal.length), self.detector.leakage(recording.base, &lock));
        let reception = Reception::new(&frame, payload, accuracy, preamble_error, leakage);
        Ok(Reception { warnings: self.dialect.warning(signal.rate).into_iter().collect(), ..reception })
    }
}
