//! The sequence number and the time stamp of an 802.11 frame.

use super::MacHeader;
use crate::hdl::*;

const SEQUENCE_BITS: usize = 12;
const FRAGMENT_BITS: usize = 4;
const SEQUENCE_OCTETS: usize = 2;
const TIMESTAMP_OCTETS: usize = 8;
/// Enough microseconds for 8.9 years.
const STOPWATCH_BITS: usize = 48;
/// Those of them that keep counting while the reading is held.
const RUNNING_BITS: usize = 10;

/// Counts microseconds, and can hold its reading for up to 1 ms.
///
/// Only the low bits have a copy. The high ones simply put off their carry, which saves 38 flip-flops.
#[derive(LogicBlock)]
struct Stopwatch {
    clock: Signal<In, Clock>,
    rst: Signal<In, Bit>,
    request: Signal<In, Bit>,
    hold: Signal<In, Bit>,
    microseconds: Bus<Out>,

    samples: Reg,
    running: Reg,
    incremented: Bus<Local>,
    owes_carry: DFF<Bit>,
    low: Reg,
    high: Reg,
    last_sample: Constant<Int>,
    running_bits: Constant<Int>,
}

impl Stopwatch {
    fn new(samples_per_microsecond: usize) -> Self {
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            request: Signal::default(),
            hold: Signal::default(),
            microseconds: Bus::unsigned(STOPWATCH_BITS),
            samples: Reg::unsigned(clog2(samples_per_microsecond).max(1)),
            running: Reg::unsigned(RUNNING_BITS),
            incremented: Bus::unsigned(RUNNING_BITS + 1),
            owes_carry: DFF::default(),
            low: Reg::unsigned(RUNNING_BITS),
            high: Reg::unsigned(STOPWATCH_BITS - RUNNING_BITS),
            last_sample: constant(samples_per_microsecond - 1),
            running_bits: constant(RUNNING_BITS),
        }
    }
}

impl Logic for Stopwatch {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Counts microseconds. While its reading is held, `running` goes on and `high` is owed the carry.");
        dff_setup!(self, clock, samples, running, owes_carry, low, high);
        if !self.hold.val() {
            self.low.d.next = self.running.q.val();
            self.owes_carry.d.next = false;
            if self.owes_carry.q.val() {
                self.high.d.next = self.high.q.val() + 1;
            }
        }
        self.incremented.next = self.running.q.val() + 1;
        if self.request.val() {
            self.samples.d.next = self.samples.q.val() + 1;
            if self.samples.q.val() == self.last_sample.val() {
                self.samples.d.next = 0.into();
                self.running.d.next = self.incremented.val();
                if self.incremented.val().get_bit(self.running_bits.val().index()) {
                    self.owes_carry.d.next = true;
                }
            }
        }
        if self.rst.val() {
            self.samples.d.next = 0.into();
            self.running.d.next = 0.into();
            self.owes_carry.d.next = false;
            self.high.d.next = 0.into();
        }
        self.microseconds.next = (self.high.q.val() << self.running_bits.val()) | self.low.q.val();
    }
}

/// Adds a count of frames to the sequence number, and the time to the time stamp, an octet at a time.
///
/// A field of zeros is thus filled in, and any other value is an offset.
#[derive(LogicBlock)]
pub struct Stamper {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub request: Signal<In, Bit>,
    /// A frame is about to come. The time stamp is that of this moment.
    pub start: Signal<In, Bit>,
    /// The frame has been sent, so its sequence number is used up.
    pub sent: Signal<In, Bit>,
    pub numbers: Signal<In, Bit>,
    pub stamps: Signal<In, Bit>,
    pub frame: Stream<In>,
    pub frame_last: Signal<In, Bit>,
    pub stamped: Stream<Out>,
    pub stamped_last: Signal<Out, Bit>,

    stopwatch: Stopwatch,
    frames: Reg,
    /// The fields have not all passed yet.
    in_header: DFF<Bit>,
    /// The position of the octet after the one at the input, so that `addend` is ready in time.
    following: Reg,
    /// For each position: whether it is in each field, and which octet of its field it is.
    in_sequence: Table,
    in_timestamp: Table,
    part: Table,
    addend: Reg,
    carry: DFF<Bit>,
    sum: Bus<Local>,
    valid: DFF<Bit>,
    octet: Reg,
    last: DFF<Bit>,
    fragment_bits: Constant<Int>,
    header_end: Constant<Int>,
}

