//! From a command and a PSDU to the bits of the header and the scrambled data field.

use crate::hdl::*;
use ofdmtx_model::phy::sun::fields::{CONTENT_BITS, HCS_POLYNOMIAL, PN9, TAIL_BITS, position};
use ofdmtx_model::phy::sun::{Config, MAX_LENGTH, Scrambler, command};
use ofdmtx_model::stage::bits::BitOrder;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    Check,
    Content,
    Hcs,
    Tail,
    Pad,
    Fetch,
    Psdu,
}

/// Checks each command, and sends both fields a bit at a time. It pads each until it is told that a block has ended.
#[derive(LogicBlock)]
pub struct Fields {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    /// A command may be taken.
    pub accepting: Signal<In, Bit>,
    pub command: Stream<In>,
    pub psdu: Stream<In>,
    /// High for the clock after a good command.
    pub start: Signal<Out, Bit>,
    /// High for the clock after a refused one.
    pub error: Signal<Out, Bit>,
    pub output_valid: Signal<Out, Bit>,
    pub output_ready: Signal<In, Bit>,
    pub output_data: Signal<Out, Bit>,
    /// The bit before scrambling.
    pub output_plain: Signal<Out, Bit>,
    /// The field may end with this bit.
    pub output_closing: Signal<Out, Bit>,
    pub output_header: Signal<Out, Bit>,
    /// The field's MCS, above phyOFDMInterleaving.
    pub output_mode: Bus<Out>,
    /// The bit that is being taken ends a block.
    pub block_end: Signal<In, Bit>,

    state: DFF<State>,
    refused: DFF<Bit>,
    header: DFF<Bit>,
    mcs: Reg,
    scrambler: Reg,
    interleaving: DFF<Bit>,
    /// The length, and then the octets left.
    remaining: Reg,
    length: Bus<Local>,
    mcs_field: Bus<Local>,
    /// The header's content ends at 31, and every octet at 7 modulo 8.
    count: Reg,
    content: Bus<Local>,
    /// The complement of the header's check sum, and then each octet. Bit 7 goes first.
    octet: Reg,
    reorder: BitMatrix,
    seeds: Table,
    noise: Reg,
    noise_bit: Signal<Local, Bit>,
    valid: DFF<Bit>,
    data: DFF<Bit>,

    longest: Constant<Int>,
    lowest_mcs: Constant<Int>,
    mcs_offset: Constant<Int>,
    scrambler_offset: Constant<Int>,
    interleaving_offset: Constant<Int>,
    mcs_position: Constant<Int>,
    length_position: Constant<Int>,
    scrambler_position: Constant<Int>,
    first_count: Constant<Int>,
    tail_end: Constant<Int>,
    polynomial: Constant<Int>,
    taps: Constant<Int>,
    /// A one for each MCS that the option lacks.
    missing: Table,
}

impl Fields {
    pub fn new(config: Config) -> Self {
        let source = |n: usize| if config.dialect.bit_order() == BitOrder::MsbFirst { 1 << n } else { 0x80 >> n };
        let range = config.option.mcs_range();
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            accepting: Signal::default(),
            command: Stream::new(32),
            psdu: Stream::new(8),
            start: Signal::default(),
            error: Signal::default(),
            output_valid: Signal::default(),
            output_ready: Signal::default(),
            output_data: Signal::default(),
            output_plain: Signal::default(),
            output_closing: Signal::default(),
            output_header: Signal::default(),
            output_mode: Bus::unsigned(4),
            block_end: Signal::default(),
            state: DFF::default(),
            refused: DFF::default(),
            header: DFF::default(),
            mcs: Reg::unsigned(3),
            scrambler: Reg::unsigned(2),
            interleaving: DFF::default(),
            remaining: Reg::unsigned(command::LENGTH.len()),
            length: Bus::unsigned(command::LENGTH.len()),
            mcs_field: Bus::unsigned(command::MCS.len()),
            count: Reg::unsigned(5),
            content: Bus::unsigned(32),
            octet: Reg::unsigned(8),
            reorder: BitMatrix::new(8, (0..8).map(source)),
            seeds: Table::new(Scrambler::ALL.map(|scrambler| scrambler.seed().into())),
            noise: Reg::unsigned(PN9.degree() as usize),
            noise_bit: Signal::default(),
            valid: DFF::default(),
            data: DFF::default(),
            longest: constant(MAX_LENGTH),
            lowest_mcs: constant(*range.start()),
            mcs_offset: constant(command::MCS.start),
            scrambler_offset: constant(command::SCRAMBLER.start),
            interleaving_offset: constant(command::INTERLEAVING.start),
            mcs_position: constant(position::MCS),
            length_position: constant(position::LENGTH),
            scrambler_position: constant(position::SCRAMBLER),
            first_count: constant(32 - CONTENT_BITS),
            tail_end: constant(TAIL_BITS - 1),
            polynomial: constant(HCS_POLYNOMIAL),
            taps: constant(PN9.taps()),
            missing: Table::new((0..8).map(|mcs| (!range.contains(&mcs)).into())),
        }
    }
}

