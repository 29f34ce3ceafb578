//! LU of a sparse matrix whose diagonal means nothing, by Markowitz's rule, at any precision.
//!
//! Each pivot is a stable entry with few others in its row and column. In doubles, what is left once it
//! has filled in is factored as a dense block.

use nalgebra::DMatrix;

use crate::alarm::Meter;
use crate::linalg::Singular;
use crate::linalg::dense::Dense;
use crate::linalg::products::Columns;
use crate::memory::has_room;
use crate::number::{Real, max_abs};
use crate::problem::Matrix;

/// A pivot is at least this share of the largest entry of its column.
const THRESHOLD: f64 = 0.05;

/// The shortest columns in which a pivot is sought (Zlatev).
const CANDIDATES: usize = 4;

/// From this share of nonzeros, and this size, dense arithmetic is faster.
const DENSE_FROM: (f64, usize) = (0.12, 12);

/// A column with more than this many times √n entries waits until the end, since every pivot in one of
/// its rows would have to search it.
const LONG: usize = 10;

#[derive(Clone)]
struct Column<T> {
    /// The first `settled` lie in the rows of pivots, and are its part of U.
    entries: Vec<(u32, T)>,
    settled: usize,
    /// The largest size that it had at first.
    size: f64,
    is_open: bool,
}

impl<T> Column<T> {
    fn active(&self) -> &[(u32, T)] {
        &self.entries[self.settled..]
    }
}

struct Pivot<T> {
    row: usize,
    column: usize,
    inverse: T,
    /// Where its multipliers end.
    end: usize,
}

pub(crate) struct BasisLu<T> {
    zero: T,
    threads: usize,
    row_scales: Vec<f64>,
    columns: Vec<Column<T>>,
    pivots: Vec<Pivot<T>>,
    multipliers: Vec<(u32, T)>,
    /// The rows and columns of the dense block.
    block: (Vec<usize>, Vec<usize>),
    dense: Dense,
    /// The columns that have had an entry in each row, and how many of them are open.
    rows: Vec<Vec<u32>>,
    row_counts: Vec<usize>,
    is_open_row: Vec<bool>,
    /// Columns by their length, and rows of one entry. Either may have changed since it was listed.
    by_length: Vec<Vec<u32>>,
    shortest: usize,
    single_rows: Vec<usize>,
    active_entries: usize,
    /// The multiplications of the last factorization, roughly.
    pub(crate) work: usize,
    /// It gives up after this many.
    pub(super) max_work: usize,
}

impl<T: Real> BasisLu<T> {
    pub(crate) fn new(n: usize, zero: T, threads: usize) -> Self {
        let column = Column { entries: Vec::new(), settled: 0, size: 0.0, is_open: false };
        Self {
            zero,
            threads,
            row_scales: vec![0.0; n],
            columns: vec![column; n],
            pivots: Vec::new(),
            multipliers: Vec::new(),
            block: Default::default(),
            dense: Dense::default(),
            rows: vec![Vec::new(); n],
            row_counts: vec![0; n],
            is_open_row: vec![true; n],
            by_length: vec![Vec::new(); n + 1],
            shortest: 0,
            single_rows: Vec::new(),
            active_entries: 0,
            work: 0,
            max_work: usize::MAX,
        }
    }

    pub(crate) fn zero(&self) -> &T {
        &self.zero
    }

    /// The multiplications of one solve, roughly.
    pub(crate) fn size(&self) -> usize {
        let upper: usize = self.columns.iter().map(|column| column.settled).sum();
        self.pivots.len() + self.multipliers.len() + upper + self.block.0.len().pow(2) / 4
    }

