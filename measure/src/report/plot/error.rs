//! What keeps a plot from being drawn.

use plotters::prelude::DrawingAreaErrorKind;

/// Why no plot was drawn.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PlotError {
    /// No frame was decoded.
    #[error("there is no decoded frame to plot")]
    NoFrame,
    /// The frame that was chosen is not in the recording.
    #[error("cannot plot frame {chosen}: the recording has {found}")]
    NoSuchFrame {
        /// Its number.
        chosen: u64,
        /// The number of frames.
        found: u64,
    },
    /// The recording is empty.
    #[error("there is no sample to plot")]
    NoSamples,
    /// The plotting library failed.
    #[error("cannot draw the plot: {0}")]
    Drawing(String),
    /// The analyser was told to [skip the plots](crate::Settings::skip_plots).
    #[error("the analyser was told to skip the plots")]
    Skipped,
}

impl From<DrawingAreaErrorKind<std::io::Error>> for PlotError {
    fn from(error: DrawingAreaErrorKind<std::io::Error>) -> Self {
        Self::Drawing(error.to_string())
    }
}
