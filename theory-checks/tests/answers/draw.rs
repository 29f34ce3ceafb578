//! Small integer problems.

use nalgebra::{DMatrix, DVector};
use p0lcp::Lcp;
use p0lcp::generate::{Class, Recipe, Structure};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub fn random(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// Entries of at most `size`, of which a random share is 0.
fn integers(rng: &mut ChaCha8Rng, rows: usize, columns: usize, size: i32) -> DMatrix<f64> {
    let density = rng.random_range(0.5..1.2);
    DMatrix::from_fn(rows, columns, |_, _| {
        f64::from(if rng.random::<f64>() < density { rng.random_range(-size..=size) } else { 0 })
    })
}

/// BᵀB of at most this rank, plus a skew matrix for half of the draws.
fn monotone(rng: &mut ChaCha8Rng, n: usize, rank: usize) -> DMatrix<f64> {
    let (b, k) =
        (integers(rng, rank, n, 2), integers(rng, n, n, 1) * f64::from(rng.random_range(0..2)));
    b.transpose() * b + &k - k.transpose()
}

fn with_rows_scaled(rng: &mut ChaCha8Rng, mut m: DMatrix<f64>) -> DMatrix<f64> {
    m.row_iter_mut().for_each(|mut row| row *= f64::from(rng.random_range(1..=6)));
    m
}

/// A problem of at most `largest` variables. The seeds cycle through the classes, and no class.
pub fn of_any_class(seed: u64, largest: usize) -> Lcp {
    let rng = &mut random(seed);
    let n = rng.random_range(1..=largest).max(rng.random_range(1..=largest));
    let rank = rng.random_range(0..=n);
    let m = match seed % 8 {
        0 => monotone(rng, n, rank),
        1 => {
            let m = monotone(rng, n, rank);
            with_rows_scaled(rng, m)
        }
        2 => {
            let mut m = integers(rng, n, n, 3).upper_triangle();
            m.set_diagonal(&m.diagonal().abs());
            m
        }
        3 => {
            let class = Class::ALL[rng.random_range(0..Class::ALL.len())];
            let recipe = Recipe::new(class, Structure::Unique, n.max(2), seed);
            recipe.generate().unwrap().problem.m().to_dense()
        }
        4 => integers(rng, n, n, 3).abs(),
        5 => integers(rng, n, n, 1),
        6 => {
            let mut m = integers(rng, n, n, 4);
            m.set_diagonal(&m.diagonal().abs());
            m
        }
        _ => integers(rng, n, n, 5),
    };
    let d = integers(rng, m.nrows(), 1, 4);
    Lcp::new(m, &d).unwrap()
}

/// A PSD problem of low rank with a planted solution, and most often many others.
pub fn monotone_with_solution(seed: u64, largest: usize) -> Lcp {
    let rng = &mut random(seed);
    let n = rng.random_range(2..=largest);
    if seed.is_multiple_of(3) {
        let shapes =
            [Structure::Segment, Structure::Ray, Structure::NoInterior, Structure::LeastElement];
        let mut recipe = Recipe::new(Class::Psd, shapes[rng.random_range(0..4)], n.max(3), seed);
        (recipe.symmetric, recipe.also_degenerate) = (rng.random(), rng.random());
        return recipe.generate().unwrap().problem;
    }
    let rank = rng.random_range(0..n.div_ceil(2) + 1);
    let m = monotone(rng, n, rank);
    let pairs: Vec<f64> = (0..n).map(|_| f64::from(rng.random_range(-2..=5) / 2)).collect();
    let (x, y) = (pairs.iter().map(|v| v.max(0.0)), pairs.iter().map(|v| (-v).max(0.0)));
    let d = DVector::from_iterator(n, y) - &m * DVector::from_iterator(n, x);
    Lcp::new(m, &d).unwrap()
}

/// The problem in JSON, as the command reads it.
pub fn describe(problem: &Lcp) -> String {
    let m = problem.m().to_dense();
    let rows: Vec<Vec<f64>> = m.row_iter().map(|row| row.iter().copied().collect()).collect();
    format!("{{\"M\": {rows:?}, \"d\": {:?}}}", problem.d())
}
