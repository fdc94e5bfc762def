//! The serial link: today's host must still talk to a board that the release built.

use ofdmtx::model::dac::Level;
use ofdmtx::model::link::{Identity, Outcome, Reply, Request, Status, Transmission, framing};

/// A reply: busy, at sequence number 9 and level 3, open and after an underrun, from a 10-bit board at 40 MHz.
const REPLY: &[u8] = b"\x01\x04\x09\x52\x01\0\0\0\x02\0\0\0\x03\0\0\0\
    \0\x5a\x62\x02\0\x2d\x31\x01\xff\x0f\0\0\x0aofdmtx_80211a icebreaker";

fn hex(octets: &[u8]) -> String {
    octets.iter().map(|octet| format!("{octet:02x}")).collect()
}

#[test]
fn every_request_has_its_octets_on_the_wire() {
    // The payload is the three octets that are escaped.
    let frame = Transmission { command: vec![1, 2, 3, 4], psdu: b"{|}".into() };
    let requests = [
        (Request::Status, "7b01070000000016aebec87d"),
        (Request::Open, "7b020700000000b8dc2a4e7d"),
        (Request::Stop, "7b0307000000001d0f76857d"),
        (Request::Level(Level::new(5).unwrap()), "7b040704000000f2a811177d"),
        (Request::Send(frame.clone()), "7b050700000000010203047c5b7c5c7c5dece724b07d"),
        (Request::Repeat { frame, interval: 80_000 }, "7b060780380100010203047c5b7c5c7c5d326850167d"),
    ];
    for (request, wire) in requests {
        assert_eq!(hex(&request.encode(7)), wire, "{request:?}");
    }
}

#[test]
fn a_reply_has_its_fields_in_their_places() {
    let status = Status {
        sequence: 9,
        level: Level::new(3).unwrap(),
        open: true,
        repeating: false,
        underrun: true,
        refused: false,
        frames: 1,
        clipped: 2,
        damaged: 3,
    };
    let (core, board) = ("ofdmtx_80211a".into(), "icebreaker".into());
    let identity = Identity { clock: 40_000_000, sample_rate: 20_000_000, capacity: 4095, bits: 10, core, board };
    let reply = Reply { outcome: Outcome::Busy, status, identity };
    assert_eq!(Reply::parse(REPLY).unwrap(), reply);
    assert_eq!(reply.encode(), framing::encode(REPLY));
    let outcomes =
        [Outcome::Done, Outcome::Duplicate, Outcome::Damaged, Outcome::Malformed, Outcome::Busy, Outcome::Closed];
    assert_eq!(outcomes.map(|outcome| outcome as u8), [0, 1, 2, 3, 4, 5]);
}

#[cfg(unix)]
mod send {
    use std::io::{ErrorKind, Read, Write};
    use std::process::Stdio;

    use serialport::{SerialPort, TTYPort};

    use super::*;
    use crate::json::assert_has_keys;
    use crate::pins::{Desk, assert_kept, lines};

    /// Runs `ofdmtx send` against a stand-in for a board with `core`. Returns its output, and its last request in hex
    /// without the sequence number.
    fn send(core: &str, options: &str) -> (std::process::Output, String) {
        let (desk, (mut board, host)) = (Desk::new(), TTYPort::pair().unwrap());
        let line = format!("ofdmtx send --port {} --timeout 60000 {options}", host.name().unwrap());
        let mut program = desk.command(&line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (mut decoder, mut last, mut octet) = (framing::Decoder::default(), String::new(), [0]);
        while program.try_wait().unwrap().is_none() {
            match board.read(&mut octet) {
                Err(error) if error.kind() == ErrorKind::TimedOut => continue,
                count => assert_eq!(count.unwrap(), 1),
            }
            if let Some(framing::Received::Message(mut request)) = decoder.push(octet[0]) {
                let (version, done, sequence, open) = (1, 0, request.remove(1), 0x10);
                let reply = [&[version, done, sequence, open], &REPLY[4..29], core.as_bytes(), b" ulx3s"].concat();
                board.write_all(&framing::encode(&reply)).unwrap();
                last = hex(&request);
            }
        }
        (program.wait_with_output().unwrap(), last)
    }

    #[test]
    fn every_released_board_gets_its_request() {
        assert_kept(lines("requests.txt").iter().map(|line| {
            let [pinned, core, options] = line.splitn(3, ' ').collect::<Vec<_>>()[..] else { panic!("{line}") };
            match send(core, options) {
                (output, request) if output.status.success() && request == pinned => Ok(()),
                (output, request) => Err(format!("{line}: sent {request} {}", String::from_utf8_lossy(&output.stderr))),
            }
        }));
    }

    #[test]
    fn the_status_keeps_its_keys() {
        let (output, _) = send("ofdmtx_80211a", "--json");
        assert_has_keys("send", &serde_json::from_slice(&output.stdout).unwrap());
    }
}
