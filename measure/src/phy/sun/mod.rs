//! The receiver of 802.15.4g's SUN OFDM.

mod field;
mod tables;

use self::field::{Field, SCHEMES, pn9};
pub use self::tables::SunOption;
use self::tables::Tables;
use super::{Reception, Recording, Standard, search::Format, shared::SEEDS};
use crate::dsp::bits::{crc8, number, octets};
use crate::dsp::demodulate::Demodulator;
use crate::dsp::grid::{Grid, band};
use crate::dsp::preamble::{Detector, Shape};
use crate::dsp::{distance, fcs, lock::Lock, memo::Memo, qam::Modulation, single::widened, slot::Slot};
use crate::frame::{Header, Payload, Status};

const TONE_SPACING: f64 = 31250.0 / 3.0;
const SYMBOL_MICROSECONDS: f64 = 120.0;
/// The two training fields last as long as this many symbols.
const TRAINING_SYMBOLS: usize = 6;
const HEADER_BITS: usize = 30;
const TAIL_BITS: usize = 6;
const PILOT_SEED: u16 = 0b111111111;

/// What an 802.15.4g frame does not say of itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Sun {
    /// The channel's width.
    pub option: SunOption,
    /// Whether `phyOFDMInterleaving` is 1. If `None`, each header is tried in both ways.
    pub interleaving: Option<bool>,
}

impl Sun {
    /// The standard leaves the spectrum to regulators, and sets no limit on flatness or leakage that is known.
    pub(crate) fn standard(self) -> Standard {
        let tables = self.option.tables();
        let highest = tables.long_training().len() as i32 / 2;
        Standard {
            sample_rate: TONE_SPACING * tables.size as f64,
            fft_size: tables.size,
            carriers: band(1, highest),
            wideband: true,
            mask: None,
            optional_masks: Vec::new(),
            resolution: TONE_SPACING / 2.0,
            reference_carriers: highest,
            flatness: None,
            leakage_db: None,
            test_size: Some((20, 16)),
            warnings: tables.warning.into_iter().collect(),
        }
    }
}

/// Reads the frames of one option.
pub struct SunFormat {
    tables: &'static Tables,
    /// The values of `phyOFDMInterleaving` that are tried.
    modes: Vec<bool>,
    draft: bool,
    detector: Detector,
    grid: Grid,
}

/// A valid header.
pub struct Phr {
    mcs: usize,
    /// Octets in the PSDU.
    length: usize,
    scrambler: usize,
    /// With the tail and the pad.
    bits: Vec<bool>,
    interleaving: bool,
    header: Field,
    data: Field,
}

