//! Limits on a computation whose cost cannot be known beforehand.

use std::cell::Cell;
use std::time::{Duration, Instant};

/// Why a search for a proof ended without one. Nothing is claimed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GaveUp {
    /// The time allowed was used up.
    #[error("the time allowed for the proof was used up")]
    TimeLimit,
    /// The work allowed was used up.
    #[error("the work allowed for the proof was used up")]
    WorkLimit,
    /// The solver's flag was set.
    #[error("the proof was cancelled")]
    Cancelled,
    /// The rational numbers would take more memory than the process can have.
    #[error("the proof does not fit in memory")]
    Memory,
    /// Pivoting found nothing, and there are too many faces to enumerate.
    #[error("pivoting found neither a solution nor a ray, and there are too many faces to try all")]
    Inconclusive,
    /// The exact solution has an entry that no double can hold.
    #[error("the exact solution is beyond the range of doubles")]
    OutOfRange,
    /// The answer does not belong to the problem.
    #[error("the problem and the answer differ in size")]
    Mismatch,
}

/// Looking at the clock costs as much as a small step of work, so it waits for this much.
const UNWATCHED: u64 = 10_000;

/// Work is counted in steps of about a nanosecond, so that a limit on it is reproducible.
pub(crate) struct Budget<'a> {
    work: Cell<u64>,
    /// The work that is left until the next look at the flag and the clock.
    unwatched: Cell<u64>,
    deadline: Option<Instant>,
    is_cancelled: &'a dyn Fn() -> bool,
}

impl<'a> Budget<'a> {
    pub fn new(work: u64, time: Option<Duration>, is_cancelled: &'a dyn Fn() -> bool) -> Self {
        let deadline = time.and_then(|time| Instant::now().checked_add(time));
        Self { work: Cell::new(work), unwatched: Cell::new(0), deadline, is_cancelled }
    }

    /// A budget of time alone.
    pub fn of_time(time: Duration) -> Self {
        Self::new(u64::MAX, Some(time), &|| false)
    }

    /// A budget of its own for one stage, which leaves half of the time to those that follow.
    pub fn half(&self) -> Self {
        let now = Instant::now();
        let deadline = self.deadline.map(|end| now + end.saturating_duration_since(now) / 2);
        Self { work: Cell::new(self.work.get() / 2), unwatched: Cell::new(0), deadline, ..*self }
    }

    pub fn work_left(&self) -> u64 {
        self.work.get()
    }

    /// Tests the flag and the clock, within work that has been counted already.
    pub fn check_limits(&self) -> Result<(), GaveUp> {
        if (self.is_cancelled)() {
            return Err(GaveUp::Cancelled);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(GaveUp::TimeLimit);
        }
        Ok(())
    }

    pub fn spend(&self, work: u64) -> Result<(), GaveUp> {
        if (1..self.unwatched.get()).contains(&work) {
            self.unwatched.set(self.unwatched.get() - work);
        } else {
            self.unwatched.set(0);
            self.check_limits()?;
            self.unwatched.set(UNWATCHED);
        }
        self.work.set(self.work.get().saturating_sub(work));
        if self.work.get() == 0 { Err(GaveUp::WorkLimit) } else { Ok(()) }
    }
}
