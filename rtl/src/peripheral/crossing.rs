//! The two ways in which anything passes between the clocks.

use crate::hdl::*;
use std::fmt::Write;

/// Brings in a value from another clock. It must come straight from a register, and change by one bit at a time.
#[derive(LogicBlock)]
pub struct Synchroniser {
    pub clock: Signal<In, Clock>,
    pub foreign: Bus<In>,
    pub settled: Bus<Out>,
    unsettled: Reg,
    steady: Reg,
}

impl Synchroniser {
    pub fn new(width: usize) -> Self {
        Self {
            clock: Signal::default(),
            foreign: Bus::unsigned(width),
            settled: Bus::unsigned(width),
            unsettled: Reg::unsigned(width),
            steady: Reg::unsigned(width),
        }
    }
}

impl Logic for Synchroniser {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Synchroniser: `unsettled` may be metastable, and has a whole clock in which to settle.");
        dff_setup!(self, clock, unsettled, steady);
        self.unsettled.d.next = self.foreign.val();
        self.steady.d.next = self.unsettled.q.val();
        self.settled.next = self.steady.q.val();
    }
}

/// A [`Ram`] whose ports have a clock each. Its owner must see that no word is read while it is written.
///
/// It is only ever simulated as Verilog.
#[derive(LogicBlock)]
pub struct TwoClockRam {
    pub write_clk: Signal<In, Clock>,
    /// One enable for each lane of the word.
    pub write_lanes: Bus<In>,
    pub write_address: Bus<In>,
    pub write_data: Bus<In>,
    pub read_clk: Signal<In, Clock>,
    /// While low, `read_data` holds.
    pub read_enable: Signal<In, Bit>,
    pub read_address: Bus<In>,
    pub read_data: Bus<Out>,
    _presets: Vec<(usize, u32)>,
}

impl TwoClockRam {
    /// 2^`address_bits` words of `lanes` lanes, each of `lane_bits`.
    pub fn new(address_bits: usize, lanes: usize, lane_bits: usize) -> Self {
        Self {
            write_clk: Signal::default(),
            write_lanes: Bus::unsigned(lanes),
            write_address: Bus::unsigned(address_bits),
            write_data: Bus::unsigned(lanes * lane_bits),
            read_clk: Signal::default(),
            read_enable: Signal::default(),
            read_address: Bus::unsigned(address_bits),
            read_data: Bus::unsigned(lanes * lane_bits),
            _presets: Vec::new(),
        }
    }

    /// Gives the words at these addresses their first values. All others start as zero.
    pub fn with_presets(self, presets: impl IntoIterator<Item = (usize, u32)>) -> Self {
        Self { _presets: presets.into_iter().collect(), ..self }
    }

    /// Quartus gives up on a loop of more than 5,000 turns, so a deep memory takes several.
    fn initial_values(&self, depth: usize, width: usize) -> String {
        const LONGEST_LOOP: usize = 1024;
        let mut text = "integer n;\ninitial begin\n".to_owned();
        for first in (0..depth).step_by(LONGEST_LOOP) {
            let end = depth.min(first + LONGEST_LOOP);
            let _ = writeln!(text, "    for (n = {first}; n < {end}; n = n + 1) words[n] = {width}'d0;");
        }
        for (address, value) in &self._presets {
            let _ = writeln!(text, "    words[{address}] = {width}'h{value:x};");
        }
        text + &format!("end\n`ifndef SYNTHESIS\ninitial word = {width}'d0;\n`endif\n")
    }
}

impl Logic for TwoClockRam {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let (width, lanes) = (self.read_data.format().width(), self.write_lanes.format().width());
        let (depth, top) = (1 << self.read_address.format().width(), width - 1);
        let mut text = format!("(* no_rw_check, ram_style = \"block\" *) reg [{top}:0] words [0:{}];\n", depth - 1);
        text += &format!("reg [{top}:0] word;\n{}", self.initial_values(depth, width));
        text += "always @(posedge write_clk) begin\n";
        if lanes == 1 {
            text += "    if (write_lanes) words[write_address] <= write_data;\n";
        } else {
            for lane in 0..lanes {
                let bits = format!("[{}:{}]", (lane + 1) * width / lanes - 1, lane * width / lanes);
                let _ = writeln!(text, "    if (write_lanes[{lane}]) words[write_address]{bits} <= write_data{bits};");
            }
        }
        text += "end\nalways @(posedge read_clk) if (read_enable) word <= words[read_address];\n";
        Verilog::Custom(text + "assign read_data = word;\n")
    }
}
