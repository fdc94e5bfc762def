//! Turns octets into frames of one mode.

use std::sync::Arc;

use anyhow::{Result, anyhow, ensure};

use crate::api::{Core, Mode, Options};
use crate::files::capture::Replayed;
use crate::message::usage;

#[derive(Clone)]
pub(super) struct Maker {
    pub mode: Mode,
    /// Those that chose the mode. A capture adds to them.
    pub options: Arc<Options>,
    /// The length of the FCS that is appended, or 0.
    pub added_octets: usize,
}

impl Maker {
    /// One for each combination of the values in lists such as `6,54`.
    pub fn each(core: &Core, options: &Options, adds_fcs: bool) -> Result<Vec<Self>> {
        let maker = |options: Options| {
            let mode = core.mode(&options)?;
            Ok(Self { added_octets: if adds_fcs { mode.fcs_octets() } else { 0 }, mode, options: Arc::new(options) })
        };
        options.combinations()?.into_iter().map(maker).collect()
    }

    /// The seed of the scrambler, for `--seed-step`.
    pub fn seed(&self) -> Result<u64> {
        let settings = self.mode.frame([0])?.settings();
        let seed = settings.iter().find(|(name, _)| *name == "seed").and_then(|(_, seed)| seed.as_u64());
        let (core, standards) = (self.mode.core().name(), super::super::registry().having("seed"));
        let is_option = self.mode.core().mode(&Options::new().with("seed", 1)).is_ok();
        seed.filter(|_| is_option).ok_or_else(|| {
            usage(format!("--seed-step is not for {core}: use it with --phy {}", standards.join(" or ")))
        })
    }

    /// The longest payload that these options take.
    fn longest(&self) -> usize {
        self.mode.max_length().saturating_sub(self.added_octets)
    }

    pub fn allowed_lengths(&self) -> String {
        match self.added_octets {
            0 => format!("1 to {} octets", self.longest()),
            added => format!("1 to {} octets, since --fcs adds {added}", self.longest()),
        }
    }

    pub fn check_length(&self, source: &str, length: usize) -> Result<()> {
        let is_allowed = (1..=self.longest()).contains(&length);
        ensure!(is_allowed, "{source}: length {length} is not allowed: use {}", self.allowed_lengths());
        Ok(())
    }

    /// The frame, or an error that names the `source` of its octets.
    pub fn checked(&self, source: &str, psdu: Vec<u8>) -> Result<Replayed> {
        self.check_length(source, psdu.len())?;
        self.frame(psdu).map_err(|error| anyhow!("{source}: {error}"))
    }

    pub fn frame(&self, mut psdu: Vec<u8>) -> Result<Replayed> {
        if self.added_octets > 0 {
            self.mode.append_fcs(&mut psdu);
        }
        Ok(Replayed { frame: self.mode.frame(psdu)?, time: None, is_first: false, options: self.options.clone() })
    }
}
