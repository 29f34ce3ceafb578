//! Left-looking LDLᵀ on narrow panels of columns that share a pattern.
//!
//! It serves factors too small for faer's supernodal kernels. Unlike faer's simplicial code it
//! lists every update once, ahead of all factorizations, and skips pinned variables.

use super::Assembly;
use crate::linalg::Singular;
use crate::linalg::factorizer::PINNED;
use crate::linalg::products::{Column, TILE_ROWS, dot, tile, vectorized};

const MAX_WIDTH: usize = 24;

/// The columns of a target that one pass over a source updates.
const AT_ONCE: usize = 4;

/// A pivot of the wrong sign is rounding if it is below this fraction of its terms.
const CANCELLATION: f64 = 1e-7;

/// Such a pivot shows the size of the rounding, and gives way to this many times its size.
const REPAIR: f64 = 10.0;

#[derive(Clone, Copy)]
struct Panel {
    first: u32,
    width: u32,
    /// The number of its rows. The first `width` of them are its own columns.
    height: u32,
    rows_at: u32,
    values_at: u32,
    /// The end of its updates.
    updates_to: u32,
}

impl Panel {
    #[inline(always)]
    fn shape(self) -> (usize, usize, usize) {
        (self.first as usize, self.width as usize, self.height as usize)
    }

    #[inline(always)]
    fn rows(self, rows: &[u32]) -> &[u32] {
        &rows[self.rows_at as usize..][..self.height as usize]
    }
}

/// The rows `from..to` of panel `source` are columns of the panel that is updated.
#[derive(Clone, Copy)]
struct Update {
    source: u32,
    from: u16,
    to: u16,
}

pub(super) struct Panels {
    panels: Vec<Panel>,
    rows: Vec<u32>,
    updates: Vec<Update>,
    /// Where each entry of the matrix goes in `values`.
    destinations: Vec<u32>,
    /// L by panels, with D on its diagonal.
    values: Vec<f64>,
    /// D⁻¹, with 0 for a pinned variable.
    inverses: Vec<f64>,
    /// Each row's place in the panel at hand.
    places: Vec<u32>,
    gathered: Vec<f64>,
}

impl Panels {
    /// Analyses `upper`, given the `parents` in its elimination tree and the `counts` of the
    /// columns of L. No count may exceed `u16::MAX`.
    pub(super) fn new(upper: &Assembly, parents: &[isize], counts: &[usize]) -> Self {
        let n = counts.len();
        let (mut panels, mut panel_of) = (Vec::<Panel>::with_capacity(n), Vec::with_capacity(n));
        for j in 0..n {
            let continues = j > 0 && parents[j - 1] == j as isize && counts[j - 1] == counts[j] + 1;
            match panels.last_mut() {
                Some(last) if continues && (last.width as usize) < MAX_WIDTH => last.width += 1,
                _ => {
                    let (first, height) = (j as u32, counts[j] as u32);
                    panels.push(Panel {
                        first,
                        width: 1,
                        height,
                        rows_at: 0,
                        values_at: 0,
                        updates_to: 0,
                    });
                }
            }
            panel_of.push(panels.len() as u32 - 1);
        }
        let (mut row_count, mut value_count) = (0, 0);
        for panel in &mut panels {
            (panel.rows_at, panel.values_at) = (row_count, value_count);
            row_count += panel.height;
            // A tile may read past the last row.
            value_count +=
                panel.width * panel.height + u32::from(panel.width > 1) * TILE_ROWS as u32;
        }
        let mut this = Self {
            rows: vec![0; row_count as usize],
            updates: Vec::with_capacity(row_count as usize - n),
            destinations: Vec::with_capacity(upper.rows.len()),
            values: vec![0.0; value_count as usize],
            inverses: vec![0.0; n],
            places: vec![0; n],
            gathered: vec![0.0; counts.iter().copied().max().unwrap_or(0)],
            panels,
        };
        this.list_rows(upper, parents, &panel_of);
        this
    }

