//! The codes of a burst, from soft bits to its payload and back.

use fec::{RsDecoder, RsEncoder};

use super::{Dot16, carriers};
use crate::dsp::bits::{Interleaver, octets};
use crate::dsp::qam::Modulation::{self, Bpsk, Qam16, Qam64, Qpsk};
use crate::dsp::{accuracy::USUAL_KNOWN, fcs, mapper::Mapper, qam::Soft, rows::Rows, slot::Slot, viterbi};
use crate::frame::Payload;

/// Which of X0 Y0 X1 Y1 ... are sent. X is the output that [`viterbi`] calls B.
const HALF: &[bool] = &[true, true];
const TWO_THIRDS: &[bool] = &[true, true, false, true];
const THREE_QUARTERS: &[bool] = &[true, true, false, true, true, false];
const FIVE_SIXTHS: &[bool] = &[true, true, false, true, true, false, false, true, true, false];

/// The field of the Reed-Solomon code, and its parity octets before they are punctured.
const FIELD: u16 = 0x11d;
const MOTHER_PARITY: usize = 16;
const FILL: u8 = 0xff;

/// What a rate ID stands for.
pub struct Rate {
    pub name: &'static str,
    pub modulation: Modulation,
    /// The puncturing on subchannels, which have no Reed-Solomon code, and on the whole band.
    puncturing: [&'static [bool]; 2],
    /// Parity octets in a symbol of the whole band.
    parity: usize,
    /// Unconfirmed.
    pub evm_limit_db: f64,
}

static RATES: [Rate; 7] = [
    Rate::new("BPSK 1/2", Bpsk, [HALF, HALF], 0, -13.0),
    Rate::new("QPSK 1/2", Qpsk, [HALF, TWO_THIRDS], 8, -16.0),
    Rate::new("QPSK 3/4", Qpsk, [THREE_QUARTERS, FIVE_SIXTHS], 4, -18.5),
    Rate::new("16-QAM 1/2", Qam16, [HALF, TWO_THIRDS], 16, -21.5),
    Rate::new("16-QAM 3/4", Qam16, [THREE_QUARTERS, FIVE_SIXTHS], 8, -25.0),
    Rate::new("64-QAM 2/3", Qam64, [TWO_THIRDS, THREE_QUARTERS], 12, -28.5),
    Rate::new("64-QAM 3/4", Qam64, [THREE_QUARTERS, FIVE_SIXTHS], 12, -31.0),
];

impl Rate {
    const fn new(
        name: &'static str,
        modulation: Modulation,
        puncturing: [&'static [bool]; 2],
        parity: usize,
        evm_limit_db: f64,
    ) -> Self {
        Self { name, modulation, puncturing, parity, evm_limit_db }
    }
}

/// The coding of one kind of burst.
pub struct Coding {
    pub rate: &'static Rate,
    puncturing: &'static [bool],
    parity: usize,
    pub mapper: Mapper,
    seed: u32,
}

impl Coding {
    pub fn new(setup: &Dot16) -> Self {
        let rate = &RATES[usize::from(setup.rate_id)];
        let all = carriers::allocation(setup.subchannel);
        let pilots: Vec<i32> = carriers::pilots(setup.subchannel, setup.downlink).map(|pilot| pilot.0).collect();
        let places: Vec<usize> = (0..all.len()).filter(|&at| !pilots.contains(&all[at])).collect();
        let interleaver = Interleaver::new(places.len() * rate.modulation.bits(), 12, rate.modulation);
        Self {
            rate,
            puncturing: rate.puncturing[usize::from(setup.is_full_band())],
            parity: if setup.is_full_band() { rate.parity } else { 0 },
            mapper: Mapper::interleaved(rate.modulation, all.len(), &places, &interleaver),
            seed: setup.seeding.register(),
        }
    }

    /// Bits that enter the convolutional code for each symbol.
    fn inner_bits(&self) -> usize {
        viterbi::data_bits(self.mapper.coded_bits, self.puncturing)
    }

    /// Data bits in a symbol.
    pub fn data_bits(&self) -> usize {
        self.inner_bits() - 8 * self.parity
    }

    /// Undoes the convolutional code. The tail is the last whole octet if `soft` `is_whole` burst. Also returns
    /// how much the soft bits speak against that tail.
    pub fn decode(&self, soft: &[Soft], is_whole: bool) -> (Vec<bool>, f32) {
        let count = soft.len() / self.mapper.coded_bits * self.inner_bits();
        // The constellations are 802.11a's with every bit inverted.
        let mut pairs = viterbi::depuncture(soft, self.puncturing, count);
        pairs.iter_mut().for_each(|pair| *pair = [-pair[1], -pair[0]]);
        viterbi::decode_and_doubt(&pairs, if is_whole { count / 8 * 8 } else { 0 })
    }

