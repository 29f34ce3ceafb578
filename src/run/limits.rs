//! The clock, the counts and the flag of one solve. Every stage and sub-solve shares them.

use std::cell::{Cell, OnceCell};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::cause::Cause;
use super::options::{Cancel, Options};
use crate::alarm::{Alarm, Armed};
use crate::budget::Budget;
use crate::linalg::pool::PoolGuard;
use crate::memory;

/// `Break` means that the work is over: there is an answer, or a limit has been reached.
pub(crate) type Flow<T = ()> = ControlFlow<(), T>;

/// What has been spent.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cost {
    pub(crate) iterations: usize,
    pub(crate) factorizations: usize,
    pub(crate) calls: usize,
    shared_work: u64,
}

pub(crate) struct Limits<'a> {
    started: Instant,
    time_limit: Option<Duration>,
    cancel: &'a Cancel,
    max_iterations: usize,
    may_raise_precision: bool,
    depth: usize,
    cost: Cell<Cost>,
    /// Whether an iteration has been refused.
    is_exhausted: Cell<bool>,
    /// What ended all work, with or without iterations.
    interruption: OnceCell<Cause>,
    /// Tells the factorizations of the clock and the flag.
    _alarm: Option<Armed>,
    _threads: Option<PoolGuard>,
}

impl<'a> Limits<'a> {
    /// Starts the clock.
    pub(crate) fn new(options: &'a Options) -> Self {
        let started = Instant::now();
        let deadline = options.time_limit.and_then(|limit| started.checked_add(limit));
        let Cancel { flag, watch } = options.cancel.clone();
        Self {
            started,
            _alarm: Some(Alarm { deadline, flag: Some(flag), watch }.set()),
            _threads: (options.threads > 1).then(|| PoolGuard),
            time_limit: options.time_limit,
            cancel: &options.cancel,
            max_iterations: options.max_iterations,
            may_raise_precision: options.bits != Some(f64::MANTISSA_DIGITS),
            depth: 0,
            cost: Cell::default(),
            is_exhausted: Cell::new(false),
            interruption: OnceCell::new(),
        }
    }

    /// Runs a sub-solve of at most `max_iterations` on the same clock and flag. Its factorizations
    /// are charged here. Its iterations are returned, for the caller to weigh.
    pub(crate) fn nested<T>(
        &self,
        max_iterations: usize,
        solve: impl FnOnce(&Self) -> T,
    ) -> (T, usize) {
        let inner = Self {
            max_iterations,
            may_raise_precision: false,
            depth: self.depth + 1,
            cost: Cell::default(),
            is_exhausted: Cell::new(false),
            interruption: self.interruption.clone(),
            _alarm: None,
            _threads: None,
            ..*self
        };
        let result = solve(&inner);
        self.count_factorizations(inner.cost().factorizations);
        (result, inner.cost().iterations)
    }

    /// Tests the clock, the flag and the memory.
    pub(crate) fn poll(&self) -> Flow {
        if memory::lacks_memory() {
            self.interrupt(Cause::Memory)?;
        }
        if self.cancel.is_cancelled() {
            self.interrupt(Cause::Cancelled)?;
        }
        if self.time_left() == Some(Duration::ZERO) {
            self.interrupt(Cause::TimeLimit)?;
        }
        if self.interruption.get().is_some() { Flow::Break(()) } else { Flow::Continue(()) }
    }

    /// Ends all work. The first cause stands.
    pub(crate) fn interrupt(&self, cause: Cause) -> Flow {
        self.interruption.get_or_init(|| cause);
        Flow::Break(())
    }

    /// Tests every limit, and counts an iteration if one may begin.
    pub(crate) fn begin_iteration(&self) -> Flow {
        self.poll()?;
        if self.iterations_left() == 0 {
            return self.exhaust();
        }
        self.spend(|cost| cost.iterations += 1);
        Flow::Continue(())
    }

    /// Notes that the iterations allowed, or the work that they stand for, are used up.
    pub(crate) fn exhaust(&self) -> Flow {
        self.is_exhausted.set(true);
        Flow::Break(())
    }

    pub(crate) fn count_factorizations(&self, count: usize) {
        self.spend(|cost| cost.factorizations += count);
    }

    pub(crate) fn count_calls(&self, count: usize) {
        self.spend(|cost| cost.calls += count);
    }

    fn spend(&self, change: impl FnOnce(&mut Cost)) {
        let mut cost = self.cost.get();
        change(&mut cost);
        self.cost.set(cost);
    }

    pub(crate) fn cost(&self) -> Cost {
        self.cost.get()
    }

    /// Whether a method may take more bits than doubles have. None may in a sub-solve.
    pub(crate) fn may_raise_precision(&self) -> bool {
        self.may_raise_precision
    }

    /// The number of solves that this one is a part of.
    pub(crate) fn depth(&self) -> usize {
        self.depth
    }

    pub(crate) fn iterations_left(&self) -> usize {
        self.max_iterations - self.cost().iterations
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.time_limit.map(|limit| limit.saturating_sub(self.started.elapsed()))
    }

    /// The limit that has stopped some work, if any has.
    #[inline]
    pub(crate) fn reached(&self) -> Option<Cause> {
        let by_count = self.is_exhausted.get().then_some(Cause::IterationLimit);
        self.interruption.get().cloned().or(by_count)
    }

    pub(crate) fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// Runs `work` on a matrix of so many `entries`, with `entry_bytes` for each, and waits for it
    /// only as long as the clock and the flag allow.
    #[cfg(feature = "exact")]
    pub(crate) fn await_work<T: Send + 'static>(
        &self,
        (entries, entry_bytes): (usize, usize),
        work: impl FnOnce(&Cancel) -> T + Send + 'static,
    ) -> Result<T, crate::budget::GaveUp> {
        if !memory::has_room(entries.saturating_mul(entry_bytes)) {
            return Err(crate::budget::GaveUp::Memory);
        }
        crate::abandon::run(entries, self.cancel, self.time_left().unwrap_or(Duration::MAX), work)
    }

    /// Lets rational or multiprecision arithmetic do `work`, on the same clock and flag.
    pub(crate) fn with_budget<T>(&self, work: u64, spend: impl FnOnce(&Budget<'_>) -> T) -> T {
        let is_cancelled = || self.cancel.is_cancelled() || self.interruption.get().is_some();
        spend(&Budget::new(work, self.time_left(), &is_cancelled))
    }

    /// Lets a step that may be tried many times do what its earlier tries have left of `work`.
    pub(crate) fn with_shared_budget<T>(
        &self,
        work: u64,
        spend: impl FnOnce(&Budget<'_>) -> T,
    ) -> T {
        let left = work.saturating_sub(self.cost().shared_work);
        self.with_budget(left, |budget| {
            let result = spend(budget);
            self.spend(|cost| cost.shared_work += left - budget.work_left());
            result
        })
    }
}
