//! Sparse LU with threshold pivoting, column by column (Gilbert and Peierls), at any precision.
//!
//! Its cost follows the fill that occurs. faer's reserves the fill of MᵀM, which one full row makes
//! dense, and it cannot be stopped.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::alarm::Meter;
use crate::linalg::Singular;
use crate::linalg::kernels::vectorized;
use crate::memory::has_room;
use crate::number::Real;

/// A pivot is at least this share of the largest entry of its column.
const THRESHOLD: f64 = 0.1;

/// The place of a row that has no pivot yet.
const OPEN: u32 = u32::MAX;

/// Sparse columns, one after another.
struct Triangle<T> {
    ends: Vec<usize>,
    rows: Vec<u32>,
    values: Vec<T>,
}

impl<T: Real> Triangle<T> {
    fn new() -> Self {
        Self { ends: vec![0], rows: Vec::new(), values: Vec::new() }
    }

    fn clear(&mut self) {
        self.ends.truncate(1);
        self.rows.clear();
        self.values.clear();
    }

    #[inline(always)]
    fn column(&self, k: usize) -> impl ExactSizeIterator<Item = (usize, &T)> {
        let range = self.ends[k]..self.ends[k + 1];
        self.rows[range.clone()].iter().map(|&i| i as usize).zip(&self.values[range])
    }

    /// Makes room for `more` numbers like `sample`.
    fn reserve(&mut self, more: usize, sample: &T) -> Result<(), Singular> {
        if self.rows.len() + more > self.rows.capacity() {
            let more = more.max(self.rows.len() / 2);
            has_room((self.rows.len() + more) * (4 + sample.bytes()))
                .then_some(())
                .ok_or(Singular)?;
            self.rows.reserve_exact(more);
            self.values.reserve_exact(more);
        }
        Ok(())
    }

    #[inline(always)]
    fn push(&mut self, row: u32, value: T) {
        self.rows.push(row);
        self.values.push(value);
    }
}

/// The factors of the columns that have been added so far. Both keep the rows' own numbers.
pub(crate) struct Elimination<T> {
    zero: T,
    lower: Triangle<T>,
    upper: Triangle<T>,
    /// The row of each column's pivot, and the pivot's inverse.
    pivots: Vec<(u32, T)>,
    /// The column of each row's pivot.
    places: Vec<u32>,
    /// The column at hand, and the last column that has reached each row.
    entries: Vec<T>,
    reached_by: Vec<u32>,
    /// Its rows: the places of those with a pivot, and the others.
    pending: BinaryHeap<Reverse<u32>>,
    open: Vec<u32>,
    meter: Meter,
    /// The multiplications so far.
    pub(crate) work: usize,
}

impl<T: Real> Elimination<T> {
    /// For a matrix of `n` rows, at the precision of `zero`.
    pub(crate) fn new(n: usize, zero: T) -> Self {
        Self {
            lower: Triangle::new(),
            upper: Triangle::new(),
            pivots: Vec::with_capacity(n),
            places: vec![OPEN; n],
            entries: vec![zero.clone(); n],
            reached_by: vec![OPEN; n],
            pending: BinaryHeap::new(),
            open: Vec::new(),
            meter: Meter::default(),
            work: 0,
            zero,
        }
    }

    pub(crate) fn clear(&mut self) {
        self.lower.clear();
        self.upper.clear();
        self.pivots.clear();
        self.places.fill(OPEN);
        self.reached_by.fill(OPEN);
        self.work = 0;
    }

    /// The number of entries in the factors.
    pub(crate) fn size(&self) -> usize {
        self.pivots.len() + self.lower.rows.len() + self.upper.rows.len()
    }

    /// The row of the pivot of the `k`th column.
    pub(crate) fn row_of(&self, k: usize) -> usize {
        self.pivots[k].0 as usize
    }

    /// Adds the next column. Of the rows that would be stable pivots, it takes the least in `rank`.
    pub(crate) fn add(
        &mut self,
        column: impl Iterator<Item = (usize, T)>,
        rank: impl Fn(usize) -> usize,
    ) -> Result<(), Singular> {
        let k = self.pivots.len() as u32;
        self.open.clear();
        self.pending.clear();
        for (i, value) in column {
            (self.entries[i], self.reached_by[i]) = (value, k);
            match self.places[i] {
                OPEN => self.open.push(i as u32),
                place => self.pending.push(Reverse(place)),
            }
        }
        self.upper.reserve(self.places.len(), &self.zero)?;
        let work = vectorized(
            (self.zero.cost() - 1) * self.size(),
            #[inline(always)]
            || self.substitute(),
        );
        self.work += work;
        let size = |i: u32| self.entries[i as usize].to_f64().abs();
        let least = THRESHOLD * crate::number::max_abs(self.open.iter().map(|&i| size(i)));
        let stable = self.open.iter().copied().filter(|&i| size(i) >= least);
        let row = stable.min_by_key(|&i| rank(i as usize)).filter(|_| least.is_normal());
        let is_due = self.meter.is_due_after(work * self.zero.cost());
        let row = row.filter(|_| !is_due).ok_or(Singular)?;
        let inverse = self.zero.like(1.0) / &self.entries[row as usize];
        self.lower.reserve(self.open.len(), &self.zero)?;
        for &i in self.open.iter().filter(|&&i| i != row && self.entries[i as usize] != 0.0) {
            self.lower.push(i, self.entries[i as usize].clone() * &inverse);
        }
        self.lower.ends.push(self.lower.rows.len());
        self.upper.ends.push(self.upper.rows.len());
        self.places[row as usize] = k;
        self.pivots.push((row, inverse));
        Ok(())
    }

    /// Applies the earlier columns to the one at hand, which gives its part of U. Returns the work.
    #[inline(always)]
    fn substitute(&mut self) -> usize {
        let Self { zero, lower, upper, pivots, places, entries, reached_by, pending, open, .. } =
            self;
        let (k, mut work) = (pivots.len() as u32, 0);
        let (entries, reached_by) = (&mut entries[..], &mut reached_by[..]);
        while let Some(Reverse(place)) = pending.pop() {
            let row = pivots[place as usize].0;
            let known = entries[row as usize].clone();
            if known == 0.0 {
                continue;
            }
            let column = lower.column(place as usize);
            work += column.len() + 8;
            for (i, multiplier) in column {
                if reached_by[i] != k {
                    reached_by[i] = k;
                    entries[i].clone_from(zero);
                    match places[i] {
                        OPEN => open.push(i as u32),
                        place => pending.push(Reverse(place)),
                    }
                }
                entries[i].sub_mul(multiplier, &known);
            }
            upper.push(row, known);
        }
        work
    }

    /// Solves in place. The unknown of the `k`th column ends in [its row](Self::row_of).
    pub(crate) fn solve(&self, rhs: &mut [T]) {
        vectorized(
            (self.zero.cost() - 1) * self.size(),
            #[inline(always)]
            || {
                for (k, (row, _)) in self.pivots.iter().enumerate() {
                    if rhs[*row as usize] != 0.0 {
                        let known = rhs[*row as usize].clone();
                        for (i, value) in self.lower.column(k) {
                            rhs[i].sub_mul(value, &known);
                        }
                    }
                }
                for (k, (row, inverse)) in self.pivots.iter().enumerate().rev() {
                    if rhs[*row as usize] != 0.0 {
                        let known = rhs[*row as usize].clone() * inverse;
                        for (i, value) in self.upper.column(k) {
                            rhs[i].sub_mul(value, &known);
                        }
                        rhs[*row as usize] = known;
                    }
                }
            },
        );
    }
}