impl Logic for Fields {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Fields: checks the command, and sends the header and the scrambled data field, a bit at a time.");
        dff_setup!(self, clock, state, refused, header, mcs, scrambler, interleaving, remaining, count, octet, noise);
        dff_setup!(self, clock, valid, data);
        self.length.next = self.command.data.val();
        self.mcs_field.next = self.command.data.val() >> self.mcs_offset.val();
        self.missing.address.next = self.mcs_field.val();
        self.reorder.operand.next = self.psdu.data.val();
        self.seeds.address.next = self.scrambler.q.val();
        self.command.ready.next = self.state.q.val() == State::Idle && self.accepting.val();
        self.psdu.ready.next = self.state.q.val() == State::Fetch && self.remaining.q.val().any();
        self.start.next = self.state.q.val() == State::Check && !self.refused.q.val();
        self.error.next = self.state.q.val() == State::Check && self.refused.q.val();

        self.content.next = (self.mcs.q.val() << self.mcs_position.val())
            | ((self.remaining.q.val() & self.longest.val()) << self.length_position.val())
            | (self.scrambler.q.val() << self.scrambler_position.val());
        if self.state.q.val() == State::Content {
            self.output_plain.next = self.content.val().get_bit((self.count.q.val() ^ 31).index());
        } else {
            self.output_plain.next = (self.state.q.val() == State::Hcs || self.state.q.val() == State::Psdu)
                && self.octet.q.val().get_bit(7);
        }
        self.noise_bit.next = (self.noise.q.val() & self.taps.val()).xor();
        self.data.d.next = self.output_plain.val()
            != (self.noise_bit.val() && !self.header.q.val() && self.state.q.val() != State::Tail);
        // A clock passes after each bit, in which the next reaches `data`.
        self.valid.d.next = self.state.q.val() != State::Idle
            && self.state.q.val() != State::Check
            && self.state.q.val() != State::Fetch
            && !(self.valid.q.val() && self.output_ready.val());
        self.output_valid.next = self.valid.q.val();
        self.output_data.next = self.data.q.val();
        self.output_header.next = self.header.q.val();
        self.output_closing.next = self.state.q.val() == State::Pad
            || (self.state.q.val() == State::Tail && (self.count.q.val() & 7) == self.tail_end.val());
        if self.header.q.val() {
            self.output_mode.next = (self.lowest_mcs.val() << 1) | self.interleaving.q.val();
        } else {
            self.output_mode.next = (self.mcs.q.val() << 1) | self.interleaving.q.val();
        }

        if self.state.q.val() == State::Idle {
            self.remaining.d.next = self.length.val();
            self.mcs.d.next = self.mcs_field.val();
            self.scrambler.d.next = self.command.data.val() >> self.scrambler_offset.val();
            self.interleaving.d.next = self.command.data.val().get_bit(self.interleaving_offset.val().index());
            self.refused.d.next = !(self.length.val() & self.longest.val()).any()
                || (self.length.val() & !self.longest.val()).any()
                || (self.mcs_field.val() >> 3).any()
                || self.missing.data.val().any()
                || (self.command.data.val() >> (self.interleaving_offset.val() + 1)).any();
            if self.command.valid.val() && self.accepting.val() {
                self.state.d.next = State::Check;
            }
        } else if self.state.q.val() == State::Check {
            self.header.d.next = true;
            self.count.d.next = self.first_count.val();
            self.octet.d.next = 0.into();
            self.noise.d.next = self.seeds.data.val();
            if self.refused.q.val() {
                self.state.d.next = State::Fetch;
            } else {
                self.state.d.next = State::Content;
            }
        } else if self.state.q.val() == State::Fetch {
            self.count.d.next = 0.into();
            self.octet.d.next = self.reorder.product.val();
            if !self.psdu.ready.val() {
                if self.refused.q.val() {
                    self.state.d.next = State::Idle;
                } else {
                    self.state.d.next = State::Tail;
                }
            } else if self.psdu.valid.val() {
                self.remaining.d.next = self.remaining.q.val() - 1;
                if !self.refused.q.val() {
                    self.state.d.next = State::Psdu;
                }
            }
        } else if self.valid.q.val() && self.output_ready.val() {
            self.count.d.next = self.count.q.val() + 1;
            if self.state.q.val() == State::Content && self.octet.q.val().get_bit(7) == self.data.q.val() {
                self.octet.d.next = ((self.octet.q.val() << 1) | 1) ^ self.polynomial.val();
            } else {
                self.octet.d.next = (self.octet.q.val() << 1) | 1;
            }
            if !self.header.q.val() {
                self.noise.d.next = (self.noise.q.val() << 1) | self.noise_bit.val();
            }
            if self.output_closing.val() {
                if !self.block_end.val() {
                    self.state.d.next = State::Pad;
                } else if self.header.q.val() {
                    self.state.d.next = State::Fetch;
                    self.header.d.next = false;
                } else {
                    self.state.d.next = State::Idle;
                }
            } else if (self.count.q.val() & 7) == 7 {
                if self.state.q.val() == State::Psdu {
                    self.state.d.next = State::Fetch;
                } else if self.state.q.val() == State::Hcs {
                    self.state.d.next = State::Tail;
                } else if self.count.q.val() == 31 {
                    self.state.d.next = State::Hcs;
                }
            }
        }
        if self.rst.val() {
            self.state.d.next = State::Idle;
            self.valid.d.next = false;
        }
    }
}
