//! The core, as a peripheral needs to know it.

use super::{LATENCY, verilog};
use crate::peripheral::{Crc, Description, Field, Seed};
use ofdmtx_model::phy::sun::{Config, Dialect, command};

/// The core with these options.
pub fn peripheral(config: Config) -> Description {
    let in_order = |crc: Crc| if config.dialect == Dialect::Draft { crc.msb_first() } else { crc };
    Description {
        seed: Some(Seed::new(command::SCRAMBLER, 0)),
        fields: vec![
            Field::new("MCS", command::MCS, "The MCS."),
            Field::new("INTERLEAVING", command::INTERLEAVING, "The attribute phyOFDMInterleaving."),
        ],
        checks: [Crc::ETHERNET, Crc::ITU_16].map(in_order).into(),
        ..Description::new(verilog(config), config.width, config.option.sample_rate(), LATENCY, command::LENGTH)
    }
}
