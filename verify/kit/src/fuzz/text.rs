//! Hex payloads, tables, `$readmemh` files and captures. The first octet chooses the reader.

use std::io::Cursor;

use anyhow::Result;
use ofdmtx::files::capture::{Capture, Packet, dot11, sun};
use ofdmtx::files::{Column, Input, Lines, MemReader, Table, hex};
use ofdmtx::model::phy::sun::{Dialect, Fcs};

use super::{accepted, pick, seed, utf16};
use crate::pcap::{ORDERS, block, pcap, pcap_with, pcapng, ppi, radiotap};

const NAME: &str = "the file";

const HEX: u8 = 0;
const SHORT_HEX: u8 = 1;
const IQ: u8 = 2;
const BITS: u8 = 3;
const MEM: u8 = 4;
const CAPTURE: u8 = 5;
/// The contents are octets, which are written as hex and read back.
const SPELLED: u8 = 6;

pub fn seeds() -> Vec<Vec<u8>> {
    let octets = b"\x04\x02\x00 ab cd /* #\xff12beef|";
    let qos = [&[0x88, 0x83][..], &[7; 40]].concat();
    let mcs = b"\0\0\x0b\0\0\0\x08\0\x16\x14\x05frame";
    let tap = b"\0\0\x0c\0\0\0\x01\0\x01\0\0\0frame";
    let texts = [
        (HEX, "# a\nuint8_t a[] = { 0x04, 0x2, /* b */ 8'hab, 04h };\nint n = 4; // c"),
        (HEX, "b'\\x04\\x02' \u{1b}[1;32mab\u{1b}[0m:cd-e_f\u{1a}"),
        (HEX, "Frame 1\n00000000  01 02 |..|\n*\n00000006  03 |.|\n00000007"),
        (SHORT_HEX, "@0\n4\r\n@1 ab"),
        (IQ, "Run 7\n\nn;Imag (V);Real;note\n-;mV;[V]\n0;\u{2212}0,25;5e-1;\"a; b\"\n% c\n1;1.25;0\n"),
        (IQ, "# i q\n16384 -8192\n  0\t4096\n"),
        (IQ, "0.5,-0.25\r0,1\r"),
        (BITS, "frame|bit\n0|1\nframe|bit\n0|0\n"),
        (MEM, "// a\n@0 E000_4000 /* b\nc */\n@1\n0x10000000\n"),
    ];
    let captures = [
        pcap(105, &[b"frame", &qos]),
        pcap(195, &[b"frame"]),
        pcap_with(ORDERS[1], 0xa1b2_3c4d, 127, &[&radiotap(0x30, 12, &qos), mcs]),
        pcapng(ORDERS[0], &[(192, &ppi(true, 12, b"frame")), (283, tap)]),
        pcapng(ORDERS[1], &[(230, b"frame")]),
    ];
    let mut seeds: Vec<Vec<u8>> = texts.iter().map(|&(reader, text)| seed(&[reader], text)).collect();
    seeds.extend(spellings(octets).iter().map(|text| seed(&[HEX], text)));
    seeds.extend(captures.iter().map(|capture| seed(&[CAPTURE], capture)));
    // A simple packet, names, statistics, a journal, secrets, custom data and Apple's process information.
    for kind in [3, 4, 5, 9, 10, 0xbad, 0x4000_0bad, 0x8000_0001] {
        let capture = |order| [pcapng(order, &[(105, b"frame")]), block(order, kind, &[0; 4], &[])].concat();
        seeds.extend(ORDERS.map(|order| seed(&[CAPTURE], capture(order))));
    }
    seeds.extend([seed(&[SPELLED], octets), seed(&[IQ], utf16("i\tq\n1\t2 \u{a0}\n", u16::to_le_bytes))]);
    seeds
}

pub fn run(data: &[u8]) -> bool {
    let Some((&choice, contents)) = data.split_first() else { return false };
    match choice % 7 {
        CAPTURE => accepted(capture(contents), NAME).is_some(),
        SPELLED if contents.is_empty() => false,
        SPELLED => {
            for text in spellings(contents) {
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

fn packets(contents: &[u8]) -> Result<Vec<Packet>> {
    let mut capture = Capture::new(input(contents))?;
    std::iter::from_fn(|| capture.next_packet().transpose()).collect()
}

/// Unwraps every packet, and finds them all again in a new capture.
fn capture(contents: &[u8]) -> Result<()> {
    let found = packets(contents)?;
    for packet in &found {
        if let Ok(mpdu) = dot11::mpdu(packet) {
            // A frame that has been given its FCS is left as it is.
            let again = dot11::mpdu(&Packet { link_type: 105, data: mpdu.psdu.clone() }).unwrap();
            assert!(!mpdu.fcs_added || (!again.fcs_added && again.psdu == mpdu.psdu));
        }
        if let Ok((psdu, fcs_added)) = sun::psdu(packet, Fcs::Crc16, Dialect::Standard) {
            assert!(packet.data.ends_with(&psdu[..psdu.len() - 2 * usize::from(fcs_added)]));
        }
    }
    let parts: Vec<(u32, &[u8])> = found.iter().map(|packet| (packet.link_type.into(), &packet.data[..])).collect();
    assert_eq!(packets(&pcapng(ORDERS[contents.len() % 2], &parts)).unwrap(), found);
    Ok(())
}

/// The octets as they are printed by `xxd -p`, `xxd -i`, `xxd`, `hexdump -C`, Wireshark, `od -tx1z` and `tcpdump -XX`.
fn spellings(octets: &[u8]) -> [String; 7] {
    let groups = |row: &[u8], size: usize| row.chunks(size).map(hex::encode).collect::<Vec<String>>().join(" ");
    let shown = |row: &[u8]| -> String {
        row.iter().map(|&octet| if (b' '..=b'~').contains(&octet) { char::from(octet) } else { '.' }).collect()
    };
    let dump = |line: &dyn Fn(usize, &[u8]) -> String| -> String {
        octets.chunks(16).enumerate().map(|(n, row)| line(16 * n, row) + "\n").collect()
    };
    let halves = |row: &[u8]| row.chunks(8).map(|half| groups(half, 1)).collect::<Vec<String>>().join("  ");
    let list: Vec<String> = octets.iter().map(|octet| format!("{octet:#04x}")).collect();
    let length = octets.len();
    [
        dump(&|_, row| hex::encode(row)),
        format!("unsigned char a[] = {{\n  {}\n}};\nunsigned int a_len = {length};\n", list.join(", ")),
        dump(&|at, row| format!("{at:08x}: {:39}  {}", groups(row, 2), shown(row))),
        dump(&|at, row| format!("{at:08x}  {:48}  |{}|", halves(row), shown(row))) + &format!("{length:08x}\n"),
        dump(&|at, row| format!("{at:04x}   {:47}   {}", groups(row, 1), shown(row))),
        dump(&|at, row| format!("{at:07o} {:47}  >{}<", groups(row, 1), shown(row))) + &format!("{length:07o}\n"),
        dump(&|at, row| format!("\t{at:#06x}:  {:39}  {}", groups(row, 2), shown(row).replace(' ', "."))),
    ]
}
