//! The members that an answer blames: those of a conflict, and those of a direction.

use std::collections::HashMap;

use rug::Rational;

use super::ray::AFFORDABLE;
use super::{Checked, Checker};
use crate::answer::fields::{Member, Members};
use crate::conflict::{Conflict, Search, Side, constraints_of, restrict};
use crate::exact::search::{Guess, prove};
use crate::exact::{Proof, RationalLcp};
use crate::problem::LcpData;
use crate::program::{Program, ProgramData};
use crate::{Options, Solver, Status};

impl Checker<'_> {
    pub(super) fn check_conflict(&mut self) -> Checked {
        let Some(saved) = &self.claim.fields.conflict else { return Ok(()) };
        let is_decided =
            self.decide_conflict(saved).map_err(|fault| format!("conflict: {fault}"))?;
        if is_decided { &mut self.checked } else { &mut self.unchecked }.push("conflict");
        Ok(())
    }

    /// Whether all that is said of the conflict was found to be true.
    fn decide_conflict(&self, saved: &Members) -> Checked<bool> {
        let system = &match self.model.program() {
            Some(program) => program.data.clone(),
            None => constraints_of(&LcpData::of(self.lcp)),
        };
        let members = self.members(saved, system)?;
        let part = Program::of(restrict(system, &members).0);
        let options = Options { time_limit: Some(self.time_left()), ..Options::default() };
        let solve = || Solver::new(part.conditions()?, options.clone())?.solve();
        let found = solve().map_err(|error| error.to_string())?;
        let ray = found.ray.as_ref().map(|u| u.as_slice());
        let guess = Guess { x: found.x.as_slice(), y: found.y.as_slice(), ray };
        let weights = ray.map_or_else(|| self.own_weights(&members), |ray| part.duals(ray));
        let search = Search::new(system, &options, self.time_left());
        // As for the ray itself, the solver's exact test is enough. Longer decimals may need more.
        if found.status != Status::Infeasible && !search.refutes(&members, &weights) {
            let exact = self.in_rationals(&members);
            match exact.and_then(|exact| prove(&exact, &guess, &self.budget(AFFORDABLE)).ok()) {
                Some(Proof::Ray(_)) => {}
                None if found.status != Status::Solved => return Ok(false),
                _ => return Err("a point meets all its members".into()),
            }
        }
        if !saved.irreducible {
            return Ok(true);
        }
        let count = |it: &Conflict| it.rows.len() + it.bounds.len();
        let least = match count(&members) {
            1 => return Ok(true),
            _ if part.data.has_crossed_limits() => {
                return Err("one member alone cannot hold".into());
            }
            _ => search.shrink(members.clone(), weights),
        };
        if count(&least) < count(&members) {
            let (fewer, all) = (count(&least), count(&members));
            return Err(format!(
                "it is called irreducible, but {fewer} of its {all} members cannot hold"
            ));
        }
        Ok(least.is_irreducible)
    }

    fn members(&self, saved: &Members, system: &ProgramData<f64>) -> Checked<Conflict> {
        let mut rows = indices("row", &saved.rows, &self.model.row_names(), system.rows.len())?;
        let variables = indices("variable", &saved.bounds, self.model.names(), system.variables())?;
        let sides = saved.sides.clone().unwrap_or_else(|| vec![Side::Both; variables.len()]);
        if sides.len() != variables.len() {
            return Err(format!("there are {} sides for {} bounds", sides.len(), variables.len()));
        }
        let mut bounds: Vec<(usize, Side)> = variables.into_iter().zip(sides).collect();
        rows.sort_unstable();
        bounds.sort_by_key(|bound| bound.0);
        if rows.is_empty() && bounds.is_empty() {
            return Err("it has no members".into());
        }
        Ok(Conflict { rows, bounds, is_irreducible: false })
    }

    /// The weights of the members' rows in the answer's ray.
    fn own_weights(&self, members: &Conflict) -> Vec<f64> {
        let ray = self.claim.fields.ray.clone().unwrap_or_else(|| vec![0.0; self.lcp.n()]);
        let all = self.model.program().map(|program| program.weights(&ray)).unwrap_or(ray);
        members.rows.iter().map(|&i| all[i]).collect()
    }

    fn in_rationals(&self, members: &Conflict) -> Option<RationalLcp> {
        let loaded = self.model.parse::<Rational>().ok()?;
        let system = loaded.program.unwrap_or_else(|| constraints_of(&loaded.data));
        Some(restrict(&system, members).0.feasibility().into())
    }

    pub(super) fn check_direction_variables(&mut self) -> Checked {
        let fields = &self.claim.fields;
        let Some(saved) = &fields.direction_variables else { return Ok(()) };
        let variables = self.model.program().map_or(0, Program::variables);
        let Some(ray) = fields.ray.as_ref() else {
            self.unchecked.push("direction_variables");
            return Ok(());
        };
        let named = indices("variable", saved, self.model.names(), variables)?;
        if !named.into_iter().eq((0..variables).filter(|&j| ray[j] != 0.0)) {
            return Err("`direction_variables` are not those that the ray moves".into());
        }
        self.checked.push("direction_variables");
        Ok(())
    }
}

/// The places of the `members` among `count` of a `kind`, which may have `names`.
fn indices(kind: &str, members: &[Member], names: &[String], count: usize) -> Checked<Vec<usize>> {
    let places: HashMap<&String, usize> = names.iter().zip(0..).collect();
    let mut is_taken = vec![false; count];
    let index = |member: &Member| {
        let (found, label) = match member {
            Member::Name(name) => (places.get(name).copied(), crate::io::quote(name)),
            Member::Number(number) => {
                let whole = number.as_f64().filter(|it| it.fract() == 0.0);
                (whole.and_then(|it| (it as usize).checked_sub(1)), number.to_string())
            }
        };
        match found.filter(|&i| i < count) {
            None => Err(format!("the problem has no {kind} {label}")),
            Some(i) if std::mem::replace(&mut is_taken[i], true) => {
                Err(format!("{kind} {label} is listed twice"))
            }
            Some(i) => Ok(i),
        }
    };
    members.iter().map(index).collect()
}
