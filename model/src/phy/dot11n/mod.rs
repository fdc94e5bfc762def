//! IEEE Std 802.11n: the HT-mixed format, and legacy frames, at 20 or 40 MHz.
//!
//! [`build`] and [`HtFormat`] describe it to the [`engine`](crate::engine), with one chain or two. All else here is a
//! front on the engine for one chain.
//!
//! [`Transmitter`] is bit-exact with the hardware, and [`FloatTransmitter`] follows the standard's formulas. Both give
//! a frame's samples, or a [`Trace`] of every intermediate result.
//!
//! ```
//! use ofdmtx_model::phy::dot11n::{Config, Frame, Ht, Mcs, Seed, Transmitter};
//!
//! let config = Config::default();
//! let format = Ht { ldpc: true, short_gi: true, ..Ht::new(Mcs::new(7)?) };
//! let frame = Frame::new(config.bandwidth, format, Seed::default(), vec![0x55; 1500])?;
//! assert_eq!((frame.symbols(), frame.command()), (47, 0x5db7_05dc));
//! assert_eq!(Transmitter::new(config).samples(&frame).len(), 720 + 47 * 72 + 1);
//! # Ok::<(), ofdmtx_model::Error>(())
//! ```

mod airtime;
pub mod annex;
mod bandwidth;
mod config;
pub(crate) mod family;
pub mod fast;
pub mod fields;
mod format;
mod frame;
pub(crate) mod ht;
pub mod preamble;
pub mod signal;
mod sizes;
pub mod symbol;
#[cfg(test)]
mod tests;
mod transmitter;

pub use super::dot11a::{FULL_SCALE, FieldTrace, Rate, Seed, Window};
pub use crate::engine::ldpc::{LdpcSizes, Share};
pub use bandwidth::Bandwidth;
pub use config::Config;
pub use family::build;
pub use format::{Format, Ht, MAX_LENGTH, Mcs};
pub use frame::{Frame, command};
pub use ht::HtFormat;
pub use transmitter::{FloatTransmitter, Pipeline, Trace, Transmitter};
