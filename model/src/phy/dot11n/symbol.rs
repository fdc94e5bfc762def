//! The kinds of OFDM symbol, and what each puts on the IFFT's bins.

use super::{Bandwidth, HtFormat};
use crate::engine::{Describe, Order, Symbol, turned};
use crate::phy::dot11a::symbol as legacy;
use crate::stage::carriers::Carrier;
use crate::stage::{interleaver::Interleaver, mapper::Modulation};
use num_complex::Complex;
use std::ops::Neg;

/// The pilots' signs before they rotate. With four pilots they are the first four, as in 802.11a.
pub const PILOT_SIGNS: [i32; 6] = [1, 1, 1, -1, -1, 1];
/// The place in the polarity sequence of the first HT data symbol. HT-STF and HT-LTF have none.
pub const FIRST_HT_POLARITY: usize = 3;

/// A kind of symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// L-SIG or legacy data.
    Legacy,
    /// HT-SIG: a legacy symbol whose data points are turned by j.
    HtSignal,
    /// HT-STF.
    Short,
    /// HT-LTF.
    Long,
    /// HT data.
    Ht,
}

impl Kind {
    /// Whether the symbol has 802.11a's data carriers, pilots and levels.
    pub fn is_legacy(self) -> bool {
        matches!(self, Self::Legacy | Self::HtSignal)
    }

    /// The engine's description of such a symbol.
    pub(super) fn symbol(self, bandwidth: Bandwidth) -> Symbol {
        let layout = HtFormat::new(0).layout(bandwidth.build());
        let field = match self {
            Self::Legacy => "L-SIG",
            Self::HtSignal => "HT-SIG",
            Self::Short => "HT-STF",
            Self::Long => "HT-LTF",
            Self::Ht => "DATA",
        };
        layout.preamble.into_iter().find(|symbol| symbol.field == field).unwrap_or(layout.data)
    }

    /// The data points in a symbol, N_SD. A training symbol's values count as data.
    pub fn data_carriers(self, bandwidth: Bandwidth) -> usize {
        let symbol = self.symbol(bandwidth);
        if symbol.is_fixed() { symbol.tones.count() } else { symbol.points() }
    }

    /// The pilots' subcarriers, before any duplication.
    pub fn pilot_carriers(self, bandwidth: Bandwidth) -> &'static [i32] {
        let symbol = self.symbol(bandwidth);
        if symbol.is_fixed() { &[] } else { symbol.tones.pilots }
    }

    /// The pilots' values in the `n`th symbol of this kind, but for its polarity. HT data rotates them.
    pub fn pilot_signs(self, bandwidth: Bandwidth, n: usize) -> Vec<i32> {
        let (count, first) = (self.pilot_carriers(bandwidth).len(), if self == Self::Ht { n } else { 0 });
        (0..count).map(|pilot| PILOT_SIGNS[(first + pilot) % count]).collect()
    }

    /// The factor on every subcarrier that gives the symbol the power of a legacy one.
    pub fn tone_scale(self, bandwidth: Bandwidth) -> f64 {
        // The values of HT-STF have their own factor.
        if self == Self::Short { 1.0 } else { self.symbol(bandwidth).gain.amplitude(bandwidth.channels()) }
    }

    /// The interleaver's columns.
    pub fn columns(self, bandwidth: Bandwidth) -> usize {
        match self.symbol(bandwidth).order {
            Order::Interleaved { columns, .. } => columns,
            _ => legacy::COLUMNS,
        }
    }

    /// The interleaver of a symbol of convolutional code. A training symbol has none.
    pub fn interleaver(self, bandwidth: Bandwidth, modulation: Modulation) -> Option<Interleaver> {
        Interleaver::new(self.columns(bandwidth), self.data_carriers(bandwidth), modulation).ok()
    }

    /// The use of each bin, and its turn.
    pub fn layout(self, bandwidth: Bandwidth) -> Bins {
        Bins(self.symbol(bandwidth).carriers(bandwidth.build()))
    }
}

