//! The parts that standards share. Each is held to the model's stage of the same name. Only hardware has to change a
//! stream's width, so [`gearbox`] has no twin there; and the model's `bits` is only wiring here.
//!
//! # Streams
//! A stream is the ports `<side>_valid`, `<side>_ready` and the other `<side>_*` fields.
//!
//! 1. A word moves on a clock on which `valid` and `ready` are both high.
//! 2. Once `valid` is high, it and the fields stay as they are until the word moves.
//! 3. `valid` never waits for `ready`. `ready` may do as it likes.
//! 4. A side that cannot pause has no `ready`.
//!
//! Bit 0 of a word is the first in transmit order. The fields `re` and `im` are I and Q, in two's complement. Every
//! register moves on the rising edge of `clock`. The manual's glossary has the other words that these blocks use.
//!
//! # Slots
//! From the interleaver's output to the framer's input nothing ever pauses, so no register there needs an enable. A
//! counter, `phase`, divides time into slots of as many clocks as the IFFT has points. A slot holds one whole symbol
//! or nothing; `valid` and `last` (the frame's last symbol) hold for all of it. A stage's `offset` is the phase at
//! which a symbol's first word reaches it. The interleaver starts a symbol only when the framer has room for it.

#![allow(missing_docs, reason = "the ports that many blocks share are described once, above")]

pub mod alone;
pub mod carriers;
pub mod encoder;
pub mod framer;
pub mod gearbox;
pub mod ifft;
pub mod interleaver;
pub mod ldpc;
pub mod limiter;
pub mod mapper;
pub mod reed_solomon;
pub mod scrambler;
pub mod tripler;

/// The `offset` of the stage that is `lead` clocks before the IFFT of `plan`, such that a symbol reaches the framer at
/// phase 0.
pub fn offset(plan: &ofdmtx_model::stage::ifft::Ifft, lead: usize) -> usize {
    plan.size() - (lead + ifft::latency(plan) + limiter::LATENCY) % plan.size()
}
