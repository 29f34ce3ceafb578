//! The problems of Table 6.1. Indices count from 0.

use nalgebra::{DMatrix, dmatrix};

use crate::problem::Lcp;

fn lcp(m: DMatrix<f64>, d: impl Fn(usize) -> f64) -> Lcp {
    let d: Vec<f64> = (0..m.nrows()).map(d).collect();
    Lcp::new(m, &d).expect("a square, finite problem")
}

pub(super) fn lcp1(_: usize) -> Lcp {
    let m = dmatrix![
         0,  0, -1, -1, -1,  1,  1,  0,  1,  1;
        -2, -1,  0,  1,  1,  2,  2,  0, -1,  0;
         1,  0,  1, -2, -1, -1,  0,  2,  0,  0;
         2,  1, -1,  0,  1,  0, -1, -1, -1,  1;
        -2,  0,  1,  1,  0,  2,  2, -1,  1,  0;
        -1,  0,  1,  1,  1,  0, -1,  2,  0,  1;
         0, -1,  1,  0,  2, -1,  0,  0,  1, -1;
         0, -2,  2,  0,  0,  1,  2,  2, -1,  0;
         0, -1,  0,  2,  2,  1,  1,  1, -1,  0;
         2, -1, -1,  0,  1,  0,  0, -1,  2,  2
    ];
    lcp(m.cast(), |i| if i == 1 { -1.0 } else { 0.0 })
}

pub(super) fn lcp3(_: usize) -> Lcp {
    let m = dmatrix![0, 0, 2, 1; 0, 0, 1, 2; -2, -1, 0, 0; -4, -8, 0, 0];
    lcp(m.cast(), |i| [-1.0, -1.0, 0.0, 0.0][i])
}

pub(super) fn lcp4(_: usize) -> Lcp {
    lcp(dmatrix![0, 1, 0; 0, 0, 1; 0, -1, 1].cast(), |i| f64::from(i == 2))
}

pub(super) fn lcp5(_: usize) -> Lcp {
    lcp(dmatrix![0, 1, 0; 0, 0, -2; 0, 2, 1].cast(), |i| f64::from(i == 2))
}

pub(super) fn lcp6(n: usize) -> Lcp {
    lcp(DMatrix::from_fn(n, n, |i, j| (4 * i.min(j) + 1 + usize::from(i != j)) as f64), |_| -1.0)
}

pub(super) fn lcp7(n: usize) -> Lcp {
    lcp(tridiagonal(n, 4.0, 1.0, -2.0), |_| -1.0)
}

pub(super) fn lcp8(n: usize) -> Lcp {
    lcp(tridiagonal(n, 4.0, -1.0, -1.0), |_| -1.0)
}

pub(super) fn lcp9(n: usize) -> Lcp {
    lcp(triangular(n, 1.0), |_| -1.0)
}

pub(super) fn lcp10(n: usize) -> Lcp {
    lcp(DMatrix::from_fn(n, n, |i, j| f64::from(i == j) * (i + 1) as f64 / n as f64), |_| -1.0)
}

pub(super) fn lcp11(n: usize) -> Lcp {
    lcp(tridiagonal(n, -4.0, 1.0, -2.0), |i| f64::from(i >= 1))
}

pub(super) fn lcp12(n: usize) -> Lcp {
    lcp(tridiagonal(n, -4.0, -1.0, -1.0), |i| f64::from(i >= 2))
}

pub(super) fn lcp13(n: usize) -> Lcp {
    lcp(triangular(n, -1.0), |i| if i + 1 < n { -1.0 } else { 0.0 })
}

/// M₅ or M₇, with `first` in place of the first 4 on the diagonal.
fn tridiagonal(n: usize, first: f64, below: f64, above: f64) -> DMatrix<f64> {
    DMatrix::from_fn(n, n, |i, j| match (i, j) {
        (0, 0) => first,
        _ if i == j => 4.0,
        _ if i == j + 1 => below,
        _ if j == i + 1 => above,
        _ => 0.0,
    })
}

/// M₈, with `last` in place of the last 1 on the diagonal.
fn triangular(n: usize, last: f64) -> DMatrix<f64> {
    let mut m = DMatrix::from_fn(n, n, |i, j| f64::from(i <= j) + f64::from(i < j));
    m[(n - 1, n - 1)] = last;
    m
}
