//! What exact arithmetic can add, at a bounded cost, to the choice in a small problem.

use super::face::Role;
use crate::exact::RationalLcp;
use crate::linalg::markowitz::Factors;
use crate::postsolve::task::Task;
use crate::problem::Uncertainty;

const MAX_EXACT_RANK: usize = 100;
pub(super) const MAX_SIGN_SEARCH: usize = 12;
const WORK: u64 = 300_000_000;

impl Task<'_> {
    /// Whether a face that is singular to doubles is not so for short decimals, which may be exact.
    pub(super) fn is_exactly_rigid(&self, roles: &[Role]) -> bool {
        let problem = self.instance.problem;
        let exact = match (roles.len() <= MAX_EXACT_RANK).then(|| Uncertainty::of_problem(problem))
        {
            Some(Uncertainty::Exact) => RationalLcp::from_doubles(problem),
            Some(Uncertainty::Decimal(_)) => RationalLcp::from_decimals(problem),
            Some(Uncertainty::Rounded) | None => return false,
        };
        let mut columns = vec![Vec::new(); roles.len()];
        for (i, j, value) in exact.0.entries() {
            if roles[j].is_inside() && roles[i].has_zero_y() {
                columns[j].push((i, value.clone()));
            }
        }
        let inside = roles.iter().filter(|role| **role == Role::Inside).count();
        let factors = self
            .instance
            .limits
            .with_budget(WORK, |budget| Factors::new(roles.len(), columns, budget));
        factors.is_ok_and(|factors| factors.pivots().len() == inside)
    }

    pub(super) fn is_small_and_sufficient(&self) -> bool {
        self.instance.problem.n() <= MAX_SIGN_SEARCH
            && self.instance.limits.with_budget(WORK, |budget| {
                self.precision.test().is_ok_and(|test| test.exact.is_sufficient(budget))
            })
    }
}
