//! From a buffer to the bits that are sent.
//!
//! The columns are walked in this order until the codeword's share has been sent. A punctured codeword stops within its
//! parity, and one that repeats goes round again:
//!
//! ```text
//!  ┌─► 0, 1 ... the end of the data ─► 31 ─► first sum ... 30 ─┐
//!  │              data                q(0)   q(1), q(2) ...    │
//!  └───────────────────────────────────────────────────────────┘
//! ```
//!
//! A round of four beats makes one word, while the word before it leaves in four cuts:
//!
//! | Beat | Address | `fetched` holds | Work |
//! |---|---|---|---|
//! | 0 | The word | The last round's next word of q(0) | Completes the last word's rotation, and starts to send it |
//! | 1 | The same word of q(0) | | Finds whether the share ends in this word |
//! | 2 | The next word of q(0) | The word | Counts its bits |
//! | 3 | | The same word of q(0) | Adds q(0) to it, and moves on |

use super::{Address, COLUMNS, DATA_BITS, IndexFields, SENT_BITS, WORD, WORD_BITS, sum_columns};
use crate::hdl::*;

/// Works in rounds of four clocks. A round reads one word, and for parity two of q(0); the next sends it as four cuts.
#[derive(LogicBlock)]
pub struct Sender {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub code: Bus<In>,
    pub data_bits: Bus<In>,
    pub sent_bits: Bus<In>,
    pub punctured: Signal<In, Bit>,
    /// For each buffer, two bits: its codeword is one of the shorter, and one of the uneven.
    pub shares: Bus<In>,
    /// The codewords that have been loaded, summed and sent, modulo 4.
    pub loaded: Bus<In>,
    pub summed: Bus<In>,
    pub sent: Bus<Out>,
    pub write: Signal<In, Bit>,
    pub write_address: Bus<In>,
    pub write_data: Bus<In>,
    pub output_valid: Signal<Out, Bit>,
    pub output_ready: Signal<In, Bit>,
    pub output_data: Bus<Out>,
    pub output_count: Bus<Out>,

    buffers: Ram,
    first_column: Table,
    middle_column: Table,
    /// From the two flags of a share, with `punctured` above them, to what they add to the bits sent.
    adjustment: Table,
    share: Reg,
    /// This codeword's own data bits and sent bits.
    own_data: Reg,
    own_sent: Reg,

    advance: Signal<Local, Bit>,
    /// The clock of the round, one-hot.
    beat: Reg,
    number: Reg,
    /// A codeword is under way, and this round has a word of it.
    open: DFF<Bit>,
    live: DFF<Bit>,
    parity: DFF<Bit>,
    /// The block is one that needs q(0) rotated, and one that needs it as it is too.
    rotating: DFF<Bit>,
    rotated: DFF<Bit>,
    past_middle: DFF<Bit>,
    column: Reg,
    word: Reg,
    next_word: Bus<Local>,
    data_left: Reg,
    sent_left: Reg,
    /// The bits in this word, and those that may still be sent, up to 31.
    held: Reg,
    allowed: Reg,
    data_ends: DFF<Bit>,
    ends: DFF<Bit>,
    count: Reg,

    fetched: Reg,
    sum: Reg,
    valid: DFF<Bit>,
    /// The word that is leaving, and how many of its bits are still to go.
    bits: Reg,
    rest: Reg,

    buffer_offset: Constant<Int>,
    column_offset: Constant<Int>,
    word_bits: Constant<Int>,
    /// The column of q(0).
    last_column: Constant<Int>,
    /// The bits of a whole cut.
    cut_bits: Constant<Int>,
}

