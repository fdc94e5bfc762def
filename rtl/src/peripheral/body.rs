//! All of the peripheral that is the same on every bus.

use super::control::Control;
use super::map::events;
use super::{Peripheral, pacer::Pacer, payload::Payload, queue::Queue};
use super::{reporter::Reporter, sender::Sender, sequencer::Sequencer};
use crate::hdl::*;

/// The blocks, wired together behind the simplest of buses: a write takes one clock, and a read is answered on the
/// next. Addresses count words.
#[derive(LogicBlock)]
pub struct Body {
    pub bus_clk: Signal<In, Clock>,
    pub bus_rst: Signal<In, Bit>,
    /// The octets that are written on this clock.
    pub write_lanes: Bus<In>,
    pub write_address: Bus<In>,
    pub write_data: Bus<In>,
    pub read: Signal<In, Bit>,
    pub read_address: Bus<In>,
    /// It holds until the next `read`.
    pub read_data: Bus<Out>,
    pub irq: Signal<Out, Bit>,

    pub sample_clk: Signal<In, Clock>,
    pub sample_rst: Signal<In, Bit>,
    pub sample_request: Signal<In, Bit>,
    pub sample_data: Bus<Out>,
    pub sample_active: Signal<Out, Bit>,
    pub trigger: Signal<In, Bit>,

    control: Control,
    queue: Queue,
    reporter: Reporter,
    sequencer: Sequencer,
    payload: Payload,
    sender: Sender,
    pacer: Pacer,
    sent: Signal<Local, Bit>,
    sent_at: Constant<Int>,
    length_at: Constant<Int>,
}

impl Body {
    pub fn new(peripheral: &Peripheral) -> Self {
        let (description, address_bits) = (&peripheral.description, peripheral.word_address_bits());
        Self {
            bus_clk: Signal::default(),
            bus_rst: Signal::default(),
            write_lanes: Bus::unsigned(4),
            write_address: Bus::unsigned(address_bits),
            write_data: Bus::unsigned(32),
            read: Signal::default(),
            read_address: Bus::unsigned(address_bits),
            read_data: Bus::unsigned(32),
            irq: Signal::default(),
            sample_clk: Signal::default(),
            sample_rst: Signal::default(),
            sample_request: Signal::default(),
            sample_data: Bus::unsigned(description.sample_bits()),
            sample_active: Signal::default(),
            trigger: Signal::default(),
            control: Control::new(peripheral),
            queue: Queue::new(description.command_bits()),
            reporter: Reporter::new(),
            sequencer: Sequencer::new(),
            payload: Payload::new(peripheral),
            sender: Sender::new(peripheral),
            pacer: Pacer::new(peripheral),
            sent: Signal::default(),
            sent_at: events::SENT.position(),
            length_at: constant(description.length.start),
        }
    }
}

impl Logic for Body {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("control > queue > sequencer > payload > sender > pacer, and back through the reporter");
        clock!(self, bus_clk, control);
        clock!(self, sample_clk, sequencer, sender, pacer);
        self.control.rst.next = self.bus_rst.val();
        self.control.write_lanes.next = self.write_lanes.val();
        self.control.write_address.next = self.write_address.val();
        self.control.write_data.next = self.write_data.val();
        self.control.read.next = self.read.val();
        self.control.read_address.next = self.read_address.val();
        self.control.queued.next = self.queue.queued.val();
        self.control.queue_full.next = self.queue.full.val();
        self.control.arrived.next = self.reporter.arrived.val();
        self.read_data.next = self.control.read_data.val() | self.reporter.read_data.val();
        self.irq.next = self.control.irq.val();

        self.queue.bus_clk.next = self.bus_clk.val();
        self.queue.write_lanes.next = self.control.queue_lanes.val();
        self.queue.write_row.next = self.write_address.val();
        self.queue.write_data.next = (self.write_data.val() << 32) | self.write_data.val();
        self.queue.push.next = self.control.push.val();
        self.queue.sample_clk.next = self.sample_clk.val();
        self.queue.read_enable.next = self.sample_request.val();
        self.queue.read_row.next = self.sequencer.read_row.val();
        self.queue.pop.next = self.sequencer.pop.val();

        self.reporter.sample_clk.next = self.sample_clk.val();
        self.reporter.sample_rst.next = self.sample_rst.val();
        self.reporter.sample_count.next = self.sequencer.sample_count.val();
        self.reporter.events.next = self.sequencer.events.val();
        self.reporter.bus_clk.next = self.bus_clk.val();
        self.reporter.read_enable.next = self.read.val();
        self.reporter.read_word.next = self.control.report_word.val();

        self.sequencer.rst.next = self.sample_rst.val();
        self.sequencer.request.next = self.sample_request.val();
        self.sequencer.trigger.next = self.trigger.val();
        self.sequencer.stop.next = self.control.stop.val();
        self.sequencer.empty.next = self.queue.empty.val();
        self.sequencer.alone.next = self.queue.alone.val();
        self.sequencer.row.next = self.queue.read_data.val();
        self.sequencer.fits.next = self.payload.fits.val();
        self.sequencer.busy.next = self.payload.busy.val() || self.pacer.busy.val();
        self.sequencer.core_error.next = self.sender.error.val();
        self.sequencer.underrun.next = self.pacer.underrun.val();
        self.sent.next = self.sequencer.events.val().get_bit(self.sent_at.val().index());

        self.payload.bus_clk.next = self.bus_clk.val();
        self.payload.write_lanes.next = self.control.buffer_lanes.val();
        self.payload.write_address.next = self.write_address.val();
        self.payload.write_data.next = self.write_data.val();
        self.payload.sample_clk.next = self.sample_clk.val();
        self.payload.rst.next = self.sample_rst.val();
        self.payload.request.next = self.sample_request.val();
        self.payload.options.next = self.sequencer.options.val();
        self.payload.length.next = self.queue.read_data.val() >> self.length_at.val();
        self.payload.start.next = self.sequencer.launch.val();
        self.payload.sent.next = self.sent.val();
        self.payload.psdu.ready.next = self.sender.psdu.ready.val();

        self.sender.rst.next = self.sample_rst.val();
        self.sender.options.next = self.sequencer.options.val();
        self.sender.command.next = self.queue.read_data.val();
        self.sender.start.next = self.sequencer.launch.val();
        self.sender.sent.next = self.sent.val();
        self.sender.psdu.valid.next = self.payload.psdu.valid.val();
        self.sender.psdu.data.next = self.payload.psdu.data.val();
        self.sender.samples.tready.next = self.pacer.samples.tready.val();

        self.pacer.rst.next = self.sample_rst.val();
        self.pacer.request.next = self.sample_request.val();
        self.pacer.start.next = self.sequencer.launch.val();
        self.pacer.cancel.next = self.sender.error.val();
        self.pacer.attenuation.next = self.sender.attenuation.val();
        self.pacer.samples.tvalid.next = self.sender.samples.tvalid.val();
        self.pacer.samples.tdata.next = self.sender.samples.tdata.val();
        self.pacer.samples.tlast.next = self.sender.samples.tlast.val();
        self.sample_data.next = self.pacer.data.val();
        self.sample_active.next = self.pacer.active.val();
    }
}
