//! The programs of Table 6.3, from Hock and Schittkowski's collection.
//!
//! Only x ≥ 0 is a bound. Every other bound is a constraint, and an equality is two inequalities:
//! that gives the sizes that the table prints.

use nalgebra::{Matrix3, Matrix4, SMatrix, SVector, matrix, vector};

use crate::nonlinear::{Ncp, Nlp};

/// Minimises over x ≥ 0.
fn minimise<const N: usize>(
    objective: impl Fn(&[f64]) -> f64 + 'static,
    gradient: impl Fn(&[f64]) -> [f64; N] + 'static,
) -> Nlp<'static> {
    Nlp::new(&[0.0; N], &[f64::INFINITY; N], objective, gradient).expect("valid bounds")
}

/// Adds the constraints `a` x ≤ `b`.
fn below<const M: usize, const N: usize>(
    program: Nlp<'static>,
    a: SMatrix<f64, M, N>,
    b: [f64; M],
) -> Nlp<'static> {
    let slack = move |x: &[f64]| SVector::from(b) - a * SVector::<f64, N>::from_column_slice(x);
    program.with_inequalities(M, slack, move |_| -a)
}

pub(super) fn hs18() -> Ncp<'static> {
    let program = minimise(|x| x[0] * x[0] / 100.0 + x[1] * x[1], |x| [x[0] / 50.0, 2.0 * x[1]])
        .with_inequalities(
            2,
            |x| [x[0] * x[1] - 25.0, x[0] * x[0] + x[1] * x[1] - 25.0],
            |x| matrix![x[1], x[0]; 2.0 * x[0], 2.0 * x[1]],
        )
        .with_hessian(|_, u| matrix![0.02 - 2.0 * u[1], -u[0]; -u[0], 2.0 - 2.0 * u[1]]);
    below(program, matrix![-1.0, 0.0; 1.0, 0.0; 0.0, 1.0], [-2.0, 50.0, 50.0]).to_ncp()
}

pub(super) fn hs24() -> Ncp<'static> {
    let root = 3_f64.sqrt();
    let scale = 1.0 / (27.0 * root);
    // The objective is a(x₁) x₂³.
    let a = move |x: &[f64]| (scale * ((x[0] - 3.0).powi(2) - 9.0), scale * 2.0 * (x[0] - 3.0));
    let program = minimise(
        move |x| a(x).0 * x[1].powi(3),
        move |x| [a(x).1 * x[1].powi(3), 3.0 * a(x).0 * x[1] * x[1]],
    )
    .with_hessian(move |x, _| {
        let mixed = 3.0 * a(x).1 * x[1] * x[1];
        matrix![2.0 * scale * x[1].powi(3), mixed; mixed, 6.0 * a(x).0 * x[1]]
    });
    below(program, matrix![-1.0 / root, 1.0; 1.0, root], [0.0, 6.0]).to_ncp()
}

pub(super) fn hs33() -> Ncp<'static> {
    minimise(
        |x| (x[0] - 1.0) * (x[0] - 2.0) * (x[0] - 3.0) + x[2],
        |x| [3.0 * x[0] * x[0] - 12.0 * x[0] + 11.0, 0.0, 1.0],
    )
    .with_inequalities(
        3,
        |x| {
            let (across, up) = (x[0] * x[0] + x[1] * x[1], x[2] * x[2]);
            [up - across, across + up - 4.0, 5.0 - x[2]]
        },
        |x| matrix![-x[0], -x[1], x[2]; x[0], x[1], x[2]; 0.0, 0.0, -0.5] * 2.0,
    )
    .with_hessian(|x, u| {
        let across = 2.0 * (u[0] - u[1]);
        Matrix3::from_diagonal(&vector![6.0 * x[0] - 12.0 + across, across, -2.0 * (u[0] + u[1])])
    })
    .to_ncp()
}

