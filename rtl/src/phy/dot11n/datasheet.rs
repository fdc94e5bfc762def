//! The comment at the head of the Verilog.

use super::{LDPC_TOP, latency, top};
use crate::phy::datasheet::{Ports, sheet};
use ofdmtx_model::phy::dot11n::{Bandwidth, Config, Format, Window, symbol::Kind};

pub fn core(config: Config) -> String {
    let (bits, mhz) = (config.width.bits(), config.bandwidth.mhz());
    let window = match config.window {
        Window::Annex => "annex (one sample of overlap, as in Annex G of 802.11a)",
        Window::None => "none",
    };
    let latencies = || Format::all().map(latency);
    let (least, most) = (latencies().fold(usize::MAX, usize::min), latencies().fold(0, usize::max));
    let command = " 15:0 length in octets, not 0; 30:24 scrambler seed, not 0; 31 zero; and
                HT:     23 one; 22 A-MPDU; 21 short guard interval; 20 LDPC; 19:16 MCS, 0 to 7. At most 5,484 us.
                Legacy: 23:16 rate, 0 to 7 for 6, 9, 12, 18, 24, 36, 48 and 54 Mb/s. At most 4095 octets.";
    let ports = Ports::of_core("frame", config.width, command.into());
    let body = format!(
        "Parameters
  bandwidth  {mhz} MHz
  bits       {bits}
  window     {window}

{ports}

Scale
  Each rail's RMS is -15.9 dBFS in every field. Peaks saturate.

Latency
  The first sample is offered {least} to {most} clocks after the command, or straight after the frame before. Unless a
  stream stalls, one follows on every clock. Take them at {mhz} MS/s."
    );
    sheet(top(config), "an OFDM transmitter for IEEE Std 802.11n: HT-mixed and legacy frames, one stream", &body)
}

pub fn ldpc_encoder(bandwidth: Bandwidth) -> String {
    let (mhz, carriers) = (bandwidth.mhz(), Kind::Ht.data_carriers(bandwidth));
    let command = " 15:0 length, 1 to 65535 octets; 19:16 MCS, 0 to 7; 23:20 ignored;
                30:24 scrambler seed, not 0; 31 STBC, which makes the number of symbols even.";
    let output = format!(
        "m_axis_coded  One subcarrier's 1, 2, 4 or 6 bits, the first in bit 0. {carriers} make a symbol. \
         tlast marks a frame's last."
    );
    let ports = Ports { unit: "frame", words: "bits", command: command.into(), output, busy: "A frame is under way." };
    let body = format!(
        "It adds SERVICE, scrambles, chooses among the twelve codes, and shortens, encodes, punctures and repeats.

Parameters
  bandwidth  {mhz} MHz

{ports}"
    );
    sheet(LDPC_TOP, "the LDPC encoding of IEEE Std 802.11n, for one stream", &body)
}