impl Sender {
    pub fn new() -> Self {
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            code: Bus::unsigned(4),
            data_bits: Bus::unsigned(DATA_BITS),
            sent_bits: Bus::unsigned(SENT_BITS),
            punctured: Signal::default(),
            shares: Bus::unsigned(4),
            loaded: Bus::unsigned(2),
            summed: Bus::unsigned(2),
            sent: Bus::unsigned(2),
            write: Signal::default(),
            write_address: Bus::unsigned(Address::BITS),
            write_data: Bus::unsigned(WORD),
            output_valid: Signal::default(),
            output_ready: Signal::default(),
            output_data: Bus::unsigned(WORD_BITS),
            output_count: Bus::unsigned(3),
            buffers: Ram::new(Address::BITS, WORD, RamStyle::Block),
            first_column: sum_columns(|_| 0),
            middle_column: sum_columns(|rows| rows / 2),
            // A shorter codeword sends one bit fewer. An uneven one sends one more, or if punctured one fewer.
            adjustment: Table::new([0, -1, 1, 0, 0, -1, -1, -2]),
            share: Reg::unsigned(2),
            own_data: Reg::unsigned(DATA_BITS),
            own_sent: Reg::unsigned(SENT_BITS),
            advance: Signal::default(),
            beat: Reg::unsigned(4),
            number: Reg::unsigned(2),
            open: DFF::default(),
            live: DFF::default(),
            parity: DFF::default(),
            rotating: DFF::default(),
            rotated: DFF::default(),
            past_middle: DFF::default(),
            column: Reg::unsigned(5),
            word: Reg::unsigned(2),
            next_word: Bus::unsigned(2),
            data_left: Reg::unsigned(DATA_BITS),
            sent_left: Reg::unsigned(SENT_BITS),
            held: Reg::unsigned(5),
            allowed: Reg::unsigned(5),
            data_ends: DFF::default(),
            ends: DFF::default(),
            count: Reg::unsigned(5),
            fetched: Reg::unsigned(WORD),
            sum: Reg::unsigned(WORD),
            valid: DFF::default(),
            bits: Reg::unsigned(WORD),
            rest: Reg::unsigned(5),
            buffer_offset: constant(Address::OFFSETS.buffer),
            column_offset: constant(Address::OFFSETS.column),
            word_bits: constant(WORD),
            last_column: constant(COLUMNS - 1),
            cut_bits: constant(WORD_BITS),
        }
    }
}

impl Logic for Sender {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("LDPC sender: data, then parity, and round again, until a codeword's share of bits has been sent.");
        clock!(self, clock, buffers);
        dff_setup!(self, clock, share, own_data, own_sent, beat, number, open, live, parity, rotating, rotated);
        dff_setup!(self, clock, past_middle, column, word, data_left, sent_left, held, allowed, data_ends, ends, count);
        dff_setup!(self, clock, fetched, sum, valid, bits, rest);
        self.first_column.address.next = self.code.val();
        self.middle_column.address.next = self.code.val();
        self.share.d.next = self.shares.val() >> ((self.number.q.val() & 1) << 1);
        self.adjustment.address.next = (self.punctured.val().to_bits() << 2) | self.share.q.val();
        self.own_data.d.next = self.data_bits.val() - self.share.q.val().get_bit(0);
        self.own_sent.d.next = self.sent_bits.val() + self.adjustment.data.val();
        self.past_middle.d.next = self.column.q.val() >= self.middle_column.data.val();

        self.advance.next = !self.valid.q.val() || self.output_ready.val();
        if self.word.q.val() == self.code.val().get_value_last_word() {
            self.next_word.next = 0.into();
        } else {
            self.next_word.next = self.word.q.val() + 1;
        }
        self.buffers.write_lanes.next = self.write.val().into();
        self.buffers.write_address.next = self.write_address.val();
        self.buffers.write_data.next = self.write_data.val();
        self.buffers.read_enable.next = self.advance.val();
        if self.beat.q.val().get_bit(0) {
            self.buffers.read_address.next = (self.number.q.val() << self.buffer_offset.val())
                | (self.column.q.val() << self.column_offset.val())
                | self.word.q.val();
        } else if self.beat.q.val().get_bit(1) {
            self.buffers.read_address.next = (self.number.q.val() << self.buffer_offset.val())
                | (self.last_column.val() << self.column_offset.val())
                | self.word.q.val();
        } else {
            self.buffers.read_address.next = (self.number.q.val() << self.buffer_offset.val())
                | (self.last_column.val() << self.column_offset.val())
                | self.next_word.val();
        }

