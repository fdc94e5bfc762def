//! The DAC path in fixed point.
//!
//! I and Q are treated alike, so buffers hold them in turn, and each loop works on a vector of rails at a time.

use super::{Cascade, HalfBand, Level};
use crate::fast::{self, Loops};
use crate::{Sample, Width};
use fearless_simd::prelude::*;
use std::iter::zip;

/// Samples are filtered this many at a time, which bounds the memory and keeps it in the cache.
const BLOCK: usize = 256;

/// The vectors that share each pass over the coefficients.
const RUN: usize = 4;

/// The rails in a run of the widest vectors.
const LONGEST_RUN: usize = RUN * 16;

/// One filter with its memory. Every buffer holds DAC codes.
#[derive(Clone, Debug)]
struct Stage {
    filter: HalfBand,
    /// The last `span - 1` inputs, and then room for those in hand.
    line: Vec<i32>,
}

impl Stage {
    /// The rails that it remembers.
    fn memory(filter: HalfBand) -> usize {
        2 * (filter.span() - 1)
    }

    /// The place for the next inputs.
    fn input(&mut self) -> &mut [i32] {
        &mut self.line[Self::memory(self.filter)..]
    }

    /// Makes twice as many rails of the `count` in hand, and returns their number. At a frame's `end`, silence pushes
    /// the rest of the response out.
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, mut count: usize, end: bool, codes: &mut [i32]) -> usize {
        let (memory, centre, shift) = (Self::memory(self.filter), self.filter.span() / 2, self.filter.shift());
        if end {
            self.input()[count..][..memory].fill(0);
            count += memory;
        }
        let (lanes, run) = (S::i32s::LEN, RUN * S::i32s::LEN);
        // The last run may pass the end, where its results are not used.
        for (n, output) in codes[..2 * count.next_multiple_of(run)].chunks_exact_mut(2 * run).enumerate() {
            let window = &self.line[n * run..];
            let mut sums = [S::i32s::splat(simd, 1 << (shift - 1)); RUN];
            for (k, &coefficient) in self.filter.coefficients().iter().enumerate() {
                let (earlier, later) = (rails(simd, window, centre - 1 - k), rails(simd, window, centre + k));
                for vector in 0..RUN {
                    sums[vector] += (earlier[vector] + later[vector]) * coefficient;
                }
            }
            let kept = rails(simd, window, centre);
            for vector in 0..RUN {
                // A sample is 64 bits, and each new one goes before one that is kept.
                let new: S::u64s = (sums[vector] >> shift).bitcast();
                let (first, second) = new.interleave(kept[vector].bitcast::<S::u64s>());
                first.bitcast::<S::i32s>().store_slice(&mut output[2 * vector * lanes..][..lanes]);
                second.bitcast::<S::i32s>().store_slice(&mut output[(2 * vector + 1) * lanes..][..lanes]);
            }
        }
        self.line.copy_within(count..count + memory, 0);
        2 * count
    }
}

/// A run of rails, from this sample on.
#[inline(always)]
fn rails<S: Simd>(simd: S, line: &[i32], sample: usize) -> [S::i32s; RUN] {
    let (line, mut run) = (&line[2 * sample..][..RUN * S::i32s::LEN], [S::i32s::splat(simd, 0); RUN]);
    for (vector, rails) in zip(&mut run, line.chunks_exact(S::i32s::LEN)) {
        *vector = S::i32s::from_slice(simd, rails);
    }
    run
}

/// The bit-exact DAC path: the specification of the hardware.
///
/// The filters' overshoot is kept until the level has been applied, so a sample is saturated once, at the end.
#[derive(Clone, Debug)]
pub struct Interpolator {
    cascade: Cascade,
    stages: Vec<Stage>,
    width: Width,
    level: Level,
    clipped: u64,
    /// Room for the last filter's outputs.
    codes: Vec<i32>,
    instructions: fast::Level,
}

