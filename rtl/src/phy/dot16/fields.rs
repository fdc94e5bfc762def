//! From a payload to the octets that fill a burst.

use crate::hdl::*;
use ofdmtx_model::phy::dot16::{command, fields::FILL};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    Check,
    Payload,
    Fill,
    Tail,
    Sent,
}

/// Takes each command, and sends the payload, the fill and the tail octet. A refused command's octets are dropped.
#[derive(LogicBlock)]
pub struct Fields {
    pub clock: Signal<In, Clock>,
    /// Ends the burst under way.
    pub rst: Signal<In, Bit>,
    /// A command is offered.
    pub command_valid: Signal<In, Bit>,
    /// The command is taken. This is high whenever there is none in hand.
    pub command_ready: Signal<Out, Bit>,
    /// Its length field.
    pub command_length: Bus<In>,
    /// `refused` and `octets` have been right for a clock.
    pub checked: Signal<In, Bit>,
    /// The command's other fields are wrong.
    pub refused: Signal<In, Bit>,
    /// The whole octets that its symbols hold.
    pub octets: Bus<In>,
    /// Each command's octets.
    pub psdu: Stream<In>,
    /// A command is being checked or sent.
    pub busy: Signal<Out, Bit>,
    /// High for one clock when a command is refused.
    pub error: Signal<Out, Bit>,
    /// No burst is being sent: hold the next stages in reset.
    pub flush: Signal<Out, Bit>,
    /// The burst's last symbol is on its way, and its command is no longer needed.
    pub done: Signal<In, Bit>,
    pub output_valid: Signal<Out, Bit>,
    pub output_ready: Signal<In, Bit>,
    /// The octet, with its most significant bit in bit 0.
    pub output_data: Bus<Out>,
    /// It is the tail, which is not randomized.
    pub output_last: Signal<Out, Bit>,

    state: DFF<State>,
    idle: DFF<Bit>,
    stopped: DFF<Bit>,
    refusal: DFF<Bit>,
    /// The length, and then the payload's octets left.
    remaining: Reg,
    empty: DFF<Bit>,
    too_long: DFF<Bit>,
    /// The number, from 1, of the octet after the one offered.
    following: Reg,
    moves: Signal<Local, Bit>,
    reversed: BitMatrix,
    fill: Constant<Int>,
}

pins!(Fields: rst, command_valid, command_ready, command_length, checked, refused, octets, psdu, busy, error, flush,
    done, output_valid, output_ready, output_data, output_last);
joins!(Fields: gives Words);

impl Default for Fields {
    fn default() -> Self {
        let length_bits = command::LENGTH.len();
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            command_valid: Signal::default(),
            command_ready: Signal::default(),
            command_length: Bus::unsigned(length_bits),
            checked: Signal::default(),
            refused: Signal::default(),
            octets: Bus::unsigned(length_bits - 1),
            psdu: Stream::new(8),
            busy: Signal::default(),
            error: Signal::default(),
            flush: Signal::default(),
            done: Signal::default(),
            output_valid: Signal::default(),
            output_ready: Signal::default(),
            output_data: Bus::unsigned(8),
            output_last: Signal::default(),
            state: DFF::default(),
            idle: DFF::default(),
            stopped: DFF::default(),
            refusal: DFF::default(),
            remaining: Reg::unsigned(length_bits),
            empty: DFF::default(),
            too_long: DFF::default(),
            following: Reg::unsigned(length_bits - 1),
            moves: Signal::default(),
            reversed: BitMatrix::new(8, (0..8).map(|n| 0x80 >> n)),
            fill: constant(FILL.reverse_bits()),
        }
    }
}

impl Logic for Fields {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Fields: sends the payload, the fill and the tail octet, or drops a refused command's octets.");
        dff_setup!(self, clock, state, idle, stopped, refusal, remaining, empty, too_long, following);
        self.reversed.operand.next = self.psdu.data.val();
        self.psdu.ready.next = self.state.q.val() == State::Payload && self.output_ready.val();
        self.moves.next = self.output_ready.val() && (self.psdu.valid.val() || self.state.q.val() != State::Payload);
        self.empty.d.next = !self.remaining.q.val().any();
        self.too_long.d.next = self.remaining.q.val() >= self.octets.val();
        self.refusal.d.next = false;

        if self.idle.q.val() {
            self.remaining.d.next = self.command_length.val();
        } else if self.psdu.valid.val() && self.psdu.ready.val() {
            self.remaining.d.next = self.remaining.q.val() - 1;
        }
        if self.stopped.q.val() {
            self.following.d.next = 2.into();
        } else if self.moves.val() {
            self.following.d.next = self.following.q.val() + 1;
        }

        match self.state.q.val() {
            State::Idle => {
                if self.command_valid.val() {
                    self.state.d.next = State::Check;
                    self.idle.d.next = false;
                }
            }
            State::Check => {
                if self.checked.val() {
                    self.refusal.d.next = self.refused.val() || self.too_long.q.val() || self.empty.q.val();
                    self.stopped.d.next = self.refused.val() || self.too_long.q.val() || self.empty.q.val();
                    if self.empty.q.val() {
                        self.state.d.next = State::Sent;
                    } else {
                        self.state.d.next = State::Payload;
                    }
                }
            }
            State::Payload => {
                if self.moves.val() && self.remaining.q.val() == 1 {
                    if self.stopped.q.val() {
                        self.state.d.next = State::Sent;
                    } else if self.following.q.val() == self.octets.val() {
                        self.state.d.next = State::Tail;
                    } else {
                        self.state.d.next = State::Fill;
                    }
                }
            }
            State::Fill => {
                if self.moves.val() && self.following.q.val() == self.octets.val() {
                    self.state.d.next = State::Tail;
                }
            }
            State::Tail => {
                if self.moves.val() {
                    self.state.d.next = State::Sent;
                }
            }
            State::Sent => {}
        }
        if self.rst.val() || (self.state.q.val() == State::Sent && (self.done.val() || self.stopped.q.val())) {
            self.state.d.next = State::Idle;
            self.idle.d.next = true;
            self.stopped.d.next = true;
            self.refusal.d.next = false;
        }

        self.command_ready.next = self.idle.q.val();
        self.busy.next = self.state.q.val() == State::Check || !self.stopped.q.val();
        self.error.next = self.refusal.q.val();
        self.flush.next = self.stopped.q.val();
        self.output_valid.next = self.state.q.val() == State::Fill || self.state.q.val() == State::Tail;
        self.output_data.next = self.fill.val();
        if self.state.q.val() == State::Payload {
            self.output_valid.next = self.psdu.valid.val() && !self.stopped.q.val();
            self.output_data.next = self.reversed.product.val();
        } else if self.state.q.val() == State::Tail {
            self.output_data.next = 0.into();
        }
        self.output_last.next = self.state.q.val() == State::Tail;
    }
}
