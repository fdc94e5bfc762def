//! From equalised points to the bits of SIGNAL and DATA, and from those bits back to the points that were sent.

use num_complex::Complex64;

use super::format::{self, BASE_RATE, CARRIERS, DATA_CARRIERS, RATES, Rate};
use crate::dsp::bits::{number, octets};
use crate::dsp::{fcs, viterbi};
use crate::frame::{Header, Payload};

pub const SERVICE_BITS: usize = 16;
pub const TAIL_BITS: usize = 6;

/// What a receiver must know of the text that the transmitter follows. Any short training sequence will do.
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
    pub fn decode(dialect: &Dialect, points: &[Complex64], channel: &[Complex64]) -> Result<Self, &'static str> {
        let bits = decode(BASE_RATE, &[points.to_vec()], channel, BASE_RATE.data_bits());
        if bits[..18].iter().filter(|&&bit| bit).count() % 2 == 1 {
            return Err("SIGNAL has the wrong parity");
        }
        let code = number(bits[dialect.rate_at..][..4].iter()) as u8;
        let rate = RATES.iter().find(|rate| rate.code == code).ok_or("SIGNAL has an unknown RATE")?;
        match number(bits[dialect.length_at..][..12].iter().rev()) {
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
        Header {
            mode: format!("{rate_mbps} Mb/s"),
            rate_mbps,
            length: self.length,
            symbols: self.symbols(),
            evm_limit_db: self.rate.evm_limit_db,
            mcs: None,
            ht: None,
        }
    }

    /// The bits of DATA, still scrambled, from its symbols.
    pub fn decode_data(&self, symbols: &[Vec<Complex64>], channel: &[Complex64]) -> Vec<bool> {
        decode(self.rate, symbols, channel, self.tail_end())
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

        let plain: Vec<bool> = bits.iter().zip(format::scrambler(seed)).map(|(bit, key)| bit ^ key).collect();
        let psdu = octets(&plain[SERVICE_BITS..][..8 * length], self.msb_first);
        Payload::new(seed.into(), fcs::ends_in_crc32(&psdu, self.msb_first).then_some(32), psdu)
    }
}

/// The deinterleaved soft bits of `symbols`.
pub fn demap(rate: &Rate, symbols: &[Vec<Complex64>], channel: &[Complex64]) -> Vec<f32> {
    let mut soft = Vec::new();
    for (slot, points) in format::slots().zip(symbols) {
        slot.demap(rate.modulation, points, channel, &mut soft);
    }
    rate.interleaver().undo(&soft)
}

fn decode(rate: &Rate, symbols: &[Vec<Complex64>], channel: &[Complex64], tail_end: usize) -> Vec<bool> {
    viterbi::decode(&demap(rate, symbols, channel), rate.puncturing, symbols.len() * rate.data_bits(), tail_end)
}

/// The symbols that carry `bits`, from number `first` on. SIGNAL is symbol 0.
pub fn remodulate(rate: &Rate, bits: &[bool], first: usize) -> Vec<Vec<Complex64>> {
    let coded = rate.interleaver().apply(&viterbi::encode(bits, rate.puncturing));
    let symbols = coded.chunks(DATA_CARRIERS * rate.modulation.bits()).zip(format::slots().skip(first));
    symbols.map(|(bits, slot)| slot.map(CARRIERS, rate.modulation, bits)).collect()
}
