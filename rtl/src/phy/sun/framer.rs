//! The training fields, the cyclic prefix, and the buffer before the output.
//!
//! Every part of a frame is made of quarters of a transform. One RAM holds sixteen such pages: two symbols, and the
//! distinct quarters of the training fields. A table says which page to play in each segment of the frame.
//!
//! ```text
//! segment   ... 30 31 │ 32 33 34 35 36 │ 40 41 42 43 44 │ 32 ...
//! page        8 to 15 │  3  0  1  2  3 │  7  4  5  6  7 │  3 ...
//!        the preamble │ bank 0         │ bank 1         │           A symbol's last quarter is also its prefix.
//! ```
//!
//! The [shared framer](crate::stage::framer) takes slots of samples in order, which the folded IFFT does not give.

use crate::hdl::*;
use ofdmtx_model::phy::sun::{Config, preamble::Preamble};

/// The first segment of a symbol from bank 0; bank 1's is 8 more. The preamble's segments end just before it.
const SYMBOL: usize = 32;

layout! {
    /// A segment's number, from [`SYMBOL`] on.
    struct Segment {
        quarter: 2,
        /// It is the fifth of its symbol, and so the last.
        is_fifth: 1,
        bank: 1,
        zero: 1,
        /// It is not part of the preamble.
        in_symbol: 1,
    }
}

/// Plays the preamble from `start` on, and then each symbol as it becomes whole.
#[derive(LogicBlock)]
pub struct Framer {
    pub clock: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    /// Begins a frame. It must not come while `busy`.
    pub start: Signal<In, Bit>,
    pub busy: Signal<Out, Bit>,
    /// A whole symbol may be written.
    pub room: Signal<Out, Bit>,
    pub input_valid: Signal<In, Bit>,
    pub input_index: Bus<In>,
    pub input_re: Bus<In>,
    pub input_im: Bus<In>,
    /// This sample completes its symbol.
    pub input_end: Signal<In, Bit>,
    /// That symbol is the frame's last.
    pub input_last: Signal<In, Bit>,
    pub output_valid: Signal<Out, Bit>,
    pub output_ready: Signal<In, Bit>,
    pub output_re: Bus<Out>,
    pub output_im: Bus<Out>,
    pub output_last: Signal<Out, Bit>,

    ram: Ram,
    pages: Table,
    playing: DFF<Bit>,
    segment: Reg,
    offset: Reg,
    write_bank: DFF<Bit>,
    /// The whole symbols in the RAM: 0, 1 or 2, as so many ones.
    stored: Reg,
    /// The frame's last symbol has been written.
    closed: DFF<Bit>,
    read: Signal<Local, Bit>,
    symbol_end: Signal<Local, Bit>,
    valid: DFF<Bit>,
    last: DFF<Bit>,
    first_segment: Constant<Int>,
    offset_bits: Constant<Int>,
    last_offset: Constant<Int>,
    width: Constant<Int>,
}

impl Framer {
    pub fn new(config: Config) -> Self {
        let (quarter, bits) = (config.option.prefix(), config.width.bits() as usize);
        let rail = Format::signed(bits);
        let word = |sample| {
            let code = config.width.code(sample);
            rail.raw(Int(code.re.into())) | rail.raw(Int(code.im.into())) << bits
        };
        let preamble: Vec<u64> = Preamble::fixed(config.option, config.width).samples().into_iter().map(word).collect();
        let first_segment = SYMBOL - preamble.len() / quarter;
        let (mut table, mut pages) = (Vec::new(), vec![0; first_segment]);
        for segment in preamble.chunks(quarter) {
            let page = table.chunks(quarter).take_while(|&page| page != segment).count();
            if page * quarter == table.len() {
                table.extend(segment);
            }
            pages.push(8 + page as i64);
        }
        assert!(table.len() <= 8 * quarter, "the training fields have at most eight distinct quarters");
        table.resize(8 * quarter, 0);
        pages.extend((0..16).map(|segment| segment / 8 * 4 + (segment + 3) % 4));
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            start: Signal::default(),
            busy: Signal::default(),
            room: Signal::default(),
            input_valid: Signal::default(),
            input_index: Bus::unsigned(clog2(quarter) + 2),
            input_re: Bus::unsigned(bits),
            input_im: Bus::unsigned(bits),
            input_end: Signal::default(),
            input_last: Signal::default(),
            output_valid: Signal::default(),
            output_ready: Signal::default(),
            output_re: Bus::unsigned(bits),
            output_im: Bus::unsigned(bits),
            output_last: Signal::default(),
            ram: Ram::new(clog2(quarter) + 4, 2 * bits, RamStyle::Block).with_table(&table),
            pages: Table::new(pages),
            playing: DFF::default(),
            segment: Reg::unsigned(6),
            offset: Reg::unsigned(clog2(quarter)),
            write_bank: DFF::default(),
            stored: Reg::unsigned(2),
            closed: DFF::default(),
            read: Signal::default(),
            symbol_end: Signal::default(),
            valid: DFF::default(),
            last: DFF::default(),
            first_segment: constant(first_segment),
            offset_bits: constant(clog2(quarter)),
            last_offset: constant(quarter - 1),
            width: constant(bits),
        }
    }
}

