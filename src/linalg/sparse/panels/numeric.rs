//! The factorization: each panel takes its updates, and then factors its own columns.

use std::ops::Range;

use super::products::{Products, Source};
use super::{NARROW, Panel, Panels, Update, thin};
use crate::alarm::Meter;
use crate::linalg::Singular;
use crate::linalg::diagonal::PINNED;
use crate::linalg::kernels::{TILE_ROWS, tile, vectorized};
use crate::linalg::products::Column;
use crate::linalg::sparse::Assembly;

/// The columns of a target that one pass over a source updates.
const AT_ONCE: usize = 4;

/// An update of this many multiplications goes to faer's product, if the factors are heavy.
const LARGE_UPDATE: usize = 8000;

/// In heavy factors, the columns of a panel take their own updates in groups of this many.
const GROUP: usize = 16;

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
        let mut meter = Meter::default();
        for part in self.values.chunks_mut(1 << 20).chain(self.mirror.chunks_mut(1 << 20)) {
            part.fill(0.0);
            if meter.is_due_after(part.len()) {
                return Err(Singular);
            }
        }
        let load = |factor: &mut [f64], entries: &[f64]| {
            let placed = self.destinations.iter().zip(entries);
            placed.for_each(|(&at, &value)| factor[at] = value);
        };
        if is_symmetric {
            load(&mut self.values, &upper.base);
            self.eliminate::<true>(added, signs, may_repair)
        } else {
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
        let Self { panels, rows, updates, values, mirror, inverses, places, products, .. } = self;
        let mut targets = &self.targets[..];
        let (panels, rows, places) = (&panels[..], &rows[..], &mut places[..]);
        vectorized(
            values.len(),
            #[inline(always)]
            || {
                let (mut updates_from, mut meter) = (0, Meter::default());
                for &panel in panels {
                    let (first, width, height) = panel.shape();
                    let (done, own, later) = split(values, panel);
                    let (across, other, later_across) = match SYMMETRIC {
                        true => (done, &mut [][..], &mut [][..]),
                        false => split(mirror, panel),
                    };
                    let pulled = &updates[panel.pulled_from as usize..panel.updates_to as usize];
                    let own_targets;
                    (own_targets, targets) = targets.split_at(panel.targets());
                    let updates = &updates[updates_from..panel.updates_to as usize];
                    updates_from = panel.updates_to as usize;
                    let offset = panel.values_at + height;
                    if SYMMETRIC && panel.is_thin && pulled.is_empty() {
                        let pivot = own[0] + added[first];
                        let is_sound = pivot.is_normal() && f64::from(signs[first]) * pivot > 0.0;
                        if is_sound && added[first].abs() < PINNED {
                            inverses[first] =
                                thin::eliminate(own, pivot, own_targets, later, offset);
                            continue;
                        }
                    }
                    if added[first..first + width].iter().all(|added| added.abs() >= PINNED) {
                        own.fill(0.0);
                        other.fill(0.0);
                        inverses[first..first + width].fill(0.0);
                        continue;
                    }
                    if !pulled.is_empty() {
                        for (place, &row) in panel.rows(rows).iter().enumerate() {
                            places[row as usize] = place as u32;
                        }
                    }
                    for &update in pulled {
                        let source = panels[update.source as usize];
                        let (from, to) = (update.from as usize, update.to as usize);
                        let (_, depth, length) = source.shape();
                        let work = depth * (length - from) * (to - from);
                        let is_large = depth > NARROW || (depth > 2 && work >= LARGE_UPDATE);
                        let sides = [(done, across, &mut *own), (across, done, &mut *other)];
                        for (values, across, target) in
                            sides.into_iter().take(2 - usize::from(SYMMETRIC))
                        {
                            let source = Source::new(source, rows, values, across);
                            match products {
                                Some(products) if is_large => {
                                    let place = |i: u32| places[i as usize] as usize;
                                    products.apply(
                                        source,
                                        (from, to),
                                        target,
                                        (first, height),
                                        place,
                                    );
                                }
                                _ => source.apply((from, to), target, first, height, places),
                            }
                        }
                        if meter.is_due_after(work) {
                            return Err(Singular);
                        }
                    }
                    let mut group = 0;
                    for j in 0..width {
                        if let Some(products) = products.as_mut().filter(|_| j == group + GROUP) {
                            group = j;
                            update_group(products, panel, rows, own, other, j);
                        }
                        update_column(own, (!SYMMETRIC).then_some(other), group..j, height);
                        if !SYMMETRIC {
                            update_column(other, Some(own), group..j, height);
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
                    if panel.is_thin {
                        let across = if SYMMETRIC { &*own } else { &*other };
                        thin::push(own, across, own_targets, later, offset);
                        if !SYMMETRIC {
                            thin::push(other, own, own_targets, later_across, offset);
                        }
                    }
                }
                Ok(())
            },
        )
    }
}

/// The panels of `factor` before `panel`, that one, and those after it.
#[inline(always)]
fn split(factor: &mut [f64], panel: Panel) -> (&[f64], &mut [f64], &mut [f64]) {
    let (done, rest) = factor.split_at_mut(panel.values_at);
    let (own, later) = rest.split_at_mut(panel.width as usize * panel.height as usize);
    (done, own, later)
}

/// Subtracts from the group of columns from `j` on what the panel's earlier columns add to L D U.
fn update_group(
    products: &mut Products,
    panel: Panel,
    rows: &[u32],
    own: &mut [f64],
    other: &mut [f64],
    j: usize,
) {
    let ((first, width, height), rows) = (panel.shape(), panel.rows(rows));
    let mut apply = |values: &[f64], across: &[f64], target: &mut [f64]| {
        let (source, columns) =
            (Source { width: j, rows, values, across }, (j, width.min(j + GROUP)));
        let place = |i: u32| rows.partition_point(|&row| row < i);
        products.apply(source, columns, target, (first + j, height), place);
    };
    let (done, rest) = own.split_at_mut(j * height);
    if other.is_empty() {
        return apply(done, done, rest);
    }
    let (across, others) = other.split_at_mut(j * height);
    apply(done, across, rest);
    apply(across, done, others);
}

/// Subtracts from the column after `columns` what they add to L D U.
#[inline(always)]
fn update_column(panel: &mut [f64], across: Option<&[f64]>, columns: Range<usize>, height: usize) {
    let j = columns.end;
    let (earlier, rest) = panel.split_at_mut(j * height);
    let across = across.unwrap_or(earlier);
    for k in columns {
        let column = &earlier[k * height..][..height];
        let factor = -across[k * height + j] * column[k];
        Column::Dense(&column[j..]).add_to(&mut rest[j..height], factor);
    }
}

impl<'a> Source<'a> {
    #[inline(always)]
    fn new(panel: Panel, rows: &'a [u32], values: &'a [f64], across: &'a [f64]) -> Self {
        let (width, rows) = (panel.width as usize, panel.rows(rows));
        let at = panel.values_at;
        Self { width, rows, values: &values[at..], across: &across[at..] }
    }

    /// Subtracts this panel's part of L D U from `target`, whose columns begin at `first`.
    #[inline(always)]
    fn apply(
        self,
        (from, to): (usize, usize),
        target: &mut [f64],
        first: usize,
        height: usize,
        places: &[u32],
    ) {
        let Self { width, rows, values, across } = self;
        let stride = rows.len();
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
        let mut right = [[0.0; COUNT]; NARROW];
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