/// What each bin carries, and the quarter turns by which it is multiplied. Bin `k` mod N is subcarrier `k`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bins(Vec<(Carrier, u32)>);

impl Bins {
    /// The use and the quarter turns of each bin.
    pub fn bins(&self) -> &[(Carrier, u32)] {
        &self.0
    }

    /// One symbol's bins.
    ///
    /// # Panics
    /// If `data` or `pilots` has fewer values than there are places.
    pub fn place<T>(&self, data: &[Complex<T>], pilots: &[Complex<T>]) -> Vec<Complex<T>>
    where
        T: Copy + Default + Neg<Output = T>,
    {
        let value = |&(carrier, turns): &(Carrier, u32)| match carrier {
            Carrier::Null => Complex::default(),
            Carrier::Data(n) => turned(data[n], turns),
            Carrier::Pilot(n) => turned(pilots[n], turns),
        };
        self.0.iter().map(value).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stage::carriers::bin;

    #[test]
    fn at_40_mhz_a_legacy_symbol_is_on_both_sides_and_the_upper_is_turned() {
        let (narrow, wide) = (legacy::layout(), Kind::Legacy.layout(Bandwidth::Mhz40));
        for k in -31..32 {
            let carrier = narrow.bins()[bin(k, 64)];
            assert_eq!([k - 32, k + 32].map(|k| wide.bins()[bin(k, 128)]), [(carrier, 0), (carrier, 1)]);
        }
        assert_eq!([0, 64].map(|k| wide.bins()[k]), [(Carrier::Null, 0); 2]);
    }

    #[test]
    fn ht_pilots_move_one_place_in_each_symbol() {
        assert_eq!(Kind::Ht.pilot_signs(Bandwidth::Mhz20, 5), [1, 1, -1, 1]);
        assert_eq!(Kind::Ht.pilot_signs(Bandwidth::Mhz40, 8), [1, -1, -1, 1, 1, 1]);
        assert_eq!(Kind::Legacy.pilot_signs(Bandwidth::Mhz40, 5), legacy::PILOT_SIGNS);
    }

    #[test]
    fn each_kind_has_the_carriers_the_scale_and_the_columns_of_its_table() {
        const LEGACY: &[i32] = &[-21, -7, 7, 21];
        let (narrow, wide) = (Bandwidth::Mhz20, Bandwidth::Mhz40);
        for (kind, bandwidth, data, pilots, power, columns) in [
            (Kind::Legacy, narrow, 48, LEGACY, 1.0, Some(16)),
            (Kind::HtSignal, wide, 48, LEGACY, 1.0, Some(16)),
            (Kind::Short, narrow, 12, &[], 1.0, None),
            (Kind::Long, wide, 114, &[], 104.0 / 114.0, None),
            (Kind::Ht, narrow, 52, LEGACY, 52.0 / 56.0, Some(13)),
            (Kind::Ht, wide, 108, &[-53, -25, -11, 11, 25, 53], 104.0 / 114.0, Some(18)),
        ] {
            assert_eq!((kind.data_carriers(bandwidth), kind.pilot_carriers(bandwidth)), (data, pilots), "{kind:?}");
            assert!((kind.tone_scale(bandwidth).powi(2) - power).abs() < 1e-12, "{kind:?}");
            assert_eq!(kind.interleaver(bandwidth, Modulation::Qpsk).map(Interleaver::columns), columns, "{kind:?}");
            assert_eq!(kind.is_legacy(), data == 48);
        }
    }

    #[test]
    fn ht_sig_turns_its_points_and_not_its_pilots() {
        let bins = Kind::HtSignal.layout(Bandwidth::Mhz20).place(&[Complex::new(2, 0); 48], &[Complex::new(3, 0); 4]);
        assert_eq!([0, 1, 7].map(|k| bins[k]), [Complex::new(0, 0), Complex::new(0, 2), Complex::new(3, 0)]);
    }
}
