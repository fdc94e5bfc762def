//! The 802.11a receiver (17.3.9.7), and the transmit limits of 17.3.9.

pub mod decode;
pub mod format;
pub mod told;

use num_complex::Complex64;

pub use self::decode::{DRAFT, PUBLISHED};
use self::decode::{Dialect, Signal};
use self::format::{BASE_RATE, CARRIERS, FFT, LONG_START, PREFIX, SYMBOL};
use super::{Reception, Recording, Standard, search::Format};
use crate::dsp::demodulate::{Demodulator, Received, nearest_point_error};
use crate::dsp::grid::{Grid, Slot, band};
use crate::dsp::preamble::{Detector, Shape};
use crate::dsp::{equalise, lock::Lock, spectrum::Mask};
use crate::frame::{Header, Status};

/// The name of the frames that only the 802.11n receiver decodes.
pub const HT_MIXED: &str = "802.11n (HT-mixed)";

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

/// `carriers` with this `training`, in a channel of `scale` times 20 MHz. At 40 MHz the upper half is turned by 90°.
pub fn grid(scale: i64, carriers: Vec<i32>, training: &[Complex64], factor: usize) -> Grid {
    let mut grid = Grid::new(FFT * scale as usize, carriers, factor).with_paths(training, scale * PREFIX);
    grid.upper_turn = if scale == 2 { Complex64::I } else { Complex64::ONE };
    grid
}

/// Reads 802.11a frames that are sent once, or side by side in the two halves of a 40 MHz channel.
pub struct Legacy {
    dialect: &'static Dialect,
    /// 1 or 2. Every time in [`format`] is this many times longer in samples.
    copies: i64,
    detector: Detector,
    grid: Grid,
}

/// A valid SIGNAL field, and what follows it.
pub struct Opening {
    pub signal: Signal,
    /// The soft bits of the next two symbols, if both are BPSK on the Q axis and so an HT-SIG field.
    pub ht_signal: Option<Vec<f32>>,
    /// The power of the noise on a carrier.
    pub noise: f64,
}

impl Legacy {
    pub fn new(dialect: &'static Dialect, copies: i64, factor: usize) -> Self {
        let centres: &[i32] = if copies == 1 { &[0] } else { &[-32, 32] };
        let carriers: Vec<i32> =
            centres.iter().flat_map(|centre| band(1, 26).into_iter().map(move |k| centre + k)).collect();
        let (scale, times) = (copies as usize, |samples: i64| copies * samples);
        let long = format::long_training().repeat(scale);
        let grid = |factor: usize| grid(copies, carriers.clone(), &long, factor);
        let (base, grid) = (grid(1), grid(factor));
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
        Self { dialect, copies, detector: Detector::new(shape, base, long), grid }
    }

    /// The first `count` symbols, from SIGNAL on.
    fn slots(&self, count: usize) -> Vec<Slot> {
        let copy = |slot: Slot| {
            let pilots = |copy| slot.pilots.iter().map(move |&(at, pilot)| (copy * CARRIERS + at, pilot));
            Slot { time: self.copies * slot.time, pilots: (0..self.copies as usize).flat_map(pilots).collect() }
        };
        format::slots().take(count).map(copy).collect()
    }

    fn demodulator<'a>(&'a self, recording: Recording<'a>, lock: Lock) -> Demodulator<'a> {
        Demodulator::new(recording.fine, &self.grid, lock, self.detector.training())
    }

    /// Reads SIGNAL. Later amendments begin as a 6 Mb/s frame does, and mark themselves by BPSK on the Q axis.
    pub fn read_opening(&self, recording: Recording<'_>, lock: Lock) -> Result<Opening, Status> {
        let frame = self.demodulator(recording, lock);
        let symbols = frame.demodulate(&self.slots(3));
        let recorded = |symbol: usize| frame.reach(symbols[symbol].slot.time) <= recording.base.end();
        if !recorded(0) {
            return Err(Status::Cut);
        }
        let (points, channel) = combine(&symbols, &frame.channel);
        let on_q_axis = |symbol: usize| {
            let data = symbols[symbol].slot.data_places(CARRIERS).map(|at| points[symbol][at] * channel[at]);
            recorded(symbol) && data.map(|point| point.im.powi(2) - 2.0 * point.re.powi(2)).sum::<f64>() > 0.0
        };

        if on_q_axis(0) {
            return Err(Status::OtherPhy("802.11n (HT-greenfield)"));
        }
        let signal = Signal::decode(self.dialect, &points[0], &channel).map_err(Status::Malformed)?;
        let is_ht = signal.rate == BASE_RATE && on_q_axis(1);
        if signal.rate == BASE_RATE && !is_ht && on_q_axis(2) {
            return Err(Status::OtherPhy("802.11ac (VHT)"));
        }
        let ht_signal = is_ht.then(|| {
            let turn = |points: &Vec<Complex64>| points.iter().map(|point| point / Complex64::I).collect();
            decode::demap(BASE_RATE, &points[1..].iter().map(turn).collect::<Vec<_>>(), &channel)
        });
        Ok(Opening { signal, ht_signal, noise: frame.noise })
    }
}

/// The points of one copy of each symbol, from all copies weighted by their power, and the size of the joint channel.
fn combine(symbols: &[Received], channel: &[Complex64]) -> (Vec<Vec<Complex64>>, Vec<Complex64>) {
    let copies = |at: usize| (at..channel.len()).step_by(CARRIERS);
    let powers: Vec<f64> = (0..CARRIERS).map(|at| copies(at).map(|at| channel[at].norm_sqr()).sum()).collect();
    let points = symbols.iter().map(|symbol| {
        let sum = |at: usize| copies(at).map(|at| symbol.points[at] * channel[at].norm_sqr()).sum();
        (0..CARRIERS).map(|at| equalise(sum(at), powers[at].into())).collect()
    });
    (points.collect(), powers.iter().map(|power| power.sqrt().into()).collect())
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
        match self.read_opening(recording, lock)? {
            Opening { ht_signal: Some(_), .. } => Err(Status::OtherPhy(HT_MIXED)),
            Opening { signal, .. } => Ok(signal),
        }
    }

    fn second_short_field_end(&self, opened: &Result<Signal, Status>) -> Option<i64> {
        matches!(opened, Err(Status::OtherPhy(_))).then_some(self.copies * format::LATER_SHORT_END)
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
        let data = recording.demodulate(&mut frame, &slots, noise)?.split_off(1);
        let (points, channel) = combine(&data, &frame.channel);
        let bits = signal.decode_data(&points, &channel);

        let copy = |points: Vec<Complex64>| points.repeat(self.copies as usize);
        let header = decode::remodulate(BASE_RATE, &signal.bits, 0).into_iter();
        let header = header.map(|points| (slots[0].time, copy(points))).collect();
        let sent = decode::remodulate(signal.rate, &bits, 1).into_iter().map(copy).collect();
        let preamble_error = nearest_point_error(signal.rate.modulation, &frame.by_the_letter(&data));
        let payload = self.dialect.payload(&bits, signal.length);
        let leakage = self.detector.leakage(recording.base, &lock);
        let reception = Reception::new(&frame, payload, frame.measure(header, data, sent), preamble_error, leakage);
        Ok(Reception { warnings: self.dialect.warning(signal.rate).into_iter().collect(), ..reception })
    }
}
