//! Rational arithmetic on a thread of its own, so that a limit acts at once.
//!
//! On a large problem a single pass over the entries takes seconds, and so does freeing them.
//! Work that is abandoned ends at its next look at its budget.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use crate::exact::GaveUp;
use crate::memory;
use crate::run::{Cancel, Options};

/// With fewer entries than this, a pass over them is too short to notice.
const FEW_ENTRIES: usize = 10_000;
/// What the copies of an entry take in a proof, as measured on dense matrices of 17 digits.
const ENTRY_BYTES: usize = 640;
const POLL: Duration = Duration::from_millis(20);
/// The work has its own clock, and gets this much longer to finish or give up by itself.
const GRACE: Duration = Duration::from_millis(300);
/// As much as the main thread has.
const STACK: usize = 8 << 20;

/// The result of `work` on a matrix of so many `entries`, unless it does not fit in memory, `time`
/// runs out, or the flag of `options` is set.
pub(crate) fn run<T: Send + 'static>(
    entries: usize,
    options: &Options,
    time: Duration,
    work: impl FnOnce(&Options) -> T + Send + 'static,
) -> Result<T, GaveUp> {
    if entries < FEW_ENTRIES {
        return Ok(work(options));
    }
    // GMP aborts where it cannot allocate.
    if !memory::fits(entries.saturating_mul(ENTRY_BYTES)) {
        return Err(GaveUp::Memory);
    }
    // The caller's flag may be one that only this thread can ask, or may be reset.
    let (start, cancel, (sender, receiver)) = (Instant::now(), Cancel::default(), mpsc::channel());
    let own = Options { cancel: cancel.clone(), ..options.clone() };
    let thread = std::thread::Builder::new().stack_size(STACK);
    let thread = thread.spawn(move || drop(sender.send(work(&own)))).map_err(|_| GaveUp::Memory)?;
    let gave_up = loop {
        match receiver.recv_timeout(POLL) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Disconnected) => {
                std::panic::resume_unwind(thread.join().expect_err("only a panic sends nothing"))
            }
            _ if options.cancel.is_cancelled() => break GaveUp::Cancelled,
            _ if start.elapsed() >= time.saturating_add(GRACE) => break GaveUp::TimeLimit,
            _ => {}
        }
    };
    cancel.cancel();
    Err(gave_up)
}