    /// Factors the matrix whose column k `fill` appends, as nonzeros with their rows.
    pub(crate) fn factor(
        &mut self,
        fill: impl FnMut(usize, &mut Vec<(u32, T)>),
    ) -> Result<(), Singular> {
        let (n, mut meter) = (self.columns.len(), Meter::default());
        let mut waiting = self.load(fill)?;
        let (mut places, mut reserved) = (vec![0; n], 2 * self.active_entries);
        while self.pivots.len() < n {
            let left = n - self.pivots.len();
            let is_dense = self.zero.bits() == f64::MANTISSA_DIGITS
                && left >= DENSE_FROM.1
                && self.active_entries as f64 >= DENSE_FROM.0 * (left * left) as f64;
            if !waiting.is_empty() && (is_dense || left == waiting.len()) {
                waiting.drain(..).for_each(|j| self.catch_up(j));
            } else if is_dense {
                return self.factor_block();
            } else {
                let (row, column) = self.choose().ok_or(Singular)?;
                let work = self.eliminate(row, column, &mut places);
                self.work += work;
                if self.work > self.max_work || meter.is_due_after(work * self.zero.cost()) {
                    return Err(Singular);
                }
            }
            if self.active_entries + self.multipliers.len() > reserved {
                reserved = 2 * (self.active_entries + self.multipliers.len());
                has_room(2 * reserved * (8 + self.zero.bytes())).then_some(()).ok_or(Singular)?;
            }
        }
        Ok(())
    }

    /// Scales the rows, and takes the columns of one entry as pivots. Returns the long columns.
    fn load(
        &mut self,
        mut fill: impl FnMut(usize, &mut Vec<(u32, T)>),
    ) -> Result<Vec<usize>, Singular> {
        let n = self.columns.len();
        self.pivots.clear();
        self.multipliers.clear();
        self.single_rows.clear();
        self.block = Default::default();
        self.rows.iter_mut().chain(&mut self.by_length).for_each(Vec::clear);
        self.row_counts.fill(0);
        self.row_scales.fill(0.0);
        self.is_open_row.fill(true);
        (self.shortest, self.active_entries, self.work) = (0, 0, 0);
        for (k, column) in self.columns.iter_mut().enumerate() {
            column.entries.clear();
            fill(k, &mut column.entries);
            (column.settled, column.is_open) = (0, false);
            self.work += 10 * column.entries.len();
            for (i, value) in &column.entries {
                let largest = &mut self.row_scales[*i as usize];
                *largest = largest.max(value.to_f64().abs());
            }
        }
        for scale in &mut self.row_scales {
            // A power of 2 rounds nothing.
            *scale = f64::from_bits(scale.to_bits() & f64::INFINITY.to_bits()).recip();
            scale.is_normal().then_some(()).ok_or(Singular)?;
        }
        let mut others = Vec::with_capacity(n);
        for (k, column) in self.columns.iter_mut().enumerate() {
            for (i, value) in &mut column.entries {
                *value = value.clone() * self.row_scales[*i as usize];
            }
            column.size = max_abs(column.entries.iter().map(|entry| entry.1.to_f64()));
            match &column.entries[..] {
                [(row, value)] if std::mem::take(&mut self.is_open_row[*row as usize]) => {
                    let inverse = self.zero.like(1.0) / value;
                    self.pivots.push(Pivot { row: *row as usize, column: k, inverse, end: 0 });
                }
                _ => others.push(k),
            }
        }
        let (long, short): (Vec<usize>, _) =
            others.into_iter().partition(|&k| self.columns[k].entries.len() > LONG * n.isqrt());
        short.into_iter().for_each(|k| self.admit(k));
        self.single_rows.extend((0..n).filter(|&i| self.row_counts[i] == 1));
        Ok(long)
    }

    /// Lets column `k`, to which all pivots so far have been applied, take part.
    fn admit(&mut self, k: usize) {
        let column = &mut self.columns[k];
        for at in 0..column.entries.len() {
            let i = column.entries[at].0 as usize;
            if self.is_open_row[i] {
                self.rows[i].push(k as u32);
                self.row_counts[i] += 1;
            } else {
                column.entries.swap(at, column.settled);
                column.settled += 1;
            }
        }
        column.is_open = true;
        self.active_entries += column.active().len();
        self.list(k);
    }

