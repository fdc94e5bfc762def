//! When each frame starts.

use super::crossing::Synchroniser;
use super::map::{self, events, send, send::When};
use super::reporter::EVENT_BITS;
use crate::hdl::*;
use crate::link::Timer;

/// The samples from a frame's start time to `launch`.
pub const LATENCY: usize = 4;

/// Each state is named for what it does with the row that the state before it asked for.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    TakeOptions,
    Compare,
    Wait,
    TakePeriod,
    CheckCommand,
    Launch,
    Send,
}

/// Works through the queue's oldest entry, one row at a time. The row stays in the memory's own register.
///
/// It takes one step for each sample that is requested, so its delays are whole samples whatever the clock is.
///
/// ```text
/// request  T        T+1      T+2         T+3           T+4      ...
/// state    Wait     Wait     TakePeriod  CheckCommand  Launch   Send
/// row      START    START    PERIOD      COMMAND       COMMAND  COMMAND
/// reached  0        1
/// ```
#[derive(LogicBlock)]
pub struct Sequencer {
    pub clock: Signal<In, Clock>,
    /// Clears the time, and empties the queue.
    pub rst: Signal<In, Bit>,
    pub request: Signal<In, Bit>,
    /// These two come from other clocks.
    pub trigger: Signal<In, Bit>,
    pub stop: Signal<In, Bit>,
    /// The requests so far.
    pub sample_count: Bus<Out>,
    pub events: Bus<Out>,

    pub empty: Signal<In, Bit>,
    pub alone: Signal<In, Bit>,
    pub read_row: Bus<Out>,
    pub row: Bus<In>,
    pub pop: Signal<Out, Bit>,

    /// The frame's `SEND` word.
    pub options: Bus<Out>,
    /// The frame's length suits the buffer and the FCS.
    pub fits: Signal<In, Bit>,
    /// High for one clock to send the frame. `row` is its command from before then until the end of `busy`.
    pub launch: Signal<Out, Bit>,
    pub busy: Signal<In, Bit>,
    pub core_error: Signal<In, Bit>,
    pub underrun: Signal<In, Bit>,

    state: DFF<State>,
    send_word: Reg,
    /// The frame has been sent before.
    again: DFF<Bit>,
    when: Reg,
    /// All ones less the time, so that an adder with no inverters compares it.
    countdown: Reg,
    trigger_seen: Synchroniser,
    stop_seen: Synchroniser,
    trigger_before: DFF<Bit>,
    trigger_held: DFF<Bit>,
    triggered: Signal<Local, Bit>,
    reached: DFF<Bit>,
    timer: Timer,
    is_due: Signal<Local, Bit>,
    is_dropped: Signal<Local, Bit>,
    /// This is the first step of the wait.
    just_arrived: DFF<Bit>,
    is_refused: DFF<Bit>,
    ends: Signal<Local, Bit>,
    repeats: Signal<Local, Bit>,
    emptying: DFF<Bit>,
    sent: DFF<Bit>,
    refused: DFF<Bit>,
    late: DFF<Bit>,

    all_ones: Constant<Int>,
    send_row: Constant<Int>,
    start_row: Constant<Int>,
    period_row: Constant<Int>,
    command_row: Constant<Int>,
    when_at: Constant<Int>,
    repeat_at: Constant<Int>,
    now: Constant<Int>,
    at_start: Constant<Int>,
    on_trigger: Constant<Int>,
    after_period: Constant<Int>,
    sent_at: Constant<Int>,
    underrun_at: Constant<Int>,
    refused_at: Constant<Int>,
    late_at: Constant<Int>,
    reset_at: Constant<Int>,
}

