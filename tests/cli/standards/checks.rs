//! What is asked of every standard. `options` choose a core and a frame.

use num_complex::Complex64;
use ofdmtx::model::{Sample, sample::to_word};

use crate::desk::{Desk, assert_says};
use crate::measure::{ofdmtx, recorded, run};

pub const PSDU: [u8; 5] = [1, 2, 0xa0, 0xb0, 0x0c];
pub const HEX: &str = "0102a0b00c";

/// Measures `samples`, with a plot, and returns the table and the warnings.
#[track_caller]
pub fn measure(samples: &[Complex64], args: &str, code: i32) -> (String, String) {
    let dir = recorded(samples);
    let output = run(&mut ofdmtx(dir.path(), &format!("measure a.cf32 --plot a.svg {args}")), code);
    assert_eq!(dir.path().join("a.svg").exists(), !samples.is_empty());
    output
}

pub fn bytes(samples: Vec<Sample>) -> Vec<u8> {
    samples.into_iter().flat_map(|sample| to_word(sample).to_le_bytes()).collect()
}

pub fn rust_hdl_gives_the_models_bytes(options: &str) {
    let desk = Desk::new();
    let model = desk.wave(&format!("{options} --random 9 --fcs"));
    assert!(desk.wave(&format!("{options} --random 9 --fcs --engine rtl")) == model, "{options}");
    assert_eq!(desk.wave(&format!("{options} --random 9 --fcs --engine float")).len(), model.len());
}

pub fn the_bench_of_a_set_passes(options: &str, core: &str) {
    let desk = Desk::new();
    desk.ok(&format!("ofdmtx vectors {options} --random 9 --count 2 -o set"));
    assert_says(&String::from_utf8_lossy(&desk.ok(&format!("make -C set -f {core}_tb.mk"))), &["PASS"]);
}

pub fn a_set_has_every_stage_and_compare_reads_it(options: &str) {
    let desk = Desk::new();
    desk.ok(&format!("ofdmtx vectors {options} --random 30 -o set"));
    let stages = desk.json("set/manifest.json")["stages"].as_array().unwrap().clone();
    assert!(stages.iter().all(|stage| stage["count"].as_u64() > Some(0)), "{options}: a stage is empty");
    desk.write("dump.ci16", desk.wave(&format!("{options} --random 30")));
    desk.ok("ofdmtx compare set --stage samples dump.ci16");
}

pub fn the_suite_has_frames_on_both_sides_of_a_symbols_end(config: ofdmtx::phy::Config) {
    let cases = ofdmtx::vectors::suite(config).unwrap();
    let pairs: Vec<_> = cases.windows(2).filter(|pair| pair[0].purpose == "least padding").collect();
    assert!(pairs.len() >= 14 && pairs.iter().all(|pair| pair[0].frame.symbols() < pair[1].frame.symbols()));
}

/// `wave` must refuse each set of options, and say both phrases.
pub fn wave_refuses(cases: &[(&str, [&str; 2])]) {
    let desk = Desk::new();
    for (options, phrases) in cases {
        desk.refuses(&format!("ofdmtx wave -o out.ci16 {options}"), 2, phrases);
    }
}

/// `measure` must refuse each set of options, and name the cause.
pub fn measure_refuses(cases: &[(&str, &str)]) {
    for (options, cause) in cases {
        assert_says(&measure(&[], options, 2).1, &[cause]);
    }
}

pub fn warns_once(options: &str, phrase: &str) {
    let desk = Desk::new();
    let output = desk.command(&format!("ofdmtx wave {options} --random 9 --count 3 -o out.ci16")).output().unwrap();
    let errors = String::from_utf8(output.stderr).unwrap();
    let warnings: Vec<_> = errors.lines().filter(|line| line.starts_with("warning")).collect();
    assert!(output.status.success() && warnings.iter().any(|line| line.contains(phrase)), "{errors}");
    assert_eq!(warnings.iter().collect::<std::collections::BTreeSet<_>>().len(), warnings.len());
}

pub fn is_emitted_as(options: &str, top: &str) {
    let desk = Desk::new();
    desk.ok(&format!("emit-verilog {options} -o out"));
    assert_says(&desk.text(&format!("out/{top}.v")), &[&format!("module {top} (")]);
}

pub fn measure_reads_back_what_wave_wrote(sender: &str, receiver: &str) {
    let desk = Desk::new();
    desk.ok(&format!("ofdmtx wave {sender} --hex 0123456789abcdef --fcs --count 2 -o frames.sigmf-data"));
    let report = String::from_utf8(desk.ok(&format!("ofdmtx measure frames.sigmf-data {receiver} --json"))).unwrap();
    assert_eq!(report.matches("\"0123456789abcdef").count(), 2, "{report}");
}

/// `header` and `preamble` are numbers of samples.
pub fn compare_knows_the_header_and_preamble(options: &str, header: Option<usize>, preamble: usize) {
    let desk = Desk::new();
    desk.ok(&format!("ofdmtx vectors {options} --random 3 -o set"));
    for (field, count) in [("signal", header), ("preamble", Some(preamble))] {
        let line = format!("ofdmtx compare set --stage samples --field {field} set/samples.mem");
        let output = desk.command(&line).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_says(&text, &[&count.map_or("nothing in that --field".to_owned(), |count| format!("{count} samples"))]);
    }
}
