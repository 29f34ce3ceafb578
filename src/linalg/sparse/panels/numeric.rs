//! The left-looking factorization: each panel takes its updates, and then factors its own columns.

use super::{MAX_WIDTH, Panel, Panels, Update};
use crate::linalg::Singular;
use crate::linalg::factorizer::PINNED;
use crate::linalg::kernels::{TILE_ROWS, tile, vectorized};
use crate::linalg::products::Column;
use crate::linalg::sparse::Assembly;

/// The columns of a target that one pass over a source updates.
const AT_ONCE: usize = 4;

/// A pivot of the wrong sign is rounding if it is below this fraction of its terms.
const CANCELLATION: f64 = 1e-7;

/// Such a pivot shows the size of the rounding, and gives way to this many times its size.
const REPAIR: f64 = 10.0;

impl Panels {
    /// Factors `upper` plus `added` on its diagonal. For a symmetric matrix it fails unless every
    /// pivot has the sign in `signs`; with `may_repair`, a sign that was lost to rounding is put right.
    pub(in crate::linalg::sparse) fn factor(
        &mut self,
        upper: &Assembly,
        added: &[f64],
        signs: &[i8],
        may_repair: bool,
    ) -> Result<(), Singular> {
        let is_symmetric = upper.mirror.is_empty();
        self.values.fill(0.0);
        self.mirror.clear();
        let load = |factor: &mut [f64], entries: &[f64]| {
            let placed = self.destinations.iter().zip(entries);
            placed.for_each(|(&at, &value)| factor[at as usize] = value);
        };
        if is_symmetric {
            load(&mut self.values, &upper.base);
            self.eliminate::<true>(added, signs, may_repair)
        } else {
            self.mirror.resize(self.values.len(), 0.0);
            load(&mut self.values, &upper.mirror);
            load(&mut self.mirror, &upper.base);
            self.eliminate::<false>(added, signs, false)
        }
    }

    fn eliminate<const SYMMETRIC: bool>(
        &mut self,
        added: &[f64],
        signs: &[i8],
        may_repair: bool,
    ) -> Result<(), Singular> {
        let Self { panels, rows, updates, values, mirror, inverses, places, .. } = self;
        let (panels, rows, places) = (&panels[..], &rows[..], &mut places[..]);
        vectorized(
            values.len(),
            #[inline(always)]
            || {
                let mut updates_from = 0;
                for &panel in panels {
                    let (first, width, height) = panel.shape();
                    let (done, own) = split(values, panel);
                    let (across, other) =
                        if SYMMETRIC { (done, &mut [][..]) } else { split(mirror, panel) };
                    let updates = &updates[updates_from..panel.updates_to as usize];
                    updates_from = panel.updates_to as usize;
                    if added[first..first + width].iter().all(|added| added.abs() >= PINNED) {
                        own.fill(0.0);
                        other.fill(0.0);
                        inverses[first..first + width].fill(0.0);
                        continue;
                    }
                    if !updates.is_empty() {
                        for (place, &row) in panel.rows(rows).iter().enumerate() {
                            places[row as usize] = place as u32;
                        }
                    }
                    for &update in updates {
                        let source = panels[update.source as usize];
                        Source::new(source, rows, done, across)
                            .apply(update, own, first, height, places);
                        if !SYMMETRIC {
                            Source::new(source, rows, across, done)
                                .apply(update, other, first, height, places);
                        }
                    }
                    for j in 0..width {
                        update_column(own, (!SYMMETRIC).then_some(other), j, height);
                        if !SYMMETRIC {
                            update_column(other, Some(own), j, height);
                        }
                        let (added, sign) = (added[first + j], f64::from(signs[first + j]));
                        let mut pivot = own[j * height + j] + added;
                        if !(pivot.is_normal() && (sign * pivot > 0.0 || !SYMMETRIC)) {
                            let source = |update: &Update| {
                                Source::new(panels[update.source as usize], rows, done, done)
                            };
                            let itself = Source {
                                width: j,
                                rows: panel.rows(rows),
                                values: own,
                                across: own,
                            };
                            let sources = updates.iter().map(source).chain([itself]);
                            let terms: f64 = sources.map(|source| source.terms(first + j)).sum();
                            if !(may_repair && pivot.abs() < CANCELLATION * terms) {
                                return Err(Singular);
                            }
                            pivot = sign * REPAIR * pivot.abs().max(f64::EPSILON * terms);
                        }
                        let (pivot, inverse) =
                            if added.abs() >= PINNED { (0.0, 0.0) } else { (pivot, 1.0 / pivot) };
                        inverses[first + j] = inverse;
                        let finish = |factor: &mut [f64]| {
                            let column = &mut factor[j * height..][j..height];
                            column.iter_mut().for_each(|entry| *entry *= inverse);
                            column[0] = pivot;
                        };
                        finish(own);
                        if !SYMMETRIC {
                            finish(other);
                        }
                    }
                }
                Ok(())
            },
        )
    }
}