impl Interpolator {
    /// A path that takes and gives samples of `width`.
    ///
    /// # Panics
    /// If the filters could overflow 32 bits. None that attenuate their images come near that.
    pub fn new(cascade: Cascade, width: Width, level: Level) -> Self {
        let limit = 1 << (width.bits() - 1);
        cascade.stages().iter().fold([-limit, limit], |range, stage| {
            let range = stage.range(range);
            assert!(range[1] << stage.shift().max(6) < 1 << 30, "{stage:?} has too much gain");
            range
        });
        let mut most_rails = 2 * BLOCK;
        let stage = |&filter: &HalfBand| {
            let room = (most_rails + Stage::memory(filter)).next_multiple_of(LONGEST_RUN);
            most_rails = 2 * room;
            Stage { filter, line: vec![0; Stage::memory(filter) + room] }
        };
        let stages = cascade.stages().iter().map(stage).collect();
        Self {
            cascade,
            stages,
            width,
            level,
            clipped: 0,
            codes: vec![0; most_rails],
            instructions: fast::Level::best(),
        }
    }

    /// Takes the next part of a frame, and appends [`Cascade::factor`] times as many samples to `output`.
    pub fn push(&mut self, samples: &[Sample], output: &mut Vec<Sample>) {
        self.filter(samples, lengthen(output, self.cascade.factor() as usize * samples.len()));
    }

    /// Ends the frame, and appends the rest of the filters' response to `output`. Another frame may follow.
    pub fn finish(&mut self, output: &mut Vec<Sample>) {
        self.run(&[], true, lengthen(output, self.cascade.sample_count(0)));
    }

    /// One whole frame.
    pub fn frame(&mut self, samples: &[Sample]) -> Vec<Sample> {
        let mut output = vec![Sample::default(); self.cascade.sample_count(samples.len())];
        self.write(samples, &mut output);
        output
    }

    /// The same, into `output`.
    ///
    /// # Panics
    /// Unless its length is the frame's [`Cascade::sample_count`].
    pub fn write(&mut self, samples: &[Sample], output: &mut [Sample]) {
        assert_eq!(output.len(), self.cascade.sample_count(samples.len()), "wrong number of samples");
        let (body, tail) = output.split_at_mut(self.cascade.factor() as usize * samples.len());
        self.filter(samples, body);
        self.run(&[], true, tail);
    }

    /// How many output samples so far had a rail saturated.
    pub fn clipped(&self) -> u64 {
        self.clipped
    }

    fn filter(&mut self, samples: &[Sample], output: &mut [Sample]) {
        for (samples, output) in zip(samples.chunks(BLOCK), output.chunks_mut(self.cascade.factor() as usize * BLOCK)) {
            self.run(samples, false, output);
        }
    }

    fn run(&mut self, samples: &[Sample], end: bool, output: &mut [Sample]) {
        self.instructions.run_loops(Block { path: self, samples, end, output });
    }
}

/// Appends room for `count` samples, and gives it.
fn lengthen(output: &mut Vec<Sample>, count: usize) -> &mut [Sample] {
    let start = output.len();
    output.resize(start + count, Sample::default());
    &mut output[start..]
}

struct Block<'a> {
    path: &'a mut Interpolator,
    samples: &'a [Sample],
    end: bool,
    output: &'a mut [Sample],
}

