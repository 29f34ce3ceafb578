//! Lemke's method on a dense tableau: the quickest for a few variables, and sound for friction.

use super::irregular;
use super::system::System;
use crate::linalg::products::{Column, vectorized};
use crate::number::max_abs;
use crate::solver::run::{Flow, Referee, Stride};
use crate::solver::{FinishedBy, Step};

/// An entry below this fraction of its column is no pivot.
const PIVOT_TOLERANCE: f64 = 1e-11;

/// Ratios that differ by less than this fraction are tied.
const TIE: f64 = 1e-10;

/// What a row or column of the tableau stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Label {
    X(usize),
    Y(usize),
    Artificial,
}

/// basic = values + Σ column × nonbasic.
struct Tableau {
    n: usize,
    /// n + 1 nonbasic columns, the values, and a perturbation of the values that breaks ties.
    entries: Vec<f64>,
    basic: Vec<Label>,
    nonbasic: Vec<Label>,
}

/// Pivots at most `budget` times, and returns the point where the path ends in a solution.
///
/// The covering vector is all ones in `round` 0, and another one in each later round. A free
/// variable or an upper bound is not supported: lower bounds must all be 0.
pub(super) fn pivot(
    system: System<'_>,
    round: usize,
    budget: usize,
    referee: &mut dyn Referee,
) -> Flow<Option<Vec<f64>>> {
    referee.begin_iteration()?;
    let n = system.n();
    let mut tableau = Tableau::new(system, round);
    let ratio = |i: usize| tableau.column(n + 1)[i] / tableau.column(n)[i];
    let mut row = (0..n).fold(0, |best, i| if ratio(i) < ratio(best) { i } else { best });
    let mut column = n;
    let mut scratch = vec![0.0; n];
    for _ in 0..budget {
        referee.poll()?;
        vectorized(
            n * n,
            #[inline(always)]
            || tableau.exchange(row, column, &mut scratch),
        );
        let entering = match tableau.nonbasic[column] {
            Label::X(i) => Label::Y(i),
            Label::Y(i) => Label::X(i),
            Label::Artificial => {
                let x = tableau.point();
                referee.show(Stride::off_path(Step::Pivoting), &x)?;
                referee.offer(&x, FinishedBy::Pivoting)?;
                return Flow::Continue(Some(x));
            }
        };
        column = tableau
            .nonbasic
            .iter()
            .position(|&label| label == entering)
            .expect("the complement of a leaving variable is nonbasic");
        match tableau.blocking_row(column) {
            Some(blocking) => row = blocking,
            None => break,
        }
    }
    Flow::Continue(None)
}

impl Tableau {
    fn new(system: System<'_>, round: usize) -> Self {
        let n = system.n();
        let mut entries = vec![0.0; n * n];
        entries
            .chunks_exact_mut(n)
            .enumerate()
            .for_each(|(j, column)| system.columns().column(j).add_to(column, 1.0));
        entries.extend(
            (0..n).map(|i| if round == 0 { 1.0 } else { irregular(round * n + i).powi(4) }),
        );
        entries.extend_from_slice(system.d);
        entries.extend((0..n).map(irregular));
        Self {
            n,
            entries,
            basic: (0..n).map(Label::Y).collect(),
            nonbasic: (0..n).map(Label::X).chain([Label::Artificial]).collect(),
        }
    }

    fn column(&self, j: usize) -> &[f64] {
        &self.entries[j * self.n..][..self.n]
    }

    #[inline(always)]
    fn exchange(&mut self, row: usize, column: usize, entering: &mut [f64]) {
        entering.copy_from_slice(self.column(column));
        let inverse = 1.0 / entering[row];
        for (j, other) in self.entries.chunks_exact_mut(self.n).enumerate() {
            if j == column {
                other.iter_mut().for_each(|entry| *entry *= inverse);
                other[row] = inverse;
            } else if other[row] != 0.0 {
                let factor = -other[row] * inverse;
                Column::Dense(entering).add_to(other, factor);
                other[row] = factor;
            }
        }
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[column]);
    }

    /// The basic variable that reaches 0 first as the one in `column` grows.
    fn blocking_row(&self, column: usize) -> Option<usize> {
        let (rates, values, perturbation) =
            (self.column(column), self.column(self.n + 1), self.column(self.n + 2));
        let least_rate = PIVOT_TOLERANCE * max_abs(rates.iter().copied());
        let falling = || (0..self.n).filter(|&i| rates[i] < -least_rate);
        let ratio = |i: usize| values[i].max(0.0) / -rates[i];
        let slack = 1e-4 * TIE * max_abs(values.iter().copied().filter(|value| value.abs() < 1e15));
        let reach = falling()
            .map(|i| (values[i].max(0.0) * (1.0 + TIE) + slack) / -rates[i])
            .fold(f64::INFINITY, f64::min);
        let rank = |i: usize| {
            if self.basic[i] == Label::Artificial {
                f64::NEG_INFINITY
            } else {
                perturbation[i] / -rates[i]
            }
        };
        falling().filter(|&i| ratio(i) <= reach).min_by(|&a, &b| rank(a).total_cmp(&rank(b)))
    }

    fn point(&self) -> Vec<f64> {
        let mut x = vec![0.0; self.n];
        for (label, &value) in self.basic.iter().zip(self.column(self.n + 1)) {
            if let Label::X(i) = *label {
                x[i] = value;
            }
        }
        x
    }
}