impl Sequencer {
    pub fn new() -> Self {
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            request: Signal::default(),
            trigger: Signal::default(),
            stop: Signal::default(),
            sample_count: Bus::unsigned(32),
            events: Bus::unsigned(EVENT_BITS),
            empty: Signal::default(),
            alone: Signal::default(),
            read_row: Bus::unsigned(clog2(map::ENTRY_ROWS)),
            row: Bus::unsigned(32),
            pop: Signal::default(),
            options: Bus::unsigned(32),
            fits: Signal::default(),
            launch: Signal::default(),
            busy: Signal::default(),
            core_error: Signal::default(),
            underrun: Signal::default(),
            state: DFF::default(),
            send_word: Reg::unsigned(32),
            again: DFF::default(),
            when: Reg::unsigned(send::WHEN.width()),
            countdown: Reg::unsigned(32),
            trigger_seen: Synchroniser::new(1),
            stop_seen: Synchroniser::new(1),
            trigger_before: DFF::default(),
            trigger_held: DFF::default(),
            triggered: Signal::default(),
            reached: DFF::default(),
            timer: Timer::new(),
            is_due: Signal::default(),
            is_dropped: Signal::default(),
            just_arrived: DFF::default(),
            is_refused: DFF::default(),
            ends: Signal::default(),
            repeats: Signal::default(),
            emptying: DFF::default(),
            sent: DFF::default(),
            refused: DFF::default(),
            late: DFF::default(),
            all_ones: constant(u32::MAX),
            send_row: map::SEND.row(),
            start_row: map::START.row(),
            period_row: map::PERIOD.row(),
            command_row: map::COMMAND.row(),
            when_at: send::WHEN.position(),
            repeat_at: send::REPEAT.position(),
            now: constant(When::Now as u8),
            at_start: constant(When::AtStart as u8),
            on_trigger: constant(When::OnTrigger as u8),
            after_period: constant(When::AfterPeriod as u8),
            sent_at: events::SENT.position(),
            underrun_at: events::UNDERRUN.position(),
            refused_at: events::REFUSED.position(),
            late_at: events::LATE.position(),
            reset_at: events::RESET.position(),
        }
    }
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Sequencer: starts each frame of the queue at its time. It takes one step for each request.");
        dff_setup!(self, clock, state, send_word, again, when, countdown, trigger_before, trigger_held, reached);
        dff_setup!(self, clock, just_arrived, is_refused, emptying, sent, refused, late);
        clock!(self, clock, trigger_seen, stop_seen, timer);
        self.sample_count.next = !self.countdown.q.val();
        self.options.next = self.send_word.q.val();
        self.timer.rst.next = self.rst.val();
        self.timer.tick.next = self.request.val();
        self.timer.load.next = self.state.q.val() == State::TakePeriod;
        self.timer.interval.next = self.row.val();

        // A rising edge is held until the next request, but only for a frame that is waiting.
        self.trigger_seen.foreign.next = self.trigger.val().into();
        self.trigger_before.d.next = self.trigger_seen.settled.val().any();
        self.triggered.next =
            self.trigger_held.q.val() || (self.trigger_seen.settled.val().any() && !self.trigger_before.q.val());
        self.trigger_held.d.next = self.triggered.val() && (self.state.q.val() == State::Wait);

        if self.when.q.val() == self.after_period.val() {
            self.is_due.next = self.timer.due.val();
        } else {
            self.is_due.next = self.reached.q.val() || (self.when.q.val() == self.now.val());
        }
        // The end of `stop` may cross a clock later than the next frame does, so only a frame that waits looks at it.
        self.stop_seen.foreign.next = self.stop.val().into();
        self.is_dropped.next = (self.state.q.val() == State::Wait)
            && (self.stop_seen.settled.val().any() || (self.again.q.val() && !self.alone.val()));
        self.ends.next = self.request.val() && (self.state.q.val() == State::Send) && !self.busy.val();
        self.repeats.next = self.send_word.q.val().get_bit(self.repeat_at.val().index()) && !self.is_refused.q.val();
        self.launch.next = self.request.val() && (self.state.q.val() == State::Launch) && self.fits.val();
        self.pop.next = self.emptying.q.val()
            || (self.request.val() && self.is_dropped.val())
            || (self.ends.val() && !self.repeats.val());

        if self.state.q.val() == State::Idle {
            self.read_row.next = self.send_row.val();
        } else if (self.state.q.val() == State::TakeOptions) || (self.state.q.val() == State::Compare) {
            self.read_row.next = self.start_row.val();
        } else if self.state.q.val() != State::Wait {
            self.read_row.next = self.command_row.val();
        } else if self.is_due.val() {
            self.read_row.next = self.period_row.val();
        } else {
            self.read_row.next = self.start_row.val();
        }

        self.sent.d.next = self.ends.val() && !self.is_refused.q.val();
        self.refused.d.next = self.ends.val() && self.is_refused.q.val();
        self.late.d.next = self.just_arrived.q.val()
            && self.request.val()
            && self.is_due.val()
            && !self.is_dropped.val()
            && ((self.when.q.val() == self.at_start.val()) || (self.when.q.val() == self.after_period.val()));
        if self.request.val() {
            self.countdown.d.next = self.countdown.q.val() - 1;
            // START + countdown = START - time - 1, which is negative from START on, for half of the time's range.
            self.reached.d.next = (self.row.val() + self.countdown.q.val()).get_bit(31);
            if self.when.q.val() == self.on_trigger.val() {
                self.reached.d.next = self.triggered.val();
            }
            self.just_arrived.d.next = self.state.q.val() == State::Compare;
            match self.state.q.val() {
                State::Idle => {
                    if !self.empty.val() && !self.emptying.q.val() {
                        self.state.d.next = State::TakeOptions;
                    }
                }
                State::TakeOptions => {
                    self.send_word.d.next = self.row.val();
                    self.when.d.next = self.row.val() >> self.when_at.val();
                    self.again.d.next = false;
                    self.state.d.next = State::Compare;
                }
                State::Compare => self.state.d.next = State::Wait,
                State::Wait => {
                    if self.is_dropped.val() {
                        self.state.d.next = State::Idle;
                    } else if self.is_due.val() {
                        self.state.d.next = State::TakePeriod;
                    }
                }
                State::TakePeriod => self.state.d.next = State::CheckCommand,
                State::CheckCommand => self.state.d.next = State::Launch,
                State::Launch => {
                    self.is_refused.d.next = !self.fits.val();
                    self.again.d.next = true;
                    if self.when.q.val() != self.on_trigger.val() {
                        self.when.d.next = self.after_period.val();
                    }
                    self.state.d.next = State::Send;
                }
                State::Send => {
                    if !self.busy.val() {
                        self.state.d.next = State::Idle;
                        if self.repeats.val() {
                            self.state.d.next = State::Compare;
                        }
                    }
                }
            }
        }
        if self.core_error.val() {
            self.is_refused.d.next = true;
        }
        self.emptying.d.next = self.rst.val() || (self.emptying.q.val() && !self.empty.val());
        if self.rst.val() {
            self.state.d.next = State::Idle;
            self.countdown.d.next = self.all_ones.val();
            self.just_arrived.d.next = false;
            self.sent.d.next = false;
            self.refused.d.next = false;
            self.late.d.next = false;
        }
        self.events.next = (self.emptying.q.val().to_bits() << self.reset_at.val())
            | (self.late.q.val().to_bits() << self.late_at.val())
            | (self.refused.q.val().to_bits() << self.refused_at.val())
            | (self.underrun.val().to_bits() << self.underrun_at.val())
            | (self.sent.q.val().to_bits() << self.sent_at.val());
    }
}
