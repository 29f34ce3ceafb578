//! Many problems of one size.

use std::ops::Range;
use std::sync::Arc;

use p0lcp::{Options, Solution};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::answer::Answer;
use crate::arrays::{Bytes, Object, bytes, optional};
use crate::errors::invalid;
use crate::members::{Data, Matrices, Members, of_member, row};
use crate::settings::Settings;
use crate::solutions::Solutions;
use crate::waiting::{here, is_small, solving};

/// The members that are solved at a time: few enough to stay in cache, or enough to repay a thread.
const PART_ALONE: usize = 64;
const PART_OF_EACH_THREAD: usize = 4096;

impl Data {
    fn solve_part(
        &self,
        part: Range<usize>,
        starts: Option<&[f64]>,
        options: &Options,
    ) -> Vec<p0lcp::Result<Solution>> {
        let start = |k: usize| Some(row(starts?, part.start + k, self.n));
        let only_d_differs = matches!(&self.matrices, Matrices::Listed(all) if all.len() == 1)
            && self.bounds.iter().flatten().all(|bound| bound.len() == self.n);
        if !only_d_differs {
            return p0lcp::solve_batch_from(
                part.len(),
                |k| self.member(part.start + k),
                start,
                options,
            );
        }
        match self.member(part.start) {
            Ok(first) => {
                let ds: Vec<&[f64]> = part.clone().map(|k| row(&self.ds, k, self.n)).collect();
                p0lcp::solve_for_each_d_from(&first, &ds, start, options)
            }
            Err(error) => vec![Err(error)],
        }
    }

    /// Stops at the first bad member, and when it is cancelled.
    fn solve(&self, starts: Option<&[f64]>, options: &Options) -> PyResult<Solutions> {
        let count = self.count;
        let length = match options.threads {
            ..=1 => PART_ALONE,
            threads => PART_OF_EACH_THREAD.saturating_mul(threads),
        };
        let mut solutions = Solutions::default();
        for first in (0..count).step_by(length).take_while(|_| !options.cancel.is_cancelled()) {
            let part = first..first + length.min(count - first);
            for (k, outcome) in part.clone().zip(self.solve_part(part, starts, options)) {
                solutions.push(outcome.map_err(|error| of_member(k, &error))?);
            }
        }
        Ok(solutions)
    }
}

#[pyclass(frozen, module = "p0lcp._native")]
pub struct Batch {
    members: Arc<Data>,
    solutions: Solutions,
    options: Options,
}

#[pymethods]
impl Batch {
    /// Solves them. The package has checked the shape of the starts.
    #[new]
    fn new(
        py: Python<'_>,
        members: &Members,
        starts: Option<Object<'_>>,
        settings: &Settings,
    ) -> PyResult<Self> {
        let (members, starts) = (members.0.clone(), optional(starts.as_ref())?);
        let (shared, n) = (members.clone(), members.n);
        // Other threads would not learn of a signal that this one has seen.
        let is_here = settings.0.threads == 1 && is_small(n);
        let solutions = solving(py, &settings.0, is_here, move |options| {
            shared.solve(starts.as_deref(), options)
        })??;
        Ok(Self { members, solutions, options: settings.0.clone() })
    }

    fn statuses<'py>(&self, py: Python<'py>) -> Vec<Bound<'py, PyString>> {
        let mut last = ("", PyString::new(py, ""));
        let name = |it: &Solution| {
            if last.0 != it.status.name() {
                last = (it.status.name(), PyString::intern(py, it.status.name()));
            }
            last.1.clone()
        };
        self.solutions.rests().map(name).collect()
    }

    /// Every x, every y, every residual, and the members that have warnings.
    fn summary<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Bytes<'py>, Bytes<'py>, Bytes<'py>, Vec<usize>)> {
        let Solutions { x, y, residuals, .. } = &self.solutions;
        let warned = self.solutions.rests().enumerate().filter(|(_, it)| !it.warnings.is_empty());
        let warned = warned.map(|(k, _)| k).collect();
        Ok((bytes(py, x)?, bytes(py, y)?, bytes(py, residuals)?, warned))
    }

    fn __getitem__(&self, py: Python<'_>, k: usize) -> PyResult<Answer> {
        let solution = self.solutions.get(k).ok_or_else(|| invalid("there is no such member"))?;
        let answer =
            here(py, || Answer::explained(solution, || self.members.member(k), &self.options))?;
        answer.map_err(|error| of_member(k, &error))
    }
}
