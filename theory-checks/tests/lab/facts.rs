//! The oracles that work beyond enumeration, against enumeration and against planted truth.

use p0lcp::generate::{Class, Recipe, Structure};
use proptest::strategy::{BoxedStrategy, Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use theory_checks::oracle::algebra::rationals;
use theory_checks::strategies::{any_matrix, solvable_p_star, unplanted};
use theory_checks::{Case, hard};

pub fn drawn(strategy: BoxedStrategy<Case>, count: usize) -> Vec<Case> {
    let mut runner = TestRunner::deterministic();
    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

#[test]
fn elimination_and_minors_agree_on_psd() {
    let cases = [drawn(any_matrix(), 100), drawn(unplanted(), 200), drawn(solvable_p_star(), 100)];
    let answers = cases.concat().into_iter().map(|case| {
        assert_eq!(case.exact().is_psd(), case.exact().not_psd().is_none(), "{case:?}");
        case.exact().is_psd()
    });
    assert!((50..350).contains(&answers.filter(|is_psd| *is_psd).count()));
}

#[test]
fn the_face_of_a_widened_vertex_is_the_enumerated_set() {
    let mut widened = 0;
    for case in [drawn(solvable_p_star(), 150), drawn(unplanted(), 300)].concat() {
        let (exact, set) = (case.exact(), case.exact().solutions());
        if set.is_empty() || !exact.is_sufficient() {
            continue;
        }
        let x = exact.widened(set.vertices[0].clone(), exact.is_psd()).unwrap();
        widened += usize::from(x != set.vertices[0]);
        let face = exact.face(&x);
        assert!(exact.is_solution(&x) && face.partition == set.partition, "{case:?}");
        assert_eq!(face.ray().unwrap().is_none(), set.is_bounded(), "{case:?}");
        assert_eq!(face.least_element().unwrap().as_ref(), set.least_element(), "{case:?}");
        let weights = rationals(&[1.0, 2.0, 0.5, 3.0][..case.n()]);
        for linear in [[0.0; 4], [-40.0, 7.0, -1.0, 20.0], [9.0, -50.0, 30.0, -60.0]] {
            let linear = rationals(&linear[..case.n()]);
            assert_eq!(face.minimise(&weights, &linear).ok(), exact.minimise(&weights, &linear));
        }
    }
    assert!(widened > 50, "{widened}");
}

#[test]
fn what_was_planted_is_found_without_being_told() {
    for (seed, structure) in
        (0..).zip([Structure::Segment, Structure::Ray, Structure::LeastElement])
    {
        let mut recipe = Recipe::new(Class::Psd, structure, 24, seed);
        (recipe.dimension, recipe.also_degenerate) = (Some(5), true);
        let planted = recipe.generate().unwrap();
        let facts = Case::of(&planted.problem).facts();
        let (set, exactly) = (facts.solutions().unwrap(), |x: &[f64]| rationals(x));
        assert_eq!(
            (&set.partition().i, &set.partition().j),
            (&planted.x_support, &planted.y_support)
        );
        assert_eq!(facts.is_bounded(), Ok(planted.direction.is_none()));
        let least_norm = facts.minimise(&rationals(&[1.0; 24]), &rationals(&[0.0; 24])).ok();
        assert_eq!(least_norm, planted.least_norm.map(|x| exactly(x.as_slice())));
        assert_eq!(
            set.least_element().unwrap(),
            planted.least_element.map(|x| exactly(x.as_slice()))
        );
    }
    let infeasible = Recipe::new(Class::Psd, Structure::Infeasible, 24, 1).generate().unwrap();
    assert_eq!(Case::of(&infeasible.problem).facts().is_solvable(), Ok(false));
}

#[test]
fn facts_do_not_outlive_the_numbers_that_they_are_about() {
    let case = Case::segment().remembering();
    assert_eq!(case.facts().is_solvable(), Ok(true));
    assert_eq!(Case { m: vec![vec![0.0; 2]; 2], ..case }.facts().is_solvable(), Ok(false));
}

#[test]
fn the_hard_cases_are_large_and_have_large_handicaps() {
    let cases = drawn(hard::any_p0(), 300);
    assert!(cases.iter().any(|case| case.n() == 2) && cases.iter().any(|case| case.n() >= 50));
    assert!(cases.iter().any(|case| case.tau == 1e6));
}
