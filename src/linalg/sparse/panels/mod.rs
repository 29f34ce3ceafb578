//! L D U without pivoting, on panels of columns that nearly share a pattern. Uᵀ has the pattern of L, and is
//! L for a symmetric matrix.
//!
//! Unlike faer's factorizations it lists every update once, skips pinned variables, tests the sign of
//! every pivot, knows its memory beforehand, and can be stopped.

mod pivots;
mod products;
mod schedule;
mod solve;
mod thin;
mod wide;

use std::ops::Range;
use std::sync::Mutex;

use super::Assembly;
use super::tree::Tree;
use crate::alarm::Meter;
use crate::linalg::Singular;
use crate::linalg::kernels::TILE_ROWS;
use crate::memory::has_room;
pub(super) use pivots::Given;
use products::Products;
use wide::Scratch;

/// The most columns in a panel: for our own kernels, and for faer's matrix product.
const NARROW: usize = 24;
const WIDE: usize = 128;

/// faer's product repays its set-up from this many multiplications for each entry of L, and in all.
const HEAVY: (f64, f64) = (60.0, 3e7);

/// A panel takes another column while at most this share of it, and so many more entries, are zeros.
const ZEROS: (f64, f64) = (0.1, 32.0);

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

    /// Its updates from panels that are not thin.
    #[inline(always)]
    fn pulled(self) -> Range<usize> {
        self.pulled_from as usize..self.updates_to as usize
    }

    fn all_updates(panels: &[Self], k: usize) -> Range<usize> {
        k.checked_sub(1).map_or(0, |k| panels[k].updates_to as usize)..panels[k].updates_to as usize
    }

    /// The number of its values. A tile may read past the last row.
    #[inline(always)]
    fn size(self) -> usize {
        self.width as usize * self.height as usize + usize::from(self.width > 1) * TILE_ROWS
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
    /// The thin panels, which come first.
    runs: Vec<thin::Run>,
    rows: Vec<u32>,
    updates: Vec<Update>,
    /// Where each entry of the matrix goes in `values`.
    destinations: Vec<u32>,
    /// Where each product of a thin panel goes.
    targets: Vec<u32>,
    /// L and Uᵀ by panels, each with D on its diagonal. The second is empty if they are equal.
    values: Vec<f64>,
    mirror: Vec<f64>,
    /// D⁻¹, with 0 for a pinned variable.
    inverses: Vec<f64>,
    gathered: Vec<f64>,
    /// Only heavy factors use faer's product, and more than one thread.
    is_heavy: bool,
    scratch: Vec<Mutex<Scratch>>,
    tasks: Vec<(Range<usize>, bool)>,
    /// The multiplications of a factorization.
    pub(super) work: usize,
}

impl Panels {
    /// Analyses `upper`, which is in the order of `tree` and begins with so many `thin` columns. `None`
    /// if its factors would not fit in memory.
    pub(super) fn new(upper: &Assembly, tree: &Tree, thin: usize, threads: usize) -> Option<Self> {
        let Tree { parents, counts, .. } = tree;
        let (n, entries) = (counts.len(), tree.entries() as f64);
        let work: f64 = counts.iter().map(|&count| (count as f64).powi(2) / 2.0).sum();
        let is_heavy = work > (HEAVY.0 * entries).max(HEAVY.1);
        let (max_width, threads) = if is_heavy { (WIDE, threads) } else { (NARROW, 1) };
        let (mut panels, mut panel_of) = (Vec::<Panel>::with_capacity(n), Vec::with_capacity(n));
        let mut nonzeros = 0;
        for j in 0..n {
            let (continues, is_thin) = (j > thin && parents[j - 1] == j as u32, j < thin);
            nonzeros += counts[j] as usize;
            let takes_it = |width: usize| {
                let size = ((width + 1) * counts[j] as usize + width * (width + 1) / 2) as f64;
                width < max_width && size - nonzeros as f64 <= ZEROS.0 * size + ZEROS.1
            };
            match panels.last_mut() {
                Some(last) if continues && takes_it(last.width as usize) => {
                    (last.width, last.height) = (last.width + 1, last.width + counts[j]);
                }
                _ => {
                    let (first, height) = (j as u32, counts[j]);
                    nonzeros = height as usize;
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
            row_count += panel.height as usize;
            value_count += panel.size();
        }
        // The places of the values are held in 32 bits.
        (u32::try_from(value_count).is_ok() || has_room(usize::MAX)).then_some(())?;
        let targets: usize = panels.iter().map(|panel| panel.targets()).sum();
        let tallest = panels.iter().map(|panel| panel.height as usize).max().unwrap_or(0);
        let mirrored = if upper.mirror.is_empty() { 0 } else { value_count };
        let bytes = 8
            * (value_count
                + mirrored
                + threads * (max_width * tallest + n)
                + upper.rows.len()
                + 4 * n);
        // Few rows of a wide panel begin an update.
        let update_count = if is_heavy { row_count / 4 } else { row_count - n };
        has_room(bytes + 4 * (row_count + targets) + size_of::<Update>() * update_count)
            .then_some(())?;
        let scratch =
            || Scratch { places: vec![0; n], products: is_heavy.then(|| Products::new(tallest)) };
        let mut this = Self {
            rows: vec![0; row_count],
            updates: Vec::with_capacity(update_count),
            destinations: Vec::with_capacity(upper.rows.len()),
            targets: Vec::new(),
            values: vec![0.0; value_count],
            mirror: vec![0.0; mirrored],
            inverses: vec![0.0; n],
            gathered: vec![0.0; tallest],
            is_heavy,
            scratch: (0..threads).map(|_| scratch().into()).collect(),
            tasks: Vec::new(),
            runs: thin::runs(&panels[..thin]),
            panels,
            work: (work + entries) as usize,
        };
        this.list_rows(upper, parents, &panel_of);
        this.list_targets();
        let parent =
            |panel: Panel| panel_of.get(parents[(panel.first + panel.width - 1) as usize] as usize);
        this.tasks = this.tasks(|panel| parent(panel).map(|&k| k as usize));
        Some(this)
    }

    fn first_wide(&self) -> usize {
        self.runs.last().map_or(0, |run| run.columns().end)
    }

    /// Factors `upper` plus a diagonal.
    pub(super) fn factor(&mut self, upper: &Assembly, given: Given<'_>) -> Result<(), Singular> {
        let mut meter = Meter::default();
        for part in self.values.chunks_mut(1 << 20).chain(self.mirror.chunks_mut(1 << 20)) {
            part.fill(0.0);
            if meter.is_due_after(part.len()) {
                return Err(Singular);
            }
        }
        let load = |factor: &mut [f64], entries: &[f64]| {
            let placed = self.destinations.iter().zip(entries);
            placed.for_each(|(&at, &value)| factor[at as usize] = value);
        };
        if upper.mirror.is_empty() {
            load(&mut self.values, &upper.base);
        } else {
            load(&mut self.values, &upper.mirror);
            load(&mut self.mirror, &upper.base);
        }
        self.eliminate_thin(given)?;
        self.eliminate_wide(given)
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
                    destinations.push((panel.values_at + (j - first) * height) as u32 + filled - 1);
                }
            }
            panels[target].updates_to = updates.len() as u32;
        }
    }
}
