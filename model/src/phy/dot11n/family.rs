//! The 802.11n core as the engine knows it.

use super::{HtFormat, command, ht};
use crate::engine::command::{HT, LEGACY, field, flag};
use crate::engine::numbers::{Numbers, is_narrow};
use crate::engine::{Build, Family, Mode, legacy};
use crate::phy::dot11a;
use crate::stage::{ifft::Rotation, mapper::Scale};
use crate::{Error, dac};

static FAMILY: Family = Family {
    name: "802.11n",
    widths: (&[20, 40], "20 or 40 MHz"),
    size: dot11a::symbol::SIZE,
    formats: &[LEGACY, HT],
    command_bits: 32,
    length_field: command::LENGTH,
    has_tables: true,
    numbers,
    filters: |_| &dac::dot11n::FILTERS,
    modes: |build| legacy::modes(build).chain(ht::modes(build)).collect(),
    read,
};

/// The core for 20 or 40 MHz, with one chain or two.
pub fn build(mhz: u32, chains: usize) -> Result<Build, Error> {
    Build::new(&FAMILY, mhz, chains)
}

/// Points have twice the scale of 802.11a, since tone scaling moves the HT levels away from whole numbers, and one more
/// bit for HT-STF. At 20 MHz the transform is 802.11a's, and its first rotation drops the scale's extra bit.
pub(crate) fn numbers(build: Build) -> Numbers {
    let legacy = dot11a::Config { width: build.width(), ..Default::default() };
    let mut rotations = legacy.rotations().to_vec();
    rotations[0].shift += 1;
    if build.channels() == 2 {
        let second = rotations[1];
        rotations.push(Rotation { bits: second.bits + 1, ..second });
        if is_narrow(build.width()) {
            rotations[0].bits += 1;
            rotations[1] = Rotation { amplitude: 1024.0, shift: 11, bits: 15 };
        }
        rotations[0].amplitude *= second.gain() / (rotations[1].gain() * rotations[2].gain() * 2_f64.sqrt());
    }
    let scale = Scale(2.0 * legacy.scale().0);
    Numbers { scale, has_even_legacy: true, input_bits: scale.bits() + 1, rotations }
}

fn read(build: Build, word: u64) -> Result<Mode, Error> {
    let mcs = field(word, command::MCS);
    if !flag(word, command::HT) {
        return legacy::read(build, mcs);
    }
    let [stbc, ldpc, short_gi, aggregate] =
        [command::STBC, command::LDPC, command::SHORT_GI, command::AGGREGATE].map(|bit| flag(word, bit));
    Mode::new(build, HtFormat { mcs, stbc, ldpc, short_gi, aggregate })
}
