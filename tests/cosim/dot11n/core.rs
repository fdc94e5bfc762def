//! The whole core.

use super::support::*;
use ofdmtx::model::phy::dot11a::{Dialect, fields::peak_psdu};
use ofdmtx::model::phy::dot11n::*;
use ofdmtx::phy::Config::Dot11n;
use ofdmtx::rtl::phy::dot11n::{latency, ldpc_verilog, verilog};
use ofdmtx::sim::{Backend, Scenario, Stall, lint};
use ofdmtx_kit::common::ok;
use ofdmtx_kit::on_slow_backends;
use ofdmtx_kit::rig::{COMMANDS, OCTETS, Rig, SAMPLES, assert_interface, send};

const NARROW: Bandwidth = Bandwidth::Mhz20;

/// The 12-bit core of each width.
fn cores(backend: Backend) -> [(Rig, Bandwidth); 2] {
    Bandwidth::ALL.map(|bandwidth| (Rig::new(Dot11n(config(bandwidth, 12)), backend), bandwidth))
}

fn every_format(bandwidth: Bandwidth, symbols: usize) -> Vec<Frame> {
    let formats = Format::all().chain([Ht { aggregate: true, ..ldpc(3, false) }.into()]).enumerate();
    formats.map(|(n, format)| frame(bandwidth, format, symbols * format.data_bits(bandwidth) / 8 + n)).collect()
}

/// One frame of each kind, the last with the highest peaks.
fn mixed_frames(bandwidth: Bandwidth) -> Vec<Frame> {
    let peak = peak_psdu(Dialect::Standard, Seed::default(), 80);
    vec![
        frame(bandwidth, ldpc(4, true), 100),
        frame(bandwidth, Rate::ALL[3], 12),
        Frame::new(bandwidth, Ht::new(Mcs::ALL[7]), Seed::default(), peak).unwrap(),
    ]
}

on_slow_backends!(each_kind_of_frame_is_exact_at_both_widths);

fn each_kind_of_frame_is_exact_at_both_widths(backend: Backend) {
    for (rig, bandwidth) in cores(backend) {
        rig.run_at_full_speed(&mixed_frames(bandwidth), 0);
    }
}

#[test]
#[ignore = "needs Verilator"]
fn every_format_is_exact_under_stalls() {
    for (rig, bandwidth) in cores(Backend::Verilator) {
        for (n, stall) in Stall::ASSORTED.into_iter().enumerate() {
            rig.run_with(&every_format(bandwidth, 2 + n), |scenario| {
                scenario.stall_all(Stall::Light).stall([OCTETS, SAMPLES][n % 2], stall).seed(n as u64)
            });
        }
    }
}

#[test]
#[ignore = "needs Verilator"]
fn every_way_of_sending_codewords_is_exact_under_stalls() {
    for (rig, bandwidth) in cores(Backend::Verilator) {
        let cases = ldpc_cases(bandwidth, false).into_iter();
        let frames: Vec<_> = cases.map(|(mcs, n)| frame(bandwidth, ldpc(mcs, n % 2 == 0), n)).collect();
        rig.run(&frames, Stall::Light);
    }
}

#[test]
#[ignore = "needs Verilator"]
fn every_format_has_a_sample_on_every_clock() {
    for (rig, bandwidth) in cores(Backend::Verilator) {
        rig.run_at_full_speed(&every_format(bandwidth, 24), 0);
    }
}

/// Short frames are the hardest for LDPC: their parity is due soonest, and their codewords are the most shortened.
#[test]
#[ignore = "needs Verilator"]
fn ldpc_keeps_up_with_64_qam_and_the_short_guard() {
    for (rig, bandwidth) in cores(Backend::Verilator) {
        let cases = (1..700).step_by(5).flat_map(|length| (5..8).map(move |mcs| (mcs, length + mcs)));
        let frames: Vec<_> = cases.map(|(mcs, length)| frame(bandwidth, ldpc(mcs, true), length)).collect();
        rig.run_at_full_speed(&frames, 0);
    }
}

#[test]
#[ignore = "needs Verilator"]
fn the_longest_frames_have_a_sample_on_every_clock() {
    for (rig, bandwidth) in cores(Backend::Verilator) {
        let formats = [ldpc(7, true).into(), Ht::new(Mcs::ALL[5]).into(), Format::from(Rate::ALL[7])];
        rig.run_at_full_speed(&formats.map(|format| frame(bandwidth, format, format.max_length(bandwidth))), 0);
    }
}

