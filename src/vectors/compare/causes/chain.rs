//! Plants each classic bug in the field that has the first difference, and follows it down to the dump's stage.

use std::collections::HashMap;
use std::iter::zip;

use num_complex::Complex64;

use super::spectrum::Symbol;
use super::steps::{Sizes, Step};
use super::window::{Window, accounts_for};
use crate::vectors::compare::golden::Set;
use crate::vectors::{Kind, Place, Stage};

/// A bug is held to this many bits of the dump, from the symbol of the first difference on. The longest symbol has fewer.
const EVIDENCE_BITS: usize = 2048;

/// Only a scrambler's bugs can stay hidden for more bits than this.
const LATEST_SIGN: usize = 1 << 14;

/// The classic bug that turns the golden values into the dump's. `symbols` are the dump's carriers, if it has such.
pub fn mistake(set: &Set, stage: &Stage, window: &Window, symbols: &[Symbol]) -> Option<String> {
    let at = *window.places.first()?;
    if stage.kind != Kind::Bits && stage.name != "mapped" && symbols.is_empty() {
        return None;
    }
    let chain = Chain::read(set, stage, at)?;
    let evidence = match stage.kind {
        Kind::Bits => Evidence::of_bits(set, stage, window, &chain.output)?,
        _ => Evidence::of_points(set, stage, window, symbols, &chain.output)?,
    };
    // No step makes fewer than half as many bits, and the rest is room to complete an interleaver's block.
    let needed = 2 * (evidence.start_bit + 2 * EVIDENCE_BITS);
    for (n, link) in chain.links.iter().enumerate() {
        let input = &link.input[..needed.min(link.input.len())];
        let may_show_here = |step: &&Step| matches!(step, Step::Scramble { .. }) || evidence.start_bit < LATEST_SIGN;
        for (words, wrong) in link.steps.iter().filter(may_show_here).flat_map(Step::mistakes) {
            let bits = chain.links[n + 1..].iter().fold(wrong.apply(input), |bits, later| later.steps[0].apply(&bits));
            if evidence.follows_from(&bits) {
                let is_earlier = link.stage != stage.name;
                return Some(if is_earlier { format!("in the stage {}, {words}", link.stage) } else { words });
            }
        }
    }
    None
}

/// The golden bits that go into one stage, and the one or more steps that would make the stage from them.
struct Link<'a> {
    stage: &'a str,
    input: Vec<bool>,
    steps: Vec<Step>,
}

/// The steps that lead to the dump's stage, or to the last stage of bits, from as far back as they are recognised.
struct Chain<'a> {
    links: Vec<Link<'a>>,
    output: Vec<bool>,
}

impl<'a> Chain<'a> {
    /// That of the field which `at` is in.
    fn read(set: &Set<'a>, last: &Stage, at: Place) -> Option<Self> {
        /// No set has more stages of bits than this.
        const MOST_STAGES: usize = 16;
        let psdu_octets = set.outline.frames.get(at.frame)?.length;
        let mut chain = Self { links: Vec::new(), output: Vec::new() };
        for stage in set.outline.stages.iter().filter(|stage| stage.kind == Kind::Bits).take(MOST_STAGES) {
            let (mut bits, mut symbols, mut symbol) = (Vec::new(), 0, None);
            for (place, value) in set.field(&stage.name, at) {
                symbols += usize::from(symbol.replace(place.symbol) != Some(place.symbol));
                bits.push(value.re != 0.0);
            }
            // A header is not in `data`, nor the data in `signal`.
            if !bits.is_empty() {
                chain.extend(&stage.name, bits, Sizes { psdu_octets, symbols });
            }
            if stage.name == last.name {
                break;
            }
        }
        Some(chain)
    }

