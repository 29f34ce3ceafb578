//! General matrices, handicaps, larger solution sets and named families against the exact oracles.

use p0lcp::generate::{Class, Named, Planted, Recipe, Structure};
use rug::Rational;
use theory_checks::oracle::algebra::{Vector, combine, solve};
use theory_checks::oracle::{Exact, SolutionSet};

use crate::generators::{exact, has_structure, is_in_class};

/// Every possible request at its smallest size and the next, up to `max_n`.
fn requests(max_n: usize) -> Vec<Recipe> {
    let mut all = Vec::new();
    for &class in Class::ALL {
        for &structure in Structure::ALL.iter().chain(Structure::NONCONVEX) {
            for (general, dimension) in
                [(true, None), (true, Some(2))].into_iter().chain((0..4).map(|k| (false, Some(k))))
            {
                for (also_degenerate, more) in [(false, 0), (false, 1), (false, 2), (true, 0)] {
                    let mut recipe = Recipe::new(class, structure, 0, all.len() as u64);
                    (recipe.general, recipe.dimension) = (general, dimension);
                    (recipe.also_degenerate, recipe.sparse) = (also_degenerate, all.len() % 3 == 0);
                    recipe.symmetric =
                        matches!(class, Class::Pd | Class::Psd) && all.len() % 4 == 0;
                    recipe.n = recipe.smallest_n().map_or(usize::MAX, |n| n + more);
                    all.extend((recipe.n <= max_n).then_some(recipe));
                }
            }
        }
    }
    all
}

/// The convex pieces of S: the vertices and rays that each complementary pattern allows.
fn pieces(problem: &Exact, set: &SolutionSet) -> Vec<(Vec<Vector>, Vec<Vector>)> {
    let n = problem.n();
    let piece = |basic: usize| {
        let fits = |x: &Vector, y: Vector| {
            (0..n).all(|i| if basic >> i & 1 == 1 { y[i] == 0 } else { x[i] == 0 })
        };
        let vertices = set.vertices.iter().filter(|x| fits(x, problem.y(x))).cloned().collect();
        (vertices, set.rays.iter().filter(|x| fits(x, problem.times(x))).cloned().collect())
    };
    (0..1 << n).map(piece).filter(|(vertices, _): &(Vec<_>, _)| !vertices.is_empty()).collect()
}

fn rank(n: usize, vectors: impl Iterator<Item = Vector>) -> usize {
    n - solve(n, vectors.map(|v| (v, Rational::new()))).unwrap().directions.len()
}

fn dimension(problem: &Exact, set: &SolutionSet) -> Option<usize> {
    let of_piece = |(vertices, rays): (Vec<Vector>, Vec<Vector>)| {
        let edge = |x: &Vector| combine(x.clone(), [&vertices[0]], [Rational::from(-1)]);
        rank(problem.n(), vertices.iter().map(edge).chain(rays))
    };
    pieces(problem, set).into_iter().map(of_piece).max()
}

/// Two pieces are faces of one pointed polyhedron, so they meet just if they share a vertex.
fn components(problem: &Exact, set: &SolutionSet) -> usize {
    let mut groups: Vec<Vec<Vector>> = Vec::new();
    for (vertices, _) in pieces(problem, set) {
        let (met, apart): (Vec<_>, _) =
            groups.into_iter().partition(|group| group.iter().any(|x| vertices.contains(x)));
        groups = apart;
        groups.push([met.concat(), vertices].concat());
    }
    groups.len()
}

fn is_irreducible(problem: &Exact) -> bool {
    let n = problem.n();
    let leaves = |set: usize, (i, j): (usize, usize)| {
        set >> i & 1 == 1 && set >> j & 1 == 0 && problem.m[i][j] != 0
    };
    (1..(1 << n) - 1).all(|set| (0..n * n).any(|k| leaves(set, (k / n, k % n))))
}

/// If DM were PSD, the products of each vector would have a sum ≥ 0 with the weights D.
fn rules_out_scaling(problem: &Exact, planted: &Planted) -> bool {
    let products: Vec<Vector> =
        planted.no_scaling.iter().map(|x| problem.products(&exact(x))).collect();
    let sums = combine(vec![Rational::new(); problem.n()], &products, std::iter::repeat(1.into()));
    sums.iter().all(|sum| *sum <= 0) && sums.iter().any(|sum| *sum < 0)
}

fn check_set(recipe: &Recipe, planted: &Planted, problem: &Exact) {
    let set = problem.solutions();
    let is_bent = Structure::NONCONVEX.contains(&recipe.structure);
    assert!(match recipe.structure {
        Structure::Segment => set.is_bounded() && set.least_element().is_none(),
        Structure::Nonconvex => set.is_bounded() && components(problem, &set) == 1,
        Structure::Disconnected => components(problem, &set) == 2,
        structure => has_structure(structure, &set),
    });
    assert_eq!(set.is_convex(), !is_bent);
    assert_eq!(planted.dimension, dimension(problem, &set));
    assert!(recipe.dimension.is_none() || recipe.dimension == planted.dimension);
    assert_eq!(planted.least_element.as_ref().map(exact).as_ref(), set.least_element());
    assert_eq!((&planted.x_support, &planted.y_support), (&set.partition.i, &set.partition.j));
    assert_eq!(planted.direction.is_none(), set.is_bounded());
    assert_eq!(planted.strictly_feasible, set.strictly_feasible);
    let least_norm = problem.least_norm(&vec![Rational::from(1); recipe.n]);
    assert_eq!(planted.least_norm.as_ref().map(exact), least_norm);
    if !is_bent && planted.dimension <= Some(1) {
        let mut vertices: Vec<Vector> = planted.vertices.iter().map(exact).collect();
        vertices.sort();
        assert_eq!(vertices, set.vertices);
    }
}

