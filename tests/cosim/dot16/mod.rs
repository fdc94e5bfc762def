//! 802.16: the hardware against the model, and both against other people's vectors.

mod alone;
mod bursts;
mod core;
mod outside;
mod stages;
