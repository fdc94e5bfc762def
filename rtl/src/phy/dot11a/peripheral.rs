//! The core, as a peripheral needs to know it.

use super::{LATENCY, verilog};
use crate::peripheral::{Crc, Description, Field, MacHeader, Seed};
use ofdmtx_model::phy::dot11a::{Config, SAMPLE_RATE, command};

/// The core with these options.
pub fn peripheral(config: Config) -> Description {
    Description {
        seed: Some(Seed::new(command::SEED, 1)),
        fields: vec![Field::new("RATE", command::RATE, "0 to 7, from the slowest rate to the fastest.")],
        checks: vec![Crc::ETHERNET],
        mac: Some(MacHeader::DOT11),
        ..Description::new(verilog(config), config.width, SAMPLE_RATE.into(), LATENCY, command::LENGTH)
    }
}
