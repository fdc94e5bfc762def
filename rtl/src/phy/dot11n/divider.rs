//! The one divider that works out all of a frame's sizes.

use crate::hdl::*;

/// The width of a dividend: 65,535 octets and SERVICE, in bits.
pub const DIVIDEND_BITS: usize = 20;
/// The width of a divisor, of a factor, and of a narrow dividend.
pub const DIVISOR_BITS: usize = 12;
/// The width of a multiple.
pub const MULTIPLE_BITS: usize = 14;

/// Divides at one bit a clock, and multiplies the quotient by a factor as its bits appear.
#[derive(LogicBlock)]
pub struct Divider {
    pub clock: Signal<In, Clock>,
    /// Takes the operands, and begins.
    pub load: Signal<In, Bit>,
    /// The dividend is in the top [`DIVISOR_BITS`] only, with zeros below.
    pub narrow: Signal<In, Bit>,
    pub dividend: Bus<In>,
    pub divisor: Bus<In>,
    pub factor: Bus<In>,
    /// The results are there, and stay until the next `load`.
    pub done: Signal<Out, Bit>,
    pub quotient: Bus<Out>,
    pub remainder: Bus<Out>,
    /// What the dividend's successor lacks to the next multiple of the divisor.
    pub shortfall: Bus<Out>,
    /// The low bits of (quotient + 1) × factor, and whether there are more.
    pub multiple: Bus<Out>,
    pub overflow: Signal<Out, Bit>,

    steps: Reg,
    /// Bit 0: this clock divides. Bit 1: it multiplies.
    working: Reg,
    finished: DFF<Bit>,
    /// The dividend leaves at the top as the quotient enters at the bottom.
    bits: Reg,
    partial: Reg,
    held_divisor: Reg,
    held_factor: Reg,
    shifted: Bus<Local>,
    trial: Bus<Local>,
    addend: Bus<Local>,
    product: Reg,
    lost: DFF<Bit>,
    total: Reg,
}

impl Divider {
    pub fn new() -> Self {
        Self {
            clock: Signal::default(),
            load: Signal::default(),
            narrow: Signal::default(),
            dividend: Bus::unsigned(DIVIDEND_BITS),
            divisor: Bus::unsigned(DIVISOR_BITS),
            factor: Bus::unsigned(DIVISOR_BITS),
            done: Signal::default(),
            quotient: Bus::unsigned(DIVIDEND_BITS),
            remainder: Bus::unsigned(DIVISOR_BITS),
            shortfall: Bus::unsigned(DIVISOR_BITS),
            multiple: Bus::unsigned(MULTIPLE_BITS),
            overflow: Signal::default(),
            steps: Reg::unsigned(5),
            working: Reg::unsigned(2),
            finished: DFF::default(),
            bits: Reg::unsigned(DIVIDEND_BITS),
            partial: Reg::unsigned(DIVISOR_BITS),
            held_divisor: Reg::unsigned(DIVISOR_BITS),
            held_factor: Reg::unsigned(DIVISOR_BITS),
            shifted: Bus::unsigned(DIVISOR_BITS + 1),
            trial: Bus::signed(DIVISOR_BITS + 2),
            addend: Bus::unsigned(DIVISOR_BITS),
            product: Reg::unsigned(MULTIPLE_BITS + 2),
            lost: DFF::default(),
            total: Reg::unsigned(MULTIPLE_BITS + 1),
        }
    }
}

impl Logic for Divider {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Divider: restoring, one bit a clock. It also gives (quotient + 1) * factor.");
        dff_setup!(self, clock, steps, working, finished, bits, partial, held_divisor, held_factor);
        dff_setup!(self, clock, product, lost, total);
        self.steps.d.next = self.steps.q.val() - 1;
        self.working.d.next =
            (self.working.q.val() << 1) | (self.working.q.val().get_bit(0) && self.steps.q.val() != 0);
        self.finished.d.next = !self.working.q.val().any();
        // Bit 19 is the dividend's top, and bit 13 of `trial` is its sign: the divisor does not go.
        self.shifted.next = (self.partial.q.val() << 1) | (self.bits.q.val() >> 19);
        self.trial.next = self.shifted.val() - self.held_divisor.q.val();
        if self.working.q.val().get_bit(0) {
            self.bits.d.next = (self.bits.q.val() << 1) | !self.trial.val().get_bit(13);
            if self.trial.val().get_bit(13) {
                self.partial.d.next = self.shifted.val();
            } else {
                self.partial.d.next = self.trial.val();
            }
        }
        self.addend.next = 0.into();
        if self.bits.q.val().get_bit(0) {
            self.addend.next = self.held_factor.q.val();
        }
        if self.working.q.val().get_bit(1) {
            self.product.d.next = (self.product.q.val().get_bits::<14>(0) << 1) + self.addend.val();
        }
        self.lost.d.next = self.lost.q.val() || (self.product.q.val() >> 14).any();
        self.total.d.next = self.product.q.val().get_bits::<14>(0) + self.held_factor.q.val();
        if self.load.val() {
            self.steps.d.next = 19.into();
            if self.narrow.val() {
                self.steps.d.next = 11.into();
            }
            self.working.d.next = 1.into();
            self.finished.d.next = false;
            self.bits.d.next = self.dividend.val();
            self.partial.d.next = 0.into();
            self.held_divisor.d.next = self.divisor.val();
            self.held_factor.d.next = self.factor.val();
            self.product.d.next = 0.into();
            self.lost.d.next = false;
        }
        self.done.next = self.finished.q.val();
        self.quotient.next = self.bits.q.val();
        self.remainder.next = self.partial.q.val();
        // divisor - 1 - remainder
        self.shortfall.next = self.held_divisor.q.val() + !self.partial.q.val();
        self.multiple.next = self.total.q.val();
        self.overflow.next = self.lost.q.val() || self.total.q.val().get_bit(14);
    }
}