    fn extend(&mut self, stage: &'a str, bits: Vec<bool>, sizes: Sizes) {
        let input = std::mem::replace(&mut self.output, bits);
        let steps = if input.is_empty() { Vec::new() } else { Step::between(stage, &input, &self.output, sizes) };
        if steps.is_empty() {
            self.links.clear();
        } else {
            self.links.push(Link { stage, input, steps });
        }
    }
}

/// What the dump says of the bits at the end of a chain.
struct Evidence<'a> {
    /// The field's golden bits. Those before `start_bit` are the dump's too.
    golden: &'a [bool],
    start_bit: usize,
    /// The dump's values from there on: bits, or points.
    found: Vec<Complex64>,
    /// For points, the golden ones of the whole field.
    points: Vec<Complex64>,
}

impl<'a> Evidence<'a> {
    fn of_bits(set: &Set, stage: &Stage, window: &Window, golden: &'a [bool]) -> Option<Self> {
        let at = *window.places.first()?;
        let start_bit = set.field(&stage.name, at).position(|(place, _)| place == at)?;
        let found = window.found.iter().copied().take(EVIDENCE_BITS.min(golden.len().checked_sub(start_bit)?));
        Some(Self { golden, start_bit, found: found.collect(), points: Vec::new() })
    }

    fn of_points(set: &Set, stage: &Stage, window: &Window, symbols: &[Symbol], golden: &'a [bool]) -> Option<Self> {
        let at = *window.places.first()?;
        let (places, points): (Vec<Place>, Vec<Complex64>) = set.field("mapped", at).unzip();
        let start = places.iter().position(|place| place.symbol == at.symbol)?;
        let width = Some(golden.len() / points.len()).filter(|&width| width > 0)?;
        let rest = zip(&places, &points).skip(start).take(EVIDENCE_BITS / width);
        let found: Vec<Complex64> = match stage.name.as_str() {
            "mapped" => window.found.iter().copied().take(rest.len()).collect(),
            _ => rest
                .map_while(|(place, &point)| {
                    let symbol = symbols.iter().find(|symbol| symbol.places[0].symbol == place.symbol)?;
                    symbol.point(place.position, point)
                })
                .collect(),
        };
        Some(Self { golden, start_bit: start * width, found, points })
    }

    /// Whether a chain that ends in `bits` would give the dump.
    fn follows_from(&self, bits: &[bool]) -> bool {
        let Some(bits) = bits.strip_prefix(&self.golden[..self.start_bit]) else { return false };
        if self.points.is_empty() {
            let found = || self.found.iter().map(|value| value.re != 0.0);
            let agrees = |bits: &[bool]| zip(bits, found()).all(|(&bit, found)| bit == found);
            return agrees(bits) && !agrees(&self.golden[self.start_bit..][..bits.len().min(self.found.len())]);
        }
        let width = self.golden.len() / self.points.len();
        let (start, levels) = (self.start_bit / width, self.levels(width));
        let golden = zip(self.golden.chunks(width), &self.points).skip(start).take(self.found.len());
        let predicted = zip(bits.chunks_exact(width), golden).map(|(bits, (right, &point))| match bits {
            _ if bits == right => Some(point),
            [_] => Some(-point),
            _ => Some(Complex64::new(*levels.get(&bits[..width / 2])?, *levels.get(&bits[width / 2..])?)),
        });
        let predicted: Option<Vec<Complex64>> = predicted.collect();
        predicted
            .is_some_and(|predicted| accounts_for(&self.found[..predicted.len()], &predicted, &self.points[start..]))
    }

    /// The level of a rail for each half of a point's bits, as the golden points show it.
    fn levels(&self, width: usize) -> HashMap<&'a [bool], f64> {
        /// So many points show every level.
        const ENOUGH: usize = 256;
        let mut levels = HashMap::new();
        for (bits, point) in zip(self.golden.chunks_exact(width), &self.points).take(ENOUGH) {
            let (i, q) = bits.split_at(width / 2);
            levels.extend([(i, point.re), (q, point.im)]);
        }
        levels
    }
}
