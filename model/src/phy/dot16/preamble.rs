//! The training symbols: preambles and midambles. They go through the IFFT as carriers, as data does.

use super::symbol::{SIZE, used_carriers};
use super::{Config, FULL_SCALE, Subchannel};
pub use super::{p_sub::SubchannelPreamble, symbol::Training};
use crate::sample::map_rails;
use crate::stage::carriers::{Carrier, bin};
use crate::stage::ifft::FloatIfft;
use num_complex::{Complex, Complex64};
use std::f64::consts::SQRT_2;

/// The signs of I and of Q in P_ALL, on subcarriers -100 to -1 and 1 to 100.
pub const P_ALL: [&str; 2] = [
    concat!(
        "++-+++-++++-++-+--+-++-+++-++++-++-+--+-++-+++-++++-++-+--+-+++-++-+++-+--+-+++----+--+---+-++-+---+",
        "-+---+++-++++----+---+++-+++-+---++++---+-+++---+----++++-++-+---+++-++++----+--+---+---+-+++----+++"
    ),
    concat!(
        "---+--+---+-++-+---+---+--+---+-++-+---+---+--+---+-++-+---+++-+++-++++-++-+--+---+---+----+--+-++-+",
        "-+++-+++-+---++++---+-+++---+----++++-+++---+---+-+++----+++-+++-+++-+---++++----+---+++-++++----+--"
    ),
];

/// The exact transform, scaled so that full scale is 1.
pub fn float_ifft() -> FloatIfft {
    FloatIfft::new(SIZE, 1.0 / (SIZE as f64 * FULL_SCALE))
}

impl Training {
    /// Every training symbol.
    pub const ALL: [Self; 3] = [Self::Subchannel, Self::Even, Self::FourBy64];

    /// The magnitude of each rail of a carrier that is used.
    pub fn level(self) -> f64 {
        match self {
            Self::Subchannel => 1.0,
            Self::Even => SQRT_2,
            Self::FourBy64 => 2.0,
        }
    }

    /// The symbol's bins, which are zero outside `subchannel`. If `config` has no P_SUB, that symbol is all zeros.
    pub fn bins(self, config: Config, subchannel: Subchannel) -> Vec<Complex64> {
        let (layout, mut bins) = (subchannel.layout(), vec![Complex64::ZERO; SIZE]);
        for (n, k) in used_carriers().enumerate().filter(|&(_, k)| layout.bins()[bin(k, SIZE)] != Carrier::Null) {
            let all = value(Complex::new(P_ALL[0], P_ALL[1]), |signs| signs.as_bytes()[n] == b'-');
            let signs = match (self, config.subchannel_preamble) {
                (Self::Subchannel, Some(table)) => value(table.0, |signs| signs[n / 8] >> (n % 8) & 1 == 1),
                (Self::Even, _) if k % 2 == 0 => all,
                (Self::FourBy64, _) if k % 4 == 0 => all.conj(),
                _ => continue,
            };
            bins[bin(k, SIZE)] = signs * self.level();
        }
        bins
    }
}

fn value<T>(rails: Complex<T>, is_negative: impl Fn(T) -> bool) -> Complex64 {
    map_rails(rails, |rail| if is_negative(rail) { -1.0 } else { 1.0 })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Not P_SUB: any pattern will do here.
    fn rows() -> impl Iterator<Item = (i32, Complex64)> {
        (-100..=100).map(|k: i32| (k, Complex64::new(1.0, f64::from(1 - 2 * (k & 1))) * f64::from(k.signum())))
    }

    #[test]
    fn the_fixed_symbols_have_twice_the_power_of_data_and_peak_3_db_above_it() {
        for training in [Training::Even, Training::FourBy64] {
            let bins = training.bins(Config::default(), Subchannel::FULL);
            assert!((bins.iter().map(Complex64::norm_sqr).sum::<f64>() - 400.0).abs() < 1e-9);
            let peak = FloatIfft::new(SIZE, 1.0).transform(&bins).iter().map(Complex64::norm_sqr).fold(0.0, f64::max);
            assert!((10.0 * (peak / 400.0).log10() - 3.0).abs() < 0.05, "{training:?}: {peak}");
        }
    }

    #[test]
    fn a_table_is_cut_to_the_allocation() {
        let table = SubchannelPreamble::new(rows()).unwrap();
        assert_eq!(SubchannelPreamble::new(rows().filter(|row| row.0 != 0)), Ok(table));
        let config = Config { subchannel_preamble: Some(table), ..Config::default() };
        let bins = Training::Subchannel.bins(config, Subchannel::new(2).unwrap());
        assert_eq!(bins.iter().filter(|bin| bin.norm() > 0.0).count(), 25);
        assert_eq!(
            [-38, -37, 1].map(|k| bins[bin(k, SIZE)]),
            [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0)].map(|(re, im)| Complex64::new(re, im))
        );
    }

    #[test]
    fn a_bad_table_is_refused_with_the_place() {
        let refusal = |row: &[(i32, f64, f64)]| {
            let row = row.iter().map(|&(k, re, im)| (k, Complex64::new(re, im)));
            SubchannelPreamble::new(rows().filter(|row| row.0 != 7).chain(row)).unwrap_err().to_string()
        };
        assert_eq!(refusal(&[]), "P_SUB without index 7 is not allowed: use a row for each of -100 to 100");
        assert!(refusal(&[(8, 1.0, 1.0)]).starts_with("P_SUB index 8 "));
        assert!(refusal(&[(101, 1.0, 1.0)]).starts_with("P_SUB index 101 "));
        assert!(refusal(&[(7, 0.7, 1.0)]).contains("0.7,1.0 at index 7"));
        assert!(refusal(&[(7, 1.0, f64::NAN)]).contains("NaN"));
    }
}
