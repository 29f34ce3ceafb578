//! An order of elimination that keeps factors sparse, with its tree.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::amd;

use super::{Assembly, least_fill};
use crate::alarm::Meter;
use crate::memory::has_room;

/// The parent of a root.
pub(super) const NONE: u32 = u32::MAX;

/// The most entries of a thin column. The places of its products are listed, and they are its square.
pub(super) const THIN: usize = 16;

/// Thin columns are sorted in groups of this many, whose entries stay in cache.
const GROUP: usize = 4096;

/// All but `variables` go by the place in the order.
pub(super) struct Tree {
    pub(super) variables: Vec<u32>,
    pub(super) parents: Vec<u32>,
    /// The number of entries in each column of L, with its pivot.
    pub(super) counts: Vec<u32>,
}

impl Tree {
    /// `None` if there is no memory for it, or the solve must end.
    pub(super) fn of(upper: &Assembly) -> Option<Self> {
        least_fill::eliminate(upper).or_else(|| Self::by_approximate_degree(upper))
    }

    fn by_approximate_degree(upper: &Assembly) -> Option<Self> {
        let n = upper.n();
        let request = amd::order_scratch::<usize>(n, upper.rows.len());
        has_room(request.size_bytes() + 2 * size_of::<usize>() * n).then_some(())?;
        let (mut variables, mut places) = (vec![0; n], vec![0; n]);
        let mut scratch = MemBuffer::try_new(request).ok()?;
        let stack = MemStack::new(&mut scratch);
        amd::order(&mut variables, &mut places, upper.pattern(), Default::default(), stack).ok()?;
        drop(scratch);
        Self::in_order(upper, &variables, &places)
    }

    /// Row i of L has entries on the paths that lead up the tree from those of the matrix.
    fn in_order(upper: &Assembly, variables: &[usize], places: &[usize]) -> Option<Self> {
        let (n, mut meter) = (places.len(), Meter::default());
        // Each row's entries are linked from the last to the first.
        let (mut last, mut links) = (vec![NONE; n], Vec::with_capacity(upper.rows.len()));
        u32::try_from(upper.rows.len()).ok()?;
        for (&b, ends) in places.iter().zip(upper.starts.windows(2)) {
            for a in upper.rows[ends[0]..ends[1] - 1].iter().map(|&i| places[i]) {
                let before = std::mem::replace(&mut last[a.max(b)], links.len() as u32);
                links.push((a.min(b) as u32, before));
            }
        }
        let (mut parents, mut visited, mut counts) = (vec![NONE; n], vec![0; n], vec![1; n]);
        for (i, mut next) in (0..).zip(last) {
            let mut steps = 0;
            visited[i as usize] = i;
            while let Some(&(start, before)) = links.get(next as usize) {
                let mut j = start as usize;
                while visited[j] != i {
                    parents[j] = parents[j].min(i);
                    (visited[j], counts[j]) = (i, counts[j] + 1);
                    (j, steps) = (parents[j] as usize, steps + 1);
                }
                next = before;
            }
            if meter.is_due_after(steps) {
                return None;
            }
        }
        Some(Self { variables: variables.iter().map(|&i| i as u32).collect(), parents, counts })
    }

    /// Those of L.
    pub(super) fn entries(&self) -> usize {
        self.counts.iter().map(|&count| count as usize).sum()
    }

    /// The same factors in the order that is quickest to compute, and the number of thin columns.
    ///
    /// Those come first, level by level, so that neighbours have one length and do not wait for each
    /// other. Each other column follows its longest child, with which it may share a panel.
    pub(super) fn arranged(&self) -> (Self, usize) {
        let n = self.counts.len();
        let mut places = vec![NONE; n];
        let thin = self.place_thin_columns(&mut places);
        self.place_in_postorder(&mut places);
        let mut arranged = Self { variables: vec![0; n], parents: vec![0; n], counts: vec![0; n] };
        for (k, &place) in places.iter().enumerate() {
            let parent = places.get(self.parents[k] as usize).copied().unwrap_or(NONE);
            arranged.variables[place as usize] = self.variables[k];
            arranged.parents[place as usize] = parent;
            arranged.counts[place as usize] = self.counts[k];
        }
        (arranged, thin)
    }

    /// Places the short columns that have only such below them, and returns their number.
    fn place_thin_columns(&self, places: &mut [u32]) -> usize {
        let n = places.len();
        let (mut levels, mut thin) = (vec![0_u32; n + 1], Vec::with_capacity(n));
        let (mut lowest, mut next) = (0, 0);
        for k in 0..n {
            lowest = if k % GROUP == 0 { next } else { lowest };
            levels[k] = if self.counts[k] as usize > THIN { NONE } else { levels[k].max(lowest) };
            let (above, parent) = (levels[k].saturating_add(1), n.min(self.parents[k] as usize));
            levels[parent] = levels[parent].max(above);
            if levels[k] != NONE {
                thin.push(k as u32);
                next = next.max(above);
            }
        }
        let by_count = sorted(&thin, THIN + 1, &self.counts);
        for (place, k) in (0..).zip(sorted(&by_count, next as usize, &levels)) {
            places[k as usize] = place;
        }
        thin.len()
    }

    /// Gives the last places to the columns that have none.
    fn place_in_postorder(&self, places: &mut [u32]) {
        let n = places.len();
        let rest: Vec<usize> = (0..n).filter(|&k| places[k] == NONE).collect();
        let parent = |k: usize| n.min(self.parents[k] as usize);
        // For each column, and for the parent of all roots: its descendants, and its longest child.
        let (mut below, mut longest) = (vec![0_u32; n + 1], vec![NONE; n + 1]);
        for &k in &rest {
            below[parent(k)] += below[k] + 1;
            if self.counts.get(longest[parent(k)] as usize).is_none_or(|&it| it <= self.counts[k]) {
                longest[parent(k)] = k as u32;
            }
        }
        let mut ends = vec![n as u32; n + 1];
        for &k in rest.iter().rev() {
            if parent(k) < n && longest[parent(k)] == k as u32 {
                places[k] = places[parent(k)] - 1;
            } else {
                places[k] = ends[parent(k)] - 1;
                ends[parent(k)] -= below[k] + 1;
            }
            ends[k] = places[k] - below.get(longest[k] as usize).map_or(0, |it| it + 1);
        }
    }
}

/// The `items` by their `keys`, which are below `limit`. Equal ones keep their order.
fn sorted(items: &[u32], limit: usize, keys: &[u32]) -> Vec<u32> {
    let (mut starts, mut sorted) = (vec![0_u32; limit + 1], vec![0; items.len()]);
    items.iter().for_each(|&k| starts[keys[k as usize] as usize + 1] += 1);
    (0..limit).for_each(|key| starts[key + 1] += starts[key]);
    for &k in items {
        let next = &mut starts[keys[k as usize] as usize];
        (sorted[*next as usize], *next) = (k, *next + 1);
    }
    sorted
}
