//! A path, and the points near it.

use super::Follower;
use crate::number::{Real, lift, max_abs};
use crate::path::{Smoothed, smooth};

/// Which of the many paths to follow.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Course {
    /// √μ and θ at the start.
    pub(crate) initial_scale: f64,
    pub(crate) first_theta: f64,
    /// The exponent of the regularization: 2 is faster, and 1 keeps the iterates bounded.
    pub(crate) p: i32,
    /// The iterations after which a safeguard takes over, if μ has not fallen.
    pub(crate) tries: usize,
}

impl Course {
    pub(crate) fn theta(self, mu: f64) -> f64 {
        self.first_theta / self.initial_scale * mu.sqrt()
    }

    /// θᵖ.
    pub(super) fn shift(self, mu: f64) -> f64 {
        self.theta(mu).powi(self.p)
    }
}

/// A point with its distance from the path.
#[derive(Clone)]
pub(crate) struct State<T> {
    pub(crate) x: Vec<T>,
    pub(crate) y: Vec<T>,
    /// y − f(x) − θᵖx: the second block of G_θ.
    pub(crate) rest: Vec<T>,
    pub(crate) mu: f64,
    pub(super) phi: Vec<Smoothed<T>>,
}

impl<T: Real> State<T> {
    pub(super) fn largest(&self) -> f64 {
        max_abs(self.phi.iter().map(|phi| phi.value.to_f64()))
    }

    /// ‖φ‖.
    pub(super) fn norm(&self) -> f64 {
        self.phi.iter().map(|phi| phi.value.to_f64().powi(2)).sum::<f64>().sqrt()
    }

    /// ‖G_θ‖.
    pub(super) fn distance(&self) -> f64 {
        let squares: f64 = self.rest.iter().map(|rest| rest.to_f64().powi(2)).sum();
        self.norm().hypot(squares.sqrt())
    }
}

impl<T: Real> Follower<'_, T> {
    /// `from`, moved inside the bounds by about the initial scale, with the rest that puts it on the path.
    pub(crate) fn start(&mut self, from: &[f64]) -> Option<State<T>> {
        let (mu, from) = (self.course.initial_scale.powi(2), lift::<T>(self.zero.bits(), from));
        // φ(z, 0) = 2(z − P(z)), and φ vanishes at x = P(z), y = x − z.
        let y: Vec<T> = from
            .iter()
            .enumerate()
            .map(|(i, z)| self.phi(i, z, &self.zero, mu).value * -0.5)
            .collect();
        let x: Vec<T> = from.into_iter().zip(&y).map(|(z, y)| z + y).collect();
        let (f, shift) = (self.model.evaluate(&x)?, self.course.shift(mu));
        let rest = (0..x.len()).map(|i| y[i].clone() - &f[i] - &(x[i].clone() * shift)).collect();
        self.state(x, rest, mu)
    }

    /// `None` where f is undefined.
    pub(crate) fn state(&mut self, x: Vec<T>, rest: Vec<T>, mu: f64) -> Option<State<T>> {
        self.monitor.limits().count_calls(1);
        let f = x.iter().all(T::is_finite).then(|| self.model.evaluate(&x))??;
        let shift = self.course.shift(mu);
        let y: Vec<T> = (0..x.len()).map(|i| x[i].clone() * shift + &rest[i] + &f[i]).collect();
        let phi = (0..x.len()).map(|i| self.phi(i, &x[i], &y[i], mu)).collect();
        Some(State { x, y, rest, mu, phi })
    }

    fn phi(&self, i: usize, x: &T, y: &T, mu: f64) -> Smoothed<T> {
        let finite = |bound: f64| bound.is_finite().then(|| x.like(bound));
        let (lower, upper) = (finite(self.bounds.lower[i]), finite(self.bounds.upper[i]));
        smooth(x, y, &x.like(mu), lower.as_ref(), upper.as_ref())
    }
}
