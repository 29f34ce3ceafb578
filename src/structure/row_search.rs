//! Positive row factors r that make M positive semidefinite, by a barrier method.
//!
//! With A = diag(r) M, it minimises κt + Σ(rᵢ − log rᵢ) − log det(A + Aᵀ + tI) for a rising κ. If there
//! are such factors, t falls like 1/κ while r stays. Otherwise some of r falls with it. The guesses of
//! `rows` cannot do for a singular M, whose factors must be right to 10 digits.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt;
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Accum, Mat, MatRef, Par};

use super::{irreducible_blocks, map_entries, principal, rows};
use crate::linalg::products::Columns;
use crate::problem::Matrix;

/// A step costs about 10n³ operations, and 20 to 100 are needed.
pub(super) const MAX_SIZE: usize = 600;
const MAX_STEPS: usize = 200;

/// The t, relative to the least factor, that the test of semidefiniteness takes for rounding.
const NEGLIGIBLE_EIGENVALUE: f64 = 5e-11;

/// The factor by which κ rises at a centred point, and the κ at which t is lost to rounding.
const RISE: f64 = 6.0;
const LARGEST_KAPPA: f64 = 1e17;

/// Keeps the Hessian definite in doubles, where its eigenvalues range from 1 to 1/t².
const REGULARIZATION: f64 = 1e-13;

/// The factors, if it finds any. They say nothing of a row whose diagonal is not positive, so test them.
pub(super) fn row_factors(m: &Matrix, may_go_on: &dyn Fn() -> bool) -> Option<Vec<f64>> {
    let (diagonal, columns) = (Columns::of(m).diagonal(), Columns::of(m));
    let mut has_negative_minor = diagonal.iter().any(|&entry| entry < 0.0);
    m.for_each_nonzero(|i, j, value| {
        let mirrored = columns.column(i).entry(j);
        has_negative_minor |= value * mirrored > (1.0 + 1e-9) * diagonal[i] * diagonal[j];
    });
    (!has_negative_minor).then_some(())?;

    // A row of A + Aᵀ with no diagonal must vanish, which ties its factor to those of its neighbours.
    let ties =
        map_entries(m, |i, j, value| if diagonal[i].min(diagonal[j]) == 0.0 { value } else { 0.0 });
    let (mut factors, mut groups) = (rows::by_pairs(&ties), irreducible_blocks(&ties));
    groups.retain(|group| group.iter().any(|&i| diagonal[i] > 0.0));
    let members =
        groups.iter().enumerate().flat_map(|(k, group)| group.iter().map(move |&i| (i, k)));
    let (kept, unknowns): (Vec<usize>, Vec<usize>) =
        members.filter(|&(i, _)| diagonal[i] > 0.0).unzip();
    let (block, root) =
        (principal(m, &kept).to_dense(), |i: usize| (2.0 * factors[i] * diagonal[i]).sqrt());
    let entry =
        |i: usize, j: usize| factors[kept[i]] * block[(i, j)] / root(kept[i]) / root(kept[j]);
    let barrier =
        Barrier { m: Mat::from_fn(kept.len(), kept.len(), entry), unknowns, count: groups.len() };
    for (group, r) in groups.iter().zip(barrier.minimise(may_go_on)?) {
        group.iter().for_each(|&i| factors[i] *= r);
    }
    Some(factors)
}

/// Its points hold `count` factors, and then t.
struct Barrier {
    /// With 1/2 on its diagonal.
    m: Mat<f64>,
    /// Which factor each row has.
    unknowns: Vec<usize>,
    count: usize,
}

impl Barrier {
    fn minimise(&self, may_go_on: &dyn Fn() -> bool) -> Option<Vec<f64>> {
        let (n, last) = (self.unknowns.len(), self.count);
        let row_sum = |i: usize| (0..n).map(|j| (self.m[(i, j)] + self.m[(j, i)]).abs()).sum();
        let mut point = vec![1.0; last];
        point.push(2.0 * (0..n).map(row_sum).fold(1.0, f64::max));
        let mut kappa = n as f64 / point[last];
        let (mut value, mut factor) = self.evaluate(&point)?;
        for _ in 0..MAX_STEPS {
            let t = point[last];
            if point[..last].iter().all(|r| t < NEGLIGIBLE_EIGENVALUE * r) {
                return Some(point);
            }
            (may_go_on() && kappa < LARGEST_KAPPA).then_some(())?;
            let (descent, inverse_root) = self.derivatives(&point, factor.as_ref())?;
            let newton = |kappa: f64| {
                let of = |k: usize, _| descent[k] - if k == last { kappa * t } else { 0.0 };
                let half = product(inverse_root.as_ref(), Mat::from_fn(last + 1, 1, of).as_ref());
                let decrement: f64 = (0..=last).map(|k| half[(k, 0)].powi(2)).sum();
                (product(inverse_root.transpose(), half.as_ref()), decrement)
            };
            if newton(kappa).1 < 1.0 {
                // On the path of a matrix that has such factors, they sum to n at least.
                (4.0 * self.unknowns.iter().map(|&k| point[k]).sum::<f64>() > n as f64)
                    .then_some(())?;
                kappa *= RISE;
            }
            let (step, decrement) = newton(kappa);
            (point, (value, factor)) =
                (0..14).map(|halvings| 0.5_f64.powi(halvings)).find_map(|length| {
                    let next: Vec<f64> =
                        (0..=last).map(|k| point[k] * (1.0 + length * step[(k, 0)])).collect();
                    let there = self.evaluate(&next)?;
                    let gain = value - there.0 + kappa * (t - next[last]);
                    (gain > 0.1 * length * decrement).then_some((next, there))
                })?;
        }
        None
    }

