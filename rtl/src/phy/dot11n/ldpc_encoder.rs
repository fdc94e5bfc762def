//! The LDPC encoder alone.

use super::{Purpose, coder::Coder, sizer::SYMBOL_BITS};
use crate::hdl::*;
use crate::stage::gearbox::Unpacker;
use ofdmtx_model::phy::dot11n::{Bandwidth, symbol::Kind};
use ofdmtx_model::stage::mapper::Modulation;

/// Commands and octets in, and the coded bits of one subcarrier on each transfer out.
///
/// It ignores bits 23:20 of a command, and bit [`STBC`](Self::STBC) makes the number of symbols even.
#[derive(LogicBlock)]
pub struct LdpcEncoder {
    pub clock: Signal<In, Clock>,
    /// Ends any frame under way. One clock is enough.
    pub rst: Signal<In, Bit>,
    /// One [command word](ofdmtx_model::phy::dot11n::command) for each frame.
    pub s_axis_cmd: Axis<In>,
    /// Each command's octets.
    pub s_axis_psdu: Axis<In>,
    /// A subcarrier's N_BPSC bits, the first in bit 0, with zeros above them.
    pub m_axis_coded: FramedAxis<Out>,
    /// A frame is under way.
    pub busy: Signal<Out, Bit>,
    /// High for one clock when a command is refused.
    pub error: Signal<Out, Bit>,

    coder: Coder,
    counts: Table,
    count: Reg,
    sending: DFF<Bit>,
    stopping: DFF<Bit>,
    carrier: Reg,
    symbol_ends: DFF<Bit>,
    remaining: Reg,
    is_last_symbol: DFF<Bit>,
    step: Signal<Local, Bit>,
    unpacker: Unpacker,
    valid: DFF<Bit>,
    last: DFF<Bit>,
    last_but_one: Constant<Int>,
}

pins!(LdpcEncoder: rst, s_axis_cmd, s_axis_psdu, m_axis_coded, busy, error);

impl LdpcEncoder {
    /// The bit of the command word that asks for m_STBC = 2.
    pub const STBC: usize = 31;

    /// An encoder for the symbols of this width.
    pub fn new(bandwidth: Bandwidth) -> Self {
        let carriers = Kind::Ht.data_carriers(bandwidth);
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            s_axis_cmd: Axis::new(32),
            s_axis_psdu: Axis::new(8),
            m_axis_coded: FramedAxis::new(8),
            busy: Signal::default(),
            error: Signal::default(),
            coder: Coder::new(bandwidth, Purpose::LdpcEncoder),
            counts: Table::new(Modulation::ALL.map(|modulation| modulation.bits() as i64)),
            count: Reg::unsigned(3),
            sending: DFF::default(),
            stopping: DFF::default(),
            carrier: Reg::unsigned(clog2(carriers)),
            symbol_ends: DFF::default(),
            remaining: Reg::unsigned(SYMBOL_BITS),
            is_last_symbol: DFF::default(),
            step: Signal::default(),
            unpacker: Unpacker::new(),
            valid: DFF::default(),
            last: DFF::default(),
            last_but_one: constant(carriers - 2),
        }
    }
}

impl Logic for LdpcEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("coder > unpacker, which cuts one subcarrier's bits for each transfer");
        clock!(self, clock, coder, unpacker);
        dff_setup!(self, clock, count, sending, stopping, carrier, symbol_ends, remaining, is_last_symbol, valid, last);
        self.coder.rst.next = self.rst.val();
        Inlet::join(&mut self.s_axis_cmd, &mut self.coder.command);
        Inlet::join(&mut self.s_axis_psdu, &mut self.coder.psdu);
        self.error.next = self.coder.error.val();
        self.coder.accepting.next = true;
        self.coder.stop.next = self.stopping.q.val();
        self.coder.output_ready.next = self.unpacker.input_ready.val();
        self.counts.address.next = self.coder.modulation.val();
        self.count.d.next = self.counts.data.val();
        self.is_last_symbol.d.next = self.remaining.q.val() == 1;

        self.step.next = self.sending.q.val()
            && self.coder.output_valid.val()
            && (!self.valid.q.val() || self.m_axis_coded.tready.val());
        self.unpacker.rst.next = self.coder.start.val();
        self.unpacker.input_data.next = self.coder.output_data.val();
        self.unpacker.step.next = self.step.val();
        self.unpacker.count.next = self.count.q.val();
        self.valid.d.next = self.step.val() || (self.valid.q.val() && !self.m_axis_coded.tready.val());
        self.stopping.d.next = false;
        if self.step.val() {
            self.carrier.d.next = self.carrier.q.val() + 1;
            self.symbol_ends.d.next = self.carrier.q.val() == self.last_but_one.val();
            self.last.d.next = self.symbol_ends.q.val() && self.is_last_symbol.q.val();
            if self.symbol_ends.q.val() {
                self.carrier.d.next = 0.into();
                self.remaining.d.next = self.remaining.q.val() - 1;
                self.sending.d.next = !self.is_last_symbol.q.val();
                self.stopping.d.next = self.is_last_symbol.q.val();
            }
        }
        if self.coder.start.val() {
            self.sending.d.next = true;
            self.carrier.d.next = 0.into();
            self.symbol_ends.d.next = false;
            self.remaining.d.next = self.coder.symbols.val();
        }
        if self.rst.val() {
            self.sending.d.next = false;
            self.stopping.d.next = false;
            self.valid.d.next = false;
        }

        self.m_axis_coded.tvalid.next = self.valid.q.val();
        self.m_axis_coded.tdata.next = self.unpacker.word.val();
        self.m_axis_coded.tlast.next = self.last.q.val();
        self.busy.next = self.coder.busy.val() || self.valid.q.val();
    }
}
