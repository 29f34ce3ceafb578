//! Decides whether a point solves an LCP, from the caller's data alone.

use std::cell::OnceCell;

use super::Cause;
use super::scaling::Scaling;
use crate::linalg::products::Columns;
use crate::number::max_abs;
use crate::problem::Lcp;

/// A sharp answer is this much better than the tolerance. One that only just meets it may belong
/// to a problem that is only just infeasible.
const SHARPNESS: f64 = 1e-2;

/// No row is asked to be more accurate than this, relative to its terms.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

/// A row whose terms all vanish at the solution may keep this fraction of the tolerance, on the
/// scale of the equilibrated problem.
const NOISE: f64 = 1e-2;

/// A huge x must not excuse more than this many times the tolerance, on that scale.
const EXCUSE: f64 = 1e2;

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Grade {
    /// So well within the tolerance that the search can stop.
    Sharp,
    Within,
    Wrong,
}

/// A point within the bounds, judged.
#[derive(Clone, Debug)]
pub(crate) struct Assessment {
    pub(crate) x: Vec<f64>,
    pub(crate) y: Vec<f64>,
    pub(crate) residual: f64,
    /// Ranks points of one grade.
    pub(crate) error: f64,
    pub(crate) grade: Grade,
}

impl Assessment {
    /// Why no better point than this one was found.
    pub(crate) fn likely_cause(&self, problem: &Lcp) -> Cause {
        let (_, sizes) = Columns::of(problem.m()).affine_with_sizes(&self.x, problem.d());
        let error = problem.bounds().largest_violation(&self.x, &self.y);
        if error <= 1e-10 * max_abs(sizes) { Cause::Precision } else { Cause::NoProgress }
    }
}

pub(crate) trait Judge {
    /// Judges the point within the bounds nearest to `x`, unless x or y is not finite there.
    fn assess(&mut self, x: &[f64]) -> Option<Assessment>;
    /// y and the residual at `x` itself.
    fn measure(&mut self, x: &[f64]) -> Option<(Vec<f64>, f64)>;
}

pub(crate) struct LinearJudge<'a> {
    pub(crate) problem: &'a Lcp,
    pub(crate) tolerance: f64,
    /// With a scaling, each row must also be accurate on its own scale. It is computed on demand.
    pub(crate) scaling: Option<&'a OnceCell<Scaling>>,
    pub(crate) threads: usize,
}

impl LinearJudge<'_> {
    /// The grade, and the largest error of a row as a multiple of what the tolerance allows it.
    fn grade_rows(
        &self,
        scaling: &OnceCell<Scaling>,
        x: &[f64],
        y: &[f64],
        sizes: &[f64],
    ) -> (Grade, f64) {
        let Self { problem, tolerance, .. } = *self;
        let tolerance = tolerance.max(ROUNDING / SHARPNESS);
        let errors: Vec<f64> =
            (0..x.len()).map(|i| problem.bounds().wrong_part(i, x[i], y[i]).abs()).collect();

        // Most answers pass a test that needs no scaling: every row is sharp, and so is the gap.
        let weighted = |values: &[f64]| -> f64 {
            x.iter().zip(values).map(|(x, value)| (x * value).abs()).sum()
        };
        let sharp = SHARPNESS * tolerance;
        if errors.iter().zip(sizes).all(|(&error, size)| error <= sharp * size)
            && weighted(&errors) <= sharp * weighted(problem.d())
        {
            return (Grade::Sharp, 0.0);
        }

        let scaling = scaling.get_or_init(|| Scaling::of(problem));
        let unit = scaling.unit(problem);
        let worst = max_abs((0..x.len()).filter(|&i| errors[i] > 0.0).map(|i| {
            let scale = unit / scaling.rows[i];
            errors[i] / (tolerance * sizes[i].max(NOISE * scale).min(EXCUSE * scale))
        }));
        (
            if worst <= SHARPNESS {
                Grade::Sharp
            } else if worst <= 1.0 {
                Grade::Within
            } else {
                Grade::Wrong
            },
            worst,
        )
    }
}

impl Judge for LinearJudge<'_> {
    fn assess(&mut self, x: &[f64]) -> Option<Assessment> {
        let problem = self.problem;
        let x = problem.bounds().project(x);
        let (mut y, sizes) =
            Columns::of(problem.m()).on(self.threads).affine_with_sizes(&x, problem.d());
        if !x.iter().chain(&sizes).all(|entry| entry.is_finite()) {
            return None;
        }
        // Sum again, and better, where rounding in y could decide the matter.
        let terms = x.iter().filter(|&&x| x != 0.0).count() + 1;
        let doubt =
            terms as f64 * f64::EPSILON * max_abs(sizes.iter().copied()) / problem.residual_scale();
        let mut residual = problem.residual_of(&x, &y);
        if (residual - self.tolerance).abs() <= doubt {
            y = problem.slack(&x);
            residual = problem.residual_of(&x, &y);
        }
        let (grade, error) = match self.scaling {
            _ if residual > self.tolerance => (Grade::Wrong, residual / self.tolerance),
            Some(scaling) => self.grade_rows(scaling, &x, &y, &sizes),
            None => (Grade::Sharp, 0.0),
        };
        Some(Assessment { x, y, residual, error, grade })
    }

    fn measure(&mut self, x: &[f64]) -> Option<(Vec<f64>, f64)> {
        let y = Columns::of(self.problem.m()).affine(x, self.problem.d());
        let residual = self.problem.residual_of(x, &y);
        Some((y, residual))
    }
}

/// Whether the fast method would call `x` solved.
pub(crate) fn is_accurate(problem: &Lcp, x: &[f64], tolerance: f64) -> bool {
    let mut judge = LinearJudge { problem, tolerance, scaling: Some(&OnceCell::new()), threads: 1 };
    judge.assess(x).is_some_and(|point| point.grade <= Grade::Within)
}
