//! One rail of the filter.

use super::phase::Phase;
use crate::hdl::*;
use ofdmtx_model::stage::tripler as model;

/// The delay line, the three phases and the queue of I or of Q.
#[derive(LogicBlock)]
pub struct Rail {
    pub clock: Signal<In, Clock>,
    pub advance: Signal<In, Bit>,
    pub load: Signal<In, Bit>,
    pub sample: Bus<In>,
    pub active: Signal<In, Bit>,
    pub fresh: Signal<In, Bit>,
    pub plane: Bus<In>,
    pub next_plane: Bus<In>,
    pub accumulate: Signal<In, Bit>,
    pub queue_empty: Signal<In, Bit>,
    pub queue_ready: Signal<In, Bit>,
    pub code: Bus<Out>,
    /// The newest sample's bits. It empties itself, which is the silence after a frame.
    newest: Reg,
    line: Ram,
    taps: Bus<Local>,
    offset_taps: Reg,
    phase: Vec<Phase>,
    /// In offset binary, and not yet saturated.
    queue: Vec<Reg>,
    top: Constant<Int>,
    mid_scale: Constant<Int>,
}

impl Rail {
    pub fn new(filter: model::Tripler, bits: usize) -> Self {
        let phase: Vec<Phase> =
            filter.phases().iter().map(|weights| Phase::new(weights, filter.shift(), bits)).collect();
        let result_bits = phase.iter().map(|phase| phase.result.format().width()).fold(bits + 2, usize::max);
        Self {
            clock: Signal::default(),
            advance: Signal::default(),
            load: Signal::default(),
            sample: Bus::unsigned(bits),
            active: Signal::default(),
            fresh: Signal::default(),
            plane: Bus::unsigned(4),
            next_plane: Bus::unsigned(4),
            accumulate: Signal::default(),
            queue_empty: Signal::default(),
            queue_ready: Signal::default(),
            code: Bus::unsigned(bits),
            newest: Reg::unsigned(bits),
            line: Ram::new(4, filter.span() - 1, RamStyle::Any),
            taps: Bus::unsigned(filter.span()),
            offset_taps: Reg::unsigned(filter.span()),
            phase,
            queue: (0..3).map(|_| Reg::signed(result_bits)).collect(),
            top: constant(bits - 1),
            mid_scale: constant(1 << (bits - 1)),
        }
    }
}

impl Logic for Rail {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, newest, offset_taps);
        clock!(self, clock, line);
        if self.fresh.val() {
            self.taps.next = self.newest.q.val() & 1;
        } else {
            self.taps.next = (self.line.read_data.val() << 1) | (self.newest.q.val() & 1);
        }
        self.line.read_enable.next = self.advance.val();
        self.line.read_address.next = self.next_plane.val();
        self.line.write_lanes.next = self.active.val().into();
        self.line.write_address.next = self.plane.val();
        self.line.write_data.next = self.taps.val();
        if self.advance.val() {
            if self.load.val() {
                self.newest.d.next = self.sample.val();
            } else {
                self.newest.d.next = self.newest.q.val() >> 1;
            }
            if self.plane.val() == self.top.val() {
                self.offset_taps.d.next = !self.taps.val();
            } else {
                self.offset_taps.d.next = self.taps.val();
            }
        }

        for n in 0..3 {
            self.phase[n].clock.next = self.clock.val();
            self.phase[n].advance.next = self.advance.val();
            self.phase[n].accumulate.next = self.accumulate.val();
            self.phase[n].taps.next = self.offset_taps.q.val();
            self.queue[n].clock.next = self.clock.val();
            self.queue[n].d.next = self.queue[n].q.val();
            if self.queue_empty.val() {
                self.queue[n].d.next = self.phase[n].result.val();
            }
        }
        for n in 0..2 {
            if !self.queue_empty.val() && self.queue_ready.val() {
                self.queue[n].d.next = self.queue[n + 1].q.val();
            }
        }
        // Out of range, copies of the sign (bit 63) choose between the largest code and the smallest.
        if (self.queue[0].q.val() >> (self.top.val() + 1)).any() {
            self.code.next = (self.queue[0].q.val() >> 63) ^ (self.mid_scale.val() - 1);
        } else {
            self.code.next = self.queue[0].q.val() ^ self.mid_scale.val();
        }
    }
}
