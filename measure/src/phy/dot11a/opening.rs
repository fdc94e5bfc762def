//! SIGNAL and the two symbols after it, by which later amendments mark their frames.

use num_complex::Complex64;

use super::decode::Signal;
use super::format::{self, BASE_RATE, DATA_CARRIERS, PREFIX, SIGNAL_START, SYMBOL};
use super::{Legacy, centres};
use crate::dsp::viterbi::{self, HALF};
use crate::dsp::{correlate, grid::Grid, lock::Lock, qam::Soft};
use crate::frame::Status;
use crate::phy::Recording;

/// A valid SIGNAL field, and what follows it.
pub struct Opening {
    pub signal: Signal,
    pub sequel: Sequel,
    /// The power of the noise on a carrier.
    pub noise: f64,
}

/// What follows SIGNAL.
pub enum Sequel {
    Data,
    /// The soft bits of HT-SIG, which is two symbols of BPSK on the Q axis.
    Ht(Vec<Soft>),
    /// Those of VHT-SIG-A, of which only the second symbol is on the Q axis.
    Vht(Vec<Soft>),
    /// SIGNAL again, as in 802.11ax.
    Repeated,
}

/// The sum of the squares of `soft`.
pub fn energy(soft: &[Soft]) -> i32 {
    soft.iter().map(|&bit| i32::from(bit).pow(2)).sum()
}

/// How well `soft` agrees with the likeliest symbol of 6 Mb/s, whose encoder ends in the zero state if it `has_tail`.
fn agreement(soft: &[Soft], has_tail: bool) -> i32 {
    let count = BASE_RATE.data_bits();
    let (_, coded) = viterbi::correct(soft, HALF, count, if has_tail { count } else { 0 });
    soft.iter().zip(coded).map(|(&soft, bit)| i32::from(if bit { soft } else { -soft })).sum()
}

impl Legacy {
    /// Reads SIGNAL. Later amendments all begin as a frame of 6 Mb/s does.
    pub fn read_opening(&self, recording: Recording<'_>, lock: Lock) -> Result<Opening, Status> {
        let (frame, slots) = (self.demodulator(recording, lock), self.slots(3));
        let noise = frame.noise * frame.unit.powi(2);
        let recorded = |symbol: usize| frame.reach(slots[symbol].time) <= recording.end();
        if !recorded(0) {
            return Err(Status::Cut);
        }
        let (mut symbols, mapper) = (frame.demodulate(&slots), self.mapper(BASE_RATE));
        let on_i = frame.demap(mapper, &symbols);
        (0..slots.len()).for_each(|symbol| symbols.turn_q_to_i(symbol));
        let on_q = frame.demap(mapper, &symbols);
        let [on_i, on_q] = [&on_i, &on_q].map(|soft| soft.as_chunks::<DATA_CARRIERS>().0);
        let is_on_q = |symbol: usize| recorded(symbol) && energy(&on_q[symbol]) > 2 * energy(&on_i[symbol]);

        if is_on_q(0) {
            return Err(Status::OtherPhy("802.11n (HT-greenfield)"));
        }
        let repeated = (recorded(1) && !is_on_q(1)).then(|| self.repeated(recording, &lock, &on_i[0], &on_i[1]));
        if let Some(signal) = repeated.flatten() {
            return Ok(Opening { signal, sequel: Sequel::Repeated, noise });
        }
        let signal = Signal::decode(self.dialect, &on_i[0]).map_err(Status::Malformed)?;
        let sequel = match signal.rate == BASE_RATE {
            true if is_on_q(1) => Sequel::Ht([on_q[1], on_q[2]].concat()),
            true if is_on_q(2) => Sequel::Vht([on_i[1], on_q[2]].concat()),
            _ => Sequel::Data,
        };
        Ok(Opening { signal, sequel, noise })
    }

    /// SIGNAL, if the `first` and the `second` symbol both hold it.
    fn repeated(&self, recording: Recording<'_>, lock: &Lock, first: &[Soft], second: &[Soft]) -> Option<Signal> {
        /// Two words of the code differ in at least so many bits.
        const DISTANCE: i32 = 10;
        let both: Vec<Soft> = first.iter().zip(second).map(|(a, b)| a.midpoint(*b)).collect();
        let signal = Signal::decode(self.dialect, &both).ok().filter(|signal| signal.rate == BASE_RATE)?;
        // Each bit in which the symbols differ costs twice a bit's share of their joint agreement. The bound is halfway.
        let joint = 2 * agreement(&both, true);
        let cost = agreement(first, true) + agreement(second, false) - joint;
        let is_alike = cost * 2 * (DATA_CARRIERS as i32) < DISTANCE * joint;
        // With a few lengths and seeds, the SERVICE field of an 802.11a frame is scrambled into a copy of SIGNAL.
        let may_be_data = format::may_be_service(&signal.bits);
        (is_alike && (!may_be_data || self.has_extra_carriers(recording, lock))).then_some(signal)
    }

    /// Whether SIGNAL and the next symbol have the four carriers that 802.11ax adds at the edges.
    fn has_extra_carriers(&self, recording: Recording<'_>, lock: &Lock) -> bool {
        /// Their least power, over that of their neighbours.
        const LEAST: f64 = 0.15;
        let repeated_power = |edges: [i32; 4]| -> f64 {
            let carriers = centres(self.copies).flat_map(|centre| edges.map(|k| centre + k));
            let grid = Grid::new(self.grid.size, carriers.collect(), 1);
            let products = recording.base.iter().map(|tape| {
                let [first, second] = [SIGNAL_START, SIGNAL_START + SYMBOL]
                    .map(|start| grid.transform(tape, lock, self.copies * (start + PREFIX) - lock.window.advance, 0.0));
                correlate(&first, &second)
            });
            products.sum::<Complex64>().re
        };
        repeated_power([-28, -27, 27, 28]) > LEAST * repeated_power([-26, -25, 25, 26]).abs()
    }
}
