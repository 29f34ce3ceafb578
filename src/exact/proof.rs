//! What rational arithmetic can show of a problem.

use rug::Rational;

use super::enclosure::Enclosure;

/// An exact answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proof {
    /// A solution x.
    Solution(Vec<Rational>),
    /// A ray u that shows the problem infeasible. For x ≥ 0: u ≥ 0, Mᵀu ≤ 0 and dᵀu < 0.
    Ray(Vec<Rational>),
    /// The problem is feasible, and enumeration has ruled out every face.
    NoSolution,
    /// A box that holds exactly one solution.
    Enclosure(Enclosure),
}
