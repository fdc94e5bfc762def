//! The two uplink examples of "Modification to UL OFDM Example", an IEEE 802.16 contribution of 2003.
//!
//! Their interleaved and carrier tables were made with other pad bits than the zeros that they print, so seven cells
//! disagree with the tables before them. The zeros are right, and those cells are corrected here.

use super::{Burst, Frame, Rate, Seed, Subchannel, symbol::SIZE};
use crate::Error;
use crate::annex::{Annex, annex};
use crate::stage::{bits::BitOrder::MsbFirst, carriers::bin};
use num_complex::Complex64;

/// The tables of both examples.
pub const UPLINK: Annex = annex!("802.16d-uplink":
    "errata.csv"
    "sub8-input.hex" "sub8-randomized.bits" "sub8-coded.hex" "sub8-interleaved.hex" "sub8-carriers.csv"
    "sub16-input.hex" "sub16-randomized.bits" "sub16-coded.hex" "sub16-interleaved.hex" "sub16-carriers.csv"
);

/// One example. Both are QPSK 3/4 with UIUC 7, and seed the randomizer as the draft does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Example {
    /// It uses 1/`share` of the band.
    pub share: usize,
    subchannel: u32,
    symbol_number: u32,
}

/// The examples on two subchannels and on one.
pub const EXAMPLES: [Example; 2] =
    [Example { share: 8, subchannel: 2, symbol_number: 20 }, Example { share: 16, subchannel: 1, symbol_number: 17 }];

impl Example {
    fn file(self, table: &str) -> String {
        format!("sub{}-{table}", self.share)
    }

    /// The place and the right value of each misprint in `table`.
    fn corrections(self, table: &str) -> impl Iterator<Item = (&'static str, &'static str)> {
        let file = self.file(table);
        UPLINK.errata().into_iter().filter(move |e| e.file.starts_with(&file)).map(|e| (e.place, e.correct))
    }

    /// The burst.
    pub fn frame(self) -> Result<Frame, Error> {
        let (subchannel, seed) = (Subchannel::new(self.subchannel)?, Seed::draft(7, self.symbol_number)?);
        let burst = Burst { rate: Rate::EXAMPLE, subchannel, seed, ..Burst::default() };
        Frame::new(burst, UPLINK.octets(&self.file("input"))?)
    }

    /// The randomized bits, with the tail and the pad.
    pub fn randomized(self) -> Result<Vec<bool>, Error> {
        UPLINK.bits(&self.file("randomized"))
    }

    /// The bits of the table `input`, `coded` or `interleaved`, corrected.
    pub fn bits(self, table: &str) -> Result<Vec<bool>, Error> {
        let mut octets = UPLINK.octets(&self.file(table))?;
        for (place, correct) in self.corrections(table) {
            let octet = place.parse().ok().and_then(|n: usize| octets.get_mut(n));
            let (octet, correct) = octet.zip(u8::from_str_radix(correct, 16).ok()).ok_or_else(|| misplaced(place))?;
            *octet = correct;
        }
        Ok(MsbFirst.octets(&octets).collect())
    }

    /// The 256 bins of each data symbol, corrected, with every carrier at unit power.
    pub fn carriers(self) -> Result<Vec<Vec<Complex64>>, Error> {
        let rows = UPLINK.rows(&self.file("carriers"))?;
        let places = std::iter::zip(rows.numbers::<usize>("symbol")?, rows.numbers::<i32>("index")?);
        let mut symbols = Vec::new();
        for ((symbol, k), mut value) in places.zip(rows.complex()?) {
            if let Some((place, correct)) = self.corrections("carriers").find(|e| e.0 == format!("{symbol}:{k}")) {
                let rails = correct.split_once(' ').and_then(|(re, im)| re.parse().ok().zip(im.parse().ok()));
                value = rails.map(|(re, im)| Complex64::new(re, im)).ok_or_else(|| misplaced(place))?;
            }
            symbols.resize(symbol.max(symbols.len()), vec![Complex64::ZERO; SIZE]);
            symbols[symbol - 1][bin(k, SIZE)] = value / value.norm();
        }
        Ok(symbols)
    }
}

fn misplaced(place: &str) -> Error {
    Error::new("erratum", place, "a place in its table, and a value of its kind")
}
