//! The LDPC encoder alone, for whole codewords.

use super::Timing;
use super::gate::{Gate, User};
use super::tally::Blocks;
use crate::hdl::*;
use crate::stage::{gearbox::Packer, ldpc::Ldpc};
use ofdmtx_model::alone::CODE_BITS;
use ofdmtx_model::stage::ldpc::{Code, RATIOS};

/// The loader takes four clocks for 27 bits, and a codeword of up to 1,620 information bits is loaded before it leaves.
pub const TIMING: Timing =
    Timing { latency: 1620 / 27 * 4 + 19, throughput: "A codeword of 1944 bits in 450 clocks or fewer." };

/// The code for each value of `tuser`. The four past the last code repeat the four before them.
fn codes() -> impl Iterator<Item = Code> {
    Code::all().chain(Code::all().skip(Code::all().count() - RATIOS.len()))
}

/// Encodes each packet with the code in its `tuser`. Nothing is shortened, punctured or repeated.
#[derive(LogicBlock)]
pub struct LdpcAlone {
    clock: Signal<In, Clock>,
    rst: Signal<In, Bit>,
    s_axis: PacketAxis<In>,
    m_axis: PacketAxis<Out>,
    gate: Gate,
    indices: Table,
    information_bits: Table,
    lengths: Table,
    /// The index, held so that the encoder's own tables have a whole clock.
    code: Reg,
    coder: Ldpc,
    packer: Packer,
}

pins!(LdpcAlone: rst, s_axis, m_axis);

impl LdpcAlone {
    pub fn new() -> Self {
        let user = User::passed(CODE_BITS);
        let (s_axis, m_axis) = user.ports();
        let blocks = |code: Code| Blocks { input_bits: code.information_bits(), output_words: code.length() / 8 };
        let by_code = |entry: fn(Code) -> usize| Table::new(codes().map(|code| entry(code) as i64));
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            s_axis,
            m_axis,
            gate: Gate::counting(user, &codes().map(blocks).collect::<Vec<_>>()),
            indices: by_code(Code::index),
            information_bits: by_code(Code::information_bits),
            lengths: by_code(Code::length),
            code: Reg::unsigned(CODE_BITS),
            coder: Ldpc::new(),
            packer: Packer::new(),
        }
    }
}

impl Logic for LdpcAlone {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("gate > coder > packer > gate");
        clock!(self, clock, gate, coder, packer);
        dff_setup!(self, clock, code);
        self.gate.rst.next = self.rst.val();
        Packets::join(&mut self.s_axis, &mut self.gate.s_axis);
        Packets::join(&mut self.gate.m_axis, &mut self.m_axis);

        self.indices.address.next = self.gate.user.val();
        self.information_bits.address.next = self.gate.user.val();
        self.lengths.address.next = self.gate.user.val();
        self.code.d.next = self.indices.data.val();
        self.coder.rst.next = self.gate.flush.val();
        self.coder.code.next = self.code.q.val();
        self.coder.data_bits.next = self.information_bits.data.val();
        self.coder.sent_bits.next = self.lengths.data.val();
        self.coder.shorter.next = 0.into();
        self.coder.uneven.next = 0.into();
        self.coder.punctured.next = false;
        Words::join(&mut self.gate, &mut self.coder);

        self.packer.rst.next = self.gate.flush.val();
        Words::join(&mut self.coder, &mut self.packer);
        self.packer.input_count.next = self.coder.output_count.val();
        Words::join(&mut self.packer, &mut self.gate);
        self.gate.input_last.next = false;
    }
}
