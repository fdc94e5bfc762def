//! The option groups that commands share: CORE, FRAME and PAYLOAD.

mod burst;
mod core;
mod engine;
mod frame;
mod payload;

pub use self::core::{CoreArgs, Phy, Window, warn_of_core};
pub use burst::BurstArgs;
pub use engine::Engine;
pub use frame::FrameArgs;
pub use payload::{Frames, InputFormat, PayloadArgs};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::cli::usage;
use crate::phy::Config;

/// Refuses an option that was given but is not this standard's. Each is a name, whether it was given, and the
/// standards that have it; a draft has those of its standard.
pub(super) fn refuse_others(config: Config, options: &[(&str, bool, &[&str])]) -> anyhow::Result<()> {
    let standard = config.name().trim_end_matches("-draft");
    match options.iter().find(|(_, is_given, standards)| *is_given && !standards.contains(&standard)) {
        Some((name, _, standards)) => {
            Err(usage(format!("--{name} is not for {}: use it with --phy {}", config.name(), standards.join(" or "))))
        }
        None => Ok(()),
    }
}

/// A parser of a few numbers, which help and completions can list.
pub(super) fn one_of(values: &'static [&'static str]) -> impl TypedValueParser<Value = u8> {
    PossibleValuesParser::new(values).try_map(|value| value.parse::<u8>())
}

/// Parses a whole number in decimal, or with `0x` or `0b`.
fn number(text: &str) -> Result<u64, String> {
    let lower = text.to_ascii_lowercase();
    let value = match lower.split_at_checked(2) {
        Some(("0x", digits)) => u64::from_str_radix(digits, 16),
        Some(("0b", digits)) => u64::from_str_radix(digits, 2),
        _ => lower.parse(),
    };
    value.map_err(|_| "use a whole number, in decimal or with 0x".to_owned())
}
