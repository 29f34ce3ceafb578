//! Solves a reducible problem block by block, each after those that it depends on.
//!
//! A P0 matrix that is not sufficient is typically block triangular with singular blocks. Its path
//! can grow like a high power of 1/θ before it returns, and doubles lose it on the way.

use std::cell::OnceCell;

use nalgebra_sparse::CooMatrix;

use super::Workspace;
use crate::linalg::products::Columns;
use crate::problem::Lcp;
use crate::screen::irreducible_blocks;
use crate::solver::judge::LinearJudge;
use crate::solver::run::{Flow, Referee, Run};
use crate::solver::{Cause, FinishedBy};

/// Offers the point that the blocks make up. A block with many solutions may be given one that
/// leaves a later block with none, so a failure here proves nothing.
pub(super) fn solve_in_turn(problem: &Lcp, run: &mut Run<'_, '_>) -> Flow {
    let (m, blocks) = (Columns::of(problem.m()), irreducible_blocks(problem.m()));
    if blocks.len() < 2 {
        return Flow::Continue(());
    }
    run.begin_iteration()?;
    let (mut x, mut d) = (vec![0.0; problem.n()], problem.d().to_vec());
    let mut places = vec![None; problem.n()];
    let mut finished_by = FinishedBy::Start;
    for block in &blocks {
        run.poll()?;
        block.iter().enumerate().for_each(|(k, &i)| places[i] = Some(k));
        let mut own = CooMatrix::new(block.len(), block.len());
        for (k, &j) in block.iter().enumerate() {
            m.column(j).for_each(|i, value| {
                if let Some(row) = places[i].filter(|_| value != 0.0) {
                    own.push(row, k, value);
                }
            });
        }
        block.iter().for_each(|&i| places[i] = None);
        let part = |values: &[f64]| block.iter().map(|&i| values[i]).collect::<Vec<f64>>();
        let (lower, upper) = (part(problem.lower()), part(problem.upper()));
        let own = Lcp::new(own, &part(&d)).and_then(|own| own.with_bounds(&lower, &upper));
        let Some((values, by)) = own.ok().and_then(|own| solve_block(&own, run)) else {
            return run.poll();
        };
        if by != FinishedBy::Start {
            finished_by = by;
        }
        for (&j, value) in block.iter().zip(values) {
            x[j] = value;
            m.column(j).add_to(&mut d, value);
        }
    }
    run.offer(&x, finished_by)
}

/// The best point for `block`. Rounding in earlier blocks may leave it just short of solvable.
fn solve_block(block: &Lcp, outer: &mut Run<'_, '_>) -> Option<(Vec<f64>, FinishedBy)> {
    let (options, scaling) = (outer.options_left(), OnceCell::new());
    let mut judge = LinearJudge {
        problem: block,
        tolerance: options.tolerance,
        scaling: Some(&scaling),
        threads: options.threads,
    };
    let mut run = Run::new(&options, &mut judge, None);
    Workspace::new(options.threads).solve(block, &scaling, None, &mut run);
    outer.tally().factorizations += run.tally().factorizations;
    let solution = run.conclude(Cause::NoProgress)?;
    Some((solution.x.as_slice().to_vec(), solution.finished_by))
}