    fn list(&mut self, k: usize) {
        let length = self.columns[k].active().len();
        self.by_length[length].push(k as u32);
        self.shortest = self.shortest.min(length);
    }

    fn catch_up(&mut self, k: usize) {
        let mut whole = vec![self.zero.clone(); self.columns.len()];
        self.columns[k].entries.drain(..).for_each(|(i, value)| whole[i as usize] = value);
        self.apply_lower(&mut whole);
        self.columns[k].entries.extend((0..).zip(whole).filter(|entry| entry.1 != 0.0));
        self.admit(k);
    }

    /// The stable entries of column `k`, as their rows and their shares of the largest.
    fn stable(&self, k: usize) -> impl Iterator<Item = (usize, f64)> {
        let column = &self.columns[k];
        let largest = max_abs(column.active().iter().map(|entry| entry.1.to_f64()));
        let is_noise = largest <= self.zero.epsilon().to_f64() * column.size;
        let shares = column.active().iter().map(move |(i, v)| (*i as usize, v.to_f64() / largest));
        shares.filter(move |entry| !is_noise && entry.1.abs() >= THRESHOLD)
    }

    /// The row and column of the next pivot, unless a column has vanished.
    fn choose(&mut self) -> Option<(usize, usize)> {
        while let Some(i) = self.single_rows.pop() {
            let is_open = |&k: &usize| self.is_open_row[i] && self.columns[k].is_open;
            let column = self.rows[i].iter().map(|&k| k as usize).find(is_open);
            if let Some(k) = column.filter(|&k| self.stable(k).any(|entry| entry.0 == i)) {
                return Some((i, k));
            }
        }
        let (mut best, mut seen) = (None::<(f64, usize, usize)>, Vec::with_capacity(CANDIDATES));
        while seen.len() < CANDIDATES && best.is_none_or(|best| best.0 > 0.0) {
            let Some(listed) = self.by_length.get_mut(self.shortest) else { break };
            let Some(k) = listed.pop().map(|k| k as usize) else {
                self.shortest += 1;
                continue;
            };
            let (column, length) = (&self.columns[k], self.shortest);
            if column.is_open && column.active().len() == length && !seen.contains(&k) {
                // Of equal costs, the larger entry wins.
                let cost = |(i, share): (usize, f64)| {
                    (((self.row_counts[i] - 1) * (length - 1) + 1) as f64 - share.abs(), i, k)
                };
                let own = self.stable(k).map(cost).min_by(|a, b| a.0.total_cmp(&b.0))?;
                best = best.filter(|best| best.0 <= own.0).or(Some(own));
                seen.push(k);
            }
        }
        seen.into_iter().rev().for_each(|k| self.list(k));
        best.map(|(_, i, k)| (i, k))
    }

    /// Returns the work. `places` is 0 before and after, and meanwhile tells where each multiplier is.
    fn eliminate(&mut self, row: usize, column: usize, places: &mut [usize]) -> usize {
        let (own, first) = (&mut self.columns[column], self.multipliers.len());
        let at = own.active().iter().position(|entry| entry.0 as usize == row);
        let (_, pivot) = own.entries.swap_remove(own.settled + at.expect("the pivot is an entry"));
        let inverse = self.zero.like(1.0) / &pivot;
        (own.is_open, self.is_open_row[row]) = (false, false);
        self.active_entries -= 1 + own.active().len();
        self.multipliers.extend(own.entries.drain(own.settled..).map(|(i, v)| (i, v * &inverse)));
        self.pivots.push(Pivot { row, column, inverse, end: self.multipliers.len() });
        let count = self.multipliers.len() - first;
        (1..).zip(&self.multipliers[first..]).for_each(|(k, entry)| places[entry.0 as usize] = k);
        let (mut met_by, mut work) = (vec![u32::MAX; count], 20);
        let in_row = std::mem::take(&mut self.rows[row]);
        for &k in &in_row {
            let (other, multipliers) = (&mut self.columns[k as usize], &self.multipliers[first..]);
            if !other.is_open {
                continue;
            }
            let at = other.active().iter().position(|entry| entry.0 as usize == row);
            other.entries.swap(other.settled, other.settled + at.expect("its row lists it"));
            let known = other.entries[other.settled].1.clone();
            other.settled += 1;
            self.active_entries -= 1;
            work += 2 * (other.active().len() + count);
            if count > 0 && known != 0.0 {
                for (i, value) in &mut other.entries[other.settled..] {
                    if let Some(place) = places[*i as usize].checked_sub(1) {
                        value.sub_mul(&multipliers[place].1, &known);
                        met_by[place] = k;
                    }
                }
                for ((i, multiplier), _) in multipliers.iter().zip(&met_by).filter(|it| *it.1 != k)
                {
                    other.entries.push((*i, -(known.clone() * multiplier)));
                    self.rows[*i as usize].push(k);
                    self.row_counts[*i as usize] += 1;
                    self.active_entries += 1;
                }
            }
            self.list(k as usize);
        }
        self.rows[row] = in_row;
        for i in self.multipliers[first..].iter().map(|entry| entry.0 as usize) {
            (places[i], self.row_counts[i]) = (0, self.row_counts[i] - 1);
            self.single_rows.extend((self.row_counts[i] == 1).then_some(i));
        }
        work
    }