impl SunFormat {
    pub fn shared(setup: Sun, draft: bool, factor: usize) -> &'static Self {
        static MADE: Memo<(Sun, bool, usize), SunFormat> = Memo::new();
        MADE.get((setup, draft, factor), || Self::new(setup, draft, factor))
    }

    fn new(setup: Sun, draft: bool, factor: usize) -> Self {
        let tables = setup.option.tables();
        let (size, quarters) = (tables.size, |count: i64| count * tables.size as i64 / 4);
        // The short field is periodic for 18 quarters of a symbol and negated for 2; the long one's guard has 2.
        let shape = Shape {
            size,
            period: tables.period,
            look: 7 * size / 2,
            step: quarters(2),
            before: quarters(7),
            after: quarters(4),
            short_used: quarters(4)..quarters(16),
            long_start: quarters(22),
            min_match: (8.0 / size as f64).max(0.12),
            delays: if size > 32 { &[0.0] } else { &[-0.25, 0.25] },
            aliases: 1,
            // Option 4's long symbol is its own mirror image, half a symbol later.
            has_mirror: setup.option != SunOption::Four,
        };
        let long = tables.long_training();
        let grid = |factor: usize| Grid::new(size, setup.standard().carriers, factor).with_paths(&long, quarters(1));
        let (detector, grid) = (Detector::new(shape, grid(1), long.clone()), grid(factor));
        let modes = setup.interleaving.map_or(vec![false, true], |mode| vec![mode]);
        Self { tables, modes, draft, detector, grid }
    }

    fn prefix(&self) -> i64 {
        self.grid.size as i64 / 4
    }

    /// Where a symbol begins. The header's first is symbol 0.
    fn start_of(&self, symbol: usize) -> i64 {
        5 * self.prefix() * (TRAINING_SYMBOLS + symbol) as i64
    }

    /// A field of `bits` bits and a tail.
    fn field(&self, mcs: usize, bits: usize, interleaving: bool) -> Field {
        let tones = self.grid.carriers.len() - self.tables.pilots[0].len();
        Field::new(&SCHEMES[mcs], bits + TAIL_BITS, tones, interleaving, self.draft)
    }

    fn header_field(&self, interleaving: bool) -> Field {
        self.field(self.tables.header_mcs, HEADER_BITS, interleaving)
    }

    /// The first `count` symbols, from the header on.
    fn slots(&self, count: usize) -> Vec<Slot> {
        let mut values = pn9(PILOT_SEED).map(|bit| if bit { 1.0 } else { -1.0 });
        let slots = self.tables.pilots.iter().cycle().take(count).enumerate().map(|(symbol, tones)| Slot {
            time: self.start_of(symbol) + self.prefix(),
            pilots: tones.iter().map(|&tone| self.grid.place(tone)).zip(&mut values).collect(),
        });
        slots.collect()
    }

    fn demodulator<'a>(&'a self, recording: Recording<'a>, lock: Lock) -> Demodulator<'a> {
        Demodulator::new(recording.fine, &self.grid, lock, self.detector.training())
    }

    /// The header if it is valid in this mode, and the mean squared error of its symbols.
    fn read_header(&self, frame: &Demodulator<'_>, interleaving: bool) -> Option<(f64, Phr)> {
        let header = self.header_field(interleaving);
        let slots = self.slots(header.symbols);
        let (points, weights) = frame.points(&frame.demodulate(&slots));
        let bits = header.decode(&slots, &points, &weights);
        let (mcs, length, scrambler) = (number(&bits[..5]), number(&bits[6..17]), number(&bits[19..21]));
        if crc8(&bits[..22]) != number(&bits[22..HEADER_BITS])
            || !(self.tables.header_mcs..SCHEMES.len()).contains(&mcs)
        {
            return None;
        }
        let error = distance(&widened(points.flat()), &widened(header.remodulate(&bits, &slots).flat()));
        let data = self.field(mcs, 8 * length, interleaving);
        Some((error, Phr { mcs, length, scrambler, bits, interleaving, header, data }))
    }

    fn payload(&self, phr: &Phr, bits: &[bool]) -> Payload {
        let plain = bits.iter().zip(pn9(SEEDS[phr.scrambler] as u16)).map(|(bit, key)| bit ^ key);
        let psdu = octets(&plain.take(8 * phr.length).collect::<Vec<_>>(), self.draft);
        // The header does not say which of the two is in use.
        let fcs_bits = fcs::ends_in_crc32(&psdu, self.draft).then_some(32);
        let fcs_bits = fcs_bits.or(fcs::ends_in_crc16(&psdu, self.draft).then_some(16));
        Payload::new(phr.scrambler as u32, fcs_bits, psdu)
    }

    fn warnings(&self, phr: &Phr) -> Vec<&'static str> {
        let mcs = phr.data.mcs;
        let warnings = [
            (matches!(phr.scrambler, 1 | 2), "scramblers 1 and 2 are unconfirmed: one source swaps them"),
            (mcs.spreading.len() == 2, "2x spreading is unconfirmed: it comes from a single source"),
            (mcs.puncturing.len() > 2, "the puncturing to rate 3/4 is unconfirmed: it comes from a single source"),
            (self.draft && mcs.modulation == Modulation::Qam16, "the draft's interleaver for 16-QAM is assumed"),
        ];
        warnings.into_iter().filter_map(|(applies, warning)| applies.then_some(warning)).collect()
    }
}

impl Format for SunFormat {
    type Fields = Phr;

    fn detector(&self) -> &Detector {
        &self.detector
    }

    fn header_end(&self) -> i64 {
        self.start_of(self.header_field(true).symbols)
    }

    fn open(&self, recording: Recording<'_>, lock: Lock) -> Result<Phr, Status> {
        let frame = self.demodulator(recording, lock);
        let readings = self.modes.iter().filter_map(|&interleaving| self.read_header(&frame, interleaving));
        let phr = readings.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, phr)| phr);
        let end = phr.as_ref().map_or(self.header_end(), |phr| self.start_of(phr.header.symbols));
        if recording.end() < lock.start + end {
            return Err(Status::Cut);
        }
        phr.ok_or(Status::Malformed("its header has the wrong HCS, or an MCS that the option lacks"))
    }

    fn samples(&self, phr: &Phr) -> i64 {
        self.start_of(phr.header.symbols + phr.data.symbols)
    }

    fn header(&self, phr: &Phr) -> Header {
        let mode = format!("MCS {}{}", phr.mcs, if phr.interleaving { " IL" } else { "" });
        let rate_mbps = phr.data.data_bits() as f64 / SYMBOL_MICROSECONDS;
        let header = Header::new(mode, rate_mbps, phr.length, phr.data.symbols, phr.data.mcs.evm_limit_db);
        Header { mcs: Some(phr.mcs as u8), ..header }
    }

    fn receive(&self, recording: Recording<'_>, lock: Lock, phr: &Phr) -> Result<Reception, Status> {
        let header = &phr.header;
        let slots = self.slots(header.symbols + phr.data.symbols);
        let mut frame = self.demodulator(recording, lock);
        let noise = frame.noise;
        let data = recording.demodulate(&mut frame, &slots, header.symbols, noise)?;
        let (points, weights) = frame.points(&data);
        let bits = phr.data.decode(data.slots, &points, &weights);

        let known = header.remodulate(&phr.bits, &slots);
        let known: Vec<_> = slots.iter().zip(known.iter()).map(|(slot, sent)| (slot.time, widened(sent))).collect();
        let (sent, preamble_error) =
            (phr.data.remodulate(&bits, data.slots), phr.data.nearest_point_error(&frame, &data));
        let (accuracy, leakage) = (frame.measure(&known, data, sent), self.detector.leakage(recording.base, &lock));
        let reception = Reception::new(&frame, self.payload(phr, &bits), accuracy, preamble_error, leakage);
        Ok(Reception { warnings: self.warnings(phr), ..reception })
    }
}
