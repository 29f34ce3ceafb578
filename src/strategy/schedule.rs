//! The loop over the stages of the fast method.

use super::cascade::{Cascade, Precision, Stage};
use super::incumbent::Outcome;
use super::linear::{PRINCIPAL_STAGE, RAY_STAGE, STAGES};
use super::linear_test::{LinearTest, REACH_OF_DOUBLES};
use super::rising::{AFTER_EACH, LAST};
use super::workspace::Workspace;
use crate::accept::{Assessment, Grade};
use crate::linalg::products::Columns;
use crate::number::max_abs;
use crate::problem::Lcp;
use crate::run::{Cause, FinishedBy, Monitor, Observer, StageLog, Status};

/// A violation below this fraction of the largest row's terms is blamed on rounding.
const BLAMED_ON_ROUNDING: f64 = 1e-10;

/// The names of the stages, in the order in which they may first run.
pub(crate) fn stage_names() -> impl Iterator<Item = &'static str> {
    let all = || [STAGES, AFTER_EACH, LAST].into_iter().flatten().map(|stage| stage.name);
    all().enumerate().filter(move |&(k, name)| !all().take(k).any(|it| it == name)).map(|it| it.1)
}

/// Runs the stages until one gives an answer. `None` if Mx + d overflows wherever it was tried.
pub(crate) fn solve_linear(
    test: LinearTest<'_>,
    workspace: &mut Workspace,
    start: Option<&[f64]>,
    observer: Option<&mut Observer<'_>>,
    precision: Option<&Precision<'_>>,
    log: &mut StageLog<'_>,
) -> Option<Outcome> {
    let (problem, limits) = (test.instance.problem, test.instance.limits);
    let mut cascade =
        Cascade::new(&test, workspace, start, observer.map(|it| it as _), precision, solve_part);
    let mut has_tried_principal = false;
    for stage in STAGES {
        run(stage, &mut cascade, log);
        if stage.name == RAY_STAGE {
            cascade.incumbent.refine_any_residual();
        }
        cascade.last_stage = stage.name;
        for stage in AFTER_EACH {
            if !cascade.incumbent.is_settled() {
                run(stage, &mut cascade, log);
            }
        }
        cascade.incumbent.candidate = None;
        let is_beyond_doubles =
            |best: &Assessment| best.is_accurate() && best.residual <= REACH_OF_DOUBLES;
        if limits.reached().is_some()
            || cascade.incumbent.is_settled()
            || cascade.incumbent.best().is_some_and(is_beyond_doubles)
        {
            break;
        }
        has_tried_principal |= stage.name == PRINCIPAL_STAGE;
    }
    let is_beaten = |best: &Assessment| cascade.may_end_at_origin || best.grade() != Grade::Wrong;
    if !cascade.incumbent.best().is_some_and(is_beaten) {
        let _ = cascade.incumbent.offer(&problem.bounds().origin(), FinishedBy::Start);
    }
    // The last stages count no iterations, so that limit stops them only if it has cut doubles short.
    let is_exhausted = has_tried_principal && limits.reached() == Some(Cause::IterationLimit);
    if is_exhausted || limits.reached().is_none() {
        LAST.iter().for_each(|stage| run(stage, &mut cascade, log));
    }
    let mut outcome = cascade.incumbent.conclude(|best| likely_cause(problem, best))?;
    if cascade.has_noise_conflict && outcome.solution.status == Status::Inaccurate {
        outcome.solution.cause = Some(Cause::NoisyConstants);
    }
    outcome.has_failed |= is_exhausted && outcome.solution.cause == Some(Cause::IterationLimit);
    Some(outcome)
}

fn run(stage: &Stage, cascade: &mut Cascade<'_, '_>, log: &mut StageLog<'_>) {
    let limits = cascade.test.instance.limits;
    if !cascade.has_noise_conflict && (stage.applies)(cascade) {
        log.run(stage.name, limits, || {
            let was_settled = cascade.incumbent.is_settled();
            let _ = (stage.run)(cascade);
            let has_finished = cascade.incumbent.claim.is_some()
                || (cascade.incumbent.is_settled() && !was_settled);
            if !cascade.incumbent.is_settled() {
                // A factorization that was cut short only tells its method that it has failed.
                let _ = limits.poll();
            }
            has_finished
        });
    }
}

/// Solves a part of a problem in doubles alone.
fn solve_part(test: LinearTest<'_>, start: Option<&[f64]>) -> Option<Outcome> {
    let workspace = &mut Workspace::new(test.instance.threads);
    solve_linear(test, workspace, start, None, None, &mut StageLog::default())
}

/// Why no better point than `best` was found.
fn likely_cause(problem: &Lcp, best: &Assessment) -> Cause {
    let (_, terms) = Columns::of(problem.m()).affine_with_sizes(&best.x, problem.d());
    let error = problem.bounds().largest_violation(&best.x, &best.y);
    if error <= BLAMED_ON_ROUNDING * max_abs(terms) { Cause::Precision } else { Cause::NoProgress }
}
