//! Hex payloads, tables, `$readmemh` files and captures. The first octet chooses the reader.

use std::io::Cursor;

use anyhow::Result;
use ofdmtx::files::{Column, Input, Lines, MemReader, Table, hex};

use super::{accepted, capture, pick, seed, utf16};
use crate::spellings;

const NAME: &str = "the file";

const HEX: u8 = 0;
const SHORT_HEX: u8 = 1;
const IQ: u8 = 2;
const BITS: u8 = 3;
const MEM: u8 = 4;
const CAPTURE: u8 = 5;
/// The contents are octets, which are written in every form of text and read back.
const SPELLED: u8 = 6;

pub fn seeds() -> Vec<Vec<u8>> {
    let octets = b"\x04\x02\x00 ab cd /* #\xff12beef|";
    let texts = [
        (HEX, "# a\nuint8_t a[] = { 0x04, 0x2, /* b */ 8'hab, 04h };\nint n = 4; // c"),
        (HEX, "0x4 \"02\" \u{1b}[1;32mab\u{1b}[0m:cd-e_f\u{1a}"),
        (HEX, "Frame 1\n00000000  01 02 |..|\n*\n00000006  03 |.|\n00000007"),
        (SHORT_HEX, "@0\n4\r\n@1 ab"),
        (IQ, "Run 7\n\nn;Imag (V);Real;note\n-;mV;[V]\n0;\u{2212}0,25;5e-1;\"a; b\"\n% c\n1;1.25;0\n"),
        (IQ, "# i q\n16384 -8192\n  0\t4096\n"),
        (IQ, "0.5,-0.25\r0,1\r"),
        (BITS, "frame|bit\n0|1\nframe|bit\n0|0\n"),
        (MEM, "// a\n@0 E000_4000 /* b\nc */\n@1\n0x10000000\n"),
    ];
    let mut seeds: Vec<Vec<u8>> = texts.iter().map(|&(reader, text)| seed(&[reader], text)).collect();
    seeds.extend(spellings::all(octets).iter().map(|text| seed(&[HEX], text)));
    seeds.extend(capture::seeds().iter().map(|capture| seed(&[CAPTURE], capture)));
    seeds.extend([seed(&[SPELLED], octets), seed(&[IQ], utf16("i\tq\n1\t2 \u{a0}\n", u16::to_le_bytes))]);
    seeds
}

pub fn run(data: &[u8]) -> bool {
    let Some((&choice, contents)) = data.split_first() else { return false };
    match choice % 7 {
        CAPTURE => accepted(capture::run(NAME, contents), NAME).is_some(),
        SPELLED if contents.is_empty() => false,
        SPELLED => {
            for text in spellings::all(contents) {
                assert_eq!(hex::parse(NAME, &text).expect(&text), contents, "{text}");
            }
            true
        }
        reader => {
            let values = accepted(read(reader, contents), NAME);
            // The same text gives the same values in UTF-16.
            if let Some(text) = str::from_utf8(contents).ok().filter(|text| !text.contains('\0')) {
                let to_bytes = pick(&[u16::to_le_bytes, u16::to_be_bytes], choice / 7);
                assert_eq!(read(reader, &utf16(text, to_bytes)).ok(), values);
            }
            values.is_some()
        }
    }
}

fn input(contents: &[u8]) -> Input {
    Input::new(NAME, Cursor::new(contents.to_vec())).unwrap()
}

/// The bits of every value in a text.
fn read(reader: u8, contents: &[u8]) -> Result<Vec<u64>> {
    let mut values = Vec::new();
    match reader {
        HEX | SHORT_HEX => {
            values.extend(hex::read(input(contents), reader == SHORT_HEX)?.into_iter().map(u64::from));
            assert!(!values.is_empty());
        }
        IQ | BITS => {
            let columns: &[Column] = if reader == IQ { &Table::IQ } else { &[&["bit", "value"]] };
            let mut table = Table::new(Lines::new(input(contents)), columns)?;
            while let Some(row) = table.next_row()? {
                assert!(row.len() == columns.len() && row.iter().all(|value| value.is_finite()));
                values.extend(row.iter().map(|value| value.to_bits()));
            }
        }
        _ => {
            let mut words = MemReader::new(Lines::new(input(contents)), 32);
            while let Some(word) = words.next_word()? {
                assert_eq!(word >> 32, 0);
                values.push(word);
            }
        }
    }
    Ok(values)
}
