//! The power level of one rail.

use super::map::send;
use crate::hdl::*;
use ofdmtx_model::Width;

/// The requests between the one that takes a value in, and the one that puts it out.
pub const LATENCY: usize = 3;

/// [`Level::scale`](ofdmtx_model::dac::Level::scale) in hardware: it rounds to nearest, with ties upwards.
///
/// An odd attenuation multiplies by 45/64, here as 5/4 × 9/8 × 1/2. The interpolator's level subtracts instead, and
/// must saturate. This one only adds, so on an iCE40 the way round each adder shares the adder's cells.
#[derive(LogicBlock)]
pub struct Gain {
    pub clock: Signal<In, Clock>,
    /// While low, every register holds.
    pub enable: Signal<In, Bit>,
    /// Puts out zero in place of the value whose turn it is.
    pub mute: Signal<In, Bit>,
    /// It holds while a frame passes.
    pub attenuation: Bus<In>,
    pub rail: Bus<In>,
    pub code: Bus<Out>,

    /// Times 5/4, with two fraction bits.
    first: Reg,
    /// Times 9/8, rounded down. It is twice the result of attenuation 1 or 2.
    second: Reg,
    /// The further halvings, for each attenuation.
    halvings: Table,
    /// Twice the result, rounded down; but at full power the result itself.
    doubled: Reg,
    is_full: Signal<Local, Bit>,
    filler: Bus<Local>,
    rounded: Reg,
}

impl Gain {
    pub fn new(width: Width) -> Self {
        let (bits, attenuation_bits) = (width.bits() as usize, send::ATTENUATION.width());
        Self {
            clock: Signal::default(),
            enable: Signal::default(),
            mute: Signal::default(),
            attenuation: Bus::unsigned(attenuation_bits),
            rail: Bus::signed(bits),
            code: Bus::unsigned(bits),
            first: Reg::signed(bits + 3),
            second: Reg::signed(bits + 1),
            halvings: Table::new((0..1_i64 << attenuation_bits).map(|attenuation| (attenuation - 1).max(0) / 2)),
            doubled: Reg::signed(bits + 1),
            is_full: Signal::default(),
            filler: Bus::signed(1),
            rounded: Reg::unsigned(bits),
        }
    }
}

impl Logic for Gain {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Power level of one rail: times 1 or 45/32, halved 0 to 4 times, and rounded.");
        dff_setup!(self, clock, first, second, doubled, rounded);
        self.halvings.address.next = self.attenuation.val();
        self.is_full.next = self.attenuation.val() == 0;
        // This is zero whenever the sum is used. It brings `is_full` to the adder's cells, which then also choose.
        self.filler.next = self.is_full.val().into();
        if self.enable.val() {
            if self.attenuation.val().get_bit(0) {
                self.first.d.next = (self.rail.val() << 2) + self.rail.val();
                self.second.d.next = (self.first.q.val() + (self.first.q.val() >> 3)) >> 2;
            } else {
                self.first.d.next = self.rail.val() << 2;
                self.second.d.next = self.first.q.val() >> 2;
            }
            self.doubled.d.next = self.second.q.val() >> self.halvings.data.val();
            if self.mute.val() {
                self.rounded.d.next = 0.into();
            } else if self.is_full.val() {
                self.rounded.d.next = self.doubled.q.val();
            } else {
                self.rounded.d.next = (self.doubled.q.val() + ((self.filler.val() << 1) | 1)) >> 1;
            }
        }
        self.code.next = self.rounded.q.val();
    }
}
