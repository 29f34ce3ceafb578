//! Follows the zeros of a fixed-point homotopy by their arc length, round any fold (Chow, Mallet-Paret
//! and Yorke; on the smoothed normal map of Sellami and Robinson).
//!
//! With w = e⁻ᵗ and x = π(z), a smoothed projection onto the bounds, the curve is
//! (1 − w) f(x) + w (x − a) + z − x = 0. It begins at z = a, and almost surely runs on to a solution
//! unless it leaves every bounded set. It needs no P0 function, and f only inside the bounds.

use crate::linalg::{BasisLu, Map};
use crate::number::{irregular, max_abs};
use crate::run::{FinishedBy, Flow, Monitor, Progress, Step};

/// The width of the smoothing at t = 0. It narrows like √w.
const SMOOTHING: f64 = 0.1;

/// The start is moved by this share of itself, which makes it a general point.
const JITTER: f64 = 1e-2;

/// The first, the least and the longest step. Each entry of z counts relative to 1 + |z|.
const LENGTHS: (f64, f64, f64) = (0.1, 1e-7, 2.0);

/// A point is on the curve when a correction is below this share of the step.
const ON_CURVE: f64 = 1e-2;
const CORRECTIONS: usize = 8;

/// A correction must be less than this share of the step, or of the last one. Otherwise it may be
/// heading for another part of the curve.
const CONTRACTION: f64 = 0.5;

/// Beyond this t, Newton's method is quicker.
const END: f64 = 16.0;

struct Curve<'a> {
    map: &'a dyn Map,
    start: Vec<f64>,
    factors: BasisLu<f64>,
    /// The entry of (z, t) that a correction keeps. The column of t takes the place of its own.
    kept: usize,
}

pub(crate) fn follow(
    map: &dyn Map,
    from: &[f64],
    threads: usize,
    monitor: &mut dyn Monitor,
) -> Flow {
    let n = from.len();
    let jitter = |(j, x): (usize, &f64)| x + JITTER * (1.0 + x.abs()) * (irregular(j) - 1.5);
    let start: Vec<f64> = from.iter().enumerate().map(jitter).collect();
    let mut point = [&start[..], &[0.0]].concat();
    let mut curve = Curve { map, start, factors: BasisLu::new(n, 0.0, threads), kept: n };
    let flow = curve.run(&mut point, monitor);
    monitor.offer(&curve.x(&point), FinishedBy::Path)?;
    flow
}

