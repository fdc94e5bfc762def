//! Vector sets for programs that hold the enums of [`phy`](crate::phy).

use anyhow::{Context, Result};

use super::manifest::Manifest;
use super::set;
use crate::api::{self, Core};
use crate::files::OutputDir;
use crate::phy::{Config, Frame, Hardware};

/// A frame of a set, and why it is there.
#[derive(Clone, Debug)]
pub struct Case {
    /// The frame.
    pub frame: Frame,
    /// A few words for the manifest; may be empty.
    pub purpose: String,
}

impl Case {
    /// A frame with no stated purpose.
    pub fn new(frame: Frame) -> Self {
        Self { frame, purpose: String::new() }
    }
}

fn sent_by(core: &Core, frame: &Frame) -> Result<api::Frame> {
    frame.sent_by(core).with_context(|| format!("a frame is not of {}", core.name()))
}

fn converted(cases: Vec<api::Case>) -> Result<Vec<Case>> {
    cases
        .into_iter()
        .map(|case| Ok(Case { frame: Frame::from_registry(&case.frame)?, purpose: case.purpose }))
        .collect()
}

/// The frames on which transmitters go wrong. Neighbours differ in mode or length, and in seed.
pub fn suite(config: Config) -> Result<Vec<Case>> {
    converted(config.to_core().suite()?)
}

/// Gathers frames for a set, and fails as soon as there are too many.
pub fn gather(hardware: Hardware, frames: impl Iterator<Item = Result<Frame>>) -> Result<Vec<Case>> {
    let core = hardware.to_core()?;
    converted(set::cases(frames.map(|frame| sent_by(&core, &frame?)))?)
}

/// Writes a set into a directory: the stimulus, every stage, the manifest, the core and a bench for it.
pub fn write_set(directory: OutputDir, hardware: Hardware, cases: &[Case]) -> Result<Manifest> {
    let core = hardware.to_core()?;
    let cases = cases.iter().map(|case| Ok(api::Case::new(sent_by(&core, &case.frame)?).because(&case.purpose)));
    set::write(directory, &cases.collect::<Result<Vec<api::Case>>>()?)
}
