//! What the radio headers of 802.11 have in common: rates, MCSs and the flags of a channel.

use crate::api::capture::{Format, Sent};

/// Notes a rate with no MCS. Drivers write 0 where they do not know it.
pub(super) fn set_rate(sent: &mut Sent, kbps: u32) {
    if kbps > 0 {
        let is_dsss = [1000, 2000, 5500, 11_000].contains(&kbps) && sent.bandwidth.is_none();
        (sent.format, sent.kbps) = (if is_dsss { Format::Dsss } else { Format::Ofdm }, Some(kbps));
    }
}

/// Notes a frame of 802.11n. Up to MCS 31, each stream has eight.
pub(super) fn set_ht(sent: &mut Sent, mcs: Option<u8>) {
    (sent.format, sent.kbps, sent.mcs) = (Format::Ht, None, mcs);
    sent.streams = mcs.filter(|&mcs| mcs < 32).map(|mcs| mcs / 8 + 1);
}

/// Notes what the flags of a channel say. Radiotap and PPI have the same ones. Call it before [`set_rate`].
pub(super) fn set_channel(sent: &mut Sent, flags: u16) {
    const TURBO: u16 = 0x0010;
    const CCK: u16 = 0x0020;
    const OFDM: u16 = 0x0040;
    const CCK_OR_OFDM: u16 = 0x0400;
    const GFSK: u16 = 0x0800;
    const STATIC_TURBO: u16 = 0x2000;
    const HALF_RATE: u16 = 0x4000;
    const QUARTER_RATE: u16 = 0x8000;

    let widths = [(QUARTER_RATE, 5), (HALF_RATE, 10), (TURBO | STATIC_TURBO, 40)];
    sent.bandwidth = widths.into_iter().find(|(flag, _)| flags & flag != 0).map(|(_, mhz)| mhz);
    sent.format = match flags & (CCK | OFDM | CCK_OR_OFDM | GFSK) {
        CCK => Format::Dsss,
        GFSK => Format::Other("frequency hopping"),
        _ if sent.bandwidth.is_some() => Format::Ofdm,
        _ => Format::Unknown,
    };
}

/// Notes that a legacy frame had 20 MHz, if its channel has flags and none of them gives another width.
pub(super) fn set_usual_width(sent: &mut Sent, channel_flags: u16) {
    if sent.format == Format::Ofdm && channel_flags != 0 {
        sent.bandwidth.get_or_insert(20);
    }
}
