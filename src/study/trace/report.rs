//! A trace as a table, JSON, CSV or logarithms to plot.

use crate::PaperParameters;
use crate::tracer::PathPoint;
use serde::Serialize;

use super::limit::Limit;
use super::precision::{Number, log10};
use crate::answer::json_line;

/// The variables that the table has room for.
const COLUMNS: usize = 4;

#[derive(Default)]
pub struct Found {
    pub bits: u32,
    pub points: Vec<PathPoint<Number>>,
    /// The proved radius of each point, as far as they were tried.
    pub radii: Vec<Option<String>>,
    /// The limit or why it is not known, if it was asked for.
    pub limit: Option<Result<Limit, String>>,
    pub stop: Option<Stop>,
}

/// Why a trace is not complete.
pub enum Stop {
    /// The θ that was not reached or not enclosed, and why.
    At(Number, String),
    /// It was stopped, for this reason.
    Early(&'static str),
}

/// The points of a path, and what was proved of them.
pub struct Trace {
    pub(super) found: Found,
    pub(super) parameters: PaperParameters,
    pub(super) n: usize,
    pub(super) has_radii: bool,
}

/// A point of a path, as the logarithms to base 10 of its sizes, which doubles can hold.
#[derive(Clone, Debug, PartialEq)]
pub struct LogPoint {
    /// That of θ.
    pub theta: f64,
    /// Those of x.
    pub x: Vec<f64>,
    /// Those of y.
    pub y: Vec<f64>,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    limit: Option<Option<&'a Limit>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    limit_reason: Option<&'a String>,
}

#[derive(Serialize)]
struct SavedPoint {
    theta: String,
    residual: String,
    error: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    radius: Option<Option<String>>,
    x: Vec<String>,
    y: Vec<String>,
}

/// `value` to this many significant digits.
fn short(value: &Number, digits: usize) -> String {
    // rug counts the digit before the point, and the standard library does not.
    let precision = digits - usize::from(!cfg!(feature = "exact"));
    format!("{value:.precision$e}")
}

impl Trace {
    /// Why the trace is not complete, unless it is.
    pub fn reason(&self) -> Option<String> {
        let Found { bits, points, stop, .. } = &self.found;
        Some(match stop.as_ref()? {
            Stop::At(theta, why) => {
                format!("at theta = {}, with {bits} bits, {why}", short(theta, 3))
            }
            Stop::Early(why) => {
                format!("{why}, with {} points found", points.len())
            }
        })
    }

    /// The radius of point `k`, if radii were asked for.
    fn radius(&self, k: usize) -> Option<Option<String>> {
        self.has_radii.then(|| self.found.radii.get(k).cloned().flatten())
    }

    fn points(&self) -> impl Iterator<Item = SavedPoint> {
        let full = |value: &Number| format!("{value:e}");
        self.found.points.iter().enumerate().map(move |(k, point)| SavedPoint {
            theta: full(&point.theta),
            residual: short(&point.residual, 3),
            error: short(&point.error, 3),
            radius: self.radius(k),
            x: point.x.iter().map(full).collect(),
            y: point.y.iter().map(full).collect(),
        })
    }

    /// Lines on the limit of the path; none unless that was asked for.
    pub fn limit_in_words(&self) -> String {
        match &self.found.limit {
            None => String::new(),
            Some(Ok(limit)) => limit.text(),
            Some(Err(reason)) => format!("the limit is not known: {reason}\n"),
        }
    }

    /// One line of JSON, with every digit.
    pub fn to_json(&self) -> String {
        let PaperParameters { a, b, c, p, q, .. } = &self.parameters;
        json_line(&Saved {
            format_version: crate::io::FORMAT_VERSION,
            complete: self.found.stop.is_none(),
            reason: self.reason(),
            bits: self.found.bits,
            a,
            b,
            c,
            p: *p,
            q: *q,
            points: self.points().collect(),
            limit: self.found.limit.as_ref().map(|limit| limit.as_ref().ok()),
            limit_reason: self.found.limit.as_ref().and_then(|limit| limit.as_ref().err()),
        })
    }

    /// A row for each point, with every digit.
    pub fn to_csv(&self) -> String {
        let names = |name: char| (1..=self.n).map(move |i| format!(",{name}{i}"));
        let header: String = names('x').chain(names('y')).collect();
        let row = |SavedPoint { theta, residual, error, radius, x, y }| {
            let radius = radius.map(Option::unwrap_or_default).into_iter().collect();
            [vec![theta, residual, error], radius, x, y].concat().join(",") + "\n"
        };
        let radius = if self.has_radii { ",radius" } else { "" };
        let rows: String = self.points().map(row).collect();
        format!("theta,residual,error{radius}{header}\n{rows}")
    }

    /// The first few variables of each point, for a person.
    pub fn table(&self) -> String {
        let (n, shown) = (self.n, self.n.min(COLUMNS));
        let line = |cells: Vec<String>| {
            cells.iter().map(|cell| format!(" {cell:>12}")).collect::<String>() + "\n"
        };
        let names = |name: char| (1..=shown).map(|i| format!("{name}{i}")).collect::<Vec<_>>();
        let mut table = format!("{}\n", self.title());
        let front = ["theta", "residual"].into_iter().chain(self.has_radii.then_some("radius"));
        table += &line([front.map(String::from).collect(), names('x'), names('y')].concat());
        for (k, point) in self.found.points.iter().enumerate() {
            let cells = |values: &[Number]| values[..shown].iter().map(|v| short(v, 5)).collect();
            let mut front = vec![short(&point.theta, 3), short(&point.residual, 2)];
            front.extend(self.radius(k).map(|radius| radius.unwrap_or("-".into())));
            table += &line([front, cells(&point.x), cells(&point.y)].concat());
        }
        if shown < n {
            table += &format!("{shown} of {n} variables are shown; JSON and CSV give all\n");
        }
        table
    }

    /// The points, for a plot.
    pub fn logarithms(&self) -> Vec<LogPoint> {
        let logs = |point: &PathPoint<Number>| LogPoint {
            theta: log10(&point.theta),
            x: point.x.iter().map(log10).collect(),
            y: point.y.iter().map(log10).collect(),
        };
        self.found.points.iter().map(logs).collect()
    }

    /// The exponents and the precision, in words.
    pub fn title(&self) -> String {
        let PaperParameters { p, q, .. } = &self.parameters;
        format!("The path for p = {p}, q = {q}, at {} bits", self.found.bits)
    }
}
