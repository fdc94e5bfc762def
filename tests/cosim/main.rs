//! The hardware against the model: each stage alone, and the whole core, on every back end.

mod annex;
mod checks;
mod common;
mod core;
mod emitter;
#[allow(dead_code)]
mod rig;
mod stages;
