//! The figures of `paper-notes/`.

mod chart;

use std::error::Error;

use crate::prelude::*;
use chart::{Axis, Chart, Curve};

/// Each figure's file name and SVG text.
pub fn draw() -> Result<Vec<(&'static str, String)>, Box<dyn Error>> {
    let charts = [
        ("path-growth.svg", path_growth()?),
        ("path-limits.svg", path_limits()?),
        ("theta.svg", theta()?),
        ("order.svg", order()?),
        ("least-norm.svg", least_norm_error()?),
        ("supports.svg", supports()?),
        ("nonlinear-tail.svg", nonlinear_tail()?),
    ];
    charts.into_iter().map(|(name, chart)| Ok((name, chart.svg()?))).collect()
}

/// `value` along the path, against log θ from 0 down to −8.
fn traced(name: &'static str, case: Case, value: fn(&[Float]) -> f64) -> Result<Curve, String> {
    let powers = (0..=40).map(|k| f64::from(k) / -5.0);
    let points = trace_all(&case, powers.clone().map(|power| 10_f64.powf(power)))?;
    Ok(Curve { name, points: powers.zip(points.iter().map(|z| value(z))).collect() })
}

fn by_iteration(name: &'static str, visits: &[Visit], value: impl Fn(&Visit) -> f64) -> Curve {
    Curve { name, points: (0..).map(f64::from).zip(visits.iter().map(value)).collect() }
}

fn by_theta(name: &'static str, visits: &[Visit], value: impl Fn(&Visit) -> f64) -> Curve {
    Curve { name, points: visits.iter().map(|visit| (log10(&visit.theta), value(visit))).collect() }
}

fn path_growth() -> Result<Chart, String> {
    let first = |name, case| traced(name, case, |z| log10(&z[0]));
    let flat = |p, q, b, c| Case::half_line().with_exponents(p, q).with_offsets(b, c);
    Ok(Chart {
        title: "Paths of solvable problems can diverge",
        x: Axis::log("θ", -8.0..0.0),
        y: Axis::log("x₁(θ)", -1.0..17.0),
        curves: vec![
            first("P0, not sufficient", Case::runaway())?,
            first("M = 0: p = 2, q = 1, b = 4, c = 1", flat(2.0, 1.0, 4.0, 1.0))?,
            first("M = 0: p = 1, q = ½, b = c = 0", flat(1.0, 0.5, 0.0, 0.0))?,
            first("M = 0: p = 2, q = 1, b = 0, c = 1", flat(2.0, 1.0, 0.0, 1.0))?,
        ],
        has_marks: false,
    })
}

fn path_limits() -> Result<Chart, String> {
    let first = |name, p, q| {
        let case = Case { c: vec![1.0, 1.5], ..Case::segment().with_exponents(p, q) };
        traced(name, case, |z| z[0].to_f64())
    };
    Ok(Chart {
        title: "One problem, four limits: x₁ + x₂ = 1 with c = (1, 1.5)",
        x: Axis::log("θ", -8.0..0.0),
        y: Axis::linear("x₁(θ)", 0.0..1.1),
        curves: vec![
            first("p = 2, q = 3: least hᵀx", 2.0, 3.0)?,
            first("p = 1, q = 2: norm and h", 1.0, 2.0)?,
            first("p = 2, q = 1: barrier and h", 2.0, 1.0)?,
            first("p = ½, q = 2: least norm", 0.5, 2.0)?,
        ],
        has_marks: false,
    })
}

fn theta() -> Result<Chart, String> {
    let curve = |name, case: Case| {
        let visits = run(&case, 256, opening(1e-14, 30))?;
        Ok::<_, String>(by_iteration(name, &visits, |visit| log10(&visit.theta)))
    };
    Ok(Chart {
        title: "θ in Algorithm 2.1",
        x: Axis::linear("iteration", 0.0..30.0),
        y: Axis::log("θ", -14.0..0.0),
        curves: vec![
            curve("bounded S, p = 2", Case::segment())?,
            curve("bounded S, p = ½", Case::segment().with_exponents(0.5, 3.0))?,
            curve("without Condition 2.1", Case::runaway())?,
            curve("one solution, jammed", Case::jammed())?,
        ],
        has_marks: true,
    })
}

