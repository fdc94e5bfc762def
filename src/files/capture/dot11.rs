//! 802.11 frames: link types 105 (bare), 119 (Prism), 127 (radiotap), 163 (AVS) and 192 (PPI).

use anyhow::{Context, Result, bail, ensure};

use super::fcs::{Check, judge};
use super::radio::{set_ht, set_rate};
use super::{Captured, Header, Packet, Record, Verdict, field, link_type_name, ppi, prism, radiotap};
use crate::api::capture::{self as api, Format};

const BARE: u16 = 105;
const PRISM: u16 = 119;
const RADIOTAP: u16 = 127;
const AVS: u16 = 163;
const PPI: u16 = 192;
pub(super) const LINK_TYPES: [u16; 5] = [BARE, PRISM, RADIOTAP, AVS, PPI];

const FCS_OCTETS: usize = 4;

/// How a capture says that a frame was sent, in brief. [`Captured::sent`] has all that it says.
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

impl From<api::Sent> for Sent {
    fn from(sent: api::Sent) -> Self {
        match (sent.format, sent.mcs, sent.kbps) {
            (Format::Vht | Format::He | Format::Eht, ..) => Self::Later,
            (Format::Ht, Some(mcs), _) => Self::Ht { mcs, ldpc: sent.ldpc, short_gi: sent.short_gi() },
            (.., Some(kbps)) => Self::Rate((kbps / 500).try_into().unwrap_or(u16::MAX)),
            _ => Self::Unknown,
        }
    }
}

impl From<Sent> for api::Sent {
    fn from(brief: Sent) -> Self {
        let mut sent = Self::default();
        match brief {
            Sent::Unknown => {}
            Sent::Rate(halves) => set_rate(&mut sent, 500 * u32::from(halves)),
            Sent::Ht { mcs, ldpc, short_gi } => {
                set_ht(&mut sent, Some(mcs));
                (sent.ldpc, sent.guard) = (ldpc, short_gi.then_some(Self::SHORT_GUARD));
            }
            Sent::Later => sent.format = Format::Vht,
        }
        sent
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

/// Appends the frame check sequence of 802.11.
pub fn append_fcs(frame: &mut Vec<u8>) {
    api::append_crc32(frame);
}

/// Takes the link header off a packet.
///
/// An FCS is kept, even a wrong one, if the header declares it. Otherwise the frame's last four
/// octets decide: if they are not its FCS, one is appended.
pub fn mpdu(packet: &Packet) -> Result<Mpdu> {
    let captured = unwrap_frame(&packet.clone().into())?.context("it holds no frame")?;
    let (mut psdu, fcs_added) = (captured.octets, captured.fcs == Verdict::Absent);
    if fcs_added {
        append_fcs(&mut psdu);
    }
    Ok(Mpdu { psdu, sent: captured.sent.into(), fcs_added })
}

pub(super) fn unwrap_frame(record: &Record) -> Result<Option<Captured>> {
    let header = header(record)?;
    let mut frame = record.packet.data[header.length..].to_vec();
    if frame.is_empty() && record.missing == 0 {
        return Ok(None);
    }
    let check = Check { octets: FCS_OCTETS, append: &append_fcs };
    // Some drivers declare padding that is not there. A valid FCS shows that.
    if header.is_padded && check.start(&frame, 0).is_none() {
        let stored_fcs = if header.has_fcs == Some(true) { FCS_OCTETS.saturating_sub(record.missing) } else { 0 };
        remove_padding(&mut frame, stored_fcs);
    }
    if prism::is_avs(&record.packet.data) && frame.len() > FCS_OCTETS && frame.ends_with(&prism::NO_FCS) {
        frame.truncate(frame.len() - FCS_OCTETS);
    }
    let captured = judge(frame, record.missing, &header, &[check]).ok_or_else(|| record.cut_short())?;
    Ok(Some(Captured { fcs_octets: Some(FCS_OCTETS), ..captured }))
}

/// A header only ever declares an FCS. Where it does not, drivers may still leave one on, so the frame's end decides.
fn header(record: &Record) -> Result<Header> {
    let data = &record.packet.data[..];
    let (name, header) = match record.packet.link_type {
        BARE => return Ok(Header { has_fcs: record.declares_fcs.then_some(true), ..Header::default() }),
        // Drivers that write AVS often keep Prism's link type.
        PRISM if !prism::is_avs(data) => ("Prism", prism::prism(data)),
        PRISM | AVS => ("AVS", prism::avs(data)),
        RADIOTAP => ("radiotap", radiotap::header(data)),
        PPI => {
            let inner = field(data, 4).map_or(BARE.into(), u32::from_le_bytes);
            ensure!(inner == u32::from(BARE), "its PPI header wraps link type {inner}, not 802.11");
            ("PPI", ppi::header(data))
        }
        other => bail!(
            "link type {} is not supported for 802.11; capture in monitor mode, as link type {BARE} (802.11), \
             {RADIOTAP} (radiotap), {PPI} (PPI), {PRISM} (Prism) or {AVS} (AVS)",
            link_type_name(other)
        ),
    };
    header.ok_or_else(|| record.damaged(name))
}

/// Removes the octets by which a driver has aligned what follows the MAC header to four.
fn remove_padding(frame: &mut Vec<u8>, stored_fcs: usize) {
    let Some(header) = field(frame, 0).map(header_length) else { return };
    let body = header.next_multiple_of(4);
    if body + stored_fcs <= frame.len() {
        frame.drain(header..body);
    }
}

/// The length of the MAC header that begins with this frame control field.
fn header_length([kind, flags]: [u8; 2]) -> usize {
    const MANAGEMENT: u8 = 0;
    const CONTROL: u8 = 1;
    const DATA: u8 = 2;
    const CTS: u8 = 12;
    const ACK: u8 = 13;
    const QOS_SUBTYPES: u8 = 0x08;
    const TO_AND_FROM_DS: u8 = 0x03;
    const HT_CONTROL: u8 = 0x80;

    let (frame_type, subtype) = (kind >> 2 & 3, kind >> 4);
    let ht_control = if flags & HT_CONTROL != 0 { 4 } else { 0 };
    let fourth_address = if flags & TO_AND_FROM_DS == TO_AND_FROM_DS { 6 } else { 0 };
    match (frame_type, subtype) {
        (MANAGEMENT, _) => 24 + ht_control,
        (CONTROL, CTS | ACK) => 10,
        (CONTROL, _) => 16,
        (DATA, _) if subtype & QOS_SUBTYPES != 0 => 24 + fourth_address + 2 + ht_control,
        (DATA, _) => 24 + fourth_address,
        // The beacons of the extension type have one address.
        _ => 10,
    }
}
