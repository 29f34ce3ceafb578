//! Algorithm 2.1 with every operation at the precision that was asked for.

use rug::{Float, Rational};

use super::{Incumbent, Outcome, STAGE, conclude};
use crate::accept::{Claim, ExactTest};
use crate::error::{Error, Result};
use crate::exact::check;
use crate::exact::convert::{binary, floats};
use crate::face::{Instance, is_near};
use crate::linalg::PreciseModel;
use crate::methods::zhao_li::{Driven, End, drive};
use crate::number::round;
use crate::path::Point;
use crate::run::{Cause, FinishedBy, Flow, Iterate, Monitor, Observer, Options, StageLog};
use crate::strategy::linear_test::{LinearTest, Purpose};
use crate::strategy::precision::Precision;

/// The most bytes for the dense factors.
const MAX_MEMORY: f64 = 2e9;

pub(crate) fn solve_by_precise_paper(
    precision: &Precision<'_>,
    options: &Options,
    bits: u32,
    start: Option<&[f64]>,
    observer: Option<&mut Observer<'_>>,
    log: &mut StageLog<'_>,
) -> Result<Option<Outcome>> {
    let Ok(test) = precision.test() else { return Ok(None) };
    let instance @ Instance { problem, limits, .. } = test.instance;
    let largest = (MAX_MEMORY / f64::from(48 + bits / 8)).sqrt() as usize;
    if problem.n() > largest {
        let allowed = format!("at most {largest} for the paper's method at {bits} bits");
        return Err(Error::value("n", problem.n(), allowed));
    }
    let Some(data) = floats(&test.exact.0, bits, 2) else { return Ok(None) };
    let entries = data.entries().map(|(i, j, value)| (i, j, value.clone())).collect();
    let model = &mut PreciseModel::new(entries, data.d);
    let epsilon = Float::with_val(bits, options.tolerance);
    let prepared = options.paper.prepare(model, problem.bounds(), start, epsilon)?;
    let doubles = LinearTest { instance, purpose: Purpose::Iterate };
    let incumbent = Incumbent::new(&doubles, limits, observer.map(|observer| observer as _));
    let (first, mut cause) = (round(&prepared.1.x), Cause::NoProgress);
    let mut driven = InFloats { incumbent, test, precision, claim: None };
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
    Ok(outcome)
}

struct InFloats<'a, 'o> {
    incumbent: Incumbent<'a, 'o>,
    test: ExactTest<'a>,
    precision: &'a Precision<'a>,
    claim: Option<Claim>,
}

impl InFloats<'_, '_> {
    /// The point within the bounds that is nearest to `x`, in entry `i`.
    fn clamp(&self, i: usize, x: &Float) -> Rational {
        let data = &self.test.exact.0;
        let x = data.lower[i].iter().cloned().fold(x.to_rational().unwrap_or_default(), Ord::max);
        data.upper[i].iter().cloned().fold(x, Ord::min)
    }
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

    fn accepts(&mut self, Point { x, y, .. }: &Point<Float>) -> bool {
        let rounded = |i: usize| {
            let target = x[i].clone() - &y[i];
            let bound = self.clamp(i, &target);
            if bound == target { self.clamp(i, &x[i]) } else { bound }
        };
        let x: Vec<Rational> = (0..x.len()).map(rounded).collect();
        let ExactTest { instance, exact } = self.test;
        if check::solution(&exact.0, &x, &(exact.residual_scale() * binary(instance.tolerance)))
            .is_ok()
        {
            // Refinement bounds the error of the iterate, and leaves exact zeros in it.
            let x: Vec<f64> = x.iter().map(crate::exact::convert::nearest).collect();
            let is_same =
                |claim: &Claim| claim.solution().is_some_and(|found| is_near(instance, found, &x));
            self.claim = self.precision.refine(&x, true).filter(is_same);
        }
        self.claim.is_some()
    }
}
