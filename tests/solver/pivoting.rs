//! Lemke's method alone, on each side of the sizes at which its storage changes.

use std::time::Duration;

use p0lcp::generate::{Class, Structure};
use p0lcp::nalgebra::DMatrix;
use p0lcp::{Lcp, Options, Solution, Solver, Status};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{assert_solved, planted};

const SIZES: [usize; 14] = [1, 2, 7, 8, 9, 16, 17, 24, 25, 32, 33, 48, 49, 101];

fn by_pivoting(problem: &Lcp) -> Solution {
    let mut solver = Solver::new(problem.clone(), Options::default()).unwrap();
    solver.set_stages(["lemke", "sparse-lemke"]);
    solver.solve().unwrap()
}

#[test]
fn its_own_inverse_confirms_a_planted_solution() {
    for (n, sparse) in SIZES.into_iter().flat_map(|n| [(n, false), (n, true)]) {
        let planted = planted(Class::Pd, Structure::Unique, n, 1, sparse);
        let solution = by_pivoting(&planted.problem);
        assert_solved(&planted.problem, &solution, (n, sparse));
        assert!(solution.warnings.is_empty() && solution.factorizations == 0, "{n} {sparse}");
        assert!((solution.x - planted.solution.unwrap()).amax() < 1e-7, "{n} {sparse}");
    }
}

/// A mask sends even the smallest problem through the table of stages and the whole test.
#[test]
fn the_short_way_claims_only_what_the_stages_do() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (n, case) in SIZES[..12].iter().flat_map(|&n| (0..24).map(move |case| (n, case))) {
        let rank = [n, n.div_ceil(2)][case % 2];
        let b = DMatrix::from_fn(n, rank, |_, _| rng.random_range(-1.0..1.0));
        let m = &b * b.transpose() + DMatrix::identity(n, n) * [0.1, 1e-7, 1e-12][case % 3];
        let x = DMatrix::from_fn(n, 1, |_, _| rng.random_range(-1.0..1.0_f64));
        let y = x.map(|x| (-x).max(0.0) * [1.0, 1e-9, 0.0, 1.0][case / 6]);
        let x = x.map(|x| x.max(0.0));
        let problem = Lcp::new(m.clone(), &(y - m * &x)).unwrap();
        let mut solver = Solver::new(problem.clone(), Options::default()).unwrap();
        let short = solver.solve().unwrap();
        solver.set_stages(Solver::stages());
        let long = solver.solve().unwrap();
        assert_eq!(short.status, long.status, "{n} {case}");
        assert_eq!(short.error_bound.is_some(), long.error_bound.is_some(), "{n} {case}");
        let allowed = short.error_bound.unwrap_or(0.0) + long.error_bound.unwrap_or(0.0);
        assert!((&short.x - &long.x).amax() <= allowed * long.x.amax(), "{n} {case}");
        if case % 3 == 0 {
            assert_solved(&problem, &short, (n, case));
            assert!((short.x - x).amax() < 1e-7, "{n} {case}");
        }
    }
}

#[test]
fn the_short_way_keeps_to_the_limits() {
    let problem = planted(Class::Pd, Structure::Unique, 8, 1, false).problem;
    let changes: [fn(&mut Options); 3] = [
        |options| options.max_iterations = 0,
        |options| options.time_limit = Some(Duration::ZERO),
        |options| options.cancel.cancel(),
    ];
    for change in changes {
        let mut options = Options::default();
        change(&mut options);
        let solution = Solver::new(problem.clone(), options).unwrap().solve().unwrap();
        assert_eq!(solution.status, Status::Limit);
    }
}

#[test]
fn it_does_not_cycle_where_every_ratio_is_tied() {
    for n in SIZES {
        let m = DMatrix::from_fn(n, n, |i, j| {
            f64::from(u8::from(i == j) + 2 * u8::from(j == (i + 1) % n))
        });
        let problem = Lcp::new(m, &vec![-3.0; n]).unwrap();
        assert_solved(&problem, &by_pivoting(&problem), n);
    }
}
