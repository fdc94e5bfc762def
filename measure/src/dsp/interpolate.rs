//! Wiener interpolation of a channel's gains between the carriers that show them.
//!
//! A plain fit of a whole prefix of paths is no use for this: at the band's edges it swings wildly between the carriers.

use num_complex::Complex64;

use super::{mean, power};

/// The likeliest gains at the `wanted` frequencies, if the paths may lie anywhere within `reach` samples of no delay.
/// The `gains` at the `known` frequencies, which are also wanted, stay as they are. They have `noise` of this power.
pub fn interpolate(known: &[f64], gains: &[Complex64], reach: f64, noise: f64, wanted: &[f64]) -> Vec<Complex64> {
    let likeness = |a: f64, b: f64| if a == b { 1.0 } else { (reach * (a - b)).sin() / (reach * (a - b)) };
    // The floor keeps the equations solvable, and the ceiling keeps the gains from shrinking.
    let doubt = (noise / power(gains).max(f64::MIN_POSITIVE)).clamp(1e-11, 1e-2);
    let row = |&a: &f64| known.iter().map(|&b| likeness(a, b) + if a == b { doubt } else { 0.0 }).collect();
    // Only the departures from the mean are interpolated, so that a flat channel comes out exactly.
    let flat = mean(gains);
    let weights = solve(known.iter().map(row).collect(), gains.iter().map(|gain| gain - flat).collect());
    let gain = |&at: &f64| match known.iter().position(|&other| other == at) {
        Some(place) => gains[place],
        None => known.iter().zip(&weights).fold(flat, |sum, (&other, weight)| sum + weight * likeness(at, other)),
    };
    wanted.iter().map(gain).collect()
}

/// Gaussian elimination. The matrix is positive definite, and so needs no pivoting.
fn solve(mut rows: Vec<Vec<f64>>, mut values: Vec<Complex64>) -> Vec<Complex64> {
    for at in 0..rows.len() {
        let (done, later) = rows.split_at_mut(at + 1);
        let (pivot, value) = (&done[at][at..], values[at]);
        for (row, other) in later.iter_mut().zip(&mut values[at + 1..]) {
            let factor = row[at] / pivot[0];
            row[at..].iter_mut().zip(pivot).for_each(|(cell, above)| *cell -= factor * above);
            *other -= factor * value;
        }
    }
    for (at, row) in rows.iter().enumerate().rev() {
        let later: Complex64 = row[at + 1..].iter().zip(&values[at + 1..]).map(|(cell, value)| cell * value).sum();
        values[at] = (values[at] - later) / row[at];
    }
    values
}
