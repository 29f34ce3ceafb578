//! What the comments at the top of a file tell of its writer's conventions.

use super::fields::is_comment;
use crate::program::{ProgramData, Scalar};

/// The comments before the first section.
pub(super) struct Preamble<'a>(Vec<&'a str>);

impl<'a> Preamble<'a> {
    pub(super) fn of(text: &'a str) -> Self {
        Self(text.lines().take(32).take_while(|line| is_comment(line)).collect())
    }

    fn has(&self, start: &str) -> bool {
        self.0.iter().any(|line| line.starts_with(start))
    }

    /// Sets the sense and the constant from what OBJSENSE and the objective's RHS say.
    pub(super) fn settle<T: Scalar>(
        &self,
        program: &mut ProgramData<T>,
        (is_maximum, right_hand_side): (Option<bool>, Option<T>),
        notes: &mut Vec<String>,
    ) {
        let is_glpk = self.has("* Problem:") && self.has("* Class:") && self.has("* Non-zeros:");
        let is_negated = self.has("*<meta origsense='MAX'") && is_maximum.is_none();
        // By default PuLP states the sense in no other way.
        let is_maximum_in_comment = self.has("*SENSE:Max");
        program.maximize = is_maximum.unwrap_or(is_maximum_in_comment);
        let note = match (is_maximum, is_maximum_in_comment) {
            (None, true) => "the objective is maximized, as the comment *SENSE says",
            (Some(false), true) => {
                "the objective is minimized, as OBJSENSE says, and not as the comment *SENSE does"
            }
            (None, _) if is_glpk => {
                "GLPK saves no sense, so the objective is minimized; to maximize, add a line OBJSENSE MAX before ROWS"
            }
            _ if is_negated => {
                "lp_solve has negated an objective to maximize, so the optimum has the opposite sign"
            }
            _ => "",
        };
        notes.extend((!note.is_empty()).then(|| note.into()));

        let Some(value) = right_hand_side.filter(|value| *value != T::zero()) else { return };
        // In negating an objective, lp_solve leaves its RHS as it was.
        let is_as_written = is_glpk || is_negated;
        program.constant = if is_as_written { value } else { -value };
        let constant = program.constant.to_double();
        if is_as_written {
            let writer = if is_glpk { "GLPK" } else { "lp_solve" };
            notes.push(format!("the objective's constant is {constant:?}, as {writer} means it; most solvers would read its opposite"));
        } else if self.has("*<meta creator='lp_solve") {
            notes.push(format!("the objective's constant is {constant:?}, as most solvers read it; lp_solve itself would read its opposite"));
        }
    }
}
