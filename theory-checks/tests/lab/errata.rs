//! The errata and findings of `paper-notes/errata.md` that are single examples, not rows.

use p0lcp::{Method, Options, Solver, Status, Step};
use rug::Rational;
use theory_checks::Case;
use theory_checks::limits::distance;
use theory_checks::literal::{Literal, doubles, log10, minus, norm};
use theory_checks::measure::errors::only_solution;
use theory_checks::oracle::algebra::rationals;
use theory_checks::reading::Halt;
use theory_checks::regimes::{narrow, selected, selecting};
use theory_checks::watch::{JAMMED, Visit, down_to, last, opening, run, trace};

fn section_6(rows: &[impl AsRef<[f64]>], d: &[f64]) -> Case {
    Case::new(rows, d).with_offsets(1.0, 1.0)
}

/// The x at which the public solver stops, with the paper's ε.
fn answer(case: &Case) -> Vec<f64> {
    let mut options = Options::default();
    (options.method, options.tolerance, options.paper) = (Method::Paper, 1e-14, case.parameters());
    let solution =
        Solver::new(case.problem().unwrap(), options).unwrap().solve_from(&case.x0).unwrap();
    assert_eq!(solution.status, Status::Solved);
    solution.x.iter().copied().collect()
}

#[test]
fn e8_the_order_is_two_but_the_rate_need_not_be_q_quadratic() {
    for m in [2.0, 0.5] {
        let case = section_6(&[[m]], &[-m]);
        let solution = Literal::new(&case, 4096).vector(&[1.0, 0.0]);
        let visits = run(&case, 4096, down_to(1e-150)).unwrap();
        let errors: Vec<_> = visits.iter().rev().map(|it| norm(&minus(&it.z, &solution))).collect();
        let quotient = |k: usize| (errors[k].clone() / errors[k + 1].clone().square()).to_f64();
        assert!((quotient(0) / quotient(1) - m).abs() < 1e-9, "m = {m}");
    }
}

#[test]
fn e11_the_stop_test_ends_the_run_before_it_selects() {
    let case = Case { x0: vec![1.0, 0.0], ..Case::segment().with_exponents(0.9, 3.0) };
    let stopped = answer(&case);
    assert!((stopped[0] - 0.706).abs() < 1e-3, "{stopped:?}");
    assert!(distance(&last(&selected(&selecting(case)).unwrap()).z, &[0.5, 0.5]) < 1e-6);
}

#[test]
fn e12_m1_is_not_p0_and_lcp3_is_infeasible() {
    let m1 = |sign: f64| {
        [[0., 0., 2., 1.], [0., 0., 1., 2.], [-2., -1., 0., 0.], [4. * sign, 8. * sign, 0., 0.]]
    };
    let [printed, repaired] = [1.0, -1.0].map(|sign| Case::new(&m1(sign), &[-1.0; 4]).exact());
    assert_eq!(printed.minor(&[0, 3]), -4);
    assert!(!printed.solutions().feasible && !repaired.solutions().feasible);
    let handicap = repaired.handicap(&Rational::from((1, 64))).unwrap();
    assert!(handicap.high == 3 && handicap.low > 2.98);
    let set = Case::new(&m1(-1.0), &[-1.0, -1.0, 0.0, 0.0]).exact().solutions();
    assert!(!set.is_empty() && !set.is_bounded() && !set.strictly_feasible);
}

#[test]
fn e12_m4_needs_a_10_for_the_9_in_its_last_row() {
    let entry = |i: usize, j: usize| (4 * i.min(j) + 2 - usize::from(i == j)) as f64;
    let mut rows: Vec<Vec<f64>> = (0..5).map(|i| (0..5).map(|j| entry(i, j)).collect()).collect();
    assert!(Case::new(&rows, &[-1.0; 5]).exact().not_pd().is_none());
    rows[4][2] = 9.0;
    assert_eq!(Case::new(&rows, &[-1.0; 5]).exact().minor(&[0, 1, 2, 3, 4]), -1);
}

#[test]
fn e12_lcp4_and_lcp5_are_p0_with_sets_that_are_not_convex() {
    for rows in
        [[[0., 1., 0.], [0., 0., 1.], [0., -1., 1.]], [[0., 1., 0.], [0., 0., -2.], [0., 2., 1.]]]
    {
        let problem = Case::new(&rows, &[0.0, 0.0, 1.0]).exact();
        let (class, set) = (problem.class(), problem.solutions());
        assert!(class.p0 && !class.sufficient && !set.is_bounded() && !set.is_convex());
    }
}

