//! 802.15.4 frames: link types 195 (with an FCS), 230 (without) and 283 (TAP).

use anyhow::{Context, Result, bail};

use super::fcs::{Check, judge};
use super::{Captured, Header, Packet, Record, Verdict, link_type_name, own_header, tagged_fields};
use crate::api::capture::Format;
use crate::model::phy::sun::{Dialect, Fcs};

const WITH_FCS: u16 = 195;
const WITHOUT_FCS: u16 = 230;
const TAP: u16 = 283;
pub(super) const LINK_TYPES: [u16; 3] = [WITH_FCS, WITHOUT_FCS, TAP];

/// A packet's PSDU, and whether its FCS was added. One that the capture has is kept, even if it is wrong.
pub fn psdu(packet: &Packet, fcs: Fcs, dialect: Dialect) -> Result<(Vec<u8>, bool)> {
    let captured = unwrap_frame(&packet.clone().into(), None)?.context("it holds no frame")?;
    let (mut psdu, is_added) = (captured.octets, captured.fcs == Verdict::Absent);
    if is_added {
        fcs.append(dialect, &mut psdu);
    }
    Ok((psdu, is_added))
}

pub(super) fn unwrap_frame(record: &Record, given_octets: Option<usize>) -> Result<Option<Captured>> {
    let (header, declared_octets) = match record.packet.link_type {
        WITH_FCS => (Header { has_fcs: Some(true), ..Header::default() }, None),
        WITHOUT_FCS => (Header { has_fcs: Some(false), ..Header::default() }, None),
        TAP => tap(&record.packet.data).ok_or_else(|| record.damaged("TAP"))?,
        other => bail!(
            "link type {} is not supported for 802.15.4; capture as link type {WITH_FCS} (with FCS), \
             {WITHOUT_FCS} (without) or {TAP} (TAP)",
            link_type_name(other)
        ),
    };
    let frame = record.packet.data[header.length..].to_vec();
    if frame.is_empty() && record.missing == 0 {
        return Ok(None);
    }
    // A whole frame shows the length of its FCS by matching. One that is cut cannot, so the user is believed.
    let known_octets = declared_octets.or(given_octets);
    if known_octets.is_none() && header.has_fcs == Some(true) && matches!(record.missing, 3 | 4) {
        bail!("{}, or give --fcs-bits 32 if just such an FCS is missing", record.cut_short());
    }
    let required = if record.missing > 0 { known_octets } else { declared_octets };
    let long = |frame: &mut Vec<u8>| Fcs::Crc32.append(Dialect::Standard, frame);
    let short = |frame: &mut Vec<u8>| Fcs::Crc16.append(Dialect::Standard, frame);
    let mut checks = vec![Check { octets: 4, append: &long }, Check { octets: 2, append: &short }];
    checks.retain(|check| required.is_none_or(|octets| octets == check.octets));
    let captured = judge(frame, record.missing, &header, &checks).ok_or_else(|| record.cut_short())?;
    Ok(Some(Captured { fcs_octets: captured.fcs_octets.or(known_octets), ..captured }))
}

/// The header, and the length of the FCS if it declares one.
fn tap(data: &[u8]) -> Option<(Header, Option<usize>)> {
    const FCS_TYPE: u16 = 0;
    const CHANNEL: u16 = 3;
    const SUN_PHY: u16 = 4;

    let own = own_header(data, 4)?;
    let (mut header, mut fcs_octets) = (Header { length: own.len(), ..Header::default() }, None);
    for tlv in tagged_fields(own, 4, 4) {
        let sent = &mut header.sent;
        match tlv? {
            // 0 is none, 1 has 16 bits and 2 has 32.
            (FCS_TYPE, value) => {
                let kind = value.first().filter(|&&kind| kind <= 2)?;
                fcs_octets = Some(2 * usize::from(*kind)).filter(|&octets| octets > 0);
                header.has_fcs = Some(fcs_octets.is_some());
            }
            // The channel pages of the SUN PHYs are 9 and 10.
            (CHANNEL, &[_, _, 0..=8]) if sent.format == Format::Unknown => {
                sent.format = Format::Other("a PHY from before 802.15.4g");
            }
            (SUN_PHY, &[_band, modulation, mode]) => {
                (sent.format, sent.mcs) = match modulation {
                    0..=1 => (Format::Other("FSK"), None),
                    2..=4 => (Format::Other("O-QPSK"), None),
                    5..=8 => (Format::SunOfdm(modulation - 4), Some(mode)),
                    _ => (Format::Other("an unknown modulation"), None),
                };
            }
            _ => {}
        }
    }
    Some((header, fcs_octets))
}
