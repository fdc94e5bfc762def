//! Writes decoded frames as a pcap file, with time stamps in nanoseconds.
//!
//! The file's two headers are written here, since the crates that would do it bring procedural macros, which the first
//! build has no time for.

mod radiotap;
mod tap;

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use ofdmtx_measure::{Frame, Header, Payload};

use crate::api::analysis::Receiver;
use crate::api::capture::LinkLayer;

/// The first of the link types that are left to users. It serves a standard that Wireshark has none for.
const USER_0: u32 = 147;
/// The most that Wireshark takes. A longer packet is marked as cut short.
const LONGEST_PACKET: u32 = 262_144;

/// What is written of a decoded frame.
struct Decoded<'a> {
    number: u64,
    header: &'a Header,
    payload: &'a Payload,
    level_dbfs: f64,
}

/// Turns frames into the octets of a pcap file.
#[derive(Debug, Default)]
pub struct PcapEncoder {
    /// The file's link type and the standard that set it, once the header is written.
    link: Option<(u32, &'static str)>,
    packets: u64,
}

impl PcapEncoder {
    /// The packets so far.
    pub fn packets(&self) -> u64 {
        self.packets
    }

    /// The file's next octets: its header if that is still due, and a record for each packet in the decoded ones of
    /// `frames`. Their recording began `origin` seconds after the file's.
    pub fn encode(&mut self, receiver: &Receiver, origin: f64, frames: &[Frame]) -> Result<Vec<u8>> {
        let name = receiver.phy.name();
        let link_type = match receiver.link_layer {
            Some(LinkLayer::Dot11) => radiotap::LINK_TYPE,
            Some(LinkLayer::Dot154) => tap::LINK_TYPE,
            _ => USER_0,
        };
        let mut octets = if self.link.is_none() { file_header(link_type) } else { Vec::new() };
        let (first_type, first_name) = *self.link.get_or_insert((link_type, name));
        ensure!(link_type == first_type, "one pcap file cannot hold both {first_name} and {name}; write one for each");
        for frame in frames {
            let (Some(header), Some(payload), Some(quality)) = (&frame.header, &frame.payload, &frame.quality) else {
                continue;
            };
            let decoded = Decoded { number: frame.number, header, payload, level_dbfs: quality.level_dbfs };
            let packets = match link_type {
                radiotap::LINK_TYPE => radiotap::packets(&decoded, &receiver.phy),
                tap::LINK_TYPE => vec![tap::packet(&decoded, &receiver.phy)],
                _ => vec![payload.psdu.clone()],
            };
            let time = Duration::try_from_secs_f64(origin + frame.time_s).context("a frame's time")?;
            for packet in packets {
                let (captured, sent) = (LONGEST_PACKET.min(packet.len() as u32), packet.len() as u32);
                octets.extend(
                    [time.as_secs() as u32, time.subsec_nanos(), captured, sent].map(u32::to_le_bytes).concat(),
                );
                octets.extend(&packet[..captured as usize]);
                self.packets += 1;
            }
        }
        Ok(octets)
    }
}

fn file_header(link_type: u32) -> Vec<u8> {
    const NANOSECOND_MAGIC: u32 = 0xa1b2_3c4d;
    const VERSION: [u16; 2] = [2, 4];
    const RESERVED: u32 = 0;
    let rest = [RESERVED, RESERVED, LONGEST_PACKET, link_type].map(u32::to_le_bytes).concat();
    [&NANOSECOND_MAGIC.to_le_bytes()[..], &VERSION.map(u16::to_le_bytes).concat(), &rest].concat()
}
