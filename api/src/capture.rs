//! What a standard needs to know of a captured packet.

static CRC_32: crc::Crc<u32, crc::Table<16>> = crc::Crc::<u32, crc::Table<16>>::new(&crc::CRC_32_ISO_HDLC);

/// A family of link types in a capture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LinkLayer {
    /// 802.11.
    Dot11,
    /// 802.15.4.
    Dot154,
}

/// How a capture says that a packet was sent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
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

/// Appends Ethernet's frame check sequence, which 802.11 has too.
pub fn append_crc32(frame: &mut Vec<u8>) {
    frame.extend(CRC_32.checksum(frame).to_le_bytes());
}
