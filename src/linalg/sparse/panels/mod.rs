//! L D U without pivoting, on narrow panels of columns that share a pattern. Uᵀ has the pattern of
//! L, and is L for a symmetric matrix.
//!
//! It serves factors too small for faer's supernodal kernels. Unlike faer's simplicial code it
//! lists every update once, ahead of all factorizations, and skips pinned variables.

mod numeric;

use super::Assembly;
use crate::linalg::kernels::{TILE_ROWS, dot, vectorized};
use crate::linalg::products::Column;

const MAX_WIDTH: usize = 24;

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
    /// L and Uᵀ by panels, each with D on its diagonal. The second is empty if they are equal.
    values: Vec<f64>,
    mirror: Vec<f64>,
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
            mirror: Vec::new(),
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

    /// Overwrites `x` with the solution.
    pub(super) fn solve(&mut self, x: &mut [f64]) {
        let Self { panels, rows, values, mirror, inverses, gathered, .. } = self;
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
                let values = if mirror.is_empty() { values } else { mirror };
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
