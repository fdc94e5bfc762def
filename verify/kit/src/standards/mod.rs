//! What the tests know of each standard.

pub mod dot11a;
