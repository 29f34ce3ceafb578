//! The forward error of a face, as in LAPACK's xGERFS: |δx| ≤ |M⁻¹| (|y| + ε terms) on its variables.
//!
//! The product with |M⁻¹| is estimated from random signs (Kenney and Laub), and not by Hager's method,
//! which needs the transposed factors that no method here has at hand.

use std::cell::OnceCell;

use super::factors::{Doubles, Factors, largest};
use super::numbers::Numbers;
use super::point::{Face, weights};
use super::scales::Sizes;
use crate::linalg::products::Columns;
use crate::number::{Real, irregular, max_abs, round};

/// The chance that an estimate misleads. k samples are all too small by a factor f with a chance of
/// about f⁻ᵏ, and a random vector is within f of a subspace with a chance of about f.
pub(super) const RISK: f64 = 1e-4;

/// With a larger misfit a face counts as singular. Rounding leaves a regular one a misfit of about ε
/// times its condition number, so that is beyond 10¹⁴ here.
pub(super) const SINGULAR: f64 = 0.1;

/// M and its shifted inverse bring back λ/(λ + shift) of a step along an eigenvector. Along a kernel
/// λ is rounding, far below the shift. This share needs a λ of a third of the shift.
const KERNEL: f64 = 0.25;

/// A number between 0.5 and 1.5 with a random sign, for entry `i` of a `sample` of length `n`.
#[inline]
pub(crate) fn random_factor(sample: usize, i: usize, n: usize) -> f64 {
    let random = irregular(sample * n + i) - 1.5;
    0.5_f64.copysign(random) + 2.0 * random
}

/// The factor by which the largest of so many `samples` may fall short.
#[inline]
pub(super) fn margin(samples: usize) -> f64 {
    if samples == 1 { RISK.recip() } else { RISK.sqrt().recip() }
}

/// What happens if each equation of a face changes by the size of its row.
pub(super) struct Probe<T> {
    pub(super) scales: Vec<f64>,
    pub(super) weights: Vec<f64>,
    /// The most that each entry of x has moved in any sample, and each of y.
    pub(super) dx: Vec<T>,
    pub(super) dy: Vec<T>,
    samples: usize,
    /// The norm of what no change in x could bring about. It is about 1 or more on a singular face.
    pub(super) misfit: f64,
    sizes: OnceCell<Sizes>,
}

impl<T: Real> Probe<T> {
    pub(super) fn new(
        face: &Face<'_, T>,
        factors: &mut dyn Factors<T>,
        is_equation: &[bool],
    ) -> Option<Self> {
        let scales = face.scales(is_equation, true);
        let (weights, sizes) = (weights(&scales, is_equation), OnceCell::new());
        let mut this =
            Self { scales, weights, dx: vec![], dy: vec![], samples: 0, misfit: 0.0, sizes };
        // A random change has little along a small kernel by a chance of about the misfit that it leaves.
        while this.samples == 0
            || (!this.is_regular()
                && this.misfit <= SINGULAR
                && SINGULAR.powi(this.samples as i32) > RISK)
        {
            this.sample(face, factors)?;
        }
        Some(this)
    }

    pub(super) fn sample(
        &mut self,
        face: &Face<'_, T>,
        factors: &mut dyn Factors<T>,
    ) -> Option<()> {
        let (n, zero, noise) = (face.n(), face.numbers.zero(), face.noise());
        let entry = |i: usize| {
            // Rows that repeat each other can only be wrong alike.
            let (first, sign) = face.repeats.as_ref().map_or((i, 1.0), |repeats| repeats[i]);
            let factor = if self.weights[i] > 0.0 {
                sign * random_factor(self.samples, first, n)
            } else {
                0.0
            };
            // A residual above rounding may be smooth, and would escape random signs.
            let is_own = self.samples == 0 && face.y[i].clone().abs() * self.weights[i] > noise;
            let sign = if !is_own {
                factor
            } else if face.y[i] > 0.0 {
                1.0
            } else {
                -1.0
            };
            zero.like(self.scales[i] * factor.copysign(sign))
        };
        let change: Vec<T> = (0..n).map(entry).collect();
        let mut dx = factors.solve(&change, &self.weights, 1.0)?;
        let mut previous = f64::INFINITY;
        let (dy, misfit) = loop {
            let dy = face.numbers.multiply(&dx)?;
            let left = |i: usize| change[i].clone() - &dy[i];
            let square = |i: usize| (left(i) * self.weights[i]).to_f64().powi(2);
            let misfit = (0..n).map(square).sum::<f64>().sqrt();
            let step = (misfit > RISK && misfit < RISK.sqrt() * previous).then(|| {
                let left: Vec<T> = (0..n).map(left).collect();
                factors.solve(&left, &self.weights, 0.1 * RISK / misfit)
            });
            let Some(step) = step.flatten() else { break (dy, misfit) };
            dx.iter_mut().zip(step).for_each(|(dx, step)| *dx = step + &*dx);
            previous = misfit;
        };
        // A step so long that its own rounding is a misfit has fitted only by luck.
        let mut misfit = misfit;
        if previous.is_finite() && misfit <= SINGULAR {
            let (_, terms) = face.numbers.rows(&dx)?;
            let longest = max_abs(terms.iter().zip(&self.weights).map(|(terms, w)| terms * w));
            misfit = misfit.max((face.epsilon.clone() * longest).to_f64());
        }
        for (most, mut new) in [(&mut self.dx, dx), (&mut self.dy, dy)] {
            new.iter_mut().for_each(|new| *new = new.clone().abs());
            for (new, old) in new.iter_mut().zip(most.drain(..)) {
                *new = largest(new.clone(), std::iter::once(old));
            }
            *most = new;
        }
        self.samples += 1;
        self.misfit = if misfit.is_nan() { f64::INFINITY } else { self.misfit.max(misfit) };
        Some(())
    }

