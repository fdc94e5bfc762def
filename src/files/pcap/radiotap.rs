//! 802.11 frames under a radiotap header.

use ofdmtx_measure::Phy;

use super::Decoded;
use crate::api::capture::append_crc32;

pub const LINK_TYPE: u32 = 127;

/// The fields that are written, by their bit in the header's bitmap. They must come in this order.
const FLAGS: u32 = 1;
const RATE: u32 = 2;
const CHANNEL: u32 = 3;
const SIGNAL_DBM: u32 = 5;
const MCS: u32 = 19;
const AMPDU: u32 = 20;

/// A header under way.
struct Fields {
    present: u32,
    octets: Vec<u8>,
}

impl Fields {
    fn add(&mut self, field: u32, alignment: usize, value: &[u8]) {
        self.present |= 1 << field;
        self.octets.resize(self.octets.len().next_multiple_of(alignment), 0);
        self.octets.extend(value);
    }

    /// The packet that has `frame` under these fields. What comes before them is 8 octets, and so keeps them aligned.
    fn wrap(self, frame: &[u8]) -> Vec<u8> {
        let (version, pad, length) = (0, 0, 8 + self.octets.len() as u16);
        [&[version, pad], &length.to_le_bytes(), &self.present.to_le_bytes()[..], &self.octets, frame].concat()
    }
}

/// The frame as one packet, or an A-MPDU as one for each MPDU.
pub fn packets(frame: &Decoded<'_>, phy: &Phy) -> Vec<Vec<u8>> {
    const LAST_IS_KNOWN: u16 = 0x04;
    const IS_LAST: u16 = 0x08;
    let psdu = &frame.payload.psdu;
    let mpdus = if frame.header.ht.is_some_and(|ht| ht.aggregation) { mpdus(psdu) } else { Vec::new() };
    if mpdus.is_empty() {
        return vec![fields(frame, phy, frame.payload.fcs_valid).wrap(psdu)];
    }
    let packet = |(mpdu, count): (&&[u8], usize)| {
        let mut whole = mpdu[..mpdu.len().saturating_sub(4)].to_vec();
        append_crc32(&mut whole);
        let mut fields = fields(frame, phy, whole == *mpdu);
        let (reference, flags) = (frame.number as u32, LAST_IS_KNOWN | if count == mpdus.len() { IS_LAST } else { 0 });
        fields.add(AMPDU, 4, &[&reference.to_le_bytes()[..], &flags.to_le_bytes(), &[0, 0]].concat());
        fields.wrap(mpdu)
    };
    mpdus.iter().zip(1..).map(packet).collect()
}

fn fields(frame: &Decoded<'_>, phy: &Phy, is_fcs_valid: bool) -> Fields {
    const HAS_FCS: u8 = 0x10;
    const BAD_FCS: u8 = 0x40;
    const OFDM: u16 = 0x0040;
    const HALF_RATE: u16 = 0x4000;
    const QUARTER_RATE: u16 = 0x8000;
    /// The width, the index, the guard, the format, the code, STBC and the extension streams.
    const ALL_KNOWN: u8 = 0x7f;
    const WIDE: u8 = 0x01;
    const SHORT_GUARD: u8 = 0x04;
    const LDPC: u8 = 0x10;

    let (header, megahertz) = (frame.header, (phy.sample_rate() / 1e6) as u32);
    let mut fields = Fields { present: 0, octets: Vec::new() };
    fields.add(FLAGS, 1, &[HAS_FCS | if is_fcs_valid { 0 } else { BAD_FCS }]);
    if header.ht.is_none() {
        fields.add(RATE, 1, &[(2.0 * header.rate_mbps).round() as u8]);
    }
    if megahertz < 20 {
        let (unknown_frequency, clock) = (0, if megahertz == 10 { HALF_RATE } else { QUARTER_RATE });
        fields.add(CHANNEL, 2, &[unknown_frequency, OFDM | clock].map(u16::to_le_bytes).concat());
    }
    fields.add(SIGNAL_DBM, 1, &(frame.level_dbfs.round() as i8).to_le_bytes());
    if let (Some(ht), Some(index)) = (header.ht, header.mcs) {
        let flags = [(megahertz == 40, WIDE), (ht.short_gi, SHORT_GUARD), (ht.ldpc, LDPC)];
        fields.add(MCS, 1, &[ALL_KNOWN, flags.iter().filter(|flag| flag.0).map(|flag| flag.1).sum(), index]);
    }
    fields
}

/// The MPDUs of an A-MPDU. Each follows a delimiter, on a multiple of four octets; after a damaged one, the next is
/// searched for.
fn mpdus(mut psdu: &[u8]) -> Vec<&[u8]> {
    const SIGNATURE: u8 = b'N';
    /// The delimiter has the complement of this one.
    static CRC: crc::Crc<u8> = crc::Crc::<u8>::new(&crc::CRC_8_ROHC);
    let mut found = Vec::new();
    while let Some((&[low, high, check, signature], rest)) = psdu.split_first_chunk() {
        let length = usize::from(u16::from_le_bytes([low, high]) >> 4);
        let is_delimiter = signature == SIGNATURE && check == !CRC.checksum(&[low, high]);
        let mpdu = rest.get(..length).filter(|_| is_delimiter).unwrap_or_default();
        found.extend((!mpdu.is_empty()).then_some(mpdu));
        psdu = rest.get(mpdu.len().next_multiple_of(4)..).unwrap_or_default();
    }
    found
}
