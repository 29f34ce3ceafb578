//! Many problems of one size.

use std::ops::Range;
use std::sync::Arc;

use p0lcp::{Options, Solution, Solver};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use crate::answer::Answer;
use crate::arrays::{Object, fill, optional};
use crate::errors::{bad_input, invalid};
use crate::members::{Data, Matrices, Members, of_member, row};
use crate::settings::Settings;
use crate::solutions::Solutions;
use crate::waiting::{here, is_small, solving};

/// The members that are solved between two looks at the flag, which may run Python's signal handlers.
const UNWATCHED: usize = 64;

impl Data {
    /// Makes member `k` the problem of a `solver` that holds another.
    fn load(&self, k: usize, solver: &mut Solver) -> p0lcp::Result<()> {
        let n = self.n;
        if !matches!(&self.matrices, Matrices::Listed(all) if all.len() == 1) {
            solver.set_m(self.matrices.of_member(k, n))?;
        }
        solver.set_d(row(&self.ds, k, n))?;
        match &self.bounds {
            Some([lower, upper]) if lower.len().max(upper.len()) > n => {
                solver.set_bounds(row(lower, k, n), row(upper, k, n))
            }
            _ => Ok(()),
        }
    }

    /// Stops at the first bad member, and when it is cancelled.
    fn solve_part(
        &self,
        part: Range<usize>,
        starts: Option<&[f64]>,
        options: &Options,
    ) -> PyResult<Solutions> {
        let (mut solutions, mut kept) = (Solutions::with_room(part.len(), self.n), None);
        for k in part.take_while(|k| k % UNWATCHED != 0 || !options.cancel.is_cancelled()) {
            let bad = |error| of_member(k, &error);
            let solver = match &mut kept {
                Some(solver) => self.load(k, solver).map(|()| solver),
                None => self
                    .member(k)
                    .and_then(|it| Solver::new(it, options.clone()))
                    .map(|it| kept.insert(it)),
            };
            let solver = solver.map_err(bad)?;
            let outcome = match starts {
                Some(starts) => solver.solve_from(row(starts, k, self.n)),
                None => solver.solve(),
            };
            solutions.push(outcome.map_err(bad)?);
        }
        Ok(solutions)
    }

    /// A run of members for each thread.
    fn solve(&self, starts: Option<&[f64]>, options: &Options) -> PyResult<Vec<Solutions>> {
        options.check_threads().map_err(bad_input)?;
        let (length, mut alone) = (self.count.div_ceil(options.threads).max(1), options.clone());
        alone.threads = 1;
        let solve = |_: &mut Option<()>, k: usize| {
            self.solve_part(k * length..self.count.min((k + 1) * length), starts, &alone)
        };
        p0lcp::in_parts(self.count.div_ceil(length), options.threads, solve).into_iter().collect()
    }
}

#[pyclass(frozen, module = "p0lcp._native")]
pub struct Batch {
    members: Arc<Data>,
    parts: Vec<Solutions>,
    options: Options,
}

impl Batch {
    fn rests(&self) -> impl Iterator<Item = &Solution> {
        self.parts.iter().flat_map(Solutions::rests)
    }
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
        let parts = solving(py, &settings.0, is_here, move |options| {
            shared.solve(starts.as_deref(), options)
        })??;
        Ok(Self { members, parts, options: settings.0.clone() })
    }

    fn statuses<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let (mut last, mut rests) = ((None, PyString::new(py, "")), self.rests());
        let name = |_| {
            if let Some(it) = rests.next().filter(|it| last.0 != Some(it.status)) {
                last = (Some(it.status), PyString::intern(py, it.status.name()));
            }
            last.1.clone()
        };
        PyList::new(py, (0..self.members.count).map(name))
    }

    /// The members that have warnings.
    fn warned(&self) -> Vec<usize> {
        self.rests().enumerate().filter(|(_, it)| !it.warnings.is_empty()).map(|it| it.0).collect()
    }

    /// Writes every "x", "y" or "residual" into `target`.
    fn write(&self, name: &str, target: Object<'_>) -> PyResult<()> {
        let parts = self.parts.iter().map(|part| match name {
            "x" => &part.x[..],
            "y" => &part.y,
            _ => &part.residuals,
        });
        fill(&target, parts)
    }

    fn __getitem__(&self, py: Python<'_>, k: usize) -> PyResult<Answer> {
        let length = self.parts.first().map_or(1, |part| part.residuals.len());
        let solution = self.parts.get(k / length).and_then(|part| part.get(k % length));
        let solution = solution.ok_or_else(|| invalid("there is no such member"))?;
        let answer =
            here(py, || Answer::explained(solution, || self.members.member(k), &self.options))?;
        answer.map_err(|error| of_member(k, &error))
    }
}
