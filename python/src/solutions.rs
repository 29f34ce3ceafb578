//! The solutions of a batch, held in a few long vectors. Fresh memory for each would take a fifth of
//! the time of a small solve.

use std::mem::take;

use p0lcp::Solution;
use p0lcp::nalgebra::DVector;

use crate::arrays::hoped_for;

pub struct Solutions {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub residuals: Vec<f64>,
    /// The backward error and the error bound of each member.
    errors: Vec<(Option<f64>, Option<f64>)>,
    /// For each member, that of the solve and then those of its stages.
    seconds: Vec<f64>,
    /// What is left of a solution, which its neighbours mostly share.
    rests: Vec<Solution>,
    /// For each member, its place in `rests` and in `seconds`.
    places: Vec<(usize, usize)>,
}

fn seconds(solution: &mut Solution) -> impl Iterator<Item = &mut f64> {
    let stages = solution.stages.iter_mut().map(|stage| &mut stage.seconds);
    std::iter::once(&mut solution.seconds).chain(stages)
}

impl Solutions {
    /// For `count` members of size `n`.
    pub fn with_room(count: usize, n: usize) -> Self {
        Self {
            x: hoped_for(count * n),
            y: hoped_for(count * n),
            residuals: hoped_for(count),
            errors: hoped_for(count),
            seconds: hoped_for(2 * count),
            rests: Vec::new(),
            places: hoped_for(count),
        }
    }

    pub fn push(&mut self, mut solution: Solution) {
        self.x.extend_from_slice(take(&mut solution.x).as_slice());
        self.y.extend_from_slice(take(&mut solution.y).as_slice());
        self.residuals.push(take(&mut solution.residual));
        self.errors.push((solution.backward_error.take(), solution.error_bound.take()));
        let first = self.seconds.len();
        self.seconds.extend(seconds(&mut solution).map(take));
        if self.rests.last() != Some(&solution) {
            self.rests.push(solution);
        }
        self.places.push((self.rests.len() - 1, first));
    }

    pub fn get(&self, k: usize) -> Option<Solution> {
        let &(rest, first) = self.places.get(k)?;
        let (mut solution, n) = (self.rests[rest].clone(), self.x.len() / self.places.len());
        let part = |all: &[f64]| DVector::from_column_slice(&all[k * n..][..n]);
        (solution.x, solution.y) = (part(&self.x), part(&self.y));
        solution.residual = self.residuals[k];
        (solution.backward_error, solution.error_bound) = self.errors[k];
        seconds(&mut solution).zip(&self.seconds[first..]).for_each(|(own, kept)| *own = *kept);
        Some(solution)
    }

    /// Each member's solution, without its vectors, its errors and its times.
    pub fn rests(&self) -> impl Iterator<Item = &Solution> {
        self.places.iter().map(|&(rest, _)| &self.rests[rest])
    }
}
