//! The convolutional encoder, one coded bit at a time.
//!
//! The [shared one](crate::stage::encoder) gives a word on every clock, which this core has no use for.

use super::by_mode;
use crate::hdl::*;
use ofdmtx_model::phy::sun::{PhyOption, fields::CODE};
use ofdmtx_model::stage::encoder::{MEMORY, Puncturing};

/// Sends A0 B0 at rate 1/2, and A0 B0 A1 B2 at rate 3/4. An input bit is taken with the last coded bit that needs it.
#[derive(LogicBlock)]
pub struct Encoder {
    pub clock: Signal<In, Clock>,
    /// Returns to the zero state.
    pub clear: Signal<In, Bit>,
    pub mode: Bus<In>,
    /// Both sides have the same `valid`.
    pub valid: Signal<In, Bit>,
    pub input_ready: Signal<Out, Bit>,
    pub input_data: Signal<In, Bit>,
    pub output_ready: Signal<In, Bit>,
    pub output_data: Signal<Out, Bit>,
    /// The place in the pattern.
    place: Reg,
    memory: Reg,
    window: Bus<Local>,
    punctured: Table,
    newest: Constant<Int>,
    generator_a: Constant<Int>,
    generator_b: Constant<Int>,
}

impl Encoder {
    pub fn new(option: PhyOption) -> Self {
        Self {
            clock: Signal::default(),
            clear: Signal::default(),
            mode: Bus::unsigned(4),
            valid: Signal::default(),
            input_ready: Signal::default(),
            input_data: Signal::default(),
            output_ready: Signal::default(),
            output_data: Signal::default(),
            place: Reg::unsigned(2),
            memory: Reg::unsigned(MEMORY),
            window: Bus::unsigned(MEMORY + 1),
            punctured: by_mode(option, 1, |mode, _| (mode.puncturing() == Puncturing::THREE_QUARTERS).into()),
            newest: constant(MEMORY),
            generator_a: constant(CODE.0[0]),
            generator_b: constant(CODE.0[1]),
        }
    }
}

impl Logic for Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Encoder: constraint length 7, at rate 1/2 or punctured to 3/4.");
        dff_setup!(self, clock, place, memory);
        self.punctured.address.next = self.mode.val();
        self.window.next = (self.input_data.val().to_bits() << self.newest.val()) | self.memory.q.val();
        if self.place.q.val().get_bit(0) {
            self.output_data.next = (self.window.val() & self.generator_b.val()).xor();
        } else {
            self.output_data.next = (self.window.val() & self.generator_a.val()).xor();
        }
        self.input_ready.next = self.output_ready.val() && self.place.q.val().any();
        if self.valid.val() && self.output_ready.val() {
            self.place.d.next = (self.place.q.val() + 1) & ((self.punctured.data.val() << 1) | 1);
            if self.place.q.val().any() {
                self.memory.d.next = self.window.val() >> 1;
            }
        }
        if self.clear.val() {
            self.place.d.next = 0.into();
            self.memory.d.next = 0.into();
        }
    }
}
