//! The timer of a repeated frame, on a board and in the [peripheral](crate::peripheral).

use crate::hdl::*;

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

    left: Reg,
    step: Bus<Local>,
    expired: DFF<Bit>,
    all_ones: Constant<Int>,
}

impl Timer {
    pub fn new() -> Self {
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            tick: Signal::default(),
            load: Signal::default(),
            interval: Bus::unsigned(32),
            due: Signal::default(),
            left: Reg::unsigned(32),
            step: Bus::unsigned(32),
            expired: DFF::default(),
            all_ones: constant(u32::MAX),
        }
    }
}

impl Logic for Timer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Timer: counts the interval from one frame's start to the next.");
        dff_setup!(self, clock, left, expired);
        // Adding all ones subtracts one. Taking those ones from `load` lets the choice between the interval and the
        // count share the adder's cells on an iCE40.
        self.step.next = self.all_ones.val();
        if self.load.val() {
            self.step.next = 0.into();
        }
        if self.tick.val() {
            self.left.d.next = self.left.q.val() + self.step.val();
            // At 3, three ticks are left: one each to set `due`, to set `load`, and to load.
            self.expired.d.next = self.expired.q.val() || ((self.left.q.val() >> 2) == 0);
            if self.load.val() {
                self.left.d.next = self.interval.val();
                self.expired.d.next = false;
            }
        }
        if self.rst.val() {
            self.expired.d.next = true;
        }
        self.due.next = self.expired.q.val();
    }
}
