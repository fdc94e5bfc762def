//! Holds emitted Verilog to Verilator's linter and to yosys.

use ofdmtx_rtl::verilog::Design;

use crate::tools::{Tool, ToolError, work_dir, write_input};
use crate::{Error, Fabric, netlist};

/// Requires `verilator --lint-only -Wall -Wno-DECLFILENAME` to pass, with and without
/// `OFDMTX_NO_INIT`.
pub fn verilator(design: &Design) -> Result<(), Error> {
    let verilator = Tool::Verilator.find()?;
    let work = work_dir()?;
    let file = format!("{}.v", design.top);
    write_input(work.path(), &file, &design.text)?;
    for defines in [&[][..], &["-DOFDMTX_NO_INIT"]] {
        let arguments = ["--lint-only", "-Wall", "-Wno-DECLFILENAME", &file];
        verilator.run(work.path(), [&arguments, defines].concat())?;
    }
    Ok(())
}

/// Requires yosys to synthesise the design for `fabric` with no warning.
pub fn yosys(design: &Design, fabric: Fabric) -> Result<(), Error> {
    let warnings = netlist::synthesize(design, fabric)?.warnings;
    if warnings.is_empty() { Ok(()) } else { Err(ToolError::failed("yosys", &warnings.join("\n")).into()) }
}
