//! Sweeps on a dense M, as a guess for active-set steps.

use p0lcp::Lcp;
use p0lcp::nalgebra::{DMatrix, DVector};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::assert_solved;

/// From the origin, active-set steps take five factorizations or more on the two larger skew parts.
#[test]
fn they_find_the_active_set_of_a_matrix_with_a_large_skew_part() {
    let (n, mut rng) = (200, ChaCha8Rng::seed_from_u64(1));
    for skew in [0.0, 5.0, 10.0, 15.0] {
        let [a, b] = [(); 2].map(|()| DMatrix::from_fn(n, n, |_, _| rng.random_range(-1.0..1.0)));
        let m = &a * a.transpose() * 0.5 + (&b - b.transpose()) * (skew / 2.0);
        let sizes = DVector::from_fn(n, |_, _| rng.random_range(0.1..1.0));
        let x = sizes.map_with_location(|i, _, size| size * (i % 2) as f64);
        let problem = Lcp::new(m.clone(), &((sizes - &x) * 50.0 - m * &x)).unwrap();
        let solution = p0lcp::solve(&problem).unwrap();
        assert_solved(&problem, &solution, skew);
        assert!((&solution.x - x).amax() < 1e-7, "{skew}");
        assert!(solution.factorizations <= 3, "{skew}: {}", solution.factorizations);
    }
}
