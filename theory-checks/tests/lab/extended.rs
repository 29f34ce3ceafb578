//! The oracles and generators of problems with bounds or a nonlinear f, and the search of N(β, θ).

use p0lcp::generate::Class;
use p0lcp::io::NlFile;
use p0lcp::path::Function;
use rug::{Float, Rational};
use theory_checks::extended::{bounded, nonlinear};
use theory_checks::facts::Solutions;
use theory_checks::formula::{Arithmetic, Formula, Interval};
use theory_checks::literal::{Literal, gap, minus};
use theory_checks::oracle::Bound;
use theory_checks::oracle::algebra::rationals;
use theory_checks::strategies::{P_STAR, SOLVABLE, any_p0};
use theory_checks::worst::farthest;
use theory_checks::{Case, hypothesis::Hypothesis};

use crate::facts::drawn;

/// The `.nl` file of x ≥ 0 ⟂ `rows`, each in prefix form with blanks between its records.
pub fn nl(rows: &[&str]) -> String {
    let n = rows.len();
    let each = |line: &dyn Fn(usize) -> String| (0..n).map(line).collect::<String>();
    format!(
        "g3 1 1 0\n {n} {n} 0 0 0\n {n} 0\n 0 0\n 0 0 0\n 0 0 0 1\n 0 0 0 0 0\n 0 0\n 0 0\n 0 0 0 0 0\n{}x{n}\n{}r\n{}b\n{}",
        each(&|i| format!("C{i}\n{}\n", rows[i].replace(' ', "\n"))),
        each(&|i| format!("{i} 1\n")),
        each(&|i| format!("5 1 {}\n", i + 1)),
        each(&|_| "2 0\n".into()),
    )
}

#[test]
fn our_rules_and_the_librarys_agree_on_every_smooth_operator() {
    let unary = [16, 37, 38, 39, 40, 41, 42, 43, 44, 45, 46, 47, 49, 50, 51, 53, 77]
        .map(|code| format!("o{code} o2 n0.3 v0"));
    let others = [
        "o52 v1",
        "o0 v0 v1",
        "o1 v0 v1",
        "o2 v0 v0",
        "o3 v0 v1",
        "o5 v0 v1",
        "o5 v1 n0.1",
        "o5 o16 v1 n3",
        "o54 3 v0 v1 v0",
    ];
    for row in unary.iter().map(String::as_str).chain(others) {
        let rows =
            NlFile::new("m.nl", nl(&[row, "o2 v0 v1"]).into()).model().unwrap().rows().unwrap();
        let (ours, theirs) = (Formula::of(&rows).unwrap(), rows.with_bits::<Float>(512));
        let x = [0.625, 2.25].map(|x| Float::with_val(512, x));
        assert!(gap(&ours.at(&x), &theirs.value(&x).unwrap()) < 1e-150, "{row}");
        let [ours_slopes, their_slopes] =
            [ours.jacobian(&x[..]), theirs.jacobian(&x)].map(|entries| {
                let mut dense = vec![Float::new(512); 4];
                entries.unwrap().into_iter().for_each(|(i, j, slope)| dense[2 * i + j] = slope);
                dense
            });
        assert!(gap(&ours_slopes, &their_slopes) < 1e-150, "{row}");
        let around = [Interval::new(0.5, 0.75), Interval::new(2.0, 2.5)];
        for (j, Interval { low, high }) in ours.gradients(&around).remove(0) {
            assert!(low <= their_slopes[j] && their_slopes[j] <= high, "{row}");
        }
    }
    let kinked = NlFile::new("m.nl", nl(&["o15 v0"]).into()).model().unwrap().rows().unwrap();
    assert!(Formula::of(&kinked).unwrap_err().contains("Abs"));
}

#[test]
fn an_interval_holds_the_values_between_its_ends() {
    use theory_checks::formula::Unary::*;
    let powers = [2.0, 3.0, -1.0, -2.0, 0.5, -0.5].map(Power);
    for function in [Exp, Log, Sin, Cos, Atan, Sinh, Cosh, Tanh, Asinh].into_iter().chain(powers) {
        for (low, high) in [(-0.5, 0.25), (1.0, 2.0), (-4.0, -3.0), (-9.0, 9.0), (0.0, 1.0)] {
            let range = Interval::new(low, high).apply(function);
            let values = (0..=36).map(|k| {
                Float::with_val(200, low + (high - low) * f64::from(k) / 36.0).apply(function)
            });
            let is_defined = values.clone().all(|value| value.is_finite());
            assert!(is_defined || !range.is_defined(), "{function:?} on {low}..{high}");
            assert!(
                !range.is_defined() || values.clone().all(|it| range.low <= it && it <= range.high),
                "{function:?} on {low}..{high}"
            );
        }
    }
}

