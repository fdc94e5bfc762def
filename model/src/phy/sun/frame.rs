//! One frame's parameters, checked once.

use super::sizes::{HEADER_BITS, TAIL_BITS};
use super::{Dialect, Mode, SYMBOL_US, preamble, tables};
use crate::Error;
use crate::stage::{encoder::Puncturing, mapper::Modulation};

/// The longest PSDU, in octets.
pub const MAX_LENGTH: usize = 2047;

/// The positions of the fields in a core's command word. The bits above them are zero.
pub mod command {
    use std::ops::Range;

    /// The PSDU's length in octets.
    pub const LENGTH: Range<usize> = 0..16;
    /// The MCS.
    pub const MCS: Range<usize> = 16..24;
    /// The scrambler's number.
    pub const SCRAMBLER: Range<usize> = 24..26;
    /// phyOFDMInterleaving.
    pub const INTERLEAVING: Range<usize> = 26..27;
}

/// One of the four scramblers. The default is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Scrambler(u8);

impl Scrambler {
    /// Scramblers 0 to 3.
    pub const ALL: [Self; 4] = [Self(0), Self(1), Self(2), Self(3)];

    /// Checks a scrambler's number.
    pub fn new(id: u32) -> Result<Self, Error> {
        Self::ALL.get(id as usize).copied().ok_or_else(|| Error::new("scrambler ID", id, "0 to 3"))
    }

    /// The number that the header carries.
    pub fn id(self) -> u32 {
        self.0.into()
    }

    /// The first state of [`PN9`](super::fields::PN9), with the newest bit in bit 0.
    pub fn seed(self) -> u32 {
        tables::SEEDS[usize::from(self.0)].reverse_bits() >> (u32::BITS - 9)
    }
}

/// A PSDU with its mode and scrambler.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Frame {
    mode: Mode,
    scrambler: Scrambler,
    psdu: Vec<u8>,
}

impl Frame {
    /// Checks that the PSDU has 1 to 2047 octets. It is sent as it is: the PHY adds no [FCS](super::Fcs).
    pub fn new(mode: Mode, scrambler: Scrambler, psdu: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let psdu = psdu.into();
        match psdu.len() {
            1..=MAX_LENGTH => Ok(Self { mode, scrambler, psdu }),
            length => Err(Error::new("length", length, format!("1 to {MAX_LENGTH} octets"))),
        }
    }

    /// The data field's mode.
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// The data field's scrambler.
    pub fn scrambler(&self) -> Scrambler {
        self.scrambler
    }

    /// The payload.
    pub fn psdu(&self) -> &[u8] {
        &self.psdu
    }

    /// The number of header symbols.
    pub fn header_symbols(&self) -> usize {
        self.mode.header().symbols(HEADER_BITS)
    }

    /// The number of data symbols.
    pub fn symbols(&self) -> usize {
        self.mode.symbols(8 * self.psdu.len() + TAIL_BITS)
    }

    /// The number of samples in the frame.
    pub fn sample_count(&self) -> usize {
        self.symbol_times() * self.mode.option().symbol_length()
    }

    /// The frame's length in microseconds.
    pub fn duration_us(&self) -> usize {
        self.symbol_times() * SYMBOL_US
    }

    fn symbol_times(&self) -> usize {
        preamble::SYMBOLS + self.header_symbols() + self.symbols()
    }

    /// The word that asks a core for this frame.
    pub fn command(&self) -> u32 {
        (self.psdu.len() as u32) << command::LENGTH.start
            | self.mode.mcs() << command::MCS.start
            | self.scrambler.id() << command::SCRAMBLER.start
            | u32::from(self.mode.interleaving()) << command::INTERLEAVING.start
    }

    /// One line for each unconfirmed thing that this frame uses, beyond [its core's](super::Config::warnings).
    pub fn warnings(&self, dialect: Dialect) -> Vec<&'static str> {
        let mode = self.mode;
        let warnings = [
            (mode.spreading() == 2, tables::SPREAD_2_WARNING),
            (mode.puncturing() != Puncturing::HALF, tables::PUNCTURING_WARNING),
            (mode.kbps() > 800, tables::LATER_MODE_WARNING),
            (matches!(self.scrambler.id(), 1 | 2), tables::SEED_WARNING),
            (dialect == Dialect::Draft && mode.modulation() == Modulation::Qam16, tables::DRAFT_QAM_WARNING),
        ];
        warnings.into_iter().filter_map(|(applies, warning)| applies.then_some(warning)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::phy::sun::{Config, PhyOption};

    fn frame(option: u32, mcs: u32, interleaving: bool, id: u32, length: usize) -> Result<Frame, Error> {
        Frame::new(Mode::new(PhyOption::new(option)?, mcs, interleaving)?, Scrambler::new(id)?, vec![0; length])
    }

    #[test]
    fn sizes_and_command_of_the_annex_frames() {
        let [l, m] = [false, true].map(|interleaving| frame(2, 3, interleaving, 0, 76).unwrap());
        assert_eq!((l.symbols(), l.sample_count(), m.sample_count(), l.duration_us()), (13, 2000, 2160, 3000));
        assert_eq!((l.command(), frame(1, 6, true, 2, 2047).unwrap().command()), (0x0003_004c, 0x0606_07ff));
    }

    #[test]
    fn fields_are_padded_to_whole_blocks() {
        let headers = |interleaving| [1, 2, 3, 4].map(|n| frame(n, 3, interleaving, 0, 1).unwrap().header_symbols());
        assert_eq!([false, true].map(headers), [[3, 6, 6, 6], [4, 8, 6, 6]]);
        assert_eq!([false, true].map(|interleaving| frame(2, 0, interleaving, 0, 3).unwrap().symbols()), [5, 8]);
    }

    #[test]
    fn lengths_and_scramblers_out_of_range_are_refused() {
        assert!(frame(2, 3, false, 0, 0).is_err() && Scrambler::new(4).is_err());
        let error = frame(2, 3, false, 0, 2048).unwrap_err();
        assert_eq!(error.to_string(), "length 2048 is not allowed: use 1 to 2047 octets");
    }

    #[test]
    fn only_what_is_unconfirmed_warns() {
        let count = |mcs, id, dialect| frame(2, mcs, false, id, 1).unwrap().warnings(dialect).len();
        assert_eq!([0, 1, 2, 3, 4, 5, 6].map(|mcs| count(mcs, 0, Dialect::Standard)), [0, 1, 1, 0, 1, 0, 2]);
        assert_eq!([0, 1, 2, 3].map(|id| count(3, id, Dialect::Draft)), [0, 1, 1, 0]);
        assert_eq!(count(5, 0, Dialect::Draft), 1);
        assert_eq!(PhyOption::ALL.map(|option| Config { option, ..Config::default() }.warnings().len()), [1, 0, 1, 1]);
    }
}
