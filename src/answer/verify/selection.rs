//! What an answer says of the set of solutions. That has no short proof, so the selection is
//! made again from x.

use super::{Checked, Checker};
use crate::answer::fields::Choice;
use crate::{Options, Selection};

/// Separate pieces may have the same least norm, up to this much rounding.
const TIE: f64 = 1e-14;

impl Checker<'_> {
    pub(super) fn check_selection(&mut self, x: Option<&[f64]>) -> Checked {
        let (Some(choice), Some(x)) = (&self.claim.fields.selected, x) else { return Ok(()) };
        match self.confirms(choice, x).map_err(|fault| format!("selected: {fault}"))? {
            true => self.checked.push("selected"),
            false => self.unchecked.push("selected"),
        }
        Ok(())
    }

    /// False if the selection can be neither confirmed nor refuted.
    fn confirms(&self, choice: &Choice<f64>, x: &[f64]) -> Checked<bool> {
        let selections = [Selection::LeastNorm, Selection::MaxComplementary];
        let selection = selections.into_iter().find(|it| it.name() == choice.selection);
        let selection = selection.ok_or("there is no such selection")?;
        let sets = partition(choice, x.len())?;
        if choice.caveat.is_some() {
            return Err("a selection with a caveat is `inaccurate`".into());
        }
        let tolerance = self.tolerance.max(Options::default().tolerance);
        let options = Options {
            tolerance,
            time_limit: Some(self.time_left()),
            select: Some(selection),
            weights: choice.weights.clone(),
            ..Options::default()
        };
        let again = self.model.clone().solve_with(&options, Some(x), None);
        let again = again.map_err(|error| error.to_string())?;
        let solution = again.solution();
        let Some(due) = solution.selected.as_ref().filter(|due| due.caveat.is_none()) else {
            return Ok(false);
        };
        for (name, saved, due) in
            [("I", &sets[0], &due.i), ("J", &sets[1], &due.j), ("K", &sets[2], &due.k)]
        {
            if let Some(i) = saved.iter().find(|i| due.binary_search(i).is_err()) {
                return Err(format!("row {} is not in {name}", i + 1));
            }
            if saved.len() != due.len() {
                return Err(format!(
                    "{name} has {} rows, but should have {}",
                    saved.len(),
                    due.len()
                ));
            }
        }
        match (choice.unique, due.unique) {
            (Some(saved), Some(due)) if saved != due => {
                return Err(format!("`unique` is {saved}, but should be {due}"));
            }
            (Some(_), None) => return Ok(false),
            _ => {}
        }
        if selection == Selection::MaxComplementary {
            return self.check_away_from_bounds(&sets, x).map(|()| true);
        }
        let weight = |i: usize| choice.weights.as_ref().map_or(1.0, |weights| weights[i]);
        let square =
            |v: &dyn Fn(usize) -> f64| (0..x.len()).map(|i| weight(i) * v(i) * v(i)).sum::<f64>();
        let (own, least) = (square(&|i| x[i]), square(&|i| solution.x[i]));
        match own > least * (1.0 + TIE) && square(&|i| x[i] - solution.x[i]) > tolerance * own {
            false => Ok(true),
            // Without its weights, x may be right for others.
            true if choice.weights.is_none() => Ok(false),
            true => Err(format!(
                "x has the norm {:?}, but a solution has {:?}",
                own.sqrt(),
                least.sqrt()
            )),
        }
    }

    fn check_away_from_bounds(&self, [inside, pushed, _]: &[Vec<usize>; 3], x: &[f64]) -> Checked {
        let (lower, upper, y) = (self.lcp.lower(), self.lcp.upper(), self.lcp.slack(x));
        let on_bound = inside.iter().find(|&&i| x[i] == lower[i] || x[i] == upper[i]);
        match on_bound.or(pushed.iter().find(|&&i| y[i] == 0.0 && lower[i] < upper[i])) {
            Some(i) => Err(format!("row {}: x is not maximally complementary", i + 1)),
            None => Ok(()),
        }
    }
}

/// I, J and K counted from 0, if they hold each of the `n` rows once, or else in both I and J.
fn partition(choice: &Choice<f64>, n: usize) -> Checked<[Vec<usize>; 3]> {
    let sorted = |sets: [&[f64]; 2]| {
        let mut rows = sets.concat();
        rows.sort_by(f64::total_cmp);
        rows
    };
    let mut either = sorted([&choice.i, &choice.j]);
    either.dedup();
    let has_repeats = |set: &Vec<f64>| sorted([set, &[]]).windows(2).any(|it| it[0] == it[1]);
    let is_whole = sorted([&either, &choice.k]).into_iter().eq((1..=n).map(|row| row as f64));
    if !is_whole || has_repeats(&choice.i) || has_repeats(&choice.j) {
        return Err(format!("I, J and K must hold each row from 1 to {n} once"));
    }
    Ok([&choice.i, &choice.j, &choice.k]
        .map(|set| set.iter().map(|&row| row as usize - 1).collect()))
}
