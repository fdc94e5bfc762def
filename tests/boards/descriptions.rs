//! The boards' descriptions, and the committed files that repeat them.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use ofdmtx::model::link::CoreLimits;
use ofdmtx::rtl::board::{BOARDS, Board, Core, Options, Project};
use ofdmtx::rtl::dac::DacMode;
use ofdmtx::rtl::phy::dot11a;

use crate::config;

fn default_project(board: &Board) -> Project {
    let core = dot11a::board(config(board.bits.into()), board.oversample.into()).unwrap();
    board.project(&core, Options::default()).unwrap()
}

fn committed(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap_or_default()
}

#[test]
fn no_ball_or_connector_pin_is_used_twice() {
    for board in &BOARDS {
        let mut names = vec![board.oscillator.0, board.uart[0], board.uart[1]];
        names.extend(board.leds.iter().map(|led| led.0).chain(board.dac.iter().flat_map(|pin| [pin.0, pin.1])));
        assert_eq!(names.iter().collect::<BTreeSet<_>>().len(), names.len(), "{}", board.name);
        assert_eq!(board.dac_ports().count(), board.dac.len());
    }
}

#[test]
fn the_committed_constraints_are_those_emitted() {
    for board in &BOARDS {
        let file = default_project(board).constraints;
        let path = format!("constraints/{}/{}", board.name, file.name);
        assert!(committed(&path) == file.text, "copy {path} from `emit-verilog --board {}`", board.name);
    }
}

#[test]
fn every_constrained_clock_keeps_its_name_through_synthesis() {
    for board in &BOARDS {
        let project = default_project(board);
        let kept = project.verilog[0].text.lines().filter_map(|line| line.trim().strip_prefix("(* keep *) wire "));
        let wires = project.clocks.iter().map(|clock| format!("{};", clock.net.rsplit('.').next().unwrap()));
        assert_eq!(kept.collect::<Vec<_>>(), wires.collect::<Vec<_>>(), "{}", board.name);
    }
}

#[test]
fn the_manual_has_every_wire() {
    let manual = committed("docs/boards.md");
    let mut columns: Vec<Vec<String>> = Vec::new();
    for board in &BOARDS {
        let missing = vec!["ground".to_owned(); 14 - board.dac_bits()];
        let mut cells: Vec<String> = board.dac.iter().map(|(ball, place)| format!("{place} ({ball})")).collect();
        cells.splice(board.dac_bits()..board.dac_bits(), missing.clone());
        columns.push([cells, missing].concat());
    }
    let bus = |port| (0..14).rev().map(move |bit| format!("port {port}, bit {bit}"));
    let signals = bus(1).chain(["WRT1", "CLK1", "CLK2", "WRT2"].map(String::from)).chain(bus(2));
    let row = |(n, signal): (usize, String)| {
        let cells: Vec<&str> = columns.iter().map(|column| column[n].as_str()).collect();
        format!("| {} | {signal} | {} |\n", n + 3, cells.join(" | "))
    };
    let table: String = signals.enumerate().map(row).collect();
    assert!(manual.contains(&table), "docs/boards.md should have:\n{table}");
}

#[test]
fn what_a_board_cannot_do_is_refused_with_what_it_can() {
    let interleaved = Options { dac: DacMode::Interleaved, ..Options::default() };
    for (board, bits, oversample, options, message) in [
        (1, 12, 2, Options::default(), "sample width 12 is not allowed: use at most 10 bits"),
        (2, 12, 4, Options::default(), "oversampling 4 is not allowed: use at most 2"),
        (0, 12, 4, interleaved, "oversampling 4 is not allowed: use at most 2"),
        (0, 12, 1, Options { baud: 3_000_000, ..Options::default() }, "baud rate 3000000 is not allowed"),
        (0, 12, 4, Options { baud: 0, ..Options::default() }, "baud rate 0 is not allowed"),
    ] {
        let refusal = BOARDS[board].project(&dot11a::board(config(bits), oversample).unwrap(), options).unwrap_err();
        assert!(refusal.to_string().starts_with(message), "{refusal}");
    }
}

#[test]
fn a_slow_core_with_a_long_command_word_gets_a_clock_that_suits_it() {
    let limits = CoreLimits { command_octets: 8, length_field: 0..16, longest: 2047 };
    let slow =
        Core { sample_rate: 1_000_000, slowest_clock: 24_000_000, limits, ..dot11a::board(config(10), 4).unwrap() };
    for board in &BOARDS {
        let project = board.project(&slow, Options::default()).unwrap();
        assert_eq!((project.sample_rate, project.clocks[0].hz), (4_000_000, 24_000_000));
        assert!(project.verilog[0].text.contains("[63:0] s_axis_cmd_tdata"));
    }
    let odd = Core { sample_rate: 23_040_000, ..dot11a::board(config(10), 1).unwrap() };
    assert_eq!(BOARDS[0].project(&odd, Options::default()).unwrap_err().parameter(), "sample rate");
}
