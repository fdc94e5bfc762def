//! The whole core.

use super::{config, every_mode, frame, mode};
use ofdmtx::model::phy::sun::{fields::peak_psdu, *};
use ofdmtx::phy::Config::Sun;
use ofdmtx::rtl::phy::sun::{LATENCY, verilog};
use ofdmtx::sim::{Backend, Stall, lint};
use ofdmtx_kit::common::{ok, stalls};
use ofdmtx_kit::rig::{COMMANDS, Rig, SAMPLES, assert_interface};
use ofdmtx_kit::{on_every_backend, on_slow_backends};
use proptest::prelude::*;

/// Verilator runs every option, and the slow simulators the one that needs the fewest clocks.
fn cores(backend: Backend) -> impl Iterator<Item = (Rig, PhyOption)> {
    let options: &[PhyOption] = if backend == Backend::Verilator { &PhyOption::ALL } else { &[PhyOption::Four] };
    options.iter().map(move |&option| (Rig::new(Sun(config(option, 12)), backend), option))
}

/// A spread frame, and a punctured one whose peaks clip.
fn mixed_frames(config: Config) -> [Frame; 2] {
    let (spread, fast) = (mode(config.option, 2, true), mode(config.option, 6, false));
    let peaks = peak_psdu(config.dialect, Scrambler::default(), fast.data_bits() / 8 + 1);
    [frame(spread, 2), Frame::new(fast, Scrambler::default(), peaks).unwrap()]
}

on_every_backend!(
    every_mode_under_stalls,
    a_dac_never_waits_within_or_between_frames,
    bad_commands_are_refused_and_their_octets_dropped,
);
on_slow_backends!(a_reset_ends_the_frame_and_the_next_is_exact);

fn every_mode_under_stalls(backend: Backend) {
    for (rig, option) in cores(backend) {
        // The last sink is slower than the core, so that every buffer fills.
        let sinks = prop_oneof![stalls(), Just(Stall::OnceIn(23))];
        rig.random_stalls(if rig.is_fast() { 8 } else { 1 }, Just(every_mode(option)), sinks);
    }
}

fn a_dac_never_waits_within_or_between_frames(backend: Backend) {
    for (rig, option) in cores(backend) {
        let mut frames = vec![frame(mode(option, 6, true), 60), frame(mode(option, 2, false), 1)];
        if rig.is_fast() {
            frames.extend(Mode::all(option).map(|mode| frame(mode, 5 * mode.data_bits())));
            frames.extend([*option.mcs_range().start(), 6].map(|mcs| frame(mode(option, mcs, true), MAX_LENGTH)));
        }
        rig.run_at_full_speed(&frames, 0);
    }
}

fn bad_commands_are_refused_and_their_octets_dropped(backend: Backend) {
    for (rig, option) in cores(backend) {
        let good = [frame(mode(option, 3, true), 5), frame(mode(option, 6, false), 3)];
        let mut bad = vec![0x0003_0000, 0x0003_0800, 0x0007_0002, 0x000b_0001, 0x0083_0001, 0x0803_0001, 0x8003_0003];
        bad.extend((0..*option.mcs_range().start()).map(|mcs| u64::from(mcs) << 16 | 4));
        if rig.is_fast() {
            bad.extend((11..16).chain(19..24).chain(27..32).map(|bit| 0x0003_0001 | 1 << bit).chain([0x0003_ffff]));
        }
        let trace = rig.refuses(&good, &bad, Stall::None);
        let (commands, samples) = (trace.stream(COMMANDS).cycles(), trace.stream(SAMPLES).cycles());
        let first_end = samples[good[0].sample_count() - 1];
        let frames = [commands[0] + 1..first_end + 1, commands[bad.len() + 1] + 1..samples[samples.len() - 1] + 1];
        assert_eq!(trace.pulses("busy"), frames);
        assert_eq!(samples[0], commands[0] + LATENCY as u64);
        if rig.is_fast() {
            rig.refuses(&good, &bad, Stall::Light);
        }
    }
}

/// The sweep has every cycle, in Verilator.
fn a_reset_ends_the_frame_and_the_next_is_exact(backend: Backend) {
    let config = config(PhyOption::Four, 12);
    let rig = Rig::new(Sun(config), backend);
    for cycles in (1..4000).step_by(997) {
        rig.reset_after(cycles, &mixed_frames(config), 0, &[frame(mode(config.option, 4, true), 2)]);
    }
}

#[test]
fn the_wider_options_in_rust_hdl() {
    for option in [PhyOption::One, PhyOption::Two, PhyOption::Three] {
        let config = config(option, 12);
        let trace = Rig::new(Sun(config), Backend::RustHdl).run(&mixed_frames(config), Stall::Light);
        assert!(trace.stream(SAMPLES).field("data").contains(&0x8000_8000), "nothing clipped in {option:?}");
    }
}

/// Every width, and every option in the draft dialect.
fn other_configurations() -> impl Iterator<Item = Config> {
    let widths = [(0, 16), (1, 14), (2, 16), (3, 14), (2, 8), (3, 10)].map(|(n, bits)| config(PhyOption::ALL[n], bits));
    widths.into_iter().chain(PhyOption::ALL.map(|option| Config { dialect: Dialect::Draft, ..config(option, 12) }))
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn other_widths_in_icarus() {
    for config in other_configurations().filter(|config| config.dialect == Dialect::Standard) {
        Rig::new(Sun(config), Backend::Icarus).run(&mixed_frames(config), Stall::Light);
    }
}

#[test]
#[ignore = "needs Verilator"]
fn every_mode_of_the_draft_with_no_initial_values() {
    for config in other_configurations().filter(|config| config.dialect == Dialect::Draft) {
        let (rig, frames) = (Rig::new(Sun(config), Backend::Verilator), every_mode(config.option));
        rig.run(&frames, Stall::Long);
        for seed in 0..30 {
            rig.run_with(&frames[..1], |scenario| scenario.seed(seed));
        }
    }
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn one_clock_of_reset_leaves_nothing_unknown() {
    let config = config(PhyOption::Three, 12);
    Rig::new(Sun(config), Backend::Icarus.no_init()).run(&mixed_frames(config), Stall::None);
}

#[test]
#[ignore = "needs Verilator"]
fn every_configuration_lints_clean() {
    for config in other_configurations().chain(PhyOption::ALL.map(|option| config(option, 12))) {
        ok(lint::verilator(&verilog(config)));
    }
}

#[test]
fn the_file_is_deterministic_and_keeps_to_its_prefix() {
    assert_interface(Sun(Config::default()), "ofdmtx_802154g");
    assert!(verilog(config(PhyOption::Four, 12)).text.contains("Option 4 is unconfirmed"));
}
