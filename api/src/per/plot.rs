//! Error-rate curves as SVG.

use anyhow::Result;
use plotters::prelude::*;

use super::{Curve, Point};

/// Colours that stay apart for colour-blind readers. They repeat after the eighth curve.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(128, 128, 128),
];

/// In pixels. The key stands below the chart, with a row for each curve.
const CHART_HEIGHT: u32 = 560;
const ROW_HEIGHT: u32 = 22;

/// The curves on a logarithmic scale under `title`, as an SVG document.
///
/// Each point has a bar for its [interval](Point::interval). Of a run of points with no error, only the first
/// is shown, by its bar alone.
pub fn plot(title: &str, curves: &[Curve]) -> Result<String> {
    let points = || curves.iter().flat_map(|curve| &curve.points);
    let snrs = || points().map(|point| point.snr_db);
    let (left, right) = (snrs().reduce(f64::min).unwrap_or(0.0), snrs().reduce(f64::max).unwrap_or(0.0));
    let margin = ((right - left) / 40.0).max(0.25);
    // The scale ends just past the decade below one error, so that rounding cannot cost that decade its label.
    let floor = 0.9 * 0.1_f64.powi(points().map(|point| point.frames).max().unwrap_or(1).ilog10() as i32 + 1);

    let mut svg = String::new();
    let height = CHART_HEIGHT + ROW_HEIGHT * (curves.len() as u32 + 1);
    let page = SVGBackend::with_string(&mut svg, (900, height)).into_drawing_area();
    page.fill(&WHITE)?;
    let (area, key) = page.split_vertically(CHART_HEIGHT);
    let mut chart = ChartBuilder::on(&area)
        .caption(title, ("sans-serif", 18))
        .margin(15)
        .x_label_area_size(45)
        .y_label_area_size(70)
        .build_cartesian_2d(left - margin..right + margin, (floor..1.0).log_scale())?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .label_style(("sans-serif", 15))
        .x_desc("SNR, dB")
        .y_desc("Packet error rate, with its 95% interval")
        .y_label_formatter(&|rate| format!("{}", *rate as f32))
        .draw()?;

    for ((curve, colour), row) in curves.iter().zip(COLOURS.iter().cycle()).zip(0..) {
        let bar = |point: &Point| point.interval().map(|bound| (point.snr_db, bound.max(floor)));
        let firsts = curve.points.chunk_by(|one, next| one.errors == 0 && next.errors == 0).map(|run| &run[0]);
        chart.draw_series(firsts.map(|point| PathElement::new(bar(point), colour.mix(0.45))))?;
        for run in curve.points.split(|point| point.errors == 0) {
            let places = run.iter().map(|point| (point.snr_db, point.error_rate()));
            chart.draw_series(LineSeries::new(places, colour.filled().stroke_width(2)).point_size(3))?;
        }
        let top = ROW_HEIGHT as i32 * row;
        key.draw(&PathElement::new([(85, top + 6), (105, top + 6)], colour.stroke_width(2)))?;
        key.draw(&Text::new(curve.label.as_str(), (113, top), ("sans-serif", 15)))?;
    }
    page.present()?;
    drop((chart, area, key, page));
    Ok(svg)
}
