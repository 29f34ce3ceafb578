//! The problems of Table 6.2.

use nalgebra::{DMatrix, SMatrix, SVector, Vector5, matrix, stack, vector};

use crate::nonlinear::Ncp;

pub(super) fn kojima_shindo() -> Ncp<'static> {
    Ncp::new(4, |x| {
        let (a, b) = (x[0], x[1]);
        [
            3.0 * a * a + 2.0 * a * b + 2.0 * b * b + x[2] + 3.0 * x[3] - 6.0,
            2.0 * a * a + a + b * b + 10.0 * x[2] + 2.0 * x[3] - 2.0,
            3.0 * a * a + a * b + 2.0 * b * b + 2.0 * x[2] + 9.0 * x[3] - 9.0,
            a * a + 3.0 * b * b + 2.0 * x[2] + 3.0 * x[3] - 3.0,
        ]
    })
    .with_jacobian(|x| {
        let (a, b) = (x[0], x[1]);
        matrix![
            6.0 * a + 2.0 * b, 2.0 * a + 4.0 * b, 1.0, 3.0;
            4.0 * a + 1.0, 2.0 * b, 10.0, 2.0;
            6.0 * a + b, a + 4.0 * b, 2.0, 9.0;
            2.0 * a, 6.0 * b, 2.0, 3.0
        ]
    })
}

/// The gradient of exp ‖x − (−1, 0, 1, 2, 3)‖².
pub(super) fn watson() -> Ncp<'static> {
    let parts = |x: &[f64]| {
        let z = Vector5::from_column_slice(x) - vector![-1.0, 0.0, 1.0, 2.0, 3.0];
        (z, 2.0 * z.dot(&z).exp())
    };
    Ncp::new(5, move |x| {
        let (z, factor) = parts(x);
        z * factor
    })
    .with_jacobian(move |x| {
        let (z, factor) = parts(x);
        (SMatrix::identity() + z * z.transpose() * 2.0) * factor
    })
}

/// One activity and three prices, with endowments of 1 and `b3` of the last two goods.
pub(super) fn mathiesen(b3: f64) -> Ncp<'static> {
    const ALPHA: f64 = 0.75;
    let demands = move |x: &[f64]| {
        let income = x[2] + b3 * x[3];
        (ALPHA * income / x[1], (1.0 - ALPHA) * income / x[2])
    };
    Ncp::new(4, move |x| {
        let (first, second) = demands(x);
        [x[2] + x[3] - x[1], x[0] - first, 1.0 - x[0] - second, b3 - x[0]]
    })
    .with_jacobian(move |x| {
        let (first, second) = demands(x);
        let (by_first, by_second) = (ALPHA / x[1], (1.0 - ALPHA) / x[2]);
        matrix![
            0.0, -1.0, 1.0, 1.0;
            1.0, first / x[1], -by_first, -by_first * b3;
            -1.0, 0.0, second / x[2] - by_second, -by_second * b3;
            -1.0, 0.0, 0.0, 0.0
        ]
    })
}

/// Ten activities, two capital goods and two resources. The utility is (s₁s₂s₃)^0.2, for s = P|x|.
pub(super) fn hansen_koopmans() -> Ncp<'static> {
    const DISCOUNT: f64 = 0.7;
    let a = matrix![
        2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0;
        3.0, 3.0, 2.0, 2.0, 1.0, 1.0, 1.0, 0.5, 1.0, 0.5
    ];
    let b = matrix![
        1.5, 1.5, 1.5, 1.5, 1.5, 1.5, 4.0, 3.0, 1.5, 1.5;
        2.7, 2.7, 1.8, 1.8, 0.9, 0.9, 0.9, 0.4, 2.0, 1.5
    ];
    let c = matrix![
        1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0;
        0.5, 1.5, 1.5, 0.5, 0.5, 1.5, 1.5, 0.5, 0.5, 1.5
    ];
    let p = matrix![
        1.0, 2.5, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0;
        0.0, 0.0, 2.5, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0;
        0.0, 0.0, 0.0, 0.0, 2.0, 3.0, 0.0, 0.0, 0.0, 0.0
    ];
    #[allow(clippy::toplevel_ref_arg, reason = "in the expansion of `stack!`")]
    let linear: SMatrix<f64, 14, 14> =
        stack![0, (a - b * DISCOUNT).transpose(), c.transpose(); b - a, 0, 0; -c, 0, 0];
    let utility = move |x: &[f64]| {
        let s = p * SVector::<f64, 10>::from_fn(|j, _| x[j].abs());
        let inverse = s.map(f64::recip);
        (s.product().powf(0.2), p.transpose() * inverse, inverse.component_mul(&inverse))
    };
    Ncp::new(14, move |x| {
        let ((v, g, _), mut f) = (utility(x), linear * SVector::from_column_slice(x));
        (0..10).for_each(|j| f[j] -= 0.2 * v * g[j]);
        (12..14).for_each(|k| f[k] += 0.8);
        f
    })
    .with_jacobian(move |x| {
        let ((v, g, squares), mut jacobian) = (utility(x), linear);
        let curvature = p.transpose() * SMatrix::from_diagonal(&squares) * p;
        let mut corner = jacobian.fixed_view_mut::<10, 10>(0, 0);
        corner += (curvature * 0.2 - g * g.transpose() * 0.04) * v;
        jacobian
    })
}

pub(super) fn five_firms() -> Ncp<'static> {
    cournot(5.0, &[10.0, 8.0, 6.0, 4.0, 2.0], &[1.2, 1.1, 1.0, 0.9, 0.8])
}

pub(super) fn ten_firms() -> Ncp<'static> {
    cournot(
        10.0,
        &[5.0, 3.0, 8.0, 5.0, 1.0, 3.0, 7.0, 4.0, 6.0, 3.0],
        &[1.2, 1.0, 0.9, 0.6, 1.5, 1.0, 0.7, 1.1, 0.95, 0.75],
    )
}

/// Firm i has the marginal cost cᵢ + (`l` xᵢ)^(1/βᵢ), and the price is (5000 / Σx)^(1/γ).
fn cournot(l: f64, c: &'static [f64], beta: &'static [f64]) -> Ncp<'static> {
    const GAMMA: f64 = 1.1;
    let n = c.len();
    let price_and_slopes = |x: &[f64]| {
        let total: f64 = x.iter().sum();
        let price = (5000.0 / total).powf(1.0 / GAMMA);
        let slope = -price / (GAMMA * total);
        (price, slope, -(1.0 + 1.0 / GAMMA) * slope / total)
    };
    Ncp::new(n, move |x| {
        let (price, slope, _) = price_and_slopes(x);
        let row = |i: usize| c[i] + (l * x[i]).powf(1.0 / beta[i]) - price - x[i] * slope;
        (0..n).map(row).collect::<Vec<f64>>()
    })
    .with_jacobian(move |x| {
        let (_, slope, curvature) = price_and_slopes(x);
        let own = |i: usize| l / beta[i] * (l * x[i]).powf(1.0 / beta[i] - 1.0) - slope;
        DMatrix::from_fn(n, n, |i, j| if i == j { own(i) } else { 0.0 } - slope - x[i] * curvature)
    })
}
