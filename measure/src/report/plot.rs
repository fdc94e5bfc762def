//! The results as an SVG picture.

use std::collections::BTreeSet;
use std::ops::Range;

use plotters::coord::{Shift, types::RangedCoordf64};
use plotters::prelude::*;

use super::{Summary, Verdict};

const SIZE: (u32, u32) = (1400, 660);
const FONT: &str = "sans-serif";
const INK: RGBColor = RGBColor(0x24, 0x29, 0x2f);
const GRID: RGBColor = RGBColor(0xe3, 0xe6, 0xea);
const SIGNAL: RGBColor = RGBColor(0x00, 0x72, 0xb2);
const SECOND: RGBColor = RGBColor(0xe6, 0x9f, 0x00);
const LIMIT: RGBColor = RGBColor(0xc0, 0x39, 0x2b);

/// Why no plot was drawn.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PlotError {
    /// No frame was decoded.
    #[error("there is no decoded frame to plot")]
    NoFrame,
    /// The plotting library failed.
    #[error("cannot draw the plot: {0}")]
    Drawing(String),
}

impl From<DrawingAreaErrorKind<std::io::Error>> for PlotError {
    fn from(error: DrawingAreaErrorKind<std::io::Error>) -> Self {
        Self::Drawing(error.to_string())
    }
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

/// Draws the first decoded frame's waveform, the spectrum under its mask, the constellation in that frame's mode and
/// the EVM by carrier, as the text of an SVG file.
pub fn plot(summary: &Summary) -> Result<String, PlotError> {
    let (number, mode) = summary.traces.first.as_ref().ok_or(PlotError::NoFrame)?;
    let mut svg = String::new();
    {
        let root = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        root.fill(&WHITE)?;
        let (top, bottom) = root.split_vertically(250);
        let (left, rest) = bottom.split_horizontally(570);
        let (middle, right) = rest.split_horizontally(410);
        waveform(&top, summary, &format!("{} frame {number} at {mode}", summary.phy))?;
        spectrum(&left, summary)?;
        constellation(&middle, summary, mode)?;
        evm_by_carrier(&right, summary)?;
        root.present()?;
    }
    Ok(svg)
}

/// Labels the ticks of an axis, without the rounding errors of their places.
fn labels(axis: &Range<f64>) -> impl Fn(&f64) -> String + use<> {
    let nothing = 1e-9 * (axis.end - axis.start);
    move |&value| match value.abs() {
        size if size < nothing => "0".to_owned(),
        1e-3..1e5 => (value as f32).to_string(),
        _ => format!("{:e}", value as f32),
    }
}

fn chart<'a, 'b>(
    area: &'a Area<'b>,
    title: &str,
    (x_name, x): (&str, Range<f64>),
    (y_name, y): (&str, Range<f64>),
) -> Result<Chart<'a, 'b>, PlotError> {
    let (x_labels, y_labels) = (labels(&x), labels(&y));
    let mut chart = ChartBuilder::on(area)
        .caption(title, (FONT, 22).into_font().color(&INK))
        .margin(10)
        .margin_right(20)
        .x_label_area_size(48)
        .y_label_area_size(68)
        .build_cartesian_2d(x, y)?;
    chart
        .configure_mesh()
        .x_desc(x_name)
        .y_desc(y_name)
        .x_labels(9)
        .y_labels(7)
        .x_label_formatter(&x_labels)
        .y_label_formatter(&y_labels)
        .max_light_lines(0)
        .bold_line_style(GRID)
        .axis_style(INK)
        .label_style((FONT, 18).into_font().color(&INK))
        .draw()?;
    Ok(chart)
}

fn waveform(area: &Area<'_>, summary: &Summary, name: &str) -> Result<(), PlotError> {
    let [i, q] = &summary.traces.waveform;
    let end = i.iter().chain(q).map(|point| point.0).fold(0.0, f64::max);
    let top = 1.05 * i.iter().chain(q).map(|point| point.1.abs()).fold(0.0, f64::max);
    let title = format!("{name}: I (blue) and Q (orange)");
    let mut chart = chart(area, &title, ("Time, µs", 0.0..end), ("Full scale", -top..top))?;
    chart.draw_series(LineSeries::new(q.iter().copied(), SECOND))?;
    chart.draw_series(LineSeries::new(i.iter().copied(), SIGNAL.mix(0.85)))?;
    Ok(())
}

fn spectrum(area: &Area<'_>, summary: &Summary) -> Result<(), PlotError> {
    let (trace, mask, edge) = (&summary.traces.spectrum, summary.traces.mask.as_ref(), summary.sample_rate_hz / 2.0);
    let title = match summary.check("mask_margin").and_then(|check| Some((check.value?, check.verdict))) {
        Some((margin, Verdict::Fail)) => format!("Spectrum: {:.1} dB over the mask", -margin),
        Some((margin, _)) => format!("Spectrum: {margin:.1} dB under the mask"),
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

fn constellation(area: &Area<'_>, summary: &Summary, mode: &str) -> Result<(), PlotError> {
    const EDGE: f64 = 1.4;
    let chart = &mut chart(area, &format!("Constellation at {mode}"), ("I", -EDGE..EDGE), ("Q", -EDGE..EDGE))?;
    // One dot for each pixel keeps the file small.
    let mut drawn = BTreeSet::new();
    let points = summary.traces.constellation.iter().map(|point| (point.re, point.im));
    let points =
        points.filter(|point| point.0.abs().max(point.1.abs()) < EDGE && drawn.insert(chart.backend_coord(point)));
    let points: Vec<_> = points.collect();
    let radius = if points.len() < 500 { 3 } else { 1 };
    chart.draw_series(points.into_iter().map(|point| Circle::new(point, radius, SIGNAL.filled())))?;
    Ok(())
}

fn evm_by_carrier(area: &Area<'_>, summary: &Summary) -> Result<(), PlotError> {
    let points: Vec<(f64, f64)> = summary.evm_by_carrier.iter().map(|value| (value.carrier.into(), value.db)).collect();
    let edge = points.iter().map(|point| point.0.abs()).fold(0.0, f64::max) + 2.0;
    let levels = points.iter().map(|point| point.1);
    let (low, high) = (levels.clone().fold(f64::MAX, f64::min), levels.fold(f64::MIN, f64::max));
    let title = format!("EVM: {:.1} dB", summary.evm_db.unwrap_or(high));
    let mut chart = chart(area, &title, ("Carrier", -edge..edge), ("dB", low - 5.0..high + 5.0))?;
    chart.draw_series(points.into_iter().map(|point| Circle::new(point, 3, SIGNAL.filled())))?;
    Ok(())
}
