//! A program that is updated and solved again.

use p0lcp::nalgebra::{DMatrix, DVector, dmatrix};
use p0lcp::program::{Arrays, Program, ProgramSolver};
use p0lcp::{Matrix, Options, Status};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const NONE: f64 = f64::INFINITY;

#[test]
fn updates_give_the_answers_of_fresh_programs() {
    let (n, rows, rng) = (30, 12, &mut ChaCha8Rng::seed_from_u64(5));
    let mut random =
        |rows, columns| DMatrix::from_fn(rows, columns, |_, _| rng.random_range(-1.0..1.0));
    let definite = |root: DMatrix<f64>| &root * root.transpose() + DMatrix::identity(n, n);
    let (mut q, mut c, mut a) = (definite(random(n, n)), random(n, 1), random(rows, n));
    let (mut low, mut high, mut upper) = (vec![-1.0; rows], vec![1.0; rows], vec![NONE; n]);
    let fresh = Program::minimize(&c).unwrap().with_quadratic(&q).unwrap();
    let mut solver =
        ProgramSolver::new(fresh.with_constraints(&a, &low, &high).unwrap(), Options::default())
            .unwrap();
    let mut last = solver.solve().unwrap();
    for step in 0..40 {
        let (mut arrays, matrix);
        arrays = Arrays::default();
        match step % 5 {
            0 => c = random(n, 1) * 9.0,
            1 => q = definite(random(n, n)),
            2 => a = random(rows, n),
            // Rows gain and lose limits, and become equalities.
            3 => {
                (low, high) = (0..rows)
                    .map(|i| [(-NONE, 0.1), (0.0, 0.0), (-0.1, 0.2), (-0.1, NONE)][(i + step) % 4])
                    .unzip()
            }
            _ => upper = random(n, 1).iter().map(|it| it.abs()).collect(),
        }
        matrix = Matrix::from(if step % 5 == 1 { &q } else { &a });
        match step % 5 {
            0 => arrays.c = Some(c.as_slice()),
            1 => arrays.q = Some(&matrix),
            2 => arrays.a = Some(&matrix),
            3 => (arrays.row_lower, arrays.row_upper) = (Some(&low[..]), Some(&high[..])),
            _ => arrays.upper = Some(&upper),
        }
        solver.update(&arrays).unwrap();
        last = solver.solve_after(&last).unwrap();
        let fresh = Program::minimize(&c).unwrap().with_quadratic(&q).unwrap();
        let fresh =
            fresh.with_constraints(&a, &low, &high).unwrap().with_bounds(&vec![0.0; n], &upper);
        let due = fresh.unwrap().solve().unwrap();
        assert_eq!((last.status, due.status), (Status::Solved, Status::Solved), "{step}");
        assert!((&last.values - due.values).amax() < 1e-8, "{step}");
    }
}

#[test]
fn convexity_follows_q_and_the_fixed_variables() {
    let program =
        Program::minimize(&[-1.0, 1.0]).unwrap().with_quadratic(dmatrix![1.0, 0.0; 0.0, 1.0]);
    let program = program.unwrap().with_bounds(&[0.0; 2], &[2.0, 0.5]).unwrap();
    let mut solver = ProgramSolver::new(program, Options::default()).unwrap();
    assert_eq!(solver.solve().unwrap().status, Status::Solved);
    let (mut arrays, saddle) = (Arrays::default(), Matrix::from(dmatrix![1.0, 0.0; 0.0, -1.0]));
    arrays.q = Some(&saddle);
    solver.update(&arrays).unwrap();
    assert_eq!(solver.solve().unwrap().status, Status::Stationary);
    arrays.q = None;
    for (upper, status) in [(&[2.0, 0.0], Status::Solved), (&[2.0, 0.5], Status::Stationary)] {
        arrays.upper = Some(upper);
        solver.update(&arrays).unwrap();
        assert_eq!(solver.solve().unwrap().status, status);
    }
}

#[test]
fn a_bad_update_is_named_and_changes_nothing() {
    let program =
        Program::minimize(&[1.0]).unwrap().with_constraints(dmatrix![1.0], &[1.0], &[2.0]);
    let mut solver = ProgramSolver::new(program.unwrap(), Options::default()).unwrap();
    let mut arrays = Arrays::default();
    (arrays.c, arrays.row_lower) = (Some(&[-1.0][..]), Some(&[3.0][..]));
    let error = solver.update(&arrays).unwrap_err().to_string();
    assert_eq!(error, "row_lower[1] is 3, but must be at most row_upper[1] = 2");
    assert_eq!(solver.solve().unwrap().values, DVector::from_element(1, 1.0));
}
