//! Dumps with planted faults.

mod classic;

use crate::desk::{Desk, assert_says};

fn set() -> Desk {
    let desk = Desk::new();
    desk.ok("ofdmtx vectors --rate 36 --random 100 --count 2 -o set");
    desk
}

/// Runs `compare`, and holds its exit status to its verdict.
#[track_caller]
fn compare(desk: &Desk, options: &str) -> String {
    let output = desk.command(&format!("ofdmtx compare set --stage {options}")).output().unwrap();
    let report = String::from_utf8(output.stdout).unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert_eq!(output.status.code(), Some(if report.starts_with("PASS") { 0 } else { 1 }));
    report
}

fn bits(desk: &Desk, stage: &str) -> Vec<u8> {
    desk.text(&format!("set/{stage}.mem")).replace('\n', "").into_bytes()
}

type Values = Vec<[i32; 2]>;

fn values(desk: &Desk, stage: &str) -> Values {
    let row = |line: &str| [3, 4].map(|n| line.split(',').nth(n).unwrap().parse().unwrap());
    desk.text(&format!("set/{stage}.csv")).lines().skip(1).map(row).collect()
}

fn write_values(desk: &Desk, values: &Values) {
    desk.write("dump.txt", values.iter().map(|[i, q]| format!("{i:6} {q:6}\n")).collect::<String>());
}

#[test]
fn every_stage_matches_its_own_files() {
    let desk = set();
    for stage in desk.json("set/manifest.json")["stages"].as_array().unwrap() {
        let name = stage["name"].as_str().unwrap();
        for kind in ["mem", "csv"] {
            assert_says(&compare(&desk, &format!("{name} set/{name}.{kind}")), &[&format!("all {} ", stage["count"])]);
        }
    }
}

#[test]
fn a_waveform_matches_in_any_format() {
    let desk = set();
    for name in ["a.ci16", "a.cf32", "a.csv", "a.mem", "a.sigmf-data"] {
        desk.ok(&format!("ofdmtx wave --rate 36 --random 100 --count 2 --gap 0 -o {name}"));
        assert_says(&compare(&desk, &format!("samples {name}")), &["PASS"]);
    }
}

#[test]
fn a_single_flipped_bit_is_found() {
    let desk = set();
    let mut dump = bits(&desk, "interleaved");
    dump[1200 + 48 + 2 * 192 + 17] ^= 1;
    desk.write("dump.txt", dump);
    let report = compare(&desk, "interleaved dump.txt");
    assert_says(&report, &["1 of 2400 bits differ", "frame 1, symbol 3, bit 17"]);
    assert!(!report.contains("cause"));

    let mut dump = values(&desk, "carriers");
    dump[2 * 64 + 60][1] ^= 1;
    write_values(&desk, &dump);
    let report = compare(&desk, "carriers dump.txt");
    assert_says(&report, &["1 of 896 points differ", "frame 0, symbol 2, carrier -4"]);
    assert!(!report.contains("cause"));
    assert_says(&compare(&desk, "carriers dump.txt --tolerance 1"), &["PASS"]);
}

#[test]
fn the_usual_mistakes_in_values_are_named() {
    type Mistake = fn(Values) -> Values;
    fn each(values: Values, change: fn(i32) -> i32) -> Values {
        values.into_iter().map(|value| value.map(change)).collect()
    }
    fn reorder(values: Values, order: fn(usize) -> usize) -> Values {
        (0..values.len()).map(|n| values[n / 64 * 64 + order(n % 64)]).collect()
    }
    let desk = set();
    let mistakes: [(&str, Mistake, &str); 12] = [
        ("samples", |v| v.into_iter().map(|[i, q]| [q, i]).collect(), "I and Q are swapped"),
        ("mapped", |v| v.into_iter().map(|[i, q]| [i, -q]).collect(), "Q is negated"),
        ("samples", |v| each(v, |rail| rail >> 4), "right by 4 bits; compare with --gain 16"),
        ("samples", |v| each(v, |rail| rail * 5 / 4), "1.2500 times"),
        ("samples", |v| each(v, |rail| rail + 32768), "offset binary"),
        ("samples", |v| each(v, |rail| rail & 0xffff), "unsigned"),
        ("samples", |v| each(v, |rail| rail & !31), "compare with --tolerance 16"),
        ("samples", |v| [vec![[0, 0]; 7], v].concat(), "compare with --skip 7"),
        ("samples", |v| [&v[..1000], &v[1002..]].concat(), "lacks 2 values"),
        ("carriers", |v| reorder(v, |n| n ^ 32), "fftshift"),
        ("ifft", |v| reorder(v, |n| usize::from((n as u8).reverse_bits() >> 2)), "bit-reversed"),
        ("symbols", |v| reorder(v, |n| (64 - n) % 64), "forward FFT"),
    ];
    for (stage, mistake, cause) in mistakes {
        write_values(&desk, &mistake(values(&desk, stage)));
        let report = compare(&desk, &format!("{stage} dump.txt"));
        assert_says(&report, &["FAIL", cause]);
        if let Some((_, advice)) = cause.split_once("compare with") {
            assert_says(&compare(&desk, &format!("{stage} dump.txt {advice}")), &["PASS"]);
        }
    }
}

