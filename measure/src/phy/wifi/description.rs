//! A frame as its header describes it, and how it is read.

use super::band::{Band, LEGACY_SHIFT};
use super::{Aggregation, coding::Coding};
use crate::dsp::channel::{Equaliser, Streams};
use crate::dsp::demodulate::Demodulator;
use crate::dsp::response::{Window, strength};
use crate::dsp::training::Known;
use crate::dsp::{accuracy::USUAL_KNOWN, lock::Lock, mapper::Mapper, preamble::Detector, slot::Slot};
use crate::frame::{Header, Status};
use crate::phy::dot11a::PUBLISHED;
use crate::phy::dot11a::format::{FFT, PREFIX, polarities};
use crate::phy::{Reception, Recording};

/// Where the fields after the second short one lie, in samples from the frame's start.
#[derive(Clone, Copy)]
pub struct Layout {
    /// Where the long training begins, its length, and the prefix of each of its symbols.
    pub training: i64,
    pub training_length: i64,
    pub training_prefix: i64,
    /// Where the data begins, and the length and the prefix of each of its symbols.
    pub data: i64,
    pub symbol_length: i64,
    pub prefix: i64,
    pub symbols: usize,
    /// The training comes again after so many data symbols, but not before a single last one.
    pub midamble: Option<usize>,
    /// What follows the data.
    pub extension: i64,
    /// The symbols before the data that each take a polarity of the pilots.
    pub header_symbols: usize,
}

impl Layout {
    /// Where data symbol number `symbol` begins.
    fn start_of(&self, symbol: usize) -> i64 {
        let midambles = self.midamble.map_or(0, |period| symbol.min(self.symbols.saturating_sub(2)) / period);
        self.data + self.symbol_length * symbol as i64 + self.training_length * midambles as i64
    }

    /// Where each midamble begins.
    fn midambles(&self) -> impl Iterator<Item = i64> {
        let next = self.midamble.into_iter().flat_map(|period| (period..self.symbols - 1).step_by(period));
        next.map(|symbol| self.start_of(symbol) - self.training_length)
    }

    pub fn end(&self) -> i64 {
        self.start_of(self.symbols) + self.extension
    }
}

/// Reads a field that lies between the training and the data. It is given the data's SERVICE field.
pub type Inspection = fn(&Description, &Demodulator<'_>, &[bool], &mut Reception);

/// A frame of at least one data symbol.
pub struct Description {
    pub header: Header,
    pub band: &'static Band,
    pub layout: Layout,
    pub mapper: &'static Mapper,
    pub coding: Coding,
    pub aggregation: Aggregation,
    pub inspection: Option<Inspection>,
    /// The power of the noise on a carrier of the legacy preamble.
    pub noise: f64,
    /// What it is called if it has two streams that the recording does not part.
    pub two_streams: &'static str,
    pub warnings: Vec<&'static str>,
}

impl Description {
    fn slots(&self) -> Vec<Slot> {
        let polarities = polarities().skip(self.layout.header_symbols).take(self.layout.symbols);
        let slot = |(symbol, polarity): (usize, f64)| Slot {
            time: self.layout.start_of(symbol) + self.layout.prefix,
            pilots: self.band.pilots(symbol).times(polarity),
        };
        polarities.enumerate().map(slot).collect()
    }

    fn rough<'a>(&self, recording: Recording<'a>, lock: Lock) -> Demodulator<'a> {
        let training = self.band.training(self.layout.training, self.layout.training_prefix);
        Demodulator::rough(recording.fine, &self.band.grid, lock, training)
    }

    /// The start and the window for the data, from the `lock` that the legacy preamble gave.
    fn place(&self, detector: &Detector, recording: Recording<'_>, mut lock: Lock) -> Lock {
        let Self { band, layout, .. } = self;
        let legacy_prefix = band.scale * PREFIX;
        if band.streams == Streams::One && layout.prefix <= legacy_prefix {
            let is_same = layout.prefix == legacy_prefix;
            return if is_same {
                lock
            } else {
                Lock { window: detector.window(recording.base, lock, layout.prefix), ..lock }
            };
        }
        lock.window.advance += Window::usual(layout.training_prefix - legacy_prefix).advance;
        if band.streams != Streams::One {
            // The strongest path of the legacy preamble may have been the second chain's, which is cyclically early.
            let links = self.rough(recording, lock).links();
            let power = |delay: i64| links.iter().map(|link| strength(&band.grid, link, delay as f64)).sum::<f64>();
            let shift = band.scale * LEGACY_SHIFT;
            if power(shift) > power(0) {
                let Window { advance, centre, .. } = lock.window;
                lock.window = Window { advance: advance + shift, centre: centre - shift, ..lock.window };
                lock.start += shift;
            }
        }
        // Carriers in only half of the band do not show where the paths lie.
        if 2 * band.grid.carriers.len() > band.grid.size {
            lock.window = self.rough(recording, lock).best_window(layout.prefix);
        }
        lock
    }

    pub fn receive(&self, detector: &Detector, recording: Recording<'_>, lock: Lock) -> Result<Reception, Status> {
        let Self { band, layout, mapper, .. } = self;
        let rough = self.rough(recording, self.place(detector, recording, lock));
        let noise = self.noise / rough.unit.powi(2) * band.grid.size as f64 / (band.scale * FFT as i64) as f64;
        let mut frame = rough.smoothed(noise);
        if band.streams == Streams::Two && !parts_two_streams(&frame) {
            return Err(Status::OtherPhy(self.two_streams));
        }
        let slots = self.slots();
        let data = recording.demodulate(&mut frame, &slots, 0, noise)?;
        let (bits, coded) = self.coding.decode(&frame.demap(mapper, &data), mapper.coded_bits);
        let mut payload = PUBLISHED.payload(&bits, self.header.length);
        self.aggregation.take_apart(&mut payload);

        let midambles = layout.midambles().flat_map(|start| band.training_symbols(start, layout.training_prefix));
        let midambles: Vec<Known> = midambles.collect();
        let preamble_error = frame.nearest_point_error(mapper.modulation, &data);
        let accuracy = frame.measure(&midambles, data, mapper.map(&coded, &slots, USUAL_KNOWN));
        let mut reception =
            Reception::new(&frame, payload, accuracy, preamble_error, detector.leakage(recording.base, &lock));
        reception.warnings.clone_from(&self.warnings);
        if let Some(inspect) = self.inspection {
            inspect(self, &frame, &bits, &mut reception);
        }
        Ok(reception)
    }
}

/// Whether there are two channels, and the second is neither silent nor a copy of the first.
fn parts_two_streams(frame: &Demodulator<'_>) -> bool {
    /// The least share of the power that is left once the streams are parted. No mode can be decoded near this.
    const LEAST: f64 = 1e-9;
    let left = || Equaliser::new(&frame.channel, 0.0).weights.iter().sum::<f64>();
    frame.channel.antennas > 1 && left() > LEAST * frame.channel.powers().iter().sum::<f64>()
}
