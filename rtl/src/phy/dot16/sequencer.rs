//! The order of a burst's symbols.

use crate::hdl::*;
use ofdmtx_model::phy::dot16::symbol::{PILOT_REGISTER, SIZE, polarity_seed};
use ofdmtx_model::phy::dot16::{Config, Link, Midamble, Training, command};

/// The clocks before a slot's end at which the state moves on, so that what follows from it can settle.
const LEAD: usize = 4;
/// The clocks after the last slot's end at which its carriers no longer need the command.
const LAG: usize = 8;
/// The bits that count data symbols through the longest midamble interval.
const COUNT_BITS: usize = 5;

/// The code of a training symbol's kind. That of data is 0.
pub fn kind(training: Training) -> usize {
    1 + training as usize
}

/// Decides what each [slot](crate::stage#slots) carries.
///
/// A symbol is offered in one slot after another until it is `sent`. Training symbols too wait for a data symbol to be
/// ready, so that a burst that has begun has no gap; the padding after the last provides one for the postamble.
#[derive(LogicBlock)]
pub struct Sequencer {
    pub clock: Signal<In, Clock>,
    /// Returns to the start of a burst.
    pub rst: Signal<In, Bit>,
    pub phase: Bus<In>,
    /// The burst's data symbols.
    pub symbols: Bus<In>,
    /// Its midamble interval's index.
    pub midamble: Bus<In>,
    /// It is on the downlink.
    pub downlink: Signal<In, Bit>,
    /// It has the whole band.
    pub full: Signal<In, Bit>,
    /// A data symbol is ready.
    pub waiting: Signal<In, Bit>,
    /// Near a slot's end: its symbol was sent on.
    pub sent: Signal<In, Bit>,
    /// High for one clock when a data symbol has been.
    pub used: Signal<Out, Bit>,
    /// High for one clock after the burst's last symbol has been.
    pub done: Signal<Out, Bit>,
    /// This slot offers a symbol.
    pub output_valid: Signal<Out, Bit>,
    /// Its [`kind`].
    pub output_kind: Bus<Out>,
    /// Its pilots are inverted.
    pub output_polarity: Signal<Out, Bit>,
    /// It is the burst's last.
    pub output_last: Signal<Out, Bit>,

    early: Schedule,
    slot_ends: Schedule,
    late: Schedule,
    can_train: Signal<Local, Bit>,
    steps: Signal<Local, Bit>,
    /// The training symbols before the next data symbol.
    training: Reg,
    /// The data symbols that have been sent.
    count: Reg,
    following: Bus<Local>,
    /// The next data symbol is the last, and then: it has been sent.
    ending: DFF<Bit>,
    spent: DFF<Bit>,
    finished: DFF<Bit>,
    /// A midamble or the postamble follows the next data symbol.
    repeats: Rom,
    pilots: Reg,
    valid: DFF<Bit>,
    slot_kind: Reg,
    polarity: DFF<Bit>,
    last: DFF<Bit>,

    has_table: Constant<Bit>,
    count_bits: Constant<Int>,
    taps: Constant<Int>,
    oldest: Constant<Int>,
    uplink_seed: Constant<Int>,
    downlink_seed: Constant<Int>,
    subchannel_kind: Constant<Int>,
    even_kind: Constant<Int>,
    four_by_64_kind: Constant<Int>,
}

