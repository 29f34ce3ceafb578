//! θ falls at every step.

use super::{fast, opening_with_end};
use crate::measure::theta::falls;
use crate::prelude::*;

pub const ROWS: &[Row] = &[
    Row {
        statement: "Invariant: monotone theta",
        kind: Kind::Check,
        claim: "θ falls at every step of Algorithm 2.1 in doubles",
        hypotheses: &[P0, QAtLeastOne, StartInside],
        cases: hard::any_run,
        check: falls_at_every_step,
        controls: &[
            Control {
                what: "θ⁰ = 1.1, which squaring raises",
                run: || {
                    let above_one = |_: &mut Algorithm<Float>, theta: &mut Float| *theta += 0.2;
                    Ok(falls(&run_altered(&Case::segment(), 128, opening(0.0, 3), above_one)?))
                },
            },
            Control {
                what: "M = −1 − θᵖ at x = y, where the solver ends the run since it cannot lower θ",
                run: || {
                    falls_at_every_step(&Case {
                        theta0: 0.5,
                        q: 2.0,
                        ..Case::new(&[[-1.25]], &[1.0])
                    })
                },
            },
        ],
    },
    Row {
        statement: "Invariant: monotone theta (fast)",
        kind: Kind::Check,
        claim: "θ falls at every step of the fast method's path: by κ, or after a step of Armijo's",
        hypotheses: &[P0],
        cases: fast::cases,
        check: |case| {
            fast::measure(case, |case, visits| {
                Ok([falls(&visits), fast::steps(&case, &visits)].concat())
            })
        },
        controls: &[
            Control {
                what: "a run across restarts",
                run: || {
                    let paths = fast::paths(&fast::example())?.into_iter();
                    Ok(falls(&paths.flat_map(|(_, visits)| visits).collect::<Vec<_>>()))
                },
            },
            Control {
                what: "a step of Step 2 that keeps 99% of θ",
                run: || altered(|from| Visit { step: Step::Predictor, ..from.clone() }),
            },
            Control {
                what: "a step of Step 3 that does not move",
                run: || {
                    altered(|from| Visit { step: Step::Centering, length: 1.0, ..from.clone() })
                },
            },
        ],
    },
];

/// The step from the start of each path to `next`, with 99% of its θ.
fn altered(next: fn(&Visit) -> Visit) -> Outcome {
    fast::measure(&fast::example(), |case, visits| {
        let to = Visit { theta: visits[0].theta.clone() * 0.99, ..next(&visits[0]) };
        Ok(fast::steps(&case, &[visits[0].clone(), to]))
    })
}

/// The solver shows no iterate whose θ has not fallen, and ends the run instead. So that counts too.
fn falls_at_every_step(case: &Case) -> Outcome {
    let (visits, stopped_short) = opening_with_end(case)?;
    let mut readings = falls(&visits);
    if readings.iter().all(Reading::holds) {
        let stops = match stopped_short.then(|| why_doubles_stopped(case, &visits)) {
            None => 0.0,
            Some(Halt::Stopped(_)) => 1.0,
            Some(undecided) => return Err(undecided),
        };
        readings
            .push(Reading::at_most("steps that could not lower θ", stops, 0.0).at(visits.len()));
    }
    Ok(readings)
}
