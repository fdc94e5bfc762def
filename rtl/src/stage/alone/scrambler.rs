//! The scrambler alone.

use super::Timing;
use super::gate::{self, Gate, User};
use crate::hdl::*;
use crate::stage::scrambler::Scrambler;
use ofdmtx_model::alone::{Chain, SPARE_BITS};

pub const TIMING: Timing = Timing { latency: gate::LATENCY + 1, throughput: "An octet a clock." };

/// Scrambles each packet from the seed in its `tuser`.
#[derive(LogicBlock)]
pub struct ScramblerAlone {
    clock: Signal<In, Clock>,
    rst: Signal<In, Bit>,
    s_axis: PacketAxis<In>,
    m_axis: PacketAxis<Out>,
    gate: Gate,
    scrambler: Scrambler,
    /// Where `tuser` has the mask of bits to leave plain.
    plain_offset: Constant<Int>,
}

pins!(ScramblerAlone: rst, s_axis, m_axis);

impl ScramblerAlone {
    pub fn new(chain: &Chain) -> Self {
        let (seed_bits, output_bits) = (chain.scrambler.degree() as usize, chain.mode_bits() + SPARE_BITS);
        let user = User { input_bits: seed_bits + 8 + output_bits, passed_from: seed_bits + 8, output_bits };
        let (s_axis, m_axis) = user.ports();
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            s_axis,
            m_axis,
            gate: Gate::new(user),
            scrambler: Scrambler::new(chain.scrambler, 1),
            plain_offset: constant(seed_bits),
        }
    }
}

impl Logic for ScramblerAlone {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("gate > scrambler > gate");
        clock!(self, clock, gate, scrambler);
        self.gate.rst.next = self.rst.val();
        Packets::join(&mut self.s_axis, &mut self.gate.s_axis);
        Packets::join(&mut self.gate.m_axis, &mut self.m_axis);

        self.scrambler.rst.next = self.gate.flush.val();
        self.scrambler.seed.next = self.gate.user.val();
        Words::join(&mut self.gate, &mut self.scrambler);
        self.scrambler.input_mask.next = !(self.s_axis.tuser.val() >> self.plain_offset.val());
        self.scrambler.input_tag.next = self.gate.output_last.val().into();
        Words::join(&mut self.scrambler, &mut self.gate);
        self.gate.input_last.next = self.scrambler.output_tag.val().any();
    }
}
