//! Thin panels push their updates to places that the analysis has listed. Most panels of a program are
//! thin, and to look for those places would take longer than the arithmetic. They come first, in runs.

use std::ops::Range;

use super::products::Source;
use super::{Given, Panel, Panels, Update};
use crate::linalg::Singular;
use crate::linalg::diagonal::PINNED;
use crate::linalg::sparse::tree::THIN;

/// Thin panels that follow each other and have one height.
#[derive(Clone, Copy)]
pub(super) struct Run {
    first: u32,
    count: u32,
    height: u32,
    /// Where its rows and values begin, and its targets.
    at: u32,
    targets_at: usize,
}

impl Run {
    #[inline(always)]
    pub(super) fn columns(self) -> Range<usize> {
        self.first as usize..(self.first + self.count) as usize
    }

    /// Calls `work` with the height. Loops of a known length are unrolled, and cost one jump where
    /// others cost one for each row.
    #[inline(always)]
    fn with_height<R>(self, mut work: impl FnMut(usize) -> R) -> R {
        match self.height {
            1 => work(1),
            2 => work(2),
            3 => work(3),
            4 => work(4),
            5 => work(5),
            6 => work(6),
            7 => work(7),
            8 => work(8),
            height => work((height as usize).clamp(1, THIN)),
        }
    }
}

pub(super) fn runs(thin: &[Panel]) -> Vec<Run> {
    let mut next = 0;
    let run = |alike: &[Panel]| {
        let (Panel { first, height, values_at, .. }, targets_at) = (alike[0], next);
        next += alike.len() * alike[0].targets();
        Run { first, count: alike.len() as u32, height, at: values_at as u32, targets_at }
    };
    thin.chunk_by(|a, b| a.height == b.height).map(run).collect()
}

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
        let Self { panels, rows, updates, targets, inverses, .. } = self;
        let mut places = vec![0_u32; inverses.len()];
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

    /// Finishes the thin panels, and pushes their updates.
    pub(super) fn eliminate_thin(&mut self, given: Given<'_>) -> Result<(), Singular> {
        let (first_wide, mut next, mut targets_at) = (self.first_wide(), 0, 0);
        let Self { panels, runs, rows, updates, targets, values, mirror, inverses, .. } = self;
        let mut runs = &runs[..];
        loop {
            if let Some(signs) = given.signs {
                let (from, factor) = ((next, targets_at), (&mut values[..], &mut inverses[..]));
                (next, targets_at) =
                    eliminate(&mut runs, from, factor, targets, (given.added, signs));
            }
            let Some(&panel) = panels[..first_wide].get(next) else { return Ok(()) };
            let terms = || {
                let sources = updates[Panel::all_updates(panels, next)].iter();
                let sources = sources.map(|update| panels[update.source as usize]);
                let source = |it: Panel| Source::new(it, rows, &values[it.values_at..], &[]);
                sources.map(|it| source(it).terms(next)).sum()
            };
            let (pivot, inverse) = given.pivot(next, values[panel.values_at], terms)?;
            let (own, end) =
                (&targets[targets_at..][..panel.targets()], panel.values_at + panel.size());
            let finish = |factor: &'_ mut [f64]| {
                factor[panel.values_at..end].iter_mut().for_each(|entry| *entry *= inverse);
                factor[panel.values_at] = pivot;
            };
            finish(values);
            let (done, later) = values.split_at_mut(end);
            let column = &done[panel.values_at..];
            if mirror.is_empty() {
                push(column, column, own, later, end);
            } else {
                finish(mirror);
                let (done, later_across) = mirror.split_at_mut(end);
                push(column, &done[panel.values_at..], own, later, end);
                push(&done[panel.values_at..], column, own, later_across, end);
            }
            inverses[next] = inverse;
            (next, targets_at) = (next + 1, targets_at + own.len());
        }
    }
}

