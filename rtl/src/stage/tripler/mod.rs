//! Interpolation by three, with no multiplier.
//!
//! The filter works through the samples one bit at a time, lowest first. A RAM holds the delay line as planes: one word
//! has the same bit of every sample. Small tables turn four bits of a plane into the sum of their coefficients, and an
//! accumulator that halves on every clock adds up the planes. In offset binary the sign needs no subtraction.

mod phase;
mod rail;

use crate::hdl::*;
use ofdmtx_model::{Width, stage::tripler as model};
use rail::Rail;

/// Triples a stream's sample rate. Both streams carry the words of a core's `m_axis_iq`.
///
/// It needs one clock more for each input sample than a rail has bits. After a frame's last sample it feeds itself
/// silence until the response has ended.
#[derive(LogicBlock)]
pub struct Tripler {
    pub clock: Signal<In, Clock>,
    /// Drops any frame under way.
    pub rst: Signal<In, Bit>,
    pub input_valid: Signal<In, Bit>,
    /// It is taken.
    pub input_ready: Signal<Out, Bit>,
    /// I in bits 15:0 and Q in bits 31:16, left-justified.
    pub input_data: Bus<In>,
    /// It is a frame's last.
    pub input_last: Signal<In, Bit>,
    pub output_valid: Signal<Out, Bit>,
    /// It is taken.
    pub output_ready: Signal<In, Bit>,
    /// I in bits 15:0 and Q in bits 31:16, left-justified.
    pub output_data: Bus<Out>,
    /// It is a frame's last.
    pub output_last: Signal<Out, Bit>,

    /// Everything before the queue stands still while three results wait for it.
    advance: Signal<Local, Bit>,
    active: DFF<Bit>,
    plane: Reg,
    next_plane: Bus<Local>,
    /// The RAM holds nothing of this frame.
    fresh: DFF<Bit>,
    /// The silent samples still to feed.
    silence: Reg,
    ending: DFF<Bit>,
    /// `active` and `ending`, through the pipeline.
    actives: Reg,
    endings: Reg,
    done: DFF<Bit>,
    /// A one for each sample in the queue.
    queued: Reg,
    queue_ends: DFF<Bit>,
    rail: [Rail; 2],
    top: Constant<Int>,
    padding: Constant<Int>,
    tail: Constant<Int>,
}

pins!(Tripler: rst, input_valid, input_ready, input_data, input_last, output_valid, output_ready, output_data,
    output_last);

impl Tripler {
    /// A filter that takes and gives samples of `width`.
    ///
    /// # Panics
    /// Unless the filter's span is a multiple of eight.
    pub fn new(filter: model::Tripler, width: Width) -> Self {
        assert!(filter.span().is_multiple_of(8), "the tables come in pairs, of four taps each");
        let bits = width.bits() as usize;
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            input_valid: Signal::default(),
            input_ready: Signal::default(),
            input_data: Bus::unsigned(32),
            input_last: Signal::default(),
            output_valid: Signal::default(),
            output_ready: Signal::default(),
            output_data: Bus::unsigned(32),
            output_last: Signal::default(),
            advance: Signal::default(),
            active: DFF::default(),
            plane: Reg::unsigned(4),
            next_plane: Bus::unsigned(4),
            fresh: DFF::default(),
            silence: Reg::unsigned(clog2(filter.span())),
            ending: DFF::default(),
            actives: Reg::unsigned(3),
            endings: Reg::unsigned(4),
            done: DFF::default(),
            queued: Reg::unsigned(3),
            queue_ends: DFF::default(),
            rail: [Rail::new(filter, bits), Rail::new(filter, bits)],
            top: constant(bits - 1),
            padding: constant(16 - bits),
            tail: constant(filter.span() - 1),
        }
    }
}

impl Logic for Tripler {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Third-band filter: triples the sample rate, by distributed arithmetic on one bit plane a clock.");
        dff_setup!(self, clock, active, plane, fresh, silence, ending, actives, endings, done, queued, queue_ends);
        self.output_valid.next = self.queued.q.val().get_bit(0);
        self.output_last.next = self.queue_ends.q.val() && !self.queued.q.val().get_bit(1);
        self.advance.next = !self.done.q.val() || !self.output_valid.val();
        self.input_ready.next = self.advance.val() && !self.active.q.val() && !self.silence.q.val().any();
        self.next_plane.next = 0.into();
        if self.active.q.val() {
            self.next_plane.next = self.plane.q.val() + 1;
        }

        if self.advance.val() {
            self.plane.d.next = self.next_plane.val();
            self.actives.d.next = (self.actives.q.val() << 1) | self.active.q.val();
            self.endings.d.next = (self.endings.q.val() << 1) | self.ending.q.val();
            self.done.d.next = self.actives.q.val().get_bit(2) && !self.actives.q.val().get_bit(1);
            if self.active.q.val() {
                if self.plane.q.val() == self.top.val() {
                    self.active.d.next = false;
                    self.fresh.d.next = false;
                }
            } else {
                self.ending.d.next = self.silence.q.val() == 1;
                if self.silence.q.val().any() {
                    self.active.d.next = true;
                    self.silence.d.next = self.silence.q.val() - 1;
                } else if self.input_valid.val() {
                    self.active.d.next = true;
                    if self.input_last.val() {
                        self.silence.d.next = self.tail.val();
                    }
                }
            }
        }
        if self.output_valid.val() {
            if self.output_ready.val() {
                self.queued.d.next = self.queued.q.val() >> 1;
            }
        } else if self.done.q.val() {
            self.queued.d.next = 7.into();
            self.queue_ends.d.next = self.endings.q.val().get_bit(3);
        }

        for n in 0..2 {
            self.rail[n].clock.next = self.clock.val();
            self.rail[n].advance.next = self.advance.val();
            self.rail[n].load.next = self.input_ready.val();
            self.rail[n].sample.next = self.input_data.val() >> self.padding.val() >> (16 * n);
            self.rail[n].active.next = self.active.q.val();
            self.rail[n].fresh.next = self.fresh.q.val();
            self.rail[n].plane.next = self.plane.q.val();
            self.rail[n].next_plane.next = self.next_plane.val();
            self.rail[n].accumulate.next = self.actives.q.val().get_bit(2);
            self.rail[n].queue_empty.next = !self.output_valid.val();
            self.rail[n].queue_ready.next = self.output_ready.val();
        }
        self.output_data.next = ((self.rail[1].code.val() << 16) | self.rail[0].code.val()) << self.padding.val();

        if self.rst.val() {
            self.active.d.next = false;
            self.fresh.d.next = true;
            self.silence.d.next = 0.into();
            self.actives.d.next = 0.into();
            self.done.d.next = false;
            self.queued.d.next = 0.into();
        }
    }
}
