//! The worked example of the draft. Those of the published standard, Annexes L and M, are not built in.

use super::{Frame, Mode, PhyOption, Scrambler};
use crate::Error;
use crate::annex::{Annex, annex};

/// Annex K of the draft, which has phyOFDMInterleaving = 1.
pub const ANNEX_K: Annex = annex!("802.15.4g-draft-annex-k":
    "errata.csv" "k01-psdu.hex" "k02-header.bits" "k03-header-coded.bits" "k04-header-interleaved.bits"
    "k05-header-mapped.csv" "k06-header-spread.csv" "k07-data-scrambled-first.bits" "k07-data-scrambled-last.bits"
    "k08-data-coded-first.bits" "k08-data-coded-last.bits" "k09-data-interleaved-first.bits"
    "k09-data-interleaved-last.bits" "k10-data-mapped.csv" "k11-carriers.csv"
);

/// An example's frame: its PSDU in Option 2, at MCS 3 with scrambler 0.
pub fn frame(annex: Annex, interleaving: bool) -> Result<Frame, Error> {
    let psdu = annex.files.iter().map(|file| file.0).find(|name| name.ends_with("psdu.hex"));
    Frame::new(Mode::new(PhyOption::Two, 3, interleaving)?, Scrambler::default(), annex.octets(psdu.unwrap_or("psdu"))?)
}
