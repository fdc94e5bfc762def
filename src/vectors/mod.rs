//! Golden vectors: the stimulus and every stage's expected output, and a check of dumps against them.
//!
//! [`write_set`] makes a directory that a [`Manifest`] describes. [`compare`] holds a dump to one of its stages.
//!
//! ```
//! use ofdmtx::Hardware;
//! use ofdmtx::files::OutputDir;
//! use ofdmtx::model::phy::dot11a::{Frame, Rate, Seed};
//! use ofdmtx::vectors::{self, compare};
//!
//! let dir = tempfile::tempdir()?;
//! let frame = Frame::new(Rate::from_mbps(12)?, Seed::default(), *b"hello")?;
//! let case = vectors::Case::new(ofdmtx::phy::Frame::Dot11a(frame));
//! let manifest = vectors::write_set(OutputDir::create(dir.path())?, Hardware::default(), &[case])?;
//! assert_eq!(manifest.stage("coded")?.count, 48 + 2 * 96);
//!
//! let dump = dir.path().join("coded.mem");
//! let report = compare::compare(dir.path(), "coded", &dump, &compare::Options::default())?;
//! assert!(report.passed());
//! # anyhow::Ok(())
//! ```

mod bench;
pub mod compare;
mod manifest;
mod set;
mod stages;
mod suite;
mod writer;

pub use manifest::{FileEntry, FrameEntry, Kind, Manifest, Stage, Stimulus};
pub use set::{Case, gather, write_set};
pub use suite::suite;

/// The most frames in a set.
pub const MOST_FRAMES: usize = 1 << 16;

/// The most samples in a set. Its files then take some gigabytes.
pub const MOST_SAMPLES: usize = 1 << 24;

/// One value of a stage. A bit is 0 or 1 on the real rail.
pub type Value = num_complex::Complex<i32>;

/// Where a value stands in a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    /// The frame, from 0.
    pub frame: usize,
    /// The symbol: data begins at 1, so the preamble and any header count up to 0.
    pub symbol: i32,
    /// The bit, carrier or sample within the symbol.
    pub position: i32,
}
