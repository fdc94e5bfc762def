//! What a capture says of how a packet was sent, and how near to that a core can come.

use std::time::Duration;

use crate::options::Options;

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

/// A kind of frame on the air.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// The capture does not say.
    #[default]
    Unknown,
    /// 802.11b: DSSS or CCK.
    Dsss,
    /// 802.11a, g or p.
    Ofdm,
    /// 802.11n.
    Ht,
    /// 802.11ac.
    Vht,
    /// 802.11ax.
    He,
    /// 802.11be.
    Eht,
    /// The OFDM of 802.15.4g, with its option from 1 to 4.
    SunOfdm(u8),
    /// Any other PHY, by a name for messages.
    Other(&'static str),
}

/// How a capture says that a packet was sent. What it does not say is `None`, `false` or 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Sent {
    /// The kind of frame.
    pub format: Format,
    /// The rate in kb/s, of a frame that has no MCS. Captures of 802.11 round it to a multiple of 500.
    pub kbps: Option<u32>,
    /// The MCS, as its standard numbers it.
    pub mcs: Option<u8>,
    /// The frame's width in MHz. It is 10 at half rate and 5 at quarter rate.
    pub bandwidth: Option<u16>,
    /// The number of spatial streams.
    pub streams: Option<u8>,
    /// The guard interval.
    pub guard: Option<Duration>,
    /// It was coded with LDPC.
    pub ldpc: bool,
    /// It had space-time block coding.
    pub stbc: bool,
    /// It was one of several in an A-MPDU.
    pub is_aggregated: bool,
    /// It shared its frame with other users.
    pub is_multi_user: bool,
    /// 802.11n: it had the greenfield preamble.
    pub greenfield: bool,
    /// 802.11n: the number of extension streams, which only sound the channel.
    pub extension_streams: u8,
    /// 802.11ac: the group ID.
    pub group_id: Option<u8>,
    /// 802.11ac: the partial AID.
    pub partial_aid: Option<u16>,
    /// 802.11ax: it had dual carrier modulation.
    pub dcm: bool,
    /// 802.11ax: the size of the long training symbol: 1, 2 or 4.
    pub ltf: Option<u8>,
    /// 802.11ax: the tones of a frame of extended range, 242 or 106.
    pub extended_range: Option<u16>,
    /// 802.11ax: the symbols between midambles.
    pub midamble: Option<u8>,
    /// 802.11ax: the BSS colour.
    pub bss_color: Option<u8>,
}

impl Sent {
    /// The short guard interval of 802.11n and 802.11ac.
    pub const SHORT_GUARD: Duration = Duration::from_nanos(400);

    /// Whether it had the short guard interval.
    pub fn short_gi(&self) -> bool {
        self.guard == Some(Self::SHORT_GUARD)
    }

    /// Its kind of frame, with its rate or MCS, in words that follow "it was sent".
    pub fn kind(&self) -> String {
        let mbps = self.kbps.map(|kbps| f64::from(kbps) / 1e3);
        match (self.format, self.mcs, mbps) {
            (Format::Dsss, _, Some(mbps)) => format!("at {mbps} Mb/s (DSSS)"),
            (Format::Dsss, _, None) => "with DSSS".to_owned(),
            (Format::Unknown | Format::Ofdm, _, Some(mbps)) => format!("at {mbps} Mb/s"),
            (Format::Unknown | Format::Ofdm, _, None) => "at an unknown rate".to_owned(),
            (Format::Ht, Some(mcs), _) => format!("at MCS {mcs} of 802.11n"),
            (Format::Ht, None, _) => "as 802.11n, at an unknown MCS".to_owned(),
            (Format::Vht, ..) => "as 802.11ac".to_owned(),
            (Format::He, ..) => "as 802.11ax".to_owned(),
            (Format::Eht, ..) => "as 802.11be".to_owned(),
            (Format::SunOfdm(option), Some(mcs), _) => format!("at MCS {mcs} of OFDM option {option}"),
            (Format::SunOfdm(option), None, _) => format!("in OFDM option {option}"),
            (Format::Other(name), ..) => format!("with {name}"),
        }
    }

    /// Its width in such words, if the capture gives one and that is not `mhz`.
    pub(crate) fn other_width(&self, mhz: u16) -> Option<String> {
        self.bandwidth.filter(|&own| own != mhz).map(|own| match own {
            5 => "at quarter rate, in 5 MHz".to_owned(),
            10 => "at half rate, in 10 MHz".to_owned(),
            _ => format!("in {own} MHz"),
        })
    }
}

/// How near a core comes to sending a packet as it was captured.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Nearest {
    /// The user's frame options, with what the capture adds to them. `None` if no frame of the core is near enough to
    /// stand in unasked, and the user has chosen none.
    pub options: Option<Options>,
    /// Each way in which the packet was sent that the core lacks, in words that follow "it was sent". The user's options
    /// do not alter these.
    pub lacks: Vec<String>,
}

impl Nearest {
    /// `lacks` must not be empty if there are no `options`.
    pub fn new(options: Option<Options>, lacks: impl IntoIterator<Item = String>) -> Self {
        Self { options, lacks: lacks.into_iter().collect() }
    }
}

/// Appends Ethernet's frame check sequence, which 802.11 has too.
pub fn append_crc32(frame: &mut Vec<u8>) {
    frame.extend(CRC_32.checksum(frame).to_le_bytes());
}
