//! LU with pivoting of a sparse M plus a diagonal, at any precision.

use super::{Assembly, Elimination, Order};
use crate::linalg::Singular;
use crate::linalg::diagonal::{PINNED, row_weight};
use crate::linalg::products::Columns;
use crate::number::{Real, max_abs};

/// A diagonal entry below this share of its column is unlikely to be a pivot.
const WEAK: f64 = 1e-2;

/// With more than one such column in this many, the order must allow for pivots anywhere.
const WEAK_ONE_IN: usize = 10;

/// A row is long from this many times the average length.
const LONG: f64 = 10.0;

pub(in crate::linalg) struct SparseLu<T> {
    assembly: Assembly,
    /// A long row gathers large entries as others are eliminated, and would fill all as their pivot.
    /// So it counts for less.
    row_scales: Vec<f64>,
    /// For pivots on the diagonal, and for pivots anywhere. Each is found when it is first needed.
    orders: [Option<Order>; 2],
    /// The variables that are not pinned, in the order of the factors.
    free: Vec<usize>,
    /// The weight of each row; 0 if its variable is pinned.
    weights: Vec<f64>,
    pub(in crate::linalg) factors: Elimination<T>,
    zero: T,
}

impl<T: Real> SparseLu<T> {
    /// Keeps the orders of `previous`, if it has the same pattern.
    pub(in crate::linalg) fn new(m: Columns<'_>, previous: Option<Self>, zero: T) -> Self {
        let assembly =
            Assembly::new(m, m.n(), |_, _, value| m.is_structural(value).then_some(value));
        match previous.filter(|previous| previous.assembly.has_pattern_of(&assembly)) {
            Some(previous) => Self { assembly, ..previous },
            None => Self {
                row_scales: row_scales(&assembly),
                assembly,
                orders: [None, None],
                free: Vec::new(),
                weights: Vec::new(),
                factors: Elimination::new(m.n(), zero.clone()),
                zero,
            },
        }
    }

    /// Gives up after `max_work` multiplications.
    pub(in crate::linalg) fn factor(
        &mut self,
        diagonal: &[T],
        max_work: usize,
    ) -> Result<(), Singular> {
        let Self { assembly, row_scales, orders, free, weights, factors, zero } = self;
        weights.clear();
        weights.extend(diagonal.iter().map(|added| match added.to_f64() {
            PINNED.. => 0.0,
            added => row_weight(added),
        }));
        weights.iter_mut().zip(&*row_scales).for_each(|(weight, scale)| *weight *= scale);
        let weights = &weights[..];
        let entries = |j: usize| {
            let range = assembly.starts[j]..assembly.starts[j + 1];
            let entries = assembly.rows[range.clone()].iter().zip(&assembly.base[range]);
            entries.map(|(&i, &value)| (i, value)).filter(|&(i, _)| weights[i] > 0.0)
        };
        let (mut lengths, mut count, mut weak) = (vec![1; weights.len()], 0, 0);
        for j in (0..weights.len()).filter(|&j| weights[j] > 0.0) {
            let own = assembly.base[assembly.diagonal_places[j]] + diagonal[j].to_f64();
            let largest = max_abs(entries(j).map(|(i, value)| value * weights[i]));
            entries(j).for_each(|(i, _)| lengths[i] += 1);
            weak += usize::from(own.abs() * weights[j] <= WEAK * largest);
            count += 1;
        }
        let is_weak = weak * WEAK_ONE_IN > count;
        let order = &mut orders[usize::from(is_weak)];
        if order.is_none() {
            *order = if is_weak { Order::of_columns } else { Order::symmetric }(assembly.pattern());
        }
        let Order { variables, places } = order.as_ref().ok_or(Singular)?;
        free.clear();
        free.extend(variables.iter().filter(|&&j| weights[j] > 0.0));
        factors.clear();
        free.iter().try_for_each(|&j| {
            let lift = |(i, value): (usize, f64)| {
                let value = if i == j { zero.like(value) + &diagonal[j] } else { zero.like(value) };
                (i, value * weights[i])
            };
            let rank = |i: usize| match () {
                () if is_weak => lengths[i],
                () if i == j => 0,
                () => 1 + places[i],
            };
            factors.add(entries(j).map(lift), rank)?;
            if factors.work < max_work { Ok(()) } else { Err(Singular) }
        })
    }

    pub(in crate::linalg) fn solve(&self, rhs: &mut [T]) {
        let weighted =
            |(entry, &weight): (&mut T, &f64)| std::mem::replace(entry, self.zero.clone()) * weight;
        let mut by_row: Vec<T> = rhs.iter_mut().zip(&self.weights).map(weighted).collect();
        self.factors.solve(&mut by_row);
        for (k, &j) in self.free.iter().enumerate() {
            std::mem::swap(&mut rhs[j], &mut by_row[self.factors.row_of(k)]);
        }
    }
}

fn row_scales(assembly: &Assembly) -> Vec<f64> {
    let mut lengths = vec![0.0; assembly.diagonal_places.len()];
    assembly.rows.iter().for_each(|&i| lengths[i] += 1.0);
    let long = LONG * assembly.rows.len() as f64 / lengths.len() as f64;
    lengths.into_iter().map(|length: f64| (long / length).min(1.0)).collect()
}
