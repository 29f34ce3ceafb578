//! Limits and exponents, judged by planted truth and by cases that can be solved by hand.

use std::time::Duration;

use p0lcp::Lcp;
use p0lcp::exact::{Limit, NoLimit, RationalLcp, RationalPath};
use p0lcp::generate::{Class, Recipe, Structure};
use p0lcp::nalgebra::{self, DMatrix, dmatrix};
use p0lcp::rug::{Float, Rational};

const AMPLE: Duration = Duration::from_secs(3600);

fn path_of(problem: &Lcp, [a, b, c]: [&[f64]; 3], p: f64, q: f64) -> RationalPath {
    let [a, b, c]: [Vec<f64>; 3] =
        [a, b, c].map(|it| it.iter().copied().cycle().take(problem.n()).collect());
    RationalPath::from_decimals(RationalLcp::from_decimals(problem), &a, &b, &c, p, q).unwrap()
}

fn limit(m: DMatrix<f64>, d: &[f64], abc: [&[f64]; 3], p: f64, q: f64) -> Limit {
    path_of(&Lcp::new(m, d).unwrap(), abc, p, q).limit(AMPLE).unwrap()
}

/// x, then the exponents of x and of y. A part that is not proved ends in a question mark.
fn summary(limit: &Limit) -> String {
    let words = |values: &[Rational], is_proved: bool| {
        values.iter().map(Rational::to_string).collect::<Vec<_>>().join(" ")
            + if is_proved { "" } else { "?" }
    };
    let x = limit.x.as_ref().map_or("none".into(), |x| words(x, limit.is_x_proved));
    let exponents = limit.exponents.as_ref().map_or("none".into(), |of| {
        [&of.x, &of.y].map(|side| words(side, limit.are_exponents_proved)).join(" | ")
    });
    assert_eq!(limit.reasons.is_empty(), limit.is_x_proved && limit.are_exponents_proved);
    format!("{x} | {exponents}")
}

const PLAIN: [&[f64]; 3] = [&[1.0], &[0.0], &[0.0]];

#[test]
fn the_powers_compete_for_the_limit_on_a_segment() {
    let on_segment = |abc, p, q| summary(&limit(DMatrix::repeat(2, 2, 1.0), &[-1.0; 2], abc, p, q));
    assert_eq!(on_segment([&[1.0, 16.0], &[0.0], &[0.0]], 0.5, 3.0), "4/5 1/5 | 0 0 | 3 3");
    assert_eq!(on_segment([&[1.0], &[0.0], &[0.5, 0.0]], 1.0, 2.0), "1/4 3/4 | 0 0 | 2 2");
    assert_eq!(on_segment([&[1.0], &[0.0], &[1.0, 2.0]], 2.0, 3.0), "1 0 | 0 2 | 3 1");
    assert_eq!(on_segment([&[0.3], &[1.0], &[1.0]], 0.9, 3.0), "1/2 1/2 | 0 0 | 1 1");
    // Weighted analytic centres, which no linear equation decides.
    assert_eq!(on_segment([&[1.0, 2.0], &[0.0], &[0.0]], 2.0, 1.0), "1/3 2/3 | 0 0 | 1 1");
    assert_eq!(on_segment([&[1.0], &[0.0], &[0.0, 1.5]], 2.0, 1.0), "2/3 1/3 | 0 0 | 1 1");
}

#[test]
fn what_cannot_be_given_or_proved_has_its_reason() {
    let segment = || DMatrix::repeat(2, 2, 1.0);
    let cancelling = dmatrix![0.0, 1.0, -1.0; 0.0, 0.0, 0.0; 0.0, 0.0, 0.0];
    let cases = [
        (
            limit(cancelling, &[0.0; 3], PLAIN, 2.0, 3.0),
            "0 0 0? | 1/2 1/2 1/2? | 5/2 5/2 5/2?",
            "singular",
        ),
        (
            limit(segment(), &[-1.0; 2], [&[1.0], &[0.0], &[1.0, 2.0]], 2.0, 1.0),
            "none | 0 0 | 1 1",
            "6.180339887",
        ),
        (
            limit(dmatrix![0.0, 1.0; 0.0, 0.0], &[-1.0, 0.0], PLAIN, 2.0, 3.0),
            "none | -2 1/2 | 5 5/2",
            "grows",
        ),
        (
            limit(DMatrix::identity(2, 2), &[-0.7, 1.0], [&[1.0, 2.0], &[0.0], &[0.0]], 0.5, 3.0),
            "7/10 0? | 0 3? | 3 0?",
            "rational",
        ),
        (
            limit(dmatrix![1.0, 2.0; 2.0, 1.0], &[-1.0, 5.0], PLAIN, 2.0, 3.0),
            "1 0? | 0 3? | 3 0?",
            "P0",
        ),
        (limit(dmatrix![0.0], &[1.0], [&[1.0], &[-2.0], &[0.0]], 2.0, 1.0), "0 | none", "cancels"),
    ];
    for (limit, expected, words) in cases {
        assert_eq!(summary(&limit), expected);
        assert!(limit.reasons.concat().contains(words), "{:?}", limit.reasons);
    }
    let refusal = |problem: Lcp, time| path_of(&problem, PLAIN, 2.0, 3.0).limit(time).unwrap_err();
    let scalar = |m: f64| Lcp::new(dmatrix![m], &[-1.0]).unwrap();
    assert_eq!(refusal(scalar(-0.0003), AMPLE), NoLimit::PathEnds);
    assert_eq!(refusal(scalar(1.0), Duration::ZERO), NoLimit::TimeLimit);
    assert_eq!(refusal(scalar(1.0).with_bounds(&[0.0], &[2.0]).unwrap(), AMPLE), NoLimit::Bounds);
    assert_eq!(
        refusal(Lcp::new(DMatrix::identity(51, 51), &[1.0; 51]).unwrap(), AMPLE),
        NoLimit::TooLarge
    );
}

