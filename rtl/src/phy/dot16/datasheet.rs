//! The comment at the head of the Verilog.

use super::{MAX_GAP, MAX_LATENCY, top};
use crate::phy::datasheet::{Ports, sheet};
use ofdmtx_model::phy::dot16::{Config, MAX_SYMBOLS};

pub fn core(config: Config) -> String {
    let (bits, mhz) = (config.width.bits(), config.bandwidth.mhz());
    let rate = f64::from(config.sample_rate()) / 1e6;
    let table = match config.subchannel_preamble {
        Some(_) => "as supplied",
        None => "NONE: a burst on fewer than 16 subchannels has its data symbols only, with no preamble or midambles",
    };
    let command = format!(
        "
                  19:0   length in octets, at least 1
                  31:20  data symbols, up to {MAX_SYMBOLS}; they must hold length + 1 octets, and 0xFF fills the rest
                  34:32  rate ID, 0 to 6
                  39:35  subchannel index, 1 to 31; 16 is the whole band
                  41:40  cyclic prefix: 0 to 3 for 1/4, 1/8, 1/16 and 1/32
                  44:42  midambles: 0 for none, or 1 to 4 for one every 4, 8, 16 or 32 data symbols
                  45     downlink, which needs the whole band and no midambles
                  62:48  randomizer seed, not 0, with stage 1 in bit 48
                  63, 47:46  zero"
    );
    let busy = "A command is being checked, or a burst is under way.";
    let ports = Ports { busy, ..Ports::of_core("burst", config.width, command) };
    let body = format!(
        "Parameters
  bits     {bits}
  P_SUB    {table}

Unconfirmed
  The carriers of subchannel indices other than 1, 2, 3 and 16; the coding on subchannels of rate IDs other than 2;
  the level of P_SUB; and the rules for midambles.

{ports}

Scale
  Each rail of a full-band data symbol has an RMS of -16.1 dBFS. Peaks saturate.

Latency
  The first sample is offered within {MAX_LATENCY} clocks of the command, or {MAX_GAP} of the previous burst's last sample.
  Unless a stream stalls, one follows on every clock. Take them at {rate} MS/s for a channel of {mhz} MHz."
    );
    sheet(top(config), "an OFDM burst transmitter for IEEE 802.16 WirelessMAN-OFDM", &body)
}
