//! The sweeps, which are the same for every core.

use crate::common::fresh;
use crate::description::Description;
use crate::modes::Mode;
use crate::rig::{COMMANDS, OCTETS, Rig, SAMPLES, random};
use crate::standards::{describe, own_description};
use ofdmtx::api::Core;
use ofdmtx::sim::Stall;
use rand::seq::SliceRandom;
use std::fmt;

/// About how many cycles a sample takes.
const SAMPLE_CYCLES: u64 = 1_000_000;
/// About how many samples are simulated from one power-on, and held in memory.
const BATCH: usize = 400_000;
/// The random starts of a full sweep.
const STARTS: u64 = 1000;
/// The sample of the powers of two goes up to this length.
const SAMPLE_POWER: usize = 1 << 15;

#[derive(Clone, Copy)]
pub enum Sweep {
    Lengths,
    PowersOfTwo,
    /// On one stream.
    Stalls(&'static str),
    Resets,
    PowerOn,
}

/// How much of a sweep a test runs.
#[derive(Clone, Copy)]
pub enum Share {
    Sample,
    /// This one, from 0, of so many.
    Part(usize, usize),
}

impl Share {
    /// Its cases, in a random order that is the same on every run. `cycles` estimates the cost of one.
    fn of<T>(self, mut cases: Vec<T>, cycles: impl Fn(&T) -> u64) -> Vec<T> {
        cases.shuffle(&mut random(0));
        match self {
            Self::Part(part, parts) => cases.into_iter().skip(part).step_by(parts).collect(),
            Self::Sample => {
                let mut spent = 0;
                let is_affordable = |case: &T| {
                    let before = spent;
                    spent += cycles(case);
                    before < SAMPLE_CYCLES
                };
                cases.into_iter().take_while(is_affordable).collect()
            }
        }
    }
}

impl Sweep {
    /// The sweeps of a core, each with its number of parts.
    pub fn of(core: &Core) -> Vec<(Self, usize)> {
        let description = describe(core);
        let by_cycle = [Self::Stalls(COMMANDS), Self::Stalls(OCTETS), Self::Stalls(SAMPLES), Self::Resets];
        let by_cycle = by_cycle.into_iter().filter(|_| description.is_swept_by_cycle).map(|sweep| (sweep, 1));
        let first = [(Self::Lengths, description.length_parts), (Self::PowerOn, 1)];
        first.into_iter().chain(by_cycle).chain([(Self::PowersOfTwo, 1)]).collect()
    }

