//! From a stream to the signals of an AD9763, AD9765 or AD9767.

use crate::hdl::*;
use ofdmtx_model::Width;

/// How the DAC's MODE pin is tied.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum DacMode {
    /// High: I goes to port 1 and Q to port 2.
    #[default]
    Dual,
    /// Low: I and then Q go to port 1. WRT2 becomes IQSEL, and CLK2 becomes IQRESET.
    Interleaved,
}

impl DacMode {
    /// The words that port 1 takes for each sample.
    pub fn words(self) -> u32 {
        if self == Self::Dual { 1 } else { 2 }
    }
}

/// Takes samples at a fixed pace, and gives them out in offset binary. Between frames and in reset it gives mid-scale.
///
/// If a sample is late within a frame, `underrun` is set and the rest of that frame is dropped.
///
/// A *strobe* output asks for a pulse in the second half of the same clock period, which a DDR output cell then makes.
/// The strobes run on in reset, or the DAC would keep its last value. So the pace counter relies on its initial value.
#[derive(LogicBlock)]
#[allow(missing_docs, reason = "the clock needs no words")]
pub struct Driver {
    pub clock: Signal<In, Clock>,
    /// Forgets the frame under way and clears `underrun`.
    pub rst: Signal<In, Bit>,
    /// A sample is offered.
    pub input_valid: Signal<In, Bit>,
    /// It is taken.
    pub input_ready: Signal<Out, Bit>,
    /// I in bits 15:0 and Q in bits 31:16, left-justified.
    pub input_data: Bus<In>,
    /// It is a frame's last.
    pub input_last: Signal<In, Bit>,
    /// Port 1.
    pub port1: Bus<Out>,
    /// Port 2. When interleaved, it stays at mid-scale.
    pub port2: Bus<Out>,
    /// The strobe of WRT1 and CLK1.
    pub strobe: Signal<Out, Bit>,
    /// The strobe of WRT2, or the level of IQSEL: high for I.
    pub wrt2: Signal<Out, Bit>,
    /// The strobe of CLK2, or the level of IQRESET. That is high with each Q between frames, so that the DAC moves
    /// both outputs as the next I is written, whatever state it was in.
    pub clk2: Signal<Out, Bit>,
    /// High for one clock when a frame has ended, whole or not.
    pub frame_ended: Signal<Out, Bit>,
    /// A frame has run dry since `rst` or `clear`.
    pub underrun: Signal<Out, Bit>,
    /// Clears `underrun`.
    pub clear: Signal<In, Bit>,

    phase: Reg,
    due: Signal<Local, Bit>,
    in_frame: DFF<Bit>,
    dropping: DFF<Bit>,
    ran_dry: DFF<Bit>,
    ended: DFF<Bit>,
    /// In two's complement, so that registers that start at zero mean mid-scale.
    first: Reg,
    second: Reg,
    fresh: DFF<Bit>,
    is_i: DFF<Bit>,
    aligning: DFF<Bit>,
    period: Constant<Int>,
    interleaved: Constant<Bit>,
    padding: Constant<Int>,
    mid_scale: Constant<Int>,
}

pins!(Driver: rst, input_valid, input_ready, input_data, input_last, port1, port2, strobe, wrt2, clk2, frame_ended,
    underrun, clear);

impl Driver {
    /// A driver for ports of `width`, which holds each word for `clocks_per_word` clocks.
    ///
    /// # Panics
    /// If `clocks_per_word` is zero.
    pub fn new(mode: DacMode, width: Width, clocks_per_word: u32) -> Self {
        assert!(clocks_per_word > 0, "a word takes at least one clock");
        let (bits, period) = (width.bits() as usize, clocks_per_word * mode.words());
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            input_valid: Signal::default(),
            input_ready: Signal::default(),
            input_data: Bus::unsigned(32),
            input_last: Signal::default(),
            port1: Bus::unsigned(bits),
            port2: Bus::unsigned(bits),
            strobe: Signal::default(),
            wrt2: Signal::default(),
            clk2: Signal::default(),
            frame_ended: Signal::default(),
            underrun: Signal::default(),
            clear: Signal::default(),
            phase: Reg::new(Format::holding([i64::from(period) - 1])),
            due: Signal::default(),
            in_frame: DFF::default(),
            dropping: DFF::default(),
            ran_dry: DFF::default(),
            ended: DFF::default(),
            first: Reg::unsigned(bits),
            second: Reg::unsigned(bits),
            fresh: DFF::default(),
            is_i: DFF::default(),
            aligning: DFF::default(),
            period: constant(period),
            interleaved: Constant::new(mode == DacMode::Interleaved),
            padding: constant(16 - bits),
            mid_scale: constant(1 << (bits - 1)),
        }
    }
}

impl Logic for Driver {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("DAC driver: a fixed pace, offset binary, and mid-scale whenever there is no sample.");
        dff_setup!(self, clock, phase, in_frame, dropping, ran_dry, ended, first, second, fresh, is_i, aligning);
        self.phase.d.next = self.phase.q.val() + 1;
        if self.phase.q.val() == self.period.val() - 1 {
            self.phase.d.next = 0.into();
        }
        self.due.next = (self.period.val() == 1) || (self.phase.q.val() == 0);
        self.input_ready.next = self.due.val();
        self.ended.d.next = self.due.val() && self.input_valid.val() && self.input_last.val();
        self.fresh.d.next = self.due.val();
        if self.clear.val() {
            self.ran_dry.d.next = false;
        }

        if self.due.val() {
            self.first.d.next = self.input_data.val() >> self.padding.val();
            self.second.d.next = self.input_data.val() >> (self.padding.val() + 16);
            if self.rst.val() || self.dropping.q.val() || !self.input_valid.val() {
                self.first.d.next = 0.into();
                self.second.d.next = 0.into();
            }
            if self.input_valid.val() {
                self.in_frame.d.next = !self.input_last.val();
                self.dropping.d.next = self.dropping.q.val() && !self.input_last.val();
            } else if self.in_frame.q.val() {
                self.dropping.d.next = true;
                self.ran_dry.d.next = true;
            }
            self.is_i.d.next = true;
            self.aligning.d.next = false;
        } else if self.interleaved.val() && (self.phase.q.val() == (self.period.val() >> 1)) {
            self.first.d.next = self.second.q.val();
            self.fresh.d.next = true;
            self.is_i.d.next = false;
            self.aligning.d.next = !self.in_frame.q.val();
        }
        if self.rst.val() {
            self.in_frame.d.next = false;
            self.dropping.d.next = false;
            self.ran_dry.d.next = false;
            self.ended.d.next = false;
        }

        self.port1.next = self.first.q.val() ^ self.mid_scale.val();
        self.strobe.next = self.fresh.q.val();
        if self.interleaved.val() {
            self.port2.next = self.mid_scale.val();
            self.wrt2.next = self.is_i.q.val();
            self.clk2.next = self.aligning.q.val();
        } else {
            self.port2.next = self.second.q.val() ^ self.mid_scale.val();
            self.wrt2.next = self.fresh.q.val();
            self.clk2.next = self.fresh.q.val();
        }
        self.frame_ended.next = self.ended.q.val();
        self.underrun.next = self.ran_dry.q.val();
    }
}
