//! Which modes pass and which fail. The pattern often points at the faulty block.

use std::collections::HashMap;
use std::fmt;

use super::frame::Frame;

/// The most modes that are named on each side.
const MOST_NAMED: usize = 16;

/// For each frame that the dump has reached, whether it differs.
pub(super) struct Verdicts<'a> {
    frames: &'a [Frame],
    differs: Vec<Option<bool>>,
}

impl<'a> Verdicts<'a> {
    pub fn new(frames: &'a [Frame]) -> Self {
        Self { frames, differs: vec![None; frames.len()] }
    }

    /// Counts one value of a frame.
    pub fn note(&mut self, frame: usize, differs: bool) {
        if let Some(verdict) = self.differs.get_mut(frame) {
            *verdict.get_or_insert(false) |= differs;
        }
    }

    pub fn by_mode(&self) -> Modes {
        let (mut tallies, mut places) = (Vec::new(), HashMap::new());
        for (frame, differs) in std::iter::zip(self.frames, &self.differs) {
            let Some(differs) = *differs else { continue };
            let place = *places.entry(&frame.mode).or_insert_with(|| {
                tallies.push(Tally { mode: frame.mode.to_string(), frames: 0, failures: 0 });
                tallies.len() - 1
            });
            tallies[place].frames += 1;
            tallies[place].failures += usize::from(differs);
        }
        Modes(tallies)
    }
}

#[derive(Clone, Debug)]
struct Tally {
    mode: String,
    frames: usize,
    failures: usize,
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { mode, frames, failures } = self;
        match (1..*frames).contains(failures) {
            true => write!(f, "{mode} ({failures} of {frames} frames)"),
            false => f.write_str(mode),
        }
    }
}

/// The modes that were compared, in the order of their first frames.
#[derive(Clone, Debug, Default)]
pub(super) struct Modes(Vec<Tally>);

impl Modes {
    pub fn count(&self) -> usize {
        self.0.len()
    }
}

impl fmt::Display for Modes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (passing, failing): (Vec<&Tally>, Vec<&Tally>) = self.0.iter().partition(|tally| tally.failures == 0);
        for (verb, tallies) in [("pass", passing), ("fail", failing)] {
            let mut names: Vec<String> = tallies.iter().take(MOST_NAMED).map(ToString::to_string).collect();
            match tallies.len() {
                0 => names.push("none".to_owned()),
                1..=MOST_NAMED => {}
                count => names.push(format!("and {} more", count - MOST_NAMED)),
            }
            writeln!(f, "modes that {verb}: {}", names.join("; "))?;
        }
        Ok(())
    }
}
