//! Solves a reducible problem block by block, each after those that it depends on.
//!
//! A block far smaller than another is then solved in its own units. And a P0 matrix that is not
//! sufficient is typically block triangular with singular blocks: its path can grow like a high power
//! of 1/θ before it returns, and doubles lose it on the way.

use super::cascade::Cascade;
use super::linear_test::LinearTest;
use crate::face::Instance;
use crate::linalg::products::Columns;
use crate::presolve::{Analysis, subproblem};
use crate::run::{Cause, FinishedBy, Flow, Monitor};

/// Offers the point that the blocks make up, and any block's ray. A block with many solutions may be
/// given one that leaves a later block with none, so a failure here proves nothing.
pub(super) fn solve_in_turn(cascade: &mut Cascade<'_, '_>) -> Flow {
    let start = cascade.nearly_solved().map(<[f64]>::to_vec);
    let (test, solve, monitor) = (cascade.test, cascade.solve_part, &mut cascade.incumbent);
    let Instance { problem, analysis, limits, .. } = test.instance;
    let (m, n) = (Columns::of(problem.m()), problem.n());
    let (mut x, mut d) = (vec![0.0; n], problem.d().to_vec());
    let mut finished_by = FinishedBy::ActiveSet;
    // An iteration on a block is charged by its share of the variables, and in advance.
    let mut credit = 0;
    for block in analysis.blocks(problem) {
        if let [j] = block[..]
            && let own @ f64::MIN_POSITIVE.. = m.column(j).entry(j)
        {
            x[j] = problem.bounds().clamp(j, 0.0 - d[j] / own);
            m.column(j).add_to(&mut d, x[j]);
            continue;
        }
        limits.poll()?;
        let Some(own) = subproblem(problem, block, &d) else { return Flow::Continue(()) };
        let start: Option<Vec<f64>> = start.as_ref().map(|x| block.iter().map(|&i| x[i]).collect());
        let allowed =
            limits.iterations_left().saturating_mul(n).saturating_add(credit) / block.len();
        // Rounding in earlier blocks may leave this one just short of solvable, so its best point will do.
        let (solution, iterations) = limits.nested(allowed, |limits| {
            let instance =
                Instance { problem: &own, analysis: &Analysis::default(), limits, ..test.instance };
            solve(LinearTest { instance, ..test }, start.as_deref()).map(|end| end.solution)
        });
        while credit < iterations * block.len() {
            monitor.begin_iteration()?;
            credit += n;
        }
        credit -= iterations * block.len();
        let Some(solution) = solution else { return Flow::Continue(()) };
        if solution.cause == Some(Cause::IterationLimit) {
            limits.exhaust()?;
        }
        if let Some(ray) = &solution.ray {
            let mut u = vec![0.0; n];
            block.iter().zip(ray).for_each(|(&i, &weight)| u[i] = weight);
            monitor.offer_ray(&u)?;
        }
        if solution.finished_by != FinishedBy::Start {
            finished_by = solution.finished_by;
        }
        for (&j, &value) in block.iter().zip(&solution.x) {
            x[j] = value;
            m.column(j).add_to(&mut d, value);
        }
    }
    monitor.offer(&x, finished_by)?;
    monitor.refine_any_residual();
    Flow::Continue(())
}
