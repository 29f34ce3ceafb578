//! The stages of the fast method on an LCP, from the cheapest to the last resort.

use super::cascade::{Cascade, Stage, stage};
use super::restarts::{self, stop_at_answer};
use super::{backstop, blocks, routing};
use crate::face::{Instance, Place};
use crate::linalg::{Factorizer, LinearModel, System};
use crate::methods::active_set::ActiveSet;
use crate::methods::interior::{self, End, Settings};
use crate::methods::lemke::sparse::Tolerances;
use crate::methods::multilevel::Multilevel;
use crate::methods::{farkas, gauss_seidel, lemke};
use crate::number::{DoubleDouble, Real};
use crate::run::{FinishedBy, Flow, Monitor};

/// The stage that most problems could rely on alone. Once it has failed, so have doubles, for all that
/// an iteration limit may cut the later stages short.
pub(super) const PRINCIPAL_STAGE: &str = "interior";

pub(super) const START_STAGE: &str = "start";

pub(super) const PIVOT_STAGE: &str = "lemke";

/// The stage that seeks a proof of infeasibility.
pub(super) const RAY_STAGE: &str = "farkas";

pub(super) const STAGES: &[Stage] = &[
    stage(START_STAGE, |c| c.start.is_some() || c.may_end_at_origin, start),
    stage("warm-start", suits_warm_start, warm_start),
    stage(PIVOT_STAGE, |c| c.start.is_none() && c.facts.first_pivots().is_some(), pivot),
    stage("lemke-howson", |c| c.facts.players().is_some(), seek_equilibrium),
    stage("gauss-seidel", |c| !c.has_pivoted && c.facts.may_sweep(), sweep),
    stage("active-set", |c| is_swept(c) && (c.facts.is_dense() || c.start.is_some()), active_set),
    stage(
        "multilevel",
        |c| is_swept(c) && !c.facts.is_dense() && c.facts.is_diffusive(),
        multilevel,
    ),
    stage(
        "small-blocks",
        |c| has_only_small_blocks(c) || (c.nearly_solved().is_some() && is_reducible(c)),
        blocks::solve_in_turn,
    ),
    stage("scaled-active-set", |c| c.start.is_some() || c.pivoted.is_some(), repair),
    stage(PRINCIPAL_STAGE, |_| true, |c| c.on_reduced(follow_interior)),
    stage(
        RAY_STAGE,
        |_| true,
        |c| c.on_scaled(|_, system, factorizer, monitor| seek_ray(system, factorizer, monitor)),
    ),
    stage("rescaled-farkas", hides_rows, |c| c.on_rescaled(seek_ray)),
    stage("blocks", is_reducible, blocks::solve_in_turn),
    stage("conservative-interior", |_| true, conservative_interior),
    stage("sparse-lemke", |_| true, |c| pivot_on_factors(c, 0.0, routing::PIVOTING)),
    stage(
        "precise-lemke",
        |c| c.may_raise_precision(),
        |c| pivot_in_pairs(c, routing::SHIFTED_PIVOTING),
    ),
    stage(
        "precise-lemke",
        |c| c.may_raise_precision(),
        |c| pivot_in_pairs(c, routing::PRECISE_PIVOTING),
    ),
    stage("path", |_| true, |c| c.on_exactly_scaled(true, backstop::follow)),
    #[cfg(feature = "exact")]
    super::rising::EXACT,
    stage(
        "precise-path",
        |c| c.may_raise_precision() && !c.facts.is_outside_p0(),
        follow_precisely,
    ),
    stage(
        "scattered-starts",
        |c| c.facts.scattered_starts() > 0 && c.facts.is_outside_p0(),
        scatter,
    ),
];

/// Whether the sweeps have had their turn, on a matrix whose diagonal can weigh the steps after them.
fn is_swept(cascade: &Cascade<'_, '_>) -> bool {
    !cascade.has_pivoted && cascade.facts.has_positive_diagonal()
}

fn is_reducible(Cascade { test, .. }: &Cascade<'_, '_>) -> bool {
    test.instance.analysis.blocks(test.instance.problem).len() > 1
}

fn has_only_small_blocks(Cascade { test, start, .. }: &Cascade<'_, '_>) -> bool {
    let Instance { problem, analysis, .. } = test.instance;
    let is_small = |block: &Vec<usize>| block.len() * routing::SMALL_BLOCK_ONE_IN <= problem.n();
    start.is_none() && analysis.blocks(problem).iter().all(is_small)
}

/// Whether a point meets the tolerance by its residual and is no solution, while the scaling has not
/// looked at d. A program's costs may then be tiny beside its limits.
fn hides_rows(cascade: &Cascade<'_, '_>) -> bool {
    let Instance { problem, analysis, .. } = cascade.test.instance;
    cascade.nearly_solved().is_some() && !analysis.scaling(problem).depends_on_d
}

