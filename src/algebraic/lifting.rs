//! Undoes what Pyomo adds to a condition: a variable for each side, and an equation to define it.

use super::expression::Node;
use super::pairing::Pairing;
use super::statement::{Pair, Statement};

/// A variable that is left out of the system. An equation gives its value afterwards.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lifted {
    pub(super) variable: usize,
    pub(super) equation: usize,
    /// That of the variable in the equation: ±1, so that eliminating it rounds nothing.
    pub(super) coefficient: f64,
}

/// Where a variable occurs.
#[derive(Clone, Copy, Default)]
pub(super) struct Uses {
    rows: usize,
    is_nonlinear: bool,
    /// An equation in which its coefficient is ±1.
    equation: Option<(usize, f64)>,
}

impl Uses {
    /// Its equation and its coefficient there, if it occurs in just so many `rows`, and only linearly.
    pub(super) fn only_equation(&self, rows: usize) -> Option<(usize, f64)> {
        self.equation.filter(|_| self.rows == rows && !self.is_nonlinear)
    }
}

/// Eliminates the lifted variables from `pairing`, and returns them.
pub(super) fn eliminate(statement: &Statement, pairing: &mut Pairing) -> Vec<Lifted> {
    let (uses, mut lifted) = (uses(statement), Vec::new());
    let definition = |variable: usize, rows: usize, pairing: &Pairing| {
        let (equation, coefficient) = uses[variable].only_equation(rows)?;
        pairing.is_open_row[equation].then_some(Lifted { variable, equation, coefficient })
    };
    for k in 0..pairing.pairs.len() {
        // v ⟂ w with w = f(x) becomes v ⟂ f(x).
        if let Some(row) = pairing.pairs[k].row
            && let Some((&[(w, factor)], 0.0)) = linear_form(statement, row)
            && factor.abs() == 1.0
            && statement.is_free(w)
            && pairing.is_open_variable[w]
            && let Some(side) = definition(w, 2, pairing)
        {
            pairing.close(side.equation, w);
            pairing.pairs[k].row = Some(side.equation);
            pairing.pairs[k].sign = -factor * side.coefficient;
            lifted.push(side);
        }
        // v ⟂ f(x) with v = ±xⱼ + constant becomes xⱼ ⟂ ±f(x).
        if let Some(side) = definition(pairing.pairs[k].variable, 1, pairing)
            && let Some(pair) = shift(statement, &pairing.pairs[k], &side)
            && pairing.is_open_variable[pair.variable]
        {
            pairing.close(side.equation, pair.variable);
            pairing.pairs[k] = pair;
            lifted.push(side);
        }
    }
    lifted
}

/// `pair` in terms of the other variable of its defining equation, whose own bounds must not cut
/// into those that it takes over.
fn shift(statement: &Statement, pair: &Pair, side: &Lifted) -> Option<Pair> {
    let (&[first, second], constant) = linear_form(statement, side.equation)? else { return None };
    let (variable, factor) = if first.0 == side.variable { second } else { first };
    let right_side = statement.right_side(side.equation)? - constant;
    let ends = [pair.lower, pair.upper].map(|v| factor * (right_side - side.coefficient * v));
    let (lower, upper) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
    let bounds = &statement.bounds;
    let fits = bounds.lower[variable] <= lower && upper <= bounds.upper[variable];
    let sign = -factor * side.coefficient * pair.sign;
    (factor.abs() == 1.0 && fits).then_some(Pair { variable, sign, lower, upper, ..*pair })
}

/// Whether the bounds that [`shift`] gave to `pair` are right for the model's decimals too.
#[cfg(feature = "exact")]
pub(super) fn is_shift_exact(statement: &Statement, pair: &Pair, side: &Lifted) -> bool {
    let decimal = |it: f64| it.is_finite().then(|| crate::exact::convert::shortest_decimal(it));
    let exact_ends = || {
        let (terms, constant) = linear_form(statement, side.equation)?;
        let factor = decimal(terms.iter().find(|term| term.0 == pair.variable)?.1)?;
        let right_side = decimal(statement.right_side(side.equation)?)? - decimal(constant)?;
        let ends = [&statement.bounds.lower, &statement.bounds.upper];
        Some(ends.map(|ends| {
            Some((right_side.clone() - decimal(side.coefficient * ends[side.variable])?) * &factor)
        }))
    };
    let [lower, upper] = [pair.lower, pair.upper].map(decimal);
    exact_ends().is_some_and(|[a, b]| (a == lower && b == upper) || (a == upper && b == lower))
}

/// The terms and the constant of a row that has nothing else.
pub(super) fn linear_form(statement: &Statement, row: usize) -> Option<(&[(usize, f64)], f64)> {
    let (expressions, body) = (&statement.expressions, &statement.rows[row].body);
    match *expressions.nodes(body) {
        [] => Some((expressions.terms(body), 0.0)),
        [Node::Number(constant)] => Some((expressions.terms(body), constant)),
        _ => None,
    }
}

pub(super) fn uses(statement: &Statement) -> Vec<Uses> {
    let expressions = &statement.expressions;
    let mut uses = vec![Uses::default(); statement.variables() + expressions.shared.len()];
    for node in &expressions.nodes {
        if let Node::Reference(j) = *node {
            uses[j].is_nonlinear = true;
        }
    }
    for &(j, _) in expressions.shared.iter().flat_map(|body| expressions.terms(body)) {
        uses[j].is_nonlinear = true;
    }
    for (i, row) in statement.rows.iter().enumerate() {
        for &(j, coefficient) in expressions.terms(&row.body) {
            uses[j].rows += 1;
            if coefficient.abs() == 1.0 && statement.right_side(i).is_some() {
                uses[j].equation = Some((i, coefficient));
            }
        }
    }
    uses
}
