//! LU with pivoting of a sparse M plus a diagonal, at any precision.

use super::{Assembly, BasisLu};
use crate::linalg::Singular;
use crate::linalg::diagonal::PINNED;
use crate::linalg::products::Columns;
use crate::number::Real;

pub(in crate::linalg) struct SparseLu<T> {
    assembly: Assembly,
    is_pinned: Vec<bool>,
    pub(in crate::linalg) factors: BasisLu<T>,
}

impl<T: Real> SparseLu<T> {
    pub(in crate::linalg) fn new(m: Columns<'_>, zero: T, threads: usize) -> Self {
        let assembly = Assembly::new(m, m.n(), |_, _, value| (value != 0.0).then_some(value));
        Self { assembly, is_pinned: Vec::new(), factors: BasisLu::new(m.n(), zero, threads) }
    }

    /// Gives up after `max_work` multiplications.
    pub(in crate::linalg) fn factor(
        &mut self,
        diagonal: &[T],
        max_work: usize,
    ) -> Result<(), Singular> {
        let Self { assembly: Assembly { starts, rows, base, .. }, is_pinned, factors } = self;
        *is_pinned = diagonal.iter().map(|added| *added >= PINNED).collect();
        let zero = factors.zero().clone();
        factors.max_work = max_work;
        factors.factor(|j, entries| {
            if is_pinned[j] {
                return entries.push((j as u32, zero.like(1.0)));
            }
            for k in (starts[j]..starts[j + 1]).filter(|&k| !is_pinned[rows[k]]) {
                let entry = zero.like(base[k]);
                let entry = if rows[k] == j { entry + &diagonal[j] } else { entry };
                entries.extend((entry != 0.0).then_some((rows[k] as u32, entry)));
            }
        })
    }

    pub(in crate::linalg) fn solve(&self, rhs: &mut [T]) {
        let unless_pinned = |(entry, &is_pinned): (&T, &bool)| {
            if is_pinned { entry.like(0.0) } else { entry.clone() }
        };
        let x = self.factors.solve(rhs.iter().zip(&self.is_pinned).map(unless_pinned).collect());
        rhs.iter_mut().zip(x).for_each(|(entry, x)| *entry = x);
    }
}
