//! Records what the tracer does.

use std::sync::Arc;

use p0lcp::tracer::Tracer;
use rug::Float;

use crate::case::Case;
use crate::clock::in_time;
use crate::literal::{Literal, Vector, norm};
use crate::reading::Halt;
use crate::watch::data;

const TRACE_BITS: u32 = 640;

/// The tracer's points at `thetas`. Each is held to the literal (2.2), to 100 digits.
pub fn trace_all(case: &Case, thetas: impl IntoIterator<Item = f64>) -> Result<Vec<Vector>, Halt> {
    trace_with(case, TRACE_BITS * case.gauge.depth, thetas)
}

/// The tracer's points with `bits`, of which just over half must be right in the literal (2.2).
pub fn trace_with(
    case: &Case,
    bits: u32,
    thetas: impl IntoIterator<Item = f64>,
) -> Result<Vec<Vector>, Halt> {
    let mut tracer = tracer(case, bits).map_err(|error| error.to_string())?;
    let literal = Literal::new(case, bits);
    let point_at = |theta: f64| {
        let point = tracer.point_while(&literal.number(theta), &mut || in_time().is_ok());
        in_time()?;
        let point = point.map_err(|lost| format!("at θ = {theta:e}, {lost}"))?;
        let z = [point.x, point.y].concat();
        if literal.distance(&point.theta, &z) <= (norm(&z) + 1u32) >> (bits / 2 + 13) {
            return Ok(z);
        }
        Err(format!("the point at θ = {theta:e} is off the path").into())
    };
    thetas.into_iter().map(point_at).collect()
}

fn tracer(case: &Case, bits: u32) -> p0lcp::Result<Tracer<Float>> {
    // The path has no β, which for the parameters would have to be computed.
    let path = Case { beta: Some(1.0), ..case.clone() }.parameters().path(case.n(), bits)?;
    let data = data(case, bits);
    match &case.f {
        Some(f) => Tracer::of_function(
            Arc::new(f.clone()),
            path.between(data.lower, data.upper)?,
            Some(&case.x0),
        ),
        None => Tracer::of_data(data, path),
    }
}

/// [`trace_all`] for a fixed number of points.
pub fn trace<const N: usize>(case: &Case, thetas: [f64; N]) -> Result<[Vector; N], Halt> {
    Ok(trace_all(case, thetas)?.try_into().expect("one point for each θ"))
}
