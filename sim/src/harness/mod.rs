//! Drives a block's streams and checks its answers, the same way on every back end.
//!
//! All that is random is decided here, cycle by cycle, and handed to the back end in batches. The
//! back end adds only what depends on the block's answer: an offer stands until it is taken.

mod driver;
mod monitor;
mod scenario;
mod stall;
mod trace;

pub(crate) use driver::Driver;
pub use scenario::Scenario;
pub use stall::Stall;
pub use trace::{Change, StreamTrace, Trace};
