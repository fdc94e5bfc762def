//! Reads a command word.

use anyhow::Result;
use ofdmtx_model::phy::dot11a::command::{LENGTH, RATE, SEED};
use ofdmtx_model::phy::dot11a::{Rate, Seed};

use crate::command::{Command, chosen, field};

pub(super) fn read(word: u64) -> Command<(Rate, Seed)> {
    Command::new(word, LENGTH, mode(word))
}

fn mode(word: u64) -> Result<(Rate, Seed)> {
    Ok((chosen(word, RATE, &Rate::ALL, "the rate's index")?, Seed::new(field(word, SEED))?))
}