fn order() -> Result<Chart, String> {
    let curve = |name, case: Case| {
        let solution = only_solution(&Literal::new(&case, 4096))?;
        let digits = |visit: &Visit| log10(&norm(&minus(&visit.z, &solution)).log10().abs());
        Ok::<_, String>(by_iteration(name, &run(&case, 4096, opening(1e-200, 20))?, digits))
    };
    let from_path =
        |case: Case, beta| Case { theta0: 0.1, ..case.with_offsets(1.0, 1.0) }.on_path(beta);
    Ok(Chart {
        title: "Order 2 is a straight line: the digits double at each step",
        x: Axis::linear("iteration", 0.0..20.0),
        y: Axis::log("correct digits of (x, y)", -1.0..3.0),
        curves: vec![
            curve("β = 1.05 ‖(b, c)‖", from_path(Case::nondegenerate(), 2.1))?,
            curve("β = 0.95 ‖(b, c)‖", from_path(Case::nondegenerate(), 1.9))?,
            curve("degenerate, β = 100", from_path(Case::new(&[[1.0]], &[0.0]), 100.0))?,
        ],
        has_marks: true,
    })
}

fn nonlinear_tail() -> Result<Chart, String> {
    let curve = |name, case: Case| {
        let solution = only_solution(&Literal::new(&case, 2048))?;
        let error = |visit: &Visit| log10(&norm(&minus(&visit.z, &solution)));
        Ok::<_, String>(by_iteration(name, &run(&case, 2048, opening(1e-100, 40))?, error))
    };
    let case = Case::curved(20.0, 2.0);
    Ok(Chart {
        title: "On a smooth, monotone, Lipschitz f the Newton tail need not come",
        x: Axis::linear("iteration", 0.0..40.0),
        y: Axis::log("error of (x, y)", -80.0..10.0),
        curves: vec![
            curve("as in section 6", case.clone())?,
            curve("b = c = 0", case.clone().with_offsets(0.0, 0.0))?,
            curve("r = 1.5", Case { r: 1.5, ..case })?,
        ],
        has_marks: true,
    })
}

fn least_norm_error() -> Result<Chart, String> {
    let curve = |name, p, margin| {
        let case = Case { p, x0: vec![1.0, 0.0], ..Case::segment() }.with_margin(margin);
        let visits = run(&case, 256, opening(1e-20, 300))?;
        Ok::<_, String>(by_theta(name, &visits, |visit| distance(&visit.z, &[0.5; 2]).log10()))
    };
    Ok(Chart {
        title: "Only centering steps move along S",
        x: Axis::log("θ", -24.0..0.0),
        y: Axis::log("distance to the least-norm solution", -12.0..1.0),
        curves: vec![
            curve("p = ½, β ≈ 1e10", 0.5, 1e10)?,
            curve("p = ½, β ≈ 100, 300 steps", 0.5, 100.0)?,
            curve("p = 1, β ≈ 100", 1.0, 100.0)?,
        ],
        has_marks: true,
    })
}

fn supports() -> Result<Chart, String> {
    let rows = [[1.0, 2.0, 0.0], [2.0, 4.0, 0.0], [0.0, 0.0, 1.0]];
    let case = narrow(Case::new(&rows, &[-1.0, -2.0, 0.0]).with_exponents(2.0, 1.0));
    let (visits, literal) = (run(&case, 128, down_to(1e-7))?, Literal::new(&case, 256));
    let entry = |name, k: usize| {
        by_theta(name, &visits, |visit| log10(&literal.barred(&visit.theta, &visit.z)[k]))
    };
    Ok(Chart {
        title: "With q = 1 the slopes 0, ½ and 1 reveal the partition",
        x: Axis::log("θ", -7.0..0.0),
        y: Axis::log("entries, shifted as in (3.7)", -8.0..2.0),
        curves: vec![
            entry("x₁, with 1 in I", 0),
            entry("x₃, with 3 in K", 2),
            entry("y₂, with 2 in I", 4),
        ],
        has_marks: false,
    })
}
