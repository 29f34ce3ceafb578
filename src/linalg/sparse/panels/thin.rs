//! Thin panels push their updates to places that the analysis has listed. Most panels of a program are
//! thin, and to look for those places would take longer than the arithmetic.

use super::{Panel, Panels, Update};

/// The most rows of a thin panel. Its list has their square, where its values have their number.
const THIN: u32 = 12;

impl Panel {
    #[inline(always)]
    pub(super) fn is_thin(self) -> bool {
        self.width == 1 && self.height <= THIN
    }

    /// The length of its list: one for each pair of its rows below the pivot.
    #[inline(always)]
    pub(super) fn targets(self) -> usize {
        if self.is_thin() { (self.height * (self.height - 1) / 2) as usize } else { 0 }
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
                if !panels[source as usize].is_thin() {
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