impl Curve<'_> {
    fn run(&mut self, point: &mut Vec<f64>, monitor: &mut dyn Monitor) -> Flow {
        let (n, mut length) = (self.start.len(), LENGTHS.0);
        let mut heading: Vec<f64> = (0..=n).map(|k| f64::from(k == n)).collect();
        while (0.0..END).contains(&point[n]) {
            monitor.begin_iteration()?;
            monitor.limits().count_factorizations(1);
            let Some(tangent) = self.tangent(point, &heading) else { break };
            let reached = loop {
                monitor.limits().poll()?;
                match self.advance(point, &tangent, length, monitor) {
                    None if length > LENGTHS.1 => length /= 2.0,
                    reached => break reached,
                }
            };
            let Some((next, corrections)) = reached else { break };
            let theta = (-next[n]).exp();
            monitor.show(Progress { step: Step::Predictor, theta, length }, &self.x(&next))?;
            length =
                (length * if 2 * corrections <= CORRECTIONS { 2.0 } else { 1.2 }).min(LENGTHS.2);
            heading = next.iter().zip(&*point).map(|(to, from)| to - from).collect();
            *point = next;
        }
        Flow::Continue(())
    }

    /// π(zⱼ), and its slope.
    fn project(&self, point: &[f64], j: usize) -> (f64, f64) {
        let (bounds, z) = (self.map.bounds(), point[j]);
        let width = SMOOTHING * (-0.5 * point[self.start.len()]).exp();
        // How far the smoothed max(gap, 0) lies above the true one, and the slope of the smoothed one.
        let smoothed = |gap: f64| {
            let root = gap.hypot(2.0 * width);
            let excess = 2.0 * width * width / (root + gap.abs());
            (excess, if gap > 0.0 { 1.0 - excess / root } else { excess / root })
        };
        let (above, below) = (smoothed(z - bounds.lower[j]), smoothed(z - bounds.upper[j]));
        (bounds.clamp(j, bounds.clamp(j, z) + above.0 - below.0), above.1 - below.1)
    }

    fn x(&self, point: &[f64]) -> Vec<f64> {
        (0..self.start.len()).map(|j| self.project(point, j).0).collect()
    }

    fn value(&self, point: &[f64]) -> Option<Vec<f64>> {
        let (x, w) = (self.x(point), (-point[self.start.len()]).exp());
        let row =
            |(i, f): (usize, f64)| (1.0 - w) * f + w * (x[i] - self.start[i]) + point[i] - x[i];
        Some(self.map.evaluate(&x)?.into_iter().enumerate().map(row).collect())
    }

    /// Factors the derivative at `point`. Returns the tangent that goes on along `heading`.
    fn tangent(&mut self, point: &[f64], heading: &[f64]) -> Option<Vec<f64>> {
        let (n, step) = (self.start.len(), f64::EPSILON.sqrt());
        let later = self.value(&[&point[..n], &[point[n] + step]].concat())?;
        let by_t = later.iter().zip(self.value(point)?).map(|(later, now)| (later - now) / step);
        let by_t: Vec<(u32, f64)> = (0..).zip(by_t).filter(|entry| entry.1 != 0.0).collect();
        let (jacobian, share) = (self.map.jacobian(&self.x(point))?, -(-point[n]).exp_m1());
        let slopes: Vec<f64> = (0..n).map(|j| share * self.project(point, j).1).collect();
        let column = |j: usize, entries: &mut Vec<(u32, f64)>| {
            let Some(slope) = slopes.get(j) else { return entries.extend(&by_t) };
            let mut diagonal = 1.0 - slope;
            jacobian.for_each_in_column(j, |i, value| match i == j {
                true => diagonal += slope * value,
                false => entries.push((i as u32, slope * value)),
            });
            entries.push((j as u32, diagonal));
            entries.retain(|entry| entry.1 != 0.0);
        };
        let relative = |v: &[f64], k: usize| v[k] / unit(point, k);
        let speed = |k: &usize| relative(heading, *k).abs();
        let kept = (0..=n).max_by(|a, b| speed(a).total_cmp(&speed(b)))?;
        self.kept = kept;
        self.factors.factor(|j, entries| column(if j == kept { n } else { j }, entries)).ok()?;
        let (mut entries, mut own) = (Vec::new(), vec![0.0; n]);
        column(kept, &mut entries);
        entries.into_iter().for_each(|(i, value)| own[i as usize] = -value);
        let mut tangent = self.solve(own);
        tangent[kept] = 1.0;
        let along: f64 = (0..=n).map(|k| relative(&tangent, k) * relative(heading, k)).sum();
        let size = norm(point, &tangent).copysign(along);
        size.is_normal().then(|| tangent.into_iter().map(|entry| entry / size).collect())
    }

    /// The change of (z, t) that changes the rows by `change`, and keeps one entry.
    fn solve(&self, change: Vec<f64>) -> Vec<f64> {
        let mut step = self.factors.solve(change);
        step.push(0.0);
        step.swap(self.kept, self.start.len());
        step
    }

    /// The point of the curve `length` further on, and the corrections that it took.
    fn advance(
        &self,
        point: &[f64],
        tangent: &[f64],
        length: f64,
        monitor: &dyn Monitor,
    ) -> Option<(Vec<f64>, usize)> {
        let mut next: Vec<f64> = point.iter().zip(tangent).map(|(z, dz)| z + length * dz).collect();
        let mut last = length;
        for count in 1..=CORRECTIONS {
            monitor.limits().count_calls(1);
            let correction = self.solve(self.value(&next)?);
            next.iter_mut().zip(&correction).for_each(|(z, dz)| *z -= dz);
            last = Some(norm(point, &correction)).filter(|&size| size < CONTRACTION * last)?;
            if last <= ON_CURVE * length {
                return Some((next, count));
            }
        }
        None
    }
}

fn unit(point: &[f64], k: usize) -> f64 {
    if k + 1 == point.len() { 1.0 } else { 1.0 + point[k].abs() }
}

fn norm(point: &[f64], change: &[f64]) -> f64 {
    max_abs((0..point.len()).map(|k| change[k] / unit(point, k)))
}
