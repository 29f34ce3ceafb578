//! A smaller problem without the variables that a few simple rules settle, and the way back from it.
//!
//! Each of its solutions gives one of the whole problem. The converse holds for a convex program; on
//! other problems a rule may discard them all, so a failure on the smaller problem proves nothing.

mod rules;

use crate::linalg::{System, multiply};
use crate::problem::{Bounds, Lcp};
use crate::structure;
use rules::{Rules, Singleton};

/// Unless one variable in this many is settled, a smaller problem does not repay its making.
const SETTLED_ONE_IN: usize = 16;

pub(crate) struct Reduction<'a> {
    whole: System<'a>,
    /// That of the variables that are `kept`, if any are.
    pub(crate) problem: Option<Lcp>,
    kept: Vec<usize>,
    /// The other variables, with each multiplier at rest.
    settled: Vec<f64>,
    singletons: Vec<Singleton>,
}

/// A point of the whole problem, and which singletons hold their partner there.
pub(crate) struct Expanded {
    pub(crate) x: Vec<f64>,
    holding: Vec<usize>,
}

impl<'a> Reduction<'a> {
    /// `None` if little is settled, or the rules meet a contradiction.
    pub(crate) fn of(whole: System<'a>) -> Option<Self> {
        let (rules, n) = (Rules::apply(whole)?, whole.n());
        let kept: Vec<usize> = (0..n).filter(|&i| rules.is_open[i]).collect();
        ((n - kept.len()) * SETTLED_ONE_IN >= n).then_some(())?;
        let part = |values: &[f64]| kept.iter().map(|&i| values[i]).collect::<Vec<f64>>();
        let Bounds { lower, upper } = &rules.bounds;
        let build = || {
            let problem = Lcp::new(structure::principal(whole.m, &kept), &part(&rules.d))?;
            problem.with_bounds(&part(lower), &part(upper))
        };
        let problem = (!kept.is_empty()).then(build).transpose().ok()?;
        Some(Self { whole, problem, kept, settled: rules.x, singletons: rules.singletons })
    }

    /// The whole point for `reduced`, which lies within its bounds.
    pub(crate) fn expand(&self, reduced: &[f64]) -> Expanded {
        let mut x = self.settled.clone();
        self.kept.iter().zip(reduced).for_each(|(&i, &value)| x[i] = value);
        let (mut y, mut holding) = (self.whole.y(&x), Vec::new());
        for (k, singleton) in self.singletons.iter().enumerate().rev() {
            let &Singleton { index: i, partner: j, in_row, in_column, limit, .. } = singleton;
            let ([lower, upper], [least, most]) = (singleton.partners_bounds, singleton.own_bounds);
            let is_allowed = if y[j] > 0.0 { x[j] <= lower } else { x[j] >= upper };
            let wrong = if is_allowed { 0.0 } else { y[j] };
            if (in_row * (x[j] - limit)).abs() <= wrong.abs() {
                let value = (x[i] - wrong / in_column).max(least).min(most);
                self.whole.columns().column(i).add_to(&mut y, value - x[i]);
                x[i] = value;
                holding.extend((least < value && value < most).then_some(k));
            }
        }
        Expanded { x, holding }
    }

    /// Applies `inverse`, which belongs to the smaller problem, to a vector of the whole one.
    pub(crate) fn expand_inverse(
        &self,
        Expanded { holding, .. }: &Expanded,
        rhs: &mut [f64],
        inverse: impl FnOnce(&mut [f64]) -> bool,
    ) -> bool {
        let (m, mut rest) = (self.whole.columns(), rhs.to_vec());
        rhs.fill(0.0);
        let mut shift = |j: usize, step: f64, rest: &mut [f64]| {
            rhs[j] += step;
            m.column(j).add_to(rest, -step);
        };
        // A singleton's row decides its partner, and the partner's row decides the singleton.
        let holding = || holding.iter().map(|&k| &self.singletons[k]);
        holding().rev().for_each(|it| shift(it.partner, rest[it.index] / it.in_row, &mut rest));
        let mut inner = rest.clone();
        holding().for_each(|it| inner[it.partner] = 0.0);
        let mut steps: Vec<f64> = self.kept.iter().map(|&i| inner[i]).collect();
        let is_solved = steps.is_empty() || inverse(&mut steps);
        inner.fill(0.0);
        self.kept.iter().zip(steps).for_each(|(&j, step)| inner[j] = step);
        if holding().next().is_some() {
            let image = multiply(self.whole.m, &inner);
            rest.iter_mut().zip(image).for_each(|(rest, image)| *rest -= image);
        }
        holding().for_each(|it| shift(it.index, rest[it.partner] / it.in_column, &mut rest));
        rhs.iter_mut().zip(inner).for_each(|(all, step)| *all += step);
        is_solved
    }
}
