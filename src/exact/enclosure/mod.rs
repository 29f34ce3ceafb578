//! A box that holds a solution, and its checker, which knows nothing of how the box was found.
//!
//! A variable whose side has no width is pinned, and the others move. The problem in the moving ones,
//! with the box as further bounds, has a solution by Brouwer's theorem. Each of four tests bounds its
//! distance from the centre, so that no side of the box holds it back, and shows that there is no
//! second one. It solves the whole problem if the rows of the pinned variables have their signs there.

mod cholesky;
mod definite;
mod dominance;
pub(crate) mod interval;
mod moving;
mod precondition;

use rug::Rational;

use super::convert::nearest;
use crate::budget::Budget;
use crate::problem::LcpData;
use interval::{Interval, Row};
use moving::{Moving, Side, pull, spread};

/// A box that holds exactly one solution. It may reach past the bounds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Enclosure {
    /// The lower end of each side.
    pub lower: Vec<Rational>,
    /// The upper end of each side.
    pub upper: Vec<Rational>,
}

/// An error says why nothing is proved.
pub(crate) type Checked<T> = Result<T, String>;

/// The lower and the upper bounds of the variables.
pub(crate) type Limits<'a> = [&'a [Option<Rational>]; 2];

/// f on a box: for any two points in it, f(x) − f(z) = J(x − z) with some J in the `slopes`.
pub(crate) struct Expansion {
    /// f at the centre.
    pub values: Vec<Interval>,
    /// For each row, its slopes in the variables that move.
    pub slopes: Vec<Row>,
}

/// A complementarity problem whose f can be bounded on a box.
pub(crate) trait Expand {
    fn limits(&self) -> Limits<'_>;
    fn expand(
        &self,
        centre: &[Rational],
        radii: &[Rational],
        budget: &Budget,
    ) -> Checked<Expansion>;
}

/// What has shown that a box holds a solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Test {
    /// The radii themselves show the slopes to be an H-matrix.
    Dominance,
    Cholesky,
    Krawczyk,
    NormalEquations,
}

impl Test {
    pub fn name(self) -> &'static str {
        match self {
            Self::Dominance => "the H-matrix bound",
            Self::Cholesky => "a shifted Cholesky factorization",
            Self::Krawczyk => "Krawczyk's test",
            Self::NormalEquations => "a shifted Cholesky factorization of the normal equations",
        }
    }

    /// For each moving variable, a bound on its distance from the centre.
    fn distances(self, moving: &Moving, budget: &Budget) -> Checked<Option<Vec<f64>>> {
        Ok(match self {
            Self::Dominance => dominance::of_radii(moving),
            Self::Cholesky => {
                let balanced = precondition::by_symmetry(moving, budget)?;
                definite::distances(balanced.as_ref().unwrap_or(moving), budget)?
            }
            Self::Krawczyk => match precondition::by_inverse(moving, budget)? {
                Some(system) => dominance::by_inflation(&system, budget)?,
                None => None,
            },
            Self::NormalEquations => match precondition::by_transpose(moving, budget)? {
                Some(system) => definite::distances(&system, budget)?,
                None => None,
            },
        })
    }
}

impl Enclosure {
    /// The box between these ends. Nothing is checked.
    pub fn new(lower: Vec<Rational>, upper: Vec<Rational>) -> Self {
        Self { lower, upper }
    }

    /// Whether `x` is in the box, once the ends are rounded to doubles.
    pub fn contains(&self, x: &[f64]) -> bool {
        let is_within =
            |i: usize| (nearest(&self.lower[i])..=nearest(&self.upper[i])).contains(&x[i]);
        [self.lower.len(), self.upper.len()] == [x.len(); 2] && (0..x.len()).all(is_within)
    }

    /// The centre and the radii of a box of `n` sides.
    pub(crate) fn centred(&self, n: usize) -> Checked<(Vec<Rational>, Vec<Rational>)> {
        if let Some(ends) = [&self.lower, &self.upper].into_iter().find(|ends| ends.len() != n) {
            return Err(format!("{} entries for {n} rows", ends.len()));
        }
        let side = |(lower, upper): (&Rational, &Rational)| {
            let radius = Rational::from(upper - lower) >> 1_u32;
            (Rational::from(lower + &radius), radius)
        };
        Ok(self.lower.iter().zip(&self.upper).map(side).unzip())
    }

    /// The test by which the box holds exactly one solution of `problem`.
    pub(crate) fn check(&self, problem: &dyn Expand, budget: &Budget) -> Checked<Test> {
        let [lower, upper] = problem.limits();
        let (centre, radii) = self.centred(lower.len())?;
        let side = |i: usize| {
            let side = Side::new(
                &centre[i],
                &radii[i],
                [&self.lower[i], &self.upper[i]],
                [&lower[i], &upper[i]],
            );
            side.map_err(|fault| format!("row {}: {fault}", i + 1))
        };
        let sides: Vec<Side> = (0..centre.len()).map(side).collect::<Checked<_>>()?;
        let Expansion { values, slopes } = problem.expand(&centre, &radii, budget)?;
        let is_finite = |i: usize| {
            values[i].size().is_finite() && slopes[i].iter().all(|entry| entry.1.size().is_finite())
        };
        if let Some(i) = (0..values.len()).find(|&i| !is_finite(i)) {
            return Err(format!("row {} may be undefined, or jump, within the box", i + 1));
        }
        let (moves, pinned): (Vec<usize>, Vec<usize>) =
            (0..sides.len()).partition(|&i| !radii[i].is_zero());
        let moving = Moving::new(&moves, &sides, &values, &slopes);
        let mut fault = None;
        for test in [Test::Dominance, Test::Cholesky, Test::Krawczyk, Test::NormalEquations] {
            let Some(found) = test.distances(&moving, budget)? else { continue };
            if !found.iter().zip(&moving.sides).all(|(distance, side)| *distance <= side.room) {
                fault.get_or_insert_with(|| "the box may miss the solution".into());
                continue;
            }
            let mut distances = vec![0.0; sides.len()];
            moves.iter().zip(found).for_each(|(&i, distance)| distances[i] = distance);
            let is_doubtful = |&&i: &&usize| {
                let change = Interval { mid: 0.0, radius: spread(&slopes[i], &distances, None) };
                pull(&sides[i], values[i] + change) != 0.0
            };
            match pinned.iter().find(is_doubtful) {
                Some(i) => fault = Some(format!("row {}: y may not be complementary to x", i + 1)),
                None => return Ok(test),
            }
        }
        Err(fault.unwrap_or("no test shows that the box holds an isolated solution".into()))
    }
}

impl Expand for LcpData<Rational> {
    fn limits(&self) -> Limits<'_> {
        [&self.lower, &self.upper]
    }

    /// No entry of M may be repeated.
    fn expand(
        &self,
        centre: &[Rational],
        radii: &[Rational],
        budget: &Budget,
    ) -> Checked<Expansion> {
        let (mut y, mut slopes) = (self.d.clone(), vec![Row::new(); self.n()]);
        for (k, (i, j, entry)) in self.entries().enumerate() {
            if k % 16 == 0 {
                budget.check_limits().map_err(|it| it.to_string())?;
            }
            if !centre[j].is_zero() {
                y[i] += Rational::from(entry * &centre[j]);
            }
            if !radii[j].is_zero() {
                slopes[i].push((j, entry.into()));
            }
        }
        Ok(Expansion { values: y.iter().map(Interval::from).collect(), slopes })
    }
}
