//! `classify`, `generate` and `trace`. Each gives the JSON of its subcommand.

use p0lcp::Cancel;
use p0lcp::study::{GenerateRequest, TraceRequest};
use pyo3::prelude::*;

use crate::errors::bad_input;
use crate::model::Model;
use crate::settings::{count, seconds};
use crate::waiting::{here, interruptible, is_interrupted};

/// The library waits for its own thread, and asks this flag meanwhile.
fn on_signals() -> Cancel {
    Cancel::default().watching(is_interrupted)
}

#[cfg(feature = "exact")]
#[pyfunction]
pub fn classify(py: Python<'_>, model: &Model, time_limit: f64) -> PyResult<String> {
    let time = seconds("time_limit", time_limit)?;
    let classes = here(py, || model.0.classify(time, &on_signals(), &mut |_| {}))?;
    Ok(classes.map_err(bad_input)?.to_json())
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Recipe {
    kind: String,
    n: i128,
    seed: i128,
    solutions: Option<String>,
    dimension: Option<i128>,
    general: bool,
    handicap: Option<i128>,
    skewed: bool,
    degenerate: bool,
    sparse: bool,
    symmetric: bool,
}

#[pyfunction]
pub fn generate(py: Python<'_>, recipe: Recipe) -> PyResult<(Model, String)> {
    let mut request = GenerateRequest::new(recipe.kind, count("n", recipe.n)?);
    (request.seed, request.solutions) = (count("seed", recipe.seed)?, recipe.solutions);
    request.dimension = recipe.dimension.map(|it| count("dimension", it)).transpose()?;
    request.handicap = recipe.handicap.map(|it| count("handicap", it)).transpose()?;
    (request.general, request.skewed) = (recipe.general, recipe.skewed);
    (request.sparse, request.symmetric) = (recipe.sparse, recipe.symmetric);
    request.degenerate = recipe.degenerate;
    let made =
        interruptible(py, &Cancel::default(), move || request.generate())?.map_err(bad_input)?;
    Ok((Model(made.planted.problem.into()), format!("{{{}}}", made.facts)))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Course {
    to: Option<String>,
    a: Option<Vec<f64>>,
    b: Option<Vec<f64>>,
    c: Option<Vec<f64>>,
    p: Option<f64>,
    q: Option<f64>,
    bits: Option<i128>,
    per_decade: Option<i128>,
    enclose: bool,
    limit: bool,
    time_limit: Option<f64>,
}

#[pyfunction]
pub fn trace(py: Python<'_>, model: &Model, course: Course) -> PyResult<String> {
    let mut request = TraceRequest::default();
    let path = &mut request.parameters;
    for (own, given) in [(&mut path.a, course.a), (&mut path.b, course.b), (&mut path.c, course.c)]
    {
        given.into_iter().for_each(|given| *own = given);
    }
    (path.p, path.q) = (course.p.unwrap_or(path.p), course.q.unwrap_or(path.q));
    request.to = course.to.unwrap_or(request.to);
    request.bits = course.bits.map(|it| count("bits", it)).transpose()?;
    request.per_decade =
        course.per_decade.map_or(Ok(request.per_decade), |it| count("per_decade", it))?;
    request.time_limit = course.time_limit.map(|it| seconds("time_limit", it)).transpose()?;
    (request.enclose, request.limit) = (course.enclose, course.limit);
    let trace =
        here(py, || model.0.trace(&request, &on_signals(), &mut |_| {}).map(|it| it.to_json()))?;
    trace.map_err(bad_input)
}
