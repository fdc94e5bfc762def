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
