//! The envelope of a message: [`START`], the message and its CRC with three octet values escaped, and [`END`].
//!
//! Neither mark can occur inside an envelope, so whatever came before, a receiver is in step again at the next one.

use crc::{Algorithm, CRC_32_ISO_HDLC, Crc};

/// Opens a message, and abandons any that is unfinished.
pub const START: u8 = b'{';
/// The next octet has had [`FLIP`] toggled.
pub const ESCAPE: u8 = b'|';
/// Closes a message.
pub const END: u8 = b'}';
/// The bit that an escape toggles.
pub const FLIP: u8 = 0x20;
/// The check: the CRC-32 of Ethernet and zip, sent low octet first.
pub const CHECK: &Algorithm<u32> = &CRC_32_ISO_HDLC;
/// The octets of the check.
pub const CHECK_OCTETS: usize = 4;
/// The longest message. A [`Decoder`] takes a longer one for damaged.
pub const LONGEST: usize = 1 << 17;

static CRC: Crc<u32> = Crc::<u32>::new(CHECK);

/// The octets on the wire for `message`.
pub fn encode(message: &[u8]) -> Vec<u8> {
    let mut wire = vec![START];
    for &octet in message.iter().chain(&CRC.checksum(message).to_le_bytes()) {
        match octet {
            START | ESCAPE | END => wire.extend([ESCAPE, octet ^ FLIP]),
            _ => wire.push(octet),
        }
    }
    wire.push(END);
    wire
}

/// What a mark on the wire brought to an end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Received {
    /// A message whose check holds, without the check.
    Message(Vec<u8>),
    /// Octets that [`END`] closed, but whose check fails.
    Damaged,
    /// Octets that [`START`] cut off.
    Cut,
}

/// Finds the messages in what comes from the wire.
#[derive(Clone, Debug, Default)]
pub struct Decoder {
    octets: Vec<u8>,
    escaped: bool,
}

impl Decoder {
    /// Takes one octet from the wire.
    pub fn push(&mut self, octet: u8) -> Option<Received> {
        let flip = if std::mem::replace(&mut self.escaped, octet == ESCAPE) { FLIP } else { 0 };
        match octet {
            START => (!std::mem::take(&mut self.octets).is_empty()).then_some(Received::Cut),
            END => Some(match std::mem::take(&mut self.octets).split_last_chunk() {
                Some((message, _)) if message.len() > LONGEST => Received::Damaged,
                Some((message, &check)) if CRC.checksum(message) == u32::from_le_bytes(check) => {
                    Received::Message(message.to_vec())
                }
                _ => Received::Damaged,
            }),
            _ => {
                if octet != ESCAPE && self.octets.len() <= LONGEST + CHECK_OCTETS {
                    self.octets.push(octet ^ flip);
                }
                None
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(wire: &[u8]) -> Vec<Received> {
        let mut decoder = Decoder::default();
        wire.iter().filter_map(|&octet| decoder.push(octet)).collect()
    }

    #[test]
    fn the_check_is_the_usual_crc_32_and_marks_are_escaped() {
        assert_eq!(encode(b"123456789"), b"{123456789\x26\x39\xf4\xcb}");
        assert!(encode(b"{|}").starts_with(br"{|[|\|]"));
    }

    #[test]
    fn octets_beyond_the_longest_message_are_not_overlooked() {
        let mut wire = encode(&[7; LONGEST]);
        assert_eq!(decode(&wire), [Received::Message(vec![7; LONGEST])]);
        wire.insert(wire.len() - 1, 0);
        assert_eq!(decode(&wire), [Received::Damaged]);
    }

    #[test]
    fn no_single_fault_yields_another_message_or_spoils_the_next() {
        let message: Vec<u8> = (0x58..0x80).collect();
        let wire = encode(&message);
        for at in 0..wire.len() {
            let (head, tail) = (&wire[..at], &wire[at + 1..]);
            let flipped = (0..8).map(|bit| vec![wire[at] ^ 1 << bit]);
            let surplus = [START, ESCAPE, END, 0].map(|extra| vec![extra, wire[at]]);
            for middle in flipped.chain(surplus).chain([vec![]]) {
                let mut received = decode(&[head, &middle, tail, &encode(b"next")].concat());
                assert_eq!(received.pop(), Some(Received::Message(b"next".to_vec())));
                assert!(!received.iter().any(|got| matches!(got, Received::Message(other) if *other != message)));
            }
        }
    }
}