#[test]
fn e13_the_settings_of_section_6_diverge_on_a_monotone_problem() {
    let case = section_6(&[[0., 0., -2.], [0., 1., 0.], [2., 0., 0.]], &[0.0; 3]);
    assert!(case.exact().class().psd);
    assert_eq!(case.exact().solutions().vertices, [rationals(&[0.0; 3])]);
    let visits = run(&case, 2048, down_to(1e-100)).unwrap();
    let centred = visits.iter().filter(|visit| visit.step == Step::Centering);
    let sizes: Vec<f64> = centred.map(|visit| visit.z[0].to_f64()).collect();
    assert!(sizes.is_sorted() && sizes[3] > 1e60, "{sizes:?}");
    assert_eq!(answer(&case)[0].round(), 359_653.0);
}

#[test]
fn e15_the_newton_tail_never_comes_on_a_curved_function_unless_it_is_repaired() {
    let case = Case::curved(20.0, 2.0);
    let kinds = |visits: &[Visit]| visits[1..].iter().map(|visit| visit.step).collect::<Vec<_>>();
    let visits = run(&case, 5000, opening(0.0, 200)).unwrap();
    assert_eq!(kinds(&visits), [vec![Step::Newton; 8], vec![Step::Centering; 192]].concat());
    let errors: Vec<f64> =
        visits.iter().rev().map(|it| log10(&(it.z[0].clone() - 2u32).abs())).collect();
    assert!((errors[1] - errors[0] - 1.0).abs() < 1e-9, "{errors:?}");
    assert!((errors[0] - log10(&last(&visits).theta) - 5_f64.log10()).abs() < 1e-9);
    for repaired in [case.clone().with_offsets(0.0, 0.0), Case { r: 1.5, ..case }] {
        let visits = run(&repaired, 5000, down_to(1e-200)).unwrap();
        assert!(
            visits.len() < 25 && kinds(&visits).ends_with(&[Step::Newton; 4]),
            "{:?}",
            kinds(&visits)
        );
    }
}

#[test]
fn with_three_powers_the_lowest_chooses_the_limit() {
    // On x₁ + x₂ = 1, the norm, h and the barrier each ask for another point.
    let case = Case { a: vec![1.0, 3.0], ..Case::segment() };
    let by_norm = 3_f64.sqrt() / (1.0 + 3_f64.sqrt());
    for (p, q, c, first) in [(0.5, 2.0, 1.0, by_norm), (2.0, 3.0, 1.0, 0.0), (2.0, 1.0, 0.0, 0.25)]
    {
        let [z] = trace(&Case { p, q, c: vec![c, 0.0], ..case.clone() }, [1e-30]).unwrap();
        assert!(distance(&z, &[first, 1.0 - first]) < 1e-9, "{:?}", doubles(&z));
    }
}

#[test]
fn centering_can_jam_in_a_wide_neighbourhood() {
    let case = Case::jammed();
    assert!(case.exact().class().p0 && case.exact().solutions().is_single_point());
    assert!(last(&run(&case, 256, opening(0.0, 20)).unwrap()).length < 1e-13);
    assert_eq!(run(&case, 256, down_to(1e-20)).unwrap_err(), Halt::undecided(JAMMED));
    assert!(run(&case.on_path(100.0), 256, down_to(1e-20)).unwrap().len() < 20);
}

#[test]
fn a_large_handicap_shortens_centering_in_a_narrow_neighbourhood_too() {
    // The handicap is t²/4 − 1, and the solution is e.
    let steps = |t: f64| {
        let case = Case::new(&[[1.0, 0.0], [-t, 1.0]], &[-1.0, t - 1.0]);
        run(&narrow(case.with_exponents(2.0, 1.0)), 192, down_to(1e-14))
    };
    for t in [1e1, 1e2, 1e3] {
        let least = steps(t).unwrap()[1..].iter().map(|visit| visit.length).fold(1.0, f64::min);
        assert!((1.0..1.5).contains(&(least * t)), "t = {t}: {least}");
    }
}

#[test]
fn the_measured_order_can_dip_before_it_settles_at_two() {
    let rows = [[112.0, -56.0, 0.0], [-280.0, 140.0, 0.0], [1.0, -2.0, 0.0]];
    let (a, x0, y0) = (vec![1.0, 1.0, 2.0], vec![-1.5, 3.0, 5.0], vec![0.0, 0.0, 3.5]);
    let case = Case { a, x0, y0, ..Case::new(&rows, &[287.0, -700.0, 11.0]) };
    let solution = only_solution(&Literal::new(&case, 4096)).unwrap();
    let visits = run(&case, 4096, |visits: &[Visit]| log10(&last(visits).theta) < -300.0).unwrap();
    let digits: Vec<f64> =
        visits.iter().rev().map(|it| log10(&norm(&minus(&it.z, &solution)))).collect();
    let order = |k: usize| (digits[k] - digits[k + 1]) / (digits[k + 1] - digits[k + 2]);
    assert!(order(1) < 1.9 && (order(0) - 2.0).abs() < 0.02, "{digits:?}");
    let row = theory_checks::rows().find(|row| row.is_called("eventual Newton")).unwrap();
    assert_eq!(row.judge(&case), Ok(()));
}
