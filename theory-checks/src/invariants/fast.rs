//! The safeguarded path of the fast method, in the paper's terms.

use p0lcp::strategy::{Recorded, record_path};

use crate::measure::membership::Rounding;
use crate::prelude::*;

/// √μ at the start, and the tries of Step 2 if not the usual number. With none, only Steps 3 and 4 run.
const COURSES: [(f64, Option<usize>); 3] = [(10.0, None), (1.0, Some(1)), (100.0, Some(0))];

/// The iterates of a path that are judged.
const JUDGED: usize = 60;

/// The constants that `paper-notes/fast-method.md` states.
const KAPPA: f64 = 0.98;
const SIGMA: f64 = 1e-4;

/// Each path with the problem and the parameters whose neighbourhood it keeps to. β is computed
/// from the start, before the run.
pub fn paths(case: &Case) -> Result<Vec<(Case, Vec<Visit>)>, Halt> {
    let problem = case.problem()?;
    let follow = |&(spread, tries): &(f64, Option<usize>)| {
        in_time()?;
        let record = record_path(&problem, spread, tries, JUDGED);
        let record = record.ok_or("the fast method has no start")?;
        let scaled = case.with_d(&record.d).with_exponents(1.0, 2.0);
        let visit = |Recorded { theta, x, y, lambda }: Recorded| Visit {
            step: if lambda.is_some() { Step::Centering } else { Step::Predictor },
            theta: Float::with_val(53, theta),
            z: x.iter().chain(&y).map(|z| Float::with_val(53, z)).collect(),
            length: lambda.unwrap_or(1.0),
        };
        let visits: Vec<Visit> = record.iterates.into_iter().map(visit).collect();
        visits.first().ok_or("the fast method showed no iterate")?;
        Ok((Case { beta: Some(record.beta), ..scaled }, visits))
    };
    COURSES.iter().map(follow).collect()
}

/// Whether each step is one that a safeguarded run may take: it cuts θ by κ, or passes Armijo's test.
pub fn steps(case: &Case, visits: &[Visit]) -> Vec<Reading> {
    let (literal, rounding) = (Literal::beyond(case, visits), Rounding::of_solver(visits));
    let judge = |(pair, k): (&[Visit], usize)| {
        let (from, to) = (&pair[0], &pair[1]);
        if to.step == Step::Predictor {
            let ratio = to.theta.to_f64() / from.theta.to_f64();
            return Reading::at_most("θᵏ⁺¹/κθᵏ in Step 2", ratio / KAPPA, 1.0 + ROUNDING).at(k);
        }
        let allowed = literal.distance(&from.theta, &from.z) * (1.0 - SIGMA * to.length)
            + norm(&rounding.allowance(&literal, &from.theta, &from.z));
        let ratio = norm(&rounding.excess(&literal, &from.theta, &to.z)) / allowed;
        Reading::at_most("distance after Step 3 / its bound", ratio.to_f64(), 1.0 + ROUNDING).at(k)
    };
    visits.windows(2).zip(1..).map(judge).collect()
}

/// Problems on which the method really follows a path: three steps at least, and θ falls tenfold.
pub fn cases() -> BoxedStrategy<Case> {
    let follows = |(_, visits): &(Case, Vec<Visit>)| {
        visits.len() > 3 && visits[0].theta.to_f64() > 10.0 * last(visits).theta.to_f64()
    };
    let structures = [SOLVABLE, Structure::NONCONVEX].concat();
    let cases = prop_oneof![9 => hard::large(Class::ALL, &structures), 1 => hard::named()];
    let is_followed = move |case: &Case| paths(case).is_ok_and(|paths| paths.iter().any(follows));
    cases.prop_filter("a path is followed", is_followed).boxed()
}

/// What `measure` finds on all the paths.
pub fn measure(case: &Case, measure: impl Fn(Case, Vec<Visit>) -> Outcome) -> Outcome {
    let all = paths(case)?.into_iter().map(|(scaled, visits)| measure(scaled, visits));
    Ok(all.collect::<Result<Vec<_>, _>>()?.concat())
}

/// A problem whose paths are long.
pub fn example() -> Case {
    Case::new(&[[0.0, -1.0, 2.0], [1.0, 0.0, -1.0], [-2.0, 1.0, 0.0]], &[1.0, -3.0, 5.0])
}