    /// Whether no direction has escaped the factors.
    pub(super) fn is_regular(&self) -> bool {
        self.misfit <= RISK
    }

    /// The factor that turns `dx` and `dy` into bounds, where the rows are within `level`.
    pub(super) fn factor(&self, face: &Face<'_, T>, level: T) -> T {
        (level + &face.epsilon) * margin(self.samples)
    }

    /// The bound on the error of yᵢ for that `factor`.
    pub(super) fn of_y(&self, face: &Face<'_, T>, i: usize, factor: &T) -> T {
        (self.dy[i].like(face.terms[i]) + &self.dy[i]) * factor
    }

    /// The largest entry of `factor` times `dx` as a share of its entry of x, of its block, and of the
    /// lesser of that and its size in its rows. If the first is small `enough`, it stands for all three.
    pub(super) fn relative(&self, face: &Face<'_, T>, factor: &T, enough: f64) -> [f64; 3] {
        let over = |size: &dyn Fn(usize) -> f64| {
            let moved = self.dx.iter().enumerate().filter(|(_, dx)| **dx != 0.0);
            let shares = moved.map(|(j, dx)| dx.clone() * size(j).recip());
            (largest(face.numbers.zero(), shares) * factor).to_f64()
        };
        let by_entry = over(&|j| face.x[j].to_f64());
        if by_entry <= enough {
            return [by_entry; 3];
        }
        let Sizes { of_block, in_rows } =
            self.sizes.get_or_init(|| Sizes::of(face.instance, &round(&face.x), &self.scales));
        [by_entry, over(&|j| of_block[j]), over(&|j| of_block[j].min(in_rows[j]))]
    }

    /// The share of its block by which one rounding of the data moves x.
    pub(super) fn sensitivity(&self, face: &Face<'_, T>) -> f64 {
        self.relative(face, &face.epsilon.like(f64::EPSILON), face.instance.accuracy())[1]
    }
}

/// The share by which one rounding moves x on a singular face of a symmetric M, if its small eigenvalues
/// fill the range above rounding, as a Hilbert matrix's do. After a gap they are a kernel, along which
/// lie other solutions and no error: M and its inverse bring back little of a step along that.
pub(super) fn graded_sensitivity<T: Real>(
    face: &Face<'_, T>,
    factors: &mut Doubles<'_, '_>,
) -> Option<f64> {
    let (instance, n) = (face.instance, face.n());
    Columns::of(instance.problem.m()).all_mirrored(|_, _, a, b| a == b).then_some(())?;
    let weights = weights(&vec![1.0; n], factors.is_free);
    let change: Vec<f64> = (0..n).map(|i| face.terms[i] * random_factor(0, i, n)).collect();
    let step = factors.solve(&change, &weights, 1.0)?;
    let mut bring_back = |step: &[f64]| factors.solve(&instance.multiply(step)?, &weights, 1.0);
    // Each pass removes more of what lies below the shift, which drowns the rest.
    let (mut step, x) = (bring_back(&step)?, max_abs(round(&face.x)));
    loop {
        let again = bring_back(&step)?;
        let [before, after] = [&step, &again].map(|step| max_abs(step.iter().copied()));
        let share = Some(f64::EPSILON * after / x).filter(|&share| share > instance.accuracy())?;
        if after > KERNEL * before || !share.is_finite() {
            return (after > KERNEL * before).then_some(share);
        }
        step = again;
    }
}