    pub fn run(self, rig: &Rig, share: Share) {
        let description = &describe(&rig.core);
        let run = || match self {
            Self::Lengths => lengths(description, rig, share),
            Self::PowersOfTwo => powers_of_two(description, rig, share),
            Self::Stalls(stream) => stalls(description, rig, share, stream),
            Self::Resets => resets(description, rig, share),
            Self::PowerOn => power_on(description, rig, share),
        };
        if own_description(&rig.core).is_some() {
            return run();
        }
        let (name, contract) = (rig.core.name(), description.contract);
        explain(
            format_args!("{name}, which has no file in verify/kit/src/standards and so is held to {contract:?}"),
            run,
        );
    }
}

/// The frames follow each other at full speed, and their modes change at random.
fn lengths(description: &Description, rig: &Rig, share: Share) {
    let modes = (description.modes)(&rig.core);
    let cases = modes.iter().flat_map(|mode| mode.lengths.iter().map(move |&length| (mode, length)));
    let cases = share.of(cases.zip(0..).collect(), |&((mode, length), seed)| {
        description.contract.period * mode.frame(length, seed).sample_count() as u64
    });
    let (mut batch, mut samples) = (Vec::new(), 0);
    for (n, &((mode, length), seed)) in cases.iter().enumerate() {
        let frame = mode.frame(length, seed);
        samples += frame.sample_count();
        batch.push(frame);
        if samples >= BATCH || n + 1 == cases.len() {
            rig.run_at_full_speed(&batch, seed);
            (batch, samples) = (Vec::new(), 0);
        }
    }
}

/// Each power of two as a length, and the next length, in the mode that has the longest frames. A random sample of the
/// lengths may leave a bit of a counter untried.
fn powers_of_two(description: &Description, rig: &Rig, share: Share) {
    let modes = (description.modes)(&rig.core);
    let longest = |mode: &Mode| mode.lengths.iter().copied().max().unwrap();
    let most = modes.iter().map(longest).max().unwrap();
    let roomiest = modes.iter().filter(|mode| longest(mode) == most);
    let fastest = roomiest.min_by_key(|mode| mode.frame(most, 0).sample_count()).unwrap();
    let most = if matches!(share, Share::Sample) { most.min(SAMPLE_POWER + 1) } else { most };
    let lengths = (1..=most.ilog2()).flat_map(|bit| [1 << bit, (1 << bit) + 1]).filter(|&length| length <= most);
    let frames: Vec<_> = lengths.map(|length| fastest.frame(length, length as u64)).collect();
    rig.run_at_full_speed(&frames, 0);
}

/// A stall that begins at each cycle in turn: once for a clock, and once for long enough to fill or empty every buffer.
///
/// A source cannot withdraw an offer. So there the word that would move next is not offered at all until the stall ends.
fn stalls(description: &Description, rig: &Rig, share: Share, stream: &'static str) {
    let short_frames = |seed| (description.short_frames)(&rig.core, seed);
    let free = rig.run(&short_frames(0), Stall::None);
    let (moves, end) = (free.stream(stream).cycles(), free.stream(SAMPLES).cycles().last().unwrap() + 1);
    let cases = (0..end).flat_map(|cycle| [(cycle, 1), (cycle, description.long_stall)]).collect();
    for (cycle, length) in share.of(cases, |&(_, length)| free.cycles() + length) {
        let word = moves.partition_point(|&moved| moved < cycle).min(moves.len() - 1);
        let first = match (stream, word) {
            (SAMPLES, _) => cycle,
            (_, 0) => 0,
            _ => moves[word - 1] + 1,
        };
        let stall = Stall::At { cycle: first, length: cycle + length - first };
        let trace = explain(format_args!("{stall:?} on {stream}"), || {
            rig.run_with(&short_frames(cycle), |scenario| scenario.stall(stream, stall).seed(fresh(cycle)))
        });
        assert!(trace.stream(stream).cycles()[word] >= cycle + length, "{stall:?} did not hold word {word} back");
    }
}

/// A reset at each cycle in turn. Each of the two frames follows it, one at once and the other after a pause.
fn resets(description: &Description, rig: &Rig, share: Share) {
    let short_frames = |seed| (description.short_frames)(&rig.core, seed);
    let free = rig.run(&short_frames(0), Stall::None);
    let end = free.stream(SAMPLES).cycles().last().unwrap() + 2;
    let cases = (0..end).flat_map(|cycle| [(cycle, 0), (cycle, 1)]).collect();
    for (cycle, which) in share.of(cases, |&(cycle, _)| cycle + end / 2) {
        let (next, pause) = (&short_frames(end + cycle)[which..=which], (cycle + which as u64) % 2 * cycle % 509);
        explain(format_args!("a reset at cycle {cycle}, and a pause of {pause}"), || {
            rig.reset_after(cycle, &short_frames(cycle), pause, next);
        });
    }
}

/// Every run starts from random registers and RAMs. These are many short ones, with either frame first.
fn power_on(description: &Description, rig: &Rig, share: Share) {
    let short_frames = |seed| (description.short_frames)(&rig.core, seed);
    let cycles = rig.run(&short_frames(0), Stall::None).cycles();
    for seed in share.of((0..STARTS).collect(), |_| 3 * cycles) {
        let mut frames = short_frames(seed);
        frames.rotate_left(seed as usize % 2);
        let pause = Stall::At { cycle: 0, length: seed / 2 % 2 * seed };
        explain(format_args!("the start {seed}"), || {
            rig.run_with(&frames, |scenario| scenario.stall(COMMANDS, pause).seed(fresh(seed)))
        });
    }
}

/// Adds the case to the message of a failure.
fn explain<T>(case: fmt::Arguments, run: impl FnOnce() -> T) -> T {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)).unwrap_or_else(|_| panic!("failed with {case}"))
}

impl fmt::Display for Sweep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Lengths => f.write_str("lengths"),
            Self::PowersOfTwo => f.write_str("powers_of_two"),
            Self::Stalls(stream) => write!(f, "stalls::{stream}"),
            Self::Resets => f.write_str("resets"),
            Self::PowerOn => f.write_str("power_on"),
        }
    }
}

impl fmt::Display for Share {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sample => f.write_str("sample"),
            Self::Part(part, parts) => write!(f, "{:02}_of_{parts:02}", part + 1),
        }
    }
}
