//! Many problems in one call, shared among threads.

use std::ops::Range;
use std::thread;

use crate::error::Result;
use crate::problem::Lcp;
use crate::run::{Options, Solution};
use crate::solver::Solver;

/// That of a main thread on Linux, so that a member that solves alone solves in a batch.
const STACK_BYTES: usize = 8 << 20;

/// Solves the problems `member(0)` to `member(count - 1)`, each made on the thread that solves it.
///
/// The members are shared among [`Options::threads`] threads. Each has its own limits, and its own
/// status or error.
pub fn solve_batch(
    count: usize,
    member: impl Fn(usize) -> Result<Lcp> + Sync,
    options: &Options,
) -> Vec<Result<Solution>> {
    solve_batch_from(count, member, |_| None, options)
}

/// As [`solve_batch`], with member k solved from `start(k)` if there is one.
pub fn solve_batch_from<'a>(
    count: usize,
    member: impl Fn(usize) -> Result<Lcp> + Sync,
    start: impl Fn(usize) -> Option<&'a [f64]> + Sync,
    options: &Options,
) -> Vec<Result<Solution>> {
    solve_in_parts(count, options, |kept, k, options| {
        let problem = member(k)?;
        match kept {
            Some(solver) => solver.set_problem(problem).and_then(|()| solver.run(start(k), None)),
            None => kept.insert(Solver::new(problem, options.clone())?).run(start(k), None),
        }
    })
}

/// As [`solve_batch`], for the M and the bounds of `problem` with each of `ds` in place of its d.
/// A thread sets M up only once.
pub fn solve_for_each_d(
    problem: &Lcp,
    ds: &[impl AsRef<[f64]> + Sync],
    options: &Options,
) -> Vec<Result<Solution>> {
    solve_for_each_d_from(problem, ds, |_| None, options)
}

/// As [`solve_for_each_d`], with member k solved from `start(k)` if there is one.
pub fn solve_for_each_d_from<'a>(
    problem: &Lcp,
    ds: &[impl AsRef<[f64]> + Sync],
    start: impl Fn(usize) -> Option<&'a [f64]> + Sync,
    options: &Options,
) -> Vec<Result<Solution>> {
    solve_in_parts(ds.len(), options, |kept, k, options| {
        let solver = match kept {
            Some(solver) => solver,
            None => kept.insert(Solver::new(problem.clone(), options.clone())?),
        };
        solver.set_d(ds[k].as_ref())?;
        solver.run(start(k), None)
    })
}

fn solve_in_parts(
    count: usize,
    options: &Options,
    solve: impl Fn(&mut Option<Solver>, usize, &Options) -> Result<Solution> + Sync,
) -> Vec<Result<Solution>> {
    if let Err(error) = options.check_threads() {
        return vec![Err(error); count];
    }
    let alone = Options { threads: 1, ..options.clone() };
    in_parts(count, options.threads, |kept, k| solve(kept, k, &alone))
}

/// Gives each thread a run of members and something to keep. The runs are fixed, so that no answer
/// depends on timing.
pub fn in_parts<K, T: Send>(
    count: usize,
    threads: usize,
    work: impl Fn(&mut Option<K>, usize) -> T + Sync,
) -> Vec<T> {
    let run = &|members: Range<usize>| {
        let mut kept = None;
        members.map(|k| work(&mut kept, k)).collect::<Vec<_>>()
    };
    let length = count.div_ceil(threads.max(1)).max(1);
    let part = move |first: usize| first..count.min(first + length);
    thread::scope(|scope| {
        let start = |first: usize| {
            let builder = thread::Builder::new().stack_size(STACK_BYTES);
            (first, builder.spawn_scoped(scope, move || run(part(first))))
        };
        let others: Vec<_> = (length..count).step_by(length).map(start).collect();
        let mut outcomes = run(part(0));
        for (first, other) in others {
            outcomes.extend(match other {
                Ok(other) => other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                // The system has no more threads to give.
                Err(_) => run(part(first)),
            });
        }
        outcomes
    })
}
