//! The reasons for which the limit of a path is not found.

/// The most variables. The exact row operations cost about n⁴.
pub(super) const MAX_N: usize = 50;

/// Why nothing is known of the limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoLimit {
    /// The problem has bounds other than x ≥ 0.
    #[error("the limit is found only for problems whose bounds are x >= 0")]
    Bounds,
    /// The problem has too many variables.
    #[error("the limit is found only for problems of up to {MAX_N} variables")]
    TooLarge,
    /// The path could not be followed.
    #[error("the path could not be followed towards theta = 0; it can end if M is not P0")]
    PathEnds,
    /// The slopes of the entries in log θ were still changing at the last point.
    #[error("the exponents had not settled at the smallest theta that can be reached")]
    Unsettled,
    /// The time allowed was used up.
    #[error("the time allowed for the limit was used up")]
    TimeLimit,
}
