//! 802.15.4g: how it is swept.

use ofdmtx::api::{self, Core};
use ofdmtx::model::phy::sun::{self, Config, Dialect, Frame, MAX_LENGTH, PhyOption, Scrambler, fields::TAIL_BITS};
use ofdmtx::rtl::phy::sun::CLOCKS_PER_SAMPLE;
use ofdmtx::sim::Scenario;
use rand::seq::IndexedRandom;

use crate::common::{Random, payload, random};
use crate::description::{Contract, Description, Netlist};
use crate::modes::{AnyFrame, Mode, boundaries};

pub fn describe(core: &Core) -> Option<Description> {
    let &Config { option, dialect, .. } = core.config()?;
    let is_published = dialect == Dialect::Standard;
    Some(Description {
        contract: Contract { period: CLOCKS_PER_SAMPLE as u64, symbol: option.symbol_length(), ..Contract::USUAL },
        scenario: Scenario::new().patience(20_000),
        length_parts: match option {
            PhyOption::One | PhyOption::Two => 4,
            PhyOption::Three => 2,
            PhyOption::Four => 1,
        },
        is_swept_by_cycle: is_published && option == PhyOption::Four,
        modes: |core| sun::Mode::all(phy_option(core)).map(|coding| mode(core, coding)).collect(),
        short_frames,
        netlists: if is_published && option == PhyOption::Two { Netlist::pair(1) } else { Vec::new() },
        ..Description::usual(core)
    })
}

fn phy_option(core: &Core) -> PhyOption {
    core.config::<Config>().unwrap().option
}

fn frame(coding: sun::Mode, psdu: Vec<u8>, random: &mut Random) -> Frame {
    Frame::new(coding, *Scrambler::ALL.choose(random).unwrap(), psdu).unwrap()
}

/// A mode is an MCS, with or without interleaving. The symbols step by whole interleaver blocks.
fn mode(core: &Core, coding: sun::Mode) -> Mode {
    let lengths = boundaries(MAX_LENGTH, |length| (coding.symbols(8 * length + TAIL_BITS), ()));
    Mode::of(core, lengths, move |psdu, random| frame(coding, psdu, random))
}

fn short_frames(core: &Core, seed: u64) -> [api::Frame; 2] {
    let random = &mut random(seed);
    [(6, false, 9), (2, true, 1)].map(|(mcs, interleaving, length)| {
        let coding = sun::Mode::new(phy_option(core), mcs, interleaving).unwrap();
        frame(coding, payload(seed, length), random).sent_by(core)
    })
}
