//! What holds for every standard on the engine.

mod cores;
mod formulas;
mod outside;

use super::*;
use crate::phy::dot11a::Seed;
use crate::phy::testing::{assert_follows, noise, width, wraps};
use crate::phy::{dot11ac, dot11ax, dot11n};
use crate::stage::mapper::Point;
use std::collections::HashSet;

/// Every core with so many chains.
pub(crate) fn builds(chains: usize) -> [Build; 6] {
    let (n, ac) = (|mhz| dot11n::build(mhz, chains), |mhz| dot11ac::build(mhz, chains));
    [n(20), n(40), ac(20), ac(40), ac(80), dot11ax::build(chains)].map(Result::unwrap)
}

/// A frame whose octets and seed follow from its length.
pub(crate) fn frame(build: Build, format: impl Format, length: usize) -> Frame {
    frame_in(&Mode::new(build, format).unwrap(), length)
}

pub(crate) fn frame_in(mode: &Mode, length: usize) -> Frame {
    Frame::new(mode.clone(), Seed::new(1 + length as u32 % 127).unwrap(), noise(length)).unwrap()
}

/// A header as the digits of its bits, from the first that is sent.
pub(crate) fn digits(word: u128, count: usize) -> String {
    (0..count).map(|n| if word >> n & 1 == 1 { '1' } else { '0' }).collect()
}

pub(crate) fn refusal(build: Build, format: impl Format) -> String {
    Mode::new(build, format).unwrap_err().to_string()
}

#[test]
fn each_core_has_the_modes_that_its_standard_allows() {
    // HE SU has 10 MCSs with BCC and 12 with LDPC, and 4 of each with DCM, which one of the 5 trainings lacks. Extended
    // range has 3 + 1 MCSs with either code, and 2 + 1 with DCM. STBC goes where DCM could.
    let (plain, dcm, extended, extended_dcm) = (22, 8, 8, 6);
    let he = 5 * (plain + extended) + 4 * (dcm + extended_dcm);
    let second = 5 * plain + 4 * dcm + 4 * (plain + extended);
    let counts = |chains| builds(chains).map(|build| build.modes().len() - 8);
    assert_eq!(counts(1), [32, 32, 32 + 36, 32 + 40, 40, 15 * he]);
    assert_eq!(counts(2), [96, 96, 96 + 108, 96 + 120, 120, 15 * (he + second)]);
}

#[test]
fn a_command_word_gives_its_mode_back_and_no_other_word_does() {
    let seed = Seed::new(0x2b).unwrap();
    for build in builds(2) {
        for mode in build.modes().into_iter().step_by(7) {
            let word = mode.command(seed, 9);
            assert_eq!((build.mode(word), build.length(word)), (Ok((mode.clone(), seed)), 9));
            for other in (0..64).map(|bit| word ^ 1 << bit).filter(|&other| build.length(other) == 9) {
                assert_ne!(build.mode(other), Ok((mode.clone(), seed)), "{mode}, {other:#x}");
            }
        }
    }
}

#[test]
fn the_longest_frame_is_the_last_that_fits() {
    for mode in builds(2).into_iter().flat_map(Build::modes).step_by(29) {
        let longest = mode.max_length();
        assert!(mode.sizes(longest).unwrap().legacy_length <= 4095);
        assert!([0, longest + 1, longest + 2, usize::MAX].iter().all(|&length| mode.sizes(length).is_err()), "{mode}");
    }
    let slowest = Mode::new(builds(1)[2], dot11ac::Vht::new(0)).unwrap();
    let message = "length 4421 is not allowed: use 1 to 4420 octets at VHT MCS 0, BCC, long guard, in 20 MHz";
    assert_eq!(slowest.sizes(4421).unwrap_err().to_string(), message);
}

