//! 802.11n: the hardware against the model, and both against outside evidence and the standard's limits.

#[path = "../cosim/common.rs"]
#[allow(dead_code, unused_macros, unused_imports)]
mod common;
#[path = "../cosim/data.rs"]
#[allow(dead_code)]
mod data;
#[path = "../cosim/rig.rs"]
#[allow(dead_code)]
mod rig;

mod core;
mod ldpc;
mod mask;
mod outside;
mod sizes;
mod support;
