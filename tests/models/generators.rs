//! The planted facts, checked in doubles, which is exact for small integers. `theory-checks` judges
//! the classes and the whole solution sets with its rational oracles.

use p0lcp::generate::{Class, Planted, Recipe, Structure};
use p0lcp::nalgebra::DMatrix;

/// Every possible request at the sizes that `sizes` gives for its smallest one.
pub fn recipes(sizes: impl Fn(usize) -> Vec<usize>, seeds: u64) -> Vec<Recipe> {
    let mut all = Vec::new();
    for (&class, &structure) in
        Class::ALL.iter().flat_map(|class| Structure::ALL.iter().map(move |s| (class, s)))
    {
        for flags in 0..8 {
            let mut recipe = Recipe::new(class, structure, 0, 0);
            [recipe.sparse, recipe.symmetric, recipe.also_degenerate] =
                [1, 2, 4].map(|bit| flags & bit != 0);
            for n in recipe.smallest_n().map(&sizes).unwrap_or_default() {
                for _ in 0..seeds {
                    (recipe.n, recipe.seed) = (n, all.len() as u64);
                    all.push(recipe);
                }
            }
        }
    }
    all
}

fn check_facts(recipe: &Recipe, planted: &Planted) {
    let problem = &planted.problem;
    assert_eq!(problem.n(), recipe.n);
    problem.m().for_each_nonzero(|_, _, value| assert!(value.fract() == 0.0 && value.abs() < 1e9));
    assert!(problem.d().iter().all(|value| value.fract() == 0.0 && value.abs() < 1e12));
    if let Some(u) = &planted.ray {
        let mut product = vec![0.0; recipe.n];
        problem.m().for_each_nonzero(|i, j, value| product[j] += value * u[i]);
        let gap: f64 = u.iter().zip(problem.d()).map(|(u, d)| u * d).sum();
        assert!(u.min() >= 0.0 && product.iter().all(|&p| p <= 0.0) && gap < 0.0, "{recipe:?}");
    }
    assert_eq!(planted.ray.is_some(), recipe.structure == Structure::Infeasible);
    let Some(x) = &planted.solution else { return };
    let solves = |x| problem.residual(&x).unwrap() == 0.0;
    assert!(solves(x.clone()) && planted.vertices.iter().cloned().all(solves), "{recipe:?}");
    let is_degenerate = (x + problem.y(x).unwrap()).min() == 0.0;
    let wants_degenerate = recipe.also_degenerate || recipe.structure == Structure::Degenerate;
    assert_eq!(is_degenerate, wants_degenerate, "{recipe:?}");
    match (&planted.vertices[..], &planted.direction) {
        ([end], Some(v)) => assert!(solves(end + v * 1000.0) && !solves(end - v), "{recipe:?}"),
        ([from, to], None) => {
            assert!(!solves(from * 2.0 - to) && !solves(to * 2.0 - from), "{recipe:?}");
            assert_eq!(planted.least_element.is_some(), (to - from).min() >= 0.0, "{recipe:?}");
        }
        ([only], None) => assert_eq!(only, x),
        _ => panic!("{recipe:?}"),
    }
}

fn lowest_eigenvalue(m: &DMatrix<f64>) -> f64 {
    (m + m.transpose()).symmetric_eigenvalues().min()
}

#[test]
fn planted_facts_hold_from_the_smallest_size_up() {
    for recipe in recipes(|smallest| vec![smallest, smallest + 1, smallest + 2, 9, 30], 4) {
        let planted = recipe.generate().unwrap();
        check_facts(&recipe, &planted);
        let m = planted.problem.m().to_dense();
        assert!(!recipe.symmetric || m == m.transpose(), "{recipe:?}");
        let lowest = lowest_eigenvalue(&m);
        match recipe.class {
            Class::Pd => assert!(lowest > 1.0, "{recipe:?}"),
            Class::Psd => assert!(recipe.n == 1 || lowest.abs() < 1e-8, "{recipe:?}"),
            _ => assert!(recipe.n == 1 || lowest < -1e-7, "{recipe:?}"),
        }
        if let Some(tau) = planted.tau {
            let scale = &planted.row_scale;
            let unscaled = DMatrix::from_fn(recipe.n, recipe.n, |i, j| m[(i, j)] / scale[i]);
            assert!(lowest_eigenvalue(&unscaled) > -1e-8, "{recipe:?}");
            assert_eq!(tau, scale.max() / scale.min() - 1.0);
        }
    }
}

#[test]
fn large_problems_keep_their_facts_and_sparse_ones_stay_sparse() {
    for (class, n, sparse) in [(Class::PStar, 1000, false), (Class::P0, 20_000, true)] {
        let mut recipe = Recipe::new(class, Structure::Segment, n, 1);
        recipe.sparse = sparse;
        let planted = recipe.generate().unwrap();
        check_facts(&recipe, &planted);
        let mut nonzeros = 0;
        planted.problem.m().for_each_nonzero(|_, _, _| nonzeros += 1);
        assert!(if sparse { nonzeros < 15 * n } else { nonzeros > n * n / 2 }, "{nonzeros}");
    }
}

#[test]
fn the_seed_decides_the_problem() {
    let draw = |seed| Recipe::new(Class::P0, Structure::Ray, 7, seed).generate().unwrap();
    assert_eq!(draw(3), draw(3));
    assert_ne!(draw(3).problem, draw(4).problem);
}

#[test]
fn impossible_requests_are_explained() {
    let message = |recipe: Recipe| recipe.generate().unwrap_err().to_string();
    assert!(message(Recipe::new(Class::P, Structure::Segment, 5, 0)).contains("exactly one"));
    assert!(message(Recipe::new(Class::PStar, Structure::Unique, 1, 0)).contains("at least 2"));
    assert!(message(Recipe::new(Class::Pd, Structure::Unique, 0, 0)).contains("at least 1"));
    assert!(message(Recipe::new(Class::Pd, Structure::Unique, 1 << 30, 0)).contains("at most"));
    let mut symmetric = Recipe::new(Class::P0, Structure::Unique, 5, 0);
    symmetric.symmetric = true;
    assert!(message(symmetric).contains("symmetric"));
}