impl Stamper {
    pub fn new(header: MacHeader, samples_per_microsecond: usize) -> Self {
        let sequence = header.sequence..header.sequence + SEQUENCE_OCTETS;
        let timestamp = header.timestamp..header.timestamp + TIMESTAMP_OCTETS;
        let end = sequence.end.max(timestamp.end);
        let part = |position: usize| {
            let field = [&sequence, &timestamp].into_iter().find(|field| field.contains(&position));
            field.map_or(0, |field| position - field.start) as i64
        };
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            request: Signal::default(),
            start: Signal::default(),
            sent: Signal::default(),
            numbers: Signal::default(),
            stamps: Signal::default(),
            frame: Stream::new(8),
            frame_last: Signal::default(),
            stamped: Stream::new(8),
            stamped_last: Signal::default(),
            stopwatch: Stopwatch::new(samples_per_microsecond),
            frames: Reg::unsigned(SEQUENCE_BITS),
            in_header: DFF::default(),
            following: Reg::unsigned(clog2(end + 1)),
            in_sequence: Table::new((0..=end).map(|position| sequence.contains(&position).into())),
            in_timestamp: Table::new((0..=end).map(|position| timestamp.contains(&position).into())),
            part: Table::new((0..=end).map(part)),
            addend: Reg::unsigned(8),
            carry: DFF::default(),
            sum: Bus::unsigned(9),
            valid: DFF::default(),
            octet: Reg::unsigned(8),
            last: DFF::default(),
            fragment_bits: constant(FRAGMENT_BITS),
            header_end: constant(end),
        }
    }
}

impl Logic for Stamper {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Adds the count of frames to the sequence number, and the time to the time stamp.");
        dff_setup!(self, clock, frames, in_header, following, addend, carry, valid, octet, last);
        clock!(self, clock, stopwatch);
        self.stopwatch.rst.next = self.rst.val();
        self.stopwatch.request.next = self.request.val();
        self.stopwatch.hold.next = self.in_header.q.val();
        self.in_sequence.address.next = self.following.q.val();
        self.in_timestamp.address.next = self.following.q.val();
        self.part.address.next = self.following.q.val();

        self.frame.ready.next = !self.valid.q.val() || self.stamped.ready.val();
        self.sum.next = self.frame.data.val() + self.addend.q.val() + self.carry.q.val();
        if self.frame.ready.val() {
            self.valid.d.next = self.frame.valid.val();
            self.octet.d.next = self.sum.val();
            self.last.d.next = self.frame_last.val();
        }
        if self.frame.ready.val() && self.frame.valid.val() && self.in_header.q.val() {
            self.in_header.d.next = !self.frame_last.val() && (self.following.q.val() != self.header_end.val());
            self.following.d.next = self.following.q.val() + 1;
            self.carry.d.next = self.sum.val().get_bit(8) && self.part.data.val().any();
            if self.in_sequence.data.val().any() && self.numbers.val() {
                self.addend.d.next =
                    (self.frames.q.val() << self.fragment_bits.val()) >> ((self.part.data.val() & 1) << 3);
            } else if self.in_timestamp.data.val().any() && self.stamps.val() {
                self.addend.d.next = self.stopwatch.microseconds.val() >> (self.part.data.val() << 3);
            } else {
                self.addend.d.next = 0.into();
            }
        }
        if self.start.val() {
            self.in_header.d.next = true;
            self.following.d.next = 1.into();
            self.addend.d.next = 0.into();
            self.carry.d.next = false;
        }
        if self.sent.val() && self.numbers.val() {
            self.frames.d.next = self.frames.q.val() + 1;
        }
        if self.rst.val() {
            self.frames.d.next = 0.into();
            self.in_header.d.next = false;
            self.valid.d.next = false;
        }
        self.stamped.valid.next = self.valid.q.val();
        self.stamped.data.next = self.octet.q.val();
        self.stamped_last.next = self.last.q.val();
    }
}
