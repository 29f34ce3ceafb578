//! Work on a thread of its own, so that a time limit or a flag acts at once, even within one long
//! factorization. Work that is stopped is abandoned, and ends at its next look at its desk or its clock.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::run::Cancel;

const POLL: Duration = Duration::from_millis(50);

/// As much as the main thread has.
const STACK: usize = 8 << 20;

/// What the work has found so far, and what it is doing.
#[derive(Default)]
pub(super) struct Desk<T> {
    found: Mutex<T>,
    doing: Mutex<String>,
    is_abandoned: AtomicBool,
}

impl<T> Desk<T> {
    pub(super) fn found(&self) -> MutexGuard<'_, T> {
        self.found.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn doing(&self) -> MutexGuard<'_, String> {
        self.doing.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn is_abandoned(&self) -> bool {
        self.is_abandoned.load(Ordering::Relaxed)
    }
}

/// What `work` has found when it ends or is stopped, and whether it ended. Meanwhile `progress` is
/// told what it is doing.
pub(super) fn wait_for<T: Default + Send + 'static>(
    time_limit: Option<Duration>,
    cancel: &Cancel,
    progress: &mut dyn FnMut(&str),
    work: impl FnOnce(&Desk<T>) -> Result<()> + Send + 'static,
) -> Result<(T, bool)> {
    let (desk, (sender, receiver)) = (Arc::new(Desk::<T>::default()), mpsc::channel());
    let (own, start) = (Arc::clone(&desk), Instant::now());
    let thread =
        thread::Builder::new().stack_size(STACK).spawn(move || drop(sender.send(work(&own))));
    let thread =
        thread.map_err(|error| Error::Unsupported(format!("cannot start a thread: {error}")))?;
    let has_ended = loop {
        match receiver.recv_timeout(POLL) {
            Ok(outcome) => break outcome.map(|()| true)?,
            Err(RecvTimeoutError::Disconnected) => {
                std::panic::resume_unwind(thread.join().expect_err("only a panic sends nothing"))
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        let doing = desk.doing().clone();
        progress(&doing);
        if cancel.is_cancelled() || time_limit.is_some_and(|limit| start.elapsed() >= limit) {
            break false;
        }
    };
    desk.is_abandoned.store(true, Ordering::Relaxed);
    Ok((std::mem::take(&mut desk.found()), has_ended))
}
