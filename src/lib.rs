//! An OFDM transmitter for small FPGAs: the library behind the programs `ofdmtx` and `emit-verilog`.
//!
//! | Layer | For |
//! |---|---|
//! | [`model`] | The samples that the hardware must give, bit for bit, and every stage on the way |
//! | [`rtl`], [`Hardware`] | The same stages in rust-hdl, and their Verilog |
//! | [`phy`] | Any of the standards behind one type, chosen at run time |
//! | [`sim`] | Running that hardware in rust-hdl's simulator, Icarus and Verilator |
//! | [`measure`] | Decoding a waveform and measuring its quality |
//! | [`generate`] | Many frames on many threads |
//! | [`files`], [`vectors`] | Sample files, hex, captures and golden vectors |
//! | [`flow`], [`host`] | Place and route, and the serial link to a board |
//!
//! ```
//! use ofdmtx::model::phy::dot11a::{Config, Frame, Rate, Seed, Transmitter};
//!
//! let psdu = ofdmtx::files::hex::parse("example", "d4 00 00 00 02 00 00 00 00 01")?;
//! let frame = Frame::new(Rate::from_mbps(24)?, Seed::default(), psdu)?;
//! let samples = Transmitter::new(Config::default()).samples(&frame);
//! assert_eq!((frame.txtime_us(), samples.len()), (28, 561));
//! # anyhow::Ok(())
//! ```

pub use ofdmtx_measure as measure;
pub use ofdmtx_model as model;
pub use ofdmtx_rtl as rtl;
pub use ofdmtx_sim as sim;

pub mod cli;
pub mod conform;
pub mod files;
pub mod flow;
pub mod generate;
mod hardware;
pub mod host;
mod message;
pub mod phy;
pub mod vectors;

pub use hardware::Hardware;

/// The manual's worked example is a test.
#[cfg(doctest)]
#[doc = include_str!("../docs/extending.md")]
struct Extending;
