//! What is fixed when a core is built, and the number formats that follow from it.

use super::symbol::Kind;
use super::{Bandwidth, Window};
use crate::engine::Build;
use crate::phy::dot11a;
use crate::stage::ifft::Ifft;
use crate::stage::limiter::Limiter;
use crate::stage::mapper::{Point, Scale};
use crate::{Error, Width};
use num_complex::Complex64;

/// The options of a core.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Config {
    /// The DAC's width.
    pub width: Width,
    /// How fields are joined.
    pub window: Window,
    /// The channel's width.
    pub bandwidth: Bandwidth,
}

impl Config {
    /// The 802.11a core whose samples equal those of a legacy frame at 20 MHz.
    pub fn legacy(self) -> dot11a::Config {
        dot11a::Config { width: self.width, window: self.window, dialect: dot11a::Dialect::Standard }
    }

    /// The scale of the points: twice 802.11a's, since tone scaling moves the HT levels away from whole numbers.
    pub fn scale(self) -> Scale {
        Build::from(self).scale()
    }

    /// The point for a value in a symbol of this kind. Legacy levels are exactly twice those of 802.11a.
    pub fn quantise(self, kind: Kind, value: Complex64) -> Point {
        if kind.is_legacy() { self.legacy().scale().quantise(value) * 2 } else { self.scale().quantise(value) }
    }

    /// The fixed-point transform. Its input has one bit more than a constellation needs, for HT-STF.
    ///
    /// At 20 MHz it is 802.11a's, and drops the extra bit of the [`scale`](Self::scale) in the first rotation.
    pub fn ifft(self) -> Ifft {
        Build::from(self).ifft()
    }

    /// The step from the IFFT's output to the DAC's width.
    pub fn limiter(self) -> Limiter {
        self.legacy().limiter()
    }
}

impl From<Config> for Build {
    fn from(config: Config) -> Self {
        config.bandwidth.build().with_width(config.width).with_window(config.window)
    }
}

impl TryFrom<Build> for Config {
    type Error = Error;

    /// Refuses all but a core of 802.11n with one chain.
    fn try_from(build: Build) -> Result<Self, Error> {
        if build.family != Bandwidth::Mhz20.build().family || build.chains() > 1 {
            let chains = if build.chains() > 1 { " with two chains" } else { "" };
            return Err(Error::new("core", format!("{}{chains}", build.name()), "802.11n with one chain"));
        }
        Ok(Self { width: build.width(), window: build.window(), bandwidth: Bandwidth::of(build) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sample_rate_is_the_width() {
        assert_eq!(Bandwidth::ALL.map(Bandwidth::sample_rate), [20_000_000, 40_000_000]);
    }

    #[test]
    fn another_bandwidth_is_refused() {
        assert_eq!(Bandwidth::from_mhz(40), Ok(Bandwidth::Mhz40));
        assert_eq!(Bandwidth::from_mhz(80).unwrap_err().to_string(), "bandwidth 80 is not allowed: use 20 or 40 MHz");
    }

    #[test]
    fn only_an_802_11n_core_with_one_chain_has_a_config() {
        let config = Config { width: Width::new(9).unwrap(), window: Window::None, bandwidth: Bandwidth::Mhz40 };
        assert_eq!(Config::try_from(Build::from(config)), Ok(config));
        let refusal = |build: Result<Build, Error>| Config::try_from(build.unwrap()).unwrap_err().to_string();
        assert!(refusal(super::super::build(20, 2)).starts_with("core 802.11n with two chains is not"));
        assert!(refusal(crate::phy::dot11ac::build(20, 1)).starts_with("core 802.11ac is not"));
    }

    #[test]
    fn legacy_points_are_even_and_ht_points_are_the_nearest() {
        // In the scale of 802.11a, 388.92, these rails are 194.46 and 122.99.
        let (config, value) = (Config::default(), Complex64::new(0.5, 0.1_f64.sqrt()));
        assert_eq!(
            [Kind::Legacy, Kind::Ht].map(|kind| config.quantise(kind, value)),
            [Point::new(388, 246), Point::new(389, 246)]
        );
    }
}
