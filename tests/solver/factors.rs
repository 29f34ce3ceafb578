//! Every factorization solves its equations, with and without pinned variables.

use p0lcp::Matrix;
use p0lcp::linalg::{Factorizer, multiply};
use p0lcp::nalgebra::DMatrix;
use p0lcp::nalgebra_sparse::CooMatrix;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Symmetric,
    /// Symmetric once the rows of a third of the variables change sign.
    Program,
    General,
}

/// A matrix with a dominant diagonal, whose other entries are nonzero with probability `density`.
fn matrix(form: Form, n: usize, density: f64, rng: &mut ChaCha8Rng) -> DMatrix<f64> {
    let mut m = DMatrix::zeros(n, n);
    for (i, j) in (0..n).flat_map(|j| (0..j).map(move |i| (i, j))) {
        if rng.random_bool(density) {
            m[(i, j)] = rng.random_range(-1.0..1.0);
            m[(j, i)] = match form {
                Form::General => rng.random_range(-1.0..1.0),
                Form::Program if (i % 3 == 0) != (j % 3 == 0) => -m[(i, j)],
                _ => m[(i, j)],
            };
        }
    }
    (0..n).for_each(|i| m[(i, i)] = 0.1 + m.row(i).abs().sum());
    m
}

fn largest_error(m: &Matrix, diagonal: &[f64], x: &[f64], rhs: &[f64]) -> f64 {
    let product = multiply(m, x);
    let error = |i: usize| match diagonal[i] {
        f64::INFINITY => x[i],
        added => product[i] + added * x[i] - rhs[i],
    };
    (0..x.len()).map(|i| error(i).abs()).max_by(f64::total_cmp).unwrap()
}

#[test]
fn each_form_size_and_density_is_solved() {
    let shapes = [(1, 1.0), (7, 1.0), (33, 1.0), (101, 1.0), (60, 0.02), (300, 0.02), (600, 1.0)];
    // The last one fills in, so that its factors go to the supernodal kernels.
    for (seed, (n, density)) in (0..).zip(shapes.into_iter().chain([(900, 0.05)])) {
        for form in [Form::Symmetric, Form::Program, Form::General] {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let m: Matrix = matrix(form, n, density, &mut rng).into();
            let mut factorizer = Factorizer::new(1 + usize::from(form != Form::Program));
            for pinned in [0.3, 0.0, 1.0, 0.9] {
                let added = |_| if rng.random_bool(pinned) { f64::INFINITY } else { rng.random() };
                let diagonal: Vec<f64> = (0..n).map(added).collect();
                let rhs: Vec<f64> = (0..n).map(|_| rng.random_range(-1.0..1.0)).collect();
                let mut x = rhs.clone();
                factorizer.factor_fast(&m, &diagonal).unwrap();
                factorizer.solve(&mut x);
                let error = largest_error(&m, &diagonal, &x, &rhs);
                assert!(error < 1e-12, "{form:?}, n = {n}, pinned {pinned}: {error:e}");
                assert!(pinned == 1.0 || n < 30 || largest_error(&m, &diagonal, &rhs, &rhs) > 1e-3);
            }
        }
    }
}

#[test]
fn dense_lu_pivots_past_a_zero_diagonal() {
    for (n, threads) in [(2, 1), (9, 1), (50, 1), (130, 1), (400, 1), (480, 2), (501, 3)] {
        let mut rng = ChaCha8Rng::seed_from_u64(n as u64);
        let entry = |i, j| if i == j { 0.0 } else { rng.random_range(-1.0..1.0) };
        let m: Matrix = DMatrix::from_fn(n, n, entry).into();
        let (diagonal, rhs, mut x) = (vec![0.0; n], vec![1.0; n], vec![1.0; n]);
        let mut factorizer = Factorizer::new(threads);
        factorizer.factor(&m, &diagonal).unwrap();
        factorizer.solve(&mut x);
        assert!(largest_error(&m, &diagonal, &x, &rhs) < 1e-9, "n = {n}");
    }
}

