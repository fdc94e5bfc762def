//! The output buffer: preamble, cyclic prefix, window, and the return from [slots](super#slots) to a stream.
//!
//! One RAM holds four symbols from the IFFT and, as a table, the preamble. A 320-sample preamble is four ordinary
//! symbols, each with a prefix, since it is periodic; the window leaves their joins alone, since they are seamless.
//! To the flow control they are four symbols that are already there when a frame starts.
//! The preamble is in 17.3.3 of 802.11a, and the prefix and the window in 17.3.2.4 and 17.3.2.5.
//!
//! Three counters of symbols chase one another, and `reserved` is never more than four ahead of `played`:
//!
//! ```text
//! symbol      4   5   6   7 │ 0   1   2   3   4   5 ...
//!             the preamble  │ from the IFFT, in buffer (symbol mod 4)
//!                             ▲       ▲       ▲
//!                        played  written      reserved
//!                                     └───────┘ on their way through the IFFT
//! ```
//!
//! `position` plays one symbol. Its low bits are the address, so the prefix is the symbol's end, read first:
//!
//! ```text
//! position   48 ... 63 │ 64 65 ... 127      with 64 samples and a prefix of 16
//! address    48 ... 63 │  0  1 ...  63
//! ```

pub(crate) mod window;

use crate::hardware::Fabric;
use crate::hdl::*;
use ofdmtx_model::stage::framer::{Field, Window};
use ofdmtx_model::{Sample, Width};

/// The symbols in the buffer, and in the preamble. A symbol is reserved three symbols before it is played, which
/// covers the wait for a slot and the way through the IFFT.
const DEPTH: usize = 4;

/// The shape of a frame.
#[derive(Clone, Copy, Debug)]
pub struct Shape<'a> {
    /// The samples in a symbol, without its prefix: a power of two.
    pub size: usize,
    /// The samples in each prefix that a symbol may have. The preamble has the first.
    pub prefixes: &'a [usize],
    /// The training fields. Each lasts whole symbols, and all together four. There may be none if there is no window.
    pub preamble: &'a [Field<'a, Sample>],
    /// The width of a rail.
    pub width: Width,
    /// How symbols are joined.
    pub window: Window,
}

/// Plays the preamble on `start`, and then the symbols that it is given, whose slots begin at phase 0.
#[derive(LogicBlock)]
pub struct Framer {
    pub clock: Signal<In, Clock>,
    /// Ends the frame under way.
    pub rst: Signal<In, Bit>,
    pub phase: Bus<In>,
    /// A frame may be started: there is none, or only its last few samples are left.
    pub accepting: Signal<Out, Bit>,
    /// High for one clock to start a frame.
    pub start: Signal<In, Bit>,
    /// From the clock after `start` until the frame's last sample has been taken.
    pub busy: Signal<Out, Bit>,
    /// There is room for one more symbol. It takes two clocks to reflect `reserve`.
    pub room: Signal<Out, Bit>,
    /// High for one clock to claim that room.
    pub reserve: Signal<In, Bit>,
    /// This slot holds a symbol, for which room was claimed.
    pub input_valid: Signal<In, Bit>,
    pub input_re: Bus<In>,
    pub input_im: Bus<In>,
    /// The index of the symbol's prefix.
    pub input_prefix: Bus<In>,
    /// The symbol is the frame's last.
    pub input_last: Signal<In, Bit>,
    /// None, or the samples by which the symbol is cyclically early.
    pub(crate) input_shift: Vec<Bus<In>>,
    /// None, or a flag that chooses the second preamble. It holds from the clock after `start`.
    pub(crate) second_preamble: Vec<Signal<In, Bit>>,
    pub output_valid: Signal<Out, Bit>,
    pub output_ready: Signal<In, Bit>,
    pub output_re: Bus<Out>,
    pub output_im: Bus<Out>,
    /// It is the frame's last.
    pub output_last: Signal<Out, Bit>,

    ram: Ram,
    slot_ends: Schedule,
    /// Symbol numbers modulo 8, in which the preamble is 4 to 7: the next to be claimed, the next to be written, and
    /// the one being played or else the last that was.
    reserved: Reg,
    written: Reg,
    played: Reg,
    has_room: DFF<Bit>,
    closed: DFF<Bit>,
    /// The symbol after the one being played is there.
    ahead: DFF<Bit>,
    /// The one being played is the frame's last.
    ending: DFF<Bit>,
    pending: DFF<Bit>,
    running: DFF<Bit>,
    training: DFF<Bit>,
    can_accept: DFF<Bit>,

