//! 802.11 frames: link types 105 (bare), 127 (radiotap) and 192 (PPI).

use anyhow::{Context, Result, bail, ensure};

use super::{Packet, field, link_type_name};

const BARE: u16 = 105;
const RADIOTAP: u16 = 127;
const PPI: u16 = 192;

static FCS: crc::Crc<u32, crc::Table<16>> = crc::Crc::<u32, crc::Table<16>>::new(&crc::CRC_32_ISO_HDLC);

/// How a capture says that a frame was sent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sent {
    /// It does not say.
    #[default]
    Unknown,
    /// At a rate of 802.11a, b or g, in units of 500 kb/s.
    Rate(u16),
    /// As an 802.11n frame.
    Ht {
        /// Its MCS.
        mcs: u8,
        /// It was coded with LDPC.
        ldpc: bool,
        /// It had the short guard interval.
        short_gi: bool,
    },
    /// As a frame of 802.11ac or later.
    Later,
}

impl From<Sent> for ofdmtx_api::capture::Sent {
    fn from(sent: Sent) -> Self {
        match sent {
            Sent::Unknown => Self::Unknown,
            Sent::Rate(halves) => Self::Rate(halves),
            Sent::Ht { mcs, ldpc, short_gi } => Self::Ht { mcs, ldpc, short_gi },
            Sent::Later => Self::Later,
        }
    }
}

/// A frame from a capture.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mpdu {
    /// The frame, ending in its FCS.
    pub psdu: Vec<u8>,
    /// How it was sent.
    pub sent: Sent,
    /// Whether the FCS was computed here, the capture having none.
    pub fcs_added: bool,
}

/// What a link header says.
#[derive(Default)]
struct Header {
    length: usize,
    sent: Sent,
    has_fcs: bool,
    is_padded: bool,
}

/// Appends the frame check sequence of 802.11.
pub fn append_fcs(frame: &mut Vec<u8>) {
    frame.extend(FCS.checksum(frame).to_le_bytes());
}

fn ends_in_fcs(frame: &[u8]) -> bool {
    let split = frame.split_last_chunk();
    split.is_some_and(|(body, fcs)| !body.is_empty() && FCS.checksum(body).to_le_bytes() == *fcs)
}

/// Takes the link header off a packet.
///
/// An FCS is kept, even a wrong one, if the header declares it. Otherwise the frame's last four
/// octets decide: if they are not its FCS, one is appended.
pub fn mpdu(packet: &Packet) -> Result<Mpdu> {
    let data = &packet.data[..];
    let header = match packet.link_type {
        BARE => Header::default(),
        RADIOTAP => radiotap(data).context("its radiotap header is damaged")?,
        PPI => {
            let inner = field(data, 4).map_or(BARE.into(), u32::from_le_bytes);
            ensure!(inner == u32::from(BARE), "its PPI header wraps link type {inner}, not 802.11");
            ppi(data).context("its PPI header is damaged")?
        }
        other => bail!(
            "link type {} is not supported for 802.11; capture in monitor mode, as link type \
             {BARE} (802.11), {RADIOTAP} (radiotap) or {PPI} (PPI)",
            link_type_name(other)
        ),
    };
    let mut psdu = data[header.length..].to_vec();
    ensure!(!psdu.is_empty(), "it holds no frame; remove it with editcap");
    if header.is_padded && !ends_in_fcs(&psdu) {
        remove_padding(&mut psdu, header.has_fcs);
    }
    let fcs_added = !header.has_fcs && !ends_in_fcs(&psdu);
    if fcs_added {
        append_fcs(&mut psdu);
    }
    Ok(Mpdu { psdu, sent: header.sent, fcs_added })
}

