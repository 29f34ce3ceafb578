//! A start for diffusion problems, from the same problem on fewer variables.
//!
//! Active-set steps move a free boundary by one layer each, so they need a start that is close.

use super::active_set::{ActiveSet, Patience};
use super::sweeps::Sweeper;
use super::system::System;
use crate::linalg::Factorizer;
use crate::linalg::coarsening::Coarsening;
use crate::problem::{Bounds, Matrix, Storage};
use crate::solver::FinishedBy;
use crate::solver::run::{Flow, Referee, Stride, Tally};

/// A problem of this size needs no start.
const COARSEST: usize = 100;

/// A level is solved, and not just swept, if it is this many times smaller than the last such one.
const SOLVED_EVERY: usize = 3;

const SWEEPS: usize = 8;

const COARSE: Patience = Patience { steps: 20, shrink: 1.0, setbacks: 3, descends: false };

/// Corrects `x` on coarser levels, and sweeps. Returns `None` if M has no useful coarsening.
pub(super) fn improve(
    system: System<'_>,
    x: Vec<f64>,
    referee: &mut dyn Referee,
) -> Flow<Option<Vec<f64>>> {
    descend(system, x, system.n(), &mut Aside(referee))
}

fn descend(
    system: System<'_>,
    mut x: Vec<f64>,
    last_solved: usize,
    referee: &mut dyn Referee,
) -> Flow<Option<Vec<f64>>> {
    referee.poll()?;
    let diagonal = system.columns().diagonal();
    if !diagonal.iter().all(|&entry| entry > 0.0) {
        return Flow::Continue(None);
    }
    let n = system.n();
    let is_solved = n * SOLVED_EVERY <= last_solved;
    if n > COARSEST {
        let Some((coarsening, m)) = coarsen(system.m) else { return Flow::Continue(None) };
        let room = |bounds: &[f64]| coarsening.kept.iter().map(|&i| bounds[i] - x[i]).collect();
        let bounds =
            Bounds { lower: room(&system.bounds.lower), upper: room(&system.bounds.upper) };
        let d = coarsening.restrict(&system.y(&x));
        let coarse = System::new(&m, &d, &bounds);
        let last_solved = if is_solved { n } else { last_solved };
        let Some(correction) = descend(coarse, vec![0.0; coarse.n()], last_solved, referee)? else {
            return Flow::Continue(None);
        };
        coarsening.interpolate(&correction, &mut x);
    }
    let mut sweeper = Sweeper::new(system, &diagonal, system.bounds.project(&x));
    for pass in 0..SWEEPS {
        sweeper.pass(pass % 2 == 1);
    }
    x = sweeper.x;
    if is_solved || n <= COARSEST {
        let factorizer = &mut Factorizer::new(1);
        x = ActiveSet { system, factorizer, weights: Some(&diagonal) }
            .run_from(x, COARSE, referee)?;
    }
    Flow::Continue(x.iter().all(|x| x.is_finite()).then_some(x))
}

/// The next level, unless it would be no cheaper than this one.
fn coarsen(m: &Matrix) -> Option<(Coarsening, Matrix)> {
    let converted;
    let m = match m.storage() {
        Storage::Sparse(m) => m,
        Storage::Dense(_) => {
            converted = m.to_sparse();
            &converted
        }
    };
    let is_smaller =
        |coarsening: &Coarsening| (1..m.ncols() * 3 / 4).contains(&coarsening.kept.len());
    let coarsening = Coarsening::of(m).filter(is_smaller)?;
    let coarse = coarsening.matrix(m).filter(|coarse| coarse.nnz() <= 2 * m.nnz())?;
    Some((coarsening, coarse.into()))
}

/// Passes on limits and costs, but no points: they are not those of the caller's problem.
struct Aside<'a>(&'a mut dyn Referee);

impl Referee for Aside<'_> {
    fn offer(&mut self, _: &[f64], _: FinishedBy) -> Flow {
        Flow::Continue(())
    }

    fn show(&mut self, _: Stride, _: &[f64]) -> Flow {
        Flow::Continue(())
    }

    fn begin_iteration(&mut self) -> Flow {
        self.0.poll()
    }

    fn poll(&mut self) -> Flow {
        self.0.poll()
    }

    fn has_answer(&self) -> bool {
        false
    }

    fn tally(&mut self) -> &mut Tally {
        self.0.tally()
    }
}
