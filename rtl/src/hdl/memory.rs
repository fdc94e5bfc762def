//! Memories, written so that yosys infers them.

use super::init::NO_INIT;
use super::*;
use std::fmt::Write;

/// Where synthesis should put a [`Ram`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RamStyle {
    /// Wherever is cheapest: block RAM on an iCE40, and LUT RAM on an ECP5 if it is small.
    Any,
    /// In block RAM.
    Block,
}

/// A memory with one write port and one registered read port. It starts as zeros.
///
/// A word that is read on the clock on which it is written is undefined, which saves the logic to bypass it.
#[derive(LogicBlock)]
pub struct Ram {
    /// The clock of both ports.
    pub clock: Signal<In, Clock>,
    /// One enable for each lane of the word. There is one lane unless [`with_lanes`](Self::with_lanes) made more.
    pub write_lanes: Bus<In>,
    /// The word to write.
    pub write_address: Bus<In>,
    /// What to write in the enabled lanes.
    pub write_data: Bus<In>,
    /// While low, `read_data` holds.
    pub read_enable: Signal<In, Bit>,
    /// The word to read.
    pub read_address: Bus<In>,
    /// The word that was addressed a clock ago.
    pub read_data: Bus<Out>,
    _words: Vec<u64>,
    _lanes: Vec<usize>,
    _preset: usize,
    _style: RamStyle,
}

impl Ram {
    /// 2^`address_bits` unsigned words of `width` bits.
    pub fn new(address_bits: usize, width: usize, style: RamStyle) -> Self {
        Self::with_lanes(address_bits, &[width], style)
    }

    /// Words made of lanes of the given widths, from bit 0 upwards, that are written separately.
    pub fn with_lanes(address_bits: usize, lanes: &[usize], style: RamStyle) -> Self {
        let width = lanes.iter().sum();
        Self {
            clock: Signal::default(),
            write_lanes: Bus::unsigned(lanes.len()),
            write_address: Bus::unsigned(address_bits),
            write_data: Bus::unsigned(width),
            read_enable: Signal::default(),
            read_address: Bus::unsigned(address_bits),
            read_data: Bus::unsigned(width),
            _words: vec![0; 1 << address_bits],
            _lanes: lanes.to_vec(),
            _preset: 1 << address_bits,
            _style: style,
        }
    }

    /// Loads `table` into the top of the memory, to share its read port. The owner must never write there.
    pub fn with_table(mut self, table: &[u64]) -> Self {
        self._preset = self._words.len() - table.len();
        self._words[self._preset..].copy_from_slice(table);
        self
    }

    /// The position and width of each lane.
    fn lanes(widths: &[usize]) -> impl Iterator<Item = (usize, usize)> {
        widths.iter().scan(0, |next, &width| Some((std::mem::replace(next, *next + width), width)))
    }
}

impl Logic for Ram {
    fn update(&mut self) {
        if !self.clock.pos_edge() {
            return;
        }
        if self.read_enable.val() {
            self.read_data.next = Int(self._words[self.read_address.val().index()] as i64);
        }
        let word = &mut self._words[self.write_address.val().index()];
        for (lane, (low, width)) in Self::lanes(&self._lanes).enumerate() {
            if self.write_lanes.val().get_bit(lane) {
                let mask = u64::MAX >> (64 - width) << low;
                *word = *word & !mask | self.write_data.val().0 as u64 & mask;
            }
        }
    }

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let format = self.read_data.format();
        let (width, preset) = (format.width(), self._preset);
        let style = if self._style == RamStyle::Block { ", ram_style = \"block\"" } else { "" };
        let mut text = declare(&format!("no_rw_check{style}"), format, self._words.len());
        text += &format!(
            "reg [{}:0] word;\n\
             `ifndef {NO_INIT}\n\
             integer n;\n\
             initial for (n = 0; n < {preset}; n = n + 1) words[n] = {width}'d0;\n\
             `ifndef SYNTHESIS\n\
             initial word = {width}'d0;\n\
             `endif\n\
             `endif\n",
            width - 1
        );
        text += &contents(format, preset, &self._words[preset..]);
        text += "always @(posedge clk) begin\n";
        if self._lanes.len() == 1 {
            text += "    if (write_lanes) words[write_address] <= write_data;\n";
        } else {
            for (lane, (low, width)) in Self::lanes(&self._lanes).enumerate() {
                let bits = format!("[{}:{low}]", low + width - 1);
                let _ = writeln!(text, "    if (write_lanes[{lane}]) words[write_address]{bits} <= write_data{bits};");
            }
        }
        text += "    if (read_enable) word <= words[read_address];\nend\nassign read_data = word;\n";
        Verilog::Custom(text)
    }
}

