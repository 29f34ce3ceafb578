//! The least-norm point of the polyhedron that the partition describes: a convex quadratic program,
//! whose optimality conditions bound the error of the result.

use super::equilibrated::{Equilibrated, largest_in_parts};
use super::face::{Movable, Role, SolutionFace};
use crate::face::saddle_matrix;
use crate::linalg::{Factorizer, System};
use crate::methods::interior::Iterates;
use crate::number::max_abs;
use crate::problem::{Bounds, Lcp};
use crate::structure;

/// The weight of the objective against the rows is this much above the noise, and at least this.
/// Singular values far above it are resolved, and those far below count as 0.
const NOISE_TO_WEIGHT: f64 = 2e4;
const LEAST_WEIGHT: f64 = 1e-11;

/// Its factor in each attempt.
const WEIGHTS: [f64; 4] = [1.0, 1e2, 1e-2, 1.0];

/// The error that is promised, and the fraction of the first solution's size that counts as none.
const ACCURACY: f64 = 1e-6;
const SMALLEST: f64 = 1e-9;

/// The point is read off the path when the products, over the weight, have fallen to each of these,
/// until its error is this small.
const READINGS: [f64; 3] = [1e-16, 1e-20, 1e-24];
const CONVERGED: f64 = 1e-8;

/// The path has been lost when this many steps have not halved the products: the first number once they
/// are so small that rounding is the likely cause, and the last before.
const STALL: (usize, f64, usize) = (5, 1e-10, 25);
const STEP: f64 = 0.99;

/// A gap below this is closed, if the point stays a solution.
const SMALL_GAP: f64 = 1e-7;

