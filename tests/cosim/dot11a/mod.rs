//! 802.11a: the hardware against the model.

mod core;
mod stages;
