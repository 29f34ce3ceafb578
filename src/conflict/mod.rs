//! Why a problem is infeasible: a few rows and bounds that contradict each other.
//!
//! ```
//! use p0lcp::conflict::Side;
//! use p0lcp::{Options, nalgebra::{self, dmatrix}, program::Program};
//!
//! // v + w ≥ 1 can hold, but v ≤ −1 cannot, since v ≥ 0.
//! let none = f64::INFINITY;
//! let program = Program::minimize(&[1.0, 1.0])?
//!     .with_constraints(dmatrix![1.0, 1.0; 1.0, 0.0], &[1.0, -none], &[none, -1.0])?;
//! let conflict = program.conflict(&program.solve()?, &Options::default()).unwrap();
//! assert_eq!((conflict.rows, conflict.bounds), (vec![1], vec![(0, Side::Lower)]));
//! assert!(conflict.is_irreducible);
//! # Ok::<(), p0lcp::Error>(())
//! ```

mod members;
#[cfg(feature = "exact")]
mod rational;
mod search;
mod subsystem;

use std::time::Duration;

pub use members::{Conflict, NamedConflict, Side};
#[cfg(feature = "exact")]
pub(crate) use {
    search::Search,
    subsystem::{constraints_of, restrict},
};

use crate::problem::{Lcp, LcpData};
use crate::program::{Program, ProgramData, ProgramSolution};
use crate::run::{Options, Solution, Status};

/// Without a time limit, the search may take as long as the solve did, and this much more.
const DEFAULT_TIME: Duration = Duration::from_secs(10);

impl Lcp {
    /// The conflict of an infeasible `solution` of this problem; `None` for any other.
    ///
    /// Row i demands yᵢ ≥ 0 if xᵢ has no upper bound, and yᵢ ≤ 0 if it has no lower one. The search
    /// takes what the solve has left of the time limit, or else 10 seconds more than the solve took.
    pub fn conflict(&self, solution: &Solution, options: &Options) -> Option<Conflict> {
        let ray = ray_of(solution, self.n())?;
        Some(find(&subsystem::constraints_of(&LcpData::of(self)), ray, solution, options))
    }
}

impl Program {
    /// The conflict of an infeasible `solution` of this program, as [`Lcp::conflict`] finds it.
    pub fn conflict(&self, solution: &ProgramSolution, options: &Options) -> Option<Conflict> {
        let ray = ray_of(&solution.conditions, self.data.size_of_conditions())?;
        Some(find(&self.data, &self.weights(ray), &solution.conditions, options))
    }

    /// The weight of each row in a `ray` of the conditions: positive where it is held from below.
    pub(crate) fn weights(&self, ray: &[f64]) -> Vec<f64> {
        self.duals(ray).into_iter().map(|dual| self.oriented(dual)).collect()
    }
}

fn ray_of(solution: &Solution, n: usize) -> Option<&[f64]> {
    let ray = solution.ray.as_ref()?.as_slice();
    (solution.status == Status::Infeasible && ray.len() == n).then_some(ray)
}

fn find(
    system: &ProgramData<f64>,
    weights: &[f64],
    solution: &Solution,
    options: &Options,
) -> Conflict {
    let spent = Duration::from_secs_f64(solution.seconds);
    let time = options.time_limit.map_or(DEFAULT_TIME + spent, |limit| limit.saturating_sub(spent));
    search::Search::new(system, options, time).conflict(weights)
}
