//! What a core and a frame tell of themselves, against the manual.

use super::{builds, frame};
use crate::dac;
use crate::engine::*;
use crate::phy::dot11a::{self, Rate, Seed, Window};
use crate::phy::testing::width;
use crate::phy::{dot11ac, dot11ac::Vht, dot11n};
use std::hash::{BuildHasher, RandomState};

#[test]
fn each_core_has_its_rate_its_transform_and_its_filters() {
    let cores = builds(1);
    assert_eq!(cores.map(|core| core.sample_rate()), [20, 40, 20, 40, 80, 20].map(|mhz| mhz * 1_000_000));
    assert_eq!(cores.map(|core| core.ifft().size()), [64, 128, 64, 128, 256, 256]);
    assert_eq!(cores.map(Build::command_bits), [32, 32, 64, 64, 64, 64]);
    assert_eq!(cores.map(Build::length_field), [16, 16, 20, 20, 20, 20].map(|bits| 0..bits));
    // The subcarriers reach further towards the channel's edge where there are 256 of them.
    let (plain, steep) = (&dac::dot11n::FILTERS[..], &dac::dot11ax::FILTERS[..]);
    assert_eq!(cores.map(|core| core.cascade(4).unwrap().stages()), [plain, plain, plain, plain, steep, steep]);
}

#[test]
fn a_core_keeps_its_options() {
    let usual = dot11ac::build(40, 2).unwrap();
    let other = usual.with_psdu_bits(16).unwrap().with_window(Window::None).with_width(width(9));
    let options = |core: Build| (core.psdu_bits(), core.window(), core.width().bits());
    assert_eq!([usual, other].map(options), [(8, Window::Annex, 12), (16, Window::None, 9)]);
    assert_eq!(options(other.with_psdu_bits(8).unwrap()), (8, Window::None, 9));
    assert_eq!(Transmitter::new(other).build(), other);
}

#[test]
fn only_two_chains_of_802_11ac_or_802_11ax_take_16_bits_of_psdu() {
    let taken = |chains, bits| builds(chains).map(|core| core.with_psdu_bits(bits).is_ok());
    assert_eq!(taken(2, 16), [false, false, true, true, true, true]);
    assert_eq!([taken(1, 16), taken(2, 32), taken(1, 8)], [[false; 6], [false; 6], [true; 6]]);
}

#[test]
fn cores_of_two_standards_are_told_apart() {
    let ([n, _, ac, ..], hasher) = (builds(1), RandomState::new());
    assert!(n != ac && hasher.hash_one(n) != hasher.hash_one(ac));
    assert!(format!("{ac:?}").contains("802.11ac"));
    assert_ne!(Mode::new(n, Rate::SIGNAL), Mode::new(ac, Rate::SIGNAL));
}

#[test]
fn a_transmitter_refuses_the_frame_of_another_core() {
    let transmitter = Transmitter::new(dot11ac::build(20, 1).unwrap());
    let frames = [
        frame(dot11n::build(20, 1).unwrap(), Rate::SIGNAL, 1),
        frame(dot11ac::build(40, 1).unwrap(), Rate::SIGNAL, 1),
        frame(dot11ac::build(20, 2).unwrap(), Vht { stbc: true, ..Vht::new(0) }, 1),
    ];
    for frame in frames {
        let panic = std::panic::catch_unwind(|| transmitter.samples(&frame)).unwrap_err();
        assert_eq!(panic.downcast_ref::<&str>(), Some(&"the frame is for another core"));
    }
}

#[test]
fn a_frame_has_its_octets_and_then_the_end_padding() {
    // One symbol of 156 bits holds SERVICE, 16 octets and the tail.
    let (build, seed) = (dot11ac::build(20, 1).unwrap(), Seed::new(0x2b).unwrap());
    let [windowed, plain] = [Window::Annex, Window::None]
        .map(|window| Frame::new(Mode::new(build.with_window(window), Vht::new(4)).unwrap(), seed, [7; 6]).unwrap());
    assert_eq!((plain.seed(), plain.octets()), (seed, &[7; 6][..]));
    assert_eq!(plain.psdu(), [7, 7, 7, 7, 7, 7, 0, 0, 0x01, 0x00, 0x79, 0x4e, 0x01, 0x00, 0x79, 0x4e]);
    assert_eq!([windowed.sample_count(), plain.sample_count()], [800 + 80 + 1, 800 + 80]);
}

#[test]
fn a_legacy_frame_has_its_rate_above_its_length_and_is_warned_of_where_it_is_copied() {
    let frames = builds(1).map(|core| frame(core, Rate::ALL[7], 100));
    let (short, long) = (0x6507_0064, 0x6570_0064);
    assert_eq!(frames.each_ref().map(Frame::command), [short, short, long, long, long, long]);
    assert!(frames[3].warnings()[0].contains("at 40 MHz") && frames[4].warnings()[0].contains("at 80 MHz"));
    assert_eq!((frames[0].mode().max_length(), frames[0].sizes().legacy_length), (4095, 100));
}

#[test]
fn levels_are_the_standards_rounded_and_in_a_legacy_frame_twice_those_of_802_11a() {
    let [n_20, n_40, _, _, ac_80, _] = builds(1);
    let exact = |rank: usize| (2.0 * rank as f64 - 7.0) / 42_f64.sqrt();
    let levels = |mode: Mode| [0, 3, 4, 6].map(|rank| mode.build().level(mode.layout().data.gain, Qam::Qam64, rank));
    let rounded = |factor: f64| [0, 3, 4, 6].map(|rank| (factor * exact(rank)).round() as i32);
    for (build, tones) in [(n_20, 56.0), (n_40, 114.0)] {
        let factor = (52.0 * build.channels() as f64 / tones).sqrt() * build.scale().0;
        assert_eq!(levels(Mode::new(build, dot11n::HtFormat::new(7)).unwrap()), rounded(factor));
        let legacy = rounded(dot11a::Config::default().scale().0);
        assert_eq!(levels(Mode::new(build, Rate::ALL[7]).unwrap()), legacy.map(|level| 2 * level));
    }
    assert_eq!(levels(Mode::new(ac_80, Rate::ALL[7]).unwrap()), rounded(ac_80.scale().0));
}

#[test]
fn each_core_sends_only_the_formats_of_its_standard() {
    let [n, _, ac, .., ax] = builds(1);
    let sent = |core: Build| {
        let (ht, he) = (dot11n::HtFormat::new(0), crate::phy::dot11ax::He::new(0));
        [Mode::new(core, Rate::SIGNAL), Mode::new(core, ht), Mode::new(core, Vht::new(0)), Mode::new(core, he)]
            .map(|mode| mode.is_ok())
    };
    assert_eq!(
        [n, ac, ax].map(sent),
        [[true, true, false, false], [true, true, true, false], [true, false, false, true]]
    );
}
