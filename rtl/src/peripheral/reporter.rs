//! The time, the counters and the events, on their way from the samples' clock to the bus's.

use super::crossing::{Synchroniser, TwoClockRam};
use super::map::{self, counts, events};
use crate::hdl::*;

/// The events that arise on the sample side.
pub const EVENT_BITS: usize = events::OVERFLOW.bits.start;

/// Keeps the counters, and copies them and the time into one half of a memory while the bus reads the other half.
///
/// The sample side flips `filled` when its half is complete. The bus's side follows with `shown`, which frees the other
/// half. So a read is never torn and never waits, even if the sample clock has stopped. Events travel with the copy,
/// so the counters include every event that the bus has seen.
#[derive(LogicBlock)]
pub struct Reporter {
    pub sample_clk: Signal<In, Clock>,
    /// Clears the counters.
    pub sample_rst: Signal<In, Bit>,
    pub sample_count: Bus<In>,
    /// Laid out as `EVENTS` is. Each is high for one clock.
    pub events: Bus<In>,

    pub bus_clk: Signal<In, Clock>,
    pub read_enable: Signal<In, Bit>,
    pub read_word: Bus<In>,
    /// `ID`, `TIME` or `COUNTS`. Every other word is zero.
    pub read_data: Bus<Out>,
    /// Those of `events` that have just arrived.
    pub arrived: Bus<Out>,

    halves: TwoClockRam,
    filled: DFF<Bit>,
    shown: DFF<Bit>,
    filled_seen: Synchroniser,
    shown_seen: Synchroniser,
    is_free: Signal<Local, Bit>,
    /// The time is written, and the counters come next.
    is_finishing: DFF<Bit>,
    word: Bus<Local>,
    /// The events since the last copy, and those that go with it.
    gathered: Reg,
    carried: Reg,
    sent: Reg,
    underruns: Reg,
    refused: Reg,

    word_bits: Constant<Int>,
    time_word: Constant<Int>,
    counts_word: Constant<Int>,
    sent_event: Constant<Int>,
    underrun_event: Constant<Int>,
    refused_event: Constant<Int>,
    sent_at: Constant<Int>,
    underruns_at: Constant<Int>,
    refused_at: Constant<Int>,
}

impl Reporter {
    pub fn new() -> Self {
        let word_bits = clog2(map::READABLE_WORDS);
        let identities = [0, map::READABLE_WORDS].map(|half| (half + map::ID.word, map::MAGIC));
        Self {
            sample_clk: Signal::default(),
            sample_rst: Signal::default(),
            sample_count: Bus::unsigned(32),
            events: Bus::unsigned(EVENT_BITS),
            bus_clk: Signal::default(),
            read_enable: Signal::default(),
            read_word: Bus::unsigned(word_bits),
            read_data: Bus::unsigned(32),
            arrived: Bus::unsigned(EVENT_BITS),
            halves: TwoClockRam::new(1 + word_bits, 1, 32).with_presets(identities),
            filled: DFF::default(),
            shown: DFF::default(),
            filled_seen: Synchroniser::new(1),
            shown_seen: Synchroniser::new(1),
            is_free: Signal::default(),
            is_finishing: DFF::default(),
            word: Bus::unsigned(word_bits),
            gathered: Reg::unsigned(EVENT_BITS),
            carried: Reg::unsigned(EVENT_BITS),
            sent: Reg::unsigned(counts::SENT.width()),
            underruns: Reg::unsigned(counts::UNDERRUNS.width()),
            refused: Reg::unsigned(counts::REFUSED.width()),
            word_bits: constant(word_bits),
            time_word: map::TIME.address(),
            counts_word: map::COUNTS.address(),
            sent_event: events::SENT.position(),
            underrun_event: events::UNDERRUN.position(),
            refused_event: events::REFUSED.position(),
            sent_at: counts::SENT.position(),
            underruns_at: counts::UNDERRUNS.position(),
            refused_at: counts::REFUSED.position(),
        }
    }
}

impl Logic for Reporter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Reports the time, the counters and the events to the bus's clock, through two halves of a memory.");
        dff_setup!(self, sample_clk, filled, is_finishing, gathered, carried, sent, underruns, refused);
        dff_setup!(self, bus_clk, shown);
        clock!(self, sample_clk, shown_seen);
        clock!(self, bus_clk, filled_seen);
        if self.events.val().get_bit(self.sent_event.val().index()) {
            self.sent.d.next = self.sent.q.val() + 1;
        }
        if self.events.val().get_bit(self.underrun_event.val().index()) {
            self.underruns.d.next = self.underruns.q.val() + 1;
        }
        if self.events.val().get_bit(self.refused_event.val().index()) {
            self.refused.d.next = self.refused.q.val() + 1;
        }
        if self.sample_rst.val() {
            self.sent.d.next = 0.into();
            self.underruns.d.next = 0.into();
            self.refused.d.next = 0.into();
        }

        self.shown_seen.foreign.next = self.shown.q.val().into();
        self.is_free.next = self.shown_seen.settled.val().any() == self.filled.q.val();
        self.is_finishing.d.next = self.is_free.val() && !self.is_finishing.q.val();
        if self.is_finishing.q.val() {
            self.word.next = self.counts_word.val();
            self.halves.write_data.next = (self.refused.q.val() << self.refused_at.val())
                | (self.underruns.q.val() << self.underruns_at.val())
                | (self.sent.q.val() << self.sent_at.val());
            self.filled.d.next = !self.filled.q.val();
            self.carried.d.next = self.gathered.q.val();
            self.gathered.d.next = self.events.val();
        } else {
            self.word.next = self.time_word.val();
            self.halves.write_data.next = self.sample_count.val();
            self.gathered.d.next = self.gathered.q.val() | self.events.val();
        }
        self.halves.write_clk.next = self.sample_clk.val();
        self.halves.write_lanes.next = self.is_free.val().into();
        self.halves.write_address.next = ((!self.filled.q.val()).to_bits() << self.word_bits.val()) | self.word.val();

        // `carried` crosses with no synchroniser: it has stood still since `filled` flipped, two clocks ago.
        self.filled_seen.foreign.next = self.filled.q.val().into();
        self.shown.d.next = self.filled_seen.settled.val().any();
        self.arrived.next = 0.into();
        if self.filled_seen.settled.val().any() != self.shown.q.val() {
            self.arrived.next = self.carried.q.val();
        }
        self.halves.read_clk.next = self.bus_clk.val();
        self.halves.read_enable.next = self.read_enable.val();
        self.halves.read_address.next = (self.shown.q.val().to_bits() << self.word_bits.val()) | self.read_word.val();
        self.read_data.next = self.halves.read_data.val();
    }
}
