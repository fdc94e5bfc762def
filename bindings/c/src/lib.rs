//! The model as a library for C. `include/ofdmtx.h` is generated from this source, and docs/c.md is its manual.
//!
//! No function here is called from Rust. They share one contract, which heads the header: each pointer is null, or valid
//! for what the function says of it. Wherever it can, a signature states that with a reference or a `Box`, which have a
//! pointer's layout; `unsafe` is left for text and arrays, whose lengths no type can carry across.

#![allow(unsafe_code, reason = "this is the boundary to C")]
#![allow(clippy::missing_safety_doc, reason = "all functions have the one contract above")]

mod alone;
mod boundary;
mod core;
mod frame;
mod options;
mod scoreboard;

#[cfg(test)]
mod tests {
    #[test]
    fn the_committed_header_is_the_generated_one() {
        let is_current = include_str!("../include/ofdmtx.h") == include_str!(concat!(env!("OUT_DIR"), "/ofdmtx.h"));
        assert!(is_current, "copy {}/ofdmtx.h to bindings/c/include", env!("OUT_DIR"));
    }
}