/// Subtracts a finished thin panel's part of L D U from `later`, which begins at the place `offset`.
/// `column` and `across` are its column in that factor and in the other.
fn push(column: &[f64], across: &[f64], mut targets: &[u32], later: &mut [f64], offset: usize) {
    for j in (1..column.len()).filter(|_| column[0] != 0.0) {
        let (factor, own);
        (factor, (own, targets)) = (across[j] * column[0], targets.split_at(column.len() - j));
        for (&at, l) in own.iter().zip(&column[j..]) {
            later[at as usize - offset] -= l * factor;
        }
    }
}

/// Finishes and pushes the thin columns of a symmetric matrix from `next` on, up to the first whose
/// pivot is not sound. Returns that column and the place of its targets, and drops the `runs` before it.
fn eliminate(
    runs: &mut &[Run],
    (mut next, mut targets_at): (usize, usize),
    (values, inverses): (&mut [f64], &mut [f64]),
    targets: &[u32],
    (added, signs): (&[f64], &[i8]),
) -> (usize, usize) {
    while let Some(&run) = runs.first() {
        let end = run.columns().end;
        run.with_height(
            #[inline(always)]
            |height| {
                let (done, pairs) = (next - run.first as usize, height * (height - 1) / 2);
                let mut at = run.at as usize + done * height;
                targets_at = run.targets_at + done * pairs;
                let given = added[next..end].iter().zip(&signs[next..end]);
                for ((&added, &sign), slot) in given.zip(&mut inverses[next..end]) {
                    let column = &mut values[at..at + height];
                    let (pivot, is_free) = (column[0] + added, added.abs() < PINNED);
                    if !(f64::MIN_POSITIVE..=f64::MAX).contains(&(f64::from(sign) * pivot)) {
                        return;
                    }
                    let kept = f64::from(u8::from(is_free));
                    let (inverse, mut entries) = (kept / pivot, [0.0; THIN]);
                    (column[0], *slot) = (kept * pivot, inverse);
                    for i in 1..height {
                        (entries[i], column[i]) = (column[i], column[i] * inverse);
                    }
                    let mut targets = &targets[targets_at..targets_at + pairs];
                    if height <= 5 || is_free {
                        for j in 1..height {
                            let (factor, own);
                            (factor, (own, targets)) =
                                (entries[j] * inverse, targets.split_at(height - j));
                            for (&at, entry) in own.iter().zip(&entries[j..height]) {
                                values[at as usize] -= entry * factor;
                            }
                        }
                    }
                    (next, at, targets_at) = (next + 1, at + height, targets_at + pairs);
                }
            },
        );
        if next < end {
            break;
        }
        *runs = &runs[1..];
    }
    (next, targets_at)
}

/// Substitutes with the thin columns of L.
pub(super) fn forward(runs: &[Run], rows: &[u32], values: &[f64], x: &mut [f64]) {
    for &run in runs {
        run.with_height(
            #[inline(always)]
            |height| {
                let mut at = run.at as usize;
                for j in run.columns() {
                    let (rows, values, known) =
                        (&rows[at..at + height], &values[at..at + height], x[j]);
                    (1..height).for_each(|k| x[rows[k] as usize] -= values[k] * known);
                    at += height;
                }
            },
        );
    }
}

/// Substitutes with their pivots, and their rows of U.
pub(super) fn backward(
    runs: &[Run],
    rows: &[u32],
    values: &[f64],
    inverses: &[f64],
    x: &mut [f64],
) {
    for &run in runs.iter().rev() {
        run.with_height(
            #[inline(always)]
            |height| {
                let mut end = run.at as usize + run.count as usize * height;
                for j in run.columns().rev() {
                    let (rows, values) = (&rows[end - height..end], &values[end - height..end]);
                    let less = |sum: f64, k: usize| sum - values[k] * x[rows[k] as usize];
                    x[j] = (1..height).rev().fold(x[j] * inverses[j], less);
                    end -= height;
                }
            },
        );
    }
}