/// A lookup table made of logic, with no register. Addresses past its values give zero.
#[derive(LogicBlock)]
pub struct Table {
    /// The entry to look up.
    pub address: Bus<In>,
    /// Its value, in the narrowest format that holds them all.
    pub data: Bus<Out>,
    _words: Vec<u64>,
}

impl Table {
    /// A table of these values.
    pub fn new(values: impl IntoIterator<Item = i64>) -> Self {
        let (format, words) = words_of(values);
        Self { address: Bus::unsigned(clog2(words.len())), data: Bus::new(format), _words: words }
    }
}

impl Logic for Table {
    fn update(&mut self) {
        self.data.next = Int(self._words[self.address.val().index()] as i64);
    }

    fn connect(&mut self) {
        self.data.connect();
    }

    fn hdl(&self) -> Verilog {
        let format = self.data.format();
        let text = declare("rom_style = \"logic\"", format, self._words.len()) + &contents(format, 0, &self._words);
        Verilog::Custom(text + "assign data = words[address];\n")
    }
}

/// A lookup table with a registered output. One of more than 1,024 bits goes in block RAM.
#[derive(LogicBlock)]
pub struct Rom {
    /// The clock.
    pub clock: Signal<In, Clock>,
    /// While low, `data` holds.
    pub enable: Signal<In, Bit>,
    /// The entry to look up.
    pub address: Bus<In>,
    /// The entry that was addressed a clock ago, in the narrowest format that holds them all.
    pub data: Bus<Out>,
    _words: Vec<u64>,
}

impl Rom {
    /// A table of these values.
    pub fn new(values: impl IntoIterator<Item = i64>) -> Self {
        let Table { address, data, _words } = Table::new(values);
        Self { clock: Signal::default(), enable: Signal::default(), address, data, _words }
    }
}

impl Logic for Rom {
    fn update(&mut self) {
        if self.clock.pos_edge() && self.enable.val() {
            self.data.next = Int(self._words[self.address.val().index()] as i64);
        }
    }

    fn connect(&mut self) {
        self.data.connect();
    }

    fn hdl(&self) -> Verilog {
        let format = self.data.format();
        let width = format.width();
        let style = if width * self._words.len() > 1024 { "block" } else { "logic" };
        let mut text = declare(&format!("rom_style = \"{style}\""), format, self._words.len());
        text += &format!("reg [{}:0] word;\n", width - 1);
        text += &format!("`ifndef {NO_INIT}\n`ifndef SYNTHESIS\ninitial word = {width}'d0;\n`endif\n`endif\n");
        text += &contents(format, 0, &self._words);
        Verilog::Custom(text + "always @(posedge clk) if (enable) word <= words[address];\nassign data = word;\n")
    }
}

/// The format of `values`, and their raw bits padded to a power of two.
fn words_of(values: impl IntoIterator<Item = i64>) -> (Format, Vec<u64>) {
    let values: Vec<i64> = values.into_iter().collect();
    let format = Format::holding(values.iter().copied());
    let mut words: Vec<u64> = values.into_iter().map(|value| format.raw(Int(value))).collect();
    words.resize(words.len().next_power_of_two().max(2), 0);
    (format, words)
}

fn declare(attributes: &str, format: Format, depth: usize) -> String {
    format!("(* {attributes} *) reg [{}:0] words [0:{}];\n", format.width() - 1, depth - 1)
}

/// An `initial` block that loads `words` from address `first`.
fn contents(format: Format, first: usize, words: &[u64]) -> String {
    if words.is_empty() {
        return String::new();
    }
    let (width, digits) = (format.width(), format.width().div_ceil(4));
    let entries: Vec<String> =
        (first..).zip(words).map(|(address, word)| format!("words[{address}] = {width}'h{word:0digits$x};")).collect();
    let lines: Vec<String> = entries.chunks(4).map(|line| format!("    {}\n", line.join(" "))).collect();
    format!("initial begin\n{}end\n", lines.concat())
}
