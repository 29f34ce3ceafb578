//! Boxes round planted solutions, and boxes that were forged.

use std::time::Duration;

use p0lcp::answer::{Answer, Claim, Verdict};
use p0lcp::exact::{Enclosure, Proof, RationalLcp};
use p0lcp::nalgebra::{self, dmatrix};
use p0lcp::nalgebra_sparse::CooMatrix;
use p0lcp::program::Program;
use p0lcp::rug::Rational;
use p0lcp::{Lcp, Model, Options};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::json;

use crate::{NONE, TIME, lcp, rationals};

#[path = "../../fuzz/src/enclosures.rs"]
mod forged;

fn enclosure(answer: &Answer) -> &Enclosure {
    match answer.certificate().unwrap().map(|it| &it.proof) {
        Ok(Proof::Enclosure(enclosure)) => enclosure,
        other => panic!("{other:?}"),
    }
}

fn verify(model: &Model, answer: &Answer) -> Verdict {
    model.verify(&Claim::try_from(answer).unwrap(), None, TIME).unwrap()
}

#[test]
fn a_box_holds_the_solution_at_512_bits_and_no_forged_one_that_misses_it_is_verified() {
    let seeds = if std::env::var_os("P0LCP_FULL").is_some() { 20_000 } else { 300 };
    let (mut reasons, mut counts) = (Vec::new(), [0, 0]);
    for seed in 0..seeds {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let forge = move || forged::forge_box(&mut |count| random.random_range(0..count));
        let tally = std::panic::catch_unwind(forge).unwrap_or_else(|_| panic!("seed {seed} fails"));
        reasons.extend(tally.reason);
        counts = [counts[0] + tally.refused, counts[1] + tally.verified];
    }
    println!(
        "{} of {seeds} enclosed; changed boxes refused and verified: {counts:?}",
        reasons.len()
    );
    assert!(reasons.len() as u64 > seeds * 9 / 10 && counts.iter().all(|&it| it > 100));
    for test in ["H-matrix", "Cholesky", "Krawczyk"] {
        assert!(reasons.iter().any(|reason| reason.contains(test)), "{test}");
    }
}

/// 3 times a stencil of (offset, weight) on a square grid, with a solution in thirds. A share of the
/// variables is on the bound, and half of those are degenerate. With no such share, all are free.
fn grid(side: usize, stencil: &[(isize, f64)], on_bound: f64, seed: u64) -> (Lcp, Vec<Rational>) {
    let (n, mut random) = (side * side, ChaCha8Rng::seed_from_u64(seed));
    let third = |_| if random.random_bool(on_bound) { 0 } else { random.random_range(1..99) };
    let thirds: Vec<i32> = (0..n).map(third).collect();
    let slack = |&x: &i32| f64::from(x == 0 && random.random_bool(0.5));
    let (mut m, mut d) = (CooMatrix::new(n, n), thirds.iter().map(slack).collect::<Vec<f64>>());
    for (i, d) in d.iter_mut().enumerate() {
        for &(offset, weight) in stencil {
            if let Some(j) = i.checked_add_signed(offset).filter(|&j| j < n) {
                m.push(i, j, 3.0 * weight);
                *d -= weight * f64::from(thirds[j]);
            }
        }
    }
    let lower = vec![if on_bound > 0.0 { 0.0 } else { -NONE }; n];
    let problem = Lcp::new(m, &d).unwrap().with_bounds(&lower, &vec![NONE; n]).unwrap();
    (problem, thirds.into_iter().map(|it| Rational::from((it, 3))).collect())
}

#[test]
fn each_kind_of_large_grid_is_enclosed_by_its_own_test() {
    let cross = |own, left, right| vec![(0, own), (-1, left), (1, right), (-60, -1.0), (60, -1.0)];
    let plate = [cross(12.0, -4.0, -4.0), vec![(-2, 2.0), (2, 2.0)]].concat();
    for (stencil, on_bound, test) in [
        (cross(4.0, -1.0, -1.0), 0.3, "H-matrix bound;"),
        (cross(7.0, -4.0, 1.0), 0.3, "H-matrix bound;"),
        (plate, 0.02, "Cholesky factorization;"),
        (cross(5.0, -4.0, 2.0), 0.02, "Cholesky factorization;"),
        (cross(-7.0, -1.0, 2.0), 0.0, "normal equations;"),
    ] {
        for seed in 0..2 {
            let (problem, truth) = grid(60, &stencil, on_bound, seed);
            let (exact, model) = (RationalLcp::from_doubles(&problem), Model::from(problem));
            let mut answer = model.solve(&Options::default()).unwrap();
            model.certify(&mut answer, &Options::default(), TIME).unwrap();
            let (own, verdict) = (enclosure(&answer), verify(&model, &answer));
            assert!(
                verdict.exact && verdict.reason.contains(test),
                "{stencil:?} {seed}: {verdict:?}"
            );
            assert!(own.contains(answer.solution().x.as_slice()));
            for ((lower, upper), x) in own.lower.iter().zip(&own.upper).zip(&truth) {
                assert!(
                    lower <= x && x <= upper && upper.clone() - lower < 1e-6,
                    "{stencil:?} {seed}"
                );
            }
            let (mut short, i) = (own.clone(), truth.iter().rposition(|x| *x > 0).unwrap());
            short.upper[i] = truth[i].clone() - (Rational::from(1) >> 200);
            assert!(exact.check(&Proof::Enclosure(short), TIME).is_err(), "{stencil:?} {seed}");
        }
    }
}

