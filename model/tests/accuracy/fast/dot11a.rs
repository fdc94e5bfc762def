//! 802.11a.

use ofdmtx_model::phy::dot11a::{fast::FastTransmitter, fields::peak_psdu, *};
use ofdmtx_model::{Width, fast::Level, sample::from_word};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Sends the frames through one transmitter at each level, so that what a frame leaves behind meets the next.
fn check(config: Config, frames: &[Frame]) {
    let plain = Transmitter::new(config);
    let expected: Vec<_> = frames.iter().map(|frame| plain.samples(frame)).collect();
    for level in Level::available() {
        let mut fast = FastTransmitter::with_level(config, level);
        for (frame, expected) in std::iter::zip(frames, &expected) {
            let mut samples = vec![from_word(0x5a5a_a5a5); expected.len()];
            fast.write(frame, &mut samples);
            let difference = std::iter::zip(&samples, expected).position(|(a, b)| a != b);
            let (mbps, length) = (frame.rate().mbps(), frame.psdu().len());
            assert_eq!(difference, None, "{level}, {config:?}, {mbps} Mb/s, {length} octets");
        }
    }
}

fn configs() -> Vec<Config> {
    let mut configs = Vec::new();
    for bits in 8..=16 {
        for window in [Window::Annex, Window::None] {
            let width = Width::new(bits).unwrap();
            configs.extend([Dialect::Standard, Dialect::Draft].map(|dialect| Config { width, window, dialect }));
        }
    }
    configs
}

fn noise(rate: Rate, length: usize) -> Frame {
    let psdu: Vec<u8> = (0..length as u32).map(|n| ((n * n).wrapping_mul(0x9e37_79b9) >> 24) as u8).collect();
    Frame::new(rate, Seed::new(1 + length as u32 % 127).unwrap(), psdu).unwrap()
}

fn any_frame() -> impl Strategy<Value = Frame> {
    let length = prop_oneof![4 => 1..=60_usize, 3 => 1..=600_usize, 1 => 1..=MAX_LENGTH];
    let psdu = length.prop_flat_map(|length| prop::collection::vec(any::<u8>(), length));
    (0..Rate::ALL.len(), 1..=127_u32, psdu)
        .prop_map(|(rate, seed, psdu)| Frame::new(Rate::ALL[rate], Seed::new(seed).unwrap(), psdu).unwrap())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 128, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn random_frames_match_the_plain_model(
        config in prop::sample::select(configs()),
        frames in prop::collection::vec(any_frame(), 3),
    ) {
        check(config, &frames);
    }
}

/// Scrambled bits that are all zeros or all ones put the same point on every carrier: the lowest, or the highest
/// of BPSK and QPSK. Periodic ones move the peak to other samples.
#[test]
fn peak_payloads_match_in_every_config() {
    for config in configs() {
        let frame = |rate: Rate, pattern: u8| {
            let psdu = peak_psdu(config.dialect, Seed::default(), rate.data_bits() / 2);
            Frame::new(rate, Seed::default(), psdu.iter().map(|octet| octet ^ pattern).collect::<Vec<_>>()).unwrap()
        };
        let frames = Rate::ALL.map(|rate| [0x00, 0xff, 0x55, 0x33].map(|pattern| frame(rate, pattern)));
        let peaks = Transmitter::new(config).samples(&frames[7][0]);
        assert!(peaks.iter().any(|sample| sample.re.to_bits() == i16::MIN), "the limiter should clip");
        check(config, frames.as_flattened());
    }
}

#[test]
fn the_longest_frames_match_past_the_pilots_period() {
    let frames = Rate::ALL.map(|rate| noise(rate, MAX_LENGTH));
    assert!(frames.iter().all(|frame| frame.symbols() > 127));
    for width in [12, 16].map(|bits| Width::new(bits).unwrap()) {
        check(Config { width, ..Config::default() }, &frames);
    }
}

#[test]
fn the_tail_matches_at_every_place_in_a_pair_of_symbols() {
    let frames = (1..=64).rev().flat_map(|length| Rate::ALL.map(|rate| noise(rate, length)));
    check(Config::default(), &frames.collect::<Vec<_>>());
}
