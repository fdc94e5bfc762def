//! The options that tell the analyser what a waveform does not say of itself.

use anyhow::Result;
use ofdmtx_measure::Phy;

use crate::api::Scope;
use crate::cli::options::{ReceiverOptions, registry};
use crate::message::usage;

impl ReceiverOptions {
    /// The standard with its parameters.
    pub(super) fn phy(&self) -> Result<Phy> {
        self.read(|options| registry().receiver(&options))
    }

    /// The options to check when no frame is found.
    pub(super) fn suspects(phy: &Phy) -> String {
        let parameters = registry().find(phy.name()).map(|entry| entry.parameters()).unwrap_or_default();
        let needed: Vec<_> = parameters.iter().filter(|own| own.is_in(Scope::Receiver) && !own.is_implied()).collect();
        match needed.as_slice() {
            [] => "--phy".to_owned(),
            [first] | [first, _] => format!("--{}", first.name),
            _ => "the burst's parameters".to_owned(),
        }
    }

    /// Refuses to take a recording for the default standard when `wave` described it as another.
    pub(super) fn check_description(&self, name: &str, description: Option<&str>) -> Result<()> {
        let options = description.and_then(|text| text.split(',').next()).unwrap_or_default();
        let default = registry().standards()[0].name();
        let is_plain = options.len() < 60 && options.chars().all(|c| c.is_ascii_alphanumeric() || " .-".contains(c));
        match registry().find(options.split(' ').next().unwrap_or_default()) {
            Ok(stated) if !self.typed.has("phy") && stated.name() != default && is_plain => {
                Err(usage(format!("{name} says that it is not {default}: measure it with --phy {options}")))
            }
            _ => Ok(()),
        }
    }
}
