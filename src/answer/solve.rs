//! From a model to its answer.

use std::collections::HashSet;
use std::time::Instant;

use super::{Answer, Found};
use crate::error::Result;
use crate::model::{Kind, Model};
use crate::program::Part;
use crate::strategy::solve_small;
use crate::{Observer, Options, Solver, Status};

impl Model {
    /// Solves the model. Answers above 53 bits hold for [its decimals](Self::exact).
    pub fn solve(&self, options: &Options) -> Result<Answer> {
        self.clone().solve_with(options, None, None)
    }

    /// Solves from `start`, if there is one, and shows every iterate to `observer`.
    ///
    /// A program's start holds the variables alone, or all of an earlier answer's x.
    pub fn solve_with(
        self,
        options: &Options,
        start: Option<&[f64]>,
        observer: Option<&mut Observer<'_>>,
    ) -> Result<Answer> {
        let (names, notes) = (self.names().to_vec(), self.notes().to_vec());
        let own = self.algebraic.as_ref().and_then(|algebraic| algebraic.start());
        let (start, prepare) = (start.or(own.as_deref()), self.source());
        let mut constraint_names = Vec::new();
        let found = match &self.kind {
            Kind::Lcp(lcp) => {
                options.check(lcp.n())?;
                let is_plain = start.is_none() && observer.is_none();
                Found::Point(match is_plain.then(|| solve_small(lcp, options)).flatten() {
                    Some(solution) => solution,
                    None => {
                        let mut solver = Solver::sharing(lcp.clone(), options.clone())?;
                        prepare(&mut solver, Part::Whole);
                        solver.run_stages(start, observer)?
                    }
                })
            }
            Kind::Program { program, conditions } => {
                constraint_names = program.constraint_names().to_vec();
                let mut found =
                    program.run(conditions.clone(), options, start, observer, &prepare)?;
                self.algebraic.iter().for_each(|it| it.restate_objective(&mut found));
                Found::Program(found)
            }
            Kind::Nonlinear(model) => {
                Found::Point(model.solve_ncp(options, start.unwrap_or_default(), observer)?)
            }
        };
        let mut answer = Answer { notes, constraint_names, ..Answer::new(found, names, options) };
        if let Some(algebraic) = &self.algebraic {
            let warnings = algebraic.warnings(answer.solution(), options.tolerance);
            answer.solution_mut().warnings.extend(warnings);
        }
        self.explain(&mut answer, options);
        Ok(answer)
    }

    /// Gives an infeasible `answer` to this model its [conflict](Answer::conflict).
    #[doc(hidden)]
    pub fn explain(&self, answer: &mut Answer, options: &Options) {
        let status = answer.solution().status;
        answer.conflict.take_if(|_| status != Status::Infeasible);
        if !matches!(status, Status::Infeasible | Status::Unbounded) || answer.conflict.is_some() {
            return;
        }
        let (clock, rows) = (Instant::now(), self.row_names());
        let conflict = match (&self.kind, &answer.found) {
            (Kind::Lcp(lcp), Found::Point(solution)) => lcp.conflict(solution, options),
            (Kind::Program { program, .. }, Found::Program(found)) => {
                program.conflict(found, options)
            }
            _ => None,
        };
        answer.has_distinct_names = [&rows, self.names()].map(|names| {
            let mut seen = HashSet::new();
            !names.is_empty() && names.iter().all(|name| !name.is_empty() && seen.insert(name))
        });
        answer.conflict = conflict.map(|conflict| conflict.named(&rows, self.names()));
        answer.solution_mut().seconds += clock.elapsed().as_secs_f64();
    }

    /// Tells the solver of a part where to find its decimals, should it need more than doubles.
    pub(super) fn source(&self) -> impl Fn(&mut Solver, Part) + use<> {
        #[cfg(feature = "exact")]
        let files = self.files.clone();
        move |_solver, _part| {
            #[cfg(feature = "exact")]
            if let Some(files) = files.clone() {
                let n = _solver.problem().n();
                let read =
                    move || crate::model::parse_again(&files, n).ok().map(|it| _part.of(&it));
                _solver.source = Some(crate::exact::SourceDecimals(std::sync::Arc::new(read)));
            }
        }
    }
}

#[cfg(feature = "exact")]
impl Part {
    pub(super) fn of(self, loaded: &crate::io::Loaded<rug::Rational>) -> crate::exact::RationalLcp {
        match (self, &loaded.program) {
            (Self::Constraints, Some(program)) => program.feasibility().into(),
            _ => loaded.data.clone().into(),
        }
    }
}