fn radiotap(data: &[u8]) -> Option<Header> {
    const FLAGS: usize = 1;
    const RATE: usize = 2;
    const MCS: usize = 19;
    /// VHT, HE and HE-MU.
    const LATER: u32 = 1 << 21 | 1 << 23 | 1 << 24;
    /// The alignment and size of each field, by its presence bit.
    #[rustfmt::skip]
    const FIELDS: [(usize, usize); MCS + 1] = [
        (8, 8), (1, 1), (1, 1), (2, 4), (2, 2), (1, 1), (1, 1), (2, 2), (2, 2), (2, 2),
        (1, 1), (1, 1), (1, 1), (1, 1), (2, 2), (2, 2), (1, 1), (1, 1), (4, 8), (1, 3),
    ];

    let mut header = Header::default();
    let data = own_header(data, &mut header)?;
    let presence = |offset| field(data, offset).map(u32::from_le_bytes);
    let present = presence(4)?;
    // The fields of the first presence word come first, after the last presence word.
    let mut offset = 8;
    while presence(offset - 4)? >> 31 == 1 {
        offset += 4;
    }
    for (bit, (alignment, size)) in FIELDS.into_iter().enumerate() {
        if present >> bit & 1 == 0 {
            continue;
        }
        offset = offset.next_multiple_of(alignment);
        match (bit, data.get(offset..offset + size)?) {
            (FLAGS, &[flags]) => {
                header.has_fcs = flags & 0x10 != 0;
                header.is_padded = flags & 0x20 != 0;
            }
            (RATE, &[rate]) if rate != 0 => header.sent = Sent::Rate(rate.into()),
            (MCS, &[known, flags, mcs]) => {
                header.sent = Sent::Ht { mcs, ldpc: known & flags & 0x10 != 0, short_gi: known & flags & 0x04 != 0 };
            }
            _ => {}
        }
        offset += size;
    }
    if present & LATER != 0 {
        header.sent = Sent::Later;
    }
    Some(header)
}

fn ppi(data: &[u8]) -> Option<Header> {
    const COMMON: u16 = 2;
    const MAC_AND_PHY: u16 = 4;

    let mut header = Header::default();
    let data = own_header(data, &mut header)?;
    let number = |data, offset| field(data, offset).map(u16::from_le_bytes);
    let alignment = if data[1] & 1 == 1 { 4 } else { 1 };
    let (mut offset, mut mcs) = (8, None);
    while offset < data.len() {
        let end = offset + 4 + usize::from(number(data, offset + 2)?);
        let value = data.get(offset + 4..end)?;
        match number(data, offset)? {
            COMMON => {
                header.has_fcs = number(value, 8)? & 1 == 1;
                let rate = number(value, 10)?;
                header.sent = if rate == 0 { Sent::Unknown } else { Sent::Rate(rate) };
            }
            MAC_AND_PHY => mcs = value.get(9).copied().filter(|&mcs| mcs != 255),
            _ => {}
        }
        offset = end.next_multiple_of(alignment);
    }
    header.sent = mcs.map_or(header.sent, |mcs| Sent::Ht { mcs, ldpc: false, short_gi: false });
    Some(header)
}

/// Radiotap and PPI both begin with version 0 and, in their second half-word, their length.
fn own_header<'a>(data: &'a [u8], header: &mut Header) -> Option<&'a [u8]> {
    let [version, _, low, high] = field(data, 0)?;
    header.length = u16::from_le_bytes([low, high]).into();
    data.get(..header.length).filter(|own| version == 0 && own.len() >= 8)
}

/// Removes the octets by which a driver has aligned a data frame's body to four.
fn remove_padding(frame: &mut Vec<u8>, has_fcs: bool) {
    let Some([kind, flags]) = field(frame, 0) else {
        return;
    };
    let (is_data, has_qos, has_four_addresses) = (kind & 0x0c == 0x08, kind & 0x80 != 0, flags & 3 == 3);
    let has_ht_control = has_qos && flags & 0x80 != 0;
    let header = 24 + 6 * usize::from(has_four_addresses) + 2 * usize::from(has_qos) + 4 * usize::from(has_ht_control);
    let body = header.next_multiple_of(4);
    if is_data && body + 4 * usize::from(has_fcs) <= frame.len() {
        frame.drain(header..body);
    }
}
