//! The back ends. Each runs batches of cycles that the harness has planned.
//!
//! A cycle is: lower the clock and set the inputs, note all the ports, raise the clock. The inputs
//! are the planned row, changed in the same two ways by `rust_hdl.rs`, `bench.v` and `bench.cpp`:
//!
//! - An input stream offers the next word of its queue if the plan sets its `valid`, or if that
//!   word was refused in the cycle before. Otherwise its `valid` is low.
//! - An output stream's `ready` is also high if the plan sets its `reply` and it was refused in the
//!   cycle before.

mod icarus;
mod process;
mod rust_hdl;
mod vcd;
mod verilator;

use std::path::Path;

use ofdmtx_rtl::verilog::Design;

pub(crate) use self::rust_hdl::RustHdl;
pub(crate) use icarus::Icarus;
pub(crate) use verilator::Verilator;

use crate::Error;
use crate::layout::Layout;

/// The most cycles in a batch.
pub(crate) const MAX_BATCH: usize = 8192;

/// Some cycles to run.
#[derive(Default)]
pub(crate) struct Batch {
    /// An input row for each cycle.
    pub plan: Vec<u64>,
    /// For each input stream, the rows of its next words, with `valid` set: at most one a cycle.
    pub queues: Vec<Vec<u64>>,
}

/// What happened in a batch.
#[derive(Default)]
pub(crate) struct Rows {
    /// For each cycle, the input row and then the output row.
    pub ports: Vec<u64>,
    /// For each cycle, the output bits that are X or Z. Empty if the back end has no such values.
    pub unknown: Vec<u64>,
    /// The batch stopped short, because the logic oscillates.
    pub unsettled: bool,
}

/// A block that is ready to be powered up.
pub(crate) trait Compiled: Send + Sync {
    fn start<'a>(&'a self, layout: &'a Layout, seed: u64, vcd: Option<&Path>) -> Result<Box<dyn Bench + 'a>, Error>;
}

/// A block that is running.
pub(crate) trait Bench {
    /// Runs `batch`, and replaces `rows` with what happened.
    fn run(&mut self, batch: &Batch, rows: &mut Rows) -> Result<(), Error>;

    /// Ends the simulation, and completes its VCD.
    fn finish(self: Box<Self>) -> Result<(), Error>;
}

/// The module `ofdmtx_rows`, which wires the design's ports to an input row and an output row.
fn rows_module(design: &Design, layout: &Layout) -> String {
    let mut connections = vec![".clk(clk)".to_owned()];
    for (side, row) in [(&layout.inputs, "inputs"), (&layout.outputs, "outputs")] {
        for pin in &side.pins {
            let (name, bit, width) = (&pin.name, pin.slot.bit, pin.slot.width);
            connections.push(format!(".{name}({row}[{bit} +: {width}])"));
        }
    }
    let mut spare = String::from("    assign outputs[0] = 1'b1;\n");
    let slots = layout.outputs.pins.iter().map(|pin| pin.slot);
    let ends = slots.clone().map(|slot| slot.bit + slot.width);
    let starts = slots.map(|slot| slot.bit);
    for (from, to) in [1].into_iter().chain(ends).zip(starts.chain([64 * layout.outputs.words])) {
        if from < to {
            spare += &format!("    assign outputs[{}:{from}] = 0;\n", to - 1);
        }
    }
    format!(
        "`timescale 1ns / 1ns\n\
         module ofdmtx_rows (input wire clk, input wire [{}:0] inputs, output wire [{}:0] outputs);\n\
         {spare}    {top} {top} (\n        {}\n    );\nendmodule\n",
        64 * layout.inputs.words - 1,
        64 * layout.outputs.words - 1,
        connections.join(",\n        "),
        top = design.top,
    )
}
