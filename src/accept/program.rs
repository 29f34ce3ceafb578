//! The claims of a program, from those of its optimality conditions and of its constraints.

use super::claim::{Claim, Evidence};
use crate::run::{Solution, Status};

impl Claim {
    /// What is left of solved `conditions` if the objective is not known to be convex.
    pub(crate) fn stationary(conditions: &Solution, is_convex: bool) -> Option<Self> {
        (conditions.status == Status::Solved && !is_convex)
            .then_some(Self(Evidence::Qualified(Status::Stationary, None)))
    }

    /// That the constraints contradict each other, if `answer` has a ray that needs none of the first
    /// `variables`, or is the answer to the constraints alone and so `has_no_objective`.
    pub(crate) fn conflict(
        answer: &Solution,
        variables: usize,
        has_no_objective: bool,
    ) -> Option<Self> {
        let mut u = answer
            .ray
            .as_ref()
            .filter(|_| answer.status == Status::Infeasible)?
            .as_slice()
            .to_vec();
        (has_no_objective || u[..variables].iter().all(|&v| v == 0.0)).then_some(())?;
        u[..variables].fill(0.0);
        Some(Self(Evidence::Ray { u, bits: answer.bits }))
    }

    /// That the objective has no bound, if the constraints have a solution and the `conditions` none:
    /// a bounded program would have an optimum (Frank and Wolfe). A ray must begin with a direction in
    /// which the objective `falls`.
    pub(crate) fn unbounded(
        conditions: &Solution,
        feasibility: &Solution,
        falls: impl Fn(&[f64]) -> bool,
    ) -> Option<Self> {
        let ray = conditions.ray.as_ref().map_or(&[][..], |ray| ray.as_slice());
        let has_no_optimum = match conditions.status {
            Status::Infeasible => falls(ray),
            status => status == Status::NoSolution,
        };
        (has_no_optimum && feasibility.status == Status::Solved)
            .then(|| Self(Evidence::Direction(ray.into())))
    }
}