#[test]
fn every_request_has_its_class_its_structure_and_its_planted_facts() {
    let is_rare = |recipe: &Recipe| recipe.general && recipe.n == recipe.smallest_n().unwrap();
    for recipe in requests(6).iter().filter(|it| it.n < 6 || (is_rare(it) && !it.also_degenerate)) {
        println!("{recipe:?}");
        let planted = recipe.generate().unwrap();
        let problem = Exact::of(&planted.problem);
        assert!(is_in_class(recipe.class, &problem));
        assert!(!recipe.general || is_irreducible(&problem));
        assert_eq!(
            rules_out_scaling(&problem, &planted),
            recipe.general && recipe.class != Class::P0
        );
        if recipe.general && recipe.class == Class::P0 && planted.ray.is_none() {
            assert!(planted.x_support.iter().any(|&i| problem.m[i][i] == 0));
        }
        check_set(recipe, &planted, &problem);
    }
}

#[test]
fn a_requested_handicap_is_the_exact_one() {
    for (seed, tau) in (0..).zip([3, 4, 7, 100, 1_000_000]) {
        for (class, n) in [(Class::P, 3), (Class::P, 4), (Class::PStar, 4)] {
            for general in [false, true] {
                let mut recipe = Recipe::new(class, Structure::Unique, n, seed);
                (recipe.general, recipe.handicap) = (general, Some(tau));
                let planted = recipe.generate().unwrap();
                let problem = Exact::of(&planted.problem);
                assert_eq!((planted.tau, planted.tau_low), (Some(tau.into()), tau.into()));
                assert_eq!(problem.not_p_star(&tau.into()), None, "{recipe:?}");
                let needed = problem.tau_needed(&exact(&planted.tau_witness.unwrap()));
                assert_eq!(needed, Some(tau.into()), "{recipe:?}");
            }
        }
    }
}

#[test]
fn a_skewed_problem_keeps_its_planted_facts() {
    for seed in 0..12 {
        let mut recipe = Recipe::new(Class::PStar, Structure::Segment, 4, seed);
        (recipe.skewed, recipe.general) = (true, seed % 2 == 1);
        recipe.dimension = (seed % 4 == 0).then_some(2);
        println!("{recipe:?}");
        let planted = recipe.generate().unwrap();
        let problem = Exact::of(&planted.problem);
        assert_eq!(problem.not_p_star(&Rational::from_f64(planted.tau.unwrap()).unwrap()), None);
        let needed = problem.tau_needed(&exact(planted.tau_witness.as_ref().unwrap()));
        assert_eq!(needed, Rational::from_f64(planted.tau_low));
        assert_eq!(rules_out_scaling(&problem, &planted), recipe.general);
        check_set(&recipe, &planted, &problem);
    }
    for (class, structure) in [(Class::Psd, Structure::Segment), (Class::PStar, Structure::Ray)] {
        let mut recipe = Recipe::new(class, structure, 6, 0);
        recipe.skewed = true;
        assert!(recipe.generate().unwrap_err().to_string().contains("`skewed`"));
    }
}

#[test]
fn named_families_have_their_facts() {
    for (&named, n) in Named::ALL.iter().flat_map(|named| [1, 3, 4, 5].map(|n| (named, n))) {
        println!("{named:?} {n}");
        if named == Named::Morris && (n % 2 == 0 || n < 3) {
            assert!(named.generate(n).is_err());
            continue;
        }
        let planted = named.generate(n).unwrap();
        let problem = Exact::of(&planted.problem);
        assert_eq!(problem.not_p(), None);
        assert_eq!(problem.not_psd().is_none(), planted.tau == Some(0.0));
        assert_eq!(rules_out_scaling(&problem, &planted), named == Named::Morris && n == 5);
        assert_eq!(problem.solutions().vertices, [exact(planted.solution.as_ref().unwrap())]);
        if let Some(tau) = planted.tau.and_then(Rational::from_f64).filter(|_| n < 5) {
            assert_eq!(problem.not_p_star(&tau), None);
        }
    }
}

#[test]
fn the_judges_reject_what_they_should() {
    let mut recipe = Recipe::new(Class::P, Structure::Unique, 4, 0);
    let scalable = Exact::of(&recipe.generate().unwrap().problem);
    recipe.general = true;
    assert!(!rules_out_scaling(&scalable, &recipe.generate().unwrap()));
    let triangular = Recipe::new(Class::P0, Structure::Segment, 4, 0).generate().unwrap();
    assert!(!is_irreducible(&Exact::of(&triangular.problem)));
    // Its solutions are 0 and 1.
    let two_points = Exact::new(&[[-1.0]], &[1.0]);
    let set = two_points.solutions();
    assert_eq!((components(&two_points, &set), dimension(&two_points, &set)), (2, Some(0)));
}
