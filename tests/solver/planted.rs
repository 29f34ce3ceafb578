//! Problems of every class and structure, at sizes that reach every stage of the fast method.

use p0lcp::generate::{Class, Recipe, Structure};
use p0lcp::nalgebra::DMatrix;
use p0lcp::{Lcp, Options, Solver, Status, solve};

use crate::support::{assert_infeasible, assert_solved, membrane, planted};

#[test]
fn every_class_and_structure_gets_its_true_status() {
    let sizes = [(4, false), (17, false), (60, true), (140, false), (400, true)];
    for (seed, &(n, sparse)) in (0..).zip(sizes.iter().cycle().take(10)) {
        for (&class, &structure) in
            Class::ALL.iter().flat_map(|class| Structure::ALL.iter().map(move |s| (class, s)))
        {
            let mut recipe = Recipe::new(class, structure, n, seed);
            recipe.sparse = sparse;
            recipe.symmetric = seed >= 5 && matches!(class, Class::Pd | Class::Psd);
            if recipe.smallest_n().is_err() {
                continue;
            }
            let problem = recipe.generate().unwrap().problem;
            let solution = solve(&problem).unwrap();
            if structure == Structure::Infeasible {
                assert_infeasible(&problem, &solution, recipe);
            } else {
                assert_solved(&problem, &solution, recipe);
            }
        }
    }
}

#[test]
fn the_storage_of_m_does_not_change_the_answer() {
    for (n, sparse) in [(10, false), (150, false), (150, true)] {
        let planted = planted(Class::P, Structure::Unique, n, 3, sparse);
        let (m, d) = (planted.problem.m(), planted.problem.d());
        for problem in [Lcp::new(m.to_dense(), d), Lcp::new(m.to_sparse(), d)] {
            let error = solve(&problem.unwrap()).unwrap().x - planted.solution.as_ref().unwrap();
            assert!(error.amax() < 1e-7, "n = {n}, sparse = {sparse}");
        }
    }
}

#[test]
fn grids_are_solved_whatever_their_symmetry() {
    type Wind = fn(usize, usize) -> f64;
    let winds: [(&str, Wind); 3] = [
        ("none", |_, _| 0.0),
        ("constant", |_, _| 0.3),
        ("varying", |row, column| 0.1 * ((row * column) % 5) as f64),
    ];
    for (name, wind) in winds {
        for side in [7, 45] {
            let problem = membrane(side, wind);
            assert_solved(&problem, &solve(&problem).unwrap(), (name, side));
        }
    }
}

/// Held densely, this matrix would take 80 GB.
#[test]
fn a_large_sparse_problem_stays_sparse() {
    let problem = membrane(316, |_, _| 0.0);
    let solution = solve(&problem).unwrap();
    assert_solved(&problem, &solution, ());
    assert!(solution.iterations <= 6, "the coarse start has failed: {}", solution.iterations);
}

#[test]
fn two_threads_give_the_same_answer() {
    let planted = planted(Class::Pd, Structure::Unique, 1100, 1, false);
    let mut options = Options::default();
    options.threads = 2;
    let solution = Solver::new(planted.problem, options).unwrap().solve().unwrap();
    assert!((solution.x - planted.solution.unwrap()).amax() < 1e-7);
}

/// min −Σx with x ≤ 10⁶ and a chain of equations: only the bounds show how large x is.
#[test]
fn bounds_set_the_size_of_the_start() {
    let k = 100;
    let link = |row: usize, j: usize| f64::from(j == row) - 1.01 * f64::from(j == row + 1);
    let m = DMatrix::from_fn(2 * k - 1, 2 * k - 1, |i, j| match (i < k, j < k) {
        (false, true) => link(i - k, j),
        (true, false) => -link(j - k, i),
        _ => 0.0,
    });
    let of = |variable: f64, multiplier: f64| {
        (0..2 * k - 1).map(|i| if i < k { variable } else { multiplier }).collect::<Vec<f64>>()
    };
    let problem = Lcp::new(m, &of(-1.0, 0.0)).unwrap();
    let problem = problem.with_bounds(&of(0.0, -1e20), &of(1e6, 1e20)).unwrap();
    let solution = solve(&problem).unwrap();
    assert_solved(&problem, &solution, ());
    assert!(solution.x[0] == 1e6 && solution.factorizations < 20, "{}", solution.factorizations);
}

/// A beam pressed on a table in part. In equilibrated units x is about n⁴ times larger than d.
#[test]
fn a_solution_far_beyond_the_start_is_reached() {
    for n in [150, 400] {
        let second = |i: usize, j: usize| [2.0, -1.0, 0.0][i.abs_diff(j).min(2)];
        let second = DMatrix::from_fn(n, n, second);
        let d: Vec<f64> = (0..n).map(|i| -(9.0 * i as f64 / n as f64).sin()).collect();
        let problem = Lcp::new(&second * &second, &d).unwrap();
        let mut options = Options::default();
        (options.bits, options.tolerance) = (Some(53), 1e-6);
        let solution = Solver::new(problem.clone(), options).unwrap().solve().unwrap();
        assert_eq!(solution.status, Status::Solved, "n = {n}");
        assert!(solution.x.max() > 1e5, "n = {n}");
        assert!(solution.factorizations < 150, "n = {n}: {}", solution.factorizations);
    }
}
