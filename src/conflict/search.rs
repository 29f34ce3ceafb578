//! Shrinks the support of a Farkas ray until no member can be left out.
//!
//! The irreducible sets are the supports of the extreme rays (Gleeson and Ryan), so one LP finds one.
//! An exact rank then proves that it is irreducible. Where that fails, members are left out in turn.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use super::members::{Conflict, Side};
#[cfg(feature = "exact")]
use super::rational::exact_ray;
use super::subsystem::restrict;
use crate::accept::judge_ray;
use crate::budget::Budget;
use crate::face::{Enclosure, Instance, enclose_ray, random_factor};
use crate::linalg::markowitz::Factors;
use crate::number::{Field, max_abs};
use crate::presolve::Analysis;
use crate::problem::Uncertainty;
use crate::program::{Interval, Program, ProgramData};
use crate::run::{Limits, Options, Solution, Status};
use crate::solver::Solver;

/// The LPs that are tried on one set, each with other costs.
const TRIES: usize = 3;

/// The weights of an LP's answer below each of these shares of the largest are dropped in turn.
const NOISE_LEVELS: [f64; 3] = [0.0, 1e-13, 1e-9];

/// Members that are known to contradict each other, with a weight for each row that shows it.
struct Contradiction {
    members: Conflict,
    weights: Vec<f64>,
    /// Whether an exact ray needs all the members.
    is_support: bool,
}

pub(crate) struct Search<'a> {
    system: &'a ProgramData<f64>,
    /// Those of the solves, which keep only the caller's threads and flag.
    options: Options,
    clock: (Instant, Duration),
}

impl<'a> Search<'a> {
    pub(crate) fn new(system: &'a ProgramData<f64>, options: &Options, time: Duration) -> Self {
        let (threads, cancel) = (options.threads, options.cancel.clone());
        let options = Options { threads, cancel, ..Options::default() };
        Self { system, options, clock: (Instant::now(), time) }
    }

    /// A conflict among the rows that have `weights` in a ray, and the bounds.
    pub(crate) fn conflict(&self, weights: &[f64]) -> Conflict {
        let crossed = |limits: &[Interval<f64>]| limits.iter().position(Interval::is_empty);
        let alone = Conflict { is_irreducible: true, ..Conflict::default() };
        if let Some(j) = crossed(&self.system.bounds) {
            return Conflict { bounds: vec![(j, Side::Both)], ..alone };
        }
        if let Some(i) = crossed(&self.system.rows) {
            return Conflict { rows: vec![i], ..alone };
        }
        let rows: Vec<usize> = (0..weights.len()).filter(|&i| weights[i] != 0.0).collect();
        let weights: Vec<f64> = rows.iter().map(|&i| weights[i]).collect();
        let mut members = Conflict { rows, ..Conflict::default() };
        let is_bounded =
            |&j: &usize| self.system.bounds[j].lower.or(self.system.bounds[j].upper).is_some();
        let variables = restrict(self.system, &members).1.into_iter();
        members.bounds = variables.filter(is_bounded).map(|j| (j, Side::Both)).collect();
        self.shrink(members, weights)
    }

    /// The least that can be found of `members`, which contradict each other by these `weights`.
    pub(crate) fn shrink(&self, members: Conflict, weights: Vec<f64>) -> Conflict {
        let mut found = self.support(&members, &weights, true).unwrap_or(Contradiction {
            members,
            weights,
            is_support: false,
        });
        // A member that a set cannot spare, none of its subsets can.
        let (mut tried, mut is_decided) = (HashSet::new(), true);
        let is_irreducible = loop {
            if self.is_circuit(&found) {
                break true;
            }
            if let Some(smaller) = (0..TRIES).find_map(|seed| self.extreme_ray(&found, seed)) {
                found = smaller;
                continue;
            }
            let Conflict { rows, bounds, .. } = &found.members;
            let keys = rows.iter().map(|&i| (true, i)).chain(bounds.iter().map(|it| (false, it.0)));
            let mut untried = keys.enumerate().filter(|(_, key)| tried.insert(*key));
            let smaller = untried.find_map(|(k, _)| {
                let outcome = self.decide(found.members.without(k));
                is_decided &= outcome.is_some();
                outcome.flatten()
            });
            match smaller {
                Some(smaller) => found = smaller,
                None => break is_decided,
            }
        };
        Conflict { is_irreducible, ..found.members }
    }

