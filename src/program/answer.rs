//! A solution of the optimality conditions, in the program's own terms.

use nalgebra::DVector;

use super::model::Program;
use crate::accept::Claim;
use crate::problem::Sum;
use crate::run::{Solution, SolutionSet, Status, Warning, WarningKind};

/// The answer to a [`Program`], or the best point found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProgramSolution {
    /// What is claimed of the program. If it is unbounded, `values` is a feasible point.
    pub status: Status,
    /// The objective at `values`.
    pub objective: f64,
    /// Whether the objective is known to be convex, or concave if it is maximized. If not, the
    /// status is at best [`Status::Stationary`].
    pub convex: bool,
    /// False if the test of convexity could not decide.
    pub(crate) is_convexity_known: bool,
    /// The variables v.
    pub values: DVector<f64>,
    /// For each variable, the multiplier of the bound that holds it.
    pub reduced_costs: DVector<f64>,
    /// Av.
    pub activities: DVector<f64>,
    /// For each constraint, the multiplier of the limit that holds it. If it is unique, it is the
    /// rate at which the optimum grows with that limit.
    pub duals: DVector<f64>,
    /// With a [`SolutionSet`](crate::SolutionSet), the range of each dual in it.
    pub dual_ranges: Option<Vec<[f64; 2]>>,
    /// For [`Status::Unbounded`], a direction in which v stays feasible and improves without end.
    pub direction: Option<DVector<f64>>,
    /// The same answer in terms of [`Program::conditions`], with its residual and its cost.
    pub conditions: Solution,
}

/// The most variables of a direction that are put in words.
const LISTED: usize = 20;

impl ProgramSolution {
    /// The variables that the direction of an unbounded program moves, in a sentence. They go by
    /// their `names`, or else by their numbers from 1.
    pub fn direction_in_words(&self, names: &[String]) -> Option<String> {
        let mut moved =
            self.direction.as_ref()?.iter().enumerate().filter(|(_, rate)| **rate != 0.0);
        let words = |(j, &rate): (usize, &f64)| {
            let name = names.get(j).cloned().unwrap_or_else(|| format!("variable {}", j + 1));
            format!("{name} {}", if rate > 0.0 { "rises" } else { "falls" })
        };
        let mut listed: Vec<String> = moved.by_ref().take(LISTED).map(words).collect();
        listed.extend(
            Some(moved.count())
                .filter(|&more| more > 0)
                .map(|more| format!("and {more} more move")),
        );
        Some(format!("the objective improves for ever as {}", listed.join(", ")))
    }
}

impl Program {
    /// What `conditions`, whose status is already that of the program, says of it.
    pub(super) fn interpret(&self, mut conditions: Solution) -> ProgramSolution {
        let convex = self.is_convex(conditions.status);
        conditions.warnings.retain(|warning| warning.kind != WarningKind::Nonconvex);
        if let Some(claim) = Claim::stationary(&conditions, convex == Some(true)) {
            let by = conditions.finished_by;
            claim.impose(&mut conditions, by);
            conditions.warnings.push(Warning::new(WarningKind::Nonconvex, Self::doubt(convex)));
        }
        let (n, x) = (self.variables(), conditions.x.as_slice());
        let ray = conditions.ray.as_ref().filter(|_| conditions.status == Status::Unbounded);
        ProgramSolution {
            status: conditions.status,
            objective: self.objective(x),
            convex: convex == Some(true),
            is_convexity_known: convex.is_some(),
            values: DVector::from_column_slice(&x[..n]),
            reduced_costs: conditions.y.rows(0, n).map(|y| self.oriented(y)),
            activities: self.activities(x).into(),
            duals: self.duals(x).into(),
            dual_ranges: conditions.solution_set.as_ref().map(|set| self.dual_ranges(set)),
            direction: ray.map(|ray| ray.rows(0, n).into()),
            conditions,
        }
    }

    /// `value` for the objective that is minimized, or the other way round.
    pub(crate) fn oriented(&self, value: f64) -> f64 {
        // Adding 0 turns −0 into 0.
        0.0 + if self.data.maximize { -value } else { value }
    }

    /// constant + vᵀ(c + ½Qv), for the v that x begins with.
    pub(crate) fn objective(&self, x: &[f64]) -> f64 {
        let mut slopes: Vec<Sum> = self.data.c.iter().copied().map(Sum::of).collect();
        self.data.q.iter().for_each(|&(i, j, q)| slopes[i].add_product(0.5 * q, x[j]));
        let mut objective = Sum::of(self.data.constant);
        slopes.into_iter().zip(x).for_each(|(slope, &v)| objective.add_multiple(v, slope));
        objective.value()
    }

    pub(crate) fn activities(&self, x: &[f64]) -> Vec<f64> {
        let mut sums = vec![Sum::default(); self.constraints()];
        self.data.a.iter().for_each(|&(i, j, a)| sums[i].add_product(a, x[j]));
        sums.into_iter().map(Sum::value).collect()
    }

    pub(crate) fn duals(&self, x: &[f64]) -> Vec<f64> {
        let starts = self.data.multiplier_starts();
        starts.windows(2).map(|row| self.oriented(x[row[0]..row[1]].iter().sum())).collect()
    }

    fn dual_ranges(&self, set: &SolutionSet) -> Vec<[f64; 2]> {
        let sums = set.ranges_of_sums(&self.data.multiplier_starts()).into_iter();
        sums.map(|ends| ends.map(|end| self.oriented(end)))
            .map(|[a, b]| [a.min(b), a.max(b)])
            .collect()
    }

    /// The x of length `n` that has these values and duals, with one multiplier of a range at 0.
    pub(crate) fn point(&self, values: &[f64], duals: &[f64], n: usize) -> Vec<f64> {
        let mut x = values.to_vec();
        for (row, &dual) in self.data.multiplier_starts().windows(2).zip(duals) {
            let sum = self.oriented(dual);
            match row[1] - row[0] {
                0 => {}
                1 => x.push(sum),
                _ => x.extend([sum.max(0.0), sum.min(0.0)]),
            }
        }
        x.resize(n, 0.0);
        x
    }
}
