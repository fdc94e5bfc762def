//! The timer of a repeated frame, on a board and in the [peripheral](crate::peripheral).

use crate::hdl::*;

/// A carry through all 32 bits is too slow for 40 MHz on a UP5K, so the count has two halves.
const HALF_BITS: usize = 16;

/// Counts an interval down. An owner that answers `due` with `load` on the next tick loads it exactly `interval` ticks
/// after the last time.
#[derive(LogicBlock)]
pub struct Timer {
    pub clock: Signal<In, Clock>,
    /// Makes it due.
    pub rst: Signal<In, Bit>,
    /// While low, time stands still.
    pub tick: Signal<In, Bit>,
    pub load: Signal<In, Bit>,
    pub interval: Bus<In>,
    /// It stays high until the next `load`.
    pub due: Signal<Out, Bit>,

    low: Reg,
    /// The low half has just wrapped. The high one follows a tick later, long before the low one nears zero again.
    borrows: DFF<Bit>,
    high: Reg,
    step: Bus<Local>,
    /// With its carry, which is clear only where the low half wraps.
    lowered: Bus<Local>,
    expired: DFF<Bit>,
    half_bits: Constant<Int>,
    all_ones: Constant<Int>,
}

impl Timer {
    pub fn new() -> Self {
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            tick: Signal::default(),
            load: Signal::default(),
            interval: Bus::unsigned(2 * HALF_BITS),
            due: Signal::default(),
            low: Reg::unsigned(HALF_BITS),
            borrows: DFF::default(),
            high: Reg::unsigned(HALF_BITS),
            step: Bus::unsigned(HALF_BITS),
            lowered: Bus::unsigned(HALF_BITS + 1),
            expired: DFF::default(),
            half_bits: constant(HALF_BITS),
            all_ones: constant((1_i64 << HALF_BITS) - 1),
        }
    }
}

impl Logic for Timer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Timer: counts the interval from one frame's start to the next.");
        dff_setup!(self, clock, low, borrows, high, expired);
        // Adding all ones subtracts one. Taking those ones from `load` lets the choice between the interval and the
        // count share the adder's cells on an iCE40.
        self.step.next = self.all_ones.val();
        if self.load.val() {
            self.step.next = 0.into();
        }
        self.lowered.next = self.low.q.val() + self.step.val();
        if self.tick.val() {
            self.low.d.next = self.lowered.val();
            self.borrows.d.next = !self.lowered.val().get_bit(self.half_bits.val().index());
            if self.borrows.q.val() {
                self.high.d.next = self.high.q.val() + self.step.val();
            }
            // At 3, three ticks are left: one each to set `due`, to set `load`, and to load.
            self.expired.d.next = self.expired.q.val() || ((self.high.q.val() == 0) && ((self.low.q.val() >> 2) == 0));
            if self.load.val() {
                self.low.d.next = self.interval.val();
                self.borrows.d.next = false;
                self.high.d.next = self.interval.val() >> self.half_bits.val();
                self.expired.d.next = false;
            }
        }
        if self.rst.val() {
            self.expired.d.next = true;
        }
        self.due.next = self.expired.q.val();
    }
}
