//! The toy's core: it takes a length, and then turns that many octets into samples.

use ofdmtx::rtl::hdl::*;

/// The positions of the command word's fields.
pub const LENGTH_BITS: usize = 8;
pub const QUADRATURE: usize = 8;

#[derive(LogicBlock)]
pub struct ToyCore {
    clock: Signal<In, Clock>,
    rst: Signal<In, Bit>,
    s_axis_cmd: Axis<In>,
    s_axis_psdu: Axis<In>,
    m_axis_iq: FramedAxis<Out>,
    busy: Signal<Out, Bit>,
    error: Signal<Out, Bit>,
    /// The octets that the frame still has.
    left: Reg,
    /// The frame goes on Q, and not on I.
    quadrature: DFF<Bit>,
}

pins!(ToyCore: rst, s_axis_cmd, s_axis_psdu, m_axis_iq, busy, error);

impl ToyCore {
    pub fn new() -> Self {
        let (clock, rst, busy, error, quadrature) = Default::default();
        let (s_axis_cmd, s_axis_psdu, m_axis_iq) = (Axis::new(32), Axis::new(8), FramedAxis::new(32));
        let left = Reg::unsigned(LENGTH_BITS);
        Self { clock, rst, s_axis_cmd, s_axis_psdu, m_axis_iq, busy, error, left, quadrature }
    }
}

impl Logic for ToyCore {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, left, quadrature);
        self.busy.next = self.left.q.val() != 0;
        self.error.next = false;
        self.s_axis_cmd.tready.next = !self.busy.val();
        self.s_axis_psdu.tready.next = self.busy.val() && self.m_axis_iq.tready.val();
        self.m_axis_iq.tvalid.next = self.busy.val() && self.s_axis_psdu.tvalid.val();
        self.m_axis_iq.tlast.next = self.left.q.val() == 1;
        // An octet is the upper half of its rail.
        if self.quadrature.q.val() {
            self.m_axis_iq.tdata.next = self.s_axis_psdu.tdata.val() << 24;
        } else {
            self.m_axis_iq.tdata.next = self.s_axis_psdu.tdata.val() << 8;
        }
        if self.s_axis_cmd.tvalid.val() && self.s_axis_cmd.tready.val() {
            self.left.d.next = self.s_axis_cmd.tdata.val().get_bits::<8>(0);
            self.quadrature.d.next = self.s_axis_cmd.tdata.val().get_bit(8);
        }
        if self.m_axis_iq.tvalid.val() && self.m_axis_iq.tready.val() {
            self.left.d.next = self.left.q.val() - 1;
        }
        if self.rst.val() {
            self.left.d.next = 0.into();
        }
    }
}
