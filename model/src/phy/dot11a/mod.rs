//! IEEE Std 802.11a-1999, clause 17.
//!
//! [`Transmitter`] is bit-exact with the hardware, and [`FloatTransmitter`] follows the standard's formulas. Both give
//! a frame's samples, or a [`Trace`] of every intermediate result.

pub mod alone;
pub mod annex;
mod coding;
mod config;
pub mod fast;
pub mod fields;
mod frame;
pub mod preamble;
mod rate;
pub mod signal;
pub mod symbol;
#[cfg(test)]
mod tests;
mod transmitter;

pub use super::FieldTrace;
pub use crate::stage::framer::Window;
pub use config::{Config, Dialect};
pub use frame::{Frame, MAX_LENGTH, Seed, command};
pub use rate::Rate;
pub use transmitter::{FloatTransmitter, Pipeline, Trace, Transmitter};

/// Samples a second.
pub const SAMPLE_RATE: u32 = 20_000_000;

/// Full scale in the units of Annex G. It puts each rail's RMS at -15.9 dBFS.
pub const FULL_SCALE: f64 = 0.5;