#[test]
fn a_definite_matrix_is_recognized_in_any_units() {
    let (problem, truth) =
        grid(50, &[(0, 7.0), (-1, -4.0), (1, -4.0), (-2, 1.0), (2, 1.0)], 0.02, 0);
    let (unit, mut m) = (|i: usize| 2_f64.powi((i * i % 23) as i32), CooMatrix::new(2500, 2500));
    problem.m().for_each_nonzero(|i, j, value| m.push(i, j, unit(i) * value));
    let d: Vec<f64> = problem.d().iter().enumerate().map(|(i, d)| unit(i) * d).collect();
    let model = Model::from(Lcp::new(m, &d).unwrap());
    let mut answer = model.solve(&Options::default()).unwrap();
    model.enclose(&mut answer, &Options::default(), TIME).unwrap();
    let Enclosure { lower, upper, .. } = enclosure(&answer);
    assert!((0..truth.len()).all(|i| lower[i] <= truth[i] && truth[i] <= upper[i]));
    assert!(verify(&model, &answer).reason.contains("Cholesky factorization;"));
}

#[test]
fn a_box_that_holds_no_solution_or_two_is_refused() {
    let singular = lcp([[1.0, 1.0], [1.0, 1.0]], [-2.0, -2.0]);
    let definite = lcp([[2.0, 1.0], [1.0, 2.0]], [-4.0, 1.0]);
    let hair: Rational = (Rational::from(1) >> 2000_u32) + 1;
    for (problem, lower, upper, fault) in [
        (&definite, "1 0", "3 0", None),
        (&definite, "2 0", "2 0", None),
        (&definite, "1 -1/9", "3 1/9", None),
        (&definite, "3 0", "1 0", Some("row 1: the lower end is above")),
        (&definite, "2 -1", "2 0", Some("row 2: the centre of the box is outside")),
        (&definite, "2", "2 0", Some("1 entries for 2 rows")),
        (&definite, "0 0", "0 0", Some("row 1: y may not be complementary")),
        (&singular, "1/2 1/2", "3/2 3/2", Some("no test shows")),
        (&lcp([[-1.0]], [1.0]), "-1/2", "3/2", Some("no test shows")),
        (&lcp([[-1.0]], [-1e-30]), "-1", "1", Some("no test shows")),
        (
            &lcp([[1e300]], [-1e300]),
            &format!("{hair}"),
            &format!("{}", hair.clone().square()),
            Some("the box may miss"),
        ),
        (&lcp([[1e300]], [-1.0]), "0", &"9".repeat(400), Some("row 1 may be undefined")),
    ] {
        let proof = Proof::Enclosure(Enclosure::new(rationals(lower), rationals(upper)));
        let found = RationalLcp::from_doubles(problem).check(&proof, TIME).err();
        let agrees = found.as_ref().zip(fault).is_some_and(|(found, due)| found.contains(due));
        assert!(agrees || (found.is_none() && fault.is_none()), "{lower}, {upper}: {found:?}");
    }
}

#[test]
fn a_true_box_vouches_for_no_wrong_status_and_no_distant_x() {
    let model = Model::from(lcp([[2.0]], [-4.0]));
    let ends = json!({"kind": "enclosure", "lower": ["1"], "upper": ["3"]});
    for (status, x, holds) in
        [("solved", 2.0, true), ("solved", 2.5, false), ("infeasible", 2.0, false)]
    {
        let claim = json!({"status": status, "x": [x], "certificate": ends}).to_string();
        assert_eq!(model.verify(&claim.parse().unwrap(), None, TIME).unwrap().verified, holds);
    }
    for ends in [r#""lower": ["1"]"#, r#""lower": ["nan"], "upper": ["1e999999999"]"#] {
        let text =
            format!(r#"{{"status": "solved", "certificate": {{"kind": "enclosure", {ends}}}}}"#);
        assert!(text.parse::<Claim>().is_err(), "{text}");
    }
}

#[test]
fn a_program_is_enclosed_and_a_solution_that_is_not_isolated_is_proved_exactly() {
    let options = &Options::default();
    let program =
        Program::minimize(&[1.0]).unwrap().with_constraints(dmatrix![3.0], &[1.0], &[NONE]);
    let model = Model::try_from(program.unwrap()).unwrap();
    let mut answer = model.solve(options).unwrap();
    model.enclose(&mut answer, options, TIME).unwrap();
    assert!(enclosure(&answer).contains(&[1.0 / 3.0; 2]) && verify(&model, &answer).exact);
    model.enclose(&mut answer, options, Duration::ZERO).unwrap();
    assert_eq!(answer.certificate(), Some(Err("the time allowed for the proof was used up")));

    let segment = lcp([[3.0, 3.0], [3.0, 3.0]], [-2.0; 2]).with_bounds(&[-NONE; 2], &[NONE; 2]);
    let model = Model::from(segment.unwrap());
    let mut answer = model.solve(options).unwrap();
    model.enclose(&mut answer, options, TIME).unwrap();
    assert!(answer.certificate().unwrap().unwrap_err().contains("may not be isolated"));
    model.certify(&mut answer, options, TIME).unwrap();
    assert!(matches!(answer.certificate().unwrap().unwrap().proof, Proof::Solution(_)));
}
