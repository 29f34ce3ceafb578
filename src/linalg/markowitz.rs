//! Sparse Gaussian elimination that reveals the rank, over any field.

use crate::budget::{Budget, GaveUp};
#[cfg(feature = "exact")]
use crate::linalg::{equilibration, products::Column};
use crate::memory::has_room;
use crate::number::Field;

/// The nonzeros of a column or a row, as (index, value).
pub(crate) type Sparse<T> = Vec<(usize, T)>;

/// A pivot is at most 2 to this power smaller than the largest entry of its column.
const THRESHOLD: f64 = 2.0;

/// log₂ of the least pivot of an equilibrated matrix in each pass. Weak columns wait for a later
/// pass, where they cannot spoil strong ones; after the last they count as dependent.
const FLOORS: [f64; 3] = [-7.0, -17.0, -30.0];

/// What to do with a column of the part that is not yet eliminated.
enum Choice {
    Pivot,
    /// Come back to it in the next pass.
    Later,
    /// Leave it out.
    Skip,
}

/// The entry in the shortest row among those that are large enough, and log₂ of the largest.
fn stable_pivot<T: Field>(entries: &[(usize, T)], row_lengths: &[usize]) -> Option<(usize, f64)> {
    if let [(_, only)] = entries {
        return Some((0, only.log_size()));
    }
    let largest = entries.iter().map(|(_, value)| value.log_size()).reduce(f64::max)?;
    let rated = |(k, (i, value)): (usize, &(usize, T))| (row_lengths[*i], value.log_size(), k);
    let stable = entries.iter().enumerate().map(rated).filter(|it| it.1 >= largest - THRESHOLD);
    let (.., best) = stable.min_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)))?;
    Some((best, largest))
}

/// Columns by their pass, and then by their length.
#[derive(Default)]
struct Queue {
    /// For each pass and length, the last link; each link has a column and the link before it.
    heads: Vec<Vec<usize>>,
    links: Vec<(usize, usize)>,
    least: (usize, usize),
}

impl Queue {
    fn push(&mut self, pass: usize, length: usize, column: usize) {
        self.heads.resize_with(self.heads.len().max(pass + 1), Vec::new);
        let heads = &mut self.heads[pass];
        heads.resize(heads.len().max(length + 1), usize::MAX);
        let before = std::mem::replace(&mut heads[length], self.links.len());
        self.links.push((column, before));
        self.least = self.least.min((pass, length));
    }

    fn pop(&mut self) -> Option<(usize, usize, usize)> {
        loop {
            let (pass, length) = self.least;
            let Some(head) = self.heads.get_mut(pass)?.get_mut(length) else {
                self.least = (pass + 1, 0);
                continue;
            };
            if let Some(&(column, before)) = self.links.get(*head) {
                *head = before;
                return Some((pass, length, column));
            }
            self.least.1 += 1;
        }
    }
}

struct Step<T> {
    row: usize,
    column: usize,
    inverse: T,
    lower: Sparse<T>,
    upper: Sparse<T>,
}

/// The LU factors of a largest nonsingular block of a matrix.
pub(crate) struct Factors<T> {
    steps: Vec<Step<T>>,
    columns: usize,
}

impl<T: Field> Factors<T> {
    /// Eliminates the shortest column of the earliest pass, until none is left. `choose` is given
    /// that pass, and log₂ of the column's largest entry.
    fn by_rule(
        rows: usize,
        mut columns: Vec<Sparse<T>>,
        mut passes: Vec<usize>,
        choose: &dyn Fn(usize, f64) -> Choice,
        budget: &Budget,
    ) -> Result<Self, GaveUp> {
        // These lists may keep a column whose entry has since cancelled.
        let mut row_lengths = vec![0; rows];
        columns.iter().flatten().for_each(|(i, _)| row_lengths[*i] += 1);
        let mut in_row: Vec<_> = row_lengths.iter().map(|&it| Vec::with_capacity(it)).collect();
        for (j, column) in columns.iter().enumerate() {
            column.iter().for_each(|(i, _)| in_row[*i].push(j));
        }
        let mut queue = Queue::default();
        (0..columns.len()).rev().for_each(|j| queue.push(passes[j], columns[j].len(), j));
        let (mut steps, mut place) =
            (Vec::with_capacity(rows.min(columns.len())), vec![usize::MAX; rows]);
        let (mut fills, mut room) = (0, 0);
        while let Some((pass, length, column)) = queue.pop() {
            if length == 0 || (pass, length) != (passes[column], columns[column].len()) {
                continue;
            }
            let best = stable_pivot(&columns[column], &row_lengths);
            let choice = best.map_or(Choice::Skip, |(_, size)| choose(pass, size));
            if let Choice::Later = choice {
                passes[column] += 1;
                queue.push(pass + 1, length, column);
                continue;
            }
            let mut lower = std::mem::take(&mut columns[column]);
            lower.iter().for_each(|(i, _)| row_lengths[*i] -= 1);
            let (Choice::Pivot, Some((position, _))) = (choice, best) else { continue };
            let (row, pivot) = lower.swap_remove(position);
            let inverse = pivot.inverse();
            lower.iter_mut().for_each(|(_, value)| value.multiply(&inverse));
            let mut upper = Vec::with_capacity(row_lengths[row]);
            for j in std::mem::take(&mut in_row[row]) {
                let (length, target) = (columns[j].len(), &mut columns[j]);
                let Some(position) = target.iter().position(|(i, _)| *i == row) else { continue };
                let ((_, factor), mut has_cancelled) = (target.swap_remove(position), false);
                budget.spend(lower.len() as u64 * pivot.cost() + length as u64 + 30)?;
                if !lower.is_empty() {
                    // A row that the target lacks keeps a place that holds another.
                    target.iter().enumerate().for_each(|(k, (i, _))| place[*i] = k);
                }
                for (i, multiplier) in &lower {
                    if let Some((_, value)) = target.get_mut(place[*i]).filter(|it| it.0 == *i) {
                        value.subtract_product(multiplier, &factor);
                        has_cancelled |= value.is_zero();
                        continue;
                    }
                    fills += 1;
                    if fills > room {
                        // Half as much again, so that the system is asked only a few times.
                        check_room(fills / 2, &factor)?;
                        room = fills + fills / 2;
                    }
                    let mut fill = factor.zero();
                    fill.subtract_product(multiplier, &factor);
                    target.push((*i, fill));
                    in_row[*i].push(j);
                    row_lengths[*i] += 1;
                }
                if has_cancelled {
                    target.retain(|(i, value)| {
                        row_lengths[*i] -= usize::from(value.is_zero());
                        !value.is_zero()
                    });
                }
                if target.len() != length {
                    queue.push(passes[j], target.len(), j);
                }
                upper.push((j, factor));
            }
            steps.push(Step { row, column, inverse, lower, upper });
        }
        Ok(Self { steps, columns: columns.len() })
    }

