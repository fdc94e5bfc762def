//! rust-hdl asks for svg 0.10, whose macros a future Rust will reject. This crate takes that place, and passes on a
//! later release with the same interface.

pub use later::*;
