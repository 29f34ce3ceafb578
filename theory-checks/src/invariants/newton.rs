//! Near a nondegenerate solution every step is a Newton step, and the order of convergence is 2.

use crate::case::Gauge;
use crate::measure::newton_tail;
use crate::prelude::*;

/// θ ends between 1e-100 and its square, and the error near θ² or θ^q.
const BITS: u32 = 3072;
const LAST_THETA: f64 = 1e-100;
const HANDOVER: f64 = 1e-10;

pub const ROWS: &[Row] = &[Row {
    statement: "Invariant: eventual Newton steps",
    kind: Kind::Check,
    claim: "under Condition 4.1 and p = 2 ≤ q, the last steps are all Newton steps, and their order is 2",
    hypotheses: &[P0, Condition41, Quadratic, BetaAboveOffset, StartInside],
    cases: || {
        let named = hard::named().prop_filter("K is empty", is_strictly_complementary);
        let problems = prop_oneof![9 => hard::large(Class::ALL, &[Structure::Unique]), 1 => named];
        let cases = with_parameters(problems, &[(2.0, 3.0), (2.0, 2.0)]);
        hard::with_margins(cases, &[hard::PAPER_MARGIN, hard::WIDE_MARGIN])
    },
    check: has_its_order,
    controls: &[Control {
        what: "M = 1, d = 0, which is degenerate",
        run: || has_its_order(&Case::new(&[[1.0]], &[0.0]).with_offsets(1.0, 1.0)),
    }],
}];

/// The end of a run that goes on long after doubles would have ended it.
pub fn tail(case: &Case) -> Result<Vec<Visit>, Halt> {
    let visits = run(&near_the_end(case)?, BITS, down_to(case.gauge.deep(LAST_THETA)))?;
    if visits.len() < 3 {
        return Err(Halt::undecided("θ⁰ is too small to leave two steps to measure"));
    }
    Ok(visits)
}

/// `cases` with either repair of the tail for a nonlinear f.
pub fn repaired(cases: BoxedStrategy<Case>) -> BoxedStrategy<Case> {
    let repair = |(case, r): (Case, f64)| {
        if r < 2.0 { Case { r, ..case } } else { case.with_offsets(0.0, 0.0) }
    };
    (cases, proptest::sample::select(&[2.0, 2.0, 1.5, 1.75][..])).prop_map(repair).boxed()
}

/// `case` started again where its run passes [`HANDOVER`], since the steps up to there need few bits.
pub fn near_the_end(case: &Case) -> Result<Case, Halt> {
    let approach = run(case, 128, down_to(HANDOVER))?;
    let resumed = |visit: &Visit| {
        let (x0, y0) = (doubles(visit.x()), doubles(&visit.z[case.n()..]));
        Case { x0, y0, theta0: visit.theta.to_f64(), beta: Some(case.beta()), ..case.clone() }
    };
    // Rounding to doubles can move a point out of the neighbourhood.
    let is_inside = |case: &Case| case.theta0 > HANDOVER && StartInside.decide(case) == Ok(true);
    Ok(approach.iter().rev().map(resumed).find(is_inside).unwrap_or_else(|| case.clone()))
}

/// A step that does better than θ² lowers the next quotient. That passes, so a miss is looked at
/// again further on.
pub fn has_its_order(case: &Case) -> Outcome {
    let measure = |case: &Case| newton_tail::measure(case, &tail(case)?, ROUNDING);
    let readings = measure(case)?;
    if readings.iter().all(Reading::holds) || case.gauge.depth > 1 {
        return Ok(readings);
    }
    measure(&Case { gauge: Gauge { depth: 2, ..case.gauge }, ..case.clone() })
}