    /// The prefix of each symbol in the buffer, side by side.
    choices: Reg,
    first_position: Table,
    nearly_done: Signal<Local, Bit>,
    begins: Signal<Local, Bit>,
    finishes: Signal<Local, Bit>,
    /// This clock fetches the frame's last sample. On an ECP5 that is a register, since it clears so many others.
    finishing: Vec<DFF<Bit>>,
    /// Counts from size - prefix to 2 size - 1. Its low bits are the address.
    position: Reg,
    fetching: DFF<Bit>,
    /// The next clock may begin a symbol: this one fetches a symbol's last sample, or nothing.
    boundary: DFF<Bit>,
    window: window::Window,

    has_preamble: Constant<Bit>,
    has_choices: Constant<Bit>,
    choice_bits: Constant<Int>,
    width: Constant<Int>,
    size_bits: Constant<Int>,
    size: Constant<Int>,
}

pins!(Framer: rst, phase, accepting, start, busy, room, reserve, input_valid, input_re, input_im, input_prefix,
    input_last,
    output_valid, output_ready, output_re, output_im, output_last);
joins!(Framer: takes Rails);

/// The preamble as RAM words: for each symbol's worth of it, the samples that follow the prefix.
fn preamble_words(shape: Shape) -> Vec<u64> {
    let (Shape { size, width, .. }, prefix) = (shape, shape.prefixes[0]);
    let rail = Format::signed(width.bits() as usize);
    let symbols =
        shape.preamble.iter().flat_map(|field| (0..field.length).step_by(prefix + size).map(move |n| (field, n)));
    let words: Vec<u64> = symbols
        .flat_map(|(field, start)| (0..size).map(move |n| width.code(field.sample(start + prefix + n))))
        .map(|code| rail.raw(Int(code.im.into())) << rail.width() | rail.raw(Int(code.re.into())))
        .collect();
    let may_be_empty = shape.window == Window::None;
    assert!(words.len() == DEPTH * size || (words.is_empty() && may_be_empty), "a preamble lasts {DEPTH} symbols");
    words
}

impl Framer {
    /// A framer for frames of this shape.
    ///
    /// # Panics
    /// If the preamble does not last four symbols.
    pub fn new(shape: Shape) -> Self {
        let (width, size_bits) = (shape.width.bits() as usize, clog2(shape.size));
        let (has_preamble, choice_bits) = (!shape.preamble.is_empty(), clog2(shape.prefixes.len()).max(1));
        let prefix = |choice: usize| shape.prefixes[choice.min(shape.prefixes.len() - 1)];
        let address_bits = size_bits + clog2(DEPTH) + usize::from(has_preamble);
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            phase: Bus::unsigned(size_bits),
            accepting: Signal::default(),
            start: Signal::default(),
            busy: Signal::default(),
            room: Signal::default(),
            reserve: Signal::default(),
            input_valid: Signal::default(),
            input_re: Bus::signed(width),
            input_im: Bus::signed(width),
            input_prefix: Bus::unsigned(choice_bits),
            input_last: Signal::default(),
            input_shift: Vec::new(),
            second_preamble: Vec::new(),
            output_valid: Signal::default(),
            output_ready: Signal::default(),
            output_re: Bus::signed(width),
            output_im: Bus::signed(width),
            output_last: Signal::default(),
            ram: Ram::new(address_bits, 2 * width, RamStyle::Block).with_table(&preamble_words(shape)),
            slot_ends: Schedule::before(shape.size, 0),
            reserved: Reg::unsigned(3),
            written: Reg::unsigned(3),
            played: Reg::unsigned(3),
            has_room: DFF::default(),
            closed: DFF::default(),
            ahead: DFF::default(),
            ending: DFF::default(),
            pending: DFF::default(),
            running: DFF::default(),
            training: DFF::default(),
            can_accept: DFF::default(),
            choices: Reg::unsigned(DEPTH * choice_bits),
            first_position: Table::new((0..1 << choice_bits).map(|choice| (shape.size - prefix(choice)) as i64)),
            nearly_done: Signal::default(),
            begins: Signal::default(),
            finishes: Signal::default(),
            finishing: Vec::new(),
            position: Reg::unsigned(size_bits + 1),
            fetching: DFF::default(),
            boundary: DFF::default(),
            window: window::Window::new(shape.window, width),
            has_preamble: Constant::new(has_preamble),
            has_choices: Constant::new(shape.prefixes.len() > 1),
            choice_bits: constant(choice_bits),
            width: constant(width),
            size_bits: constant(size_bits),
            size: constant(shape.size),
        }
    }

    /// The framer of one of two chains. It shifts each symbol cyclically, and has a `second` preamble.
    pub(crate) fn for_two_chains(shape: Shape, second: &[Field<Sample>]) -> Self {
        let (width, size_bits) = (shape.width.bits() as usize, clog2(shape.size));
        // The RAM has a second half like the first, in which only the table is read.
        let unused = vec![0; DEPTH * shape.size];
        let table = [preamble_words(shape), unused, preamble_words(Shape { preamble: second, ..shape })].concat();
        Self {
            input_shift: vec![Bus::unsigned(size_bits)],
            second_preamble: vec![Signal::default()],
            ram: Ram::new(size_bits + clog2(4 * DEPTH), 2 * width, RamStyle::Block).with_table(&table),
            ..Self::new(shape)
        }
    }

    /// The same framer for `fabric`. On an ECP5, the RAM's output register takes the place of the window's first.
    pub fn on(self, fabric: Fabric) -> Self {
        if fabric == Fabric::Ecp5 {
            let (ram, window) = (self.ram.on_ecp5(), self.window.after_late_ram());
            Self { ram, window, finishing: vec![DFF::default()], ..self }
        } else {
            self
        }
    }
}

