//! Times the solver against one factorization of M, on one and two threads, and warm against cold.
//!
//! `cargo bench` runs every part; `cargo bench -- grids` runs one.

mod problems;

use std::hint::black_box;
use std::time::{Duration, Instant};

use faer::sparse::linalg::solvers::{Llt, SymbolicLlt};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{MatRef, Par, Side};
use p0lcp::{Lcp, Options, Solution, Solver, Status};

const STEPS: usize = 100;

/// The time between two steps of a stack, whose sway has the period 2π.
const TIME_STEP: f64 = 0.01;

fn main() {
    faer::set_global_parallelism(Par::Seq);
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let parts: [(&str, fn()); 3] = [("dense", dense), ("grids", grids), ("warm", warm)];
    for (name, run) in parts {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            run();
        }
    }
}

fn dense() {
    println!("\ndense M             n        ms   LUs of M   gain on 2 threads");
    for (name, skew) in [("symmetric", 0.0), ("monotone", 0.7)] {
        for n in [100, 500, 3000] {
            let problem = problems::dense(n, skew);
            let m = problem.m().to_dense();
            let m = MatRef::from_column_major_slice(m.as_slice(), n, n);
            let factorization = best(|| time(|| m.partial_piv_lu()));
            let [one, two] = [1, 2].map(|threads| best(|| cold(&problem, threads)));
            let (ms, lus, gain) = (1e3 * one, one / factorization, one / two);
            println!("{name:12}{n:9}{ms:10.2}{lus:11.2}{gain:20.2}");
        }
    }
}

fn grids() {
    println!("\nmembrane            n        ms   Cholesky factorizations of M");
    for side in [100, 316, 1000] {
        let problem = problems::membrane(side);
        let (m, n) = (problem.m().to_sparse(), problem.n());
        let (starts, rows, values) = m.csc_data();
        let pattern = SymbolicSparseColMatRef::new_checked(n, n, starts, None, rows);
        let analysis = SymbolicLlt::try_new(pattern, Side::Lower).expect("the analysis fits");
        let m = SparseColMatRef::new(pattern, values);
        let factor = || Llt::try_new_with_symbolic(analysis.clone(), m, Side::Lower);
        let factorization = best(|| time(|| factor().expect("M is positive definite")));
        let seconds = best(|| cold(&problem, 1));
        println!("{n:21}{:10.1}{:31.1}", 1e3 * seconds, seconds / factorization);
    }
}

fn warm() {
    println!("\nstack, {STEPS} steps    n   cold ms   cold / warm   misleading / cold");
    for bodies in [2, 8, 40, 100] {
        let at = |seed: u64, step: usize| problems::stack(bodies, TIME_STEP * step as f64, seed);
        let steps: Vec<Lcp> = (0..=STEPS).map(|step| at(1, step)).collect();
        let solve = |problem: &Lcp| checked(p0lcp::solve(problem)).x;
        let previous: Vec<_> = steps.iter().map(solve).collect();
        // The answers for another stack.
        let misleading: Vec<_> = (0..STEPS).map(|step| solve(&at(2, step))).collect();
        let [cold, warm, misled] = [None, Some(&previous), Some(&misleading)].map(|starts| {
            best(|| {
                let mut solver = Solver::new(steps[0].clone(), Options::default()).expect("valid");
                let mut step = |(k, problem): (usize, &Lcp)| {
                    let m = problem.m().clone();
                    time(|| {
                        solver.set_m(m).and_then(|()| solver.set_d(problem.d())).expect("valid");
                        checked(match starts {
                            Some(starts) => solver.solve_from(&starts[k]),
                            None => solver.solve(),
                        })
                    })
                };
                steps[1..].iter().enumerate().map(&mut step).sum()
            })
        });
        let (n, ms) = (12 * bodies, 1e3 * cold);
        println!("{n:21}{ms:10.2}{:14.2}{:20.2}", cold / warm, misled / cold);
    }
}

fn cold(problem: &Lcp, threads: usize) -> f64 {
    let mut options = Options::default();
    options.threads = threads;
    checked(Solver::new(problem.clone(), options).and_then(|mut solver| solver.solve())).seconds
}

fn checked(outcome: p0lcp::Result<Solution>) -> Solution {
    let solution = outcome.expect("the problem is valid");
    assert_eq!(solution.status, Status::Solved);
    solution
}

fn time<R>(work: impl FnOnce() -> R) -> f64 {
    let clock = Instant::now();
    black_box(work());
    clock.elapsed().as_secs_f64()
}

/// The least of the times that `run` returns, in half a second or three runs.
fn best(mut run: impl FnMut() -> f64) -> f64 {
    let clock = Instant::now();
    let runs = (0..).take_while(|&k| k < 3 || clock.elapsed() < Duration::from_millis(500));
    runs.map(|_| run()).fold(f64::INFINITY, f64::min)
}
