//! The checks that need no arithmetic: which fields a status may have, and the names.

use super::{Checked, same_count};
use crate::answer::table::as_text;
use crate::answer::{Claim, printable};
use crate::exact::Proof;
use crate::{Model, Status, WarningKind};

impl Claim {
    /// Whether x is said to solve the whole LCP.
    pub(super) fn claims_solution(&self) -> bool {
        matches!(self.status, Status::Solved | Status::Stationary)
    }

    /// Whether the problem, and the certificate, can have the status at all.
    pub(super) fn check_status_is_possible(&self, model: &Model) -> Checked {
        let Self { status, certificate, .. } = self;
        let is_program = model.program().is_some();
        match status {
            Status::Stalled | Status::Limit => {
                return Err(format!("the status `{status}` claims nothing"));
            }
            Status::Inaccurate => return Err("the status `inaccurate` claims no solution".into()),
            Status::Unbounded | Status::Stationary if !is_program => {
                return Err(format!("only a program can be {status}"));
            }
            Status::NoSolution if is_program => {
                return Err("a program with no solution is infeasible or unbounded".into());
            }
            _ => {}
        }
        let fits = certificate.as_ref().is_none_or(|it| match (status, &it.proof) {
            (Status::Solved | Status::Stationary, Proof::Solution(_) | Proof::Enclosure(_))
            | (Status::Unbounded, Proof::Ray(_)) => true,
            (Status::Infeasible, Proof::Ray(_)) => it.feasible.is_none(),
            _ => false,
        });
        if fits {
            Ok(())
        } else {
            Err(format!("the status `{status}` contradicts the certificate"))
        }
    }

    pub(super) fn check_fields_fit_status(&self, model: &Model) -> Checked {
        let Self { status, fields, digits, certificate, .. } = self;
        let (is_solved, is_unbounded) = (self.claims_solution(), *status == Status::Unbounded);
        let has_ray = is_unbounded || *status == Status::Infeasible;
        let has_cause =
            [&fields.cause, &fields.cause_kind, &fields.advice].iter().any(|it| it.is_some());
        for (field, is_given, fits) in [
            ("the ray", fields.ray.is_some(), has_ray),
            ("the direction", fields.direction.is_some(), is_unbounded),
            ("the direction", fields.direction_variables.is_some(), is_unbounded),
            ("the conflict", fields.conflict.is_some(), *status == Status::Infeasible),
            ("the digits", digits.is_some(), is_solved || is_unbounded),
            ("the objective", fields.objective.is_some(), is_solved),
            ("the backward error", fields.backward_error.is_some(), is_solved),
            ("the selection", fields.selected.is_some(), is_solved),
            ("the cause of a failure", has_cause, false),
        ] {
            if is_given && !fits {
                return Err(format!("the status `{status}` contradicts {field}"));
            }
        }
        if certificate.is_some() && fields.certificate_reason.is_some() {
            return Err("the answer has a certificate, and a reason why it has none".into());
        }
        let mut warnings = fields.warnings.iter().flatten();
        let of_program = fields.objective.is_some()
            || fields.variables.is_some()
            || fields.constraints.is_some()
            || warnings.any(|warning| warning.kind == WarningKind::Nonconvex.name());
        match of_program && model.program().is_none() {
            true => Err("the answer is that of a program, but the problem is an LCP".into()),
            false => Ok(()),
        }
    }

    /// Returns the field's name if it is there.
    pub(super) fn check_names(&self, model: &Model) -> Checked<Option<&'static str>> {
        let Some(names) = &self.fields.names else { return Ok(None) };
        same_count("names", names.len(), model.names().len())?;
        for (i, (saved, due)) in (1..).zip(names.iter().zip(model.names())) {
            self.same_name(format_args!("row {i}"), saved, due)?;
        }
        Ok(Some("names"))
    }

    pub(super) fn same_name(
        &self,
        place: impl std::fmt::Display,
        saved: &str,
        due: &str,
    ) -> Checked {
        // A spreadsheet may have taken the apostrophe of a guarded name away.
        let in_table = || [as_text(due), printable(due)];
        if saved == due || (self.is_table && in_table().iter().any(|it| it.trim() == saved)) {
            return Ok(());
        }
        let (saved, due) = (crate::io::quote(saved), crate::io::quote(due));
        Err(format!("{place} is named {saved}, but {due} in the problem"))
    }
}
