//! The whole core against the model.

use super::bursts::*;
use ofdmtx::model::phy::dot16::*;
use ofdmtx::model::stage::bits::BitOrder::MsbFirst;
use ofdmtx::phy::Config::Dot16;
use ofdmtx::rtl::phy::dot16::{MAX_LATENCY, verilog};
use ofdmtx::sim::{Backend, Stall, Trace, lint};
use ofdmtx_kit::common::{ok, stalls};
use ofdmtx_kit::on_every_backend;
use ofdmtx_kit::rig::{COMMANDS, Rig, SAMPLES, assert_interface};
use ofdmtx_kit::standards::dot16::with_p_sub;
use proptest::prelude::*;

/// With and without a subchannel preamble.
fn both_cores() -> [Rig; 2] {
    [with_p_sub(), Config::default()].map(|config| Rig::new(Dot16(config), Backend::Verilator))
}

/// Also holds the core to its stated latency.
#[track_caller]
fn run_at_full_speed(rig: &Rig, frames: &[Frame]) -> Trace {
    let trace = rig.run_at_full_speed(frames, 0);
    let latency = trace.stream(SAMPLES).cycles()[0] - trace.stream(COMMANDS).cycles()[0];
    assert!(latency <= MAX_LATENCY as u64, "{:?} took {latency} clocks to begin", frames[0].burst());
    assert_eq!(trace.pulses("busy").len(), 1, "a command that was waiting was taken late");
    trace
}

on_every_backend!(random_bursts_under_random_stalls, bad_commands_are_refused_and_their_octets_dropped);

fn random_bursts_under_random_stalls(backend: Backend) {
    let (cases, symbols) = if backend == Backend::Verilator { (150, 12) } else { (2, 4) };
    Rig::new(Dot16(with_p_sub()), backend).random_stalls(cases, prop::collection::vec(frames(symbols), 1..4), stalls());
}

fn bad_commands_are_refused_and_their_octets_dropped(backend: Backend) {
    let good = [frame(uplink(2, 16, 3), 1, 0), frame(uplink(2, 1, 3), 3, 0)];
    let with = |frame: &Frame, changes: &[(std::ops::Range<usize>, u64)]| {
        let change = |word: u64, (bits, value): &(std::ops::Range<usize>, u64)| {
            word & !(((1 << bits.len()) - 1) << bits.start) | value << bits.start
        };
        changes.iter().fold(frame.command(), change)
    };
    let mut bad = vec![
        with(&good[0], &[(command::LENGTH, 0)]),
        with(&good[0], &[(command::LENGTH, 36)]),
        with(&good[1], &[(command::LENGTH, 6)]),
        with(&good[1], &[(command::SYMBOLS, 0)]),
        with(&good[1], &[(command::RATE, 7)]),
        with(&good[1], &[(command::SUBCHANNEL, 0)]),
        with(&good[1], &[(command::MIDAMBLE, 5)]),
        with(&good[1], &[(command::DOWNLINK, 1)]),
        with(&good[0], &[(command::DOWNLINK, 1), (command::MIDAMBLE, 2)]),
        with(&good[1], &[(command::SEED, 0)]),
    ];
    bad.extend([46, 47, 63].map(|bit| good[1].command() | 1 << bit));
    if backend == Backend::Verilator {
        let longest = [(command::RATE, 6), (command::SYMBOLS, MAX_SYMBOLS as u64)];
        bad.push(with(&good[0], &[&longest[..], &[(command::LENGTH, MAX_LENGTH as u64 + 1)]].concat()));
        bad.push(with(&good[0], &[(command::LENGTH, 1 << 19 | 1)]));
    }
    Rig::new(Dot16(with_p_sub()), backend).refuses(&good, &bad, Stall::Light);
}

#[test]
fn mixed_bursts_have_no_empty_clock_in_rust_hdl() {
    run_at_full_speed(&Rig::new(Dot16(Config::default()), Backend::RustHdl), &mixed());
}

