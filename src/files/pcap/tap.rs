//! 802.15.4 frames under a TAP header, which alone can declare an FCS of 32 bits.

use ofdmtx_measure::Phy;

use super::Decoded;

pub const LINK_TYPE: u32 = 283;

/// The types of the fields that are written.
const FCS_TYPE: u16 = 0;
const SIGNAL_DBM: u16 = 1;
const BIT_RATE: u16 = 2;
const SUN_PHY: u16 = 4;

pub fn packet(frame: &Decoded<'_>, phy: &Phy) -> Vec<u8> {
    const UNKNOWN_BAND: u8 = 0xff;
    const OFDM_OPTION_1: u8 = 5;

    let mut fields = Vec::new();
    let mut add = |kind: u16, value: &[u8]| {
        fields.extend([kind, value.len() as u16].map(u16::to_le_bytes).concat());
        fields.extend(value);
        fields.resize(fields.len().next_multiple_of(4), 0);
    };
    // 1 stands for 16 bits and 2 for 32, which is assumed of an FCS that is wrong at either size.
    add(FCS_TYPE, &[frame.payload.fcs_bits.unwrap_or(32) / 16]);
    add(SIGNAL_DBM, &(frame.level_dbfs as f32).to_le_bytes());
    add(BIT_RATE, &((1e6 * frame.header.rate_mbps).round() as u32).to_le_bytes());
    if let (Phy::Sun(setup) | Phy::SunDraft(setup), Some(mcs)) = (phy, frame.header.mcs) {
        add(SUN_PHY, &[UNKNOWN_BAND, OFDM_OPTION_1 + setup.option as u8, mcs]);
    }
    let (version, reserved, length) = (0, 0, 4 + fields.len() as u16);
    [&[version, reserved], &length.to_le_bytes(), &fields[..], &frame.payload.psdu].concat()
}
