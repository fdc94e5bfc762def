//! 802.11n.

use crate::dot11n::random_frame;
use ofdmtx_model::phy::dot11a::{Dialect, fields::peak_psdu};
use ofdmtx_model::phy::dot11n::{fast::FastTransmitter, *};
use ofdmtx_model::{Width, fast::Level, sample::from_word};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Sends the frames through one transmitter at each level, so that what a frame leaves behind meets the next.
fn check(config: Config, frames: impl IntoIterator<Item = Frame>) {
    let plain = Transmitter::new(config);
    let mut fast: Vec<_> =
        Level::available().map(|level| (level, FastTransmitter::with_level(config, level))).collect();
    for frame in frames {
        let expected = plain.samples(&frame);
        for (level, fast) in &mut fast {
            let mut samples = vec![from_word(0x5a5a_a5a5); expected.len()];
            fast.write(&frame, &mut samples);
            let difference = std::iter::zip(&samples, &expected).position(|(a, b)| a != b);
            assert_eq!(difference, None, "{level}, {config:?}, {}, {} octets", frame.format(), frame.psdu().len());
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn random_frames_match_the_plain_model(
        bits in 8..=16_u32,
        window in prop::sample::select(vec![Window::Annex, Window::None]),
        bandwidth in prop::sample::select(Bandwidth::ALL.to_vec()),
        frames in prop::collection::vec((0..40_usize, prop_oneof![1..=60_usize, 1..=1200_usize]), 12),
    ) {
        let frame = |(format, length)| random_frame(bandwidth, Format::all().nth(format).unwrap(), length);
        check(Config { width: Width::new(bits).unwrap(), window, bandwidth }, frames.into_iter().map(frame));
    }
}

#[test]
fn every_format_matches_at_its_peaks_and_with_one_octet() {
    for bandwidth in Bandwidth::ALL {
        let psdu = |length| peak_psdu(Dialect::Standard, Seed::default(), length);
        let frames = |format| [200, 1].map(|n| Frame::new(bandwidth, format, Seed::default(), psdu(n)).unwrap());
        check(Config { bandwidth, ..Config::default() }, Format::all().flat_map(frames));
    }
}

#[test]
fn the_longest_frames_match() {
    let ht = |mcs: usize, ldpc| Format::Ht(Ht { ldpc, short_gi: true, ..Ht::new(Mcs::ALL[mcs]) });
    for bandwidth in Bandwidth::ALL {
        let formats = [ht(7, false), ht(5, true), ht(3, true), Rate::SIGNAL.into()];
        let frames = formats.map(|format| random_frame(bandwidth, format, format.max_length(bandwidth)));
        check(Config { bandwidth, ..Config::default() }, frames);
    }
}