        if self.advance.val() {
            self.beat.d.next = (self.beat.q.val() << 1) | (self.beat.q.val() >> 3);
            self.fetched.d.next = self.buffers.read_data.val();
            self.rotated.d.next = self.rotating.q.val();
            self.bits.d.next = self.bits.q.val() >> self.cut_bits.val();
            if (self.rest.q.val() >> 3).any() {
                self.rest.d.next = self.rest.q.val() - self.cut_bits.val();
            } else {
                self.rest.d.next = 0.into();
            }

            if self.beat.q.val().get_bit(0) {
                self.valid.d.next = self.live.q.val();
                self.rest.d.next = self.count.q.val();
                self.bits.d.next = ((self.rotated.q.val() && self.fetched.q.val().get_bit(0)).to_bits()
                    << (self.word_bits.val() - 1))
                    ^ self.sum.q.val();

                self.live.d.next =
                    self.open.q.val() && (!self.parity.q.val() || self.summed.val() != self.number.q.val());
                self.data_ends.d.next = false;
                self.held.d.next = self.word_bits.val();
                // data_left <= 27, with no carry chain: it is under 32, and is not 28 to 31.
                if !self.parity.q.val()
                    && !(self.data_left.q.val() >> 5).any()
                    && self.data_left.q.val().get_bits::<3>(2) != 7
                {
                    self.data_ends.d.next = true;
                    self.held.d.next = self.data_left.q.val();
                }
                // min(sent_left, 31)
                self.allowed.d.next = self.sent_left.q.val();
                if (self.sent_left.q.val() >> 5).any() {
                    self.allowed.d.next = 31.into();
                }
            }
            if self.beat.q.val().get_bit(1) {
                self.ends.d.next = self.allowed.q.val() <= self.held.q.val();
            }
            if self.beat.q.val().get_bit(2) {
                self.sum.d.next = self.fetched.q.val();
                self.count.d.next = self.held.q.val();
                if self.ends.q.val() {
                    self.count.d.next = self.allowed.q.val();
                }
                if self.live.q.val() {
                    self.sent_left.d.next = self.sent_left.q.val() - self.held.q.val();
                    self.data_left.d.next = self.data_left.q.val() - self.word_bits.val();
                }
            }
            if self.beat.q.val().get_bit(3) {
                // q(r + 1) = s(r) + q(0) rotated by one, + q(0) from the middle row on. The rotation's top bit is in the
                // next word of q(0), which beat 0 adds.
                if self.rotating.q.val() {
                    if self.past_middle.q.val() {
                        self.sum.d.next = self.sum.q.val() ^ (self.fetched.q.val() >> 1) ^ self.fetched.q.val();
                    } else {
                        self.sum.d.next = self.sum.q.val() ^ (self.fetched.q.val() >> 1);
                    }
                }
                if !self.open.q.val() {
                    self.open.d.next = self.loaded.val() != self.number.q.val();
                } else if self.live.q.val() {
                    self.word.d.next = self.next_word.val();
                    if self.ends.q.val() {
                        self.open.d.next = false;
                        self.number.d.next = self.number.q.val() + 1;
                    }
                    if self.data_ends.q.val() {
                        self.parity.d.next = true;
                        self.column.d.next = self.last_column.val();
                        self.word.d.next = 0.into();
                    } else if self.next_word.val() == 0 {
                        if self.column.q.val() == self.last_column.val() {
                            self.rotating.d.next = true;
                            self.column.d.next = self.first_column.data.val();
                        } else if self.column.q.val() == self.last_column.val() - 1 {
                            self.parity.d.next = false;
                            self.rotating.d.next = false;
                            self.column.d.next = 0.into();
                        } else {
                            self.column.d.next = self.column.q.val() + 1;
                        }
                    }
                }
            }
        }
        if self.parity.q.val() || !self.open.q.val() {
            self.data_left.d.next = self.own_data.q.val();
        }
        if !self.open.q.val() {
            self.sent_left.d.next = self.own_sent.q.val();
            self.parity.d.next = false;
            self.rotating.d.next = false;
            self.column.d.next = 0.into();
            self.word.d.next = 0.into();
        }
        if self.rst.val() {
            self.beat.d.next = 1.into();
            self.number.d.next = 0.into();
            self.open.d.next = false;
            self.live.d.next = false;
            self.valid.d.next = false;
        }

        self.sent.next = self.number.q.val();
        self.output_valid.next = self.valid.q.val();
        self.output_data.next = self.bits.q.val();
        if (self.rest.q.val() >> 3).any() {
            self.output_count.next = self.cut_bits.val();
        } else {
            self.output_count.next = self.rest.q.val();
        }
    }
}