    /// Whether an exact ray near these `weights` shows that the `members` contradict each other.
    #[cfg(feature = "exact")]
    pub(crate) fn refutes(&self, members: &Conflict, weights: &[f64]) -> bool {
        self.support(members, weights, true).is_some()
    }

    fn time_left(&self) -> Option<Duration> {
        let left = self.clock.1.saturating_sub(self.clock.0.elapsed());
        (!left.is_zero() && !self.options.cancel.is_cancelled()).then_some(left)
    }

    fn limited(&self) -> Option<Options> {
        Some(Options { time_limit: Some(self.time_left()?), ..self.options.clone() })
    }

    fn solve(&self, program: &ProgramData<f64>) -> Option<Solution> {
        Solver::new(program.conditions().into_lcp().ok()?, self.limited()?).ok()?.solve().ok()
    }

    /// A contradiction among the `members`, or `Some(None)` if a point meets them all.
    fn decide(&self, members: Conflict) -> Option<Option<Contradiction>> {
        self.time_left()?;
        if members.rows.is_empty() {
            return Some(None);
        }
        let part = Program::of(restrict(self.system, &members).0);
        let found = self.solve(&part.data)?;
        if found.status == Status::Solved {
            return Some(None);
        }
        let weights =
            part.duals(found.ray.filter(|_| found.status == Status::Infeasible)?.as_slice());
        let support = self.support(&members, &weights, true);
        Some(support.or(Some(Contradiction { members, weights, is_support: false })))
    }

    /// The members that the exact ray near `weights` needs, if there is one. Weights that
    /// `are_known` to lead to one are worth rational arithmetic.
    fn support(
        &self,
        members: &Conflict,
        weights: &[f64],
        are_known: bool,
    ) -> Option<Contradiction> {
        let options = &self.limited()?;
        let (part, variables) = restrict(self.system, members);
        let (problem, starts) = (&part.feasibility().into_lcp().ok()?, part.multiplier_starts());
        let u = Program::of(part).point(&vec![0.0; variables.len()], weights, problem.n());
        let (analysis, limits) = (&Analysis::default(), &Limits::new(options));
        let ray = enclose_ray(Instance::new(problem, analysis, limits, options.tolerance), &u);
        let ray = ray.filter(|ray| judge_ray(problem, ray).is_some());
        let ray = ray.or_else(|| are_known.then(|| exact_ray(problem, &u, limits))?)?;
        let counts = |entry: &&Enclosure| **entry != Enclosure::default();
        let weight = |(&i, row): (&usize, &[usize])| {
            Some((i, ray.u[row[0]..row[1]].iter().find(counts)?.value))
        };
        let (rows, weights) = members.rows.iter().zip(starts.windows(2)).filter_map(weight).unzip();
        let side = |&Enclosure { value, error }: &Enclosure| match value.abs() > error {
            true if value > 0.0 => Side::Upper,
            true => Side::Lower,
            false => Side::Both,
        };
        let slopes = variables.iter().zip(&ray.slopes).filter(|(_, slope)| counts(slope));
        let bounds = slopes.map(|(&j, slope)| (j, side(slope))).collect();
        let members = Conflict { rows, bounds, is_irreducible: false };
        Some(Contradiction { members, weights, is_support: true })
    }

