//! Synthesis, place and route with yosys and nextpnr.
//!
//! [`synth()`] measures a bare core on a [`Device`]. [`build()`] takes a board's [`Project`] to a bitstream.

mod area;
mod build;
mod device;
mod dsp;
mod netlist;
mod nextpnr;
mod origins;
mod project;
mod report;
mod synth;
mod wrapper;

pub use area::Area;
pub use build::{Built, ClockTiming, build};
pub use device::{Chip, Device, Ecp5Size};
pub use dsp::DspBlock;
pub use project::Project;
pub use report::{CriticalPath, Report, StageArea, Timing};
pub use synth::{Settings, synth};
