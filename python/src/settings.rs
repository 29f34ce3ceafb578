//! The keywords of a solve.

use std::time::Duration;

use p0lcp::{Method, Options, Selection};
use pyo3::prelude::*;

use crate::arrays::{Object, optional};
use crate::errors::invalid;
use crate::waiting::is_interrupted;

#[pyclass(frozen, module = "p0lcp._native")]
pub struct Settings(pub Options);

#[pymethods]
impl Settings {
    #[new]
    #[expect(clippy::too_many_arguments)]
    fn new(
        tol: f64,
        method: &str,
        select: Option<&str>,
        time_limit: Option<f64>,
        weights: Option<Object<'_>>,
        max_iterations: Option<i64>,
        threads: i64,
        bits: Option<i64>,
        all: bool,
    ) -> PyResult<Self> {
        let mut options = Options::default();
        options.cancel = options.cancel.watching(is_interrupted);
        options.tolerance = tol;
        options.method = match method {
            "fast" => Method::Fast,
            "paper" => Method::Paper,
            _ => {
                return Err(invalid(format!(
                    "method is '{method}', but must be 'fast' or 'paper'"
                )));
            }
        };
        options.select = select.map(selection).transpose()?;
        options.time_limit = time_limit.map(|it| seconds("time_limit", it)).transpose()?;
        options.weights = optional(weights.as_ref())?;
        if let Some(most) = max_iterations {
            options.max_iterations = count("max_iterations", most.into())?;
        }
        options.threads = count("threads", threads.into())?;
        options.bits = bits.map(|bits| count("bits", bits.into())).transpose()?;
        options.all = all;
        Ok(Self(options))
    }
}

fn selection(name: &str) -> PyResult<Selection> {
    let all = [Selection::LeastNorm, Selection::MaxComplementary];
    all.into_iter().find(|selection| selection.name() == name).ok_or_else(|| {
        let [first, second] = all.map(Selection::name);
        invalid(format!("select is '{name}', but must be '{first}' or '{second}'"))
    })
}

pub fn count<T: TryFrom<i128>>(name: &str, value: i128) -> PyResult<T> {
    T::try_from(value).map_err(|_| invalid(format!("{name} is {value}, which is out of range")))
}

pub fn seconds(name: &str, value: f64) -> PyResult<Duration> {
    /// Beyond any run, and safe to add to a clock.
    const FOR_EVER: f64 = 1e9;
    if value >= 0.0 {
        return Ok(Duration::from_secs_f64(value.min(FOR_EVER)));
    }
    Err(invalid(format!("{name} is {value}, but must be 0 or more seconds")))
}