    /// Row i of L has entries on the paths that lead up the tree from those of the matrix.
    fn list_rows(&mut self, upper: &Assembly, parents: &[isize], panel_of: &[u32]) {
        let Self { panels, rows, updates, destinations, .. } = self;
        // For each panel: its rows so far, the last of them, and its last update.
        let mut progress = vec![(0_u32, u32::MAX, u32::MAX); panels.len()];
        for target in 0..panels.len() {
            let (first, width, _) = panels[target].shape();
            let updates_from = updates.len();
            for i in first..first + width {
                rows[panels[target].rows_at as usize + i - first] = i as u32;
                progress[target] = ((i - first + 1) as u32, i as u32, u32::MAX);
                for &j in &upper.rows[upper.starts[i]..upper.starts[i + 1]] {
                    let mut source = panel_of[j] as usize;
                    while progress[source].1 != i as u32 {
                        let (panel, (place, _, mut update)) = (panels[source], progress[source]);
                        rows[(panel.rows_at + place) as usize] = i as u32;
                        if (updates_from..updates.len()).contains(&(update as usize)) {
                            updates[update as usize].to += 1;
                        } else {
                            update = updates.len() as u32;
                            let from = place as u16;
                            updates.push(Update { source: source as u32, from, to: from + 1 });
                        }
                        progress[source] = (place + 1, i as u32, update);
                        let parent = parents[(panel.first + panel.width - 1) as usize];
                        source = panel_of[parent as usize] as usize;
                    }
                    let (panel, filled) =
                        (panels[panel_of[j] as usize], progress[panel_of[j] as usize].0);
                    destinations.push(
                        panel.values_at + (j as u32 - panel.first) * panel.height + filled - 1,
                    );
                }
            }
            panels[target].updates_to = updates.len() as u32;
        }
    }

    /// Factors `upper` plus `added` on its diagonal, and fails unless every pivot has the sign in
    /// `signs`. With `may_repair`, a sign that was lost to rounding is put right.
    pub(super) fn factor(
        &mut self,
        upper: &Assembly,
        added: &[f64],
        signs: &[i8],
        may_repair: bool,
    ) -> Result<(), Singular> {
        let Self { panels, rows, updates, destinations, values, inverses, places, .. } = self;
        values.fill(0.0);
        destinations.iter().zip(&upper.base).for_each(|(&at, &value)| values[at as usize] = value);
        let (panels, rows, places) = (&panels[..], &rows[..], &mut places[..]);
        vectorized(
            values.len(),
            #[inline(always)]
            || {
                let mut updates_from = 0;
                for &panel in panels {
                    let (first, width, height) = panel.shape();
                    let (done, own) = values.split_at_mut(panel.values_at as usize);
                    let own = &mut own[..width * height];
                    let updates = &updates[updates_from..panel.updates_to as usize];
                    updates_from = panel.updates_to as usize;
                    if added[first..first + width].iter().all(|added| added.abs() >= PINNED) {
                        own.fill(0.0);
                        inverses[first..first + width].fill(0.0);
                        continue;
                    }
                    if !updates.is_empty() {
                        for (place, &row) in panel.rows(rows).iter().enumerate() {
                            places[row as usize] = place as u32;
                        }
                    }
                    for update in updates {
                        let source = panels[update.source as usize];
                        let source = Source::new(source, rows, done);
                        source.apply(*update, own, first, height, places);
                    }
                    for j in 0..width {
                        let (earlier, rest) = own.split_at_mut(j * height);
                        let column = &mut rest[j..height];
                        for (k, earlier) in earlier.chunks_exact(height).enumerate() {
                            Column::Dense(&earlier[j..]).add_to(column, -earlier[j] * earlier[k]);
                        }
                        let (added, sign) = (added[first + j], f64::from(signs[first + j]));
                        let mut pivot = column[0] + added;
                        if !(sign * pivot > 0.0 && pivot.is_finite()) {
                            let own_terms = earlier.chunks_exact(height).enumerate();
                            let terms =
                                own_terms.map(|(k, l)| (l[j] * l[j] * l[k]).abs()).sum::<f64>()
                                    + updates
                                        .iter()
                                        .map(|update| {
                                            Source::new(panels[update.source as usize], rows, done)
                                                .terms(first + j)
                                        })
                                        .sum::<f64>();
                            let is_rounding = pivot.abs() < CANCELLATION * terms;
                            if !(may_repair && is_rounding) {
                                return Err(Singular);
                            }
                            pivot = sign * REPAIR * pivot.abs().max(f64::EPSILON * terms);
                        }
                        let is_pinned = added.abs() >= PINNED;
                        let inverse = if is_pinned { 0.0 } else { 1.0 / pivot };
                        column[1..].iter_mut().for_each(|entry| *entry *= inverse);
                        column[0] = if is_pinned { 0.0 } else { pivot };
                        inverses[first + j] = inverse;
                    }
                }
                Ok(())
            },
        )
    }

