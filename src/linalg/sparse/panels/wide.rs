//! The factorization of a wide panel: it takes its updates, and then factors its own columns.

use std::ops::Range;

use super::products::{Products, Source};
use super::schedule::Finished;
use super::{Given, NARROW, Panel, Update};
use crate::alarm::Meter;
use crate::linalg::Singular;
use crate::linalg::diagonal::PINNED;
use crate::linalg::kernels::{TILE_ROWS, tile, vectorized};

/// The columns of a target that one pass over a source updates.
const AT_ONCE: usize = 4;

/// An update of this many multiplications goes to faer's product, if the factors are heavy.
const LARGE_UPDATE: usize = 8000;

/// In heavy factors, the columns of a panel take their own updates in groups of this many.
const GROUP: usize = 16;

/// The room that one thread works in.
pub(super) struct Scratch {
    /// Each row's place in the panel at hand.
    pub(super) places: Vec<u32>,
    /// For heavy factors only.
    pub(super) products: Option<Products>,
}

/// Some panels of L, those of Uᵀ unless they are equal, and their part of D⁻¹.
pub(super) struct Target<'a> {
    pub(super) lower: &'a mut [f64],
    pub(super) upper: &'a mut [f64],
    pub(super) inverses: &'a mut [f64],
}

impl<'a> Target<'a> {
    pub(super) fn into_source(self) -> [&'a [f64]; 2] {
        [self.lower, if self.upper.is_empty() { self.lower } else { self.upper }]
    }

