//! Pilots of the wrong sign.

use std::iter::zip;

use num_complex::Complex64;

use super::spectrum::{Symbol, carries};
use super::window::accounts_for;
use crate::vectors::Place;
use crate::vectors::compare::golden::Set;

/// The first of `symbols` differs from the golden one in the signs of pilots, and in nothing else.
pub fn polarity(set: &Set, symbols: &[Symbol]) -> Option<String> {
    let symbol = symbols.first()?;
    let is_negated = |n: &usize| (symbol.found[*n] * symbol.expected[*n].conj()).re < 0.0;
    let negated: Vec<usize> = (0..symbol.places.len()).filter(is_negated).collect();
    let mut predicted = symbol.expected.clone();
    negated.iter().for_each(|&n| predicted[n] = -predicted[n]);
    let mut carriers: Vec<i32> = negated.iter().map(|&n| symbol.places[n].position).collect();
    carriers.sort_unstable();
    if !accounts_for(&symbol.found, &predicted, &symbol.expected) || !are_pilots(set, symbol, &carriers) {
        return None;
    }
    let carriers: Vec<String> = carriers.iter().map(i32::to_string).collect();
    Some(format!(
        "wrong pilot polarity: the data of symbol {} is right, but the pilots on these carriers are negated: {}",
        symbol.places[0].symbol,
        carriers.join(", ")
    ))
}

/// Whether none of `carriers` holds a data point.
fn are_pilots(set: &Set, symbol: &Symbol, carriers: &[i32]) -> bool {
    let at = symbol.places[0];
    let stage = if set.values("spread").next().is_some() { "spread" } else { "mapped" };
    // After a midamble the numbers run past those of `mapped`. The data carriers are then the same in every symbol.
    let mut points: Vec<(Place, Complex64)> = Vec::new();
    for (place, point) in set.field(stage, at).take_while(|(place, _)| place.symbol <= at.symbol) {
        if points.last().is_some_and(|(last, _)| last.symbol != place.symbol) {
            points.clear();
        }
        points.push((place, point));
    }
    if points.iter().any(|(place, _)| place.position < 0) {
        return points.iter().all(|(place, _)| !carriers.contains(&place.position));
    }
    // The points are numbered, and not named by carrier. They must all be found, in order, on the other carriers.
    let mut bins: Vec<_> = zip(&symbol.places, &symbol.expected).map(|(place, &bin)| (place.position, bin)).collect();
    bins.retain(|(carrier, _)| !carriers.contains(carrier));
    bins.sort_by_key(|&(carrier, _)| carrier);
    let mut bins = bins.into_iter();
    !points.is_empty() && points.iter().all(|&(_, point)| bins.any(|(_, bin)| carries(bin, point)))
}
