//! L D U without pivoting, on panels of columns that share a pattern. Uᵀ has the pattern of L, and is
//! L for a symmetric matrix.
//!
//! Unlike faer's factorizations it lists every update once, skips pinned variables, tests the sign of
//! every pivot, knows its memory beforehand, and can be stopped.

mod numeric;
mod products;
mod thin;

use super::Assembly;
use crate::alarm::Meter;
use crate::linalg::kernels::{TILE_ROWS, dot, vectorized};
use crate::linalg::products::Column;
use crate::memory::has_room;

/// The most columns in a panel: for our own kernels, and for faer's matrix product.
const NARROW: usize = 24;
const WIDE: usize = 128;

/// faer's product repays its set-up from this many multiplications for each entry of L, and in all.
const HEAVY: (f64, f64) = (60.0, 3e7);

#[derive(Clone, Copy)]
struct Panel {
    first: u32,
    width: u32,
    /// The number of its rows. The first `width` of them are its own columns.
    height: u32,
    /// Where its updates from panels that are not thin begin, and where they end.
    pulled_from: u32,
    updates_to: u32,
    /// Whether it is one short column.
    is_thin: bool,
    rows_at: usize,
    values_at: usize,
}

impl Panel {
    #[inline(always)]
    fn shape(self) -> (usize, usize, usize) {
        (self.first as usize, self.width as usize, self.height as usize)
    }

    #[inline(always)]
    fn rows(self, rows: &[u32]) -> &[u32] {
        &rows[self.rows_at..][..self.height as usize]
    }
}

/// The rows `from..to` of panel `source` are columns of the panel that is updated.
#[derive(Clone, Copy)]
struct Update {
    source: u32,
    from: u32,
    to: u32,
}

pub(super) struct Panels {
    panels: Vec<Panel>,
    rows: Vec<u32>,
    updates: Vec<Update>,
    /// Where each entry of the matrix goes in `values`.
    destinations: Vec<usize>,
    /// Where each product of a thin panel goes.
    targets: Vec<u32>,
    /// L and Uᵀ by panels, each with D on its diagonal. The second is empty if they are equal.
    values: Vec<f64>,
    mirror: Vec<f64>,
    /// D⁻¹, with 0 for a pinned variable.
    inverses: Vec<f64>,
    /// Each row's place in the panel at hand.
    places: Vec<u32>,
    gathered: Vec<f64>,
    /// For heavy factors only.
    products: Option<products::Products>,
    /// The multiplications of a factorization.
    pub(super) work: usize,
}

impl Panels {
    /// Analyses `upper`. `None` if its factors would not fit in memory, or the solve must end.
    pub(super) fn new(upper: &Assembly, threads: usize) -> Option<Self> {
        let (parents, counts) = &elimination_tree(upper)?;
        let (n, entries) = (counts.len(), counts.iter().sum::<usize>() as f64);
        let work: f64 = counts.iter().map(|&count| (count as f64).powi(2) / 2.0).sum();
        let is_heavy = work > (HEAVY.0 * entries).max(HEAVY.1);
        let max_width = if is_heavy { WIDE } else { NARROW };
        let (mut panels, mut panel_of) = (Vec::<Panel>::with_capacity(n), Vec::with_capacity(n));
        for j in 0..n {
            let continues = j > 0 && parents[j - 1] == j as u32 && counts[j - 1] == counts[j] + 1;
            let is_thin = counts[j] <= thin::THIN;
            match panels.last_mut() {
                Some(last) if continues && !last.is_thin && (last.width as usize) < max_width => {
                    last.width += 1
                }
                _ => {
                    let (first, height) = (j as u32, counts[j] as u32);
                    panels.push(Panel {
                        first,
                        width: 1,
                        height,
                        is_thin,
                        rows_at: 0,
                        values_at: 0,
                        pulled_from: 0,
                        updates_to: 0,
                    });
                }
            }
            panel_of.push(panels.len() as u32 - 1);
        }
        let (mut row_count, mut value_count) = (0, 0);
        for panel in &mut panels {
            (panel.rows_at, panel.values_at) = (row_count, value_count);
            let (_, width, height) = panel.shape();
            row_count += height;
            // A tile may read past the last row.
            value_count += width * height + usize::from(width > 1) * TILE_ROWS;
        }
        // The places of the values are held in 32 bits.
        (u32::try_from(value_count).is_ok() || has_room(usize::MAX)).then_some(())?;
        let targets: usize = panels.iter().map(|panel| panel.targets()).sum();
        let tallest = counts.iter().copied().max().unwrap_or(0);
        let mirrored = if upper.mirror.is_empty() { 0 } else { value_count };
        let bytes = 8 * (value_count + mirrored + max_width * tallest + upper.rows.len() + 4 * n);
        // Few rows of a wide panel begin an update.
        let update_count = if is_heavy { row_count / 4 } else { row_count - n };
        has_room(bytes + 4 * (row_count + targets) + size_of::<Update>() * update_count)
            .then_some(())?;
        let mut this = Self {
            rows: vec![0; row_count],
            updates: Vec::with_capacity(update_count),
            destinations: Vec::with_capacity(upper.rows.len()),
            targets: Vec::new(),
            values: vec![0.0; value_count],
            mirror: vec![0.0; mirrored],
            inverses: vec![0.0; n],
            places: vec![0; n],
            gathered: vec![0.0; tallest],
            products: is_heavy.then(|| products::Products::new(tallest, threads)),
            panels,
            work: (work + entries) as usize,
        };
        this.list_rows(upper, parents, &panel_of);
        this.list_targets();
        Some(this)
    }

