//! The choice of simulator.

use std::fmt;
use std::path::PathBuf;

use crate::Fabric;

/// What runs a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Backend {
    /// rust-hdl's simulator. It needs no other tool.
    RustHdl,
    /// The emitted Verilog in Icarus, which sees X and Z.
    Icarus,
    /// The emitted Verilog in Verilator, which is by far the fastest.
    Verilator,
    /// The netlist that yosys makes of the emitted Verilog, in Icarus.
    Netlist(Fabric),
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::RustHdl => f.write_str("rust-hdl"),
            Self::Icarus => f.write_str("Icarus"),
            Self::Verilator => f.write_str("Verilator"),
            Self::Netlist(fabric) => write!(f, "its {fabric} netlist"),
        }
    }
}

/// How to compile a block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    /// What runs it.
    pub backend: Backend,
    /// Defines `OFDMTX_NO_INIT`, so that registers and RAMs start as X in Icarus and at random in
    /// Verilator. A stream's fields may then be X while its `valid` is low, as in a netlist.
    pub no_init: bool,
    /// Where each run writes every signal, as a value change dump, whether it passes or fails.
    pub vcd: Option<PathBuf>,
}

impl Backend {
    /// This back end, with [`Options::no_init`].
    pub fn no_init(self) -> Options {
        Options { no_init: true, ..self.into() }
    }

    /// This back end, with [`Options::vcd`].
    pub fn vcd(self, file: impl Into<PathBuf>) -> Options {
        Options { vcd: Some(file.into()), ..self.into() }
    }
}

impl From<Backend> for Options {
    fn from(backend: Backend) -> Self {
        Self { backend, no_init: false, vcd: None }
    }
}