    /// Takes every column that does not vanish.
    pub fn new(rows: usize, columns: Vec<Sparse<T>>, budget: &Budget) -> Result<Self, GaveUp> {
        let passes = vec![0; columns.len()];
        Self::by_rule(rows, columns, passes, &|_, _| Choice::Pivot, budget)
    }

    /// Takes the strongest columns of an equilibrated matrix first, and one that `is_spare` only for
    /// rank that the others cannot give. Those below the last floor come last if it `takes_weak` ones.
    pub fn by_strength(
        rows: usize,
        columns: Vec<Sparse<T>>,
        is_spare: &dyn Fn(usize) -> bool,
        takes_weak: bool,
        budget: &Budget,
    ) -> Result<Self, GaveUp> {
        let passes = (0..columns.len()).map(|j| usize::from(is_spare(j)) * FLOORS.len()).collect();
        let choose = |pass: usize, size: f64| {
            let stage = pass % FLOORS.len();
            if size >= FLOORS[stage] || pass == 2 * FLOORS.len() {
                Choice::Pivot
            } else if takes_weak || stage + 1 < FLOORS.len() {
                Choice::Later
            } else {
                Choice::Skip
            }
        };
        Self::by_rule(rows, columns, passes, &choose, budget)
    }

    /// The (row, column) of each pivot. Their number is the rank.
    pub fn pivots(&self) -> impl ExactSizeIterator<Item = (usize, usize)> + '_ {
        self.steps.iter().map(|step| (step.row, step.column))
    }

    /// The number of entries in the factors.
    #[cfg(feature = "exact")]
    pub fn size(&self) -> usize {
        self.steps.iter().map(|step| 1 + step.lower.len() + step.upper.len()).sum()
    }

    /// The x that meets the pivot rows of Ax = `rhs`, and is zero outside the pivot columns.
    pub fn solve(&self, mut rhs: Vec<T>, zero: &T) -> Vec<T> {
        for step in &self.steps {
            if !rhs[step.row].is_void() {
                let known = rhs[step.row].clone();
                step.lower.iter().for_each(|(i, value)| rhs[*i].subtract_product(value, &known));
            }
        }
        let mut x = vec![zero.clone(); self.columns];
        for step in self.steps.iter().rev() {
            let rest = &mut rhs[step.row];
            for (j, value) in step.upper.iter().filter(|(j, _)| !x[*j].is_void()) {
                rest.subtract_product(value, &x[*j]);
            }
            rest.multiply(&step.inverse);
            std::mem::swap(&mut x[step.column], rest);
        }
        x
    }
}

/// The (row, column) pivots of a block that is largest among those nonsingular beyond rounding.
///
/// A column that `is_spare` is taken only for rank that the others cannot give.
#[cfg(feature = "exact")]
pub(crate) fn independent(
    rows: usize,
    mut columns: Vec<Sparse<f64>>,
    is_spare: &dyn Fn(usize) -> bool,
    budget: &Budget,
) -> Result<Vec<(usize, usize)>, GaveUp> {
    equilibrate(rows, &mut columns);
    Ok(Factors::by_strength(rows, columns, is_spare, false, budget)?.pivots().collect())
}

/// Scales the largest entry of each row and column to about 1. Returns the factors of both.
#[cfg(feature = "exact")]
pub(crate) fn equilibrate(rows: usize, columns: &mut [Sparse<f64>]) -> (Vec<f64>, Vec<f64>) {
    let (mut by_row, mut by_column) = (vec![1.0; rows], vec![1.0; columns.len()]);
    let apart = |column: &Sparse<f64>| column.iter().copied().unzip();
    let parts: Vec<(Vec<usize>, Vec<f64>)> = columns.iter().map(apart).collect();
    let column = |j: usize| Column::Sparse(&parts[j].0, &parts[j].1);
    equilibration::equilibrate(&mut by_row, &mut by_column, column);
    for (column, own) in columns.iter_mut().zip(&by_column) {
        column.iter_mut().for_each(|(i, value)| *value = *value * by_row[*i] * own);
    }
    (by_row, by_column)
}

/// Fails unless so many more `entries` like `one` fit in memory, with their indices.
pub(crate) fn check_room<T: Field>(entries: usize, one: &T) -> Result<(), GaveUp> {
    let bytes = one.memory() + 4 * size_of::<usize>();
    if has_room(entries.saturating_mul(bytes)) { Ok(()) } else { Err(GaveUp::Memory) }
}