/// Projects 0 on the maximal `face`. Returns the best point, and whether it is shown to be right.
pub(super) fn least_norm<'a>(
    on: &'a Equilibrated<'a>,
    face: &SolutionFace<'a>,
    movable: &Movable,
    weights: Option<&[f64]>,
) -> Option<(SolutionFace<'a>, bool)> {
    let unit = |&i: &usize| 1.0 / (on.units[i] * weights.map_or(1.0, |weights| weights[i].sqrt()));
    let units: Vec<f64> = movable.x.iter().map(unit).collect();
    let mut best: Option<(SolutionFace<'a>, f64)> = None;
    for factor in WEIGHTS {
        let weight = factor * (NOISE_TO_WEIGHT * on.resolution.noise).max(LEAST_WEIGHT);
        let program = Program::new(on, face, movable, &units, weight)?;
        let found = program.solve(best.as_ref().map_or(face, |best| &best.0));
        best = better(best, found);
        if best.as_ref().is_some_and(|best| best.1 <= ACCURACY) {
            break;
        }
    }
    best.map(|(found, error)| (found, error <= ACCURACY))
}

fn better<T>(a: Option<(T, f64)>, b: Option<(T, f64)>) -> Option<(T, f64)> {
    a.into_iter().chain(b).min_by(|a, b| a.1.total_cmp(&b.1))
}

/// The conditions [weight I, −Aᵀ; A, 0] in the movable variables and the multipliers of the rows.
struct Program<'a, 'f> {
    on: &'a Equilibrated<'a>,
    face: &'f SolutionFace<'a>,
    movable: &'f [usize],
    /// The change in each movable variable that has the norm 1.
    units: &'f [f64],
    /// The rows that they enter, each with its factor in A.
    rows: Vec<(usize, f64)>,
    conditions: Lcp,
    /// The independent parts, each of which is solved and judged at its own size.
    parts: Vec<Vec<usize>>,
    weight: f64,
}

impl<'a, 'f> Program<'a, 'f> {
    fn new(
        on: &'a Equilibrated<'a>,
        face: &'f SolutionFace<'a>,
        Movable { x: movable, y: all }: &'f Movable,
        units: &'f [f64],
        weight: f64,
    ) -> Option<Self> {
        let (m, mut largest) = (on.problem.m(), vec![0.0_f64; face.x.len()]);
        structure::submatrix(m, all, movable).for_each_nonzero(|k, j, value| {
            largest[all[k]] = largest[all[k]].max((value * units[j]).abs());
        });
        let entered = all.iter().copied().filter(|&i| largest[i] > 0.0);
        let (rows, factors): (Vec<usize>, Vec<f64>) =
            entered.map(|i| (i, 1.0 / largest[i])).unzip();
        let a = structure::submatrix(m, &rows, movable).to_sparse();
        let conditions = saddle_matrix(&a, [&factors, units], weight);
        let conditions = Lcp::new(conditions, &vec![0.0; rows.len() + movable.len()]).ok()?;
        let parts = structure::irreducible_blocks(conditions.m());
        let rows = rows.into_iter().zip(factors).collect();
        Some(Self { on, face, movable, units, rows, conditions, parts, weight })
    }

    /// The size of the movable part of `x`, for each unknown.
    fn sizes(&self, x: &[f64]) -> Vec<f64> {
        largest_in_parts(&self.parts, |k| {
            self.movable.get(k).map_or(0.0, |&i| x[i] / self.units[k])
        })
    }

    /// The least-norm point, and a bound on its relative error. The unknown is the step from `start`,
    /// with each y measured from its value there, so that the step 0 is feasible.
    fn solve(&self, start: &SolutionFace<'a>) -> Option<(SolutionFace<'a>, f64)> {
        let (Self { on, movable, weight, .. }, width) = (self, self.movable.len());
        let sizes = self.sizes(&start.x);
        let size = |k: usize| if sizes[k] > 0.0 { sizes[k] } else { 1.0 };
        let (mut d, mut v, mut lower, mut upper) = (vec![], vec![0.0; width], vec![], vec![]);
        for (k, &i) in movable.iter().enumerate() {
            let unit = self.units[k] * size(k);
            d.push(weight * start.x[i] / unit);
            lower.push((on.problem.lower()[i] - start.x[i]) / unit);
            upper.push((on.problem.upper()[i] - start.x[i]) / unit);
        }
        for (k, &(i, factor)) in (width..).zip(&self.rows) {
            let sign = self.sign(i);
            let room = (sign * start.y[i]).max(0.0) * factor / size(k);
            d.push(sign * room);
            v.push(sign * weight / (1.0 + room));
            lower.push(if sign > 0.0 { 0.0 } else { f64::NEG_INFINITY });
            upper.push(if sign < 0.0 { 0.0 } else { f64::INFINITY });
        }
        let (bounds, factorizer) = (Bounds { lower, upper }, &mut Factorizer::new(on.threads));
        let shifts = [vec![0.0; width], vec![*weight; self.rows.len()]].concat();
        let gap = |k: usize, bound: f64| if k < width { 1.0 + bound.abs() } else { v[k].abs() };
        let system = System::new(self.conditions.m(), &d, &bounds);
        let mut path = Iterates::new(system, factorizer, &shifts, (v.clone(), *weight), gap);
        let (mut best, mut mus) = (None, Vec::new());
        for reading in READINGS {
            let has_stalled = loop {
                let products = path.sides().map(|side| side.gap * side.dual / weight);
                let mu = max_abs(products).max(path.infeasibility);
                if mu <= reading {
                    break false;
                }
                mus.push(mu);
                let patience = if mu < STALL.1 { STALL.0 } else { STALL.2 };
                if mus.iter().rev().nth(patience).is_some_and(|then| mu > 0.5 * then)
                    || path.step(STEP, on.limits).is_none()
                {
                    break true;
                }
            };
            let found = self.read(&path, start, &sizes);
            best = better(best, found);
            if has_stalled || best.as_ref().is_some_and(|best| best.1 <= CONVERGED) {
                break;
            }
        }
        best
    }

    /// The solution at which the `path` from `start` has arrived, and a bound on its relative error.
    fn read(
        &self,
        path: &Iterates<'_>,
        start: &SolutionFace<'a>,
        sizes: &[f64],
    ) -> Option<(SolutionFace<'a>, f64)> {
        let (Self { on, movable, weight, .. }, width) = (self, self.movable.len());
        let v: Vec<f64> = path.x().iter().zip(sizes).map(|(v, size)| v * size).collect();
        let mut x = start.x.clone();
        (0..width).for_each(|k| x[movable[k]] += v[k] * self.units[k]);
        let found = [SMALL_GAP, 0.0].into_iter().find_map(|small| {
            let mut roles = self.face.roles.clone();
            for side in path.sides() {
                let (i, is_active) = match side.index.checked_sub(width) {
                    None => (movable[side.index], side.gap <= small.max(side.dual / weight)),
                    // A stiff row has little room, and a multiplier as large as that is small.
                    Some(row) => {
                        let (i, factor) = self.rows[row];
                        let room = (self.face.y[i] * factor / sizes[side.index]).abs().min(1.0);
                        (i, side.dual / room <= room * side.gap / weight)
                    }
                };
                roles[i] = if is_active { Role::Degenerate(side.sign) } else { roles[i] };
            }
            SolutionFace::within(on, x.clone(), roles)
        })?;
        let error = self.error(&found, &v[width..]);
        Some((found, error))
    }

    /// The sign that y may have in row `i`, and 0 if it must vanish.
    fn sign(&self, i: usize) -> f64 {
        if let Role::StronglyActive(sign) = self.face.roles[i] { sign } else { 0.0 }
    }

    /// With multipliers of the right signs that vanish where y does not, `found` is the exact
    /// projection of what is left of the gradient. So that is no less than its error.
    fn error(&self, found: &SolutionFace<'a>, multipliers: &[f64]) -> f64 {
        let is_allowed =
            |i: usize, value: f64| found.roles[i].has_zero_y() && self.sign(i) * value >= 0.0;
        let mut v: Vec<f64> =
            self.movable.iter().zip(self.units).map(|(&i, unit)| found.x[i] / unit).collect();
        let kept = |(&(i, _), &value): (&(usize, f64), &f64)| {
            if is_allowed(i, value) { value } else { 0.0 }
        };
        v.extend(self.rows.iter().zip(multipliers).map(kept));
        let noise = (self.on.resolution.noise / 2.0).max(f64::EPSILON);
        let (gradient, mut squares) = (self.conditions.slack(&v), vec![0.0; v.len()]);
        // A is rounded, and large multipliers make that count.
        self.conditions
            .m()
            .for_each_nonzero(|k, j, a| squares[k] += (noise * a * v[j] / self.weight).powi(2));
        let (sizes, first_sizes) = (self.sizes(&found.x), self.sizes(&self.face.x));
        let squared = |&k: &usize| {
            let i = *self.movable.get(k)?;
            let left =
                self.on.problem.bounds().wrong_part(i, found.x[i], gradient[k] / self.weight);
            let size = sizes[k].max(SMALLEST * first_sizes[k]);
            (first_sizes[k] > 0.0 || sizes[k] > 0.0)
                .then(|| (left * left + squares[k]) / size / size)
        };
        let sums = self.parts.iter().map(|part| part.iter().filter_map(squared).sum::<f64>());
        max_abs(sums).sqrt()
    }
}
