//! Finds the carriers on which a symbol's error lies.

use num_complex::Complex64;
use ofdmtx_model::stage::ifft::FloatIfft;
use ofdmtx_model::stage::mapper::Point;

/// A carrier is faulty if its error is within this factor, in power, of the worst.
const NEAR_THE_WORST: f64 = 10.0;

/// An error on more than this share of the carriers is not a carrier's. One wrong sample spreads evenly over them all.
const MOST_FAULTY: usize = 8;

/// The carriers that hold the `errors` of one symbol, whose last `size` samples are a whole transform.
pub(super) fn faulty_carriers(errors: &[Point], size: usize) -> Vec<i32> {
    let Some(start) = errors.len().checked_sub(size).filter(|_| size > 0) else { return Vec::new() };
    // The inverse transform of the conjugate is the conjugate of the forward transform.
    let conjugate = |error: &Point| Complex64::new(error.re.into(), -f64::from(error.im));
    let spectrum = FloatIfft::new(size, 1.0).transform(&errors[start..].iter().map(conjugate).collect::<Vec<_>>());
    let worst = spectrum.iter().map(Complex64::norm_sqr).fold(0.0, f64::max);
    let size = size as i32;
    let is_faulty = |carrier: &i32| spectrum[carrier.rem_euclid(size) as usize].norm_sqr() * NEAR_THE_WORST >= worst;
    let carriers: Vec<i32> = (-size / 2..size / 2).filter(is_faulty).collect();
    if carriers.len() * MOST_FAULTY <= spectrum.len() { carriers } else { Vec::new() }
}