    /// Whether so much `doubt` rules a tail out, at this ratio of `noise` to signal. The decoder forces six of the tail's
    /// zeros on any burst, so without a Reed-Solomon code to undo that, one in four cut bursts would seem whole.
    pub fn lacks_tail(&self, doubt: f32, noise: f64) -> bool {
        /// The natural logarithm of the odds against the tail that are taken for proof.
        const PROOF: f64 = 10.0;
        let variance = noise * self.rate.modulation.scale().powi(2) / 2.0;
        self.parity == 0 && f64::from(doubt) > PROOF * variance
    }

    /// The symbols in `slots` that carry `bits`.
    pub fn remodulate(&self, bits: &[bool], slots: &[Slot]) -> Rows {
        let mut all = viterbi::encode(bits, viterbi::HALF);
        all.as_chunks_mut().0.iter_mut().for_each(|pair: &mut [bool; 2]| *pair = [!pair[1], !pair[0]]);
        self.mapper.map(&viterbi::puncture(all, self.puncturing), slots, USUAL_KNOWN)
    }

    /// Corrects `bits` by the Reed-Solomon code, if there is one, and returns their data. `None` if that fails.
    pub fn correct(&self, bits: &mut [bool]) -> Option<Vec<u8>> {
        if self.parity == 0 {
            return Some(octets(bits, true));
        }
        let mut encoder = RsEncoder::new(FIELD, 0, 1, MOTHER_PARITY);
        let mut decoder = None;
        let size = self.data_bits() / 8;
        // The parity that was not sent counts as erased.
        let erased: Vec<u8> = (size + self.parity..size + MOTHER_PARITY).map(|at| at as u8).collect();
        let mut all = Vec::new();
        for bits in bits.chunks_mut(self.inner_bits()) {
            // The parity is sent before the data.
            let mut received = octets(bits, true);
            received.rotate_left(self.parity);
            received.resize(size + MOTHER_PARITY, 0);
            let (mut data, mut word) = (vec![0; size], vec![0; size + MOTHER_PARITY]);
            // Most blocks have no error, and the encoder shows that sooner.
            encoder.encode(&received[..size], &mut word).ok()?;
            if word[..size + self.parity] == received[..size + self.parity] {
                all.extend_from_slice(&received[..size]);
                continue;
            }
            let decoder = decoder.get_or_insert_with(|| RsDecoder::new(FIELD, 0, 1, MOTHER_PARITY));
            decoder.decode_with_erasures(&received, &erased, &mut data).ok()?;
            encoder.encode(&data, &mut word).ok()?;
            word.truncate(size + self.parity);
            if 2 * word.iter().zip(&received).filter(|(a, b)| a != b).count() > self.parity {
                return None;
            }
            word.rotate_right(self.parity);
            bits.iter_mut().enumerate().for_each(|(at, bit)| *bit = word[at / 8] << (at % 8) & 0x80 != 0);
            all.extend(data);
        }
        Some(all)
    }

    /// The payload in `data`, which is the burst without its tail.
    pub fn payload(&self, data: &[u8]) -> Payload {
        let mut register = self.seed;
        let mut key = || {
            let bit = (register ^ register >> 1) & 1;
            register = register >> 1 | bit << 14;
            bit as u8
        };
        let mut psdu: Vec<u8> = data.iter().map(|octet| octet ^ (0..8).fold(0, |keys, _| keys << 1 | key())).collect();
        // A valid check sequence shows that the first octets which look like fill are its own.
        let bare = psdu.iter().rposition(|&octet| octet != FILL).map_or(0, |last| last + 1);
        let checked = (bare..=psdu.len().min(bare + 3)).find(|&length| fcs::ends_in_crc32(&psdu[..length], true));
        psdu.truncate(checked.unwrap_or(bare));
        Payload { fill: Some(data.len() - psdu.len()), ..Payload::new(self.seed, checked.map(|_| 32), psdu) }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    /// Zeros are a codeword.
    #[test]
    fn reed_solomon_corrects_up_to_its_limit_and_never_claims_more() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
        for rate_id in 1..7 {
            let coding = Coding::new(&Dot16 { rate_id, ..Dot16::default() });
            let (size, limit) = (coding.inner_bits() / 8, coding.parity / 2);
            for errors in (0..=limit + 3).cycle().take(1500) {
                let mut bits = vec![false; 8 * size];
                let first = random.random_range(0..size);
                for octet in (first..).step_by(7).take(errors) {
                    let error: u8 = random.random_range(1..=255);
                    (0..8).for_each(|bit| bits[8 * (octet % size) + bit] = error >> bit & 1 == 1);
                }
                let data = coding.correct(&mut bits);
                assert_eq!(data == Some(vec![0; size - coding.parity]), errors <= limit, "{rate_id} {errors}");
                assert_eq!(bits.contains(&true), errors > limit);
            }
        }
    }
}
