//! IEEE Std 802.11ac: VHT frames for one user, with one or two space-time streams, at 20, 40 or 80 MHz. The same core
//! sends legacy frames and, up to 40 MHz, HT frames.
//!
//! This is only a description. The [`engine`](crate::engine) makes the frames, and its page has an example.

pub mod command;
mod family;
pub mod signal;
#[cfg(test)]
mod tests;
mod vht;

pub use family::build;
pub use vht::Vht;