#[test]
fn an_indefinite_matrix_is_refused_by_ldlt_and_left_to_lu() {
    let (n, mut rng) = (80, ChaCha8Rng::seed_from_u64(0));
    let mut m = matrix(Form::Symmetric, n, 0.03, &mut rng);
    m[(5, 5)] *= -1.0;
    let (m, diagonal, rhs, mut x) = (m.into(), vec![0.0; n], vec![1.0; n], vec![1.0; n]);
    let mut factorizer = Factorizer::new(1);
    assert!(factorizer.factor_fast(&m, &diagonal).is_err());
    factorizer.factor(&m, &diagonal).unwrap();
    factorizer.solve(&mut x);
    assert!(largest_error(&m, &diagonal, &x, &rhs) < 1e-12);
}

/// A cycle with a diagonal of 1e-13: without pivoting, its factors grow by 1e13 in each step.
#[test]
fn sparse_lu_pivots_once_it_must() {
    let n = 60;
    let entry = |i: usize, j: usize| [0.0, 1.0, 0.3, 0.0][((j + n - i) % n).min(3)];
    let m: Matrix = DMatrix::from_fn(n, n, entry).into();
    let rhs: Vec<f64> = (0..n).map(|i| (i as f64).sin()).collect();
    let mut factorizer = Factorizer::new(1);
    for added in [5.0, 1e-13, 0.0] {
        let (diagonal, mut x) = (vec![added; n], rhs.clone());
        factorizer.factor_fast(&m, &diagonal).unwrap();
        factorizer.solve(&mut x);
        assert!(largest_error(&m, &diagonal, &x, &rhs) < 1e-12, "{added}");
    }
}

/// A program's matrix that fills in, with a pivot of the wrong sign among its multipliers.
#[test]
fn a_wrong_sign_is_noticed_on_either_side_of_heavy_factors() {
    let (n, mut rng) = (900, ChaCha8Rng::seed_from_u64(0));
    let sound = matrix(Form::Program, n, 0.05, &mut rng);
    for wrong in [600, 601] {
        let mut m = sound.clone();
        m[(wrong, wrong)] *= -1.0;
        assert!(Factorizer::new(1).factor_fast(&m.into(), &vec![0.0; n]).is_err(), "{wrong}");
    }
}

/// The factors of a cube are heavy, and have subtrees for the threads to share.
#[test]
fn sparse_factors_do_not_depend_on_the_number_of_threads() {
    let (side, mut rng) = (20_usize, ChaCha8Rng::seed_from_u64(0));
    let n = side.pow(3);
    for skew in [0.0, 0.5] {
        let mut m = CooMatrix::new(n, n);
        for (i, step) in (0..n).flat_map(|i| [1, side, side * side].map(|step| (i, step))) {
            m.push(i, i, 2.0);
            if (i / step + 1) % side != 0 {
                let drift = skew * rng.random::<f64>();
                m.push(i, i + step, -1.0 + drift);
                m.push(i + step, i, -1.0 - drift);
            }
        }
        let added = |_| if rng.random_bool(0.1) { f64::INFINITY } else { 0.0 };
        let (m, mut diagonal): (Matrix, Vec<f64>) = (m.into(), (0..n).map(added).collect());
        let rhs: Vec<f64> = (0..n).map(|i| (i as f64).sin()).collect();
        let [alone, two, five] = [1, 2, 5].map(|threads| {
            let (mut factorizer, mut x) = (Factorizer::new(threads), rhs.clone());
            factorizer.factor_fast(&m, &diagonal).unwrap();
            factorizer.solve(&mut x);
            x
        });
        assert!(largest_error(&m, &diagonal, &alone, &rhs) < 1e-11, "skew {skew}");
        assert!(alone == two && alone == five, "skew {skew}");
        // A thread that fails leaves none waiting.
        diagonal[n / 2 + side * side / 2 + side / 2] = -100.0;
        assert!(skew > 0.0 || Factorizer::new(3).factor_fast(&m, &diagonal).is_err());
    }
}