    fn scaled(&self, point: &[f64], i: usize, j: usize) -> f64 {
        point[self.unknowns[i]] * self.m[(i, j)]
    }

    /// The objective without κt, and the Cholesky factor of A + Aᵀ + tI, if the point is feasible.
    fn evaluate(&self, point: &[f64]) -> Option<(f64, Mat<f64>)> {
        let (n, t) = (self.unknowns.len(), point[self.count]);
        let sum = |i, j| {
            self.scaled(point, i, j) + self.scaled(point, j, i) + if i == j { t } else { 0.0 }
        };
        let factor = cholesky(Mat::from_fn(n, n, sum))?;
        let term = |(i, &k): (usize, &usize)| point[k] - point[k].ln() - 2.0 * factor[(i, i)].ln();
        let value: f64 = self.unknowns.iter().enumerate().map(term).sum();
        value.is_finite().then_some((value, factor))
    }

    /// In the relative changes of the `point`: minus the gradient, and the inverse of the Hessian's factor.
    fn derivatives(&self, point: &[f64], factor: MatRef<'_, f64>) -> Option<(Vec<f64>, Mat<f64>)> {
        let (n, last, t) = (self.unknowns.len(), self.count, point[self.count]);
        let x = inverse(factor);
        let y = product(x.as_ref(), Mat::from_fn(n, n, |i, j| self.scaled(point, j, i)).as_ref());
        // G is the inverse of A + Aᵀ + tI.
        let [g, ag, aga] =
            [(&x, &x), (&y, &x), (&y, &y)].map(|(a, b)| product(a.transpose(), b.as_ref()));
        let (mut descent, mut hessian) = (vec![0.0; last + 1], Mat::zeros(last + 1, last + 1));
        for (j, &l) in self.unknowns.iter().enumerate() {
            descent[l] += 2.0 * ag[(j, j)] + 1.0 - point[l];
            descent[last] += t * g[(j, j)];
            hessian[(l, l)] += 1.0;
            for (i, &k) in self.unknowns.iter().enumerate() {
                hessian[(k, l)] += 2.0 * (ag[(i, j)] * ag[(j, i)] + g[(i, j)] * aga[(i, j)]);
                hessian[(last, k)] += 2.0 * t * ag[(i, j)] * g[(i, j)];
                hessian[(last, last)] += (t * g[(i, j)]).powi(2);
            }
        }
        (0..=last).for_each(|k| hessian[(k, k)] *= 1.0 + REGULARIZATION);
        Some((descent, inverse(cholesky(hessian)?.as_ref())))
    }
}

/// Reads and writes the lower triangle.
fn cholesky(mut a: Mat<f64>) -> Option<Mat<f64>> {
    let request =
        llt::factor::cholesky_in_place_scratch::<f64>(a.nrows(), Par::Seq, Default::default());
    let mut scratch = MemBuffer::try_new(request).ok()?;
    let stack = MemStack::new(&mut scratch);
    llt::factor::cholesky_in_place(
        a.as_mut(),
        Default::default(),
        Par::Seq,
        stack,
        Default::default(),
    )
    .ok()?;
    Some(a)
}

fn inverse(lower: MatRef<'_, f64>) -> Mat<f64> {
    let mut x = Mat::identity(lower.nrows(), lower.nrows());
    solve_lower_triangular_in_place(lower, x.as_mut(), Par::Seq);
    x
}

fn product(a: MatRef<'_, f64>, b: MatRef<'_, f64>) -> Mat<f64> {
    let mut product = Mat::zeros(a.nrows(), b.ncols());
    matmul(product.as_mut(), Accum::Replace, a, b, 1.0, Par::Seq);
    product
}
