//! The comment at the head of the Verilog.

use super::{CLOCKS_PER_SAMPLE, LATENCY, top};
use crate::phy::datasheet::{Ports, sheet};
use ofdmtx_model::phy::sun::{Config, Dialect};

pub fn core(config: Config) -> String {
    let standard = match config.dialect {
        Dialect::Standard => "IEEE Std 802.15.4g-2012 (MR-OFDM)",
        Dialect::Draft => "the DRAFT of 802.15.4g, which real receivers do not understand",
    };
    let (option, lowest, rate) =
        (config.option.number(), *config.option.mcs_range().start(), config.option.sample_rate());
    let (kilosamples, megahertz) = (rate / 1e3, rate * CLOCKS_PER_SAMPLE as f64 / 1e6);
    let warnings: String = config.warnings().iter().map(|warning| format!("\n{warning}.")).collect();
    let command = format!(
        " 15:0 length, 1 to 2047 octets; 23:16 MCS, {lowest} to 6; 25:24 scrambler;
                26 phyOFDMInterleaving; 31:27 zero."
    );
    let (bits, ports) = (config.width.bits(), Ports::of_core("frame", config.width, command));
    let body = format!(
        "Parameters
  bits     {bits}
  option   {option}

{ports}

Scale
  Full scale is 4 in the units of Annex L, so each rail's RMS is about -16 dBFS. Peaks saturate.

Latency
  The first sample is offered {LATENCY} clocks after the command. Take samples at {kilosamples:.3} kS/s. With its input
  always valid, the core keeps up with that from {CLOCKS_PER_SAMPLE} clocks a sample: a clock of {megahertz:.0} MHz or more.

Only Option 2 at MCS 3 with scrambler 0 is confirmed by the standard's examples; see docs/802.15.4g.md.{warnings}"
    );
    sheet(top(config), &format!("an OFDM transmitter for {standard}"), &body)
}
