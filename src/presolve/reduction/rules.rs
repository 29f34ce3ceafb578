//! The rules that settle a variable. On an LP's conditions they remove fixed and dominated columns,
//! redundant rows, and singletons of both.

use nalgebra_sparse::pattern::SparsityPattern;

use crate::linalg::System;
use crate::linalg::products::Columns;
use crate::problem::{Bounds, Storage};

/// Each pass looks at the rows that the last has changed. Later ones seldom find much.
const MAX_PASSES: usize = 12;

/// What has cancelled to this fraction of its terms is 0.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// A variable whose row and column have one entry each. Its row has become a bound of that partner, and
/// it is the multiplier of that bound.
pub(super) struct Singleton {
    pub(super) index: usize,
    pub(super) partner: usize,
    pub(super) in_row: f64,
    pub(super) in_column: f64,
    /// The value of the partner at which the row is 0.
    pub(super) limit: f64,
    /// The bounds of both, as they were then.
    pub(super) own_bounds: [f64; 2],
    pub(super) partners_bounds: [f64; 2],
}

pub(super) struct Rules<'a> {
    columns: Columns<'a>,
    /// The pattern and the values of the transpose.
    rows: (&'a SparsityPattern, &'a [f64]),
    found: Found,
    /// The size of what has been added up in each constant.
    terms: Vec<f64>,
    /// The rows to look at again, and the variables whose rows are still to be marked so.
    is_changed: Vec<bool>,
    is_narrowed: Vec<bool>,
}

/// What is settled, and the problem that is left.
pub(super) struct Found {
    pub(super) is_open: Vec<bool>,
    pub(super) x: Vec<f64>,
    pub(super) d: Vec<f64>,
    pub(super) bounds: Bounds,
    pub(super) singletons: Vec<Singleton>,
}

impl Rules<'_> {
    /// `None` if M is dense, or two bounds cross.
    pub(super) fn apply(system: System<'_>) -> Option<Found> {
        let (Storage::Sparse(m), n) = (system.m.storage(), system.n()) else { return None };
        let (d, bounds) = (system.d.to_vec(), system.bounds.clone());
        let (transposed, mirrored): (_, Vec<f64>);
        let rows = if let Some(saddle) = system.m.saddle() {
            let entries = m.row_indices().iter().zip(&*saddle.columns).zip(m.values());
            let is_primal = |i: usize| i < saddle.variables;
            let mirror = |((&i, &j), value): ((&usize, &u32), &f64)| {
                f64::from_bits(
                    value.to_bits() ^ u64::from(is_primal(i) != is_primal(j as usize)) << 63,
                )
            };
            mirrored = entries.map(mirror).collect();
            (m.pattern(), &mirrored[..])
        } else {
            transposed = m.transpose();
            (transposed.pattern(), transposed.values())
        };
        let mut this = Rules {
            columns: system.columns(),
            rows,
            terms: d.iter().map(|d| d.abs()).collect(),
            found: Found {
                is_open: vec![true; n],
                x: vec![0.0; n],
                d,
                bounds,
                singletons: Vec::new(),
            },
            is_changed: vec![true; n],
            is_narrowed: vec![false; n],
        };
        for _ in 0..MAX_PASSES {
            if !this.is_changed.contains(&true) {
                break;
            }
            for i in 0..n {
                if std::mem::take(&mut this.is_narrowed[i]) {
                    this.columns.column(i).for_each(|k, _| this.is_changed[k] = true);
                }
                if std::mem::take(&mut this.is_changed[i]) && this.found.is_open[i] {
                    this.examine(i)?;
                }
            }
        }
        Some(this.found)
    }

    fn examine(&mut self, i: usize) -> Option<()> {
        let Found { is_open, d, bounds: Bounds { lower, upper }, .. } = &mut self.found;
        if d[i].abs() <= ROUNDING * self.terms[i] {
            d[i] = 0.0;
        }
        // The range of yᵢ, as far as it matters.
        let (mut least, mut most, mut count, mut last) = (d[i], d[i], 0, (i, 0.0));
        let (pattern, values) = self.rows;
        let row = pattern.lane(i).iter().zip(&values[pattern.major_offsets()[i]..]);
        for (&j, &value) in row.filter(|&(&j, &value)| is_open[j] && value != 0.0) {
            let [low, high] = if value > 0.0 { [lower[j], upper[j]] } else { [upper[j], lower[j]] };
            (least, most, count, last) =
                (least + value * low, most + value * high, count + 1, (j, value));
            if count > 1 && least == f64::NEG_INFINITY && most == f64::INFINITY {
                break;
            }
        }
        let (lower, upper) = (lower[i], upper[i]);
        match () {
            () if lower == upper || (least >= 0.0 && lower.is_finite()) => self.settle(i, lower),
            () if most <= 0.0 && upper.is_finite() => self.settle(i, upper),
            () if count == 0 && least == 0.0 => self.settle(i, 0.0),
            () if count == 1 && last.0 != i && !(lower.is_finite() && upper.is_finite()) => {
                self.turn_into_bound(i, last)?;
            }
            () => {}
        }
        Some(())
    }

    /// Turns row `i`, whose one entry is in column `j`, into a bound, if its column mirrors it.
    fn turn_into_bound(&mut self, i: usize, (j, in_row): (usize, f64)) -> Option<()> {
        let Found { is_open, d, bounds: Bounds { lower, upper }, singletons, .. } = &mut self.found;
        let (column, mut count) = (self.columns.column(i), 0);
        column.for_each(|k, value| count += usize::from(is_open[k] && value != 0.0));
        let (in_column, mut limit) = (column.entry(j), -d[i] / in_row);
        if count != 1 || in_column * in_row >= 0.0 || !limit.is_finite() {
            return Some(());
        }
        let (own_bounds, partners_bounds) = ([lower[i], upper[i]], [lower[j], upper[j]]);
        let noise = 2.0 * ROUNDING * self.terms[i] / in_row.abs();
        limit = partners_bounds
            .into_iter()
            .find(|bound| (limit - bound).abs() <= noise)
            .unwrap_or(limit);
        // Without an upper bound on xᵢ, yᵢ may not be negative.
        for (bound, sign) in [(own_bounds[1], 1.0), (own_bounds[0], -1.0)] {
            match (bound.is_finite(), sign * in_row > 0.0) {
                (true, _) => {}
                (false, true) => lower[j] = lower[j].max(limit),
                (false, false) => upper[j] = upper[j].min(limit),
            }
        }
        (lower[j] <= upper[j]).then_some(())?;
        singletons.push(Singleton {
            index: i,
            partner: j,
            in_row,
            in_column,
            limit,
            own_bounds,
            partners_bounds,
        });
        self.settle(i, own_bounds.into_iter().find(|bound| bound.is_finite()).unwrap_or(0.0));
        self.is_narrowed[j] = true;
        Some(())
    }

    fn settle(&mut self, i: usize, value: f64) {
        (self.found.is_open[i], self.found.x[i]) = (false, value);
        self.columns.column(i).for_each(|k, entry| {
            self.found.d[k] += entry * value;
            self.terms[k] += (entry * value).abs();
            self.is_changed[k] = true;
        });
    }
}
