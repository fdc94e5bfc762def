//! Reads a command word.

use anyhow::Result;
use ofdmtx_model::phy::dot16::command::{DOWNLINK, LENGTH, MIDAMBLE, PREFIX, RATE, SEED, SUBCHANNEL, SYMBOLS};
use ofdmtx_model::phy::dot16::{Burst, Link, Midamble, Prefix, Rate, Seed, Subchannel};

use crate::command::{Command, chosen, field};

pub(super) fn read(word: u64) -> Command<(Burst, Option<usize>)> {
    Command::new(word, LENGTH, burst(word).map(|burst| (burst, Some(field(word, SYMBOLS) as usize))))
}

fn burst(word: u64) -> Result<Burst> {
    Ok(Burst {
        rate: Rate::new(field(word, RATE))?,
        subchannel: Subchannel::new(field(word, SUBCHANNEL))?,
        prefix: chosen(word, PREFIX, &Prefix::ALL, "the prefix's index")?,
        link: chosen(word, DOWNLINK, &[Link::Uplink, Link::Downlink], "the link")?,
        midamble: chosen(word, MIDAMBLE, &Midamble::ALL, "the midambles' index")?,
        seed: Seed::new(field(word, SEED))?,
    })
}
