//! Reads a command word.

use anyhow::Result;
use ofdmtx_model::phy::sun::command::{INTERLEAVING, LENGTH, MCS, SCRAMBLER};
use ofdmtx_model::phy::sun::{self as model, Config, Fcs, Scrambler};

use super::Mode;
use crate::command::{Command, field};

pub(super) fn read(config: &Config, word: u64) -> Command<Mode> {
    Command::new(word, LENGTH, mode(config, word))
}

/// The core adds no FCS, so the word does not say which kind the PSDU has.
fn mode(config: &Config, word: u64) -> Result<Mode> {
    Ok(Mode {
        coding: model::Mode::new(config.option, field(word, MCS), field(word, INTERLEAVING) == 1)?,
        scrambler: Scrambler::new(field(word, SCRAMBLER))?,
        fcs: Fcs::Crc32,
    })
}
