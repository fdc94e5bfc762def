//! The 802.11ax core as the engine knows it.

use super::{He, Range, Training, command, layout};
use crate::engine::command::{field, flag};
use crate::engine::numbers::{Numbers, is_narrow};
use crate::engine::{Build, Family, Mode, legacy};
use crate::stage::{ifft::Rotation, mapper::Scale};
use crate::{Error, dac};

static FAMILY: Family = Family {
    name: "802.11ax",
    widths: (&[20], "20 MHz"),
    size: layout::SIZE,
    formats: &[command::LEGACY, command::HE],
    command_bits: 64,
    length_field: command::LENGTH,
    has_tables: false,
    numbers,
    filters: |_| &dac::dot11ax::FILTERS,
    modes,
    read,
};

/// The core with one chain or two. Its channel has 20 MHz.
pub fn build(chains: usize) -> Result<Build, Error> {
    Build::new(&FAMILY, 20, chains)
}

/// A symbol of 64 points has a quarter of the subcarriers at twice the size, so it sets the rotations' widths. HE-STF on
/// 106 tones has the largest points. Each scale is the one within its bits at which the worst constellation is rounded
/// least: by -67 dB, and by -73 dB.
fn numbers(build: Build) -> Numbers {
    let rotation = |amplitude, shift, bits| Rotation { amplitude, shift, bits };
    if is_narrow(build.width()) {
        let later = [rotation(2048.0, 12, 15), rotation(512.0, 11, 15)];
        Numbers::large(build.width(), 1, (Scale(2769.08), 14), (13, 15), later)
    } else {
        let later = [rotation(8192.0, 13, 18), rotation(4096.0, 13, 19)];
        Numbers::large(build.width(), 1, (Scale(5534.98), 15), (15, 17), later)
    }
}

fn modes(build: Build) -> Vec<Result<Mode, Error>> {
    let mut modes: Vec<_> = legacy::modes(build).collect();
    for (range, training) in Range::ALL.into_iter().flat_map(|range| Training::ALL.map(|training| (range, training))) {
        for n in 0..12 * 16 {
            let [ldpc, dcm, two_streams, stbc] = [1, 2, 4, 8].map(|bit| (n / 12) & bit != 0);
            let he = He { ldpc, dcm, stbc, streams: 1 + usize::from(two_streams), training, range, ..He::new(n % 12) };
            // No rule concerns these two options.
            if Mode::new(build, he).is_ok() {
                let ends =
                    [None, Some(10), Some(20)].into_iter().flat_map(|midamble| (0..5).map(move |n| (midamble, 4 * n)));
                modes
                    .extend(ends.map(|(midamble, extension_us)| Mode::new(build, He { midamble, extension_us, ..he })));
            }
        }
    }
    modes
}

fn read(build: Build, word: u64) -> Result<Mode, Error> {
    let mcs = field(word, command::MCS);
    match field(word, command::FORMAT).into() {
        command::LEGACY => return legacy::read(build, mcs),
        command::HE => {}
        other => return Err(Error::new("format", other, "0 for legacy or 3 for HE")),
    }
    let (training, range) = (field(word, command::TRAINING), field(word, command::RANGE));
    let format = He {
        mcs,
        streams: 1 + usize::from(flag(word, command::TWO_STREAMS)),
        stbc: flag(word, command::STBC),
        ldpc: flag(word, command::LDPC),
        dcm: flag(word, command::DCM),
        training: *Training::ALL
            .get(training as usize)
            .ok_or_else(|| Error::new("the training's code", training, "0 to 4"))?,
        range: *Range::ALL.get(range as usize).ok_or_else(|| Error::new("the range's code", range, "0 to 2"))?,
        extension_us: 4 * field(word, command::EXTENSION),
        midamble: Some(10 * field(word, command::MIDAMBLE)).filter(|&period| period > 0),
        bss_color: field(word, command::BSS_COLOR),
    };
    Mode::new(build, format)
}
