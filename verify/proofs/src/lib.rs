//! Proofs by induction about a core's emitted Verilog. `docs/verification.md` says what they show.
//!
//! - [`Circuit::of_core`] has yosys turn the core and its properties (`properties/`) into AND gates and latches.
//! - [`Circuit::of_peripheral`] does the same for a peripheral, with its two clocks.
//! - [`prove`] has z3 prove that circuit's assertions, all together.
//! - [`search`] drives it at random from power-on, to reach its cover statements and to show that a fault is real.
//! - [`claims`] puts those together for the tests, which have a file for each standard.

mod circuit;
pub mod claims;
pub mod faults;
mod hierarchy;
mod induction;
mod peripheral;
mod search;

pub use circuit::{Circuit, Properties};
pub use induction::{Counterexample, prove};
pub use search::{Findings, search};
