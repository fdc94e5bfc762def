//! From octets to the words of a codeword's data.

use super::{Address, CODEWORD_BITS, DATA_BITS, WORD, WORD_BITS};
use crate::hdl::*;
use crate::stage::gearbox::Unpacker;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Idle,
    Size,
    Settle,
    Begin,
    Cut,
    Finish,
}

/// Makes each word from four cuts of 7, 7, 7 and 6 bits. Zeros complete the last word; later ones are not written.
#[derive(LogicBlock)]
pub struct Loader {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    /// The words in a block, less one.
    pub last_word: Bus<In>,
    pub data_bits: Bus<In>,
    pub shorter: Bus<In>,
    pub uneven: Bus<In>,
    pub input_valid: Signal<In, Bit>,
    pub input_ready: Signal<Out, Bit>,
    pub input_data: Bus<In>,
    /// The codewords that have been sent, and that have been loaded, modulo 4.
    pub sent: Bus<In>,
    pub loaded: Bus<Out>,
    /// For each buffer, two bits: its codeword is one of the shorter, and one of the uneven.
    pub shares: Bus<Out>,
    /// The memory's write port is taken on the next clock.
    pub pause: Signal<In, Bit>,
    pub write: Signal<Out, Bit>,
    /// It stays at a codeword's last word for three clocks after `loaded` has counted it, and while no buffer is free.
    pub write_address: Bus<Out>,
    pub write_data: Bus<Out>,

    state: DFF<State>,
    cutting: DFF<Bit>,
    number: Reg,
    is_shorter: DFF<Bit>,
    is_uneven: DFF<Bit>,
    flags: Reg,
    /// The bits that are left after this word; and from that, the next word's bits and whether it is the last.
    left: Reg,
    next_bits: Reg,
    next_ends: DFF<Bit>,
    /// The bits that are left in this word.
    rest: Reg,
    ends: DFF<Bit>,
    cuts: Reg,
    step: Signal<Local, Bit>,
    unpacker: Unpacker,
    stepped: DFF<Bit>,
    /// The word's first three cuts.
    earlier: Reg,
    writing: DFF<Bit>,
    column: Reg,
    word: Reg,

    buffer_offset: Constant<Int>,
    column_offset: Constant<Int>,
    word_bits: Constant<Int>,
    /// The bits of a whole cut.
    cut_bits: Constant<Int>,
}

impl Loader {
    pub fn new() -> Self {
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            last_word: Bus::unsigned(2),
            data_bits: Bus::unsigned(DATA_BITS),
            shorter: Bus::unsigned(CODEWORD_BITS),
            uneven: Bus::unsigned(CODEWORD_BITS),
            input_valid: Signal::default(),
            input_ready: Signal::default(),
            input_data: Bus::unsigned(8),
            sent: Bus::unsigned(2),
            loaded: Bus::unsigned(2),
            shares: Bus::unsigned(4),
            pause: Signal::default(),
            write: Signal::default(),
            write_address: Bus::unsigned(Address::BITS),
            write_data: Bus::unsigned(WORD),
            state: DFF::default(),
            cutting: DFF::default(),
            number: Reg::unsigned(CODEWORD_BITS),
            is_shorter: DFF::default(),
            is_uneven: DFF::default(),
            flags: Reg::unsigned(4),
            left: Reg::unsigned(DATA_BITS),
            next_bits: Reg::unsigned(5),
            next_ends: DFF::default(),
            rest: Reg::unsigned(5),
            ends: DFF::default(),
            cuts: Reg::unsigned(2),
            step: Signal::default(),
            unpacker: Unpacker::new(),
            stepped: DFF::default(),
            earlier: Reg::unsigned(3 * WORD_BITS),
            writing: DFF::default(),
            column: Reg::unsigned(5),
            word: Reg::unsigned(2),
            buffer_offset: constant(Address::OFFSETS.buffer),
            column_offset: constant(Address::OFFSETS.column),
            word_bits: constant(WORD),
            cut_bits: constant(WORD_BITS),
        }
    }
}

