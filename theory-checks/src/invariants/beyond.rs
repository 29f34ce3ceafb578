//! The six invariants on problems with other bounds than x ≥ 0, and on nonlinear ones.

use super::{
    complementary, least_norm, membership, monotone, newton, nonsingular, opening_in_doubles,
};
use crate::extended::{Bend, bounded, nonlinear};
use crate::measure::membership::inside;
use crate::measure::theta::falls;
use crate::prelude::*;

const MARGINS: &[f64] = &[hard::PAPER_MARGIN, hard::WIDE_MARGIN, 1.0, 0.01];
const QUADRATIC: &[(f64, f64)] = &[(2.0, 3.0), (2.0, 2.0)];

pub const ROWS: &[Row] = &[
    Row {
        statement: "Invariant: neighbourhood membership (bounds)",
        cases: any_bounded,
        controls: &[Control {
            what: "the run is that for x ≥ 0",
            run: || {
                inside(
                    &Case::segment().between(None, Some(0.25)),
                    &opening_in_doubles(&Case::segment())?,
                )
            },
        }],
        ..membership::ROWS[0]
    },
    Row {
        statement: "Invariant: monotone theta (bounds)",
        cases: any_bounded,
        controls: &[Control {
            what: "a free x and M = −θᵖ, where the solver cannot lower θ",
            run: || (monotone::ROWS[0].check)(&singular_when_free()),
        }],
        ..monotone::ROWS[0]
    },
    Row {
        statement: "Invariant: nonsingular Jacobian (bounds)",
        cases: any_bounded,
        controls: &[Control {
            what: "a free x and M = −θᵖ",
            run: || (nonsingular::ROWS[0].check)(&singular_when_free()),
        }],
        ..nonsingular::ROWS[0]
    },
    Row {
        statement: "Invariant: eventual Newton steps (bounds)",
        cases: || {
            let problems = bounded(Class::ALL, SOLVABLE, &[Condition41]);
            hard::with_margins(with_parameters(problems, QUADRATIC), &MARGINS[..2])
        },
        controls: &[Control {
            what: "y = 0 at an upper bound, which is degenerate",
            run: || {
                newton::has_its_order(
                    &Case::new(&[[1.0]], &[-2.0]).with_offsets(1.0, 1.0).between(None, Some(2.0)),
                )
            },
        }],
        ..newton::ROWS[0]
    },
    Row {
        statement: "Invariant: least-norm limit (bounds)",
        cases: || least_norm::selecting_in_doubles(bounded(MONOTONE, SOLVABLE, &[Solvable])),
        controls: &[Control {
            what: "P* but not PSD",
            run: || least_norm::ends_at_least_norm(&tilted().between(None, None).with_margin(1e10)),
        }],
        ..least_norm::ROWS[0]
    },
    Row {
        statement: "Invariant: maximally complementary limit (bounds)",
        cases: || centred(bounded(P_STAR, SOLVABLE, &[Solvable])),
        controls: &[Control {
            what: "q = 3, which ends at a vertex",
            run: || {
                complementary::has_the_exact_supports(
                    &sloped().between(Some(0.0), Some(5.0)).on_path(1.0),
                )
            },
        }],
        ..complementary::ROWS[0]
    },
    Row {
        statement: "Invariant: neighbourhood membership (nonlinear)",
        cases: any_nonlinear,
        controls: &[Control {
            what: "the run is that of a function with less curvature",
            run: || {
                let flatter = Case::curved(2.0, 2.0).on_path(0.01);
                inside(
                    &Case { f: Case::curved(20.0, 2.0).f, ..flatter.clone() },
                    &opening_in_doubles(&flatter)?,
                )
            },
        }],
        ..membership::ROWS[0]
    },
    Row {
        statement: "Invariant: monotone theta (nonlinear)",
        cases: any_nonlinear,
        controls: &[Control {
            what: "θ⁰ = 1.1, which squaring raises",
            run: || {
                let above_one = |_: &mut Algorithm<Float>, theta: &mut Float| *theta += 0.2;
                Ok(falls(&run_altered(&Case::curved(2.0, 2.0), 128, opening(0.0, 3), above_one)?))
            },
        }],
        ..monotone::ROWS[0]
    },
    Row {
        statement: "Invariant: nonsingular Jacobian (nonlinear)",
        cases: any_nonlinear,
        controls: &[Control {
            what: "a falling f",
            run: || {
                (nonsingular::ROWS[0].check)(&Case::new(&[[-1.0]], &[1.0]).bent(&[Bend::Step])?)
            },
        }],
        ..nonsingular::ROWS[0]
    },
    Row {
        statement: "Invariant: eventual Newton steps (nonlinear)",
        claim: "under Condition 4.1 and p = 2 ≤ q, with b = c = 0 or r < 2, the last steps are Newton steps of order r",
        hypotheses: &[P0, Condition41, Quadratic, RoomForCurvature, BetaAboveOffset, StartInside],
        cases: || {
            let cases = with_parameters(nonlinear(Class::ALL, &[Structure::Unique]), QUADRATIC);
            // f is of size 1. With a much larger β, Newton steps overshoot and centering then jams.
            let start = |case: Case| {
                let beta = case.offset() + 1.0;
                case.on_path(beta)
            };
            newton::repaired(cases).prop_map(start).boxed()
        },
        controls: &[Control {
            what: "b = c = e and r = 2",
            run: || newton::has_its_order(&Case::curved(20.0, 2.0)),
        }],
        ..newton::ROWS[0]
    },
    Row {
        statement: "Invariant: least-norm limit (nonlinear)",
        cases: || least_norm::selecting_in_doubles(nonlinear(MONOTONE, SOLVABLE)),
        controls: &[Control {
            what: "P* but not monotone",
            run: || {
                least_norm::ends_at_least_norm(&tilted().bent(&[Bend::Wave])?.with_margin(1e10))
            },
        }],
        ..least_norm::ROWS[0]
    },
    Row {
        statement: "Invariant: maximally complementary limit (nonlinear)",
        cases: || centred(nonlinear(P_STAR, SOLVABLE)),
        controls: &[Control {
            what: "q = 3, which ends at a vertex",
            run: || {
                complementary::has_the_exact_supports(&sloped().bent(&[Bend::Wave])?.on_path(1.0))
            },
        }],
        ..complementary::ROWS[0]
    },
];

fn any_bounded() -> BoxedStrategy<Case> {
    hard::with_margins(
        with_parameters(bounded(Class::ALL, Structure::ALL, &[]), ANY_EXPONENTS),
        MARGINS,
    )
}

fn any_nonlinear() -> BoxedStrategy<Case> {
    hard::with_margins(with_parameters(nonlinear(Class::ALL, SOLVABLE), ANY_EXPONENTS), MARGINS)
}

/// With p = q = 1, which needs no bound on β, and a start on the path.
fn centred(problems: BoxedStrategy<Case>) -> BoxedStrategy<Case> {
    let problems = problems.prop_filter("n is small or K is empty", complementary::is_quick);
    let start = |case: Case| {
        let case = case.remembering();
        let beta = 0.5 / least_support(&case);
        case.on_path(beta)
    };
    with_parameters(problems, &[(1.0, 1.0)]).prop_map(start).boxed()
}

fn singular_when_free() -> Case {
    Case { theta0: 0.5, ..Case::new(&[[-0.25]], &[1.0]).between(None, None) }
}

fn tilted() -> Case {
    Case { p: 0.5, ..Case::tilted_segment() }
}

/// A segment of solutions along which cᵀx falls.
fn sloped() -> Case {
    Case { c: vec![4.0, 16.0], ..Case::segment() }
}
