//! The 802.11n receiver: HT-mixed frames of one stream, and legacy frames.

mod format;
mod ldpc;

use self::format::HtSignal;
pub use self::format::{Bandwidth, WIDE};
use super::dot11a::format::{LATER_SHORT_END, polarities};
use super::dot11a::{self, Legacy, Opening, PUBLISHED, decode::Signal};
use super::{Reception, Recording, search::Format};
use crate::dsp::demodulate::{Demodulator, nearest_point_error};
use crate::dsp::grid::{Grid, Slot};
use crate::dsp::{lock::Lock, preamble::Detector, viterbi};
use crate::frame::{Header, Status};

/// When HT-LTF is due after its prefix, and when the data begins, in samples at 20 MHz.
const LONG_TRAINING: i64 = 656;
const DATA_START: i64 = 720;
/// L-SIG and the two symbols of HT-SIG each take a pilot polarity.
const HEADER_SYMBOLS: usize = 3;

/// Reads both kinds of frame.
pub struct Mixed {
    bandwidth: Bandwidth,
    legacy: Legacy,
    grid: Grid,
}

/// The header of either.
pub enum Fields {
    Legacy(Signal),
    Ht(Opening, HtSignal),
}

impl Mixed {
    pub fn new(bandwidth: Bandwidth, factor: usize) -> Self {
        let grid = dot11a::grid(bandwidth.scale(), bandwidth.standard().carriers, &bandwidth.long_training(), factor);
        Self { bandwidth, legacy: Legacy::new(&PUBLISHED, bandwidth.scale(), factor), grid }
    }

    /// Where data symbol number `symbol` begins.
    fn start_of(&self, signal: &HtSignal, symbol: usize) -> i64 {
        self.bandwidth.scale() * DATA_START + (signal.prefix() + self.grid.size as i64) * symbol as i64
    }

    /// The data symbols. The pilots' pattern moves by one place in each.
    fn slots(&self, signal: &HtSignal) -> Vec<Slot> {
        let (carriers, pattern) = self.bandwidth.pilots();
        let slot = |(symbol, polarity): (usize, f64)| {
            let pilots = carriers.iter().zip(pattern.iter().cycle().skip(symbol % pattern.len()));
            Slot {
                time: self.start_of(signal, symbol) + signal.prefix(),
                pilots: pilots.map(|(&carrier, pilot)| (self.grid.place(carrier), pilot * polarity)).collect(),
            }
        };
        polarities().skip(HEADER_SYMBOLS).take(signal.symbols()).enumerate().map(slot).collect()
    }
}

/// The data's bits, still scrambled, and the bits for the mapper that carry them.
fn decode(signal: &HtSignal, soft: &[f32]) -> (Vec<bool>, Vec<bool>) {
    if let Some(plan) = &signal.ldpc {
        return plan.decode(soft);
    }
    let (interleaver, puncturing) = (signal.interleaver(), signal.mcs().puncturing);
    let count = signal.symbols() * signal.data_bits();
    let bits = viterbi::decode(&interleaver.undo(soft), puncturing, count, signal.tail_end());
    let coded = interleaver.apply(&viterbi::encode(&bits, puncturing));
    (bits, coded)
}

impl Format for Mixed {
    type Fields = Fields;

    fn detector(&self) -> &Detector {
        self.legacy.detector()
    }

    fn header_end(&self) -> i64 {
        self.legacy.header_end()
    }

    fn open(&self, recording: Recording<'_>, lock: Lock) -> Result<Fields, Status> {
        let opening = self.legacy.read_opening(recording, lock)?;
        let Some(soft) = &opening.ht_signal else {
            return Ok(Fields::Legacy(opening.signal));
        };
        if recording.base.end() < lock.start + self.header_end() {
            return Err(Status::Cut);
        }
        let signal = HtSignal::decode(self.bandwidth, soft)?;
        // This also bounds the frame, and so the memory that it takes.
        if opening.signal.length < signal.legacy_length() {
            return Err(Status::Malformed("the LENGTH in L-SIG is too short for what HT-SIG announces"));
        }
        Ok(Fields::Ht(opening, signal))
    }

    fn second_short_field_end(&self, opened: &Result<Fields, Status>) -> Option<i64> {
        matches!(opened, Ok(Fields::Ht(..)) | Err(Status::OtherPhy(_)))
            .then_some(self.bandwidth.scale() * LATER_SHORT_END)
    }

    fn samples(&self, fields: &Fields) -> i64 {
        match fields {
            Fields::Legacy(signal) => self.legacy.samples(signal),
            Fields::Ht(_, signal) => self.start_of(signal, signal.symbols()),
        }
    }

    fn header(&self, fields: &Fields) -> Header {
        match fields {
            Fields::Legacy(signal) => self.legacy.header(signal),
            Fields::Ht(_, signal) => signal.header(),
        }
    }

    fn receive(&self, recording: Recording<'_>, lock: Lock, fields: &Fields) -> Result<Reception, Status> {
        let (opening, signal) = match fields {
            Fields::Legacy(signal) => return self.legacy.receive(recording, lock, signal),
            Fields::Ht(opening, signal) => (opening, signal),
        };
        let (slots, modulation) = (self.slots(signal), signal.mcs().modulation);
        let lock = Lock { window: self.detector().window(recording.base, lock, signal.prefix()), ..lock };
        let training = (self.bandwidth.scale() * LONG_TRAINING, self.bandwidth.long_training());
        let mut frame = Demodulator::new(recording.fine, &self.grid, lock, vec![training]);
        frame.noise = opening.noise;
        let data = recording.demodulate(&mut frame, &slots, opening.noise)?;
        let (bits, coded) = decode(signal, &frame.demap(modulation, &data));

        let sent = slots.iter().zip(coded.chunks(signal.coded_bits()));
        let sent = sent.map(|(slot, bits)| slot.map(self.grid.carriers.len(), modulation, bits)).collect();
        let preamble_error = nearest_point_error(modulation, &frame.by_the_letter(&data));
        let payload = PUBLISHED.payload(&bits, signal.length);
        let leakage = self.detector().leakage(recording.base, &lock);
        let mut reception =
            Reception::new(&frame, payload, frame.measure(Vec::new(), data, sent), preamble_error, leakage);
        if opening.signal.length > signal.legacy_length() {
            reception.warnings.push("the LENGTH in L-SIG reserves more time than its frame takes");
        }
        if signal.ldpc.as_ref().is_some_and(|plan| plan.tie) {
            reception
                .warnings
                .push("an LDPC frame ties the rule for the extra symbol; that a tie adds none is unconfirmed");
        }
        Ok(reception)
    }
}