    /// Whether the rows have only one dependence in the variables with no bound among the members.
    /// Then every ray needs them all. A rank modulo a prime is never above the true one.
    fn is_circuit(&self, found: &Contradiction) -> bool {
        let Some(time) = self.time_left().filter(|_| found.is_support) else { return false };
        let part = restrict(self.system, &found.members).0;
        let reading = Uncertainty::of(part.a.iter().map(|entry| entry.2));
        let mut entries: Vec<_> = part.a.iter().map(|&(i, j, a)| (j, i, a)).collect();
        entries.retain(|&(j, ..)| part.bounds[j].lower.or(part.bounds[j].upper).is_none());
        entries.sort_by_key(|&(j, i, _)| (j, i));
        let mut columns = vec![Vec::new(); part.variables()];
        for repeats in entries.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let residue = reading.residue(repeats.iter().map(|entry| entry.2).sum());
            columns[repeats[0].0].extend((!residue.is_zero()).then_some((repeats[0].1, residue)));
        }
        let is_cancelled = || self.options.cancel.is_cancelled();
        let budget = &Budget::new(u64::MAX, Some(time), &is_cancelled);
        let factors = Factors::new(part.rows.len(), columns, budget);
        factors.is_ok_and(|factors| factors.pivots().len() + 1 == part.rows.len())
    }

    /// A smaller contradiction from the LP that makes the weights contradict each other the most for
    /// their cost. The costs are irregular, so that only a vertex is optimal.
    fn extreme_ray(&self, found: &Contradiction, seed: usize) -> Option<Contradiction> {
        self.time_left()?;
        let part = restrict(self.system, &found.members).0;
        let (count, signs) = (part.rows.len(), found.weights.iter().map(|weight| weight.signum()));
        let signs: Vec<f64> = signs.collect();
        let limit = |(row, &sign): (&Interval<f64>, &f64)| {
            if sign > 0.0 { row.lower } else { row.upper.map(|it| -it) }
        };
        let mut gains: Vec<f64> = part.rows.iter().zip(&signs).map(limit).collect::<Option<_>>()?;
        let mut a: Vec<_> = part.a.iter().map(|&(i, j, a)| (j, i, signs[i] * a)).collect();
        for (j, Interval { lower, upper }) in part.bounds.iter().enumerate() {
            for (sign, bound) in [(1.0, lower), (-1.0, upper)] {
                a.extend(bound.map(|_| (j, gains.len(), sign)));
                gains.extend(bound.map(|bound| sign * bound));
            }
        }
        let mut costs = vec![0.0_f64; gains.len()];
        a.iter().for_each(|&(_, k, a)| costs[k] = costs[k].max(a.abs()));
        let cost = |k: usize| {
            let size = if costs[k] > 0.0 { costs[k] } else { 1.0 };
            (part.variables(), k, size * (1.0 + 0.25 * random_factor(seed, k, costs.len())))
        };
        a.extend((0..gains.len()).map(cost));
        let equal = |value: f64| Interval { lower: Some(value), upper: Some(value) };
        let rows = (0..part.variables()).map(|_| equal(0.0)).chain([equal(1.0)]).collect();
        let vertex =
            self.solve(&ProgramData { maximize: true, a, rows, ..ProgramData::linear(gains) })?;
        let largest = max_abs((0..count).map(|k| vertex.x[k] * costs[k]));
        NOISE_LEVELS.into_iter().find_map(|noise| {
            let counts = |k: usize| costs[k] == 0.0 || vertex.x[k] * costs[k] > noise * largest;
            let weights: Vec<f64> =
                (0..count).map(|k| if counts(k) { signs[k] * vertex.x[k] } else { 0.0 }).collect();
            self.support(&found.members, &weights, false)
                .filter(|next| next.members.len() < found.members.len())
        })
    }
}

#[cfg(not(feature = "exact"))]
fn exact_ray(_: &crate::Lcp, _: &[f64], _: &Limits<'_>) -> Option<crate::face::EnclosedRay> {
    None
}
