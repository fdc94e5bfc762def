//! What is asked of the default 802.11a core, on any back end. `scripts/mutate-rtl` asks the same of its mutants.

use crate::common::stalls;
use crate::rig::{COMMANDS, Rig, SAMPLES};
use crate::standards::dot11a::{frame, frames};
use ofdmtx::model::phy::dot11a::{fields::peak_psdu, *};
use ofdmtx::rtl::phy::dot11a::LATENCY;
use ofdmtx::sim::Stall;
use proptest::prelude::*;

/// Calls a macro with the name of every check, the quickest first.
#[macro_export]
macro_rules! with_every_dot11a_check {
    ($apply:ident) => {
        $apply! {
            peaks_clip_as_in_the_model,
            every_rate_back_to_back_with_no_empty_clock,
            bad_commands_are_refused_and_their_octets_dropped,
            frames_past_the_pilot_period,
            random_frames_under_random_stalls,
            a_reset_ends_the_frame_and_the_next_is_exact
        }
    };
}

pub fn random_frames_under_random_stalls(rig: &Rig) {
    rig.random_stalls(if rig.is_fast() { 300 } else { 6 }, prop::collection::vec(frames(12), 1..4), stalls());
}

pub fn every_rate_back_to_back_with_no_empty_clock(rig: &Rig) {
    // 481 + 80 n samples are odd, so that the frames begin at many phases of the IFFT's slots.
    let rates = Rate::ALL.into_iter().rev().cycle().take(if rig.is_fast() { 512 } else { 8 });
    let frames: Vec<_> =
        (1..).zip(rates).map(|(n, rate)| frame(rate, rate.data_bits() + n % 37, n as u32 % 127 + 1)).collect();
    let trace = rig.run_at_full_speed(&frames, 0);
    for (span, command) in std::iter::zip(rig.spans(&frames), trace.stream(COMMANDS).cycles()) {
        assert_eq!(trace.stream(SAMPLES).cycles()[span.start] - command, LATENCY as u64);
    }
}

pub fn frames_past_the_pilot_period(rig: &Rig) {
    let mut frames = vec![frame(Rate::ALL[7], MAX_LENGTH, 0x01), frame(Rate::ALL[1], 1, 0x40)];
    if rig.is_fast() {
        frames.extend(Rate::ALL.map(|rate| frame(rate, MAX_LENGTH, 0x7f)));
    }
    rig.run_at_full_speed(&frames, 0);
}

pub fn bad_commands_are_refused_and_their_octets_dropped(rig: &Rig) {
    let good = [frame(Rate::ALL[2], 5, 3), frame(Rate::ALL[6], 30, 0x70)];
    let mut bad = vec![0x5d00_0000, 0x5d00_1000, 0x0000_0003, 0x5d08_0001, 0x5d80_0002, 0xdd00_0001];
    if rig.is_fast() {
        bad.extend([0x5d00_2001, 0x5d00_4001, 0x5d00_ffff, 0x5d10_0001, 0x5d20_0001, 0x5d40_0001]);
    }
    for stall in [Stall::None, Stall::Light] {
        let trace = rig.refuses(&good, &bad, stall);
        assert_eq!(trace.pulses("busy").len(), good.len(), "a refused command is no frame");
    }
}

/// The sweep has more.
pub fn a_reset_ends_the_frame_and_the_next_is_exact(rig: &Rig) {
    let (first, next) = ([frame(Rate::ALL[7], 100, 9), frame(Rate::ALL[0], 9, 2)], [frame(Rate::ALL[3], 12, 0x42)]);
    for cycles in (1..900).step_by(if rig.is_fast() { 1 } else { 97 }) {
        rig.reset_after(cycles, &first, 0, &next);
    }
}

pub fn peaks_clip_as_in_the_model(rig: &Rig) {
    let seed = Seed::new(0x11).unwrap();
    let low = peak_psdu(Dialect::Standard, seed, 60);
    // All ones, after the scrambler, put every carrier on a positive point instead.
    let high: Vec<u8> = low.iter().map(|octet| !octet).collect();
    let frames = [(7, &low), (5, &low), (2, &low), (1, &high), (2, &high)]
        .map(|(rate, psdu)| Frame::new(Rate::ALL[rate], seed, psdu.clone()).unwrap());
    let words = rig.run(&frames, Stall::None).stream(SAMPLES).field("data");
    for corner in [0x8000_8000, 0x7ff0_7ff0] {
        assert!(words.contains(&corner), "I and Q did not clip to {corner:#x}");
    }
}
