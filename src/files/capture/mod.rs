//! Frames from pcap and pcapng captures.
//!
//! [`Capture`] reads the container. A module for each family of link types, such as [`dot11`],
//! takes the capture's own headers off a [`Packet`] and gives the PSDU.

pub mod dot11;
pub mod sun;

use anyhow::{Context, Result, anyhow, bail, ensure};
use pcap_parser::traits::{PcapNGPacketBlock, PcapReaderIterator};
use pcap_parser::{Block, PcapBlockOwned, PcapError};

use super::Input;

/// The largest block or packet, in octets: four times tcpdump's largest snapshot.
const LARGEST_BLOCK: usize = 1 << 20;

/// The most blocks in a row that are not packets, and the most interfaces.
const MOST_OTHER_BLOCKS: usize = 65536;

/// The most octets between two packets.
const LONGEST_PAUSE: usize = 64 << 20;

/// The magic number of pcapng, which is the same in both byte orders.
const PCAPNG: u32 = 0x0a0d_0d0a;

/// Whether a file's first four octets are the magic number of pcap or pcapng.
pub fn is_capture(head: &[u8]) -> bool {
    const MAGIC: [u32; 4] = [0xa1b2_c3d4, 0xa1b2_3c4d, 0xa1b2_cd34, PCAPNG];
    MAGIC.iter().any(|magic| head == magic.to_le_bytes() || head == magic.to_be_bytes())
}

/// One whole packet, as stored.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Packet {
    /// The `LINKTYPE_` number of its interface.
    pub link_type: u16,
    /// Its octets, with any header that the link type adds.
    pub data: Vec<u8>,
}

/// Streams the packets of a capture, in either byte order and any time resolution.
pub struct Capture {
    name: String,
    reader: Box<dyn PcapReaderIterator + Send>,
    is_pcapng: bool,
    link_types: Vec<u16>,
    number: u64,
}

impl Capture {
    /// Reads the file's header.
    pub fn new(mut input: Input) -> Result<Self> {
        let name = input.name().to_owned();
        match input.head() {
            head if is_capture(head) => {}
            [0x1f, 0x8b, ..] => bail!("{name} is compressed; unpack it with gunzip"),
            _ => bail!("{name} is not a pcap or pcapng capture: it lacks their magic number"),
        }
        // The parser wants the whole header in its first read, which a pipe does not promise.
        let mut start = Vec::new();
        input.read_up_to(64 * 1024, &mut start)?;
        let is_pcapng = field(&start, 0) == Some(PCAPNG.to_le_bytes());
        let whole = std::io::Read::chain(std::io::Cursor::new(start), input);
        let reader = pcap_parser::create_reader(LARGEST_BLOCK, whole)
            .map_err(|_| anyhow!("{name}: the capture's header is cut short or damaged"))?;
        Ok(Self { name, reader, is_pcapng, link_types: Vec::new(), number: 0 })
    }

    /// The file and the number of the packet last read, as Wireshark counts.
    pub fn place(&self) -> String {
        format!("{}, packet {}", self.name, self.number)
    }

    /// The next packet. A capture with none is an error.
    pub fn next_packet(&mut self) -> Result<Option<Packet>> {
        self.number += 1;
        match self.read().with_context(|| self.place())? {
            None if self.number == 1 => bail!("{} has no packets", self.name),
            packet => Ok(packet),
        }
    }

    fn read(&mut self) -> Result<Option<Packet>> {
        let (mut others, start) = (0, self.reader.consumed());
        while others < MOST_OTHER_BLOCKS && self.link_types.len() < MOST_OTHER_BLOCKS {
            let offset = self.reader.consumed();
            ensure!(offset - start <= LONGEST_PAUSE, "over 64 MiB of blocks hold no packet");
            let would_overflow = self.is_pcapng && is_short_process_block(self.reader.data());
            let next = if would_overflow { Err(PcapError::HeaderNotRecognized) } else { self.reader.next() };
            let problem = match next {
                Ok((length, block)) => {
                    let packet = unpack(block, &mut self.link_types)?;
                    self.reader.consume_noshift(length);
                    match packet {
                        Some(packet) => return Ok(Some(packet)),
                        None => others += 1,
                    }
                    continue;
                }
                Err(PcapError::Eof) => return Ok(None),
                Err(PcapError::Incomplete(_)) => match self.reader.refill() {
                    Ok(()) => continue,
                    Err(_) => "cannot be read",
                },
                Err(PcapError::UnexpectedEof) => "is cut short by the end of the file",
                Err(PcapError::BufferTooSmall) => "claims a length of over 1 MiB",
                Err(_) => "is damaged",
            };
            bail!(
                "the record at octet {offset} {problem}; \
                 `editcap IN OUT` keeps the packets before it"
            );
        }
        bail!("over {MOST_OTHER_BLOCKS} blocks hold no packet")
    }
}

/// Whether `data` begins with a block of Apple's process information that claims to be shorter than any block can be.
/// pcap-parser 0.17 overflows on that.
fn is_short_process_block(data: &[u8]) -> bool {
    [u32::from_le_bytes, u32::from_be_bytes].into_iter().any(|order| {
        let word = |offset| field(data, offset).map(order);
        word(0) == Some(pcap_parser::PIB_MAGIC) && word(4).is_some_and(|length| length < 12)
    })
}

/// A block's packet, if it has one. `link_types` follows the interfaces of the current section.
fn unpack(block: PcapBlockOwned<'_>, link_types: &mut Vec<u16>) -> Result<Option<Packet>> {
    const OBSOLETE_PACKET_BLOCK: [u32; 2] = [2, 2 << 24];
    let (interface, data, length) = match &block {
        PcapBlockOwned::Legacy(packet) => (0, packet.data, packet.origlen),
        PcapBlockOwned::NG(Block::EnhancedPacket(p)) => (p.if_id, p.packet_data(), p.origlen),
        PcapBlockOwned::NG(Block::SimplePacket(p)) => (0, p.packet_data(), p.origlen),
        other => {
            match other {
                // The field's upper half holds flags.
                PcapBlockOwned::LegacyHeader(header) => link_types.push(header.network.0 as u16),
                PcapBlockOwned::NG(Block::SectionHeader(_)) => link_types.clear(),
                PcapBlockOwned::NG(Block::InterfaceDescription(interface)) => {
                    link_types.push(interface.linktype.0 as u16);
                }
                PcapBlockOwned::NG(block) if OBSOLETE_PACKET_BLOCK.contains(&block.magic()) => {
                    bail!("it is in an obsolete kind of block; `editcap IN OUT` renews the file");
                }
                _ => {}
            }
            return Ok(None);
        }
    };
    let Some(&link_type) = link_types.get(interface as usize) else {
        bail!("it is from interface {interface}, which the file does not describe");
    };
    if data.len() < length as usize {
        bail!("only {} of its {length} octets were captured; capture whole packets (tcpdump -s 0)", data.len());
    }
    let data = data.to_vec();
    Ok(Some(Packet { link_type, data }))
}

/// A link type's number, with its name where it has a common one.
fn link_type_name(link_type: u16) -> String {
    let name = match link_type {
        1 => "Ethernet",
        113 | 276 => "Linux cooked capture",
        119 => "802.11 with a Prism header",
        163 => "802.11 with an AVS header",
        195 | 230 | 283 => "802.15.4",
        _ => return link_type.to_string(),
    };
    format!("{link_type} ({name})")
}

/// The `N` octets at `offset`, if they are all there.
fn field<const N: usize>(data: &[u8], offset: usize) -> Option<[u8; N]> {
    data.get(offset..)?.first_chunk().copied()
}
