//! The bits of the header and of the data field, up to the encoder.

pub use super::sizes::{CONTENT_BITS, HCS_BITS, HEADER_BITS, TAIL_BITS};
use super::{Dialect, Frame, Scrambler};
use crate::stage::bits::BitOrder::MsbFirst;
use crate::stage::{encoder::Code, scrambler::Polynomial};

/// The header check's polynomial, x^8 + x^2 + x + 1, without its highest term.
pub const HCS_POLYNOMIAL: u8 = 0x07;
/// The polynomial of the scrambler, and of the pilots' values.
pub const PN9: Polynomial = Polynomial::trinomial(9, 4);
/// The convolutional code.
pub const CODE: Code = Code([0o133, 0o171]);

/// Where each field's lowest bit is, in the header's content read as a number whose highest bit is sent first.
pub mod position {
    /// The MCS, in 5 bits.
    pub const MCS: usize = 17;
    /// The length, in 11 bits.
    pub const LENGTH: usize = 5;
    /// The scrambler's number, in 2 bits.
    pub const SCRAMBLER: usize = 1;
}

/// The header's check sequence. The highest bit is sent first.
pub fn hcs(content: &[bool]) -> u8 {
    let step = |sum: u8, &bit: &bool| sum << 1 ^ if (sum >= 0x80) == bit { 0 } else { HCS_POLYNOMIAL };
    !content.iter().fold(0xff, step)
}

/// The header: its content, check sequence, tail, and padding to whole blocks. It is not scrambled.
pub fn header_bits(frame: &Frame) -> Vec<bool> {
    let content = frame.mode().mcs() << position::MCS
        | (frame.psdu().len() as u32) << position::LENGTH
        | frame.scrambler().id() << position::SCRAMBLER;
    let mut bits: Vec<bool> = MsbFirst.bits(content.into(), CONTENT_BITS).collect();
    bits.extend(MsbFirst.bits(hcs(&bits).into(), HCS_BITS));
    bits.resize(frame.header_symbols() * frame.mode().header().data_bits(), false);
    bits
}

/// The PSDU, the tail, and the padding to whole blocks.
pub fn data_bits(dialect: Dialect, frame: &Frame) -> Vec<bool> {
    let mut bits: Vec<bool> = dialect.bit_order().octets(frame.psdu()).collect();
    bits.resize(frame.symbols() * frame.mode().data_bits(), false);
    bits
}

/// The data field after scrambling. The scrambler runs on through the tail, which is then set to zero again.
pub fn scrambled_bits(dialect: Dialect, frame: &Frame) -> Vec<bool> {
    let mut bits = PN9.scramble(frame.scrambler().seed(), &data_bits(dialect, frame));
    bits[8 * frame.psdu().len()..][..TAIL_BITS].fill(false);
    bits
}

/// The PSDU that the scrambler turns into all zeros. Without spreading, every data tone then has the same point, so
/// each symbol has the highest peak that its constellation allows.
pub fn peak_psdu(dialect: Dialect, scrambler: Scrambler, length: usize) -> Vec<u8> {
    let sequence: Vec<bool> = PN9.sequence(scrambler.seed()).take(8 * length).collect();
    sequence.chunks(8).map(|bits| dialect.bit_order().number(bits) as u8).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::phy::sun::{Mode, PhyOption};

    #[test]
    fn the_four_scramblers_begin_as_listed() {
        let start = |scrambler| peak_psdu(Dialect::Draft, scrambler, 2);
        assert_eq!(Scrambler::ALL.map(start), [[0xe6, 0x12], [0x3d, 0x4a], [0x3b, 0xa7], [0xe0, 0xff]]);
    }

    #[test]
    fn header_fields_go_highest_bit_first() {
        let frame = Frame::new(Mode::new(PhyOption::One, 6, false).unwrap(), Scrambler::ALL[2], [0; 0x601]).unwrap();
        let content: String = header_bits(&frame)[..CONTENT_BITS].iter().map(|&b| if b { '1' } else { '0' }).collect();
        assert_eq!(content, concat!("00110", "0", "11000000001", "00", "10", "0"));
    }
}
