//! Reads a command word.

use anyhow::Result;
use ofdmtx_model::phy::dot11n::command::{AGGREGATE, HT, LDPC, LENGTH, MCS, SEED, SHORT_GI};
use ofdmtx_model::phy::dot11n::{Format, Ht, Mcs, Rate, Seed};

use crate::command::{Command, chosen, field};

pub(super) fn read(word: u64) -> Command<(Format, Seed)> {
    Command::new(word, LENGTH, mode(word))
}

fn mode(word: u64) -> Result<(Format, Seed)> {
    let [is_ht, ldpc, short_gi, aggregate] = [HT, LDPC, SHORT_GI, AGGREGATE].map(|bit| word >> bit & 1 == 1);
    let format = match is_ht {
        true => Format::Ht(Ht { mcs: Mcs::new(field(word, MCS))?, ldpc, short_gi, aggregate }),
        false => Format::Legacy(chosen(word, MCS, &Rate::ALL, "the rate's index")?),
    };
    Ok((format, Seed::new(field(word, SEED))?))
}
