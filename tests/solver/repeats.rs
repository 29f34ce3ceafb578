//! Exact problems in which a variable, and so its row, stands twice.

use p0lcp::nalgebra::{DMatrix, DVector};
use p0lcp::{Lcp, Status, solve};

/// The LCP of UᵀU for a U with this `band`, whose first variable is repeated at the end, and its solution
/// with those two added up. The constant of the last row is lower by `conflict`.
fn repeating(band: &[f64], n: usize, conflict: f64) -> (Lcp, DVector<f64>) {
    let entry = |i: usize, j: usize| (j % n).checked_sub(i).and_then(|k| band.get(k)).copied();
    let root = DMatrix::from_fn(n, n + 1, |i, j| entry(i, j).unwrap_or(0.0));
    let (m, x) = (root.tr_mul(&root), DVector::from_fn(n, |i, _| (2 + i * i % 7) as f64));
    let mut d = -m.columns(0, n) * &x;
    d[n] -= conflict;
    (Lcp::new(&m, &d).unwrap().with_bounds(&vec![-9.0; n + 1], &vec![99.0; n + 1]).unwrap(), x)
}

#[test]
fn a_repeat_hides_no_ill_conditioning() {
    let bands: [&[f64]; 4] =
        [&[2.0, -1.0], &[1.0, -2.0], &[1.0, -3.0], &[1.0, -4.0, 6.0, -4.0, 1.0]];
    for (band, n) in bands.into_iter().flat_map(|band| (8..90).step_by(3).map(move |n| (band, n))) {
        let (problem, truth) = repeating(band, n, 0.0);
        let mut solution = solve(&problem).unwrap();
        // Without rationals, a condition beyond double-double ends with no claim.
        if !cfg!(feature = "exact") && band != bands[0] && solution.status == Status::Inaccurate {
            continue;
        }
        assert_eq!((solution.status, solution.error_bound), (Status::Solved, None), "{band:?} {n}");
        solution.x[0] += solution.x[n];
        assert!((solution.x.rows(0, n) - truth).amax() < 1e-6, "{band:?} {n}");
    }
}

#[test]
fn a_row_that_differs_in_its_constant_is_no_repeat() {
    for n in [10, 60, 300] {
        let solution = solve(&repeating(&[2.0, -1.0], n, 2_f64.powi(-44)).0).unwrap();
        assert_eq!((solution.status, solution.x[0]), (Status::Solved, -9.0), "{n}");
    }
}
