//! The core, as a peripheral needs to know it.

use super::{MAX_LATENCY, verilog};
use crate::peripheral::{Crc, Description, Field};
use ofdmtx_model::phy::dot16::{Config, command};

/// The core with these options. The receiver works out a burst's seed for itself, so the seed may not step.
pub fn peripheral(config: Config) -> Description {
    Description {
        fields: vec![
            Field::new("SYMBOLS", command::SYMBOLS, "Enough data symbols for the length and one more octet."),
            Field::new("RATE", command::RATE, "The rate ID, 0 to 6."),
            Field::new("SUBCHANNEL", command::SUBCHANNEL, "The subchannel index, 1 to 31. On the downlink it is 16."),
            Field::new("PREFIX", command::PREFIX, "0 to 3, for a cyclic prefix of 1/4 to 1/32."),
            Field::new("MIDAMBLE", command::MIDAMBLE, "0 for none, or 1 to 4 for one in every 4 to 32 symbols."),
            Field::new("DOWNLINK", command::DOWNLINK, "Send a downlink burst."),
            Field::new("SEED", command::SEED, "The randomizer's seed. 0 is refused."),
        ],
        checks: vec![Crc::ETHERNET],
        ..Description::new(verilog(config), config.width, config.sample_rate().into(), MAX_LATENCY, command::LENGTH)
    }
}
