//! The symbol engine of 802.11n, 802.11ac and 802.11ax: from a frame's coded bits to its samples.
//!
//! ```text
//!          sequencer                 dispatcher ◄──────────── room ─────────────┐
//!              │ a step for each symbol   │ slots, pilots' signs                │
//!              ▼                          ▼                                     │
//! coder ─► interleaver ─► buffers ─► carriers ─► mapper ─► IFFT ─► limiter ─► framer ─► samples
//!          └─ cutter      └──────────────────── for each chain ──────────────────────┘
//! ```
//!
//! The engine knows no standard. A plan goes through the model's description of every mode of a build, and collects the
//! distinct tone maps, levels and framings into tables. It also sets the widths, so a core pays only for the
//! modulations, the subcarriers and the chains that it has.
//!
//! A `Core` puts the general [`coder`] before an engine, and a `Family` makes a standard's Verilog, peripheral and board
//! from that. The manual's page on the engine explains the design.
//!
//! | Word | Meaning |
//! |---|---|
//! | Plane | The part of a buffer that holds one bit of every point, such as the second bit of Q |
//! | Lane | A bit's place in a word of a plane, and so a column of the interleaver |
//! | Role | How a kind of symbol is read from a buffer: its tone map, its levels, its pilots and its framing |
//! | Framing | How a symbol is played: its period, prefix, length and cyclic shift |
//! | Page | One slot's worth of a tone map, or of samples |

#![allow(missing_docs, reason = "all that is public here is hidden, and is for the tests")]

mod carriers;
#[doc(hidden)]
pub mod coder;
mod core;
mod cutter;
pub(crate) mod description;
mod dispatcher;
mod family;
mod interleaver;
mod mapper;
mod mixed_ifft;
mod modulator;
mod pilots;
mod plan;
mod ring;
mod sequencer;
mod setting;
mod shelf;
mod tones;
mod wiring;

pub(crate) use family::{Family, require_one_chain};
pub(crate) use plan::{Feed, Plan};
pub(crate) use wiring::Engine;

/// The engine's blocks and words, for the tests that simulate each alone.
#[doc(hidden)]
pub mod parts {
    pub use super::carriers::{Carriers, Treatment};
    pub use super::description::{Description, Mode};
    pub use super::modulator::{Modulator, Tag, first_lookup, latency};
    pub use super::plan::{Feed, Framing, Plan};
    pub use super::sequencer::{Sequencer, Step, StepFields};
    pub use super::{dispatcher::Dispatcher, interleaver::Interleaver, mapper::Mapper, wiring::Engine};
    pub use super::{mixed_ifft::MixedIfft, ring::Ring};
}
