//! From a command and a PSDU to the octets of SIGNAL (17.3.4) and DATA (17.3.5).

use crate::hdl::*;
use ofdmtx_model::phy::dot11a::{Dialect, Rate, command, fields::TAIL_BITS, signal};
use ofdmtx_model::stage::bits::BitOrder;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    Signal0,
    Signal1,
    Signal2,
    Service0,
    Service1,
    Psdu,
    Pad,
}

/// Checks each command, and sends SIGNAL, SERVICE, the PSDU, the tail, and padding until told to stop.
///
/// It sends at most one octet in two clocks, which is enough for 54 Mb/s and needs no path from `output_ready` to
/// `psdu_ready`. A refused command's octets are sent too, but under `flush`, so that they go nowhere.
#[derive(LogicBlock)]
pub struct Fields {
    pub clock: Signal<In, Clock>,
    /// Ends the frame under way.
    pub rst: Signal<In, Bit>,
    /// A command may be taken.
    pub accepting: Signal<In, Bit>,
    /// The command words.
    pub command: Stream<In>,
    /// Each command's octets.
    pub psdu: Stream<In>,
    /// High for the clock after a good command.
    pub start: Signal<Out, Bit>,
    /// High for the clock after a refused one.
    pub error: Signal<Out, Bit>,
    /// No frame is being sent: hold the next stages in reset. It is still high when the command is taken.
    pub flush: Signal<Out, Bit>,
    /// The frame's rate, as an index.
    pub rate: Bus<Out>,
    /// There has been enough padding.
    pub stop: Signal<In, Bit>,
    pub output_valid: Signal<Out, Bit>,
    pub output_ready: Signal<In, Bit>,
    pub output_data: Bus<Out>,
    /// The bits of it to scramble.
    pub output_mask: Bus<Out>,
    /// It belongs to SIGNAL.
    pub output_header: Signal<Out, Bit>,
    /// It begins with the tail.
    pub output_last: Signal<Out, Bit>,

    state: DFF<State>,
    idle: DFF<Bit>,
    refused: DFF<Bit>,
    frame_rate: Reg,
    /// The length, and then the octets left.
    remaining: Reg,
    decremented: Bus<Local>,
    /// `remaining` was not zero a clock ago.
    more: DFF<Bit>,
    length: Bus<Local>,
    rate_field: Bus<Local>,
    rate_bits: Table,
    content: Bus<Local>,
    signal: Bus<Local>,
    /// In the draft dialect, an octet's bits in the opposite order.
    reversed: Vec<BitMatrix>,
    psdu_bits: Bus<Local>,
    valid: DFF<Bit>,
    octet: Reg,
    header: DFF<Bit>,
    tail: DFF<Bit>,

    rate_offset: Constant<Int>,
    seed_offset: Constant<Int>,
    length_position: Constant<Int>,
    parity_position: Constant<Int>,
    after_tail: Constant<Int>,
}

pins!(Fields: rst, accepting, command, psdu, start, error, flush, rate, stop, output_valid, output_ready, output_data,
    output_mask, output_header, output_last);
joins!(Fields: gives Words);

impl Fields {
    /// The fields of the standard or of its draft.
    pub fn new(dialect: Dialect) -> Self {
        let is_reversed = dialect.bit_order() == BitOrder::MsbFirst;
        let rate_bits = |rate: Rate| signal::word(dialect, rate, 0) & ((1 << signal::PARITY) - 1);
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            accepting: Signal::default(),
            command: Stream::new(32),
            psdu: Stream::new(8),
            start: Signal::default(),
            error: Signal::default(),
            flush: Signal::default(),
            rate: Bus::unsigned(3),
            stop: Signal::default(),
            output_valid: Signal::default(),
            output_ready: Signal::default(),
            output_data: Bus::unsigned(8),
            output_mask: Bus::unsigned(8),
            output_header: Signal::default(),
            output_last: Signal::default(),
            state: DFF::default(),
            idle: DFF::default(),
            refused: DFF::default(),
            frame_rate: Reg::unsigned(3),
            remaining: Reg::unsigned(command::LENGTH.len()),
            decremented: Bus::unsigned(command::LENGTH.len() + 1),
            more: DFF::default(),
            length: Bus::unsigned(command::LENGTH.len()),
            rate_field: Bus::unsigned(command::RATE.len()),
            rate_bits: Table::new(Rate::ALL.map(|rate| rate_bits(rate).into())),
            content: Bus::unsigned(signal::PARITY),
            signal: Bus::unsigned(signal::BITS),
            reversed: is_reversed.then(|| BitMatrix::new(8, (0..8).map(|n| 0x80 >> n))).into_iter().collect(),
            psdu_bits: Bus::unsigned(8),
            valid: DFF::default(),
            octet: Reg::unsigned(8),
            header: DFF::default(),
            tail: DFF::default(),
            rate_offset: constant(command::RATE.start),
            seed_offset: constant(command::SEED.start),
            length_position: constant(signal::positions(dialect).length),
            parity_position: constant(signal::PARITY),
            after_tail: constant(0xff_u8 << TAIL_BITS),
        }
    }
}

