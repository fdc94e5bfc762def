//! The 802.11ac core as the engine knows it.

use super::{Vht, command};
use crate::engine::command::{field, flag};
use crate::engine::numbers::{Numbers, is_narrow};
use crate::engine::{Build, Family, Mode, legacy};
use crate::phy::dot11n::{self, HtFormat, ht};
use crate::stage::{ifft::Rotation, mapper::Scale};
use crate::{Error, dac};

static FAMILY: Family = Family {
    name: "802.11ac",
    widths: (&[20, 40, 80], "20, 40 or 80 MHz"),
    size: 64,
    formats: &[command::LEGACY, command::HT, command::VHT],
    command_bits: 64,
    length_field: command::LENGTH,
    has_tables: true,
    numbers,
    filters: |build| if build.channels() < 4 { &dac::dot11n::FILTERS } else { &dac::dot11ax::FILTERS },
    modes,
    read,
};

/// The core for 20, 40 or 80 MHz, with one chain or two.
pub fn build(mhz: u32, chains: usize) -> Result<Build, Error> {
    Build::new(&FAMILY, mhz, chains)
}

/// Up to 40 MHz these are the formats of 802.11n, so both cores give the same legacy and HT frames. Each scale for
/// 80 MHz is the one within its bits at which the worst constellation is rounded least: by -67 dB, and by -81 dB.
fn numbers(build: Build) -> Numbers {
    let (width, channels) = (build.width(), build.channels());
    let rotation = |amplitude, shift, bits| Rotation { amplitude, shift, bits };
    if channels < 4 {
        dot11n::family::numbers(build)
    } else if is_narrow(width) {
        let later = [rotation(2048.0, 13, 14), rotation(512.0, 11, 14)];
        Numbers::large(width, channels, (Scale(1292.46), 12), (12, 14), later)
    } else {
        let later = [rotation(8192.0, 14, 17), rotation(8192.0, 14, 18)];
        Numbers::large(width, channels, (Scale(4992.36), 14), (15, 16), later)
    }
}

fn modes(build: Build) -> Vec<Result<Mode, Error>> {
    let format = |n: u32| {
        let [ldpc, short_gi, two_streams, stbc] = [1, 2, 4, 8].map(|bit| (n / 10) & bit != 0);
        Vht { ldpc, short_gi, stbc, streams: 1 + usize::from(two_streams), ..Vht::new(n % 10) }
    };
    legacy::modes(build).chain(ht::modes(build)).chain((0..160).map(|n| Mode::new(build, format(n)))).collect()
}

fn read(build: Build, word: u64) -> Result<Mode, Error> {
    let mcs = field(word, command::MCS);
    let [stbc, ldpc, short_gi, aggregate, two_streams] =
        [command::STBC, command::LDPC, command::SHORT_GI, command::AGGREGATE, command::TWO_STREAMS]
            .map(|bit| flag(word, bit));
    match field(word, command::FORMAT).into() {
        command::LEGACY => legacy::read(build, mcs),
        command::HT => Mode::new(build, HtFormat { mcs, stbc, ldpc, short_gi, aggregate }),
        command::VHT => {
            let (group_id, partial_aid) = (field(word, command::GROUP_ID), field(word, command::PARTIAL_AID));
            let streams = 1 + usize::from(two_streams);
            Mode::new(build, Vht { mcs, streams, stbc, ldpc, short_gi, group_id, partial_aid })
        }
        other => Err(Error::new("format", other, "0 for legacy, 1 for HT or 2 for VHT")),
    }
}
