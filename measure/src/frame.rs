//! What is reported of one frame.

use serde::{Serialize, Serializer};

/// One frame of the recording. It prints as a row of the table under [`Frame::HEADING`], with its PSDU below.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Frame {
    /// Its place among the frames, from 1.
    pub number: u64,
    /// Its first sample, from 0, to within one sample at the standard's own rate.
    pub start: u64,
    /// When it begins, in seconds from the first sample. If it was decoded, that is to a fraction of a sample.
    pub time_s: f64,
    /// Whether it was decoded, and if not, why.
    #[serde(flatten)]
    pub status: Status,
    /// What its header says, if that is valid and of this standard.
    #[serde(flatten)]
    pub header: Option<Header>,
    /// What it carries, if it was decoded.
    #[serde(flatten)]
    pub payload: Option<Payload>,
    /// How well it was sent, if it was decoded.
    #[serde(flatten)]
    pub quality: Option<Quality>,
}

/// Whether a frame was decoded. Only those that were enter the measurements.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(tag = "status", content = "reason", rename_all = "snake_case")]
pub enum Status {
    /// It was decoded and measured. Its FCS may still be wrong.
    Decoded,
    /// The recording ends within it, which is no fault of the transmitter.
    Cut,
    /// It belongs to the standard named.
    OtherPhy(&'static str),
    /// It breaks the standard's format, in the way described.
    Malformed(&'static str),
}

impl Status {
    /// That of a frame whose header is valid only with its carriers in reverse order.
    pub const MIRRORED: Self = Self::Malformed("its spectrum is mirrored: I and Q are swapped, or one is negated");
}

/// What a frame's header says.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Header {
    /// The modulation and coding, by the standard's name for it, such as `54 Mb/s` or `MCS 7 LDPC SGI`.
    pub mode: String,
    /// The data rate.
    pub rate_mbps: f64,
    /// Octets in the PSDU.
    pub length: usize,
    /// Data symbols.
    pub symbols: usize,
    /// The highest EVM that the standard allows in this mode.
    pub evm_limit_db: f64,
    /// The MCS, where the standard numbers its modes so.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mcs: Option<u8>,
    /// What else HT-SIG says, in an HT frame.
    #[serde(flatten)]
    pub ht: Option<HtFlags>,
}

/// The flags of an 802.11n frame's HT-SIG field.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct HtFlags {
    /// Whether the data symbols have the short guard interval.
    pub short_gi: bool,
    /// Whether the code is LDPC.
    pub ldpc: bool,
    /// Whether the PSDU is an A-MPDU.
    pub aggregation: bool,
}

impl Header {
    /// That limit as a ratio of powers.
    pub(crate) fn evm_limit(&self) -> f64 {
        10_f64.powf(self.evm_limit_db / 10.0)
    }
}

/// What a frame carries.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Payload {
    /// The scrambler's first state. For 802.15.4g, the scrambler's number.
    pub seed: u32,
    /// Whether the PSDU ends in a valid frame check sequence. That is the MAC's business, so no limit rests on it.
    pub fcs_valid: bool,
    /// The size of that sequence, if it is valid: 32, or 16 in 802.15.4g.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fcs_bits: Option<u8>,
    /// The whole PSDU, with its FCS. It is serialised as hex.
    #[serde(serialize_with = "as_hex")]
    pub psdu: Vec<u8>,
    /// Where a burst does not say how long its payload is, the octets of 0xFF that follow `psdu`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fill: Option<usize>,
}

impl Payload {
    pub(crate) fn new(seed: u32, fcs_bits: Option<u8>, psdu: Vec<u8>) -> Self {
        Self { seed, fcs_valid: fcs_bits.is_some(), fcs_bits, psdu, fill: None }
    }

    /// The PSDU in lower-case hex.
    pub fn hex(&self) -> String {
        hex(&self.psdu)
    }
}

fn hex(octets: &[u8]) -> String {
    let digits = octets.iter().flat_map(|octet| [octet >> 4, octet & 15]);
    digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect()
}

fn as_hex<S: Serializer>(octets: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&hex(octets))
}

/// The measurements of one frame.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Quality {
    /// The RMS distance of the data symbols' points from those sent, with the channel and the phases fitted to the
    /// whole frame. It reads the signal's own noise and distortion.
    pub evm_db: f64,
    /// The same by the letter of the standard: the channel from the preamble, phases from the pilots, distances to the
    /// nearest points. The noise of those estimates adds about 2 dB.
    pub evm_preamble_db: f64,
    /// How far the carrier lies above the recording's centre.
    pub frequency_offset_hz: f64,
    /// How fast the transmitter's clock runs against the recorder's, if the frame shows that to within 2 ppm.
    pub clock_offset_ppm: Option<f64>,
    /// The power at the carrier frequency, relative to the whole.
    pub leakage_db: f64,
    /// The RMS of each of I and Q, relative to full scale.
    pub level_dbfs: f64,
    /// The ratio of peak to mean power.
    pub papr_db: f64,
    /// Samples whose I or Q reaches 127/128 of full scale, which is the top of an 8-bit converter.
    pub clipped: u64,
}
