//! Why an answer claims less than was hoped.

use std::fmt;

/// The likely reason why an answer is inaccurate, has stalled or has met a limit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cause {
    /// The iterations allowed were used up.
    IterationLimit,
    /// The time allowed was used up.
    TimeLimit,
    /// The flag was set, or the observer stopped the run.
    Cancelled,
    /// The iterates grew without bound.
    Diverging,
    /// Rounding errors are as large as the tolerance.
    Precision,
    /// No step came closer to the path.
    NoProgress,
    /// M is not P0, so the path may not exist.
    #[non_exhaustive]
    NotP0 {
        /// The rows and columns, counted from 0, of a negative principal minor.
        minor: Vec<usize>,
    },
    /// The factors would not fit in memory.
    Memory,
    /// x could not be shown to lie near a solution.
    Unconfirmed,
    /// x is a solution, but may not be the one that was asked for.
    Selection,
    /// Rows whose constants are mere rounding errors contradict each other.
    NoisyConstants,
    /// An entry of the Jacobian that was given, or left out of its sparsity, disagrees with f.
    #[non_exhaustive]
    Jacobian {
        /// The row, counted from 0.
        row: usize,
        /// The column, counted from 0.
        column: usize,
        /// The entry as given, near the best point or the start.
        given: f64,
        /// The entry by finite differences.
        estimate: f64,
    },
}

impl Cause {
    /// The name in output and files.
    pub fn name(&self) -> &'static str {
        match self {
            Self::IterationLimit => "iteration-limit",
            Self::TimeLimit => "time-limit",
            Self::Cancelled => "cancelled",
            Self::Memory => "memory",
            Self::Diverging => "diverging",
            Self::Precision => "precision",
            Self::NoProgress => "no-progress",
            Self::NotP0 { .. } => "not-p0",
            Self::Unconfirmed => "unconfirmed",
            Self::Selection => "selection",
            Self::NoisyConstants => "noisy-constants",
            Self::Jacobian { .. } => "jacobian",
        }
    }

    /// The next thing to try.
    pub fn advice(&self) -> &'static str {
        match self {
            Self::IterationLimit => "allow more iterations, or start from this answer",
            Self::TimeLimit => "allow more time, or start from this answer",
            Self::Cancelled => "start from this answer to go on",
            Self::Memory => "allow more memory, or state the problem with a sparser M",
            Self::Diverging => "check the data for contradictory rows: there may be no solution",
            Self::Unconfirmed => "ask for more bits or for a certificate, or rescale the problem",
            Self::NoisyConstants => "set the entries of d that are meant to be 0 to exactly 0",
            Self::Selection => {
                "read the caveat; any solution will do if you leave the selection out"
            }
            Self::Jacobian { .. } => {
                "mend the Jacobian or its sparsity; `check_jacobian` lists every wrong entry"
            }
            Self::Precision => "ask for more bits, or for a looser tolerance",
            Self::NoProgress => "try another start or the other method, and check that M is P0",
            Self::NotP0 { .. } => {
                "try other starts, or ask for a certificate, which pivots exactly"
            }
        }
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::IterationLimit => "the iteration limit was reached",
            Self::TimeLimit => "the time limit was reached",
            Self::Cancelled => "the solve was cancelled",
            Self::Memory => "there is not enough memory for the factors",
            Self::Diverging => "the iterates grow without bound",
            Self::Unconfirmed => "x could not be shown to lie near a solution",
            Self::NoisyConstants => {
                "rows whose constants are mere rounding errors contradict each other"
            }
            Self::Selection => "x is a solution, but may not be the one that was asked for",
            Self::Precision => "the precision is exhausted",
            Self::NoProgress => "no step comes closer to the path",
            Self::Jacobian { row, column, given, estimate } => {
                let (i, j) = (row + 1, column + 1);
                return write!(
                    formatter,
                    "the Jacobian is wrong: counting from 1, it has {given:.4e} in row {i} and column {j}, \
                     where f has the slope {estimate:.4e}"
                );
            }
            Self::NotP0 { minor } => {
                let rows: Vec<usize> = minor.iter().map(|i| i + 1).collect();
                return write!(formatter, "M is not P0: its principal minor {rows:?} is negative");
            }
        })
    }
}
