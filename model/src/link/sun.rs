//! 802.15.4g frames on the link.

use super::{CoreLimits, Transmission};
use crate::phy::sun::{Config, Fcs, Frame, MAX_LENGTH, Mode, Scrambler, command};

/// What the link must know of the core.
pub const LIMITS: CoreLimits = CoreLimits { command_octets: 4, length_field: command::LENGTH, longest: MAX_LENGTH };

/// The frame that a board repeats with no host: a broadcast data frame at MCS 3 that says "ofdmtx", with its FCS.
pub fn built_in(config: Config) -> Frame {
    let mut psdu = [&[0x41, 0x98, 0, 0xff, 0xff, 0xff, 0xff, 1, 0][..], b"ofdmtx"].concat();
    Fcs::Crc32.append(config.dialect, &mut psdu);
    let mode = Mode::new(config.option, 3, false).expect("every option has MCS 3");
    Frame::new(mode, Scrambler::default(), psdu).expect("19 octets make a frame")
}

impl From<&Frame> for Transmission {
    fn from(frame: &Frame) -> Self {
        Self { command: frame.command().to_le_bytes().into(), psdu: frame.psdu().into() }
    }
}
