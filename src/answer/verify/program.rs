//! The fields of a program's answer, which all follow from x.

use super::slack::{Slack, Terms, agree};
use super::{Checked, Checker, Evidence, same_count};
use crate::program::Program;
use crate::{Status, WarningKind};

/// An objective that was summed plainly is excused its cancellation up to this part of its size,
/// or of 1 if that is more.
const CANCELLATION: f64 = 1e-6;

impl Checker<'_> {
    /// x from the named values and duals, if all are there.
    pub(super) fn point_of_program(&self) -> Option<Checked<Vec<f64>>> {
        let (program, fields) = (self.model.program()?, &self.claim.fields);
        let values: Option<Vec<f64>> = fields.variables.iter().flatten().map(|v| v.value).collect();
        let duals: Option<Vec<f64>> = fields.constraints.iter().flatten().map(|c| c.dual).collect();
        let (values, duals) = (values.filter(|_| fields.variables.is_some())?, duals?);
        let counted = same_count("variables", values.len(), program.variables())
            .and_then(|()| same_count("constraints", duals.len(), program.constraints()));
        Some(counted.map(|()| program.point(&values, &duals, self.lcp.n())))
    }

    pub(super) fn check_program(&mut self, x: &[f64], slack: &Slack) -> Checked {
        let Some(program) = self.model.program() else { return Ok(()) };
        self.check_variables(program, x, slack)?;
        self.check_constraints(program, x)?;
        self.check_objective(program, x)
    }

    fn check_variables(&mut self, program: &Program, x: &[f64], slack: &Slack) -> Checked {
        let Some(variables) = &self.claim.fields.variables else { return Ok(()) };
        same_count("variables", variables.len(), program.variables())?;
        // The duals of a point that solves nothing do not give its multipliers back.
        let has_multipliers =
            self.claim.fields.x.is_some() || self.claim.status != Status::Infeasible;
        for (j, variable) in variables.iter().enumerate() {
            let place = self.place("variable", j, &variable.name, program.variable_names())?;
            compare(&place, "value", variable.value, x[j], x[j].abs() * f64::EPSILON)?;
            let (cost, due) = (variable.reduced_cost, program.oriented(slack.y[j]));
            compare(
                &place,
                "reduced cost",
                cost.filter(|_| has_multipliers),
                due,
                slack.allowed[j],
            )?;
        }
        self.checked.push("variables");
        self.unchecked.extend((!has_multipliers).then_some("reduced_cost"));
        Ok(())
    }

    fn check_constraints(&mut self, program: &Program, x: &[f64]) -> Checked {
        let Some(constraints) = &self.claim.fields.constraints else { return Ok(()) };
        same_count("constraints", constraints.len(), program.constraints())?;
        let (activities, duals) = (program.activities(x), program.duals(x));
        let mut terms = vec![Terms::default(); constraints.len()];
        program.data.a.iter().for_each(|&(i, j, a)| terms[i].add(a * x[j]));
        for (i, row) in constraints.iter().enumerate() {
            let place = self.place("constraint", i, &row.name, program.constraint_names())?;
            let size = terms[i].size.min(1.0 + activities[i].abs());
            let allowed = terms[i].rounding() + self.strict_tolerance() * size;
            compare(&place, "activity", row.activity, activities[i], allowed)?;
            compare(&place, "dual", row.dual, duals[i], duals[i].abs() * f64::EPSILON)?;
        }
        self.checked.push("constraints");
        Ok(())
    }

    /// How a message names entry `k`, once its saved name is found to be the problem's.
    fn place(
        &self,
        noun: &str,
        k: usize,
        saved: &Option<String>,
        names: &[String],
    ) -> Checked<String> {
        let (numbered, due) =
            (format!("{noun} {}", k + 1), names.get(k).map_or("", String::as_str));
        saved.iter().try_for_each(|saved| self.claim.same_name(&numbered, saved, due))?;
        Ok(if due.is_empty() { numbered } else { format!("{noun} {}", crate::io::quote(due)) })
    }

    fn check_objective(&mut self, program: &Program, x: &[f64]) -> Checked {
        let Some(saved) = self.claim.fields.objective else { return Ok(()) };
        let (data, due) = (&program.data, program.objective(x));
        let mut terms = Terms::default();
        terms.add(data.constant);
        data.c.iter().zip(x).for_each(|(c, v)| terms.add(c * v));
        data.q.iter().for_each(|&(i, j, q)| terms.add(0.5 * q * x[i] * x[j]));
        let cancelled = terms.rounding().min(CANCELLATION * due.abs().max(1.0));
        if !agree(saved, due, self.strict_tolerance() * due.abs() + cancelled) {
            return Err(format!("the objective is {saved:?}, but x gives {due:?}"));
        }
        self.checked.push("objective");
        Ok(())
    }

    /// `convex` and its warning. A point that is only stationary is called so in `evidence`.
    pub(super) fn check_convexity(&mut self, evidence: &mut Evidence) -> Checked {
        let fields = &self.claim.fields;
        // The other warnings are the solver's estimates.
        self.unchecked.extend(fields.warnings.as_ref().map(|_| "warnings"));
        let Some(program) = self.model.program() else {
            self.unchecked.extend(fields.convex.map(|_| "convex"));
            return Ok(());
        };
        let convex = program.is_convex(self.claim.status);
        match (fields.convex, convex) {
            (Some(saved), Some(due)) if saved != due => {
                return Err(format!("`convex` is {saved}, but the program's is {due}"));
            }
            (Some(_), Some(_)) => self.checked.push("convex"),
            (Some(_), None) => self.unchecked.push("convex"),
            (None, _) => {}
        }
        let mut warnings = fields.warnings.iter().flatten();
        if convex == Some(true) && warnings.any(|it| it.kind == WarningKind::Nonconvex.name()) {
            return Err("the program is convex, but a warning denies it".into());
        }
        if convex != Some(true) && self.claim.status == Status::Solved {
            return Err(format!("the status is `solved`, but {}", Program::doubt(convex)));
        }
        if convex != Some(true) && self.claim.status == Status::Stationary {
            evidence.reason += &format!("; {}", Program::doubt(convex));
        }
        Ok(())
    }
}

fn compare(place: &str, field: &str, saved: Option<f64>, due: f64, allowed: f64) -> Checked {
    match saved {
        Some(saved) if !agree(saved, due, allowed) => {
            Err(format!("{place}: the {field} is {saved:?}, but x gives {due:?}"))
        }
        _ => Ok(()),
    }
}
