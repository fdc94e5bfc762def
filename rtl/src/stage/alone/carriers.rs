//! The two ends of an interleaver alone: octets are cut into its words, and its carriers become a stream.

use super::queue::Queue;
use crate::hdl::*;
use crate::stage::gearbox::Unpacker;

/// Cuts octets into words of a fixed length, one a clock.
#[derive(LogicBlock)]
pub struct Cutter {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub input_valid: Signal<In, Bit>,
    pub input_ready: Signal<Out, Bit>,
    pub input_data: Bus<In>,
    pub output_valid: Signal<Out, Bit>,
    pub output_ready: Signal<In, Bit>,
    pub output_data: Bus<Out>,
    unpacker: Unpacker,
    valid: DFF<Bit>,
    width: Constant<Int>,
}

joins!(Cutter: takes Words, gives Words);

impl Cutter {
    /// A cutter of words of 1 to 7 bits.
    pub fn new(width: usize) -> Self {
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            input_valid: Signal::default(),
            input_ready: Signal::default(),
            input_data: Bus::unsigned(8),
            output_valid: Signal::default(),
            output_ready: Signal::default(),
            output_data: Bus::unsigned(width),
            unpacker: Unpacker::new(),
            valid: DFF::default(),
            width: constant(width),
        }
    }
}

impl Logic for Cutter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Cutter: cuts octets into the interleaver's words.");
        clock!(self, clock, unpacker);
        dff_setup!(self, clock, valid);
        self.unpacker.rst.next = self.rst.val();
        self.unpacker.count.next = self.width.val();
        self.unpacker.input_data.next = self.input_data.val();
        self.unpacker.step.next = false;
        if !self.valid.q.val() || self.output_ready.val() {
            self.unpacker.step.next = self.input_valid.val();
            self.valid.d.next = self.input_valid.val();
        }
        if self.rst.val() {
            self.valid.d.next = false;
        }
        self.input_ready.next = self.unpacker.input_ready.val();
        self.output_valid.next = self.valid.q.val();
        self.output_data.next = self.unpacker.word.val();
    }
}

/// Queues the carriers that an interleaver of bit planes gives, and closes the gap between their I and Q bits.
#[derive(LogicBlock)]
pub struct CarrierQueue {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    /// The index of the modulation. It is steady while there are carriers.
    pub modulation: Bus<In>,
    pub room: Signal<Out, Bit>,
    pub input_valid: Signal<In, Bit>,
    /// I from bit 0 and Q from bit 3. The bits that the modulation does not use are arbitrary.
    pub input_bits: Bus<In>,
    pub output_valid: Signal<Out, Bit>,
    pub output_ready: Signal<In, Bit>,
    /// The carrier's bits in a row, with zeros above them.
    pub output_data: Bus<Out>,
    queue: Queue,
}

joins!(CarrierQueue: gives Words);

impl CarrierQueue {
    /// `overrun` is as for a [`Queue`].
    pub fn new(overrun: usize) -> Self {
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            modulation: Bus::unsigned(2),
            room: Signal::default(),
            input_valid: Signal::default(),
            input_bits: Bus::unsigned(6),
            output_valid: Signal::default(),
            output_ready: Signal::default(),
            output_data: Bus::unsigned(6),
            queue: Queue::new(6, overrun),
        }
    }
}

impl Logic for CarrierQueue {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Carrier queue: keeps the 1, 2, 4 or 6 bits that a carrier's modulation uses.");
        clock!(self, clock, queue);
        self.queue.rst.next = self.rst.val();
        self.queue.input_valid.next = self.input_valid.val();
        match self.modulation.val().index() {
            0 => self.queue.input_data.next = self.input_bits.val().get_bits::<1>(0),
            1 => {
                self.queue.input_data.next =
                    (self.input_bits.val().get_bits::<1>(3) << 1) | self.input_bits.val().get_bits::<1>(0);
            }
            2 => {
                self.queue.input_data.next =
                    (self.input_bits.val().get_bits::<2>(3) << 2) | self.input_bits.val().get_bits::<2>(0);
            }
            _ => self.queue.input_data.next = self.input_bits.val(),
        }
        self.queue.output_ready.next = self.output_ready.val();
        self.room.next = self.queue.room.val();
        self.output_valid.next = self.queue.output_valid.val();
        self.output_data.next = self.queue.output_data.val();
    }
}