#[test]
#[ignore = "needs Verilator"]
fn every_rate_subchannel_and_prefix() {
    for rig in both_cores() {
        for (subchannel, stall) in (1..=31).zip(Stall::ASSORTED[1..].iter().cycle()) {
            let frames: Vec<_> = (0..28).map(|n| frame(uplink(n / 4, subchannel, n % 4), 2 + n % 5, n % 3)).collect();
            run_at_full_speed(&rig, &frames);
            rig.run(&frames, *stall);
        }
    }
}

#[test]
#[ignore = "needs Verilator"]
fn every_midamble_interval_and_length() {
    for rig in both_cores() {
        for &midamble in &Midamble::ALL[1..] {
            let interval = midamble.interval().unwrap();
            let lengths = [interval / 2, interval / 2 + 1, interval, interval + 1, 5 * interval / 2, 3 * interval - 1];
            let bursts = [uplink(6, 16, 3), uplink(1, 10, 3)].map(|burst| Burst { midamble, ..burst });
            let frames = bursts.iter().flat_map(|&burst| lengths.map(|symbols| frame(burst, symbols, 0)));
            run_at_full_speed(&rig, &frames.collect::<Vec<_>>());
        }
    }
}

/// Both outlast the periods of the pilots, and the first that of the randomizer.
#[test]
#[ignore = "needs Verilator"]
fn the_longest_bursts() {
    let rig = Rig::new(Dot16(Config::default()), Backend::Verilator);
    let frames = [uplink(6, 16, 3), uplink(0, 31, 3)].map(|burst| frame(burst, MAX_SYMBOLS, 0));
    assert_eq!(frames[0].psdu().len(), MAX_LENGTH);
    run_at_full_speed(&rig, &frames);
    let frames: Vec<_> =
        (0..7).map(|rate| frame(Burst { link: Link::Downlink, ..uplink(rate, 16, 3) }, 70, 500)).collect();
    run_at_full_speed(&rig, &frames);
}

/// The sweep has every cycle of the core with a subchannel preamble.
#[test]
#[ignore = "needs Verilator"]
fn a_reset_ends_the_burst_and_the_next_is_exact() {
    let rig = Rig::new(Dot16(Config::default()), Backend::Verilator);
    let first = [frame(uplink(6, 16, 3), 3, 5), frame(uplink(0, 4, 0), 2, 0)];
    for cycles in (1..20).chain((20..3600).step_by(29)) {
        rig.reset_after(cycles, &first, 0, &[frame(uplink(3, 16, 2), 1, 0)]);
    }
}

/// A payload equal to the randomizer's sequence, or to its inverse, puts every carrier on one point.
#[test]
#[ignore = "needs Verilator"]
fn peaks_clip_as_in_the_model() {
    let peak = |burst: Burst, invert: bool| {
        let bits = fields::SCRAMBLER.scramble(burst.seed.value(), &vec![invert; 8 * burst.capacity(2)]);
        Frame::new(burst, bits.chunks(8).map(|octet| MsbFirst.number(octet) as u8).collect::<Vec<_>>()).unwrap()
    };
    let frames = [peak(uplink(2, 16, 0), false), peak(uplink(6, 16, 0), true), peak(uplink(6, 8, 0), true)];
    for rig in both_cores() {
        let words = run_at_full_speed(&rig, &frames).stream(SAMPLES).field("data");
        assert!(words.contains(&0x8000_8000) && words.contains(&0x7ff0_7ff0), "nothing clipped");
    }
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn other_widths_need_one_clock_of_reset_and_no_initial_values() {
    for config in [8, 14, 16].map(with_bits) {
        Rig::new(Dot16(config), Backend::Icarus.no_init()).run(&mixed()[..2], Stall::Light);
    }
}

#[test]
#[ignore = "needs Verilator"]
fn every_configuration_lints_clean() {
    for config in [8, 10, 12, 14, 16].map(with_bits).into_iter().chain([Config::default()]) {
        ok(lint::verilator(&verilog(config)));
    }
}

#[test]
fn the_file_is_deterministic_and_keeps_to_its_prefix() {
    assert_interface(Dot16(Config::default()), "ofdmtx_80216");
    assert_eq!(Dot16(Config::default()).command_bits(), 64);
    let lacks_the_table = |config| verilog(config).text.contains("P_SUB    NONE");
    assert!(lacks_the_table(Config::default()) && !lacks_the_table(with_p_sub()));
}
