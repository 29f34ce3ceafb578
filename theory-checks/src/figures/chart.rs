//! Draws curves as SVG.

use std::error::Error;
use std::ops::Range;

use plotters::prelude::*;

/// Okabe and Ito's colours, which stay distinct under colour blindness.
const COLOURS: [RGBColor; 5] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
];

pub struct Curve {
    pub name: &'static str,
    pub points: Vec<(f64, f64)>,
}

pub struct Axis {
    name: &'static str,
    range: Range<f64>,
    /// Whether the values are decimal logarithms, to be labelled as powers of 10.
    is_log: bool,
}

impl Axis {
    pub fn linear(name: &'static str, range: Range<f64>) -> Self {
        Self { name, range, is_log: false }
    }

    pub fn log(name: &'static str, range: Range<f64>) -> Self {
        Self { name, range, is_log: true }
    }

    fn label(&self, value: f64) -> String {
        match (value * 100.0).round() / 100.0 + 0.0 {
            value if !self.is_log => value.to_string(),
            0.0 => "1".into(),
            power if power.fract() == 0.0 => format!("1e{power}"),
            _ => String::new(),
        }
    }
}

pub struct Chart {
    pub title: &'static str,
    pub x: Axis,
    pub y: Axis,
    pub curves: Vec<Curve>,
    /// Whether the points are iterates, which are marked.
    pub has_marks: bool,
}

impl Chart {
    pub fn svg(&self) -> Result<String, Box<dyn Error>> {
        let mut text = String::new();
        self.draw(&SVGBackend::with_string(&mut text, (860, 380)).into_drawing_area())?;
        Ok(text)
    }

    fn draw(
        &self,
        page: &DrawingArea<SVGBackend, plotters::coord::Shift>,
    ) -> Result<(), Box<dyn Error>> {
        let font = |size: u32| ("sans-serif", size).into_font();
        page.fill(&WHITE)?;
        page.draw(&Text::new(self.title, (20, 12), font(20)))?;
        let (plot, legend) = page.margin(40, 8, 8, 0).split_horizontally(590);
        let mut chart = ChartBuilder::on(&plot)
            .margin_right(20)
            .x_label_area_size(44)
            .y_label_area_size(70)
            .build_cartesian_2d(self.x.range.clone(), self.y.range.clone())?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .label_style(font(15))
            .x_desc(self.x.name)
            .y_desc(self.y.name)
            .x_label_formatter(&|value| self.x.label(*value))
            .y_label_formatter(&|value| self.y.label(*value))
            .draw()?;
        let is_shown = |(x, y): &(f64, f64)| {
            [(x, &self.x.range), (y, &self.y.range)]
                .iter()
                .all(|&(at, range)| (range.start..=range.end).contains(at))
        };
        for ((curve, colour), height) in self.curves.iter().zip(COLOURS).zip((12..).step_by(26)) {
            let (points, pen) =
                (curve.points.iter().copied().filter(is_shown), colour.stroke_width(2));
            chart.draw_series(LineSeries::new(points.clone(), pen))?;
            let marks = points.filter(|_| self.has_marks);
            chart.draw_series(marks.map(|point| Circle::new(point, 3, colour.filled())))?;
            legend.draw(&PathElement::new([(0, height + 6), (22, height + 6)], pen))?;
            legend.draw(&Text::new(curve.name, (30, height), font(15)))?;
        }
        Ok(page.present()?)
    }
}
