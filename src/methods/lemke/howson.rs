//! Lemke and Howson's method, for the equilibria of a game of two players: M = [0 A; B 0] with costs
//! A, B ≥ 0, in any order, and d < 0. Lemke's own path ends there in a ray at once.
//!
//! Each variable starts a path to an equilibrium. A few are short and some are very long, so all are
//! tried a little way, and then further.

use nalgebra::DMatrix;

use super::{DenseBasis, PivotLimit, PivotPath, Revised};
use crate::linalg::System;
use crate::number::max_abs;
use crate::problem::Matrix;
use crate::run::{FinishedBy, Flow, Monitor, Progress, Step};

/// The pivots of each path in the first round, and their growth from one round to the next.
const FIRST_PIVOTS: usize = 16;
const GROWTH: usize = 3;

/// The payoffs are dense, so M must store one entry in this many.
const FULL: usize = 64;

/// Which of two players each variable belongs to, if the problem is a game.
pub(crate) fn players(system: System<'_>) -> Option<Vec<bool>> {
    let (m, n) = (system.columns(), system.n());
    let may_be_game = n > 1 && m.column(0).entry(0) == 0.0 && system.d.iter().all(|&d| d < 0.0);
    (may_be_game && system.bounds.is_nonnegative() && m.stored() >= n * n / FULL).then_some(())?;
    let (mut players, mut is_game) = (vec![None; n], true);
    let mut queue = Vec::new();
    for root in 0..n {
        if players[root].is_none() {
            queue.push((root, *players[root].insert(false)));
        }
        while let Some((j, player)) = queue.pop() {
            m.column(j).for_each(|i, cost| match players[i] {
                _ if cost == 0.0 => {}
                Some(other) => is_game &= cost > 0.0 && other != player,
                None => {
                    is_game &= cost > 0.0;
                    queue.push((i, *players[i].insert(!player)));
                }
            });
        }
    }
    players.into_iter().collect::<Option<_>>().filter(|_| is_game)
}

/// Offers equilibria until one is accepted, or `work` is used up.
pub(crate) fn seek_equilibrium(
    system: System<'_>,
    players: &[bool],
    work: usize,
    monitor: &mut dyn Monitor,
) -> Flow {
    let (n, m) = (system.n(), payoffs(system, players));
    let ones = vec![1.0; n];
    let polytopes = System::new(&m, &ones, system.bounds);
    let limit = PivotLimit { pivots: 0, work };
    let mut path = PivotPath { missing: 0, first: None, limit };
    let (mut open, mut pivots): (Vec<usize>, _) = ((0..n).collect(), FIRST_PIVOTS);
    while !open.is_empty() {
        monitor.begin_iteration()?;
        for missing in std::mem::take(&mut open) {
            let mut basis = Revised::new(polytopes);
            (path.missing, path.limit.pivots) = (missing, pivots);
            if path.follow(&mut basis, Some(monitor.limits()))? {
                let x = in_costs(system, players, basis.point());
                monitor.show(Progress::off_path(Step::Pivoting), &x)?;
                monitor.offer(&x, FinishedBy::Pivoting)?;
            } else if path.limit.pivots == 0 && path.limit.work > 0 {
                open.push(missing);
            }
        }
        pivots = pivots.saturating_mul(GROWTH);
    }
    Flow::Continue(())
}

/// Minus the payoffs, between 1 and 2, that give the same equilibria as the costs over |d|.
fn payoffs(system: System<'_>, players: &[bool]) -> Matrix {
    let (n, mut largest) = (system.n(), [f64::MIN_POSITIVE; 2]);
    let mut costs = DMatrix::zeros(n, n);
    system.columns().for_each(|i, j, cost| {
        costs[(i, j)] = cost / -system.d[i];
        largest[usize::from(players[i])] = largest[usize::from(players[i])].max(costs[(i, j)]);
    });
    let payoff = |i: usize, j: usize, cost: f64| match players[i] == players[j] {
        true => 0.0,
        false => cost / largest[usize::from(players[i])] - 2.0,
    };
    costs.map_with_location(payoff).into()
}

/// Scales each player's strategy so that the other's least cost is |d|.
fn in_costs(system: System<'_>, players: &[bool], mut x: Vec<f64>) -> Vec<f64> {
    let costs = system.columns().affine(&x, &vec![0.0; x.len()]);
    let factors = [false, true].map(|player| {
        max_abs((0..x.len()).filter(|&i| players[i] != player).map(|i| system.d[i] / costs[i]))
    });
    x.iter_mut().zip(players).for_each(|(x, &player)| *x *= factors[usize::from(player)]);
    x
}
