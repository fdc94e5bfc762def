//! Each stage with the parameters of 802.16, as the core builds it.

use super::{Points, Symbols, points};
use crate::stage::framer::{self, Framer};
use crate::stage::{encoder::Encoder, ifft::Ifft, limiter::Limiter, offset, scrambler::Scrambler};
use ofdmtx_model::phy::dot16::symbol::SIZE;
use ofdmtx_model::phy::dot16::{Config, Prefix, Rate, fields};
use ofdmtx_model::stage::framer::Window;

pub use super::interleaver::LANES;

/// The phase at which a symbol reaches the IFFT.
pub fn ifft_offset(config: Config) -> usize {
    offset(&config.ifft(), 0)
}

/// The phase at which it reaches [`Points`].
pub fn points_offset(config: Config) -> usize {
    offset(&config.ifft(), points::LATENCY)
}

/// The randomizer. Its tag marks the tail.
pub fn scrambler() -> Scrambler {
    Scrambler::new(fields::SCRAMBLER, 1)
}

/// The convolutional encoder. Its tag is not used.
pub fn encoder() -> Encoder {
    Encoder::new(fields::CODE, &Rate::PUNCTURINGS, LANES, 1).without_header()
}

/// The interleaver, the carriers and the order of the symbols.
pub fn symbols(config: Config) -> Symbols {
    Symbols::new(config, points_offset(config))
}

/// The mapper.
pub fn points(config: Config) -> Points {
    Points::new(config, points_offset(config))
}

/// The IFFT.
pub fn ifft(config: Config) -> Ifft {
    Ifft::new(&config.ifft(), ifft_offset(config))
}

/// The limiter.
pub fn limiter(config: Config) -> Limiter {
    Limiter::new(config.limiter(), config.ifft().output_bits() as usize)
}

/// The framer.
pub fn framer(config: Config) -> Framer {
    let prefixes = &Prefix::ALL.map(Prefix::samples);
    Framer::new(framer::Shape { size: SIZE, prefixes, preamble: &[], width: config.width, window: Window::None })
}
