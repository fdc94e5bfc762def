//! The two programs, run as a user runs them.

mod bench;
mod captures;
mod compare;
mod desk;
mod emit;
#[cfg(target_os = "linux")]
mod endless;
mod engines;
#[cfg(unix)]
mod output;
mod payload;
#[path = "../fuzz/targets/pcap.rs"]
mod pcap;
mod samples;
mod standards;
mod usage;
mod vectors;
mod wave;
