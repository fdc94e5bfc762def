//! The preamble of a subchannelized burst.

use super::symbol::used_carriers;
use crate::Error;
use num_complex::{Complex, Complex64};
use std::collections::BTreeMap;

/// The table P_SUB: ±1 ±j on each of the 200 subcarriers. No copy of it was found, so the user supplies it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SubchannelPreamble(pub(super) Complex<[u8; 25]>);

impl SubchannelPreamble {
    /// Checks that `rows` give ±1 ±j for each subcarrier from -100 to 100, once. Subcarrier 0 is zero or absent.
    pub fn new(rows: impl IntoIterator<Item = (i32, Complex64)>) -> Result<Self, Error> {
        let mut table = BTreeMap::new();
        for (k, value) in rows {
            let (rail, allowed) = if k == 0 { (0.0, "0,0") } else { (1.0, "1 or -1 for both re and im") };
            if !(-100..=100).contains(&k) || table.insert(k, value).is_some() {
                return Err(Error::new("P_SUB index", k, "each of -100 to 100 once"));
            }
            if value.re.abs() != rail || value.im.abs() != rail {
                return Err(Error::new("P_SUB value", format!("{:?},{:?} at index {k}", value.re, value.im), allowed));
            }
        }
        let mut negative = Complex::new([0; 25], [0; 25]);
        for (n, k) in used_carriers().enumerate() {
            let missing = || Error::new("P_SUB", format!("without index {k}"), "a row for each of -100 to 100");
            let value = table.get(&k).ok_or_else(missing)?;
            negative.re[n / 8] |= u8::from(value.re < 0.0) << (n % 8);
            negative.im[n / 8] |= u8::from(value.im < 0.0) << (n % 8);
        }
        Ok(Self(negative))
    }
}