impl Sequencer {
    /// A sequencer whose slots begin at phase `offset`.
    pub fn new(config: Config, offset: usize) -> Self {
        let repeats = (0..16).flat_map(|address: usize| {
            let (midamble, is_last) = (Midamble::ALL[(address / 2).min(Midamble::ALL.len() - 1)], address % 2 == 1);
            (1..=1 << COUNT_BITS).map(move |sent| midamble.follows(sent, sent + usize::from(!is_last)).into())
        });
        let symbol_bits = command::SYMBOLS.len();
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            phase: Bus::unsigned(clog2(SIZE)),
            symbols: Bus::unsigned(symbol_bits),
            midamble: Bus::unsigned(command::MIDAMBLE.len()),
            downlink: Signal::default(),
            full: Signal::default(),
            waiting: Signal::default(),
            sent: Signal::default(),
            used: Signal::default(),
            done: Signal::default(),
            output_valid: Signal::default(),
            output_kind: Bus::unsigned(2),
            output_polarity: Signal::default(),
            output_last: Signal::default(),
            early: Schedule::before(SIZE, offset + SIZE - LEAD),
            slot_ends: Schedule::before(SIZE, offset),
            late: Schedule::before(SIZE, offset + LAG),
            can_train: Signal::default(),
            steps: Signal::default(),
            training: Reg::unsigned(2),
            count: Reg::unsigned(symbol_bits),
            following: Bus::unsigned(symbol_bits),
            ending: DFF::default(),
            spent: DFF::default(),
            finished: DFF::default(),
            repeats: Rom::new(repeats),
            pilots: Reg::unsigned(PILOT_REGISTER.degree() as usize),
            valid: DFF::default(),
            slot_kind: Reg::unsigned(2),
            polarity: DFF::default(),
            last: DFF::default(),
            has_table: Constant::new(config.subchannel_preamble.is_some()),
            count_bits: constant(COUNT_BITS),
            taps: constant(PILOT_REGISTER.taps()),
            oldest: constant(PILOT_REGISTER.degree() - 1),
            uplink_seed: constant(polarity_seed(Link::Uplink)),
            downlink_seed: constant(polarity_seed(Link::Downlink)),
            subchannel_kind: constant(kind(Training::Subchannel)),
            even_kind: constant(kind(Training::Even)),
            four_by_64_kind: constant(kind(Training::FourBy64)),
        }
    }
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Sequencer: preamble, data symbols, midambles and postamble, and the pilots' polarity.");
        clock!(self, clock, early, slot_ends, late, repeats);
        dff_setup!(self, clock, training, count, ending, spent, finished, pilots, valid, slot_kind, polarity, last);
        self.early.phase.next = self.phase.val();
        self.slot_ends.phase.next = self.phase.val();
        self.late.phase.next = self.phase.val();
        self.can_train.next = self.has_table.val() || self.full.val();
        self.following.next = self.count.q.val() + 1;
        self.ending.d.next = self.following.val() == self.symbols.val();
        self.repeats.enable.next = true;
        self.repeats.address.next = (((self.midamble.val() << 1) | self.ending.q.val()) << self.count_bits.val())
            | (self.count.q.val() & ((true.to_bits() << self.count_bits.val()) - 1));

        // A training symbol with no table is skipped at once, but takes its turn of the pilots.
        self.steps.next = self.early.value.val().any() && self.valid.q.val() && self.sent.val();
        self.used.next = self.steps.val() && !self.training.q.val().any();
        if self.steps.val() || (self.training.q.val().any() && !self.can_train.val()) {
            self.pilots.d.next = (self.pilots.q.val() << 1) | (self.pilots.q.val() & self.taps.val()).xor();
            self.training.d.next = self.training.q.val() >> 1;
        }
        if self.used.val() {
            self.count.d.next = self.following.val();
            self.spent.d.next = self.ending.q.val();
            self.training.d.next = self.repeats.data.val();
        }
        if self.steps.val() {
            self.finished.d.next = self.last.q.val();
        }

        if self.slot_ends.value.val().any() {
            self.valid.d.next = self.waiting.val() && !self.finished.q.val();
            self.polarity.d.next = self.pilots.q.val().get_bit(self.oldest.val().index());
            self.last.d.next = self.spent.q.val();
            if self.training.q.val().get_bit(1) {
                self.slot_kind.d.next = self.four_by_64_kind.val();
            } else if !self.training.q.val().get_bit(0) {
                self.slot_kind.d.next = 0.into();
                self.last.d.next = self.ending.q.val() && !(self.repeats.data.val().any() && self.can_train.val());
            } else if self.full.val() {
                self.slot_kind.d.next = self.even_kind.val();
            } else {
                self.slot_kind.d.next = self.subchannel_kind.val();
            }
        }

        if self.rst.val() {
            self.count.d.next = 0.into();
            self.spent.d.next = false;
            self.finished.d.next = false;
            self.valid.d.next = false;
            if self.downlink.val() {
                self.training.d.next = 2.into();
                self.pilots.d.next = self.downlink_seed.val();
            } else {
                self.training.d.next = 1.into();
                self.pilots.d.next = self.uplink_seed.val();
            }
        }
        self.done.next = self.finished.q.val() && self.late.value.val().any();
        self.output_valid.next = self.valid.q.val();
        self.output_kind.next = self.slot_kind.q.val();
        self.output_polarity.next = self.polarity.q.val();
        self.output_last.next = self.last.q.val();
    }
}
