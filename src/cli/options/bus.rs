//! The options that put a core on a CPU's bus.

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::rtl::peripheral::Protocol;

#[derive(clap::Args)]
#[command(next_help_heading = "Peripheral")]
pub(crate) struct BusOptions {
    /// Put the core on a CPU's bus, with a frame buffer, a timer and registers
    #[arg(long, ignore_case = true, value_parser = protocol_parser())]
    pub bus: Option<Protocol>,
    /// The frame buffer's size: a power of two from 256 to 65536 [default: 4096]
    #[arg(long, value_name = "OCTETS", requires = "bus", allow_negative_numbers = true)]
    pub buffer: Option<usize>,
}

fn protocol_parser() -> impl TypedValueParser<Value = Protocol> {
    PossibleValuesParser::new(Protocol::ALL.iter().map(|protocol| protocol.name()))
        .try_map(|name| name.parse::<Protocol>())
}
