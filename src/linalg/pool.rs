//! Threads. A pool belongs to the thread that solves, starts on first use, and ends with the solve.

use std::cell::{Cell, RefCell};
use std::process;
use std::rc::Rc;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

struct Pool {
    threads: usize,
    /// The process that has the threads. A forked child has only their records.
    process: u32,
    /// `None` where the system has refused the threads.
    workers: Option<Rc<ThreadPool>>,
}

impl Drop for Pool {
    fn drop(&mut self) {
        if self.process != process::id() {
            // Waking a thread of the parent could wait on a lock that nobody here will release.
            std::mem::forget(self.workers.take());
        }
    }
}

thread_local! {
    static POOL: RefCell<Option<Pool>> = const { RefCell::new(None) };
    static IS_WORKER: Cell<bool> = const { Cell::new(false) };
}

/// Ends the pool of this thread when it is dropped.
pub(crate) struct PoolGuard;

impl Drop for PoolGuard {
    fn drop(&mut self) {
        let _ = POOL.try_with(RefCell::take);
    }
}

fn workers(threads: usize) -> Option<Rc<ThreadPool>> {
    POOL.with_borrow_mut(|pool| {
        let process = process::id();
        pool.take_if(|pool| (pool.threads, pool.process) != (threads, process));
        let start = || {
            let builder = ThreadPoolBuilder::new().num_threads(threads);
            let workers = builder.start_handler(|_| IS_WORKER.set(true)).build().ok().map(Rc::new);
            Pool { threads, process, workers }
        };
        pool.get_or_insert_with(start).workers.clone()
    })
}

/// Runs `work` on a thread of the pool, so that its parallel steps need not wake each other. It is
/// told how many threads it has: 1 if there is no pool.
pub(crate) fn on_pool<R: Send>(threads: usize, work: impl FnOnce(usize) -> R + Send) -> R {
    if threads <= 1 || IS_WORKER.get() {
        return work(threads.max(1));
    }
    match workers(threads) {
        Some(pool) => pool.install(|| work(threads)),
        None => work(1),
    }
}

/// Calls `work(index, part)` on each part of `length` entries, on up to `threads` at once.
pub(crate) fn in_parallel<T: Send>(
    threads: usize,
    entries: &mut [T],
    length: usize,
    work: impl Fn(usize, &mut [T]) + Sync,
) {
    let (length, work) = (length.max(1), |(index, part)| work(index, part));
    on_pool(threads, move |granted| match granted {
        1 => entries.chunks_mut(length).enumerate().for_each(work),
        _ => entries.par_chunks_mut(length).enumerate().for_each(work),
    });
}

/// What `work(index)` gives on each of `threads`.
pub(crate) fn on_each<R: Send>(threads: usize, work: impl Fn(usize) -> R + Sync) -> Vec<R> {
    on_pool(threads, |granted| match granted {
        1 => (0..threads).map(&work).collect(),
        _ => (0..threads).into_par_iter().map(&work).collect(),
    })
}
