//! Endless and huge input is refused, within 1 GiB. The cases are in `endless.txt`.

use crate::desk::{Desk, assert_says};

const CAPPED: &str = r#"
ofdmtx() { (ulimit -v 1048576; exec timeout 120 "$OFDMTX" "$@"); }
emit_verilog() { OFDMTX="${OFDMTX%/*}/emit-verilog" ofdmtx "$@"; }
"#;

#[test]
fn every_reader_refuses_it_and_says_why() {
    let desk = Desk::new();
    desk.ok("ofdmtx vectors --hex 00 -o set");
    let lines = include_str!("endless.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    for case in lines.collect::<Vec<&str>>().chunks(2) {
        let output = desk.command("sh -c").arg(format!("{CAPPED}{}", case[0])).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(matches!(output.status.code(), Some(1 | 2)), "{}: {}\n{text}", case[0], output.status);
        assert_says(&text, &[case[1].trim()]);
        assert!(!desk.names().iter().any(|name| name.starts_with("out") || name.ends_with(".part")), "{}", case[0]);
    }
}

/// As a tree of values, these 12 MB would take over 1 GiB.
#[test]
fn what_compare_does_not_need_of_a_manifest_takes_no_memory() {
    let desk = Desk::new();
    desk.ok("ofdmtx vectors --hex 00 -o set");
    let more = format!(r#""core": {{"more": [{}0],"#, r#"{"":0},"#.repeat(1_700_000));
    let manifest = desk.text("set/manifest.json").replacen(r#""core": {"#, &more, 1);
    assert!(manifest.len() > more.len());
    desk.write("set/manifest.json", manifest);
    let line = format!("{CAPPED}ofdmtx compare set --stage coded set/coded.mem");
    assert!(desk.command("sh -c").arg(line).output().unwrap().stdout.starts_with(b"PASS"));
}