impl Logic for Loader {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("LDPC loader: cuts each codeword's share of the data into 27-bit words.");
        clock!(self, clock, unpacker);
        dff_setup!(self, clock, state, cutting, number, is_shorter, is_uneven, flags, left, next_bits, next_ends);
        dff_setup!(self, clock, rest, ends, cuts, stepped, earlier, writing, column, word);
        if self.number.q.val() == self.shorter.val() {
            self.is_shorter.d.next = false;
        }
        if self.number.q.val() == self.uneven.val() {
            self.is_uneven.d.next = false;
        }
        // left <= 27, with no carry chain: it is under 32, and is not 28 to 31.
        self.next_ends.d.next = !(self.left.q.val() >> 5).any() && self.left.q.val().get_bits::<3>(2) != 7;
        if !(self.left.q.val() >> 5).any() && self.left.q.val().get_bits::<3>(2) != 7 {
            self.next_bits.d.next = self.left.q.val();
        } else {
            self.next_bits.d.next = self.word_bits.val();
        }

        self.step.next = self.cutting.q.val() && self.input_valid.val() && !self.pause.val();
        self.unpacker.rst.next = self.rst.val();
        self.unpacker.input_data.next = self.input_data.val();
        self.unpacker.step.next = self.step.val();
        self.input_ready.next = self.unpacker.input_ready.val();
        if (self.rest.q.val() >> 3).any() {
            self.unpacker.count.next = self.cut_bits.val();
        } else {
            self.unpacker.count.next = self.rest.q.val();
        }
        if self.step.val() {
            self.cuts.d.next = self.cuts.q.val() + 1;
            if (self.rest.q.val() >> 3).any() {
                self.rest.d.next = self.rest.q.val() - self.cut_bits.val();
            } else {
                self.rest.d.next = 0.into();
            }
        }
        if self.state.q.val() == State::Begin || (self.step.val() && self.cuts.q.val() == 3) {
            self.rest.d.next = self.next_bits.q.val();
            self.ends.d.next = self.next_ends.q.val();
            self.left.d.next = self.left.q.val() - self.word_bits.val();
        }

        self.stepped.d.next = self.step.val();
        self.writing.d.next = self.step.val() && self.cuts.q.val() == 3;
        if self.stepped.q.val() {
            self.earlier.d.next =
                (self.unpacker.word.val() << (self.cut_bits.val() * 2)) | (self.earlier.q.val() >> self.cut_bits.val());
        }
        if self.writing.q.val() && self.cutting.q.val() {
            self.word.d.next = self.word.q.val() + 1;
            if self.word.q.val() == self.last_word.val() {
                self.word.d.next = 0.into();
                self.column.d.next = self.column.q.val() + 1;
            }
        }

        match self.state.q.val() {
            State::Idle => {
                // Both buffers are full when the loader is two codewords ahead.
                if ((self.number.q.val() ^ self.sent.val()) & 3) != 2 {
                    self.state.d.next = State::Size;
                }
            }
            State::Size => {
                self.left.d.next = self.data_bits.val() - self.is_shorter.q.val();
                if self.number.q.val().get_bit(0) {
                    self.flags.d.next = (self.is_uneven.q.val().to_bits() << 3)
                        | (self.is_shorter.q.val().to_bits() << 2)
                        | (self.flags.q.val() & 3);
                } else {
                    self.flags.d.next =
                        (self.is_uneven.q.val().to_bits() << 1) | self.is_shorter.q.val() | (self.flags.q.val() & 12);
                }
                self.state.d.next = State::Settle;
            }
            State::Settle => self.state.d.next = State::Begin,
            State::Begin => {
                self.cuts.d.next = 0.into();
                self.column.d.next = 0.into();
                self.word.d.next = 0.into();
                self.cutting.d.next = true;
                self.state.d.next = State::Cut;
            }
            State::Cut => {
                if self.step.val() && self.cuts.q.val() == 3 && self.ends.q.val() {
                    self.cutting.d.next = false;
                    self.state.d.next = State::Finish;
                }
            }
            State::Finish => {
                self.number.d.next = self.number.q.val() + 1;
                self.state.d.next = State::Idle;
            }
        }
        if self.rst.val() {
            self.state.d.next = State::Idle;
            self.cutting.d.next = false;
            self.number.d.next = 0.into();
            self.is_shorter.d.next = true;
            self.is_uneven.d.next = true;
        }

        self.loaded.next = self.number.q.val();
        self.shares.next = self.flags.q.val();
        self.write.next = self.writing.q.val();
        self.write_address.next = (self.number.q.val() << self.buffer_offset.val())
            | (self.column.q.val() << self.column_offset.val())
            | self.word.q.val();
        self.write_data.next = (self.unpacker.word.val() << (self.cut_bits.val() * 3)) | self.earlier.q.val();
    }
}
