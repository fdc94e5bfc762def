//! What the numbers of a table or an array mean, since such a file does not state its full scale.

use num_complex::Complex64;

use crate::message::note;

/// Whole numbers are taken as the values of `ci16`.
pub(super) const WHOLE_SCALE: f64 = 32768.0;

/// With no width stated, a rail needs so many values other than 0 before it is taken for unsigned.
const ENOUGH: usize = 32;

/// How whole numbers stand for a signed rail.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Coding {
    Signed,
    /// Two's complement of so many bits, printed as unsigned.
    Wrapped(u32),
    /// A DAC's codes of so many bits, with zero in the middle.
    Offset(u32),
}

impl Coding {
    /// A waveform swings both ways. So a rail with no negative value is unsigned, in the coding that makes it weaker.
    fn of(rail: &[f64], stated_bits: Option<u32>) -> Result<Self, String> {
        if rail.iter().any(|&value| value < 0.0) {
            return Ok(Self::Signed);
        }
        let largest = rail.iter().copied().fold(0.0, f64::max);
        let needed = u64::BITS - (largest as u64).leading_zeros();
        let bits = stated_bits.unwrap_or(needed).max(needed).max(1);
        let (wrapped, offset) = (Self::Wrapped(bits), Self::Offset(bits));
        let coding = if offset.moments(rail).1 < wrapped.moments(rail).1 { offset } else { wrapped };
        let (mean, rms) = coding.moments(rail);
        let is_telling = rail.iter().filter(|&&value| value != 0.0).count() >= ENOUGH;
        match stated_bits {
            _ if is_telling && bits >= 8 && mean.abs() <= rms / 2.0 => Ok(coding),
            // Until a value has its top bit set, nothing shows that the rail is unsigned.
            Some(_) if needed < bits => Ok(Self::Signed),
            Some(_) => Ok(wrapped),
            None if largest < WHOLE_SCALE => Ok(Self::Signed),
            None => Err(format!("{largest} is beyond ci16 and no value is negative; print the samples as signed")),
        }
    }

    /// The signed value, unless `value` is outside the coding.
    fn decode(self, value: f64) -> Option<f64> {
        let (Self::Wrapped(bits) | Self::Offset(bits)) = self else { return Some(value) };
        let half = 2_f64.powi(bits as i32 - 1);
        let signed = match self {
            Self::Offset(_) => value - half,
            _ if value >= half => value - 2.0 * half,
            _ => value,
        };
        (0.0..2.0 * half).contains(&value).then_some(signed)
    }

    /// The mean and the RMS of a rail in this coding.
    fn moments(self, rail: &[f64]) -> (f64, f64) {
        let values = || rail.iter().filter_map(|&value| self.decode(value));
        let count = rail.len() as f64;
        (values().sum::<f64>() / count, (values().map(|value| value * value).sum::<f64>() / count).sqrt())
    }
}

/// Brings blocks to a full scale of 1.0. The first block that is not all zeros settles how.
#[derive(Default)]
pub(super) struct Scale {
    /// The width of the signals, if the file states it.
    pub stated_bits: Option<u32>,
    /// Whether the values are known to be the signals' raw bits.
    pub is_raw: bool,
    /// Whether unsigned values stay as they are.
    pub is_literal: bool,
    units: Option<Units>,
}

#[derive(Clone, Copy)]
enum Units {
    Fractions,
    Whole([Coding; 2]),
}

impl Scale {
    pub fn is_settled(&self) -> bool {
        self.units.is_some()
    }

    /// Whether the file has turned out to hold whole numbers.
    pub fn is_whole(&self) -> bool {
        matches!(self.units, Some(Units::Whole(_)))
    }

    /// Scales a block of the file `name`. The error has the place in the block, and the problem.
    pub fn apply(&mut self, name: &str, block: &mut [Complex64]) -> Result<(), (usize, String)> {
        if !self.is_settled()
            && let Some(first) = block.iter().position(|&sample| sample != Complex64::ZERO)
        {
            self.units = Some(self.settle(name, &block[first..]).map_err(|problem| (first, problem))?);
        }
        let Some(Units::Whole([i, q])) = self.units else { return Ok(()) };
        for (place, sample) in block.iter_mut().enumerate() {
            if !is_whole(sample) {
                return Err((place, "a fraction follows whole numbers, so the scale is unclear".to_owned()));
            }
            let (Some(re), Some(im)) = (i.decode(sample.re), q.decode(sample.im)) else {
                return Err((place, format!("{},{} does not fit the unsigned values before it", sample.re, sample.im)));
            };
            *sample = Complex64::new(re, im) / WHOLE_SCALE;
        }
        Ok(())
    }

    fn settle(&self, name: &str, block: &[Complex64]) -> Result<Units, String> {
        if !block.iter().all(|sample| is_whole(sample) && sample.l1_norm() < u64::MAX as f64) {
            return Ok(Units::Fractions);
        }
        let coding = |part: fn(&Complex64) -> f64| {
            if self.is_literal {
                return Ok(Coding::Signed);
            }
            let coding = Coding::of(&block.iter().map(part).collect::<Vec<f64>>(), self.stated_bits)?;
            Ok::<Coding, String>(match (coding, self.stated_bits) {
                (Coding::Signed, Some(bits)) if self.is_raw => Coding::Wrapped(bits),
                _ => coding,
            })
        };
        let codings = [coding(|sample| sample.re)?, coding(|sample| sample.im)?];
        match codings.into_iter().find(|&coding| coding != Coding::Signed) {
            Some(Coding::Offset(bits)) => note(format!("note: {name} is read as offset binary of {bits} bits")),
            Some(Coding::Wrapped(bits)) if !self.is_raw => {
                note(format!("note: {name} was printed unsigned, and is read as two's complement of {bits} bits"));
            }
            _ => {}
        }
        Ok(Units::Whole(codings))
    }
}

fn is_whole(sample: &Complex64) -> bool {
    // What is not finite is refused later, and by that name.
    !sample.is_finite() || sample.re.fract() == 0.0 && sample.im.fract() == 0.0
}
