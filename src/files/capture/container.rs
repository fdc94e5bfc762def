//! The containers: pcap and pcapng, plain or compressed.

use std::io::{Cursor, Read};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use pcap_parser::traits::{PcapNGPacketBlock, PcapReaderIterator};
use pcap_parser::{Block, PcapBlockOwned, PcapError};

use super::interface::Interface;
use super::{PCAPNG, Packet, Record, field, gzip, is_capture};
use crate::files::Input;

/// The largest block or packet, in octets: four times tcpdump's largest snapshot.
const LARGEST_BLOCK: usize = 1 << 20;

/// The most blocks in a row that are not packets, and the most interfaces.
const MOST_OTHER_BLOCKS: usize = 65536;

/// The most octets between two packets.
const LONGEST_PAUSE: usize = 64 << 20;

/// Streams the packets of a capture, in either byte order and any time resolution. It may be compressed with gzip.
pub struct Capture {
    name: String,
    reader: Box<dyn PcapReaderIterator + Send>,
    /// Why a read failed, which the parser does not pass on.
    failure: Arc<OnceLock<String>>,
    is_pcapng: bool,
    section: Section,
    number: u64,
}

impl Capture {
    /// Reads the file's header.
    pub fn new(input: Input) -> Result<Self> {
        let mut input = gzip::unpacked(input)?;
        let name = input.name().to_owned();
        ensure!(is_capture(input.head()), "{name} is not a pcap or pcapng capture: it lacks their magic number");
        // The parser wants the whole header in its first read, which a pipe does not promise.
        let mut start = Vec::new();
        input.read_up_to(64 * 1024, &mut start)?;
        let is_pcapng = field(&start, 0) == Some(PCAPNG.to_le_bytes());
        let failure = Arc::default();
        let whole = Cursor::new(start).chain(Watched { input, failure: Arc::clone(&failure) });
        let reader = pcap_parser::create_reader(LARGEST_BLOCK, whole)
            .map_err(|_| anyhow!("{name}: the capture's header is cut short or damaged"))?;
        Ok(Self { name, reader, failure, is_pcapng, section: Section::default(), number: 0 })
    }

    /// The file and the number of the packet last read, as Wireshark counts.
    pub fn place(&self) -> String {
        format!("{}, packet {}", self.name, self.number)
    }

    /// The next packet. One that was not captured whole is an error, and so is a capture with none.
    pub fn next_packet(&mut self) -> Result<Option<Packet>> {
        let Some(record) = self.next_record()? else { return Ok(None) };
        if record.missing > 0 {
            return Err(record.cut_short().context(self.place()));
        }
        Ok(Some(record.packet))
    }

    /// The next packet, whole or not, with its time. A capture with none is an error.
    pub fn next_record(&mut self) -> Result<Option<Record>> {
        self.number += 1;
        match self.read().with_context(|| self.place())? {
            None if self.number == 1 => bail!("{} has no packets", self.name),
            record => Ok(record),
        }
    }

    fn read(&mut self) -> Result<Option<Record>> {
        let (mut others, start) = (0, self.reader.consumed());
        while others < MOST_OTHER_BLOCKS && self.section.interfaces.len() < MOST_OTHER_BLOCKS {
            let offset = self.reader.consumed();
            ensure!(offset - start <= LONGEST_PAUSE, "over 64 MiB of blocks hold no packet");
            let would_overflow = self.is_pcapng && is_short_process_block(self.reader.data());
            let next = if would_overflow { Err(PcapError::HeaderNotRecognized) } else { self.reader.next() };
            let problem = match next {
                Ok((length, block)) => {
                    let record = self.section.unpack(&block)?;
                    self.reader.consume_noshift(length);
                    match record {
                        Some(record) => return Ok(Some(record)),
                        None => others += 1,
                    }
                    continue;
                }
                Err(PcapError::Eof) => return Ok(None),
                Err(PcapError::Incomplete(_)) => match self.reader.refill() {
                    Ok(()) => continue,
                    Err(_) => bail!("{}", self.failure.get().map_or("it cannot be read", String::as_str)),
                },
                Err(PcapError::UnexpectedEof) => "is cut short by the end of the file",
                Err(PcapError::BufferTooSmall) => "claims a length of over 1 MiB",
                Err(_) => "is damaged",
            };
            bail!("the record at octet {offset} {problem}; `editcap IN OUT` keeps the packets before it");
        }
        bail!("over {MOST_OTHER_BLOCKS} blocks hold no packet")
    }
}

/// An input that keeps the reason for a failed read.
struct Watched {
    input: Input,
    failure: Arc<OnceLock<String>>,
}

impl Read for Watched {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.input.read(buffer).inspect_err(|error| {
            self.failure.get_or_init(|| error.to_string());
        })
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

/// What the blocks so far have said of the packets to come. A pcap file is one section with one interface.
#[derive(Default)]
struct Section {
    is_big_endian: bool,
    interfaces: Vec<Interface>,
}

impl Section {
    /// A block's packet, if it has one.
    fn unpack(&mut self, block: &PcapBlockOwned<'_>) -> Result<Option<Record>> {
        const OBSOLETE_PACKET_BLOCK: [u32; 2] = [2, 2 << 24];
        match block {
            PcapBlockOwned::Legacy(packet) => {
                let time = |interface: &Interface| interface.time(packet.ts_sec, packet.ts_usec.into());
                return self.record(0, packet.data, packet.origlen, time).map(Some);
            }
            PcapBlockOwned::NG(Block::EnhancedPacket(packet)) => {
                let ticks = u64::from(packet.ts_high) << 32 | u64::from(packet.ts_low);
                let time = |interface: &Interface| interface.time(0, ticks);
                return self.record(packet.if_id, packet.packet_data(), packet.origlen, time).map(Some);
            }
            PcapBlockOwned::NG(Block::SimplePacket(packet)) => {
                return self.record(0, packet.packet_data(), packet.origlen, |_| None).map(Some);
            }
            PcapBlockOwned::LegacyHeader(header) => self.interfaces.push(Interface::of_pcap(header)),
            PcapBlockOwned::NG(Block::SectionHeader(header)) => {
                *self = Self { is_big_endian: header.big_endian(), interfaces: Vec::new() };
            }
            PcapBlockOwned::NG(Block::InterfaceDescription(description)) => {
                self.interfaces.push(Interface::of_pcapng(description, self.is_big_endian));
            }
            PcapBlockOwned::NG(block) if OBSOLETE_PACKET_BLOCK.contains(&block.magic()) => {
                bail!("it is in an obsolete kind of block; `editcap IN OUT` renews the file");
            }
            PcapBlockOwned::NG(_) => {}
        }
        Ok(None)
    }

    fn record(
        &self,
        interface: u32,
        data: &[u8],
        length: u32,
        time: impl Fn(&Interface) -> Option<Duration>,
    ) -> Result<Record> {
        let Some(interface) = self.interfaces.get(interface as usize) else {
            bail!("it is from interface {interface}, which the file does not describe");
        };
        Ok(Record {
            packet: Packet { link_type: interface.link_type, data: data.to_vec() },
            time: time(interface),
            missing: (length as usize).saturating_sub(data.len()),
            declares_fcs: interface.declares_fcs,
        })
    }
}
