//! What the tests, the sweep, the mutation runs and the fuzzer share. `docs/testing.md` shows how to use it.

pub mod checks;
pub mod common;
pub mod cores;
pub mod data;
pub mod description;
pub mod fuzz;
pub mod modes;
pub mod pcap;
pub mod rig;
pub mod sample_files;
pub mod spellings;
pub mod standards;
pub mod sweeps;
