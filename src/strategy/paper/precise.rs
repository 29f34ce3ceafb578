//! Algorithm 2.1 with every operation at the precision that was asked for.

use std::sync::Arc;

use rug::{Float, Rational};

use super::{Incumbent, Outcome, STAGE, conclude};
use crate::accept::{Claim, ExactTest, precise_map_claim};
use crate::error::{Error, Result, check_vector};
use crate::exact::check;
use crate::exact::convert::{binary, floats, nearest, shortest_decimal};
use crate::face::{Instance, is_near};
use crate::linalg::{Model, PreciseModel, Source};
use crate::methods::zhao_li::{Algorithm, Driven, End, drive};
use crate::number::round;
use crate::path::{DenseModel, Function, Point};
use crate::run::{
    Cause, FinishedBy, Flow, Iterate, Limits, Monitor, Observer, Options, Solution, StageLog,
};
use crate::strategy::linear_test::{LinearTest, Purpose};
use crate::strategy::map_test::MapTest;
use crate::strategy::precision::Precision;

/// The most bytes for the dense factors.
const MAX_MEMORY: f64 = 2e9;

/// A nonlinear f for any number of bits.
pub(crate) type PreciseMap<'a> = dyn Fn(u32) -> Arc<dyn Function<Float>> + 'a;

pub(crate) fn solve_by_precise_paper(
    precision: &Precision<'_>,
    options: &Options,
    bits: u32,
    start: Option<&[f64]>,
    observer: Option<&mut Observer<'_>>,
    log: &mut StageLog<'_>,
) -> Result<Option<Outcome>> {
    let Ok(ExactTest { instance, exact: rational }) = precision.test() else { return Ok(None) };
    let (Instance { problem, limits, .. }, exact) = (instance, &rational.0);
    check_memory(problem.n(), bits)?;
    let Some(data) = floats(exact, bits, 2) else { return Ok(None) };
    let entries = data.entries().map(|(i, j, value)| (i, j, value.clone())).collect();
    let model = &mut PreciseModel::new(entries, data.d);
    let epsilon = Float::with_val(bits, options.tolerance);
    let prepared = options.paper.prepare(model, problem.bounds(), start, epsilon)?;
    let clamp = |i: usize, x: &Float| {
        let x = exact.lower[i].iter().cloned().fold(x.to_rational().unwrap_or_default(), Ord::max);
        exact.upper[i].iter().cloned().fold(x, Ord::min)
    };
    let accept = |point: &Point<Float>| {
        let x: Vec<Rational> = onto_bounds(point, clamp);
        check::solution(exact, &x, &(rational.residual_scale() * binary(instance.tolerance)))
            .ok()?;
        // Refinement bounds the error of the iterate, and leaves exact zeros in it.
        let x: Vec<f64> = x.iter().map(nearest).collect();
        let is_same =
            |claim: &Claim| claim.solution().is_some_and(|found| is_near(instance, found, &x));
        precision.refine(&x, true).filter(is_same)
    };
    let doubles = LinearTest { instance, purpose: Purpose::Iterate };
    let incumbent = Incumbent::new(&doubles, limits, observer.map(|observer| observer as _));
    Ok(run(prepared, model, InFloats { incumbent, accept: &accept, claim: None }, log))
}

