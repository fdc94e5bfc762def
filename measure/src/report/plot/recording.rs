//! The panels that need no decoded frame.

use plotters::prelude::*;

use super::chart::{Area, LIMIT, SECOND, SIGNAL, chart, extremes, time_unit};
use super::error::PlotError;
use crate::report::Summary;
use crate::report::traces::{Peaks, Shown};

/// The whole recording's level, with the stretch that is `shown` marked.
pub fn power(area: &Area<'_>, summary: &Summary, shown: &Shown) -> Result<(), PlotError> {
    let (trace, seconds) = (&summary.traces.power, summary.samples as f64 / summary.sample_rate_hz);
    let ((unit, scale), (low, high)) = (time_unit(seconds), extremes(trace));
    let (floor, top) = ((low - 3.0).clamp(high - 70.0, high - 15.0), high + 5.0);
    let time = (&*format!("Time, {unit}"), 0.0..seconds * scale);
    let mut chart = chart(area, "Power against time", time, ("dBFS", floor..top))?;
    let corners = [(shown.span.start * scale, floor), (shown.span.end * scale, top)];
    chart.draw_series([SECOND.mix(0.25).filled(), SECOND.into()].map(|style| Rectangle::new(corners, style)))?;
    chart
        .draw_series(LineSeries::new(trace.iter().map(|&(at, db)| (at.min(seconds) * scale, db.max(floor))), SIGNAL))?;
    Ok(())
}

pub fn spectrum(area: &Area<'_>, summary: &Summary) -> Result<(), PlotError> {
    let (trace, mask, edge) = (&summary.traces.spectrum, summary.traces.mask.as_ref(), summary.sample_rate_hz / 2.0);
    let title = match summary.check("mask_margin").and_then(|check| check.value) {
        Some(margin) if margin < 0.0 => format!("Spectrum: {:.1} dB over the mask", -margin),
        Some(margin) => format!("Spectrum: {margin:.1} dB under the mask"),
        None if summary.counts.decoded == 0 => "Spectrum of the whole recording".to_owned(),
        None if mask.is_none() => "Spectrum".to_owned(),
        None => "Spectrum: mask not measurable".to_owned(),
    };
    let lowest = trace.iter().map(|point| point.1).fold(mask.map_or(0.0, |mask| mask.level(edge)), f64::min);
    let floor = (lowest - 3.0).clamp(-100.0, -30.0);
    let mut chart = chart(area, &title, ("Frequency, MHz", -edge / 1e6..edge / 1e6), ("dBr", floor..5.0))?;

    if let Some(mask) = mask {
        let upper: Vec<f64> = mask.0.iter().map(|corner| corner.0).filter(|&at| at < edge).chain([edge]).collect();
        let corners = upper.iter().rev().map(|at| -at).chain(upper.iter().copied());
        chart.draw_series(LineSeries::new(corners.map(|at| (at / 1e6, mask.level(at))), LIMIT.stroke_width(2)))?;
    }
    chart.draw_series(LineSeries::new(trace.iter().map(|&(at, db)| (at / 1e6, db.max(floor))), SIGNAL))?;
    Ok(())
}

/// How often the power exceeds its mean by each amount.
pub fn ccdf(area: &Area<'_>, peaks: &Peaks) -> Result<(), PlotError> {
    const FLOOR: f64 = -5.0;
    let title = "CCDF, and that of noise (orange)";
    let mut chart = chart(area, title, ("dB over the mean power", 0.0..15.0), ("log₁₀ of the share", FLOOR..0.0))?;
    let noise = (0..150).map(|tenths| f64::from(tenths) / 10.0).map(|db| (db, (-10_f64.powf(db / 10.0)).exp()));
    for (shares, colour) in [(noise.collect(), SECOND), (peaks.ccdf(), SIGNAL)] {
        let points = shares.into_iter().map(|(db, share): (f64, f64)| (db, share.log10()));
        chart.draw_series(LineSeries::new(points.filter(|point| point.1 >= FLOOR), colour.stroke_width(2)))?;
    }
    Ok(())
}
