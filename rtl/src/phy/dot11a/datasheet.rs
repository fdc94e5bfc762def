//! The comment at the head of the Verilog.

use super::{LATENCY, top};
use crate::phy::datasheet::{Ports, sheet};
use ofdmtx_model::phy::dot11a::{Config, Dialect, Window};

pub fn core(config: Config) -> String {
    let standard = match config.dialect {
        Dialect::Standard => "IEEE Std 802.11a-1999",
        Dialect::Draft => {
            "the DRAFT of 802.11a, which real receivers do not understand (RATE codes assumed but for 36 Mb/s)"
        }
    };
    let (window, samples) = match config.window {
        Window::Annex => ("annex (one sample of overlap, as in Annex G)", 401),
        Window::None => ("none", 400),
    };
    let command = " 15:0 length, 1 to 4095 octets; 23:16 rate, 0 to 7 for 6, 9, 12, 18, 24, 36,
                48 and 54 Mb/s; 30:24 scrambler seed, not 0; 31 zero.";
    let (bits, ports) = (config.width.bits(), Ports::of_core("frame", config.width, command.into()));
    let body = format!(
        "Parameters
  bits     {bits}
  window   {window}

{ports}

Scale
  Full scale is 0.5 in the units of Annex G, so each rail's RMS is -15.9 dBFS. Peaks saturate.

Latency
  The first sample is offered {LATENCY} clocks after the command. Unless a stream stalls, one follows on every
  clock, {samples} + 80 N_SYM in all. Take them at 20 MS/s, or for 802.11p at 10 or 5."
    );
    sheet(top(config), &format!("an OFDM transmitter for {standard}"), &body)
}
