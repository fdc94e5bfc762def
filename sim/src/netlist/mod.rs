//! Synthesises a design into a netlist that can be simulated in its place.

use std::collections::BTreeMap;
use std::fs;

use ofdmtx_rtl::verilog::Design;

use crate::cache::Entry;
use crate::tools::{Tool, work_dir, write_input};
use crate::{Error, Fabric, yosys};

/// A design after synthesis.
pub struct Netlist {
    /// The netlist and the models of its cells. It has the top module and the ports of its source.
    pub design: Design,
    /// yosys's warnings.
    pub warnings: Vec<String>,
    /// How many cells of each type it has.
    pub cells: BTreeMap<String, usize>,
}

/// Synthesises `design` for `fabric`. The result is cached.
pub fn synthesize(design: &Design, fabric: Fabric) -> Result<Netlist, Error> {
    let libraries: &[&str] = match fabric {
        Fabric::Ice40 | Fabric::Ice40Dsp => &["+/ice40/cells_sim.v"],
        Fabric::Ecp5 => &["+/ecp5/common_sim.vh", "+/ecp5/ccu2c_sim.vh"],
    };
    // Single-bit nets and no aliases: an event-driven simulator is far quicker so.
    let mut script = format!(
        "read_verilog design.v\n{} -top {}\nsplitnets\nopt_clean -purge\n\
         write_verilog -noattr netlist.v\n",
        fabric.synth_command(),
        design.top,
    );
    for library in libraries {
        script += &format!("write_file -a cells.v {library}\n");
    }

    let work = work_dir()?;
    let files = ["netlist.v", "cells.v", "warnings"].map(|name| work.path().join(name));
    let [netlist, cells, warnings] = &files;
    let entry = Entry::lock(&[&Tool::Yosys.find()?.identity(), &script, &design.text]);
    if !entry.restore(work.path()) {
        write_input(work.path(), "design.v", &design.text)?;
        write_input(work.path(), "warnings", yosys::run(work.path(), "synth", &script)?.join("\n"))?;
        entry.store(&files);
    }

    let mut text = String::from("`define NO_ICE40_DEFAULT_ASSIGNMENTS\n`define NO_INCLUDES\n");
    // Icarus 11 cannot parse one `$error`, in a cell that synthesis never makes.
    text += &fs::read_to_string(cells)?.replace("$error(", "initial $error(");
    if fabric == Fabric::Ecp5 {
        text += &ecp5_hard_cells();
    }
    let netlist = fs::read_to_string(netlist)?;
    Ok(Netlist {
        cells: count_cells(&netlist),
        design: Design { top: design.top.clone(), text: text + &netlist, ports: design.ports.clone() },
        warnings: fs::read_to_string(warnings)?.lines().map(str::to_owned).collect(),
    })
}

/// yosys begins each instance with its type, on a line that is indented once and ends in a bracket.
fn count_cells(netlist: &str) -> BTreeMap<String, usize> {
    let mut cells = BTreeMap::new();
    let openings = netlist.lines().filter_map(|line| line.strip_prefix("  ")?.strip_suffix('(')?.split_once(' '));
    for (kind, _) in openings.filter(|(kind, _)| kind.starts_with(char::is_alphabetic)) {
        *cells.entry(kind.to_owned()).or_default() += 1;
    }
    cells
}

/// Models of the ECP5's block RAM and multiplier, which yosys lacks. These cells have a port for
/// each bit, so in the file `~A:3~` stands for `A2, A1, A0`.
fn ecp5_hard_cells() -> String {
    let expand = |list: &str| -> Option<String> {
        let names: Vec<String> = if list == "INITVAL" {
            (0..64).rev().map(|n| format!("INITVAL_{n:02X}")).collect()
        } else if list == "INITVAL=0" {
            (0..64).map(|n| format!("INITVAL_{n:02X} = 0")).collect()
        } else {
            let (name, width) = list.split_once(':')?;
            let bits = (0..width.parse::<u32>().ok()?).rev();
            bits.map(|bit| format!("{name}{bit}")).collect()
        };
        Some(names.join(", "))
    };
    include_str!("ecp5_cells.v").split('~').map(|piece| expand(piece).unwrap_or_else(|| piece.to_owned())).collect()
}