impl Logic for Framer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Framer: plays the training fields from a table, and each symbol with its prefix from two banks.");
        dff_setup!(self, clock, playing, segment, offset, write_bank, stored, closed, valid, last);
        clock!(self, clock, ram);
        self.ram.write_lanes.next = self.input_valid.val().into();
        self.ram.write_address.next =
            (self.write_bank.q.val().to_bits() << (self.offset_bits.val() + 2)) | self.input_index.val();
        self.ram.write_data.next = (self.input_im.val() << self.width.val()) | self.input_re.val();

        self.read.next = self.playing.q.val()
            && (!self.valid.q.val() || self.output_ready.val())
            && (!self.segment.q.val().get_value_in_symbol().any() || self.stored.q.val().get_bit(0));
        self.symbol_end.next = self.segment.q.val().get_value_in_symbol().any()
            && self.segment.q.val().get_value_is_fifth().any()
            && self.offset.q.val() == self.last_offset.val();
        self.pages.address.next = self.segment.q.val();
        self.ram.read_enable.next = self.read.val();
        self.ram.read_address.next = (self.pages.data.val() << self.offset_bits.val()) | self.offset.q.val();
        if self.output_ready.val() {
            self.valid.d.next = false;
        }
        if self.read.val() {
            self.valid.d.next = true;
            self.last.d.next = false;
            self.offset.d.next = self.offset.q.val() + 1;
            if self.symbol_end.val() {
                // Clears `is_fifth`, and turns to the other bank.
                self.segment.d.next = self.segment.q.val() ^ 12;
                self.stored.d.next = self.stored.q.val() >> 1;
                if self.closed.q.val() && !self.stored.q.val().get_bit(1) {
                    self.last.d.next = true;
                    self.playing.d.next = false;
                }
            } else if self.offset.q.val() == self.last_offset.val() {
                self.segment.d.next = self.segment.q.val() + 1;
            }
        }
        if self.input_valid.val() && self.input_end.val() {
            self.write_bank.d.next = !self.write_bank.q.val();
            self.closed.d.next = self.input_last.val();
            if self.read.val() && self.symbol_end.val() {
                self.stored.d.next = self.stored.q.val();
            } else {
                self.stored.d.next = (self.stored.q.val() << 1) | 1;
            }
        }

        if !self.playing.q.val() {
            self.playing.d.next = self.start.val();
            self.segment.d.next = self.first_segment.val();
            self.offset.d.next = 0.into();
            self.write_bank.d.next = false;
            self.stored.d.next = 0.into();
            self.closed.d.next = false;
        }
        if self.rst.val() {
            self.playing.d.next = false;
            self.valid.d.next = false;
        }
        self.busy.next = self.playing.q.val() || self.valid.q.val();
        self.room.next = !self.stored.q.val().get_bit(1);
        self.output_valid.next = self.valid.q.val();
        self.output_re.next = self.ram.read_data.val();
        self.output_im.next = self.ram.read_data.val() >> self.width.val();
        self.output_last.next = self.last.q.val();
    }
}
