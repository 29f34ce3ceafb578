//! A trace as a table, JSON, CSV or a plot.

use p0lcp::PaperParameters;
use p0lcp::tracer::{Lost, PathPoint};
use serde::Serialize;

use super::precision::{Number, log10};
use crate::plot::{self, LogPoint};
use crate::{Failure, output};

/// The variables that the table has room for.
const COLUMNS: usize = 4;

pub struct Trace<'a> {
    pub parameters: &'a PaperParameters,
    pub bits: u32,
    pub points: Vec<PathPoint<Number>>,
    /// The θ that was not reached, and why.
    pub lost: Option<(Number, Lost)>,
}

#[derive(Serialize)]
struct Saved<'a> {
    format_version: u32,
    complete: bool,
    reason: Option<String>,
    bits: u32,
    a: &'a [f64],
    b: &'a [f64],
    c: &'a [f64],
    p: f64,
    q: f64,
    points: Vec<SavedPoint>,
}

#[derive(Serialize)]
struct SavedPoint {
    theta: String,
    residual: String,
    error: String,
    x: Vec<String>,
    y: Vec<String>,
}

impl SavedPoint {
    fn of(point: &PathPoint<Number>) -> Self {
        let full = |value: &Number| format!("{value:e}");
        Self {
            theta: full(&point.theta),
            residual: short(&point.residual, 3),
            error: short(&point.error, 3),
            x: point.x.iter().map(full).collect(),
            y: point.y.iter().map(full).collect(),
        }
    }
}

/// `value` to this many significant digits.
fn short(value: &Number, digits: usize) -> String {
    // rug counts the digit before the point, and the standard library does not.
    let precision = digits - usize::from(!cfg!(feature = "exact"));
    format!("{value:.precision$e}")
}

impl Trace<'_> {
    pub fn reason(&self) -> Option<String> {
        let bits = self.bits;
        let explain = |(theta, lost): &(Number, Lost)| {
            format!("at theta = {}, with {bits} bits, {lost}", short(theta, 3))
        };
        self.lost.as_ref().map(explain)
    }

    pub fn json(&self) -> Result<String, Failure> {
        let PaperParameters { a, b, c, p, q, .. } = self.parameters;
        output::json(&Saved {
            format_version: p0lcp::io::FORMAT_VERSION,
            complete: self.lost.is_none(),
            reason: self.reason(),
            bits: self.bits,
            a,
            b,
            c,
            p: *p,
            q: *q,
            points: self.points.iter().map(SavedPoint::of).collect(),
        })
    }

    pub fn csv(&self, n: usize) -> String {
        let names = |name: char| (1..=n).map(move |i| format!(",{name}{i}"));
        let header: String = names('x').chain(names('y')).collect();
        let row = |SavedPoint { theta, residual, error, x, y }| {
            [vec![theta, residual, error], x, y].concat().join(",") + "\n"
        };
        let rows: String = self.points.iter().map(SavedPoint::of).map(row).collect();
        format!("theta,residual,error{header}\n{rows}")
    }

    pub fn table(&self, n: usize) -> String {
        let shown = n.min(COLUMNS);
        let line = |cells: Vec<String>| {
            cells.iter().map(|cell| format!(" {cell:>12}")).collect::<String>() + "\n"
        };
        let names = |name: char| (1..=shown).map(|i| format!("{name}{i}")).collect();
        let mut table = format!("{}\n", self.title());
        table += &line([vec!["theta".into(), "residual".into()], names('x'), names('y')].concat());
        for point in &self.points {
            let cells = |values: &[Number]| values[..shown].iter().map(|v| short(v, 5)).collect();
            let front = vec![short(&point.theta, 3), short(&point.residual, 2)];
            table += &line([front, cells(&point.x), cells(&point.y)].concat());
        }
        if shown < n {
            table += &format!("{shown} of {n} variables are shown; --json and --csv give all\n");
        }
        table
    }

    pub fn svg(&self) -> Result<String, Failure> {
        let logs = |point: &PathPoint<Number>| LogPoint {
            theta: log10(&point.theta),
            x: point.x.iter().map(log10).collect(),
            y: point.y.iter().map(log10).collect(),
        };
        plot::path_svg(&self.title(), &self.points.iter().map(logs).collect::<Vec<_>>())
    }

    fn title(&self) -> String {
        let PaperParameters { p, q, .. } = self.parameters;
        format!("The path for p = {p}, q = {q}, at {} bits", self.bits)
    }
}