pub(super) fn hs34() -> Ncp<'static> {
    above_exponentials([-1.0, 0.0, 0.0])
}

pub(super) fn hs66() -> Ncp<'static> {
    above_exponentials([-0.8, 0.0, 0.2])
}

fn above_exponentials(cost: [f64; 3]) -> Ncp<'static> {
    let program = minimise(move |x| (0..3).map(|j| cost[j] * x[j]).sum(), move |_| cost)
        .with_inequalities(
            2,
            |x| [x[1] - x[0].exp(), x[2] - x[1].exp()],
            |x| matrix![-x[0].exp(), 1.0, 0.0; 0.0, -x[1].exp(), 1.0],
        )
        .with_hessian(|x, u| {
            Matrix3::from_diagonal(&vector![u[0] * x[0].exp(), u[1] * x[1].exp(), 0.0])
        });
    below(program, Matrix3::identity(), [100.0, 100.0, 10.0]).to_ncp()
}

/// Minimises `constant` + `linear`ᵀx + ½ xᵀ `hessian` x.
fn quadratic<const N: usize>(
    constant: f64,
    linear: SVector<f64, N>,
    hessian: SMatrix<f64, N, N>,
) -> Nlp<'static> {
    let point = SVector::<f64, N>::from_column_slice;
    minimise::<N>(
        move |x| constant + (linear + hessian * point(x) * 0.5).dot(&point(x)),
        move |x| (linear + hessian * point(x)).into(),
    )
    .with_hessian(move |_, _| hessian)
}

pub(super) fn hs35() -> Ncp<'static> {
    let hessian = matrix![4.0, 2.0, 2.0; 2.0, 4.0, 0.0; 2.0, 0.0, 2.0];
    below(quadratic(9.0, vector![-8.0, -6.0, -4.0], hessian), matrix![1.0, 1.0, 2.0], [3.0])
        .to_ncp()
}

pub(super) fn hs36() -> Ncp<'static> {
    let program = minimise(|x| -x[0] * x[1] * x[2], |x| [-x[1] * x[2], -x[0] * x[2], -x[0] * x[1]])
        .with_hessian(|x, _| -matrix![0.0, x[2], x[1]; x[2], 0.0, x[0]; x[1], x[0], 0.0]);
    let program = below(program, matrix![1.0, 2.0, 2.0], [72.0]);
    below(program, Matrix3::identity(), [20.0, 11.0, 42.0]).to_ncp()
}

pub(super) fn hs44() -> Ncp<'static> {
    let hessian: Matrix4<f64> = matrix![0, 0, -1, 1; 0, 0, 1, -1; -1, 1, 0, 0; 1, -1, 0, 0].cast();
    let a = matrix![1, 2, 0, 0; 4, 1, 0, 0; 3, 4, 0, 0; 0, 0, 2, 1; 0, 0, 1, 2; 0, 0, 1, 1];
    let program = quadratic(0.0, vector![1.0, -1.0, -1.0, 0.0], hessian);
    below(program, a.cast(), [8.0, 12.0, 12.0, 8.0, 8.0, 5.0]).to_ncp()
}

pub(super) fn hs63() -> Ncp<'static> {
    let hessian = -matrix![2.0, 1.0, 1.0; 1.0, 4.0, 0.0; 1.0, 0.0, 2.0];
    let program = quadratic(1000.0, SVector::zeros(), hessian);
    below(program, matrix![-8.0, -14.0, -7.0; 8.0, 14.0, 7.0], [-56.0, 56.0])
        .with_inequalities(
            2,
            |x| vector![1.0, -1.0] * (x[0] * x[0] + x[1] * x[1] + x[2] * x[2] - 25.0),
            |x| vector![2.0, -2.0] * matrix![x[0], x[1], x[2]],
        )
        .with_hessian(move |_, u| hessian - Matrix3::identity() * (2.0 * (u[2] - u[3])))
        .to_ncp()
}
