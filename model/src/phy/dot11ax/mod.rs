//! IEEE Std 802.11ax at 20 MHz: HE frames for one user, also of extended range, with one or two space-time streams. The
//! same core sends legacy frames.
//!
//! This is only a description. The [`engine`](crate::engine) makes the frames.
//!
//! ```
//! use ofdmtx_model::engine::{Frame, Mode, Transmitter};
//! use ofdmtx_model::phy::{dot11a::Seed, dot11ax};
//!
//! let build = dot11ax::build(1)?;
//! let mut format = dot11ax::He::new(11);
//! format.ldpc = true;
//! let frame = Frame::new(Mode::new(build, format)?, Seed::default(), vec![0x55; 1500])?;
//! assert_eq!(Transmitter::new(build).samples(&frame).len(), 2768 + 1);
//! # Ok::<(), ofdmtx_model::Error>(())
//! ```

pub mod command;
mod family;
mod he;
mod layout;
mod options;
pub mod signal;
#[cfg(test)]
mod tests;

pub use family::build;
pub use options::{He, Range, Training};
