//! Help, completions and mistakes on the command line.

use crate::desk::{Desk, assert_says};

#[test]
fn every_command_has_examples_in_its_help() {
    let desk = Desk::new();
    for command in
        ["", "wave", "vectors", "compare", "conform", "measure", "per", "synth", "build", "send", "completions"]
    {
        assert_says(&String::from_utf8(desk.ok(&format!("ofdmtx {command} --help"))).unwrap(), &["Examples:"]);
    }
    assert_says(&String::from_utf8(desk.ok("emit-verilog --help")).unwrap(), &["Examples:"]);
    assert!(desk.ok("emit-verilog --version").starts_with(b"emit-verilog "));
    assert_eq!(desk.ok("ofdmtx --version"), format!("ofdmtx {}\n", env!("CARGO_PKG_VERSION")).as_bytes());
}

#[test]
fn completions_know_the_options() {
    let desk = Desk::new();
    for shell in ["bash", "zsh", "fish"] {
        let script = String::from_utf8(desk.ok(&format!("ofdmtx completions {shell}"))).unwrap();
        assert_says(&script, &["wave", "oversample", "sc16q11"]);
        let script = desk.ok(&format!("ofdmtx completions {shell} --program emit-verilog"));
        assert_says(&String::from_utf8(script).unwrap(), &["emit-verilog", "window"]);
    }
}

#[test]
fn a_bad_option_is_named_with_what_is_allowed() {
    let desk = Desk::new();
    for (options, phrases) in [
        ("--hex 00 --rate 11", ["'11'", "6, 9, 12, 18, 24, 36, 48, 54"]),
        ("--hex 00 --seed 0", ["'0'", "1 to 127"]),
        ("--hex 00 --seed 0x80", ["'0x80'", "1 to 127"]),
        ("--hex 00 --bits 17", ["'17'", "15, 16"]),
        ("--hex 00 --oversample 3", ["'3'", "1, 2, 4"]),
        ("--hex 00 --phy 802.11be", ["'802.11be'", "802.11a"]),
        ("--hex 00 --gap -1", ["'-1'", "--gap"]),
        ("--hex 00 --count 0", ["'0'", "--count"]),
        ("--hex 0g", ["\"0g\"", "not hex"]),
        ("--random 0", ["length 0", "1 to 4095"]),
        ("--random 4096", ["length 4096", "1 to 4095"]),
        ("--random 4092 --fcs", ["length 4092", "1 to 4091"]),
        ("--random 99999999999999", ["length 99999999999999", "1 to 4095"]),
        ("--random 1 --hex 00", ["--random", "--hex"]),
        ("", ["--hex", "--input"]),
    ] {
        desk.refuses(&format!("ofdmtx wave -o out.ci16 {options}"), 2, &phrases);
    }
}

#[test]
fn a_likely_mistake_gets_the_advice_that_mends_it() {
    let desk = Desk::new();
    desk.write("beacon.hex", "80 00");
    for (line, advice) in [
        ("wave --phy 802.11G --hex 00 -o a.ci16", "use --phy 802.11a"),
        ("wave --hex beacon.hex -o a.ci16", "use --input"),
        ("vectors -o set", "--suite"),
        ("send --board icebreaker --hex 00", "use --port"),
        ("send --board hackrf-pro --hex 00", "needs --output"),
        ("measure dump.txt", "csv is for any columns"),
        ("emit-verilog", "a program of its own"),
    ] {
        desk.refuses(&format!("ofdmtx {line}"), 2, &[advice]);
    }
    for phy in ["802.11g", "802.11b"] {
        let output = desk.command(&format!("emit-verilog --phy {phy}")).output().unwrap();
        assert!(output.status.code() == Some(2) && !String::from_utf8_lossy(&output.stderr).contains("similar"));
    }
}

#[test]
fn an_output_needs_a_format() {
    let desk = Desk::new();
    desk.refuses("ofdmtx wave --hex 00 -o out.dat", 2, &["out.dat", "ci16, cf32", "--format"]);
    desk.refuses("ofdmtx wave --hex 00 -o -", 2, &["--format"]);
    desk.refuses("ofdmtx wave --hex 00 --format sigmf-data -o -", 2, &[".sigmf-data"]);
    desk.refuses("ofdmtx wave --hex 00 --format csv -o out.sigmf-data", 2, &["ci16, cf32, cs8 or cu8"]);
}

#[test]
fn conform_says_which_example_of_802_15_4g_it_has() {
    Desk::new().refuses("ofdmtx conform --phy 802.15.4g", 2, &["not distributed", "--phy 802.15.4g-draft"]);
}
