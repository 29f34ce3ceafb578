//! The bookkeeping of one solve: its limits, its observer, its costs and its best point.

use std::ops::ControlFlow;
use std::time::Instant;

use super::judge::{Assessment, Grade, Judge};
use super::{Cause, FinishedBy, Iterate, Observer, Options, Solution, Status, Step};

/// `Break` means that the work is over: there is an answer, or a limit has been reached.
pub(crate) type Flow<T = ()> = ControlFlow<(), T>;

/// What a solve has spent.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub(crate) iterations: usize,
    pub(crate) factorizations: usize,
    pub(crate) calls: usize,
    pub(crate) theta: f64,
}

/// A step as a method reports it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stride {
    pub(crate) step: Step,
    pub(crate) theta: f64,
    pub(crate) length: f64,
}

impl Stride {
    pub(crate) fn off_path(step: Step) -> Self {
        Self { step, theta: 0.0, length: 1.0 }
    }
}

/// What a method talks to. The method proposes points and never decides that one is a solution.
pub(crate) trait Referee {
    /// Judges a candidate, after moving it into the bounds.
    fn offer(&mut self, x: &[f64], by: FinishedBy) -> Flow;
    /// Shows an iterate to the observer.
    fn show(&mut self, stride: Stride, x: &[f64]) -> Flow;
    /// Tests the limits, and counts an iteration if one may begin.
    fn begin_iteration(&mut self) -> Flow;
    /// Tests the clock and the flag, inside a long iteration.
    fn poll(&mut self) -> Flow;
    /// Whether a candidate has met the tolerance, if only just.
    fn has_answer(&self) -> bool;
    fn tally(&mut self) -> &mut Tally;
}

pub(crate) struct Run<'a, 'o> {
    pub(crate) options: &'a Options,
    judge: &'a mut dyn Judge,
    observer: Option<&'a mut Observer<'o>>,
    clock: Instant,
    tally: Tally,
    best: Option<(Assessment, FinishedBy)>,
    /// The limit that ended the run.
    limit: Option<Cause>,
}

impl<'a, 'o> Run<'a, 'o> {
    pub(crate) fn new(
        options: &'a Options,
        judge: &'a mut dyn Judge,
        observer: Option<&'a mut Observer<'o>>,
    ) -> Self {
        Self {
            options,
            judge,
            observer,
            clock: Instant::now(),
            tally: Tally::default(),
            best: None,
            limit: None,
        }
    }

    /// Passes on an iterate that is already in the caller's terms.
    pub(crate) fn observe(&mut self, iterate: &Iterate<'_>) -> Flow {
        self.tally.theta = iterate.theta;
        let is_stopped =
            self.observer.as_mut().is_some_and(|observer| observer(iterate).is_break());
        self.stop_if(is_stopped, Cause::Cancelled)
    }

    fn stop_if(&mut self, is_reached: bool, limit: Cause) -> Flow {
        if is_reached {
            self.limit.get_or_insert(limit);
        }
        if self.limit.is_some() { Flow::Break(()) } else { Flow::Continue(()) }
    }

    /// The options, with the limits less what has been spent.
    pub(crate) fn options_left(&self) -> Options {
        let Options { tolerance, threads, max_iterations, time_limit, .. } = *self.options;
        Options {
            tolerance,
            threads,
            max_iterations: max_iterations.saturating_sub(self.tally.iterations),
            time_limit: time_limit.map(|limit| limit.saturating_sub(self.clock.elapsed())),
            cancel: self.options.cancel.clone(),
            ..Options::default()
        }
    }

    /// The best point so far.
    pub(crate) fn best(&self) -> Option<&Assessment> {
        self.best.as_ref().map(|(assessment, _)| assessment)
    }

    /// The best point with its status. `stall` is the cause if no limit was reached.
    pub(crate) fn conclude(self, stall: Cause) -> Option<Solution> {
        let (status, cause) = match (self.has_answer(), self.limit) {
            (true, _) => (Status::Solved, None),
            (false, Some(limit)) => (Status::Limit, Some(limit)),
            (false, None) => (Status::Stalled, Some(stall)),
        };
        let (Assessment { x, y, residual, .. }, by) = self.best?;
        let Tally { iterations, factorizations, calls, theta } = self.tally;
        let seconds = self.clock.elapsed().as_secs_f64();
        Some(Solution {
            status,
            cause,
            iterations,
            factorizations,
            calls,
            theta,
            seconds,
            ..Solution::at(x, y, residual, by)
        })
    }
}

impl Referee for Run<'_, '_> {
    fn offer(&mut self, x: &[f64], by: FinishedBy) -> Flow {
        let Some(new) = self.judge.assess(x) else { return Flow::Continue(()) };
        let grade = new.grade;
        if self.best().is_none_or(|best| (new.grade, new.error) < (best.grade, best.error)) {
            self.best = Some((new, by));
        }
        if grade == Grade::Sharp { Flow::Break(()) } else { Flow::Continue(()) }
    }

    fn show(&mut self, Stride { step, theta, length }: Stride, x: &[f64]) -> Flow {
        self.tally.theta = theta;
        if self.observer.is_none() {
            return Flow::Continue(());
        }
        let Some((y, residual)) = self.judge.measure(x) else { return Flow::Continue(()) };
        self.observe(&Iterate {
            iteration: self.tally.iterations,
            step,
            theta,
            x,
            y: &y,
            residual,
            length,
        })
    }

    fn begin_iteration(&mut self) -> Flow {
        self.poll()?;
        self.stop_if(self.tally.iterations >= self.options.max_iterations, Cause::IterationLimit)?;
        self.tally.iterations += 1;
        Flow::Continue(())
    }

    fn poll(&mut self) -> Flow {
        self.stop_if(self.options.cancel.is_cancelled(), Cause::Cancelled)?;
        let is_late = self.options.time_limit.is_some_and(|limit| self.clock.elapsed() >= limit);
        self.stop_if(is_late, Cause::TimeLimit)
    }

    fn has_answer(&self) -> bool {
        self.best().is_some_and(|best| best.grade <= Grade::Within)
    }

    fn tally(&mut self) -> &mut Tally {
        &mut self.tally
    }
}
