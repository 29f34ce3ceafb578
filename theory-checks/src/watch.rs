//! Records what the solver does.

use std::ops::ControlFlow;
use std::sync::Arc;

use p0lcp::linalg::{Factorizer, LinearModel, Model};
use p0lcp::methods::zhao_li::{Algorithm, End};
use p0lcp::path::DenseModel;
use p0lcp::problem::LcpData;
use p0lcp::{Iterate, Method, Options, Path, Point, Real, Solver, Step};
use rug::Float;

use crate::case::Case;
use crate::clock::{self, in_time};
use crate::literal::{Literal, Vector, log10, norm};
use crate::reading::Halt;
pub use crate::traced::{trace, trace_all};

/// Why a run is undecided whose centering steps have become too short to reach its goal in any
/// useful time. The theorems give no rate, so it neither confirms nor contradicts them.
pub const JAMMED: &str = "the centering steps have jammed";

/// The most entries of x that one run keeps, over all its iterates.
const MAX_KEPT: usize = 2_000_000;

/// The most bits that a judge adds for cancellation.
pub const MAX_BITS: u32 = 20_000;

/// An iterate.
#[derive(Clone, Debug)]
pub struct Visit {
    pub step: Step,
    pub theta: Float,
    /// x followed by y.
    pub z: Vector,
    /// λ.
    pub length: f64,
}

impl Visit {
    fn of<T: Real>(iterate: &Iterate<'_, T>, widen: impl Fn(&T) -> Float) -> Self {
        let z = iterate.x.iter().chain(iterate.y).map(&widen).collect();
        Self {
            step: iterate.step,
            theta: widen(&iterate.theta),
            z,
            length: iterate.length.to_f64(),
        }
    }

    /// Whether it is held to the stop test, and not to N(β, θ).
    pub fn is_final(&self) -> bool {
        self.step == Step::Final
    }

    pub fn x(&self) -> &[Float] {
        &self.z[..self.z.len() / 2]
    }
}

impl<'a> Literal<'a> {
    /// With more bits than `visits` have, and than cancellation at the last of them costs.
    pub fn beyond(case: &'a Case, visits: &[Visit]) -> Self {
        let on_path = visits.iter().rev().filter(|visit| visit.theta > 0).take(2);
        let needed = on_path.map(|visit| bits_needed(case, visit)).max().unwrap_or(0);
        Self::new(case, 2 * last(visits).theta.prec() + 150 + needed.min(MAX_BITS))
    }
}

/// Whether a run has gone far enough, given its iterates so far.
pub trait Goal: Fn(&[Visit]) -> bool {}

impl<F: Fn(&[Visit]) -> bool> Goal for F {}

pub fn last(visits: &[Visit]) -> &Visit {
    visits.last().expect("a run shows its start")
}

/// θ has come down to `theta`.
pub fn down_to(theta: f64) -> impl Goal {
    move |visits: &[Visit]| last(visits).theta <= theta
}

/// The same, or else `steps` steps have been taken.
pub fn opening(theta: f64, steps: usize) -> impl Goal {
    move |visits: &[Visit]| visits.len() > steps || last(visits).theta <= theta
}

/// Algorithm 2.1 at a precision of `bits`, without its stop test, as the theorems take it.
pub fn run(case: &Case, bits: u32, goal: impl Goal) -> Result<Vec<Visit>, Halt> {
    run_altered(case, bits, goal, |_, _| {})
}

