//! The derivative of a nonlinear solution, which is that of the problem's linearization.

use super::ncp::Ncp;
use crate::derivative::{Change, Derivative, Resolution, check_status};
use crate::error::{Error, Result};
use crate::face::random_factor;
use crate::linalg::multiply;
use crate::linalg::products::Columns;
use crate::number::max_abs;
use crate::problem::{Lcp, Matrix};
use crate::run::{Options, Solution, Status};
use crate::solver::Solver;

/// Newton steps that take x from the tolerance down to rounding, where a kink can be told.
const POLISHING_STEPS: usize = 2;

/// A longer step, as a share of x, has left for another solution.
const LONGEST_STEP: f64 = 1e-4;

/// The share of its terms by which a row may differ between two calls of the same f.
const REPEATABLE: f64 = 1e-10;

/// Where the terms of f cancel, a double root is known only to half the digits. So x is taken to be
/// off by at least this share.
const LEAST_ERROR: f64 = 1e-9;

/// The share by which the rates may change within the error of x.
const MOST_DRIFT: f64 = 1e-2;

impl Ncp<'_> {
    /// How the solved x of `solution` moves with f and the bounds. [`Change::d`]
    /// is the rate at which f moves at a fixed x.
    ///
    /// It is as accurate as the Jacobian: to about seven digits if that comes from differences.
    pub fn derivative(&self, solution: &Solution) -> Result<Derivative> {
        check_status(solution.status)?;
        let mut x = solution.x.as_slice().to_vec();
        let mut linear = self.linearization(&x)?;
        let sizes = Columns::of(linear.m()).affine_with_sizes(&x, linear.d()).1;
        let has_changed =
            |((now, then), size): ((&f64, &f64), f64)| (now - then).abs() > REPEATABLE * size;
        if let Some(i) = self.y(&x)?.iter().zip(&solution.y).zip(sizes).position(has_changed) {
            let allowed = format!("{}, as when it was solved", solution.y[i]);
            return Err(Error::value(format!("f(x)[{}]", i + 1), self.y(&x)?[i], allowed));
        }
        for _ in 0..POLISHING_STEPS {
            let Some(better) = self.newton_step(&linear, &x) else { break };
            (x, linear) = better;
        }
        let resolution = match self.jacobian {
            Some(_) => Resolution::ROUNDED,
            None => Resolution::DIFFERENCED,
        };
        let mut derivative = Derivative::resolving(linear, &x, resolution)?;
        let unstable = self.unstable(&mut derivative, &x).unwrap_or_default();
        derivative.leave_undecided(unstable);
        Ok(derivative)
    }

    /// The variables whose rates change within the error of x (Kantorovich's ratio). At a multiple
    /// root the Jacobian is regular only through that error.
    fn unstable(&self, derivative: &mut Derivative, x: &[f64]) -> Option<Vec<usize>> {
        let (n, linear) = (x.len(), derivative.problem().clone());
        let mut response = |dd: &[f64]| -> Option<Vec<f64>> {
            let rates = derivative.forward(&Change { d: Some(dd), ..Change::default() }).ok()?;
            Some(rates.iter().map(|&rate| if rate.is_nan() { 0.0 } else { rate }).collect())
        };
        let (y, terms) =
            (self.y(x).ok()?, Columns::of(linear.m()).affine_with_sizes(x, linear.d()).1);
        let noise = |i: usize| {
            self.bounds.wrong_part(i, x[i], y[i]) + f64::EPSILON * terms[i] * random_factor(0, i, n)
        };
        let mut error = response(&(0..n).map(noise).collect::<Vec<_>>())?;
        let size = Some(max_abs(error.iter().copied())).filter(|size| size.is_normal())?;
        let factor = (LEAST_ERROR * max_abs(x.iter().copied()) / size).max(1.0);
        error.iter_mut().for_each(|error| *error *= factor);
        let moved: Vec<f64> = (0..n).map(|i| self.bounds.clamp(i, x[i] + error[i])).collect();
        let there = self.jacobian_at(&moved).ok()??;
        let here: Vec<f64> = multiply(linear.m(), &error).into_iter().map(|it| -it).collect();
        let drift = response(&Columns::of(&there).affine(&error, &here))?;
        Some((0..n).filter(|&i| drift[i].abs() > MOST_DRIFT * factor * size).collect())
    }

    fn linearization(&self, x: &[f64]) -> Result<Lcp> {
        let undefined =
            || Error::value("the Jacobian", "undefined at x", "finite for a derivative");
        let m: Matrix = self.jacobian_at(x)?.ok_or_else(undefined)?;
        let back: Vec<f64> = x.iter().map(|x| -x).collect();
        let d = Columns::of(&m).affine(&back, self.y(x)?.as_slice());
        Lcp::new(m, &d)?.with_bounds(&self.bounds.lower, &self.bounds.upper)
    }

    /// The solution of `linear` and the linearization there, if it is near `x` and has a smaller error.
    fn newton_step(&self, linear: &Lcp, x: &[f64]) -> Option<(Vec<f64>, Lcp)> {
        let error = |x: &[f64]| Some(self.bounds.largest_violation(x, self.y(x).ok()?.as_slice()));
        let before = error(x).filter(|&error| error > 0.0)?;
        let options =
            Options { tolerance: 1e-14, bits: Some(53), max_iterations: 30, ..Options::default() };
        let found = Solver::new(linear.clone(), options).ok()?.run(Some(x), None).ok()?;
        let next = found.x.as_slice();
        let step = max_abs(next.iter().zip(x).map(|(next, x)| next - x));
        let is_near = step <= LONGEST_STEP * max_abs(x.iter().copied());
        (found.status != Status::Infeasible && is_near && error(next)? < before).then_some(())?;
        Some((next.into(), self.linearization(next).ok()?))
    }
}
