//! Each stage with the parameters of 802.15.4g, as the core builds it.

use super::Symbols;
use crate::stage::{ifft::FoldedIfft, limiter::Limiter};
use ofdmtx_model::phy::sun::Config;

/// Everything before the IFFT.
pub fn symbols(config: Config) -> Symbols {
    Symbols::new(config)
}

/// The IFFT.
pub fn ifft(config: Config) -> FoldedIfft {
    FoldedIfft::new(&config.ifft())
}

/// The limiter.
pub fn limiter(config: Config) -> Limiter {
    Limiter::new(config.limiter(), config.ifft().output_bits() as usize)
}
