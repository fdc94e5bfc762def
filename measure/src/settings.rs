//! How a recording is to be taken.

use std::f64::consts::TAU;
use std::num::NonZeroUsize;

use num_complex::{Complex32, Complex64};

use crate::dsp::tape::Tape;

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
    /// Whether the work that only the plots need is left out. [`Summary::plot`](crate::Summary::plot) then fails, and
    /// all else stays the same.
    pub skip_plots: bool,
    /// Whether the recording has two channels, whose samples come in turn. Two streams need them.
    pub two_channels: bool,
    /// The most threads that decode frames, if more than the caller's. The results do not depend on it. Only the
    /// frames of one call are shared out, so give [`BEST_BLOCK`](crate::Analyser::BEST_BLOCK) samples at a time.
    pub threads: Option<NonZeroUsize>,
}

/// Swaps and tunes a recording's samples.
pub(crate) struct Tuner {
    swap_iq: bool,
    /// The cycles by which each sample is turned back against the one before.
    step: f64,
    /// The turns within a run of samples, against its first. There are none if the signal is at the centre.
    turns: Vec<Complex64>,
}

impl Tuner {
    const RUN: i64 = 256;

    pub fn new(settings: &Settings, sample_rate: f64) -> Self {
        let this = Self { swap_iq: settings.swap_iq, step: settings.tune_hz / sample_rate, turns: Vec::new() };
        let turns = (0..if this.step == 0.0 { 0 } else { Self::RUN }).map(|index| this.turn(index)).collect();
        Self { turns, ..this }
    }

    fn turn(&self, index: i64) -> Complex64 {
        Complex64::cis(-TAU * (self.step * index as f64).fract())
    }

    /// What sample number `index` is multiplied by, to bring the signal to the centre.
    pub fn mixer(&self, index: i64) -> Complex64 {
        let within = index % Self::RUN;
        self.turns.get(within as usize).map_or(Complex64::ONE, |turn| self.turn(index - within) * turn)
    }

    pub fn changes_nothing(&self) -> bool {
        self.turns.is_empty() && !self.swap_iq
    }

    /// Appends `samples` to `tape`, as they are analysed.
    pub fn record(&self, samples: impl Iterator<Item = Complex32>, tape: &mut Tape) {
        let (first, widen) = (tape.end(), |re: f32, im: f32| Complex64::new(re.into(), im.into()));
        if self.changes_nothing() {
            return tape.extend(samples.map(|x| widen(x.re, x.im)));
        }
        let mut run = self.turn(first - first % Self::RUN);
        tape.extend(samples.zip(first..).map(|(x, index)| {
            let (x, within) = (if self.swap_iq { widen(x.im, x.re) } else { widen(x.re, x.im) }, index % Self::RUN);
            if within == 0 {
                run = self.turn(index);
            }
            self.turns.get(within as usize).map_or(x, |turn| x * (run * turn))
        }));
    }
}
