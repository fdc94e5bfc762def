//! Pilots and null carriers (802.11a, 17.3.5.8 and 17.3.5.9).
//!
//! In hardware this comes before the mapper: a pilot is put in as a BPSK bit, which is far narrower than a point.

use crate::hdl::*;
use ofdmtx_model::stage::{carriers::Carrier, scrambler::Polynomial};

/// The pilots' values.
#[derive(Clone, Copy, Debug)]
pub struct Pilots<'a> {
    /// Each pilot's value, +1 or -1, while the polarity bit is 0.
    pub signs: &'a [i32],
    /// The sequence that gives one polarity bit for each symbol.
    pub polynomial: Polynomial,
    /// Its state at the start of a frame.
    pub seed: u32,
}

/// Replaces the data at a [slot](super#slots)'s pilot and null places. There is no register on the way through.
#[derive(LogicBlock)]
pub struct Carriers {
    pub clock: Signal<In, Clock>,
    /// Starts the polarity afresh, as a frame's last symbol also does.
    pub rst: Signal<In, Bit>,
    pub phase: Bus<In>,
    /// This slot holds a symbol.
    pub input_valid: Signal<In, Bit>,
    /// A data carrier's bits.
    pub input_bits: Bus<In>,
    /// Their modulation.
    pub input_modulation: Bus<In>,
    /// The symbol is the frame's last.
    pub input_last: Signal<In, Bit>,
    /// This slot holds a symbol.
    pub output_valid: Signal<Out, Bit>,
    /// The carrier's bits.
    pub output_bits: Bus<Out>,
    /// Their modulation.
    pub output_modulation: Bus<Out>,
    /// The carrier is empty, whatever its bits.
    pub output_null: Signal<Out, Bit>,
    /// The symbol is the frame's last.
    pub output_last: Signal<Out, Bit>,
    is_pilot: Schedule,
    /// For a pilot, that it is positive. Otherwise, that the carrier is null.
    detail: Schedule,
    slot_ends: Schedule,
    state: Reg,
    polarity: Signal<Local, Bit>,
    taps: Constant<Int>,
    seed: Constant<Int>,
}

pins!(Carriers: rst, phase, input_valid, input_bits, input_modulation, input_last, output_valid, output_bits,
    output_modulation, output_null, output_last);

impl Carriers {
    /// A stage that sees `order[n]` at phase `offset + n`.
    pub fn new(order: &[Carrier], pilots: Pilots, offset: usize) -> Self {
        let size = order.len();
        let detail = |n: usize| match order[n] {
            Carrier::Pilot(pilot) => pilots.signs[pilot] > 0,
            other => other == Carrier::Null,
        };
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            phase: Bus::unsigned(clog2(size)),
            input_valid: Signal::default(),
            input_bits: Bus::unsigned(6),
            input_modulation: Bus::unsigned(2),
            input_last: Signal::default(),
            output_valid: Signal::default(),
            output_bits: Bus::unsigned(6),
            output_modulation: Bus::unsigned(2),
            output_null: Signal::default(),
            output_last: Signal::default(),
            is_pilot: Schedule::new(size, offset, |n| matches!(order[n], Carrier::Pilot(_)).into()),
            detail: Schedule::new(size, offset, |n| detail(n).into()),
            slot_ends: Schedule::before(size, offset),
            state: Reg::unsigned(pilots.polynomial.degree() as usize),
            polarity: Signal::default(),
            taps: constant(pilots.polynomial.taps()),
            seed: constant(pilots.seed),
        }
    }
}

impl Logic for Carriers {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Carriers: puts in the pilots, as BPSK bits, and marks the null carriers.");
        clock!(self, clock, is_pilot, detail, slot_ends);
        dff_setup!(self, clock, state);
        self.is_pilot.phase.next = self.phase.val();
        self.detail.phase.next = self.phase.val();
        self.slot_ends.phase.next = self.phase.val();
        self.polarity.next = (self.state.q.val() & self.taps.val()).xor();
        if self.rst.val() || (self.slot_ends.value.val().any() && self.input_valid.val()) {
            self.state.d.next = (self.state.q.val() << 1) | self.polarity.val();
            if self.rst.val() || self.input_last.val() {
                self.state.d.next = self.seed.val();
            }
        }

        self.output_valid.next = self.input_valid.val();
        self.output_last.next = self.input_last.val();
        if self.is_pilot.value.val().any() {
            self.output_bits.next =
                ((self.input_bits.val() >> 1) << 1) | (self.detail.value.val() ^ self.polarity.val());
            self.output_modulation.next = 0.into();
            self.output_null.next = false;
        } else {
            self.output_bits.next = self.input_bits.val();
            self.output_modulation.next = self.input_modulation.val();
            self.output_null.next = self.detail.value.val().any();
        }
    }
}