    /// Overwrites `x` with the solution.
    pub(super) fn solve(&mut self, x: &mut [f64]) {
        let Self { panels, rows, values, inverses, gathered, .. } = self;
        let (rows, values, inverses) = (&rows[..], &values[..], &inverses[..]);
        vectorized(
            values.len(),
            #[inline(always)]
            || {
                for &panel in panels.iter() {
                    let (first, width, height) = panel.shape();
                    let (rows, values) = (panel.rows(rows), &values[panel.values_at as usize..]);
                    if width < 4 {
                        for j in 0..width {
                            let known = x[first + j];
                            for (&i, l) in rows[j + 1..].iter().zip(&values[j * height + j + 1..]) {
                                x[i as usize] -= l * known;
                            }
                        }
                        continue;
                    }
                    let gathered = &mut gathered[..height];
                    gathered.iter_mut().zip(rows).for_each(|(entry, &i)| *entry = x[i as usize]);
                    for j in 0..width {
                        let (below, known) = (&values[j * height..][j + 1..height], gathered[j]);
                        Column::Dense(below).add_to(&mut gathered[j + 1..], -known);
                    }
                    gathered.iter().zip(rows).for_each(|(&entry, &i)| x[i as usize] = entry);
                }
                for &panel in panels.iter().rev() {
                    let (first, width, height) = panel.shape();
                    let (rows, values) = (panel.rows(rows), &values[panel.values_at as usize..]);
                    if width < 4 {
                        for j in (0..width).rev() {
                            let mut sum = x[first + j] * inverses[first + j];
                            for (&i, l) in rows[j + 1..].iter().zip(&values[j * height + j + 1..]) {
                                sum -= l * x[i as usize];
                            }
                            x[first + j] = sum;
                        }
                        continue;
                    }
                    let gathered = &mut gathered[..height];
                    gathered.iter_mut().zip(rows).for_each(|(entry, &i)| *entry = x[i as usize]);
                    for j in (0..width).rev() {
                        let below = &values[j * height..][j + 1..height];
                        gathered[j] =
                            gathered[j] * inverses[first + j] - dot(below, &gathered[j + 1..]);
                        x[first + j] = gathered[j];
                    }
                }
            },
        );
    }
}

/// A finished panel.
#[derive(Clone, Copy)]
struct Source<'a> {
    width: usize,
    rows: &'a [u32],
    values: &'a [f64],
}

impl<'a> Source<'a> {
    #[inline(always)]
    fn new(panel: Panel, rows: &'a [u32], values: &'a [f64]) -> Self {
        let (width, rows) = (panel.width as usize, panel.rows(rows));
        Self { width, rows, values: &values[panel.values_at as usize..] }
    }

    /// Subtracts this panel's part of LDLᵀ from `target`, whose columns begin at `first`.
    #[inline(always)]
    fn apply(
        self,
        update: Update,
        target: &mut [f64],
        first: usize,
        height: usize,
        places: &[u32],
    ) {
        let Self { width, rows, values } = self;
        let (from, to, stride) = (usize::from(update.from), usize::from(update.to), rows.len());
        if width == 1 {
            let (pivot, values) = (values[0], &values[..stride]);
            for j in (from..to).filter(|&j| values[j] != 0.0) {
                let column = &mut target[(rows[j] as usize - first) * height..];
                let factor = values[j] * pivot;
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
        let Self { width, rows, values } = self;
        let stride = rows.len();
        let mut right = [[0.0; COUNT]; MAX_WIDTH];
        for (k, right) in right[..width].iter_mut().enumerate() {
            let (pivot, row) = (values[k * stride + k], &values[k * stride + from..][..COUNT]);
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
