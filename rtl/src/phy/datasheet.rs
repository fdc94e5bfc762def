//! What the comments at the heads of all cores' files have in common.

use crate::verilog::{LICENCE, NO_INIT};
use ofdmtx_model::Width;

/// A whole comment, for the module `top`, which is `what`.
pub fn sheet(top: &str, what: &str, body: &str) -> String {
    let version = env!("CARGO_PKG_VERSION");
    format!(
        "{top}: {what}.
Written by emit-verilog of ofdmtx {version}. Change the options and emit it again, rather than editing it.
{LICENCE}

{body}

Define {NO_INIT} to leave out the initial values of registers and RAMs. Only the tables need theirs."
    )
}

/// The section on the ports.
pub struct Ports {
    /// What one command sends.
    pub unit: &'static str,
    /// What the output stream carries.
    pub words: &'static str,
    /// The command word's fields, from the end of the line that names the port.
    pub command: String,
    /// The line on the output stream.
    pub output: String,
    /// What `busy` means.
    pub busy: &'static str,
}

impl Ports {
    /// Those of a core that sends each `unit` as samples of `width`.
    pub fn of_core(unit: &'static str, width: Width, command: String) -> Self {
        let bits = width.bits();
        let output = format!(
            "m_axis_iq     I in 15:0 and Q in 31:16, two's complement, in the top {bits} bits. \
             tlast marks a {unit}'s last sample."
        );
        Self { unit, words: "samples", command, output, busy: "A frame is under way." }
    }
}

impl std::fmt::Display for Ports {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { unit, words, command, output, busy } = self;
        write!(
            f,
            "Ports (the streams follow AXI4-Stream; a stall delays {words} and never changes them)
  clk, rst      rst is synchronous and active high. One clock is enough, and is needed before the first {unit}.
  s_axis_cmd    One word a {unit}.{command}
  s_axis_psdu   Exactly `length` octets for each command, even a refused one.
  {output}
  busy          {busy}
  error         High for one clock when a command is refused. Its octets are dropped."
        )
    }
}
