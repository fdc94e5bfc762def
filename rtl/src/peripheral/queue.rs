//! The frames that wait to be sent, on their way from the bus's clock to the samples'.

use super::crossing::{Synchroniser, TwoClockRam};
use super::map::{ENTRY_ROWS, status};
use crate::hdl::*;

/// The bits of a pointer. It counts through twice as many slots as the queue may fill.
const POINTER_BITS: usize = 3;
const SLOTS: i64 = 1 << POINTER_BITS;

/// A queue of four entries, each a few rows of a memory. The rows are the registers that describe a frame, so those
/// need no flip-flops.
///
/// The pointers are in Gray code, so the other side sees either the old value or the new. Half of the slots are always
/// free, so the one at `tail` can be written even when the queue is full.
#[derive(LogicBlock)]
pub struct Queue {
    pub bus_clk: Signal<In, Clock>,
    /// One enable for each octet of a row of the entry that will be pushed next.
    pub write_lanes: Bus<In>,
    pub write_row: Bus<In>,
    pub write_data: Bus<In>,
    /// It is ignored while `full`.
    pub push: Signal<In, Bit>,
    /// The entries that the sample side may still be using.
    pub queued: Bus<Out>,
    pub full: Signal<Out, Bit>,

    pub sample_clk: Signal<In, Clock>,
    pub read_enable: Signal<In, Bit>,
    /// A row of the oldest entry.
    pub read_row: Bus<In>,
    pub read_data: Bus<Out>,
    /// It is ignored while `empty`.
    pub pop: Signal<In, Bit>,
    pub empty: Signal<Out, Bit>,
    /// The oldest entry is the only one.
    pub alone: Signal<Out, Bit>,

    entries: TwoClockRam,
    tail: Reg,
    head: Reg,
    tail_seen: Synchroniser,
    head_seen: Synchroniser,
    after_tail: Table,
    after_head: Table,
    /// From the tail, above the head, to the steps between them.
    distance: Table,
    pointer_bits: Constant<Int>,
    row_bits: Constant<Int>,
    capacity: Constant<Int>,
}

fn gray(count: i64) -> i64 {
    count ^ count >> 1
}

fn count(code: i64) -> i64 {
    (0..SLOTS).find(|&count| gray(count) == code).expect("every value is a Gray code")
}

impl Queue {
    /// A queue whose rows have `row_width` bits.
    pub fn new(row_width: usize) -> Self {
        let (row_bits, lanes) = (clog2(ENTRY_ROWS), row_width / 8);
        let successors = || Table::new((0..SLOTS).map(|code| gray((count(code) + 1) % SLOTS)));
        let distance = |pair: i64| (count(pair / SLOTS) - count(pair % SLOTS)).rem_euclid(SLOTS);
        Self {
            bus_clk: Signal::default(),
            write_lanes: Bus::unsigned(lanes),
            write_row: Bus::unsigned(row_bits),
            write_data: Bus::unsigned(row_width),
            push: Signal::default(),
            queued: Bus::unsigned(status::QUEUED.width()),
            full: Signal::default(),
            sample_clk: Signal::default(),
            read_enable: Signal::default(),
            read_row: Bus::unsigned(row_bits),
            read_data: Bus::unsigned(row_width),
            pop: Signal::default(),
            empty: Signal::default(),
            alone: Signal::default(),
            entries: TwoClockRam::new(POINTER_BITS + row_bits, lanes, 8),
            tail: Reg::unsigned(POINTER_BITS),
            head: Reg::unsigned(POINTER_BITS),
            tail_seen: Synchroniser::new(POINTER_BITS),
            head_seen: Synchroniser::new(POINTER_BITS),
            after_tail: successors(),
            after_head: successors(),
            distance: Table::new((0..SLOTS * SLOTS).map(distance)),
            pointer_bits: constant(POINTER_BITS),
            row_bits: constant(row_bits),
            capacity: constant(SLOTS / 2),
        }
    }
}

impl Logic for Queue {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Queue of frames between the two clocks. Its pointers are in Gray code, and are never reset.");
        dff_setup!(self, bus_clk, tail);
        clock!(self, bus_clk, head_seen);
        self.head_seen.foreign.next = self.head.q.val();
        self.distance.address.next = (self.tail.q.val() << self.pointer_bits.val()) | self.head_seen.settled.val();
        self.queued.next = self.distance.data.val();
        self.full.next = (self.queued.val() & self.capacity.val()).any();
        self.after_tail.address.next = self.tail.q.val();
        if self.push.val() && !self.full.val() {
            self.tail.d.next = self.after_tail.data.val();
        }
        self.entries.write_clk.next = self.bus_clk.val();
        self.entries.write_lanes.next = self.write_lanes.val();
        self.entries.write_address.next = (self.tail.q.val() << self.row_bits.val()) | self.write_row.val();
        self.entries.write_data.next = self.write_data.val();

        dff_setup!(self, sample_clk, head);
        clock!(self, sample_clk, tail_seen);
        self.tail_seen.foreign.next = self.tail.q.val();
        self.after_head.address.next = self.head.q.val();
        self.empty.next = self.tail_seen.settled.val() == self.head.q.val();
        self.alone.next = self.tail_seen.settled.val() == self.after_head.data.val();
        if self.pop.val() && !self.empty.val() {
            self.head.d.next = self.after_head.data.val();
        }
        self.entries.read_clk.next = self.sample_clk.val();
        self.entries.read_enable.next = self.read_enable.val();
        self.entries.read_address.next = (self.head.q.val() << self.row_bits.val()) | self.read_row.val();
        self.read_data.next = self.entries.read_data.val();
    }
}