    fn factor_block(&mut self) -> Result<(), Singular> {
        let n = self.columns.len();
        let rows: Vec<usize> = (0..n).filter(|&i| self.is_open_row[i]).collect();
        let columns: Vec<usize> = (0..n).filter(|&k| self.columns[k].is_open).collect();
        let size = rows.len();
        has_room(size * size * size_of::<f64>()).then_some(()).ok_or(Singular)?;
        let (mut places, mut block) = (vec![0; n], DMatrix::zeros(size, size));
        rows.iter().enumerate().for_each(|(place, &i)| places[i] = place);
        for (target, &k) in block.as_mut_slice().chunks_exact_mut(size).zip(&columns) {
            let entries = self.columns[k].active().iter();
            entries.for_each(|(i, value)| target[places[*i as usize]] = value.to_f64());
        }
        (self.block, self.work) = ((rows, columns), self.work + size.pow(3) / 30);
        self.dense.renew();
        self.dense.factor(Columns::of(&Matrix::from(block)), &vec![0.0; size], self.threads)
    }

    fn apply_lower(&self, vector: &mut [T]) {
        let mut first = 0;
        for &Pivot { row, end, .. } in &self.pivots {
            if end > first && vector[row] != 0.0 {
                let known = vector[row].clone();
                for (i, multiplier) in &self.multipliers[first..end] {
                    vector[*i as usize].sub_mul(multiplier, &known);
                }
            }
            first = end;
        }
    }

    /// The multiples of the columns that add up to `rhs`.
    pub(crate) fn solve(&self, mut rhs: Vec<T>) -> Vec<T> {
        rhs.iter_mut().zip(&self.row_scales).for_each(|(v, &scale)| *v = v.clone() * scale);
        self.apply_lower(&mut rhs);
        let mut x = vec![self.zero.clone(); rhs.len()];
        let mut settle = |k: usize, known: T, rhs: &mut [T]| {
            let Column { entries, settled, .. } = &self.columns[k];
            entries[..*settled].iter().for_each(|(i, u)| rhs[*i as usize].sub_mul(u, &known));
            x[k] = known;
        };
        let (rows, columns) = &self.block;
        let mut in_block: Vec<f64> = rows.iter().map(|&i| rhs[i].to_f64()).collect();
        if in_block.iter().any(|&value| value != 0.0) {
            self.dense.solve(&mut in_block);
            columns.iter().zip(in_block).for_each(|(&k, v)| settle(k, self.zero.like(v), &mut rhs));
        }
        for Pivot { row, column, inverse, .. } in self.pivots.iter().rev() {
            if rhs[*row] != 0.0 {
                settle(*column, rhs[*row].clone() * inverse, &mut rhs);
            }
        }
        x
    }
}