#[test]
#[ignore = "needs Verilator"]
fn the_latency_is_as_documented() {
    for (rig, bandwidth) in cores(Backend::Verilator) {
        for frame in every_format(bandwidth, 1) {
            let trace = rig.run(std::slice::from_ref(&frame), Stall::None);
            let clocks = trace.stream(SAMPLES).cycles()[0] - trace.stream(COMMANDS).cycles()[0];
            assert_eq!(clocks as usize, latency(frame.format()), "{}", frame.format());
        }
    }
}

#[test]
#[ignore = "needs Verilator"]
fn bad_commands_are_refused_and_their_octets_dropped() {
    for (rig, bandwidth) in cores(Backend::Verilator) {
        let good = [frame(bandwidth, ldpc(2, false), 5), frame(bandwidth, Rate::ALL[6], 30)];
        let too_long = (0x5d80_0000 | 1) + Format::from(Ht::new(Mcs::ALL[0])).max_length(bandwidth) as u64;
        let bad = [0x5d80_0000, 0x5d00_1000, 0x0080_0003, 0x5d88_0001, 0x5d08_0002, 0xdd80_0001, too_long];
        let bad = [bad.as_slice(), &[0x5d10_0001, 0x5d20_0001, 0x5d40_0001]].concat();
        for stall in [Stall::None, Stall::Light] {
            let trace = rig.refuses(&good, &bad, stall);
            assert_eq!(trace.pulses("busy").len(), good.len(), "a refused command is no frame");
        }
    }
}

#[test]
#[ignore = "needs Verilator"]
fn every_format_is_refused_from_one_octet_past_its_limit() {
    for (rig, bandwidth) in cores(Backend::Verilator) {
        for format in Format::all() {
            let (most, command) = (format.max_length(bandwidth), u64::from(frame(bandwidth, format, 1).command()));
            for length in most..=(most + 1).min(MAX_LENGTH) {
                let [trace] = rig.play([&send(Scenario::new(), command - 1 + length as u64, &[0]).cycles(8)]);
                let counts = ["busy", "error"].map(|port| trace.pulses(port).len());
                assert_eq!(counts, if length == most { [1, 0] } else { [0, 1] }, "{format}, {length} octets");
            }
        }
    }
}

/// The sweep has every cycle at 20 MHz.
#[test]
#[ignore = "needs Verilator"]
fn a_reset_ends_the_frame_and_the_next_is_exact_at_40_mhz() {
    let bandwidth = Bandwidth::Mhz40;
    let rig = Rig::new(Dot11n(config(bandwidth, 12)), Backend::Verilator);
    let first = [frame(bandwidth, ldpc(7, true), 300), frame(bandwidth, Rate::ALL[0], 9)];
    for cycles in (1..1700).step_by(11) {
        rig.reset_after(cycles, &first, 0, &[frame(bandwidth, Ht { ldpc: cycles % 2 == 0, ..ldpc(3, true) }, 20)]);
    }
}

fn other_configurations() -> [Config; 4] {
    let plain = Config { window: Window::None, ..config(NARROW, 10) };
    [plain, config(NARROW, 16), config(Bandwidth::Mhz40, 8), config(Bandwidth::Mhz40, 14)]
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn other_configurations_are_exact_without_initial_values() {
    for config in other_configurations() {
        Rig::new(Dot11n(config), Backend::Icarus.no_init()).run(&mixed_frames(config.bandwidth), Stall::Light);
    }
}

#[test]
#[ignore = "needs Verilator"]
fn every_design_lints_clean() {
    let cores = other_configurations().into_iter().chain([Config::default()]).map(verilog);
    for design in cores.chain(Bandwidth::ALL.map(ldpc_verilog)) {
        ok(lint::verilator(&design));
    }
}

#[test]
fn the_files_are_deterministic_and_keep_to_their_prefixes() {
    assert_interface(Dot11n(Config::default()), "ofdmtx_80211n");
    let modules = |text: &str| -> Vec<String> {
        text.lines().filter_map(|line| line.strip_prefix("module ")).map(String::from).collect()
    };
    let (core, encoder) = (modules(&verilog(Config::default()).text), modules(&ldpc_verilog(NARROW).text));
    assert!(core.iter().all(|module| !encoder.contains(module)));
    assert!(encoder.iter().all(|module| module.starts_with("ofdmtx_80211n_ldpc")));
}
