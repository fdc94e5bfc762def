//! The results as an SVG picture.

mod chart;
mod error;
mod frame;
mod recording;

use plotters::prelude::*;

use self::chart::Area;
pub use self::error::PlotError;
use super::Summary;
use super::traces::Shown;

/// The picture's width, and the heights of its first row and of each other, in pixels.
const WIDTH: u32 = 1400;
const TOP: u32 = 270;
const ROW: u32 = 380;

/// [`Summary::plot`], for a recording in which a frame was decoded.
pub fn plot(summary: &Summary) -> Result<String, PlotError> {
    if summary.counts.decoded == 0 { Err(PlotError::NoFrame) } else { summary.plot() }
}

impl Summary {
    /// Draws the recording as the text of an SVG file: its power against time, one frame's waveform, the spectrum under
    /// its mask and the CCDF. If that frame was decoded, it adds its constellation, the EVM by carrier and the channel.
    ///
    /// The frame is [the chosen one](crate::Settings::plotted_frame), or else the first decoded one, or else the first.
    /// With no frame at all, the strongest stretch stands in.
    pub fn plot(&self) -> Result<String, PlotError> {
        if self.traces.are_skipped {
            return Err(PlotError::Skipped);
        }
        let shown = self.traces.shown.as_ref().ok_or(match self.traces.chosen {
            Some(chosen) => PlotError::NoSuchFrame { chosen, found: self.counts.found },
            None => PlotError::NoSamples,
        })?;
        let (mut svg, rows) = (String::new(), if shown.decoded.is_some() { 2 } else { 1 });
        self.draw(SVGBackend::with_string(&mut svg, (WIDTH, TOP + rows * ROW)).into_drawing_area(), shown)?;
        Ok(svg)
    }

    fn draw(&self, root: Area<'_>, shown: &Shown) -> Result<(), PlotError> {
        root.fill(&WHITE)?;
        let (top, rest) = root.split_vertically(TOP);
        let (left, right) = top.split_horizontally(570);
        recording::power(&left, self, shown)?;
        frame::waveform(&right, self.phy, shown)?;
        if let Some(decoded) = &shown.decoded {
            let panels = rest.split_by_breakpoints([570, 980], [ROW]);
            recording::spectrum(&panels[0], self)?;
            frame::constellation(&panels[1], decoded)?;
            frame::evm_by_carrier(&panels[2], self, decoded)?;
            frame::gains(&panels[3], decoded)?;
            frame::echoes(&panels[4], decoded)?;
            let is_chosen = self.traces.chosen.is_some();
            recording::ccdf(&panels[5], if is_chosen { &shown.peaks } else { &self.traces.peaks })?;
        } else {
            let (left, right) = rest.split_horizontally(900);
            recording::spectrum(&left, self)?;
            recording::ccdf(&right, &shown.peaks)?;
        }
        Ok(root.present()?)
    }
}
