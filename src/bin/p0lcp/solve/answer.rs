//! The answer as `--json` prints it and `--output` saves it.

use p0lcp::Solution;
use p0lcp::io::FORMAT_VERSION;
use serde::Serialize;

#[derive(Serialize)]
pub struct Answer<'a> {
    format_version: u32,
    status: &'static str,
    x: &'a [f64],
    y: &'a [f64],
    residual: f64,
    tolerance: f64,
    iterations: usize,
    factorizations: usize,
    calls: usize,
    theta: f64,
    bits: u32,
    finished_by: &'static str,
    seconds: f64,
    ray: Option<&'a [f64]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    advice: Option<&'static str>,
}

impl<'a> Answer<'a> {
    pub fn new(solution: &'a Solution, tolerance: f64) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            status: solution.status.name(),
            x: solution.x.as_slice(),
            y: solution.y.as_slice(),
            residual: solution.residual,
            tolerance,
            iterations: solution.iterations,
            factorizations: solution.factorizations,
            calls: solution.calls,
            theta: solution.theta,
            bits: solution.bits,
            finished_by: solution.finished_by.name(),
            seconds: solution.seconds,
            ray: solution.ray.as_ref().map(|ray| ray.as_slice()),
            cause: solution.cause.as_ref().map(ToString::to_string),
            advice: solution.cause.as_ref().map(|cause| cause.advice()),
        }
    }
}