impl Logic for Fields {
    #[hdl_gen]
    fn update(&mut self) {
        comment!(
            "Fields: checks the command, and sends the octets of SIGNAL, SERVICE, the PSDU, the tail and the pad."
        );
        dff_setup!(self, clock, state, idle, refused, frame_rate, remaining, more, valid, octet, header, tail);
        self.length.next = self.command.data.val();
        self.rate_field.next = self.command.data.val() >> self.rate_offset.val();
        self.command.ready.next = self.idle.q.val() && self.accepting.val();
        self.psdu.ready.next = self.state.q.val() == State::Psdu && self.more.q.val() && !self.valid.q.val();

        // Adding all ones subtracts one, and carries unless the count is zero. Taking those ones from `idle` lets the
        // choice between the command and the count share the adder's cells on an iCE40.
        if self.idle.q.val() {
            self.decremented.next = self.remaining.q.val();
        } else {
            self.decremented.next = self.remaining.q.val() + 0xffff;
        }
        self.more.d.next = self.decremented.val().get_bit(16);
        if self.idle.q.val() {
            self.remaining.d.next = self.length.val();
            self.frame_rate.d.next = self.rate_field.val();
            // A length of 0 or over 4095, a rate over 7, a seed of 0, or the reserved top bit.
            self.refused.d.next = !self.length.val().get_bits::<12>(0).any()
                || (self.length.val() >> 12).any()
                || (self.rate_field.val() >> 3).any()
                || !self.command.data.val().get_bits::<7>(self.seed_offset.val().index()).any()
                || self.command.data.val().get_bit(31);
        } else if self.psdu.valid.val() && self.psdu.ready.val() {
            self.remaining.d.next = self.decremented.val();
        }

        self.rate_bits.address.next = self.frame_rate.q.val();
        self.content.next =
            (self.remaining.q.val().get_bits::<12>(0) << self.length_position.val()) | self.rate_bits.data.val();
        self.signal.next = (self.content.val().xor().to_bits() << self.parity_position.val()) | self.content.val();
        self.psdu_bits.next = self.psdu.data.val();
        for n in 0..self.reversed.len() {
            self.reversed[n].operand.next = self.psdu.data.val();
            self.psdu_bits.next = self.reversed[n].product.val();
        }

        if self.valid.q.val() {
            self.valid.d.next = !self.output_ready.val();
        } else {
            self.valid.d.next = true;
            self.octet.d.next = 0.into();
            self.header.d.next = false;
            self.tail.d.next = false;
            match self.state.q.val() {
                State::Idle => {
                    self.valid.d.next = false;
                    if self.command.valid.val() && self.accepting.val() {
                        self.state.d.next = State::Signal0;
                        self.idle.d.next = false;
                    }
                }
                State::Signal0 => {
                    self.octet.d.next = self.signal.val();
                    self.header.d.next = true;
                    self.state.d.next = State::Signal1;
                }
                State::Signal1 => {
                    self.octet.d.next = self.signal.val() >> 8;
                    self.header.d.next = true;
                    self.state.d.next = State::Signal2;
                }
                State::Signal2 => {
                    self.octet.d.next = self.signal.val() >> 16;
                    self.header.d.next = true;
                    self.state.d.next = State::Service0;
                }
                State::Service0 => self.state.d.next = State::Service1,
                State::Service1 => self.state.d.next = State::Psdu,
                State::Psdu => {
                    if self.more.q.val() {
                        self.octet.d.next = self.psdu_bits.val();
                        self.valid.d.next = self.psdu.valid.val();
                    } else {
                        self.tail.d.next = true;
                        self.state.d.next = State::Pad;
                    }
                }
                State::Pad => {}
            }
        }
        if self.rst.val() || (self.state.q.val() == State::Pad && (self.stop.val() || self.refused.q.val())) {
            self.state.d.next = State::Idle;
            self.idle.d.next = true;
            self.valid.d.next = false;
        }

        self.start.next = self.state.q.val() == State::Signal0 && !self.refused.q.val();
        self.error.next = self.state.q.val() == State::Signal0 && self.refused.q.val();
        self.flush.next = self.rst.val() || self.idle.q.val() || self.refused.q.val();
        self.rate.next = self.frame_rate.q.val();
        self.output_valid.next = self.valid.q.val();
        self.output_data.next = self.octet.q.val();
        self.output_header.next = self.header.q.val();
        self.output_last.next = self.tail.q.val();
        if self.header.q.val() {
            self.output_mask.next = 0.into();
        } else if self.tail.q.val() {
            self.output_mask.next = self.after_tail.val();
        } else {
            self.output_mask.next = 0xff.into();
        }
    }
}