/// Solves the problem of `map`, which `precise` gives with the bits that `options` ask for.
pub(crate) fn solve_map_by_precise_paper(
    map: &dyn Source,
    precise: &PreciseMap<'_>,
    options: &Options,
    start: Option<&[f64]>,
    observer: Option<&mut Observer<'_>>,
) -> Result<Solution> {
    let (bounds, bits) = (map.bounds(), options.bits.unwrap_or(f64::MANTISSA_DIGITS));
    let n = bounds.lower.len();
    options.check(n)?;
    start.map_or(Ok(()), |start| check_vector("the start", start, n))?;
    check_memory(n, bits)?;
    let f = precise(bits);
    let model = &mut DenseModel::nonlinear(f.clone());
    let epsilon = Float::with_val(bits, options.tolerance);
    let (mut algorithm, first, theta) = options.paper.prepare(model, bounds, start, epsilon)?;
    let decimals = |side: &[f64]| {
        let decimal = |bound: f64| Float::with_val(bits, shortest_decimal(bound));
        side.iter().map(|&bound| bound.is_finite().then(|| decimal(bound))).collect()
    };
    algorithm.path = algorithm.path.between(decimals(&bounds.lower), decimals(&bounds.upper))?;
    let (path, limits) = (algorithm.path.clone(), &Limits::new(options));
    let in_doubles = |tolerance| MapTest::new(map, start, limits, tolerance, Purpose::Iterate);
    let (test, of_rounding) = (
        in_doubles(options.tolerance),
        in_doubles(options.tolerance.max(Options::default().tolerance)),
    );
    let accept = |point: &Point<Float>| {
        let x = onto_bounds(point, |i, x| path.clamp(i, x.clone()));
        let y = f.value(&x)?;
        let violation = |i: usize| (path.clamp(i, x[i].clone() - &y[i]) - &x[i]).abs();
        let residual = (0..n).map(violation).fold(Float::new(bits), |most, it| most.max(&it));
        precise_map_claim(&of_rounding, (&x, &y), &residual, options.tolerance)
    };
    let incumbent = Incumbent::new(&test, limits, observer.map(|observer| observer as _));
    let (driven, log) =
        (InFloats { incumbent, accept: &accept, claim: None }, &mut StageLog::default());
    let outcome = run((algorithm, first, theta), model, driven, log);
    let undefined = || Error::value("f", "undefined within the bounds", "finite near the start");
    let mut solution = outcome.ok_or_else(undefined)?.solution;
    solution.stages = std::mem::take(&mut log.reports);
    solution.charge(limits);
    Ok(solution)
}

fn check_memory(n: usize, bits: u32) -> Result<()> {
    let largest = (MAX_MEMORY / f64::from(48 + bits / 8)).sqrt() as usize;
    if n > largest {
        let allowed = format!("at most {largest} for the paper's method at {bits} bits");
        return Err(Error::value("n", n, allowed));
    }
    Ok(())
}

fn run(
    prepared: (Algorithm<Float>, Point<Float>, Float),
    model: &mut dyn Model<Float>,
    mut driven: InFloats<'_, '_>,
    log: &mut StageLog<'_>,
) -> Option<Outcome> {
    let (limits, bits) = (driven.incumbent.limits, prepared.2.prec());
    let (first, mut cause) = (round(&prepared.1.x), Cause::NoProgress);
    log.run(STAGE, limits, || {
        let run = drive(prepared, model, &mut driven);
        limits.count_factorizations(run.iterations);
        limits.count_calls(run.calls);
        if run.end == End::Singular {
            let _ = limits.poll();
        }
        let _ = driven.incumbent.offer(&round(&run.point.x), FinishedBy::Paper);
        if run.end == End::Converged || run.theta < Float::with_val(bits, 1) >> (bits / 2) {
            cause = Cause::Precision;
        }
        driven.claim.is_some() || driven.incumbent.is_settled()
    });
    let mut outcome = conclude(driven.incumbent, &first, cause);
    if let Some((outcome, claim)) = outcome.as_mut().zip(driven.claim) {
        claim.impose(&mut outcome.solution, FinishedBy::Paper);
        outcome.has_failed = false;
    }
    outcome
}

/// x within its bounds, and on each bound that x − y lies beyond.
fn onto_bounds<T: PartialEq<Float>>(
    Point { x, y, .. }: &Point<Float>,
    clamp: impl Fn(usize, &Float) -> T,
) -> Vec<T> {
    let rounded = |i: usize| {
        let target = x[i].clone() - &y[i];
        let bound = clamp(i, &target);
        if bound == target { clamp(i, &x[i]) } else { bound }
    };
    (0..x.len()).map(rounded).collect()
}

struct InFloats<'a, 'o> {
    incumbent: Incumbent<'a, 'o>,
    accept: &'a dyn Fn(&Point<Float>) -> Option<Claim>,
    claim: Option<Claim>,
}

impl Driven<Float> for InFloats<'_, '_> {
    fn observe(&mut self, iterate: &Iterate<'_, Float>) -> Flow {
        self.incumbent.observe(&Iterate {
            iteration: iterate.iteration,
            step: iterate.step,
            theta: iterate.theta.to_f64(),
            x: &round(iterate.x),
            y: &round(iterate.y),
            residual: iterate.residual.to_f64(),
            length: iterate.length.to_f64(),
        })
    }

    fn begin_iteration(&mut self) -> Flow {
        self.incumbent.begin_iteration()
    }

    fn accepts(&mut self, point: &Point<Float>) -> bool {
        self.claim = (self.accept)(point);
        self.claim.is_some()
    }
}