/// The panels of `factor` before `panel`, and that one.
#[inline(always)]
fn split(factor: &mut [f64], panel: Panel) -> (&[f64], &mut [f64]) {
    let (done, rest) = factor.split_at_mut(panel.values_at as usize);
    (done, &mut rest[..(panel.width * panel.height) as usize])
}

/// Subtracts from column `j` of a panel what its earlier columns add to L D U.
#[inline(always)]
fn update_column(panel: &mut [f64], across: Option<&[f64]>, j: usize, height: usize) {
    let (earlier, rest) = panel.split_at_mut(j * height);
    let across = across.unwrap_or(earlier);
    for k in 0..j {
        let column = &earlier[k * height..][..height];
        let factor = -across[k * height + j] * column[k];
        Column::Dense(&column[j..]).add_to(&mut rest[j..height], factor);
    }
}

/// A finished panel.
#[derive(Clone, Copy)]
struct Source<'a> {
    width: usize,
    rows: &'a [u32],
    /// The factor whose columns are updated, and the other one.
    values: &'a [f64],
    across: &'a [f64],
}

impl<'a> Source<'a> {
    #[inline(always)]
    fn new(panel: Panel, rows: &'a [u32], values: &'a [f64], across: &'a [f64]) -> Self {
        let (width, rows) = (panel.width as usize, panel.rows(rows));
        let at = panel.values_at as usize;
        Self { width, rows, values: &values[at..], across: &across[at..] }
    }

    /// Subtracts this panel's part of L D U from `target`, whose columns begin at `first`.
    #[inline(always)]
    fn apply(
        self,
        update: Update,
        target: &mut [f64],
        first: usize,
        height: usize,
        places: &[u32],
    ) {
        let Self { width, rows, values, across } = self;
        let (from, to, stride) = (usize::from(update.from), usize::from(update.to), rows.len());
        if width == 1 {
            let (pivot, values) = (values[0], &values[..stride]);
            for j in (from..to).filter(|&j| across[j] != 0.0) {
                let column = &mut target[(rows[j] as usize - first) * height..];
                let factor = across[j] * pivot;
                for (&i, l) in rows[j..].iter().zip(&values[j..]) {
                    column[places[i as usize] as usize] -= l * factor;
                }
            }
            return;
        }
        let mut j = from;
        while j < to {
            if to - j > 2 {
                self.apply_columns::<AT_ONCE>(j, to, target, first, height, places);
                j += AT_ONCE;
            } else {
                self.apply_columns::<1>(j, to, target, first, height, places);
                j += 1;
            }
        }
    }

    /// It also writes above the diagonal of `target`, which nothing reads.
    #[inline(always)]
    fn apply_columns<const COUNT: usize>(
        self,
        from: usize,
        to: usize,
        target: &mut [f64],
        first: usize,
        height: usize,
        places: &[u32],
    ) {
        let Self { width, rows, values, across } = self;
        let stride = rows.len();
        let mut right = [[0.0; COUNT]; MAX_WIDTH];
        for (k, right) in right[..width].iter_mut().enumerate() {
            let (pivot, row) = (values[k * stride + k], &across[k * stride + from..][..COUNT]);
            *right = std::array::from_fn(|j| row[j] * pivot);
        }
        for top in (from..stride).step_by(TILE_ROWS) {
            let sums = tile(&values[top..], stride, &right[..width]);
            let tile_rows = &rows[top..stride.min(top + TILE_ROWS)];
            let highest = places[tile_rows[0] as usize] as usize;
            let is_unbroken = tile_rows.len() == TILE_ROWS
                && places[tile_rows[TILE_ROWS - 1] as usize] as usize == highest + TILE_ROWS - 1;
            for (&j, sums) in rows[from..to].iter().zip(&sums) {
                let column = &mut target[(j as usize - first) * height..];
                if is_unbroken {
                    let column = &mut column[highest..highest + TILE_ROWS];
                    (0..TILE_ROWS).for_each(|i| column[i] -= sums[i]);
                } else {
                    for (&i, sum) in tile_rows.iter().zip(sums) {
                        column[places[i as usize] as usize] -= sum;
                    }
                }
            }
        }
    }

    /// The size of what this panel takes from the pivot of `row`.
    #[cold]
    fn terms(self, row: usize) -> f64 {
        let Ok(place) = self.rows.binary_search(&(row as u32)) else { return 0.0 };
        let columns = self.values.chunks(self.rows.len()).take(self.width).enumerate();
        columns.map(|(k, l)| (l[place] * l[place] * l[k]).abs()).sum()
    }
}
