//! The panels of one frame.

use std::collections::BTreeSet;
use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use plotters::prelude::*;

use super::chart::{Area, SECOND, SIGNAL, chart, extremes};
use super::error::PlotError;
use crate::dsp::{decibels, power};
use crate::report::Summary;
use crate::report::traces::{Decoded, Shown};

pub fn waveform(area: &Area<'_>, phy: &str, shown: &Shown) -> Result<(), PlotError> {
    let [i, q] = &shown.waveform;
    let end = i.iter().chain(q).map(|point| point.0).fold(1e-3, f64::max);
    let top = 1.05 * i.iter().chain(q).map(|point| point.1.abs()).fold(1e-40, f64::max);
    let title = format!("{phy}, {}: I (blue) and Q (orange)", shown.name);
    let mut chart = chart(area, &title, ("Time, µs", 0.0..end), ("Full scale", -top..top))?;
    chart.draw_series(LineSeries::new(q.iter().copied(), SECOND))?;
    chart.draw_series(LineSeries::new(i.iter().copied(), SIGNAL.mix(0.85)))?;
    Ok(())
}

pub fn constellation(area: &Area<'_>, frame: &Decoded) -> Result<(), PlotError> {
    const EDGE: f64 = 1.4;
    let chart = &mut chart(area, &format!("Constellation at {}", frame.mode), ("I", -EDGE..EDGE), ("Q", -EDGE..EDGE))?;
    // One dot for each pixel keeps the file small.
    let mut drawn = BTreeSet::new();
    let points = frame.constellation.iter().map(|point| (point.re, point.im));
    let points =
        points.filter(|point| point.0.abs().max(point.1.abs()) < EDGE && drawn.insert(chart.backend_coord(point)));
    let points: Vec<_> = points.collect();
    let radius = if points.len() < 500 { 3 } else { 1 };
    chart.draw_series(points.into_iter().map(|point| Circle::new(point, radius, SIGNAL.filled())))?;
    Ok(())
}

/// Over all frames, unless one was chosen.
pub fn evm_by_carrier(area: &Area<'_>, summary: &Summary, frame: &Decoded) -> Result<(), PlotError> {
    let (points, evm): (Vec<(f64, f64)>, f64) = match summary.evm_db.filter(|_| summary.traces.chosen.is_none()) {
        Some(evm) => (summary.evm_by_carrier.iter().map(|value| (value.carrier.into(), value.db)).collect(), evm),
        None => {
            let mean = frame.errors.iter().sum::<f64>() / frame.errors.len() as f64;
            (by_carrier(frame, frame.errors.iter().copied()), decibels(mean))
        }
    };
    dots(area, &format!("EVM: {evm:.1} dB"), &points)
}

/// The channel's gain on each carrier, over the mean.
pub fn gains(area: &Area<'_>, frame: &Decoded) -> Result<(), PlotError> {
    let mean = power(&frame.gains).max(f64::MIN_POSITIVE);
    dots(area, "The channel's gain", &by_carrier(frame, frame.gains.iter().map(|gain| gain.norm_sqr() / mean)))
}

/// (carrier, dB) for each of `powers`.
fn by_carrier(frame: &Decoded, powers: impl Iterator<Item = f64>) -> Vec<(f64, f64)> {
    frame.carriers.iter().zip(powers).map(|(&carrier, power)| (carrier.into(), decibels(power))).collect()
}

fn dots(area: &Area<'_>, title: &str, points: &[(f64, f64)]) -> Result<(), PlotError> {
    let edge = points.iter().map(|point| point.0.abs()).fold(0.0, f64::max) + 2.0;
    let (low, high) = extremes(points);
    let mut chart = chart(area, title, ("Carrier", -edge..edge), ("dB", low - 5.0..high + 5.0))?;
    chart.draw_series(points.iter().map(|&point| Circle::new(point, 3, SIGNAL.filled())))?;
    Ok(())
}

/// The channel's power against delay. The taper keeps a strong path from hiding a weak one.
pub fn echoes(area: &Area<'_>, frame: &Decoded) -> Result<(), PlotError> {
    const FLOOR: f64 = -30.0;
    /// The delays shown on each side, in symbols, and the points for them.
    const REACH: f64 = 0.3;
    const POINTS: i32 = 300;
    let edge = f64::from(frame.carriers.iter().map(|carrier| carrier.abs()).max().unwrap_or(0) + 1);
    // Left empty, the carriers at the centre would show as a floor under all the echoes.
    let mut gains: Vec<(f64, Complex64)> =
        frame.carriers.iter().map(|&k| f64::from(k)).zip(frame.gains.clone()).collect();
    if let Some(&[(low, below), (high, above)]) = gains.windows(2).find(|pair| pair[0].0 < 0.0 && pair[1].0 > 0.0) {
        let between = (low as i32 + 1..high as i32).map(f64::from);
        gains.extend(between.map(|k| (k, below + (above - below) * (k - low) / (high - low))));
    }
    let response = |symbols: f64| {
        let tapered =
            gains.iter().map(|(k, gain)| gain * Complex64::from_polar(1.0 + (PI * k / edge).cos(), TAU * k * symbols));
        (1e6 * symbols / frame.spacing, tapered.sum::<Complex64>().norm_sqr())
    };
    let points: Vec<(f64, f64)> =
        (-POINTS..=POINTS).map(|n| response(REACH * f64::from(n) / f64::from(POINTS))).collect();
    let (peak, reach) = (extremes(&points).1.max(f64::MIN_POSITIVE), 1e6 * REACH / frame.spacing);
    // The gaps between a subchannel's carriers would look like echoes.
    let is_dense = frame.carriers.len() as f64 > 1.5 * edge;
    let title = if is_dense { "The channel's echoes" } else { "Too few carriers to show echoes" };
    let mut chart = chart(area, title, ("Delay, µs", -reach..reach), ("dB", FLOOR..3.0))?;
    if is_dense {
        let levels = points.iter().map(|&(delay, power)| (delay, decibels(power / peak).max(FLOOR)));
        chart.draw_series(LineSeries::new(levels, SIGNAL.stroke_width(2)))?;
    }
    Ok(())
}
