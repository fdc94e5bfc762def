//! The bus's side: where each access goes, and the few registers that are flip-flops.

use super::Peripheral;
use super::map::{self, events, status};
use super::reporter::EVENT_BITS;
use crate::hdl::*;

/// Decodes the addresses, and keeps `EVENTS`, `IRQ_ENABLE` and `STOP`. Addresses count words.
#[derive(LogicBlock)]
pub struct Control {
    pub clock: Signal<In, Clock>,
    /// Clears the events and their enables, and acts as `STOP` does.
    pub rst: Signal<In, Bit>,
    /// The octets that are written on this clock.
    pub write_lanes: Bus<In>,
    pub write_address: Bus<In>,
    /// The low bits of what is written.
    pub write_data: Bus<In>,
    pub read: Signal<In, Bit>,
    pub read_address: Bus<In>,
    /// What was read, if it is kept here, and otherwise zero. It holds until the next `read`.
    pub read_data: Bus<Out>,
    pub irq: Signal<Out, Bit>,

    pub buffer_lanes: Bus<Out>,
    pub queue_lanes: Bus<Out>,
    pub push: Signal<Out, Bit>,
    pub queued: Bus<In>,
    pub queue_full: Signal<In, Bit>,
    /// Asks the sample side to drop every frame that has not started. It lasts until the queue is empty.
    pub stop: Signal<Out, Bit>,
    /// The word to read from the reporter.
    pub report_word: Bus<Out>,
    pub arrived: Bus<In>,

    is_full: Signal<Local, Bit>,
    is_send: Signal<Local, Bit>,
    cleared: Bus<Local>,
    happened: Reg,
    enabled: Reg,
    interrupting: DFF<Bit>,
    stopping: DFF<Bit>,
    answer: Reg,

    buffer_bit: Constant<Int>,
    row_bits: Constant<Int>,
    readable_bits: Constant<Int>,
    status_word: Constant<Int>,
    events_word: Constant<Int>,
    enable_word: Constant<Int>,
    stop_word: Constant<Int>,
    command_word: Constant<Int>,
    command_high_word: Constant<Int>,
    send_word: Constant<Int>,
    queued_at: Constant<Int>,
    full_at: Constant<Int>,
    overflow_at: Constant<Int>,
}

impl Control {
    pub fn new(peripheral: &Peripheral) -> Self {
        let (address_bits, event_bits) = (peripheral.word_address_bits(), events::ALL.len());
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            write_lanes: Bus::unsigned(4),
            write_address: Bus::unsigned(address_bits),
            write_data: Bus::unsigned(event_bits),
            read: Signal::default(),
            read_address: Bus::unsigned(address_bits),
            read_data: Bus::unsigned(event_bits),
            irq: Signal::default(),
            buffer_lanes: Bus::unsigned(4),
            queue_lanes: Bus::unsigned(peripheral.description.command_bits() / 8),
            push: Signal::default(),
            queued: Bus::unsigned(status::QUEUED.width()),
            queue_full: Signal::default(),
            stop: Signal::default(),
            report_word: Bus::unsigned(clog2(map::READABLE_WORDS)),
            arrived: Bus::unsigned(EVENT_BITS),
            is_full: Signal::default(),
            is_send: Signal::default(),
            cleared: Bus::unsigned(event_bits),
            happened: Reg::unsigned(event_bits),
            enabled: Reg::unsigned(event_bits),
            interrupting: DFF::default(),
            stopping: DFF::default(),
            answer: Reg::unsigned(event_bits),
            buffer_bit: constant(address_bits - 1),
            row_bits: constant(clog2(map::ENTRY_ROWS)),
            readable_bits: constant(clog2(map::READABLE_WORDS)),
            status_word: map::STATUS.address(),
            events_word: map::EVENTS.address(),
            enable_word: map::IRQ_ENABLE.address(),
            stop_word: map::STOP.address(),
            command_word: map::COMMAND.address(),
            command_high_word: map::COMMAND_HIGH.address(),
            send_word: map::SEND.address(),
            queued_at: status::QUEUED.position(),
            full_at: status::FULL.position(),
            overflow_at: events::OVERFLOW.position(),
        }
    }
}

impl Logic for Control {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Decodes the bus's addresses, and keeps the events, the interrupt and the order to stop.");
        dff_setup!(self, clock, happened, enabled, interrupting, stopping, answer);
        self.buffer_lanes.next = 0.into();
        self.queue_lanes.next = 0.into();
        if self.write_address.val().get_bit(self.buffer_bit.val().index()) {
            self.buffer_lanes.next = self.write_lanes.val();
        } else if (self.write_address.val() >> self.row_bits.val()) == (self.command_word.val() >> self.row_bits.val())
        {
            self.queue_lanes.next = self.write_lanes.val();
        } else if self.write_address.val() == self.command_high_word.val() {
            self.queue_lanes.next = self.write_lanes.val() << 4;
        }

        // A master with a narrow bus writes the top octet last, so that is the one that sends.
        self.is_send.next = self.write_lanes.val().get_bit(3) && (self.write_address.val() == self.send_word.val());
        self.is_full.next = self.queue_full.val() || self.stopping.q.val();
        self.push.next = self.is_send.val() && !self.stopping.q.val();
        self.stopping.d.next = self.stopping.q.val() && self.queued.val().any();
        self.cleared.next = 0.into();
        if self.write_lanes.val().get_bit(0) {
            if self.write_address.val() == self.events_word.val() {
                self.cleared.next = self.write_data.val();
            } else if self.write_address.val() == self.enable_word.val() {
                self.enabled.d.next = self.write_data.val();
            } else if self.write_address.val() == self.stop_word.val() {
                self.stopping.d.next = true;
            }
        }
        self.happened.d.next = (self.happened.q.val() & !self.cleared.val())
            | self.arrived.val()
            | ((self.is_send.val() && self.is_full.val()).to_bits() << self.overflow_at.val());
        self.interrupting.d.next = (self.happened.q.val() & self.enabled.q.val()).any();
        if self.rst.val() {
            self.happened.d.next = 0.into();
            self.enabled.d.next = 0.into();
            self.interrupting.d.next = false;
            self.stopping.d.next = true;
        }
        self.irq.next = self.interrupting.q.val();
        self.stop.next = self.stopping.q.val();

        // `STOP` cannot be read, so its word in the reporter is zero.
        self.report_word.next = self.read_address.val();
        if (self.read_address.val() >> self.readable_bits.val()).any() {
            self.report_word.next = self.stop_word.val();
        }
        if self.read.val() {
            if self.read_address.val() == self.status_word.val() {
                self.answer.d.next =
                    (self.is_full.val().to_bits() << self.full_at.val()) | (self.queued.val() << self.queued_at.val());
            } else if self.read_address.val() == self.events_word.val() {
                self.answer.d.next = self.happened.q.val();
            } else if self.read_address.val() == self.enable_word.val() {
                self.answer.d.next = self.enabled.q.val();
            } else {
                self.answer.d.next = 0.into();
            }
        }
        self.read_data.next = self.answer.q.val();
    }
}