/// The same after `alter` has changed the algorithm or θ⁰, which Step 1 might not allow.
///
/// A run that stops short is repeated with four times the bits. Only a stop that they do not move
/// is the algorithm's own.
pub fn run_altered(
    case: &Case,
    bits: u32,
    goal: impl Goal,
    alter: impl Fn(&mut Algorithm<Float>, &mut Float),
) -> Result<Vec<Visit>, Halt> {
    let attempt = |bits: u32| {
        let data = data(case, bits);
        let within = |algorithm: &mut Algorithm<Float>, theta: &mut Float| {
            let path = algorithm.path.clone().between(data.lower.clone(), data.upper.clone());
            algorithm.path = path.expect("there are bounds for each variable");
            alter(algorithm, theta);
        };
        let entries = data.entries().map(|(i, j, value)| (i, j, value.clone())).collect();
        let model = &mut match &case.f {
            Some(f) => DenseModel::nonlinear(Arc::new(f.clone())),
            None => DenseModel::linear(entries, data.d.clone()),
        };
        record(case, model, Float::with_val(bits, -1), &goal, within, Float::clone)
    };
    let bits = bits * case.gauge.depth;
    let (coarse, _) = attempt(bits)?;
    if goal(&coarse) {
        return Ok(coarse);
    }
    let (fine, end) = attempt(4 * bits)?;
    let place = place_of(&fine);
    if goal(&fine) {
        Ok(fine)
    } else if fine.len() == coarse.len() && bits_needed(case, last(&fine)) < bits {
        Err(Halt::Stopped(format!("{end:?} {place}")))
    } else {
        Err(Halt::undecided(format!("{} bits ran out {place}", 4 * bits)))
    }
}

/// [`run`] in doubles, on the factorizations that the public solver uses. A deeper run needs more.
pub fn run_in_doubles(case: &Case, goal: impl Goal) -> Result<Vec<Visit>, Halt> {
    if case.gauge.depth > 1 {
        return run(case, 96, goal);
    }
    let (problem, factorizer) = (case.problem()?, &mut Factorizer::new(1));
    let model: &mut dyn Model<f64> = match &case.f {
        Some(f) => &mut DenseModel::nonlinear(Arc::new(f.clone())),
        None => &mut LinearModel { m: problem.m(), d: problem.d(), factorizer },
    };
    let (visits, _) = record(case, model, -1.0, &goal, |_, _| {}, widen)?;
    if goal(&visits) { Ok(visits) } else { Err(why_doubles_stopped(case, &visits)) }
}

/// Whether it was rounding or the algorithm that ended a run in doubles after `visits`.
pub fn why_doubles_stopped(case: &Case, visits: &[Visit]) -> Halt {
    let further = run(case, 256, opening(last(visits).theta.to_f64() / 2.0, visits.len()));
    further
        .err()
        .unwrap_or_else(|| Halt::undecided(format!("doubles ran out {}", place_of(visits))))
}

/// The bits that it takes to tell (θa)ᵖ and (θa)^q from the rounding of the other terms of G_θ.
pub fn bits_needed(case: &Case, Visit { theta, z, .. }: &Visit) -> u32 {
    let spread = case.a.iter().map(|a| (log10(theta) + a.log10()).abs()).fold(0.0, f64::max);
    let size = log10(&((norm(z) + 1u32) * (1.0 + case.matrix().amax())));
    ((case.p.max(case.q) * spread + 2.0 * size) * std::f64::consts::LOG2_10) as u32
}

fn place_of(visits: &[Visit]) -> String {
    format!("after {} steps, at θ = {:.3e}", visits.len() - 1, last(visits).theta)
}

/// M, d and the bounds for the solver and the tracer.
pub(crate) fn data(case: &Case, bits: u32) -> LcpData<Float> {
    case.exact().data_within(&case.bounds()).map(|value| Float::with_val(bits, value))
}

