//! A peripheral and its properties, as AND gates and latches.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use ofdmtx_rtl::verilog::Design;
use ofdmtx_sim::{tools::work_dir, yosys};

use crate::circuit::{Circuit, TO_GATES};
use crate::hierarchy::Hierarchy;

impl Circuit {
    /// Elaborates the peripheral `design` inside `properties/peripheral/top.sv`, with the bus's rules from the file
    /// `rules` there. The module `core` and each RAM may give anything.
    pub fn of_peripheral(design: &Design, core: &str, rules: &str) -> Result<Self> {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("properties/peripheral");
        let read = |name: &str| fs::read_to_string(folder.join(name)).with_context(|| format!("cannot read {name}"));
        let attached = Hierarchy::new(design).resolve(&(read(rules)? + &read("crossing.svh")?))?;
        let work = work_dir()?;
        for (name, text) in [
            ("peripheral.v", &design.text),
            ("attached.svh", &attached),
            ("top.sv", &read("top.sv")?),
            ("clocks.v", &read("clocks.v")?),
            ("statements.v", &read("../statements.v")?),
        ] {
            fs::write(work.path().join(name), text)?;
        }
        let script = format!(
            "read_verilog peripheral.v\n\
             read_verilog -sv -formal -DCORE={core} -DPERIPHERAL={} top.sv\n\
             hierarchy -check -top top\n\
             proc\n\
             cutpoint t:$memwr_v2 %m t:$memrd* %i\n\
             techmap -map clocks.v t:$dff\n\
             flatten\n\
             {TO_GATES}",
            design.top
        );
        let warnings = yosys::run(work.path(), "circuit", &script)?;
        ensure!(warnings.is_empty(), "yosys warns:\n{}", warnings.join("\n"));
        Self::read(&fs::read(work.path().join("circuit.aig"))?)
    }
}
