//! What the tests, the sweep and the mutation runs share. `docs/testing.md` shows how to use it.

pub mod checks;
pub mod common;
pub mod cores;
pub mod data;
pub mod pcap;
pub mod rig;
pub mod standards;
pub mod sweeps;