/// The training is too strong for the bound, but it is constant, and is simply transformed.
#[test]
fn no_payload_can_overflow_the_ifft() {
    for build in builds(2) {
        let layouts = build.modes().into_iter().map(|mode| mode.layout().clone());
        let symbols = layouts.flat_map(|layout| layout.preamble.into_iter().chain([layout.data]));
        let alike = |symbol| Symbol { order: Order::Plain, prefix: 0, length: 0, streams: 1, stbc: false, ..symbol };
        for symbol in symbols.filter(|symbol| symbol.source != Source::Table).map(alike).collect::<HashSet<Symbol>>() {
            for build in [12, 16].map(|bits| build.with_width(width(bits))) {
                let (ifft, _) = build.ifft_for(symbol.period);
                let top = |gain, qam: Qam| build.level(gain, qam, (1 << qam.bits_per_rail()) - 1);
                let (corner, has_q) = (top(symbol.gain, symbol.qam), symbol.qam != Qam::Bpsk);
                let peak = |bin: Bin| match bin.tone {
                    Tone::Null => Point::ZERO,
                    Tone::Pilot(_) => top(symbol.gain, Qam::Bpsk).into(),
                    Tone::Edge => top(symbol.edge_gain, Qam::Bpsk).into(),
                    _ => turned(Point::new(corner, i32::from(has_q) * corner), bin.turns),
                };
                for chain in 0..symbol.chains {
                    let peaks: Vec<Point> = symbol.bins(build, chain).into_iter().map(peak).collect();
                    let headroom = ifft.headroom_with(&peaks, std::f64::consts::FRAC_1_SQRT_2);
                    let fits = if symbol.is_fixed() { !wraps(&ifft, &peaks) } else { headroom > 1.0 };
                    assert!(fits, "{build:?}, {}, {:?}: headroom {headroom}", symbol.field, symbol.qam);
                }
            }
        }
    }
}

#[test]
fn fixed_point_follows_floating_point_and_a_frame_of_one_stream_leaves_chain_1_silent() {
    for (one, two) in std::iter::zip(builds(1), builds(2)) {
        let modes = two.modes();
        for mode in modes.iter().rev().step_by(modes.len() / 3) {
            let frame = frame_in(mode, 30);
            assert_follows(
                &Transmitter::new(two).samples(&frame),
                &FloatTransmitter::new(two).samples(&frame),
                two.width(),
            );
        }
        let frame = frame_in(one.modes().last().unwrap(), 30);
        let expected =
            Transmitter::new(one).samples(&frame).into_iter().flat_map(|sample| [sample, Default::default()]);
        assert!(expected.eq(Transmitter::new(two).samples(&frame)));
    }
}

#[test]
fn the_802_11ac_core_sends_the_frames_of_the_802_11n_core() {
    let [n_20, n_40, ac_20, ac_40, ..] = builds(2);
    for (n, ac) in [(n_20, ac_20), (n_40, ac_40)] {
        for (ours, theirs) in std::iter::zip(n.modes(), ac.modes()).step_by(17) {
            assert!(
                Transmitter::new(n).samples(&frame_in(&ours, 20))
                    == Transmitter::new(ac).samples(&frame_in(&theirs, 20))
            );
        }
    }
}

#[test]
fn regression_pin() {
    let mut pin = crate::phy::testing::Pin::default();
    for build in builds(2) {
        // The steps share no factor with the numbers of MCSs, or of any other option's values.
        let modes = build.modes();
        for (n, mode) in modes.iter().step_by(if modes.len() > 1000 { 157 } else { 11 }).enumerate() {
            let build = build.with_width(width([12, 12, 16, 12, 8][n % 5]));
            let symbols = mode.layout().midamble.map_or(2, |period| period + 2);
            let samples = Transmitter::new(build).samples(&frame_in(mode, symbols * mode.coding().data_bits() / 8));
            pin.add(format!("{}, {} MHz, {} bits, {mode}", build.name(), build.mhz(), build.width().bits()), &samples);
        }
    }
    pin.check("engine");
}
