//! Algorithm 2.1 with the caller's parameters, on the data as they are.

#[cfg(feature = "exact")]
mod precise;

#[cfg(feature = "exact")]
pub(crate) use precise::{PreciseMap, solve_by_precise_paper, solve_map_by_precise_paper};

use super::incumbent::{Incumbent, Outcome};
use super::linear_test::{LinearTest, Purpose};
use super::workspace::Workspace;
use crate::error::Result;
use crate::face::Instance;
use crate::linalg::{LinearModel, Model};
use crate::methods::zhao_li::{Driven, End, drive};
use crate::number::max_abs;
use crate::path::Point;
use crate::problem::Bounds;
use crate::run::{Cause, FinishedBy, Flow, Iterate, Monitor, Observer, Options, StageLog};

pub(super) const STAGE: &str = "paper";

/// Below this θ, a run in doubles that cannot go on has run out of digits.
const EXHAUSTED: f64 = 1e-10;

/// Iterates that have grown by this factor are diverging.
const DIVERGED: f64 = 1e12;

/// A run that takes this many iterations has failed, whatever the limit that ends it.
const HOPELESS: usize = 1000;

pub(crate) fn solve_by_paper(
    instance: Instance<'_>,
    options: &Options,
    workspace: &mut Workspace,
    start: Option<&[f64]>,
    observer: Option<&mut Observer<'_>>,
    log: &mut StageLog<'_>,
) -> Result<Option<Outcome>> {
    let (problem, test) = (instance.problem, LinearTest { instance, purpose: Purpose::Iterate });
    let factorizer = &mut workspace.direct;
    let model = &mut LinearModel { m: problem.m(), d: problem.d(), factorizer };
    let incumbent = Incumbent::new(&test, instance.limits, observer.map(|observer| observer as _));
    run(model, problem.bounds(), options, start, incumbent, log)
}

/// Runs in doubles, on a problem that is linear or not.
pub(super) fn run(
    model: &mut dyn Model<f64>,
    bounds: &Bounds,
    options: &Options,
    start: Option<&[f64]>,
    mut incumbent: Incumbent<'_, '_>,
    log: &mut StageLog<'_>,
) -> Result<Option<Outcome>> {
    let prepared = options.paper.prepare(model, bounds, start, options.tolerance)?;
    let (first, limits, mut cause) = (prepared.1.x.clone(), incumbent.limits, Cause::NoProgress);
    log.run(STAGE, limits, || {
        let run = drive(prepared, model, &mut InDoubles { incumbent: &mut incumbent, bounds });
        limits.count_factorizations(run.iterations);
        limits.count_calls(run.calls);
        if run.end == End::Singular {
            let _ = limits.poll();
        }
        if has_diverged(&first, &run.point.x) {
            cause = Cause::Diverging;
        } else if matches!(run.end, End::Converged | End::Underflow) || run.theta < EXHAUSTED {
            cause = Cause::Precision;
        }
        incumbent.is_settled()
    });
    Ok(conclude(incumbent, &first, cause))
}

fn conclude(mut incumbent: Incumbent<'_, '_>, first: &[f64], cause: Cause) -> Option<Outcome> {
    if incumbent.best().is_none() {
        let _ = incumbent.offer(first, FinishedBy::Start);
    }
    let is_hopeless = incumbent.limits.cost().iterations >= HOPELESS;
    let mut outcome = incumbent.conclude(|_| cause)?;
    outcome.has_failed |= is_hopeless && outcome.solution.cause == Some(Cause::IterationLimit);
    Some(outcome)
}

pub(super) fn has_diverged(from: &[f64], to: &[f64]) -> bool {
    max_abs(to.iter().copied()) > DIVERGED * (1.0 + max_abs(from.iter().copied()))
}

struct InDoubles<'r, 'a, 'o> {
    incumbent: &'r mut Incumbent<'a, 'o>,
    bounds: &'r Bounds,
}

impl Driven<f64> for InDoubles<'_, '_, '_> {
    fn observe(&mut self, iterate: &Iterate<'_>) -> Flow {
        self.incumbent.observe(iterate)
    }

    fn begin_iteration(&mut self) -> Flow {
        self.incumbent.begin_iteration()
    }

    fn accepts(&mut self, Point { x, y, .. }: &Point<f64>) -> bool {
        [x, &self.bounds.round_all(x, y)].into_iter().any(|x| {
            let _ = self.incumbent.offer(x, FinishedBy::Paper);
            self.incumbent.is_settled()
        })
    }
}
