//! The top level on Wishbone.

use super::{Peripheral, body::Body};
use crate::hdl::*;

/// Acknowledges a classic cycle on its second clock. A write happens then too, so one that is abandoned does nothing.
#[derive(LogicBlock)]
pub struct Wishbone {
    bus_clk: Signal<In, Clock>,
    bus_rst: Signal<In, Bit>,
    wb_cyc_i: Signal<In, Bit>,
    wb_stb_i: Signal<In, Bit>,
    wb_we_i: Signal<In, Bit>,
    wb_adr_i: Bus<In>,
    wb_sel_i: Bus<In>,
    wb_dat_i: Bus<In>,
    wb_dat_o: Bus<Out>,
    wb_ack_o: Signal<Out, Bit>,
    irq: Signal<Out, Bit>,
    sample_clk: Signal<In, Clock>,
    sample_rst: Signal<In, Bit>,
    sample_request: Signal<In, Bit>,
    sample_data: Bus<Out>,
    sample_active: Signal<Out, Bit>,
    trigger: Signal<In, Bit>,

    selected: Signal<Local, Bit>,
    answering: DFF<Bit>,
    body: Body,
}

impl Wishbone {
    pub fn new(peripheral: &Peripheral) -> Self {
        Self {
            bus_clk: Signal::default(),
            bus_rst: Signal::default(),
            wb_cyc_i: Signal::default(),
            wb_stb_i: Signal::default(),
            wb_we_i: Signal::default(),
            wb_adr_i: Bus::unsigned(peripheral.word_address_bits()),
            wb_sel_i: Bus::unsigned(4),
            wb_dat_i: Bus::unsigned(32),
            wb_dat_o: Bus::unsigned(32),
            wb_ack_o: Signal::default(),
            irq: Signal::default(),
            sample_clk: Signal::default(),
            sample_rst: Signal::default(),
            sample_request: Signal::default(),
            sample_data: Bus::unsigned(peripheral.description.sample_bits()),
            sample_active: Signal::default(),
            trigger: Signal::default(),
            selected: Signal::default(),
            answering: DFF::default(),
            body: Body::new(peripheral),
        }
    }
}

impl Logic for Wishbone {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, bus_clk, answering);
        self.selected.next = self.wb_cyc_i.val() && self.wb_stb_i.val() && !self.bus_rst.val();
        self.answering.d.next = self.selected.val() && !self.answering.q.val();
        self.wb_ack_o.next = self.selected.val() && self.answering.q.val();
        self.wb_dat_o.next = self.body.read_data.val();
        self.body.write_lanes.next = 0.into();
        if self.wb_ack_o.val() && self.wb_we_i.val() {
            self.body.write_lanes.next = self.wb_sel_i.val();
        }
        self.body.write_address.next = self.wb_adr_i.val();
        self.body.write_data.next = self.wb_dat_i.val();
        self.body.read.next = self.selected.val() && !self.answering.q.val();
        self.body.read_address.next = self.wb_adr_i.val();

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
