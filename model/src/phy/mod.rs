//! One module for each standard.

pub mod dot11a;
pub mod dot11n;
pub mod dot16;
pub mod sun;
#[cfg(test)]
mod testing;