#[test]
fn the_pieces_of_the_papers_form_are_its_enumerated_set() {
    for case in drawn(any_p0(), 150) {
        let (exact, ones) = (case.exact(), rationals(&vec![1.0; case.n()]));
        let (set, pieces) =
            (exact.solutions(), exact.pieces(&vec![Bound::nonnegative(); case.n()]).unwrap());
        assert_eq!(pieces.is_none(), set.is_empty(), "{case:?}");
        let Some(pieces) = pieces else { continue };
        assert_eq!(
            (&pieces.partition, pieces.is_bounded, pieces.is_single_point),
            (&set.partition, set.is_bounded(), set.is_single_point()),
            "{case:?}"
        );
        let least = pieces.minimise(&ones, &vec![Rational::new(); case.n()]).ok();
        assert!(!set.is_convex() || least == exact.least_norm(&ones), "{case:?}");
    }
}

#[test]
fn the_pieces_at_one_solution_are_all_of_a_convex_set() {
    let cases = drawn(bounded(P_STAR, SOLVABLE, &[Hypothesis::Solvable]), 120);
    let mut with_many = 0;
    for case in cases.into_iter().filter(|case| case.n() <= 5) {
        let (exact, bounds, facts) = (case.exact(), case.bounds(), case.facts());
        let Ok(Solutions::Within(_)) = facts.solutions() else { panic!("{case:?}") };
        let (all, ones) =
            (exact.pieces(&bounds).unwrap().unwrap(), rationals(&vec![1.0; case.n()]));
        let corner = all.minimise(&ones, &rationals(&vec![50.0; case.n()])).unwrap();
        assert!(exact.solves(&bounds, &corner) && exact.solves(&bounds, &all.centre), "{case:?}");
        let around = exact.pieces_at(&bounds, &corner, exact.is_psd()).unwrap();
        assert_eq!(
            (&around.partition, around.is_bounded, around.is_single_point),
            (&all.partition, all.is_bounded, all.is_single_point),
            "{case:?}"
        );
        assert_eq!(around.minimise(&ones, &ones), all.minimise(&ones, &ones), "{case:?}");
        with_many += usize::from(!all.is_single_point);
    }
    assert!(with_many >= 10, "{with_many}");
}

#[test]
fn a_generated_function_has_the_class_and_the_solutions_of_its_twin() {
    let mut counts = [0; 3];
    for case in drawn(nonlinear(Class::ALL, SOLVABLE), 90) {
        let (literal, facts, exact) = (Literal::new(&case, 256), case.facts(), case.exact());
        let planted = || vec![rationals(case.planted.as_ref().unwrap().solution.as_ref().unwrap())];
        for x in facts.solutions().map_or_else(|_| planted(), |set| set.corners().unwrap()) {
            let f = literal.f(&x.iter().map(|x| literal.number(x)).collect::<Vec<_>>());
            let has_sign =
                |(f, y): (&Float, Rational)| if y == 0 { *f.as_abs() < 1e-60 } else { *f > 1e-30 };
            assert!(f.iter().zip(exact.y(&x)).all(has_sign), "{case:?}");
        }
        let class =
            usize::from(facts.is_sufficient().unwrap()) + usize::from(facts.is_psd().unwrap());
        counts[class] += 1;
        for k in 0..20 {
            let point = |seed: usize| {
                literal.vector(
                    &(0..case.n())
                        .map(|i| 9.0 * ((seed * 31 + i * i * 7) as f64).sin())
                        .collect::<Vec<_>>(),
                )
            };
            let (u, v) = (point(2 * k), point(2 * k + 1));
            let products: Vec<f64> = minus(&u, &v)
                .iter()
                .zip(minus(&literal.f(&u), &literal.f(&v)))
                .map(|(dx, df)| (df * dx).to_f64())
                .collect();
            let sum = |sign: f64| products.iter().filter(|it| sign * **it > 0.0).sum::<f64>();
            let weight = [f64::MAX, 4.0 * (1.0 + case.tau), 1.0][class];
            assert!(
                products.iter().any(|it| *it >= 0.0)
                    && (class == 0 || weight * sum(1.0) + sum(-1.0) >= -1e-9),
                "{case:?}"
            );
        }
    }
    assert!(counts.iter().all(|count| *count >= 5), "{counts:?}");
}

#[test]
fn the_search_finds_the_farthest_point_of_a_neighbourhood() {
    // With M = 0, d = 0 and b = c = 0, x̄ is about (bᵏ/2 − cᵏ)/θ, whose most is β√5/2θ.
    let case = Case { beta: Some(2.0), ..Case::half_line() };
    let x = farthest(&case, 1e-6).unwrap().x()[0].to_f64();
    assert!((x * 1e-6 / 5_f64.sqrt() - 0.999).abs() < 1e-4, "{x}");
}
