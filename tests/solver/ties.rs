//! Degenerate programs whose ties are broken by the last digits of their data.

use p0lcp::nalgebra::DVector;
use p0lcp::nalgebra_sparse::{CooMatrix, CscMatrix};
use p0lcp::program::Program;
use p0lcp::{Options, Status};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// An assignment with many cheapest ones, in units such as thirds that are printed to so many `digits`.
/// Each task may also be left undone at a price. It comes with the optimum of the unrounded program.
pub fn assignment(tasks: usize, digits: usize, seed: u64) -> (Program, f64) {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let printed = |value: f64| format!("{value:.*e}", digits - 1).parse::<f64>().unwrap();
    let prices: Vec<f64> = (0..2 * tasks).map(|_| f64::from(rng.random_range(1..9))).collect();
    let (mut a, mut costs) = (CooMatrix::new(2 * tasks, 8 * tasks), Vec::new());
    for task in 0..tasks {
        for choice in 0..6 {
            let worker = tasks + if choice == 0 { task } else { rng.random_range(0..tasks) };
            let unit = *[1.0, 1.0 / 3.0, 2.0 / 3.0, 1.0 / 7.0].choose(rng).unwrap();
            let excess = if choice < 3 { 0.0 } else { 1.0 };
            [task, worker].into_iter().for_each(|row| a.push(row, costs.len(), printed(unit)));
            costs.push(printed(unit * (prices[task] + prices[worker] + excess)));
        }
    }
    for (row, price) in prices.iter().enumerate() {
        a.push(row, costs.len(), 1.0);
        costs.push(price + 2.0);
    }
    let ones = DVector::repeat(2 * tasks, 1.0);
    let program = Program::minimize(&costs).unwrap();
    (program.with_constraints(CscMatrix::from(&a), &ones, &ones).unwrap(), prices.iter().sum())
}

#[test]
fn near_ties_are_broken_in_doubles() {
    let mut options = Options::default();
    options.bits = Some(53);
    for (seed, tasks) in (1..).zip([20, 20, 20, 150, 150, 150, 600, 600, 600]) {
        let digits = [12, 10, 11][seed as usize % 3];
        let (program, optimum) = assignment(tasks, digits, seed);
        let answer = program.solve_with(&options, None, None).unwrap();
        let last = answer.conditions.stages.last().unwrap().name;
        assert_eq!((answer.status, last), (Status::Solved, "near-ties"), "seed {seed}");
        assert!((answer.objective / optimum - 1.0).abs() < 1e-8, "seed {seed}");
    }
}
