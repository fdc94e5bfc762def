//! From soft bits to those of SIGNAL and DATA, and from those to the PSDU.

use std::sync::LazyLock;

use super::format::{self, BASE_RATE, RATES, Rate};
use crate::dsp::bits::{field, number, octets};
use crate::dsp::{fcs, qam::Soft, viterbi};
use crate::frame::{Header, Payload};

pub const SERVICE_BITS: usize = 16;
pub const TAIL_BITS: usize = 6;

/// What a receiver must know of the text that the transmitter follows. Any short training sequence will do.
#[derive(PartialEq)]
pub struct Dialect {
    /// Where RATE and LENGTH begin in SIGNAL.
    rate_at: usize,
    length_at: usize,
    /// Whether an octet is sent most significant bit first.
    msb_first: bool,
    /// The only rate whose code the text gives, if it lacks the others.
    only_rate: Option<u32>,
    /// The clock, as a share of 802.11a's.
    pub clock: f64,
}

pub const PUBLISHED: Dialect = Dialect { rate_at: 0, length_at: 5, msb_first: false, only_rate: None, clock: 1.0 };
pub const DRAFT: Dialect = Dialect { rate_at: 12, length_at: 0, msb_first: true, only_rate: Some(36), clock: 1.0 };
pub const HALF_CLOCKED: Dialect = Dialect { clock: 0.5, ..PUBLISHED };
pub const QUARTER_CLOCKED: Dialect = Dialect { clock: 0.25, ..PUBLISHED };

/// A valid SIGNAL field.
pub struct Signal {
    pub rate: &'static Rate,
    /// Octets in the PSDU.
    pub length: usize,
    /// The field's 24 bits.
    pub bits: Vec<bool>,
}

impl Signal {
    /// Decodes the SIGNAL symbol, or says what is wrong with it. The reserved bit may have either value.
    pub fn decode(dialect: &Dialect, soft: &[Soft]) -> Result<Self, &'static str> {
        let bits = viterbi::decode(soft, BASE_RATE.puncturing, BASE_RATE.data_bits(), BASE_RATE.data_bits());
        if bits[..18].iter().filter(|&&bit| bit).count() % 2 == 1 {
            return Err("SIGNAL has the wrong parity");
        }
        let code = number(bits[dialect.rate_at..][..4].iter()) as u8;
        let rate = RATES.iter().find(|rate| rate.code == code).ok_or("SIGNAL has an unknown RATE")?;
        match field(&bits, dialect.length_at, 12) {
            0 => Err("SIGNAL has LENGTH 0"),
            length => Ok(Self { rate, length, bits }),
        }
    }

    /// Bits of DATA up to the end of the tail.
    fn tail_end(&self) -> usize {
        SERVICE_BITS + 8 * self.length + TAIL_BITS
    }

    /// DATA symbols.
    pub fn symbols(&self) -> usize {
        self.tail_end().div_ceil(self.rate.data_bits())
    }

    /// What is reported of it.
    pub fn header(&self, dialect: &Dialect) -> Header {
        let rate_mbps = f64::from(self.rate.mbps) * dialect.clock;
        Header::new(format!("{rate_mbps} Mb/s"), rate_mbps, self.length, self.symbols(), self.rate.evm_limit_db)
    }

    /// The bits of DATA, still scrambled, and the coded bits that carry them.
    pub fn decode_data(&self, soft: &[Soft]) -> (Vec<bool>, Vec<bool>) {
        viterbi::correct(soft, self.rate.puncturing, self.symbols() * self.rate.data_bits(), self.tail_end())
    }
}

impl Dialect {
    /// What is doubtful in a frame at this rate.
    pub fn warning(&self, rate: &Rate) -> Option<&'static str> {
        let warning = "the draft gives the RATE code of 36 Mb/s only; the others are assumed to be the standard's";
        self.only_rate.is_some_and(|mbps| mbps != rate.mbps).then_some(warning)
    }

    /// Descrambles the bits of DATA, which hold `length` octets.
    pub fn payload(&self, bits: &[bool], length: usize) -> Payload {
        // SERVICE begins with seven zeros, which come out as the scrambler's state after them. The sequence has a
        // period of 127, so the state before them comes again 120 bits on.
        let state = number(&bits[..7]) as u8;
        let before: Vec<bool> = format::scrambler(state).skip(113).take(7).collect();
        let seed = number(&before) as u8;

        let (mut psdu, mut keys) =
            (octets(&bits[SERVICE_BITS..][..8 * length], self.msb_first), KEYS[usize::from(seed)]);
        keys.rotate_left(SERVICE_BITS / 8);
        let keys = if self.msb_first { keys.map(u8::reverse_bits) } else { keys };
        psdu.chunks_mut(PERIOD).for_each(|octets| octets.iter_mut().zip(&keys).for_each(|(octet, key)| *octet ^= key));
        Payload::new(seed.into(), fcs::ends_in_crc32(&psdu, self.msb_first).then_some(32), psdu)
    }
}

/// The scrambler's period.
const PERIOD: usize = 127;

/// From each state, one period of the scrambler's output as octets, each with its first bit lowest.
static KEYS: LazyLock<Vec<[u8; PERIOD]>> = LazyLock::new(|| {
    let bits: Vec<bool> = format::scrambler(1).take(PERIOD + 8).collect();
    let from = |at: usize| field(&bits, at % PERIOD, 8) as u8;
    let (all, mut keys): (Vec<u8>, _) = ((0..PERIOD).map(from).collect(), vec![[0; PERIOD]; PERIOD + 1]);
    for first in 0..PERIOD {
        // A state is the last seven bits that came out.
        keys[number(&bits[first..][..7])] = std::array::from_fn(|octet| all[(first + 7 + 8 * octet) % PERIOD]);
    }
    keys
});