/// The iterates up to the goal or to the algorithm's own end. Any other end is undecided.
fn record<T: Real>(
    case: &Case,
    model: &mut dyn Model<T>,
    epsilon: T,
    goal: impl Goal,
    alter: impl Fn(&mut Algorithm<T>, &mut T),
    widen: fn(&T) -> Float,
) -> Result<(Vec<Visit>, End), Halt> {
    let bounds = case.rounded_bounds();
    let max_steps = case.gauge.max_steps.min(MAX_KEPT / case.n());
    let mut allowed = case.parameters();
    if case.q < 1.0 {
        (allowed.q, allowed.beta) = (1.0, None);
    }
    let prepared = allowed.prepare(model, &bounds, Some(&case.x0), epsilon);
    let (mut algorithm, start, mut theta) = prepared.map_err(|error| error.to_string())?;
    // Step 1 refuses q < 1, but the other steps make sense, and show whether q ≥ 1 is needed.
    if case.q < 1.0 {
        let path = case.parameters().path(case.n(), theta.bits());
        algorithm.path = path.map_err(|error| error.to_string())?;
        algorithm.beta = theta.like(case.beta());
    }
    alter(&mut algorithm, &mut theta);
    let mut visits = Vec::new();
    let run = algorithm.run(model, start, theta, &mut |iterate| {
        visits.push(Visit::of(iterate, widen));
        let is_spent = visits.len() > max_steps || in_time().is_err();
        stop_if(goal(&visits) || is_jammed(&visits) || is_spent)
    });
    if run.end != End::Stopped || goal(&visits) {
        return Ok((visits, run.end));
    }
    Err(Halt::undecided(match in_time() {
        _ if is_jammed(&visits) => JAMMED.into(),
        Ok(()) => format!("the run is too slow: it was given up {}", place_of(&visits)),
        Err(late) => format!("{late}, {}", place_of(&visits)),
    }))
}

/// Forty steps with λ < 1e-4 have not halved θ.
fn is_jammed(visits: &[Visit]) -> bool {
    visits.last_chunk::<40>().is_some_and(|steps| {
        steps.iter().all(|step| step.length < 1e-4) && steps[0].theta < steps[39].theta.clone() * 2
    })
}

fn widen(value: &f64) -> Float {
    Float::with_val(f64::MANTISSA_DIGITS, value)
}

/// The public solver with [`Method::Paper`]. It may end before `goal`: at an exact solution, whose
/// step is then [`Step::Final`], or because it has no next step.
pub fn solve(case: &Case, goal: impl Goal) -> Result<Vec<Visit>, Halt> {
    let mut options = Options::default();
    (options.method, options.paper, options.bits) = (Method::Paper, case.parameters(), Some(53));
    (options.tolerance, options.max_iterations) = (f64::MIN_POSITIVE, case.gauge.max_steps);
    options.time_limit = clock::left();
    let (mut visits, mut is_exact) = (Vec::new(), false);
    let observer = &mut |iterate: &Iterate<'_>| {
        visits.push(Visit::of(iterate, widen));
        is_exact = iterate.residual <= f64::MIN_POSITIVE;
        stop_if(goal(&visits))
    };
    let solved = match case.f {
        Some(_) => case.ncp()?.solve_observed(&options, Some(&case.x0), observer),
        None => Solver::new(case.problem()?, options)
            .and_then(|mut it| it.solve_observed(Some(&case.x0), observer)),
    };
    in_time()?;
    solved.map_err(|error| error.to_string())?;
    let end = visits.last().cloned().ok_or("the solver showed no iterate")?;
    if is_exact && end.step != Step::Final && !goal(&visits) {
        visits.push(Visit { step: Step::Final, ..end });
    }
    Ok(visits)
}

fn stop_if(is_done: bool) -> ControlFlow<()> {
    if is_done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

/// The solver's own G_θ, and its form of the point `z`, at the precision of `z`.
pub fn solver_path(case: &Case, z: &[Float]) -> Result<(Path<Float>, Point<Float>), String> {
    let (bits, (x, y)) = (z[0].prec(), z.split_at(case.n()));
    let f = Literal::new(case, bits).f(x);
    let path = case.parameters().path(case.n(), bits).map(|it| it.within(&case.rounded_bounds()));
    let both = path.and_then(|path| Ok((path, Point::new(x.to_vec(), y.to_vec(), f)?)));
    both.map_err(|error| error.to_string())
}