    /// Row i of L has entries on the paths that lead up the tree from those of the matrix.
    fn list_rows(&mut self, upper: &Assembly, parents: &[u32], panel_of: &[u32]) {
        let Self { panels, rows, updates, destinations, .. } = self;
        // For each panel: its rows so far, the last of them, and its last update.
        let mut progress = vec![(0_u32, u32::MAX, u32::MAX); panels.len()];
        for target in 0..panels.len() {
            let (first, width, _) = panels[target].shape();
            let updates_from = updates.len();
            for i in first..first + width {
                rows[panels[target].rows_at + i - first] = i as u32;
                progress[target] = ((i - first + 1) as u32, i as u32, u32::MAX);
                for &j in &upper.rows[upper.starts[i]..upper.starts[i + 1]] {
                    let mut source = panel_of[j] as usize;
                    while progress[source].1 != i as u32 {
                        let (panel, (place, _, mut update)) = (panels[source], progress[source]);
                        rows[panel.rows_at + place as usize] = i as u32;
                        if (updates_from..updates.len()).contains(&(update as usize)) {
                            updates[update as usize].to += 1;
                        } else {
                            update = updates.len() as u32;
                            updates.push(Update {
                                source: source as u32,
                                from: place,
                                to: place + 1,
                            });
                        }
                        progress[source] = (place + 1, i as u32, update);
                        let parent = parents[(panel.first + panel.width - 1) as usize];
                        source = panel_of[parent as usize] as usize;
                    }
                    let (panel, filled) =
                        (panels[panel_of[j] as usize], progress[panel_of[j] as usize].0);
                    let (first, _, height) = panel.shape();
                    destinations.push(panel.values_at + (j - first) * height + filled as usize - 1);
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
                    let (rows, values) = (panel.rows(rows), &values[panel.values_at..]);
                    if width == 1 {
                        let known = x[first];
                        for (&i, l) in rows[1..].iter().zip(&values[1..height]) {
                            x[i as usize] -= l * known;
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
                    let (rows, values) = (panel.rows(rows), &values[panel.values_at..]);
                    if width == 1 {
                        let mut sum = x[first] * inverses[first];
                        for (&i, l) in rows[1..].iter().zip(&values[1..height]).rev() {
                            sum -= l * x[i as usize];
                        }
                        x[first] = sum;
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

/// The parent of each column in the elimination tree, and the number of its entries in L.
fn elimination_tree(upper: &Assembly) -> Option<(Vec<u32>, Vec<usize>)> {
    let (n, mut meter) = (upper.diagonal_places.len(), Meter::default());
    let (mut parents, mut visited, mut counts) = (vec![u32::MAX; n], vec![0; n], vec![1; n]);
    for i in 0..n {
        let mut steps = 0;
        visited[i] = i as u32;
        for &start in &upper.rows[upper.starts[i]..upper.starts[i + 1]] {
            let mut j = start;
            while visited[j] != i as u32 {
                if parents[j] == u32::MAX {
                    parents[j] = i as u32;
                }
                (visited[j], counts[j]) = (i as u32, counts[j] + 1);
                (j, steps) = (parents[j] as usize, steps + 1);
            }
        }
        if meter.is_due_after(steps) {
            return None;
        }
    }
    Some((parents, counts))
}