#[test]
fn the_usual_mistakes_in_bits_are_named() {
    let desk = set();
    let good = bits(&desk, "coded");
    let reversed = |width| good.chunks(width).flat_map(|word| word.iter().rev().copied()).collect::<Vec<_>>();
    for (dump, cause) in [
        (reversed(8), "each group of 8 bits is reversed"),
        (reversed(2), "each pair"),
        (good.iter().map(|bit| bit ^ 1).collect(), "inverted"),
        ([b"000", &good[..]].concat(), "--skip 3"),
        ([&good[48..1200], &good[1248..]].concat(), "--field data"),
        (good[..100].to_vec(), "expected 2400 bits, found 100"),
        ([&good[..], b"0"].concat(), "too long"),
        (vec![], "too short"),
    ] {
        desk.write("dump.txt", dump);
        assert_says(&compare(&desk, "coded dump.txt"), &["FAIL", cause]);
    }
    desk.write("dump.txt", &good[1248..]);
    assert_says(&compare(&desk, "coded dump.txt --frame 1 --field data"), &["PASS"]);
}

#[test]
fn words_of_any_width_are_read() {
    let desk = set();
    let octet = |bits: &[u8]| bits.iter().rev().fold(0, |octet, bit| octet << 1 | (bit & 1));
    let octets: Vec<u8> = bits(&desk, "scrambled").chunks(8).map(octet).collect();
    desk.write("dump.hex", octets.iter().map(|octet| format!("{octet:x}\r\n")).collect::<String>());
    assert_says(&compare(&desk, "scrambled dump.hex --word-bits 8"), &["PASS"]);
    assert!(desk.pipe("ofdmtx compare set --stage scrambled --format raw -", &octets).starts_with(b"PASS"));

    let word = |[i, q]: [i32; 2]| format!("{:03x}{:03x}\n", q >> 4 & 0xfff, i >> 4 & 0xfff);
    desk.write("dump.mem", values(&desk, "samples").into_iter().map(word).collect::<String>());
    assert_says(&compare(&desk, "samples dump.mem --word-bits 24 --gain 16"), &["PASS"]);
}

#[test]
fn what_cannot_be_compared_is_refused() {
    let desk = set();
    desk.write("dump.mem", "1\nx\n");
    desk.write("dump.txt", "01a");
    for (options, status, phrase) in [
        ("set --stage fft dump.mem", 2, "carriers, ifft"),
        ("set --stage coded dump.mem --frame 2", 2, "has 2 frames"),
        ("set --stage samples dump.mem --tolerance nan", 2, "--tolerance NaN"),
        ("set --stage coded dump.mem --tolerance 1", 2, "is bits"),
        ("set --stage data dump.mem --field signal", 2, "nothing in that --field"),
        ("set --stage coded dump.mem", 1, "line 2: \"x\" has unknown"),
        ("set --stage coded dump.txt", 1, "--word-bits"),
        (". --stage coded dump.mem", 1, "not a vector set"),
    ] {
        desk.refuses(&format!("ofdmtx compare {options}"), status, &[phrase]);
    }
    desk.write("set/data.csv", desk.text("set/data.csv").replace('\n', "\r\n"));
    assert_says(&compare(&desk, "data set/data.mem"), &["PASS"]);
    desk.write("set/data.csv", desk.text("set/data.csv").replacen("0,1,0,0", "0,1,0,1", 1));
    desk.refuses("ofdmtx compare set --stage data set/data.csv", 1, &["checksum"]);
    desk.write("set/manifest.json", desk.text("set/manifest.json").replace("\"version\": 1", "\"version\": 2"));
    desk.refuses("ofdmtx compare set --stage data set/data.mem", 1, &["version 2"]);
}