fn start(cascade: &mut Cascade<'_, '_>) -> Flow {
    let tolerance = cascade.tolerance();
    let Cascade { facts, incumbent, start, test, workspace, may_end_at_origin, .. } = cascade;
    if *may_end_at_origin {
        incumbent.offer(&facts.system.bounds.origin(), FinishedBy::Start)?;
    }
    let Some(x) = start else { return Flow::Continue(()) };
    let (may_be_solved, is_promising) = facts.rate_start(x, tolerance);
    if may_be_solved && facts.has_positive_diagonal() {
        let (system, factorizer) = (facts.system, &mut workspace.direct);
        let mut newton = ActiveSet { system, factorizer, weights: Some(facts.diagonal()) };
        newton.offer(x, test.instance.limits, incumbent)?;
    } else if may_be_solved {
        incumbent.offer(x, FinishedBy::Start)?;
    }
    start.take_if(|_| !(is_promising || workspace.trusts_start));
    Flow::Continue(())
}

fn suits_warm_start(Cascade { start, facts, .. }: &Cascade<'_, '_>) -> bool {
    start.is_some() && facts.has_positive_diagonal() && !facts.sweeps_help_start()
}

fn warm_start(cascade: &mut Cascade<'_, '_>) -> Flow {
    let Some(x) = cascade.start.take() else { return Flow::Continue(()) };
    let (mut newton, monitor) = unscaled_newton(cascade);
    newton.run_on_support(x, routing::WARM, monitor).map_continue(drop)
}

fn pivot(cascade: &mut Cascade<'_, '_>) -> Flow {
    let Cascade { facts, incumbent, has_pivoted, pivoted, .. } = cascade;
    if let Some(limit) = facts.first_pivots() {
        *has_pivoted = true;
        *pivoted = lemke::pivot(facts.system, limit, incumbent)?;
    }
    Flow::Continue(())
}

fn seek_equilibrium(Cascade { facts, incumbent, .. }: &mut Cascade<'_, '_>) -> Flow {
    let Some(players) = facts.players() else { return Flow::Continue(()) };
    lemke::howson::seek_equilibrium(facts.system, players, routing::GAME_WORK, incumbent)
}

fn sweep(cascade: &mut Cascade<'_, '_>) -> Flow {
    let tolerance = cascade.tolerance();
    let Cascade { facts, incumbent, start, swept, .. } = cascade;
    let from = start.clone().unwrap_or_else(|| facts.system.bounds.origin());
    // Young's theory is that of diffusion. On other matrices over-relaxation may slow the sweeps.
    let over_relaxes = &|| !facts.is_dense() && facts.is_diffusive();
    let (budget, guesses) = (&|| facts.sweep_budget(), &|| facts.guessing_sweeps());
    let (diagonal, plan) = (facts.diagonal(), gauss_seidel::Plan { budget, guesses, over_relaxes });
    *swept = gauss_seidel::sweep(facts.system, diagonal, from, plan, tolerance, incumbent)?;
    Flow::Continue(())
}

fn active_set(cascade: &mut Cascade<'_, '_>) -> Flow {
    let (start, swept, facts) = (cascade.start.take(), swept_point(cascade), &cascade.facts);
    let patience = match () {
        () if facts.is_dense() => Some(routing::DENSE_GUESS),
        () => facts.is_diffusive().then_some(routing::FINE_WARM),
    };
    let (mut newton, monitor) = unscaled_newton(cascade);
    match (patience, start) {
        (None, Some(x)) => newton.run_on_support(x, routing::WARM, monitor),
        _ => newton.run_from(swept, patience.unwrap_or(routing::GUESS), monitor),
    }
    .map_continue(drop)
}

fn multilevel(cascade: &mut Cascade<'_, '_>) -> Flow {
    let mut levels = Multilevel {
        smooth: gauss_seidel::smooth,
        solve: |system, diagonal, x, monitor| {
            let factorizer = &mut Factorizer::new(1);
            let mut newton = ActiveSet { system, factorizer, weights: Some(diagonal) };
            newton.run_from(x, routing::COARSE, monitor)
        },
        limits: cascade.test.instance.limits,
    };
    // Where no coarser grid can be built, sweeps that have converged at all are a guess too.
    let improved = levels.improve(cascade.facts.system, swept_point(cascade))?;
    let patience = if improved.is_some() { routing::FINE } else { routing::GUESS };
    let Some(x) = improved.or(cascade.swept.clone()) else { return Flow::Continue(()) };
    let (mut newton, monitor) = unscaled_newton(cascade);
    newton.run_from(x, patience, monitor).map_continue(drop)
}

