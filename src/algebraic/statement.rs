//! A model as its file states it.

use super::expression::{Body, Differentiator, Evaluator, Expressions, Gradients, MAX_ENTRIES};
use crate::error::{Error, Result};
use crate::problem::Bounds;

/// The most names in a message, and the most characters of each.
pub(super) const LISTED: usize = 5;
const NAME_LENGTH: usize = 60;

/// What a row asks of its body.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Demand {
    /// It lies between these limits, which may be equal or infinite.
    Between(f64, f64),
    /// It is complementary to a variable. The flags tell which of its bounds the condition states.
    Complements { variable: usize, lower: bool, upper: bool },
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) body: Body,
    pub(crate) demand: Demand,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Objective {
    pub(crate) body: Body,
    pub(crate) maximize: bool,
}

/// `lower` ≤ `variable` ≤ `upper` is complementary to `sign` times the excess of `row`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    pub(super) variable: usize,
    /// A variable that is fixed, or that occurs nowhere, needs none.
    pub(super) row: Option<usize>,
    pub(super) sign: f64,
    pub(super) lower: f64,
    pub(super) upper: f64,
    /// Whether the model states it as a condition.
    pub(super) is_stated: bool,
}

/// Either list may be empty. The objectives follow the rows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    pub(crate) variables: Vec<String>,
    pub(crate) rows: Vec<String>,
}

impl Names {
    /// Variable `j`, for a message.
    pub(crate) fn variable(&self, j: usize) -> String {
        label("variable", j, self.variables.get(j))
    }

    /// Row `i`, for a message.
    pub(crate) fn row(&self, i: usize) -> String {
        label("row", i, self.rows.get(i))
    }

    /// Objective `k` of a model with `rows` rows, for a message.
    pub(crate) fn objective(&self, rows: usize, k: usize) -> String {
        label("objective", k, self.rows.get(rows + k))
    }

    /// Variable `j`, for an answer. The default is AMPL's own.
    pub(super) fn of_variable(&self, j: usize) -> String {
        self.variables.get(j).cloned().unwrap_or_else(|| format!("_svar[{}]", j + 1))
    }

    pub(super) fn of_row(&self, i: usize) -> String {
        self.rows.get(i).cloned().unwrap_or_else(|| format!("_scon[{}]", i + 1))
    }
}

fn label(kind: &str, index: usize, name: Option<&String>) -> String {
    let Some(name) = name else { return format!("{kind} {}", index + 1) };
    let printable = |c: char| if c.is_control() { '?' } else { c };
    let shown: String = name.chars().take(NAME_LENGTH).map(printable).collect();
    format!("{kind} {shown}{}", if name.chars().nth(NAME_LENGTH).is_some() { "..." } else { "" })
}

/// The labels of the first few of `indices`.
pub(super) fn list(indices: &[usize], label: impl Fn(usize) -> String) -> String {
    let first: Vec<String> = indices.iter().take(LISTED).map(|&index| label(index)).collect();
    match indices.len() - first.len() {
        0 => first.join(", "),
        more => format!("{} and {more} more", first.join(", ")),
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub(crate) expressions: Expressions,
    pub(crate) rows: Vec<Row>,
    pub(crate) objective: Option<Objective>,
    /// They may cross.
    pub(crate) bounds: Bounds,
    pub(crate) start: Vec<Option<f64>>,
    pub(crate) names: Names,
}

impl Statement {
    pub(super) fn variables(&self) -> usize {
        self.start.len()
    }

    pub(super) fn is_free(&self, j: usize) -> bool {
        self.bounds.lower[j] == f64::NEG_INFINITY && self.bounds.upper[j] == f64::INFINITY
    }

    /// Names a variable whose bounds cross, if any do.
    pub(crate) fn crossed_bounds(&self) -> Option<String> {
        let j = (0..self.variables()).find(|&j| self.bounds.lower[j] > self.bounds.upper[j])?;
        Some(format!("{} has a lower bound above its upper one", self.names.variable(j)))
    }

    /// Each limit of an inequality that complements nothing: its row, its value, and the sign that the
    /// body less that must have.
    pub(super) fn side_limits(&self) -> impl Iterator<Item = (usize, f64, f64)> {
        let limits = self.rows.iter().enumerate().filter_map(|(i, row)| match row.demand {
            Demand::Between(lower, upper) if lower != upper => {
                Some([(i, lower, 1.0), (i, upper, -1.0)])
            }
            _ => None,
        });
        limits.flatten().filter(|limit| limit.1.is_finite())
    }

    /// The right-hand side of row `i`, if it is an equation.
    pub(super) fn right_side(&self, i: usize) -> Option<f64> {
        match self.rows[i].demand {
            Demand::Between(lower, upper) if lower == upper => Some(lower),
            _ => None,
        }
    }

    /// The body of row `i`, less its right-hand side if it has one.
    pub(super) fn excess(&self, evaluator: &mut Evaluator<'_>, i: usize) -> f64 {
        evaluator.value(&self.rows[i].body) - self.right_side(i).unwrap_or(0.0)
    }

    pub(super) fn evaluator(&self, values: Vec<f64>) -> Evaluator<'_> {
        Evaluator::new(&self.expressions, values)
    }

    pub(super) fn differentiator(&self, values: Vec<f64>) -> Result<Differentiator<'_>> {
        Differentiator::new(&self.expressions, values).ok_or_else(too_dense)
    }

    /// The gradient of each row.
    pub(super) fn gradients(&self, values: Vec<f64>) -> Result<Gradients> {
        let bodies = self.rows.iter().map(|row| &row.body);
        self.differentiator(values)?.gradients(bodies).ok_or_else(too_dense)
    }

    /// For each row: how far it is from holding at `values`, or ∞ if it is undefined there.
    pub(super) fn violations(&self, values: &[f64]) -> Vec<f64> {
        let mut evaluator = self.evaluator(values.to_vec());
        let violation = |row: &Row| match (evaluator.value(&row.body), row.demand) {
            (body, _) if !body.is_finite() => f64::INFINITY,
            (body, Demand::Between(lower, upper)) => (lower - body).max(body - upper).max(0.0),
            (body, Demand::Complements { variable, .. }) => {
                self.bounds.violation(variable, values[variable], body).abs()
            }
        };
        self.rows.iter().map(violation).collect()
    }

    /// Row `i` for a message, with the variable that it complements.
    pub(super) fn describe(&self, i: usize) -> String {
        match self.rows[i].demand {
            Demand::Complements { variable, .. } => {
                format!("{} (with {})", self.names.row(i), self.names.variable(variable))
            }
            Demand::Between(..) => self.names.row(i),
        }
    }
}

pub(super) fn too_dense() -> Error {
    Error::Unsupported(format!(
        "the derivatives have over {MAX_ENTRIES} entries; make a long sum that many rows share a \
         variable, with an equation of its own"
    ))
}
