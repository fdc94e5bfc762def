//! Writes octets in every form of text that a payload may have, as the tool or the language that is named does.

use ofdmtx::files::hex::encode;

/// The octets in each form. They must not be empty.
pub fn all(octets: &[u8]) -> Vec<String> {
    [words(octets), dumps(octets), lists(octets), strings(octets)].concat()
}

fn each(octets: &[u8], separator: &str, write: fn(u8) -> String) -> String {
    octets.iter().copied().map(write).collect::<Vec<String>>().join(separator)
}

fn groups(octets: &[u8], size: usize, separator: &str) -> String {
    octets.chunks(size).map(encode).collect::<Vec<String>>().join(separator)
}

fn words(octets: &[u8]) -> Vec<String> {
    let mut forms = [" ", ":", "-", ",", ";", "\r\n"].map(|separator| groups(octets, 1, separator)).to_vec();
    forms.extend([
        encode(octets).to_uppercase(),
        groups(octets, 2, " "),
        groups(octets, 30, "\n"), // xxd -p
        format!("0x{}", encode(octets)),
        format!("\"{}\"", encode(octets)),
        format!("// memory\n@0\n{}", groups(octets, 1, "\n")),
        each(octets, ", ", |octet| format!("{octet:#x}")),
        each(octets, " ", |octet| format!("{octet:02X}h")),
        each(octets, "", |octet| format!("\\x{octet:02x}")),
    ]);
    forms
}

/// `xxd`, `hexdump -C`, Wireshark, `od -tx1z` and `tcpdump -XX`.
fn dumps(octets: &[u8]) -> Vec<String> {
    let shown = |row: &[u8]| -> String {
        row.iter().map(|&octet| if (b' '..=b'~').contains(&octet) { char::from(octet) } else { '.' }).collect()
    };
    let dump = |line: &dyn Fn(usize, &[u8]) -> String| -> String {
        octets.chunks(16).enumerate().map(|(n, row)| line(16 * n, row) + "\n").collect()
    };
    let halves = |row: &[u8]| row.chunks(8).map(|half| groups(half, 1, " ")).collect::<Vec<String>>().join("  ");
    let length = octets.len();
    vec![
        dump(&|at, row| format!("{at:08x}: {:39}  {}", groups(row, 2, " "), shown(row))),
        dump(&|at, row| format!("{at:08x}  {:48}  |{}|", halves(row), shown(row))) + &format!("{length:08x}\n"),
        dump(&|at, row| format!("{at:04x}   {:47}   {}", groups(row, 1, " "), shown(row))),
        dump(&|at, row| format!("{at:07o} {:47}  >{}<", groups(row, 1, " "), shown(row))) + &format!("{length:07o}\n"),
        dump(&|at, row| format!("\t{at:#06x}:  {:39}  {}", groups(row, 2, " "), shown(row).replace(' ', "."))),
    ]
}

fn lists(octets: &[u8]) -> Vec<String> {
    let decimal = |separator| each(octets, separator, |octet| octet.to_string());
    let c = |write| format!("const uint8_t frame[{}] = {{\n  {}\n}};\n", octets.len(), each(octets, ", ", write));
    vec![
        // C
        c(|octet| format!("{octet:#04x}")) + "unsigned int frame_len = 1;\n",
        c(|octet| octet.to_string()),
        c(|octet| format!("0{octet:o}")),
        c(|octet| octet.cast_signed().to_string()),
        c(|octet| format!("'{}'", octet.escape_ascii())),
        format!("const int length = {};\n", octets.len()) + &c(|octet| format!("(uint8_t) {octet}")),
        format!("#define FRAME {{ {} }}", decimal(", \\\n")),
        // C++ and Rust
        format!("std::vector<uint8_t> frame{{{}}};", decimal(", ")),
        format!("std::array<uint8_t, {}> frame = {{{{{}}}}};", octets.len(), decimal(", ")),
        format!("let frame = vec!{octets:?};"),
        // JSON and Python
        serde_json::to_string(octets).unwrap(),
        serde_json::to_string_pretty(octets).unwrap(),
        format!("frame = bytes([{}])", each(octets, ", ", |octet| format!("{octet:#b}"))),
        format!("({},)", decimal(", ")),
        format!("[{}]", each(octets, ", ", |octet| format!("'{octet:#x}'"))),
        format!("array([{}], dtype=uint8)", each(octets, ",\n", |octet| format!("{octet:3}"))),
        format!("import numpy as np\nframe = np.array([{octets:?}], dtype='uint8')"),
        format!("[{}]", each(octets, ", ", |octet| format!("np.uint8({octet})"))),
        format!("array('B', {octets:?})"),
        each(octets, "\n", |octet| format!("{:.18e}", f64::from(octet)).replace('e', "e+0")), // numpy's savetxt
        // MATLAB
        format!("uint8(hex2dec({{{}}}))", each(octets, ", ", |octet| format!("'{octet:X}'"))),
        format!("frame = uint8([{}]); % octets", decimal(" ...\n ")),
        format!("[{}]", decimal(";")),
        // Verilog and VHDL
        format!("'{{{}}}", each(octets, ", ", |octet| format!("8'h{octet:x}"))),
        format!("{{{}}}", each(octets, ", ", |octet| format!("8'd{octet}"))),
        format!("({})", each(octets, ", ", |octet| format!("x\"{octet:02X}\""))),
    ]
}

fn strings(octets: &[u8]) -> Vec<String> {
    let lines = |write: &dyn Fn(&[u8]) -> String| octets.chunks(8).map(write).collect::<Vec<String>>().join("\n ");
    let escaped = |row: &[u8]| format!("\"{}\"", each(row, "", |octet| format!("\\x{octet:02x}")));
    vec![
        python_bytes(octets),
        format!("bytearray({})", python_bytes(octets)),
        format!("({})", lines(&python_bytes)), // pprint
        format!("bytes.fromhex('{}')", groups(octets, 1, " ")),
        format!("char frame[] = {};", lines(&escaped)),
        format!("\"{}\"", each(octets, "", |octet| format!("\\{octet:o}"))),
    ]
}

/// Python's `repr`, which takes double quotes only where that saves escaping a single one.
fn python_bytes(octets: &[u8]) -> String {
    let quote = if octets.contains(&b'\'') && !octets.contains(&b'"') { '"' } else { '\'' };
    let write = |&octet: &u8| match char::from(octet) {
        other @ ('"' | '\'') if other != quote => other.to_string(),
        _ => octet.escape_ascii().to_string(),
    };
    format!("b{quote}{}{quote}", octets.iter().map(write).collect::<String>())
}
