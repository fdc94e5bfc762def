//! The two programs, run as a user runs them.

mod alone;
mod bench;
mod captures;
mod channel;
mod compare;
mod containers;
mod desk;
mod emit;
#[cfg(target_os = "linux")]
mod endless;
mod engines;
#[cfg(unix)]
mod jobs;
mod measure;
#[cfg(unix)]
mod output;
mod payload;
mod per;
mod peripheral;
mod range;
mod samples;
mod standards;
mod tables;
mod usage;
mod vectors;
mod wave;
