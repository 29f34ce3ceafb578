//! Rational arithmetic on a thread of its own, so that a limit acts at once.
//!
//! On a large problem a single pass over the entries takes seconds, and so does freeing them.
//! Work that is abandoned ends at its next look at its budget.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use crate::budget::GaveUp;
use crate::run::Cancel;

/// With fewer entries than this, a pass over them is too short to notice.
const FEW_ENTRIES: usize = 10_000;
const POLL: Duration = Duration::from_millis(20);
/// The work has its own clock, and gets this much longer to finish or give up by itself.
const GRACE: Duration = Duration::from_millis(300);
/// As much as the main thread has.
const STACK: usize = 8 << 20;

/// The result of `work` on a matrix of so many `entries`, unless `time` runs out or `cancel` is set.
pub(crate) fn run<T: Send + 'static>(
    entries: usize,
    cancel: &Cancel,
    time: Duration,
    work: impl FnOnce(&Cancel) -> T + Send + 'static,
) -> Result<T, GaveUp> {
    if entries < FEW_ENTRIES {
        return Ok(work(cancel));
    }
    if cancel.is_cancelled() {
        return Err(GaveUp::Cancelled);
    }
    // The caller's flag may be one that only this thread can ask, or may be reset.
    let (start, abandoned, (sender, receiver)) =
        (Instant::now(), Cancel::default(), mpsc::channel());
    let own = abandoned.clone();
    let thread = std::thread::Builder::new().stack_size(STACK);
    let thread = thread.spawn(move || drop(sender.send(work(&own)))).map_err(|_| GaveUp::Memory)?;
    let gave_up = loop {
        match receiver.recv_timeout(POLL) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Disconnected) => {
                std::panic::resume_unwind(thread.join().expect_err("only a panic sends nothing"))
            }
            _ if cancel.is_cancelled() => break GaveUp::Cancelled,
            _ if start.elapsed() >= time.saturating_add(GRACE) => break GaveUp::TimeLimit,
            _ => {}
        }
    };
    abandoned.cancel();
    Err(gave_up)
}

/// Frees a matrix of so many `entries` without waiting for it.
pub(crate) fn discard(entries: usize, matrix: impl Send + 'static) {
    if entries >= FEW_ENTRIES {
        drop(std::thread::Builder::new().spawn(move || drop(matrix)));
    }
}
