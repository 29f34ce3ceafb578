//! SVG plots on logarithmic axes. They take logarithms, since the values may be too small for doubles.

use std::ops::Range;

use p0lcp::Step;
pub use p0lcp::study::LogPoint;
use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use crate::Failure;

const FONT: &str = "sans-serif";
/// Okabe and Ito's colours, which stay apart for colour-blind readers, and a grey.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(140, 140, 140),
];
/// The width kept for the legend, to the right of the curves.
const LEGEND_WIDTH: u32 = 120;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
type Curve = Vec<(f64, f64)>;

/// One iterate of a run.
pub struct Mark {
    pub iteration: usize,
    pub step: Step,
    pub theta: f64,
    pub residual: f64,
}

/// The residual and θ by iteration, each point coloured by the kind of its step.
pub fn history_svg(iterates: &[Mark]) -> Result<String, Failure> {
    let mut kinds: Vec<Step> = Vec::new();
    for mark in iterates {
        if !kinds.contains(&mark.step) {
            kinds.push(mark.step);
        }
    }
    let names: Vec<String> = kinds.iter().map(|kind| kind.name().into()).collect();
    let across = Axis { name: "iteration", label: |k| format!("{k}") };
    let span = whole_range(iterates.iter().map(|mark| mark.iteration as f64));
    two_panels("Convergence", &names, |panel, area| {
        let log = |mark: &Mark| [mark.residual, mark.theta][panel].log10();
        let curve: Curve = iterates.iter().map(|m| (m.iteration as f64, log(m))).collect();
        let heights = whole_range(curve.iter().map(|point| point.1));
        let mut chart =
            axes(area, &across, span.clone(), ["residual", "θ"][panel], heights.clone())?;
        draw_curve(&mut chart, &curve, RGBColor(190, 190, 190))?;
        for (mark, &(k, height)) in iterates.iter().zip(&curve) {
            let colour = colour(kinds.iter().position(|&kind| kind == mark.step).unwrap_or(0));
            if height.is_finite() {
                chart.draw_series([Circle::new((k, height), 4, colour.filled())])?;
            } else if height < 0.0 {
                // An exact zero has no place on the axis, so it is a ring at the bottom.
                chart.draw_series([Circle::new((k, heights.start), 4, colour.stroke_width(2))])?;
            }
        }
        Ok(())
    })
}

/// |x(θ)| and |y(θ)|, with θ falling to the right. A variable has one colour in both.
pub fn path_svg(title: &str, points: &[LogPoint]) -> Result<String, Failure> {
    let n = points.first().map_or(0, |point| point.x.len());
    let named = if n <= COLOURS.len() { n } else { 0 };
    let names: Vec<String> = (1..=named).map(|i| format!("i = {i}")).collect();
    let across = Axis { name: "θ", label: |decades| power_of_ten(-decades) };
    let span = whole_range(points.iter().map(|point| -point.theta));
    two_panels(title, &names, |panel, area| {
        let curve = |i: usize| points.iter().map(|p| (-p.theta, [&p.x, &p.y][panel][i])).collect();
        let curves: Vec<Curve> = (0..n).map(curve).collect();
        let heights = whole_range(curves.iter().flatten().map(|point| point.1));
        let mut chart = axes(area, &across, span.clone(), ["|x(θ)|", "|y(θ)|"][panel], heights)?;
        curves
            .iter()
            .enumerate()
            .try_for_each(|(i, curve)| draw_curve(&mut chart, curve, colour(i)))
    })
}

struct Axis {
    name: &'static str,
    label: fn(f64) -> String,
}

fn two_panels(
    title: &str,
    legend: &[String],
    draw: impl Fn(usize, &Area<'_>) -> Result<(), Failure>,
) -> Result<String, Failure> {
    let mut svg = String::new();
    {
        let (width, height) = (880, 700);
        let page = SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area();
        page.fill(&WHITE)?;
        let body = page.margin(10, 0, 0, 0).titled(title, (FONT, 22))?;
        let (panels, side) = body.split_horizontally(width - LEGEND_WIDTH);
        for (panel, area) in panels.split_evenly((2, 1)).iter().enumerate() {
            draw(panel, area)?;
        }
        for (k, name) in legend.iter().enumerate() {
            let top = 24 + 24 * k as i32;
            side.draw(&Circle::new((14, top + 6), 5, colour(k).filled()))?;
            side.draw(&Text::new(name.as_str(), (26, top), (FONT, 17)))?;
        }
        page.present()?;
    }
    Ok(svg)
}

fn axes<'a, 'b>(
    area: &'a Area<'b>,
    across: &Axis,
    span: Range<f64>,
    name: &str,
    heights: Range<f64>,
) -> Result<Chart<'a, 'b>, Failure> {
    // No more ticks than whole numbers, so that none falls between two of them.
    let ticks = |range: &Range<f64>| ((range.end - range.start) as usize + 1).min(11);
    let (x_ticks, y_ticks) = (ticks(&span), ticks(&heights));
    let headroom = 0.03 * (heights.end - heights.start);
    let mut chart = ChartBuilder::on(area)
        .margin(14)
        .margin_right(30)
        .x_label_area_size(46)
        .y_label_area_size(84)
        .build_cartesian_2d(span, heights.start - headroom..heights.end + headroom)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(RGBColor(228, 228, 228))
        .label_style((FONT, 15))
        .axis_desc_style((FONT, 18))
        .x_labels(x_ticks)
        .y_labels(y_ticks)
        .x_label_formatter(&|value| (across.label)(value.round()))
        .y_label_formatter(&|value| power_of_ten(value.round()))
        .x_desc(across.name)
        .y_desc(name)
        .draw()?;
    Ok(chart)
}

/// Draws `curve`, with a gap wherever its value is 0.
fn draw_curve(chart: &mut Chart<'_, '_>, curve: &Curve, colour: RGBColor) -> Result<(), Failure> {
    for piece in curve.split(|point| !point.1.is_finite()) {
        match piece {
            [] => continue,
            [point] => chart.draw_series([Circle::new(*point, 2, colour.filled())])?,
            _ => chart.draw_series([PathElement::new(piece, colour.stroke_width(2))])?,
        };
    }
    Ok(())
}

/// The smallest range between two different whole numbers that holds the finite `values`.
fn whole_range(values: impl Iterator<Item = f64>) -> Range<f64> {
    let widen = |(low, high): (f64, f64), (value, _)| (low.min(value), high.max(value));
    let ends = values.filter(|value| value.is_finite()).map(|value| (value, value)).reduce(widen);
    let (low, high) = ends.unwrap_or_default();
    // A power of ten must not open another decade by a rounding error.
    let low = (low + 1e-6).floor();
    low..(high - 1e-6).ceil().max(low + 1.0)
}

fn power_of_ten(exponent: f64) -> String {
    if exponent == 0.0 { "1".into() } else { format!("1e{exponent}") }
}

fn colour(k: usize) -> RGBColor {
    COLOURS[k % COLOURS.len()]
}
