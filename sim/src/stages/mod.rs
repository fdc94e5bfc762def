//! Each standard's hardware stages, simulated one at a time, so that every intermediate result can be seen.

pub mod dot11a;
pub mod dot11n;
pub mod dot16;
pub mod sun;

use crate::{Scenario, StreamTrace};
use ofdmtx_model::stage::{bits::BitOrder, mapper::Point};

/// A stream's field of `width` bits, as bits in transmit order.
pub fn bits(stream: &StreamTrace, field: &str, width: usize) -> Vec<bool> {
    stream.field(field).into_iter().flat_map(|word| BitOrder::LsbFirst.bits(word, width)).collect()
}

/// Bits in transmit order, as words of `width` bits.
pub fn words(bits: &[bool], width: usize) -> impl Iterator<Item = u64> {
    bits.chunks(width).map(|word| BitOrder::LsbFirst.number(word))
}

/// A stream's fields `re` and `im`.
pub fn points(stream: &StreamTrace) -> Vec<Point> {
    let rails = std::iter::zip(stream.signed("re"), stream.signed("im"));
    rails.map(|(re, im)| Point::new(re as i32, im as i32)).collect()
}

/// Feeds the fields `re` and `im` of the stream `input`.
pub fn feed_points(scenario: Scenario, points: &[Point]) -> Scenario {
    scenario.feed("input", "re", points.iter().map(|point| point.re)).feed("input", "im", points.iter().map(|p| p.im))
}

/// Feeds the named fields of the stream `input` with what another stage gave.
pub fn forward(scenario: Scenario, from: &StreamTrace, fields: &[&str]) -> Scenario {
    fields.iter().fold(scenario, |scenario, field| scenario.feed("input", field, from.field(field)))
}

/// Removes and returns all but the first `count` values.
fn after<T>(values: &mut Vec<T>, count: usize) -> Vec<T> {
    values.split_off(count.min(values.len()))
}
