//! Rounding and saturation to the DAC's width.

use crate::hdl::*;
use ofdmtx_model::stage::limiter;

/// The clocks from input to output.
pub const LATENCY: usize = 1;

/// Limits one sample on every clock.
#[derive(LogicBlock)]
pub struct Limiter {
    pub clock: Signal<In, Clock>,
    /// Empties the stage.
    pub rst: Signal<In, Bit>,
    pub input_valid: Signal<In, Bit>,
    pub input_re: Bus<In>,
    pub input_im: Bus<In>,
    /// Passed along.
    pub input_last: Signal<In, Bit>,
    pub output_valid: Signal<Out, Bit>,
    /// Its I, as a DAC code.
    pub output_re: Bus<Out>,
    pub output_im: Bus<Out>,
    /// Passed along.
    pub output_last: Signal<Out, Bit>,
    rounded: [Bus<Local>; 2],
    /// The bits of `rounded` from the output's sign upwards. All are equal if the value fits.
    excess: [Bus<Local>; 2],
    limited: [Reg; 2],
    valid: DFF<Bit>,
    last: DFF<Bit>,
    offset: Constant<Int>,
    shift: Constant<Int>,
    sign: Constant<Int>,
    largest: Constant<Int>,
}

pins!(Limiter: rst, input_valid, input_re, input_im, input_last, output_valid, output_re, output_im, output_last);
joins!(Limiter: takes Rails, gives Rails);

impl Limiter {
    /// A limiter for rails of `input_bits`.
    pub fn new(format: limiter::Limiter, input_bits: usize) -> Self {
        let width = format.width.bits() as usize;
        let rounded_bits = (input_bits + usize::from(format.offset() > 0) - format.shift as usize).max(width);
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            input_valid: Signal::default(),
            input_re: Bus::signed(input_bits),
            input_im: Bus::signed(input_bits),
            input_last: Signal::default(),
            output_valid: Signal::default(),
            output_re: Bus::signed(width),
            output_im: Bus::signed(width),
            output_last: Signal::default(),
            rounded: std::array::from_fn(|_| Bus::signed(rounded_bits)),
            excess: std::array::from_fn(|_| Bus::signed(rounded_bits + 1 - width)),
            limited: [Reg::signed(width), Reg::signed(width)],
            valid: DFF::default(),
            last: DFF::default(),
            offset: constant(format.offset()),
            shift: constant(format.shift),
            sign: constant(width - 1),
            largest: constant((1 << (width - 1)) - 1),
        }
    }
}

impl Logic for Limiter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Limiter: rounds to the DAC's width, ties down, and saturates.");
        dff_setup!(self, clock, valid, last);
        self.rounded[0].next = (self.input_re.val() + self.offset.val()) >> self.shift.val();
        self.rounded[1].next = (self.input_im.val() + self.offset.val()) >> self.shift.val();
        for n in 0..2 {
            self.excess[n].next = self.rounded[n].val() >> self.sign.val();
            self.limited[n].clock.next = self.clock.val();
            // Copies of the sign turn the largest code into the smallest. A multiplexer of constants would become the
            // registers' set and reset inputs, which are slower to reach.
            if self.excess[n].val() == 0 || self.excess[n].val() == -1 {
                self.limited[n].d.next = self.rounded[n].val();
            } else {
                self.limited[n].d.next = (self.rounded[n].val() >> 63) ^ self.largest.val();
            }
        }
        self.valid.d.next = self.input_valid.val() && !self.rst.val();
        self.last.d.next = self.input_last.val();
        self.output_valid.next = self.valid.q.val();
        self.output_re.next = self.limited[0].q.val();
        self.output_im.next = self.limited[1].q.val();
        self.output_last.next = self.last.q.val();
    }
}
