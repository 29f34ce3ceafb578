//! Thin panels push their updates to places that the analysis has listed. Most panels of a program are
//! thin, and to look for those places would take longer than the arithmetic.

use super::{Panel, Panels, Update};

/// The most rows of a thin panel. Its list has their square, where its values have their number.
pub(super) const THIN: usize = 16;

impl Panel {
    /// The length of its list: one for each pair of its rows below the pivot.
    #[inline(always)]
    pub(super) fn targets(self) -> usize {
        if self.is_thin { (self.height * (self.height - 1) / 2) as usize } else { 0 }
    }
}

impl Panels {
    /// Lists the places, and moves each panel's updates from thin ones to the front.
    pub(super) fn list_targets(&mut self) {
        let Self { panels, rows, updates, targets, places, .. } = self;
        let (mut next, mut count) = (Vec::with_capacity(panels.len()), 0);
        for panel in panels.iter() {
            next.push(count);
            count += panel.targets();
        }
        targets.resize(count, 0);
        let mut updates_from = 0;
        for target in 0..panels.len() {
            let (panel, mut pulled_from) = (panels[target], updates_from);
            let (first, _, height) = panel.shape();
            if updates_from < panel.updates_to as usize {
                (0..).zip(panel.rows(rows)).for_each(|(place, &i)| places[i as usize] = place);
            }
            for k in updates_from..panel.updates_to as usize {
                let Update { source, from, to } = updates[k];
                if !panels[source as usize].is_thin {
                    continue;
                }
                let (rows, next) = (panels[source as usize].rows(rows), &mut next[source as usize]);
                for j in from as usize..to as usize {
                    let column = (panel.values_at + (rows[j] as usize - first) * height) as u32;
                    for (target, &i) in targets[*next..].iter_mut().zip(&rows[j..]) {
                        *target = column + places[i as usize];
                    }
                    *next += rows.len() - j;
                }
                updates.swap(k, pulled_from);
                pulled_from += 1;
            }
            panels[target].pulled_from = pulled_from as u32;
            updates_from = panel.updates_to as usize;
        }
    }
}

/// Subtracts a finished thin panel's part of L D U from `later`, which begins at the place `offset`.
/// `column` and `across` are its column in that factor and in the other.
#[inline(always)]
pub(super) fn push(
    column: &[f64],
    across: &[f64],
    mut targets: &[u32],
    later: &mut [f64],
    offset: usize,
) {
    for j in 1..column.len() {
        let (factor, own);
        (factor, (own, targets)) = (across[j] * column[0], targets.split_at(column.len() - j));
        for (&at, l) in own.iter().zip(&column[j..]) {
            later[at as usize - offset] -= l * factor;
        }
    }
}

/// Finishes a thin `column` of a symmetric matrix, and pushes it. Returns the inverse of the `pivot`.
#[inline(always)]
pub(super) fn eliminate(
    column: &mut [f64],
    pivot: f64,
    targets: &[u32],
    later: &mut [f64],
    offset: usize,
) -> f64 {
    #[inline(always)]
    fn of_length<const N: usize>(
        below: &mut [f64],
        inverse: f64,
        targets: &[u32],
        later: &mut [f64],
        offset: usize,
    ) {
        let entries: [f64; N] = std::array::from_fn(|i| below[i]);
        let (targets, mut next) = (&targets[..N * (N + 1) / 2], 0);
        for j in 0..N {
            below[j] = entries[j] * inverse;
            for entry in &entries[j..] {
                later[targets[next] as usize - offset] -= entry * below[j];
                next += 1;
            }
        }
    }
    let inverse = 1.0 / pivot;
    column[0] = pivot;
    let below = &mut column[1..];
    // Loops of a known length are unrolled, and cost one jump where others cost one for each row.
    match below.len() {
        1 => of_length::<1>(below, inverse, targets, later, offset),
        2 => of_length::<2>(below, inverse, targets, later, offset),
        3 => of_length::<3>(below, inverse, targets, later, offset),
        4 => of_length::<4>(below, inverse, targets, later, offset),
        5 => of_length::<5>(below, inverse, targets, later, offset),
        6 => of_length::<6>(below, inverse, targets, later, offset),
        _ => {
            below.iter_mut().for_each(|entry| *entry *= inverse);
            push(column, column, targets, later, offset);
        }
    }
    inverse
}
