//! What a capture says of an interface: its link type, its clock, and whether its frames have an FCS.

use std::time::Duration;

use pcap_parser::{InterfaceDescriptionBlock, PcapHeader};

use super::field;

const MICROSECONDS: u128 = 1_000_000;
const NANOSECONDS: u128 = 1_000_000_000;

pub(super) struct Interface {
    pub link_type: u16,
    pub declares_fcs: bool,
    /// `None` for a resolution that is too fine to count in.
    ticks_per_second: Option<u128>,
    /// Seconds to add to every time stamp.
    offset: i64,
}

impl Interface {
    pub fn of_pcap(header: &PcapHeader) -> Self {
        // The link type is the lower half of its word. The top four bits give the FCS's length, if a flag says so.
        const HAS_FCS_LENGTH: u32 = 1 << 26;
        const FCS_LENGTH: u32 = 0xf << 28;
        let word = header.network.0.cast_unsigned();
        Self {
            link_type: word as u16,
            declares_fcs: word & HAS_FCS_LENGTH != 0 && word & FCS_LENGTH != 0,
            ticks_per_second: Some(if header.is_nanosecond_precision() { NANOSECONDS } else { MICROSECONDS }),
            offset: 0,
        }
    }

    /// pcap-parser 0.17 refuses every binary resolution, and takes a big-endian offset for a little-endian one.
    pub fn of_pcapng(description: &InterfaceDescriptionBlock, is_big_endian: bool) -> Self {
        const IF_FCSLEN: u16 = 13;
        const IS_BINARY: u8 = 0x80;
        let fcs_length = description.options.iter().find(|option| option.code.0 == IF_FCSLEN);
        let base: u128 = if description.if_tsresol & IS_BINARY == 0 { 10 } else { 2 };
        Self {
            link_type: description.linktype.0 as u16,
            declares_fcs: fcs_length.and_then(|option| field(option.value(), 0)).is_some_and(|[length]| length > 0),
            ticks_per_second: base.checked_pow((description.if_tsresol & !IS_BINARY).into()),
            offset: if is_big_endian { description.if_tsoffset.swap_bytes() } else { description.if_tsoffset },
        }
    }

    /// The time since 1970, unless it is before that.
    pub fn time(&self, seconds: u32, ticks: u64) -> Option<Duration> {
        let nanoseconds = u128::from(ticks) * NANOSECONDS / self.ticks_per_second?;
        let whole = u64::try_from(nanoseconds / NANOSECONDS).ok()?.checked_add(seconds.into())?;
        Some(Duration::new(whole.checked_add_signed(self.offset)?, (nanoseconds % NANOSECONDS) as u32))
    }
}