impl Loops for Block<'_> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Interpolator { stages, width, level, clipped, codes, .. } = self.path;
        let (padding, level, mut stages) = (16 - width.bits(), *level, &mut stages[..]);
        let rails: &[i16] = bytemuck::cast_slice(self.samples);
        for (code, &rail) in zip(stages.first_mut().map_or(&mut codes[..], Stage::input), rails) {
            *code = i32::from(rail) >> padding;
        }
        // Each filter writes straight into the line of the next.
        let mut count = rails.len();
        while let Some(stage) = stages.split_off_first_mut() {
            count = stage.run(simd, count, self.end, stages.first_mut().map_or(&mut codes[..], Stage::input));
        }
        let codes = &mut codes[..count];
        if level != Level::FULL {
            for code in &mut *codes {
                *code = level.scale(*code);
            }
        }

        let (limit, mut changed_bits) = (1 << (width.bits() - 1), 0);
        for (rail, &code) in zip(bytemuck::cast_slice_mut::<_, i16>(self.output), &*codes) {
            let saturated = code.max(-limit).min(limit - 1);
            changed_bits |= saturated ^ code;
            *rail = (saturated << padding) as i16;
        }
        if changed_bits != 0 {
            let clips = |sample: &&[i32]| sample.iter().any(|code| !(-limit..limit).contains(code));
            *clipped += codes.chunks(2).filter(clips).count() as u64;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dac::dot11a::cascade;
    use crate::sample::{from_word, map_rails, to_float};
    use num_complex::Complex;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
        })]

        #[test]
        fn any_split_of_any_frame_is_within_rounding_of_floating_point(
            words in prop::collection::vec(any::<u32>(), 1..1500),
            (stages, bits, level, piece) in (0..3_u32, 8..=16_u32, 0..8_usize, 1..50_usize),
        ) {
            let (cascade, width, level) = (cascade(1 << stages).unwrap(), Width::new(bits).unwrap(), Level::ALL[level]);
            let frame: Vec<Sample> = words.iter().map(|&word| width.saturate(width.code(from_word(word)))).collect();
            let mut interpolator = Interpolator::new(cascade, width, level);
            let whole = interpolator.frame(&frame);
            let mut pieces = Vec::new();
            frame.chunks(piece).for_each(|piece| interpolator.push(piece, &mut pieces));
            interpolator.finish(&mut pieces);
            prop_assert_eq!(&pieces, &whole);

            let exact = cascade.float(level, &frame.iter().copied().map(to_float).collect::<Vec<_>>());
            prop_assert_eq!(exact.len(), whole.len());
            for (&fixed, exact) in zip(&whole, exact) {
                let error = width.code(fixed) - width.code(width.quantise(exact));
                prop_assert!(error.re.abs().max(error.im.abs()) <= stages as i32 + 1, "{fixed:?} for {exact}");
            }
        }
    }

    #[test]
    fn every_instruction_set_gives_the_samples_of_the_definition() {
        let (cascade, width, level) = (cascade(4).unwrap(), Width::new(16).unwrap(), Level::ALL[1]);
        let frame: Vec<Sample> = (0..700_u32).map(|n| from_word(n.wrapping_mul(n).wrapping_mul(0x9e37_79b9))).collect();
        let codes = frame.iter().map(|&sample| width.code(sample)).collect();
        let codes = cascade.stages().iter().fold(codes, |codes: Vec<Complex<i32>>, filter| {
            let silence = vec![Complex::ZERO; filter.span() - 1];
            let (centre, half) = (filter.span() / 2, 1 << (filter.shift() - 1));
            let two_samples = |near: &[Complex<i32>]| {
                let terms = zip(0.., filter.coefficients()).map(|(k, c)| (near[centre - 1 - k] + near[centre + k]) * c);
                [map_rails(terms.sum(), |sum: i32| (sum + half) >> filter.shift()), near[centre]]
            };
            [&silence[..], &codes, &silence].concat().windows(filter.span()).flat_map(two_samples).collect()
        });
        let finish = |code| width.saturate(map_rails(code, |rail| level.scale(rail)));
        let expected: Vec<Sample> = codes.into_iter().map(finish).collect();
        for instructions in fast::Level::available() {
            let mut interpolator = Interpolator { instructions, ..Interpolator::new(cascade, width, level) };
            assert!(interpolator.frame(&frame) == expected, "{instructions}");
        }
    }

    #[test]
    fn overshoot_is_clipped_and_counted_unless_the_level_makes_room() {
        let (cascade, width) = (cascade(2).unwrap(), Width::default());
        let step = [width.saturate(Complex::new(2047, -2048)); 2];
        let mut full = Interpolator::new(cascade, width, Level::FULL);
        assert_eq!((full.frame(&step)[10], full.clipped()), (step[0], 1));
        let mut half = Interpolator::new(cascade, width, Level::ALL[2]);
        assert_eq!((width.code(half.frame(&step)[10]), half.clipped()), (Complex::new(1296, -1296), 0));
    }
}
