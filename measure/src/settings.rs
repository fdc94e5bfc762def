//! How a recording is to be taken.

use std::f64::consts::TAU;

use num_complex::{Complex32, Complex64};

/// What an [`Analyser`](crate::Analyser) may be told besides the standard and the sample rate.
///
/// ```
/// let mut settings = ofdmtx_measure::Settings::default();
/// settings.tune_hz = 5e6;
/// let analyser = ofdmtx_measure::Analyser::with_settings(ofdmtx_measure::Phy::Dot11a, 40e6, settings)?;
/// # Ok::<(), ofdmtx_measure::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Where the signal lies, in hertz above the recording's centre. Frequency offsets are reported from there.
    pub tune_hz: f64,
    /// Whether I and Q are exchanged before all else, and so before the tuning.
    pub swap_iq: bool,
    /// Whether the measurements are held to no limit.
    pub decode_only: bool,
    /// The [number](crate::Frame::number) of the frame that the plots show, if not the first that is decoded.
    pub plotted_frame: Option<u64>,
}

impl Settings {
    /// What sample number `index` is multiplied by, to bring the signal to the centre.
    pub(crate) fn mixer(&self, sample_rate: f64, index: i64) -> Complex64 {
        if self.tune_hz == 0.0 {
            return Complex64::ONE;
        }
        Complex64::cis(-TAU * (self.tune_hz / sample_rate * index as f64).fract())
    }

    /// Sample number `index` as it is analysed.
    pub(crate) fn condition(&self, sample_rate: f64, index: i64, sample: Complex32) -> Complex64 {
        let (i, q) = if self.swap_iq { (sample.im, sample.re) } else { (sample.re, sample.im) };
        Complex64::new(i.into(), q.into()) * self.mixer(sample_rate, index)
    }
}
