//! 802.16: the hardware against the model, and both against other people's vectors.

#[path = "../cosim/common.rs"]
#[allow(dead_code, unused_macros, unused_imports)]
mod common;
#[path = "../cosim/data.rs"]
#[allow(dead_code)]
mod data;
#[path = "../cosim/rig.rs"]
#[allow(dead_code)]
mod rig;

mod bursts;
mod core;
mod outside;
mod stages;
