//! What the standards' tests of their chains share.

use super::{Chain, Field, Kind};
use crate::sample::{from_word, map_rails};
use crate::stage::mapper::Point;

/// Sends each field through every stage, and holds the mapper's output to that field's `points`.
pub fn assert_chain_gives(chain: &Chain, fields: &[Field], points: &[Vec<Point>]) {
    let mapped = |field: &Field| -> Vec<Point> {
        let words = chain.run(Kind::Mapper, &chain.stimulus(Kind::Mapper, field));
        let unpack = |data: u32| map_rails(from_word(data), |rail| i32::from(rail.to_bits()) >> chain.point_shift());
        words.iter().map(|word| unpack(word.data)).collect()
    };
    assert_eq!(fields.iter().map(mapped).collect::<Vec<_>>(), points);
}
