//! Holds this tree to what release 0.1.0 promised. docs/compatibility.md says what that is.
//!
//! Everything under `data/` was written by the release's own programs. Add to it, and change nothing in it.

mod api;
mod flags;
mod json;
mod link;
mod pins;
mod ports;
mod sets;
mod waveforms;
