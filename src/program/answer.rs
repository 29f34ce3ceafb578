//! A solution of the optimality conditions, in the program's own terms.

use nalgebra::DVector;

use super::{Program, convexity};
use crate::{Solution, Status};

/// The answer to a [`Program`], or the best point found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProgramSolution {
    /// What is claimed of the program. If it is unbounded, `values` is a feasible point.
    pub status: Status,
    /// The objective at `values`.
    pub objective: f64,
    /// Whether the objective is convex, or concave if it is maximized. If not, a solved point is
    /// only stationary: it may not even be a local optimum.
    pub convex: bool,
    /// The variables v.
    pub values: DVector<f64>,
    /// For each variable, the rate at which the optimum grows with the bound that holds it.
    pub reduced_costs: DVector<f64>,
    /// Av.
    pub activities: DVector<f64>,
    /// For each constraint, the rate at which the optimum grows with the limit that holds it.
    pub duals: DVector<f64>,
    /// For [`Status::Unbounded`], a direction in which v stays feasible and improves without end.
    pub direction: Option<DVector<f64>>,
    /// The same answer in terms of [`Program::conditions`], with its residual and its cost.
    pub conditions: Solution,
}

impl Program {
    /// What `conditions`, whose status is already that of the program, says of it.
    pub(super) fn interpret(&self, conditions: Solution) -> ProgramSolution {
        let (data, n, x) = (&self.data, self.variables(), conditions.x.as_slice());
        // Adding 0 turns −0 into 0.
        let oriented = |value: f64| 0.0 + if data.maximize { -value } else { value };
        let linear: f64 = data.c.iter().zip(x).map(|(c, v)| c * v).sum();
        let quadratic: f64 = data.q.iter().map(|&(i, j, q)| q * x[i] * x[j]).sum();
        let mut activities = DVector::zeros(self.constraints());
        data.a.iter().for_each(|&(i, j, a)| activities[i] += a * x[j]);
        let starts = data.multiplier_starts();
        let duals = starts.windows(2).map(|row| oriented(x[row[0]..row[1]].iter().sum()));
        let ray = conditions.ray.as_ref().filter(|_| conditions.status == Status::Unbounded);
        ProgramSolution {
            status: conditions.status,
            objective: data.constant + linear + 0.5 * quadratic,
            convex: convexity::is_convex(data),
            values: DVector::from_column_slice(&x[..n]),
            reduced_costs: conditions.y.rows(0, n).map(oriented),
            activities,
            duals: DVector::from_iterator(self.constraints(), duals),
            direction: ray.map(|ray| ray.rows(0, n).into()),
            conditions,
        }
    }
}
