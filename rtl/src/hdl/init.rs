//! Initial values, which registers, memories and multipliers can all do without.

/// A Verilog macro that removes the initial values of registers and RAMs, to show that `rst` alone is enough.
pub const NO_INIT: &str = "OFDMTX_NO_INIT";