    /// Finishes panel `k`, which is all that it holds.
    pub(super) fn factor(
        &mut self,
        k: usize,
        (panels, rows, updates): (&[Panel], &[u32], &[Update]),
        given: Given<'_>,
        finished: &Finished<'_>,
        Scratch { places, products }: &mut Scratch,
        meter: &mut Meter,
    ) -> Result<(), Singular> {
        let (panel, Self { lower: own, upper: other, inverses }) = (panels[k], self);
        let ((first, width, height), is_symmetric) = (panel.shape(), other.is_empty());
        if given.added[first..first + width].iter().all(|added| added.abs() >= PINNED) {
            [own, other, inverses].into_iter().for_each(|values| values.fill(0.0));
            return Ok(());
        }
        let source = |update: &Update| {
            let (k, panel) = (update.source as usize, panels[update.source as usize]);
            finished.get(k, panel).map(|[values, across]| Source::new(panel, rows, values, across))
        };
        let places = &mut places[..];
        for (place, &row) in (0..).zip(panel.rows(rows)) {
            places[row as usize] = place;
        }
        vectorized(
            own.len() * width,
            #[inline(always)]
            || {
                for update in &updates[panel.pulled()] {
                    let (source, columns) =
                        (source(update)?, (update.from as usize, update.to as usize));
                    let work =
                        source.width * (source.rows.len() - columns.0) * (columns.1 - columns.0);
                    let is_large =
                        source.width > NARROW || (source.width > 2 && work >= LARGE_UPDATE);
                    let sides = [(source, &mut **own), (source.mirrored(), &mut **other)];
                    for (source, target) in sides.into_iter().take(2 - usize::from(is_symmetric)) {
                        match products {
                            Some(products) if is_large => {
                                products.apply(source, columns, target, (first, height), places);
                            }
                            _ => source.apply(columns, target, first, height, places),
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
                        update_group(products, panel, (rows, places), own, other, j);
                    }
                    for _ in 0..2 - usize::from(is_symmetric) {
                        let (across, near) = ((!is_symmetric).then_some(&**other), j - j % AT_ONCE);
                        if near == j && j > group {
                            update_tiles(own, across, group..j, (width, height));
                        }
                        update_column(own, across, near..j, height);
                        if !is_symmetric {
                            std::mem::swap(own, other);
                        }
                    }
                    let terms = || {
                        let itself =
                            Source { width: j, rows: panel.rows(rows), values: own, across: own };
                        let sources =
                            updates[Panel::all_updates(panels, k)].iter().flat_map(source);
                        sources.map(|it| it.terms(first + j)).sum::<f64>() + itself.terms(first + j)
                    };
                    let (pivot, inverse) = given.pivot(first + j, own[j * height + j], terms)?;
                    inverses[j] = inverse;
                    for factor in
                        [&mut **own, &mut **other].into_iter().take(2 - usize::from(is_symmetric))
                    {
                        let column = &mut factor[j * height..][j..height];
                        for entry in &mut column[1..] {
                            *entry *= inverse;
                        }
                        column[0] = pivot;
                    }
                }
                Ok(())
            },
        )
    }
}

/// Subtracts from the group of columns from `j` on what the panel's earlier columns add to L D U.
fn update_group(
    products: &mut Products,
    panel: Panel,
    (rows, places): (&[u32], &[u32]),
    own: &mut [f64],
    other: &mut [f64],
    j: usize,
) {
    let ((first, width, height), rows) = (panel.shape(), panel.rows(rows));
    let mut apply = |values: &[f64], across: &[f64], target: &mut [f64]| {
        let (source, columns) =
            (Source { width: j, rows, values, across }, (j, width.min(j + GROUP)));
        products.apply(source, columns, target, (first + j, height), places);
    };
    let (done, rest) = own.split_at_mut(j * height);
    if other.is_empty() {
        return apply(done, done, rest);
    }
    let (across, others) = other.split_at_mut(j * height);
    apply(done, across, rest);
    apply(across, done, others);
}

/// Subtracts from the next few columns after `columns` what those add to L D U.
#[inline(always)]
fn update_tiles(
    panel: &mut [f64],
    across: Option<&[f64]>,
    columns: Range<usize>,
    (width, height): (usize, usize),
) {
    let (j, mut right) = (columns.end, [[0.0; AT_ONCE]; NARROW]);
    let right = &mut right[..columns.len()];
    for (k, right) in columns.clone().zip(&mut *right) {
        let row = &across.unwrap_or(panel)[k * height + j..][..AT_ONCE];
        for i in 0..AT_ONCE {
            right[i] = row[i] * panel[k * height + k];
        }
    }
    for top in (j..height).step_by(TILE_ROWS) {
        let sums = tile(&panel[columns.start * height + top..], height, right);
        for (k, sums) in (j..width).zip(&sums) {
            let column = &mut panel[k * height..][top..height];
            match column.first_chunk_mut::<TILE_ROWS>() {
                Some(column) => (0..TILE_ROWS).for_each(|i| column[i] -= sums[i]),
                None => column.iter_mut().zip(sums).for_each(|(entry, sum)| *entry -= sum),
            }
        }
    }
}

/// Subtracts from the column after `columns`, which are fewer than [`AT_ONCE`], what they add to L D U.
#[inline(always)]
fn update_column(panel: &mut [f64], across: Option<&[f64]>, columns: Range<usize>, height: usize) {
    let j = columns.end;
    let (earlier, rest) = panel.split_at_mut(j * height);
    let (across, own) = (across.unwrap_or(earlier), rest[j..height].iter_mut());
    let column = |k: usize| &earlier[k * height..][j..height];
    let factor = |k: usize| across[k * height + j] * earlier[k * height + k];
    match columns.len() {
        0 => {}
        1 => {
            let p = factor(j - 1);
            for (own, a) in own.zip(column(j - 1)) {
                *own -= a * p;
            }
        }
        2 => {
            let (p, q) = (factor(j - 1), factor(j - 2));
            for (own, (a, b)) in own.zip(column(j - 1).iter().zip(column(j - 2))) {
                *own -= a * p + b * q;
            }
        }
        _ => {
            let (p, q, r) = (factor(j - 1), factor(j - 2), factor(j - 3));
            let rows = column(j - 1).iter().zip(column(j - 2)).zip(column(j - 3));
            for (own, ((a, b), c)) in own.zip(rows) {
                *own -= a * p + b * q + c * r;
            }
        }
    }
}

impl<'a> Source<'a> {
    #[inline(always)]
    pub(super) fn new(panel: Panel, rows: &'a [u32], values: &'a [f64], across: &'a [f64]) -> Self {
        Self { width: panel.width as usize, rows: panel.rows(rows), values, across }
    }

    #[inline(always)]
    fn mirrored(self) -> Self {
        Self { values: self.across, across: self.values, ..self }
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
            let mut at = [0; TILE_ROWS];
            for (at, &i) in at.iter_mut().zip(tile_rows) {
                *at = places[i as usize] as usize;
            }
            let is_unbroken = at[TILE_ROWS - 1] == at[0] + TILE_ROWS - 1;
            for (&j, sums) in rows[from..to].iter().zip(&sums) {
                let column = &mut target[(j as usize - first) * height..];
                if is_unbroken {
                    let column = &mut column[at[0]..at[0] + TILE_ROWS];
                    for i in 0..TILE_ROWS {
                        column[i] -= sums[i];
                    }
                } else if tile_rows.len() == TILE_ROWS {
                    for i in 0..TILE_ROWS {
                        column[at[i]] -= sums[i];
                    }
                } else {
                    for i in 0..tile_rows.len() {
                        column[at[i]] -= sums[i];
                    }
                }
            }
        }
    }

    /// The size of what this panel takes from the pivot of `row`.
    #[cold]
    pub(super) fn terms(self, row: usize) -> f64 {
        let Ok(place) = self.rows.binary_search(&(row as u32)) else { return 0.0 };
        let columns = self.values.chunks(self.rows.len()).take(self.width).enumerate();
        columns.map(|(k, l)| (l[place] * l[place] * l[k]).abs()).sum()
    }
}