#[test]
fn a_number_too_small_to_show_at_first_does_not_mislead() {
    assert_eq!(summary(&limit(dmatrix![1.0], &[0.0], PLAIN, 2.0, 3.0)), "0 | 3/2 | 3/2");
    assert_eq!(summary(&limit(dmatrix![1.0], &[1e-300], PLAIN, 2.0, 3.0)), "0 | 3 | 0");
    assert_eq!(summary(&limit(dmatrix![1e-300], &[0.0], PLAIN, 2.0, 3.0)), "0 | 3/2 | 3/2");
}

#[test]
fn for_p_below_1_a_monotone_path_ends_at_the_planted_least_norm() {
    for (seed, dimension) in (0..).zip([1, 2, 3, 5, 5, 8]) {
        let structure =
            [Structure::Segment, Structure::Segment, Structure::NoInterior][seed as usize % 3];
        let mut recipe = Recipe::new(Class::Psd, structure, dimension + 4, seed);
        (recipe.dimension, recipe.also_degenerate) = (Some(dimension), seed % 2 == 1);
        let planted = recipe.generate().unwrap();
        let limit =
            path_of(&planted.problem, [&[1.0], &[1.0], &[1.0]], 0.5, 3.0).limit(AMPLE).unwrap();
        assert!(limit.is_x_proved && limit.are_exponents_proved, "{recipe:?} {limit:?}");
        assert_eq!(limit.x.unwrap(), planted.least_norm.unwrap().as_slice(), "{recipe:?}");
    }
}

#[test]
fn exponents_are_the_slopes_of_the_path_and_limits_are_solutions() {
    let (mut seed, mut proved) = (0, 0);
    for &class in Class::ALL {
        for &structure in Structure::ALL.iter().chain(Structure::NONCONVEX) {
            for general in [false, true] {
                let mut recipe = Recipe::new(class, structure, 6, seed);
                (recipe.general, recipe.also_degenerate) = (general, seed % 3 == 0);
                if !recipe.smallest_n().is_ok_and(|n| n <= recipe.n) {
                    continue;
                }
                let planted = recipe.generate().unwrap();
                let (p, q, offset) =
                    [(2.0, 3.0, 0.0), (0.5, 2.0, 1.0), (2.0, 1.0, 0.0), (1.0, 1.5, 0.0)]
                        [seed as usize % 4];
                let path = path_of(&planted.problem, [&[1.0], &[offset], &[offset]], p, q);
                let limit =
                    path.limit(AMPLE).unwrap_or_else(|reason| panic!("{reason}: {recipe:?}"));
                println!("{recipe:?} {}", summary(&limit));
                let mut tracer = path.tracer(1536).unwrap();
                let [first, second] = [199, 200]
                    .map(|depth| tracer.point_at(&(Float::with_val(64, 1) >> depth)).unwrap());
                let exponents = limit.exponents.unwrap();
                let ratios = first.x.iter().chain(&first.y).zip(second.x.iter().chain(&second.y));
                for ((before, after), s) in ratios.zip(exponents.x.iter().chain(&exponents.y)) {
                    assert!(((before.clone() / after).log2() - s).abs() < 1e-4, "{s}");
                }
                if let Some(x) = limit.x {
                    assert!(
                        second.x.iter().zip(&x).all(|(near, x)| (near.clone() - x).abs() < 1e-6)
                    );
                    let problem = RationalLcp::from_doubles(&planted.problem);
                    assert_eq!(problem.check(&p0lcp::exact::Proof::Solution(x), AMPLE), Ok(()));
                }
                (seed, proved) = (seed + 1, proved + u64::from(limit.are_exponents_proved));
            }
        }
    }
    assert_eq!(proved, seed);
    assert!(seed >= 40, "only {seed} recipes are possible");
}

#[test]
fn a_skewed_path_misses_the_least_norm_that_an_even_one_ends_at() {
    for seed in 0..12 {
        for skewed in [false, true] {
            let mut recipe = Recipe::new(Class::PStar, Structure::Segment, 6, seed);
            (recipe.general, recipe.dimension, recipe.skewed) = (seed % 3 > 0, Some(2), skewed);
            let planted = recipe.generate().unwrap();
            let path = path_of(&planted.problem, [&[1.0], &[0.0], &[0.0]], 0.5, 3.0);
            let end = path.tracer(512).unwrap().point_at(&Float::with_val(64, 1e-40)).unwrap();
            let gaps = end
                .x
                .iter()
                .zip(&planted.least_norm.unwrap())
                .map(|(x, it)| x.to_f64() - it)
                .map(f64::abs)
                .fold(0.0, f64::max);
            assert!(if skewed { gaps > 1e-2 } else { gaps < 1e-9 }, "{recipe:?}: {gaps}");
        }
    }
}