fn swept_point(cascade: &Cascade<'_, '_>) -> Vec<f64> {
    cascade.swept.clone().unwrap_or_else(|| cascade.facts.system.bounds.origin())
}

fn unscaled_newton<'a>(cascade: &'a mut Cascade<'_, '_>) -> (ActiveSet<'a>, &'a mut dyn Monitor) {
    let Cascade { facts, workspace, incumbent, .. } = cascade;
    let (system, factorizer) = (facts.system, &mut workspace.direct);
    (ActiveSet { system, factorizer, weights: Some(facts.diagonal()) }, incumbent)
}

/// Rounding may spoil the point where Lemke's method ends, but seldom its active set.
fn repair(cascade: &mut Cascade<'_, '_>) -> Flow {
    let Some(x) = cascade.start.take().or(cascade.pivoted.take()) else {
        return Flow::Continue(());
    };
    cascade.on_scaled(|scaled, system, factorizer, monitor| {
        let mut newton = ActiveSet { system, factorizer, weights: None };
        newton.run_from(scaled.scale_point(&x), routing::GUESS, monitor).map_continue(drop)
    })
}

fn crossover(
    system: System<'_>,
    factorizer: &mut Factorizer,
    x: Vec<f64>,
    places: Vec<Place>,
    monitor: &mut dyn Monitor,
) -> Flow {
    let mut newton = ActiveSet { system, factorizer, weights: None };
    newton.run(x, places, routing::CROSSOVER, monitor).map_continue(drop)
}

fn follow_interior(
    system: System<'_>,
    factorizer: &mut Factorizer,
    monitor: &mut dyn Monitor,
) -> Flow {
    for (k, initial_scale) in (1..).zip(routing::INITIAL_SCALES) {
        let may_outgrow = k < routing::INITIAL_SCALES.len();
        let settings = Settings { initial_scale, steps_apart: true, may_outgrow, crossover };
        if interior::follow(system, factorizer, settings, monitor)? != End::Outgrown {
            break;
        }
    }
    Flow::Continue(())
}

fn conservative_interior(cascade: &mut Cascade<'_, '_>) -> Flow {
    cascade.on_scaled(|_, system, factorizer, monitor| {
        for initial_scale in routing::CONSERVATIVE_INITIAL_SCALES {
            let settings =
                Settings { initial_scale, steps_apart: false, may_outgrow: false, crossover };
            if interior::follow(system, factorizer, settings, monitor)? == End::NearlyFeasible {
                break;
            }
            stop_at_answer(monitor)?;
        }
        Flow::Continue(())
    })
}

fn seek_ray(system: System<'_>, own: &mut Factorizer, monitor: &mut dyn Monitor) -> Flow {
    let factorizer = &mut Factorizer::new(own.threads());
    let solve = |program: System<'_>, monitor: &mut dyn Monitor| {
        routing::RAY_STARTS.into_iter().try_for_each(|(initial_scale, steps_apart)| {
            let settings = Settings { initial_scale, steps_apart, may_outgrow: false, crossover };
            interior::follow(program, factorizer, settings, monitor).map_continue(drop)
        })
    };
    farkas::seek_ray(system, solve, monitor);
    Flow::Continue(())
}

fn follow_precisely(cascade: &mut Cascade<'_, '_>) -> Flow {
    cascade
        .on_exactly_scaled(true, |system, _, monitor| backstop::follow_precisely(system, monitor))
}

fn pivot_in_pairs(cascade: &mut Cascade<'_, '_>, tolerances: Tolerances) -> Flow {
    pivot_on_factors(cascade, DoubleDouble::with_bits(DoubleDouble::BITS, 0.0), tolerances)
}

fn pivot_on_factors<T: Real>(
    cascade: &mut Cascade<'_, '_>,
    zero: T,
    tolerances: Tolerances,
) -> Flow {
    let limit = cascade.facts.last_pivots();
    cascade.on_exactly_scaled(false, |system, factorizer, monitor| {
        let Some(x) = lemke::sparse::pivot(system, zero, tolerances, limit, monitor)? else {
            return Flow::Continue(());
        };
        let mut newton = ActiveSet { system, factorizer, weights: None };
        newton.run_on_support(x, routing::GUESS, monitor).map_continue(drop)
    })
}

fn scatter(cascade: &mut Cascade<'_, '_>) -> Flow {
    let count = cascade.facts.scattered_starts();
    cascade.on_scaled(|_, System { m, d, bounds, .. }, factorizer, monitor| {
        restarts::scatter(&mut LinearModel { m, d, factorizer }, bounds, count, monitor)
    })
}
