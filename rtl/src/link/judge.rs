//! Deciding what becomes of a request.

use super::request::mask;
use crate::hdl::*;
use ofdmtx_model::link::{Kind, Outcome};

/// Gives each message its [`Outcome`], and carries out those that it accepts. Every order lasts one clock.
#[derive(LogicBlock)]
pub struct Judge {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    /// A message has ended, and its check holds.
    pub intact: Signal<In, Bit>,
    /// A message has ended, and its check fails.
    pub damaged: Signal<In, Bit>,
    /// What the parser has found. The first three must hold for a clock after `intact`.
    pub kind: Bus<In>,
    pub number: Bus<In>,
    pub new_attenuation: Bus<In>,
    pub blocked: Signal<In, Bit>,
    pub well_formed: Signal<In, Bit>,
    /// The order to reply.
    pub answer: Signal<Out, Bit>,
    /// The order to clear the error flags.
    pub clear: Signal<Out, Bit>,
    pub stop: Signal<Out, Bit>,
    pub play_once: Signal<Out, Bit>,
    pub play_repeatedly: Signal<Out, Bit>,
    pub outcome: Bus<Out>,
    pub last_number: Bus<Out>,
    pub is_open: Signal<Out, Bit>,
    pub attenuation: Bus<Out>,

    repeated: DFF<Bit>,
    judged: DFF<Bit>,
    verdict: Reg,
    accepted: Signal<Local, Bit>,
    answering: DFF<Bit>,
    /// The kind of a request that has just been accepted.
    orders: Reg,
    sequence_number: Reg,
    opened: DFF<Bit>,
    level: Reg,

    status_kind: Constant<Int>,
    open_kind: Constant<Int>,
    stop_kind: Constant<Int>,
    level_kind: Constant<Int>,
    send_kind: Constant<Int>,
    repeat_kind: Constant<Int>,
    done_code: Constant<Int>,
    duplicate_code: Constant<Int>,
    damaged_code: Constant<Int>,
    malformed_code: Constant<Int>,
    busy_code: Constant<Int>,
    closed_code: Constant<Int>,
}

impl Judge {
    pub fn new() -> Self {
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            intact: Signal::default(),
            damaged: Signal::default(),
            kind: Bus::unsigned(8),
            number: Bus::unsigned(8),
            new_attenuation: Bus::unsigned(3),
            blocked: Signal::default(),
            well_formed: Signal::default(),
            answer: Signal::default(),
            clear: Signal::default(),
            stop: Signal::default(),
            play_once: Signal::default(),
            play_repeatedly: Signal::default(),
            outcome: Bus::unsigned(3),
            last_number: Bus::unsigned(8),
            is_open: Signal::default(),
            attenuation: Bus::unsigned(3),
            repeated: DFF::default(),
            judged: DFF::default(),
            verdict: Reg::unsigned(3),
            accepted: Signal::default(),
            answering: DFF::default(),
            orders: Reg::unsigned(8),
            sequence_number: Reg::unsigned(8),
            opened: DFF::default(),
            level: Reg::unsigned(3),
            status_kind: mask(&[Kind::Status]),
            open_kind: mask(&[Kind::Open]),
            stop_kind: mask(&[Kind::Stop]),
            level_kind: mask(&[Kind::Level]),
            send_kind: mask(&[Kind::Send]),
            repeat_kind: mask(&[Kind::Repeat]),
            done_code: constant(Outcome::Done as u8),
            duplicate_code: constant(Outcome::Duplicate as u8),
            damaged_code: constant(Outcome::Damaged as u8),
            malformed_code: constant(Outcome::Malformed as u8),
            busy_code: constant(Outcome::Busy as u8),
            closed_code: constant(Outcome::Closed as u8),
        }
    }
}

impl Logic for Judge {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Gives each message its outcome, and carries out those that it accepts.");
        dff_setup!(self, clock, repeated, judged, verdict, answering, orders, sequence_number, opened, level);
        self.repeated.d.next = self.number.val() == self.sequence_number.q.val();
        self.judged.d.next = self.intact.val() || self.damaged.val();
        if self.damaged.val() {
            self.verdict.d.next = self.damaged_code.val();
        } else if self.intact.val() {
            if !self.well_formed.val() {
                self.verdict.d.next = self.malformed_code.val();
            } else if (self.kind.val() & (self.status_kind.val() | self.open_kind.val())).any() {
                self.verdict.d.next = self.done_code.val();
            } else if !self.opened.q.val() {
                self.verdict.d.next = self.closed_code.val();
            } else if self.repeated.q.val() {
                self.verdict.d.next = self.duplicate_code.val();
            } else if self.blocked.val() {
                self.verdict.d.next = self.busy_code.val();
            } else {
                self.verdict.d.next = self.done_code.val();
            }
        }

        self.accepted.next = self.judged.q.val()
            && (self.verdict.q.val() == self.done_code.val())
            && !(self.kind.val() & self.status_kind.val()).any();
        self.answering.d.next = self.judged.q.val();
        self.orders.d.next = 0.into();
        if self.accepted.val() {
            self.orders.d.next = self.kind.val();
            self.sequence_number.d.next = self.number.val();
            self.opened.d.next = true;
            if (self.kind.val() & self.level_kind.val()).any() {
                self.level.d.next = self.new_attenuation.val();
            }
        }
        if self.rst.val() {
            self.judged.d.next = false;
            self.answering.d.next = false;
            self.orders.d.next = 0.into();
            self.sequence_number.d.next = 0.into();
            self.opened.d.next = false;
            self.level.d.next = 0.into();
        }

        self.answer.next = self.answering.q.val();
        self.clear.next = (self.orders.q.val() & self.open_kind.val()).any();
        self.stop.next = (self.orders.q.val() & self.stop_kind.val()).any();
        self.play_once.next = (self.orders.q.val() & self.send_kind.val()).any();
        self.play_repeatedly.next = (self.orders.q.val() & self.repeat_kind.val()).any();
        self.outcome.next = self.verdict.q.val();
        self.last_number.next = self.sequence_number.q.val();
        self.is_open.next = self.opened.q.val();
        self.attenuation.next = self.level.q.val();
    }
}