impl Logic for Framer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Framer: buffers four symbols, and plays them after the preamble, with prefix and window.");
        clock!(self, clock, ram, slot_ends, window);
        dff_setup!(self, clock, reserved, written, played, has_room, closed, ahead, ending, pending, running, training);
        dff_setup!(self, clock, can_accept, choices, position, fetching, boundary);
        self.begins.next =
            self.ahead.q.val() || (self.has_preamble.val() && self.pending.q.val() && !self.running.q.val());
        self.finishes.next = self.boundary.q.val() && self.ending.q.val() && self.running.q.val();
        for n in 0..self.finishing.len() {
            // `ending` settles early in a symbol, so it is known a clock before the boundary.
            self.finishing[n].clock.next = self.clock.val();
            self.finishing[n].d.next = self.finishing[n].q.val();
            if self.window.advance.val() {
                self.finishing[n].d.next = !self.rst.val()
                    && !self.boundary.q.val()
                    && self.ending.q.val()
                    && self.position.q.val() == self.size.val() * 2 - 2;
            }
            self.finishes.next = self.finishing[n].q.val();
        }

        self.ram.write_lanes.next = self.input_valid.val().into();
        self.ram.write_address.next = ((self.written.q.val() & 3) << self.size_bits.val()) | self.phase.val();
        self.ram.write_data.next = (self.input_im.val() << self.width.val())
            | (self.input_re.val() & ((true.to_bits() << self.width.val()) - 1));
        self.slot_ends.phase.next = self.phase.val();
        if self.slot_ends.value.val().any() && self.input_valid.val() {
            self.written.d.next = self.written.q.val() + 1;
            self.closed.d.next = self.input_last.val();
        }
        if self.reserve.val() {
            self.reserved.d.next = self.reserved.q.val() + 1;
        }
        // Bit 2 of the difference is clear while it is under DEPTH.
        self.has_room.d.next = !self.closed.q.val() && !(self.reserved.q.val() - self.played.q.val()).get_bit(2);
        self.ahead.d.next = self.running.q.val() && ((self.played.q.val() + 1) & 7) != self.written.q.val();
        self.ending.d.next = self.closed.q.val() && ((self.played.q.val() + 1) & 7) == self.written.q.val();
        // This near the end, the next frame's first sample can just follow this one's last.
        // That is at the last three positions of the symbol.
        self.nearly_done.next =
            (self.position.q.val() | 3) == self.size.val() * 2 - 1 && (self.position.q.val() & 3).any();
        self.can_accept.d.next =
            !self.pending.q.val() && (!self.running.q.val() || (self.ending.q.val() && self.nearly_done.val()));

        self.first_position.address.next = 0.into();
        if self.has_choices.val() {
            for n in 0..DEPTH {
                if self.input_valid.val() && (self.written.q.val() & 3).index() == n {
                    // Replaces field n, as old ^ (old ^ new).
                    self.choices.d.next = self.choices.q.val()
                        ^ ((((self.choices.q.val() >> (self.choice_bits.val().index() * n))
                            ^ self.input_prefix.val())
                            & ((true.to_bits() << self.choice_bits.val()) - 1))
                            << (self.choice_bits.val().index() * n));
                }
                if ((self.played.q.val() + 1) & 3).index() == n {
                    self.first_position.address.next = self.choices.q.val() >> (self.choice_bits.val().index() * n);
                }
            }
        }

        // From the top, an address is: the preamble's table or the buffer, the symbol, and the sample.
        self.ram.read_enable.next = self.window.advance.val();
        self.ram.read_address.next = (((self.training.q.val().to_bits() << 2) | (self.played.q.val() & 3))
            << self.size_bits.val())
            | (self.position.q.val() & (self.size.val() - 1));
        for n in 0..self.input_shift.len() {
            self.ram.write_address.next = ((self.written.q.val() & 3) << self.size_bits.val())
                | ((self.phase.val() - self.input_shift[n].val()) & (self.size.val() - 1));
            self.ram.read_address.next = ((((self.training.q.val() && self.second_preamble[n].val()).to_bits() << 3)
                | (self.training.q.val().to_bits() << 2)
                | (self.played.q.val() & 3))
                << self.size_bits.val())
                | (self.position.q.val() & (self.size.val() - 1));
        }
        if self.window.advance.val() {
            if self.boundary.q.val() {
                self.position.d.next = self.first_position.data.val();
                self.fetching.d.next = self.begins.val();
                self.boundary.d.next = !self.begins.val();
                if self.begins.val() {
                    self.played.d.next = self.played.q.val() + 1;
                    self.training.d.next = !self.running.q.val() || (self.training.q.val() && self.played.q.val() != 7);
                }
                if self.pending.q.val() && !self.running.q.val() {
                    self.running.d.next = true;
                    self.pending.d.next = false;
                }
            } else {
                self.position.d.next = self.position.q.val() + 1;
                self.boundary.d.next = self.position.q.val() == self.size.val() * 2 - 2;
            }
            if self.finishes.val() || self.rst.val() {
                self.reserved.d.next = 0.into();
                self.written.d.next = 0.into();
                // The symbol before the first: 3 before the preamble's 4, or with no preamble 7 before 0.
                self.played.d.next = ((!self.has_preamble.val()).to_bits() << 2) | 3;
                self.choices.d.next = 0.into();
                self.closed.d.next = false;
                self.running.d.next = false;
            }
        }
        for n in 0..self.finishing.len() {
            // These two again, each with one plain enable and one reset. From the nested conditions above, yosys makes
            // enables that are five LUTs deep.
            self.played.d.next = self.played.q.val();
            if self.window.advance.val() && self.boundary.q.val() && self.begins.val() {
                self.played.d.next = self.played.q.val() + 1;
            }
            self.running.d.next =
                self.running.q.val() || (self.window.advance.val() && self.boundary.q.val() && self.pending.q.val());
            if self.window.advance.val() && (self.finishing[n].q.val() || self.rst.val()) {
                self.played.d.next = ((!self.has_preamble.val()).to_bits() << 2) | 3;
                self.running.d.next = false;
            }
        }
        if self.start.val() {
            self.pending.d.next = true;
        }
        if self.rst.val() {
            self.has_room.d.next = false;
            self.ahead.d.next = false;
            self.pending.d.next = false;
            self.can_accept.d.next = true;
            self.fetching.d.next = false;
            self.boundary.d.next = true;
        }

        self.window.rst.next = self.rst.val();
        self.window.fetching.next = self.fetching.q.val();
        self.window.boundary.next = self.boundary.q.val();
        self.window.joins.next = self.boundary.q.val() && self.running.q.val();
        self.window.after_prefix.next = self.position.q.val() == self.size.val() + 2;
        self.window.finishes.next = self.finishes.val();
        self.window.word.next = self.ram.read_data.val();
        self.window.output_ready.next = self.output_ready.val();
        self.accepting.next = self.can_accept.q.val();
        self.busy.next = self.pending.q.val() || self.running.q.val() || self.window.busy.val();
        self.room.next = self.has_room.q.val();
        self.output_valid.next = self.window.output_valid.val();
        self.output_re.next = self.window.output_re.val();
        self.output_im.next = self.window.output_im.val();
        self.output_last.next = self.window.output_last.val();
    }
}
