//! Shares out the panels among threads: whole subtrees first, and then the panels above them one by one.
//!
//! A thread waits for a source only when it comes to its update. Each panel takes its updates in one
//! order, so the factors do not depend on the number of threads.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use super::wide::{Scratch, Target};
use super::{Given, Panel, Panels};
use crate::alarm::{Alarm, Meter};
use crate::linalg::Singular;
use crate::linalg::pool::on_each;

/// A subtree is one task if it has no more than one part in this many of a thread's work.
const TASKS_OF_EACH: usize = 32;

/// The panels that are finished, in L and in Uᵀ.
pub(super) struct Finished<'a> {
    thin: [&'a [f64]; 2],
    first_wide: usize,
    wide: Vec<OnceLock<[&'a [f64]; 2]>>,
    has_failed: AtomicBool,
}

impl<'a> Finished<'a> {
    /// Waits for `panel`, whose number is `k`, unless the factorization has failed.
    #[inline(always)]
    pub(super) fn get(&self, k: usize, panel: Panel) -> Result<[&'a [f64]; 2], Singular> {
        let Some(k) = k.checked_sub(self.first_wide) else {
            return Ok(self.thin.map(|values| &values[panel.values_at..]));
        };
        loop {
            match self.wide[k].get() {
                Some(&values) => return Ok(values),
                None if self.has_failed.load(Ordering::Relaxed) => return Err(Singular),
                None => std::thread::yield_now(),
            }
        }
    }
}

/// Tells the other threads to stop waiting, unless it is forgotten. So a panic hangs none of them.
struct Failure<'a>(&'a AtomicBool);

impl Drop for Failure<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// The first so many values of each factor, of which Uᵀ may have none, and so many inverses.
fn take<'a>(rest: &mut Target<'a>, values: usize, columns: usize) -> Target<'a> {
    let front =
        |all: &mut &'a mut [f64], length: usize| all.split_off_mut(..length).unwrap_or_default();
    Target {
        lower: front(&mut rest.lower, values),
        upper: front(&mut rest.upper, values),
        inverses: front(&mut rest.inverses, columns),
    }
}

impl Panels {
    /// Ranges of wide panels in their order, and whether each waits for others.
    pub(super) fn tasks(
        &mut self,
        parent: impl Fn(Panel) -> Option<usize>,
    ) -> Vec<(Range<usize>, bool)> {
        let (first, count) = (self.first_wide(), self.panels.len());
        if self.is_heavy {
            // The latest source is the likeliest to be unfinished.
            for panel in &self.panels[first..] {
                self.updates[panel.pulled()].sort_unstable_by_key(|update| update.source);
            }
        }
        if self.scratch.len() == 1 {
            return vec![(first..count, false)];
        }
        let mut work = vec![0; count];
        for (k, &panel) in self.panels.iter().enumerate().skip(first) {
            let (_, width, height) = panel.shape();
            work[k] += width * height * height / 2;
            parent(panel).into_iter().for_each(|parent| work[parent] += work[k]);
        }
        let is_above = |k: usize| work[k] > self.work / (TASKS_OF_EACH * self.scratch.len());
        let (mut tasks, mut from) = (Vec::new(), first);
        for k in
            (first..count).filter(|&k| is_above(k) || parent(self.panels[k]).is_none_or(is_above))
        {
            tasks.push((std::mem::replace(&mut from, k + 1)..k + 1, is_above(k)));
        }
        tasks
    }

    /// Factors the wide panels, once the thin ones have pushed their updates.
    pub(super) fn eliminate_wide(&mut self, given: Given<'_>) -> Result<(), Singular> {
        let first_wide = self.first_wide();
        let Self { panels, rows, updates, values, mirror, inverses, scratch, tasks, .. } = self;
        let Some(&first) = panels.get(first_wide) else { return Ok(()) };
        let mut rest = Target { lower: values, upper: mirror, inverses };
        let thin = take(&mut rest, first.values_at, first_wide).into_source();
        let mut parts = Vec::with_capacity(tasks.len());
        for (range, waits) in tasks.iter().cloned() {
            let (first, last) = (panels[range.start], panels[range.end - 1]);
            let values = last.values_at + last.size() - first.values_at;
            let columns = (last.first + last.width - first.first) as usize;
            parts.push((waits, range, take(&mut rest, values, columns)));
        }
        parts.sort_by_key(|(waits, ..)| *waits);
        let wide = vec![OnceLock::new(); panels.len() - first_wide];
        let finished = &Finished { thin, first_wide, wide, has_failed: false.into() };
        let (parts, alarm) =
            (Mutex::new(parts.into_iter()), (scratch.len() > 1).then(Alarm::current));
        let next = || parts.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work = |thread: usize| {
            let (_armed, failure) = (alarm.clone().map(Alarm::set), Failure(&finished.has_failed));
            let mut own = scratch[thread].lock().unwrap_or_else(PoisonError::into_inner);
            let (scratch, mut meter): (&mut Scratch, _) = (&mut own, Meter::default());
            while let Some((_, range, mut rest)) = next() {
                for k in range {
                    let mut target = take(&mut rest, panels[k].size(), panels[k].width as usize);
                    let structure = (&panels[..], &rows[..], &updates[..]);
                    target.factor(k, structure, given, finished, scratch, &mut meter)?;
                    let _ = finished.wide[k - first_wide].set(target.into_source());
                }
            }
            std::mem::forget(failure);
            Ok(())
        };
        on_each(scratch.len(), work).into_iter().collect()
    }
}
