//! The colours and the axes that all panels share.

use std::ops::Range;

use plotters::coord::{Shift, types::RangedCoordf64};
use plotters::prelude::*;

use super::error::PlotError;

const FONT: &str = "sans-serif";
const INK: RGBColor = RGBColor(0x24, 0x29, 0x2f);
const GRID: RGBColor = RGBColor(0xe3, 0xe6, 0xea);
pub const SIGNAL: RGBColor = RGBColor(0x00, 0x72, 0xb2);
pub const SECOND: RGBColor = RGBColor(0xe6, 0x9f, 0x00);
pub const LIMIT: RGBColor = RGBColor(0xc0, 0x39, 0x2b);

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

/// Labels the ticks of an axis, without the rounding errors of their places.
fn labels(axis: &Range<f64>) -> impl Fn(&f64) -> String + use<> {
    let nothing = 1e-9 * (axis.end - axis.start);
    move |&value| match value.abs() {
        size if size < nothing => "0".to_owned(),
        1e-3..1e5 => (value as f32).to_string(),
        _ => format!("{:e}", value as f32),
    }
}

/// An empty panel. Each axis is a name and a range.
pub fn chart<'a, 'b>(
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

/// The lowest and the highest level of `points`.
pub fn extremes(points: &[(f64, f64)]) -> (f64, f64) {
    points.iter().fold((f64::MAX, f64::MIN), |(low, high), point| (low.min(point.1), high.max(point.1)))
}

/// The name of a unit of time that suits `seconds`, and how many of it make a second.
pub fn time_unit(seconds: f64) -> (&'static str, f64) {
    match seconds {
        ..2e-3 => ("µs", 1e6),
        ..2.0 => ("ms", 1e3),
        _ => ("s", 1.0),
    }
}
