//! Results: each frame, the averages over all frames, and their verdicts.

mod judge;
mod plot;
mod summary;
mod table;
mod tally;

pub use crate::frame::{Frame, Header, Payload, Quality, Status};
pub use plot::{PlotError, plot};
pub use summary::{CarrierValue, Check, Counts, Limit, Summary, Verdict};
pub(crate) use tally::Tally;
