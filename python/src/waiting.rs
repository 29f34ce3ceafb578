//! Work without the GIL that Ctrl-C can interrupt.
//!
//! Only the calling thread can run Python's signal handlers. Work in short steps does so between
//! them, and other work goes to another thread.

use std::cell::{Cell, RefCell};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use p0lcp::{Cancel, Options};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

/// The time between two looks at the signals. Each may wait 5 ms for the GIL.
const POLL: Duration = Duration::from_millis(100);
const STACK_BYTES: usize = 8 << 20;

/// Up to this size a factorization takes less than that. Beyond it, starting a thread costs little.
const SMALL: usize = 1000;

thread_local! {
    static NEXT_POLL: Cell<Option<Instant>> = const { Cell::new(None) };
    /// The exception that ends the work of this thread.
    static RAISED: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

/// Runs Python's `code` from within [`here`], unless some has raised an exception.
pub fn call<T>(code: impl FnOnce(Python<'_>) -> PyResult<T>) -> Option<T> {
    if RAISED.with_borrow(Option::is_some) {
        return None;
    }
    Python::try_attach(code)?.map_err(|error| RAISED.set(Some(error))).ok()
}

/// Whether work within [`here`] is to end. It runs the signal handlers when they are due.
pub fn is_interrupted() -> bool {
    let now = Instant::now();
    if NEXT_POLL.get().is_none_or(|due| due <= now) {
        NEXT_POLL.set(Some(now + POLL));
        call(|py| py.check_signals());
    }
    RAISED.with_borrow(Option::is_some)
}

/// Runs `work` on this thread.
pub fn here<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    let outcome = py.detach(work);
    RAISED.take().map_or(Ok(outcome), Err)
}

/// Runs `work` on a thread of its own. An exception from a signal handler sets `cancel`, and leaves
/// that thread to wind up alone.
pub fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    cancel: &Cancel,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().stack_size(STACK_BYTES).spawn(move || drop(sender.send(work())))?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(POLL) {
                Ok(outcome) => return Ok(outcome),
                Err(RecvTimeoutError::Timeout) => {
                    Python::attach(|py| py.check_signals()).inspect_err(|_| cancel.cancel())?;
                }
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("p0lcp panicked, which is a bug"));
                }
            }
        }
    })
}

/// Whether a problem of size `n` has short steps, even if its factors fill in.
pub fn is_small(n: usize) -> bool {
    n <= SMALL
}

/// Runs `solve` here if its steps are short. The flag of `options` asks [`is_interrupted`].
pub fn solving<T: Send + 'static>(
    py: Python<'_>,
    options: &Options,
    is_small: bool,
    solve: impl FnOnce(&Options) -> T + Send + 'static,
) -> PyResult<T> {
    if is_small && options.bits.is_none_or(|bits| bits <= f64::MANTISSA_DIGITS) {
        return here(py, || solve(options));
    }
    let (mut options, cancel) = (options.clone(), Cancel::default());
    options.cancel = cancel.clone();
    interruptible(py, &cancel, move || solve(&options))
}

/// An interrupted solve may hold a lock a little longer, so take it only without the GIL.
pub fn lock<T>(kept: &Mutex<T>) -> MutexGuard<'_, T> {
    kept.lock().unwrap_or_else(PoisonError::into_inner)
}
