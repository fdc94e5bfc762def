//! The top level on AXI4-Lite.

use super::{Peripheral, body::Body};
use crate::hdl::*;

/// Takes a write's address and data together, once both are offered, so that neither needs a register. Reads go on
/// beside writes. Every response is OKAY, and no output depends on an input within a clock.
#[derive(LogicBlock)]
pub struct AxiLite {
    bus_clk: Signal<In, Clock>,
    bus_rst: Signal<In, Bit>,
    s_axil_awvalid: Signal<In, Bit>,
    s_axil_awready: Signal<Out, Bit>,
    s_axil_awaddr: Bus<In>,
    s_axil_awprot: Bus<In>,
    s_axil_wvalid: Signal<In, Bit>,
    s_axil_wready: Signal<Out, Bit>,
    s_axil_wdata: Bus<In>,
    s_axil_wstrb: Bus<In>,
    s_axil_bvalid: Signal<Out, Bit>,
    s_axil_bready: Signal<In, Bit>,
    s_axil_bresp: Bus<Out>,
    s_axil_arvalid: Signal<In, Bit>,
    s_axil_arready: Signal<Out, Bit>,
    s_axil_araddr: Bus<In>,
    s_axil_arprot: Bus<In>,
    s_axil_rvalid: Signal<Out, Bit>,
    s_axil_rready: Signal<In, Bit>,
    s_axil_rdata: Bus<Out>,
    s_axil_rresp: Bus<Out>,
    irq: Signal<Out, Bit>,
    sample_clk: Signal<In, Clock>,
    sample_rst: Signal<In, Bit>,
    sample_request: Signal<In, Bit>,
    sample_data: Bus<Out>,
    sample_active: Signal<Out, Bit>,
    trigger: Signal<In, Bit>,

    writing: DFF<Bit>,
    written: DFF<Bit>,
    answering: DFF<Bit>,
    body: Body,
}

impl AxiLite {
    pub fn new(peripheral: &Peripheral) -> Self {
        let address_bits = peripheral.word_address_bits() + 2;
        Self {
            bus_clk: Signal::default(),
            bus_rst: Signal::default(),
            s_axil_awvalid: Signal::default(),
            s_axil_awready: Signal::default(),
            s_axil_awaddr: Bus::unsigned(address_bits),
            s_axil_awprot: Bus::unsigned(3),
            s_axil_wvalid: Signal::default(),
            s_axil_wready: Signal::default(),
            s_axil_wdata: Bus::unsigned(32),
            s_axil_wstrb: Bus::unsigned(4),
            s_axil_bvalid: Signal::default(),
            s_axil_bready: Signal::default(),
            s_axil_bresp: Bus::unsigned(2),
            s_axil_arvalid: Signal::default(),
            s_axil_arready: Signal::default(),
            s_axil_araddr: Bus::unsigned(address_bits),
            s_axil_arprot: Bus::unsigned(3),
            s_axil_rvalid: Signal::default(),
            s_axil_rready: Signal::default(),
            s_axil_rdata: Bus::unsigned(32),
            s_axil_rresp: Bus::unsigned(2),
            irq: Signal::default(),
            sample_clk: Signal::default(),
            sample_rst: Signal::default(),
            sample_request: Signal::default(),
            sample_data: Bus::unsigned(peripheral.description.sample_bits()),
            sample_active: Signal::default(),
            trigger: Signal::default(),
            writing: DFF::default(),
            written: DFF::default(),
            answering: DFF::default(),
            body: Body::new(peripheral),
        }
    }
}

impl Logic for AxiLite {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, bus_clk, writing, written, answering);
        self.writing.d.next = self.s_axil_awvalid.val()
            && self.s_axil_wvalid.val()
            && !self.writing.q.val()
            && (!self.written.q.val() || self.s_axil_bready.val());
        self.written.d.next = self.writing.q.val() || (self.written.q.val() && !self.s_axil_bready.val());
        self.s_axil_awready.next = self.writing.q.val();
        self.s_axil_wready.next = self.writing.q.val();
        self.s_axil_bvalid.next = self.written.q.val();
        self.s_axil_bresp.next = 0.into();
        self.body.write_lanes.next = 0.into();
        if self.writing.q.val() && !self.bus_rst.val() {
            self.body.write_lanes.next = self.s_axil_wstrb.val();
        }
        self.body.write_address.next = self.s_axil_awaddr.val() >> 2;
        self.body.write_data.next = self.s_axil_wdata.val();

        if self.answering.q.val() {
            self.answering.d.next = !self.s_axil_rready.val();
        } else {
            self.answering.d.next = self.s_axil_arvalid.val();
        }
        self.s_axil_arready.next = !self.answering.q.val();
        self.s_axil_rvalid.next = self.answering.q.val();
        self.s_axil_rdata.next = self.body.read_data.val();
        self.s_axil_rresp.next = 0.into();
        self.body.read.next = self.s_axil_arvalid.val() && !self.answering.q.val();
        self.body.read_address.next = self.s_axil_araddr.val() >> 2;
        if self.bus_rst.val() {
            self.writing.d.next = false;
            self.written.d.next = false;
            self.answering.d.next = false;
        }

        self.body.bus_clk.next = self.bus_clk.val();
        self.body.bus_rst.next = self.bus_rst.val();
        self.body.sample_clk.next = self.sample_clk.val();
        self.body.sample_rst.next = self.sample_rst.val();
        self.body.sample_request.next = self.sample_request.val();
        self.body.trigger.next = self.trigger.val();
        self.irq.next = self.body.irq.val();
        self.sample_data.next = self.body.sample_data.val();
        self.sample_active.next = self.body.sample_active.val();
    }
}
