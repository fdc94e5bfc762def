//! The Reed-Solomon encoder alone.

use super::gate::{self, Gate, User};
use super::tally::Blocks;
use super::{Timing, by_mode};
use crate::hdl::*;
use crate::stage::reed_solomon::ReedSolomon;
use ofdmtx_model::alone::{Chain, Mode, SPARE_BITS};

/// The longest block has 108 octets and 12 of parity, and all are stored before the first leaves.
pub const TIMING: Timing = Timing {
    latency: gate::LATENCY + 108 + 12 + 2,
    throughput: "A block of n octets out in n + 4 clocks or fewer. With no code, an octet in 2 clocks.",
};

/// Codes each packet with the code of its mode.
#[derive(LogicBlock)]
pub struct ReedSolomonAlone {
    clock: Signal<In, Clock>,
    rst: Signal<In, Bit>,
    s_axis: PacketAxis<In>,
    m_axis: PacketAxis<Out>,
    gate: Gate,
    data_octets: Table,
    parity_octets: Table,
    coder: ReedSolomon,
}

pins!(ReedSolomonAlone: rst, s_axis, m_axis);

impl ReedSolomonAlone {
    pub fn new(chain: &Chain) -> Self {
        let user = User::passed(chain.mode_bits() + SPARE_BITS);
        let (s_axis, m_axis) = user.ports();
        let blocks = |Mode { reed_solomon: code, .. }: &Mode| Blocks {
            input_bits: 8 * code.data(),
            output_words: code.data() + code.parity(),
        };
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            s_axis,
            m_axis,
            gate: Gate::counting(user, &chain.modes.iter().map(blocks).collect::<Vec<_>>()),
            data_octets: by_mode(chain, |mode| mode.reed_solomon.data()),
            parity_octets: by_mode(chain, |mode| mode.reed_solomon.parity()),
            coder: ReedSolomon::default(),
        }
    }
}

impl Logic for ReedSolomonAlone {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("gate > coder > gate");
        clock!(self, clock, gate, coder);
        self.gate.rst.next = self.rst.val();
        Packets::join(&mut self.s_axis, &mut self.gate.s_axis);
        Packets::join(&mut self.gate.m_axis, &mut self.m_axis);

        self.data_octets.address.next = self.gate.user.val();
        self.parity_octets.address.next = self.gate.user.val();
        self.coder.rst.next = self.gate.flush.val();
        self.coder.data_octets.next = self.data_octets.data.val();
        self.coder.parity_octets.next = self.parity_octets.data.val();
        Words::join(&mut self.gate, &mut self.coder);
        self.coder.input_last.next = false;
        Words::join(&mut self.coder, &mut self.gate);
        self.gate.input_last.next = false;
    }
}
