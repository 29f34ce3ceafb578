//! A problem as the library reads it, with its own bounds.

use p0lcp::Model;
use p0lcp::problem::LcpData;
use rug::{Float, Rational};

use crate::case::Case;
use crate::formula::Formula;
use crate::oracle::{Bound, Exact};

/// The judges hold M densely, in rationals.
pub const MAX_N: usize = 1500;
/// Their norms are doubles, whose squares must neither overflow nor vanish.
const RANGE: std::ops::Range<f64> = 1e-100..1e100;
/// The library takes a bound beyond this for none.
const NO_BOUND: f64 = 1e20;

/// Why a model has no case.
pub enum Refusal {
    /// It cannot be read.
    Bad(String),
    /// It is beyond the judges.
    Beyond(String),
}

/// The case of `model`, with its numbers as written.
pub fn case_of(model: &Model) -> Result<Case, Refusal> {
    let (n, bad) = (model.n(), |error: p0lcp::Error| Refusal::Bad(error.to_string()));
    if !(1..=MAX_N).contains(&n) {
        return Err(Refusal::Beyond(format!(
            "it has {n} variables, and the checks take 1 to {MAX_N}"
        )));
    }
    match model.algebraic().filter(|model| !model.is_linear()) {
        Some(model) => nonlinear(&model.rows().map_err(bad)?, model.initial_point()),
        None => linear(&model.parse::<Rational>().map_err(bad)?.data),
    }
    .map_err(Refusal::Beyond)
}

fn linear(data: &LcpData<Rational>) -> Result<Case, String> {
    let mut exact = Exact { m: vec![vec![Rational::new(); data.n()]; data.n()], d: data.d.clone() };
    data.entries().for_each(|(i, j, value)| exact.m[i][j] += value);
    let mut nonzeros = exact.m.iter().flatten().chain(&exact.d).filter(|entry| **entry != 0);
    if nonzeros.any(|entry| !RANGE.contains(&entry.to_f64().abs())) {
        return Err(format!(
            "the checks take entries of sizes {:e} to {:e}",
            RANGE.start, RANGE.end
        ));
    }
    let bound = |(lower, upper): (&Option<Rational>, &Option<Rational>)| Bound {
        lower: lower.clone().filter(|lower| *lower > -NO_BOUND),
        upper: upper.clone().filter(|upper| *upper < NO_BOUND),
    };
    Ok(Case::of_exact(exact, data.lower.iter().zip(&data.upper).map(bound).collect()))
}

/// Its M is ∇f at the start, which shows the sizes and the number of the terms in each row.
fn nonlinear(rows: &p0lcp::algebraic::Rows, start: Option<Vec<f64>>) -> Result<Case, String> {
    let (f, n) = (Formula::of(rows)?, rows.bounds.lower.len());
    let x0 = start.unwrap_or_else(|| vec![1.0; n]);
    let mut m = vec![vec![0.0; n]; n];
    for (i, row) in f.gradients(&p0lcp::number::lift::<Float>(64, &x0)).into_iter().enumerate() {
        for (j, slope) in row {
            m[i][j] = Some(slope.to_f64()).filter(|it| RANGE.contains(&it.abs())).unwrap_or(1.0);
        }
    }
    let decimal = |&it: &f64| {
        it.is_finite()
            .then(|| <Rational as p0lcp::program::Scalar>::from_decimal(&format!("{it:e}"), it))
    };
    let bound = |(lower, upper)| Bound { lower: decimal(lower), upper: decimal(upper) };
    let case = Case { f: Some(f), x0, ..Case::new(&m, &vec![0.0; n]) };
    let exact = case.exact();
    Ok(case
        .with_exact(exact, rows.bounds.lower.iter().zip(&rows.bounds.upper).map(bound).collect()))
}
