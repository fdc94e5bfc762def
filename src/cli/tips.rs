//! Advice for the mistakes on a command line where that of clap, which goes by spelling, would mislead.

use clap::Error;
use clap::error::{ContextKind, ContextValue};

use super::options::registry;

/// The same error, with a better tip if there is one.
pub(super) fn improve(mut error: Error) -> Error {
    let text = |kind| error.get(kind).map(ContextValue::to_string).unwrap_or_default();
    let tip = if text(ContextKind::InvalidSubcommand) == "emit-verilog" {
        Some("emit-verilog is a program of its own: leave out 'ofdmtx'".to_owned())
    } else if text(ContextKind::InvalidArg).starts_with("--phy ") {
        // Standards whose names differ in one letter have quite different waveforms.
        standard_for(&text(ContextKind::InvalidValue))
    } else {
        return error;
    };
    error.remove(ContextKind::SuggestedValue);
    error.remove(ContextKind::SuggestedSubcommand);
    if let Some(tip) = tip {
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}

/// A tip that names the standard whose title ends in `name`, as that of 802.11a does in 802.11g.
fn standard_for(name: &str) -> Option<String> {
    let ending = format!(" {}", name.to_lowercase());
    let entry = registry().standards().iter().find(|entry| entry.title().to_lowercase().ends_with(&ending))?;
    Some(format!("use --phy {} for {}", entry.name(), entry.title()))
}
