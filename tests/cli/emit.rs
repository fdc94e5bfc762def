//! `emit-verilog`.

use ofdmtx::model::Width;
use ofdmtx::model::phy::dot11a::{Config, Dialect, Window};
use ofdmtx::rtl::phy::dot11a;

use crate::desk::{Desk, assert_says};

#[test]
fn the_default_is_the_12_bit_core_in_build() {
    let desk = Desk::new();
    let listed = String::from_utf8(desk.ok("emit-verilog")).unwrap();
    assert_eq!(listed.replace('\\', "/"), "build/ofdmtx_80211a.v\nbuild/ofdmtx_80211a.core\n");
    assert!(desk.text("build/ofdmtx_80211a.v") == dot11a::verilog(Config::default()).text);
    assert!(desk.ok("emit-verilog -o -") == desk.read("build/ofdmtx_80211a.v"));
    assert!(desk.text("build/ofdmtx_80211a.core").starts_with("CAPI=2:\n"));
}

#[test]
fn options_choose_the_core_and_other_files_stay() {
    let desk = Desk::new();
    desk.write("mine.v", "mine");
    desk.ok("emit-verilog --phy 802.11a-draft --bits 16 --window none --oversample 2 -o .");
    let config = Config { width: Width::new(16).unwrap(), window: Window::None, dialect: Dialect::Draft };
    assert!(desk.text("ofdmtx_80211a_draft.v") == dot11a::verilog(config).text);
    assert_says(&desk.text("ofdmtx_80211a_draft_interpolator.v"), &["module ofdmtx_80211a_draft_interpolator"]);
    assert_says(&desk.text("ofdmtx_80211a_draft.core"), &["ofdmtx_80211a_draft_interpolator.v"]);
    assert_eq!(desk.text("mine.v"), "mine");
}

#[test]
fn the_options_of_the_hardware_are_for_a_whole_pipelined_core() {
    let desk = Desk::new();
    desk.ok("emit-verilog --clocks-per-sample 2 --fabric ECP5 -o .");
    assert_says(&desk.text("ofdmtx_80211a.v"), &["// --clocks-per-sample 2", "// --fabric ecp5", "MULT18X18D #("]);
    assert!(desk.ok("emit-verilog --clocks-per-sample 1 --fabric any -o -") == desk.ok("emit-verilog -o -"));
    desk.refuses("emit-verilog --clocks-per-sample 3", 2, &["'3'", "1, 2"]);
    desk.refuses("emit-verilog --fabric xilinx", 2, &["'xilinx'", "any, no-dsp, ecp5"]);
    desk.refuses("emit-verilog --phy 802.15.4g --clocks-per-sample 2", 2, &["not for 802.15.4g", "802.11a"]);
    desk.refuses("emit-verilog --stage ifft --clocks-per-sample 2", 2, &["--stage", "--clocks-per-sample 2"]);
}

#[test]
fn a_board_gets_its_pins_and_a_makefile() {
    let desk = Desk::new();
    for (board, pins) in [("icebreaker", ".pcf"), ("ulx3s", ".lpf")] {
        let listed = String::from_utf8(desk.ok(&format!("emit-verilog --board {board} -o {board}"))).unwrap();
        assert_says(&listed, &[".v\n", pins, "Makefile"]);
        assert!(listed.lines().all(|path| !desk.read(path).is_empty()));
    }
}

#[test]
fn a_new_directory_that_is_named_like_a_file_brings_a_warning() {
    let desk = Desk::new();
    let said =
        || String::from_utf8(desk.command("emit-verilog --stage encoder -o a.v").output().unwrap().stderr).unwrap();
    assert_says(&said(), &["warning: -o names a directory", "-o - > a.v"]);
    assert_eq!(said(), "");
}

#[test]
fn a_refusal_makes_no_directory() {
    let desk = Desk::new();
    desk.write("file", "");
    desk.refuses("emit-verilog --phy 802.11be", 2, &["802.11be", "802.11a"]);
    desk.refuses("emit-verilog --bits 7", 2, &["'7'", "8, 9"]);
    desk.refuses("emit-verilog --board arty", 2, &["arty", "icebreaker"]);
    desk.refuses("emit-verilog --board ulx3s -o -", 2, &["directory"]);
    desk.refuses("emit-verilog -o file", 1, &["file is a file"]);
}
