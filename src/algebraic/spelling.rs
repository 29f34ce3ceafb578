//! The same model with its conditions spelt as a solver needs them. Its solution is a start for the
//! model as written, which has the last word.

use super::expression::Node;
use super::lifting::{linear_form, uses};
use super::operator::Operator;
use super::statement::{Demand, Row, Statement};

/// A one-sided condition whose other side is one variable: `sign` (`x` − bound) ≥ 0 is complementary
/// to `other_sign` (`other` − `other_bound`) ≥ 0.
#[derive(Clone, Copy)]
struct Symmetric {
    row: usize,
    /// The variable that Pyomo has added for the other side, and its equation.
    lifted: Option<(usize, usize)>,
    x: usize,
    sign: f64,
    other: usize,
    other_bound: f64,
    other_sign: f64,
}

/// `None` if nothing changes. The variables and the rows keep their numbers.
pub(super) fn respell(statement: &Statement) -> Option<Statement> {
    let (uses, mut result) = (uses(statement), None);
    let mut owners = vec![None; statement.variables()];
    for (i, row) in statement.rows.iter().enumerate() {
        if let Demand::Complements { variable, .. } = row.demand {
            owners[variable] = Some(i);
        }
    }
    let symmetric = |row: usize| Symmetric::of(statement, row, |j| uses[j].only_equation(2));
    for i in 0..statement.rows.len() {
        if let Some([a, b]) =
            product(statement, i).filter(|it| it.iter().all(|&j| owners[j].is_none()))
        {
            let result = result.get_or_insert_with(|| statement.clone());
            let demand = Demand::Complements { variable: a, lower: true, upper: false };
            result.rows[i] = Row { body: result.expressions.push_linear([(b, 1.0)], 0.0), demand };
            (owners[a], owners[b], result.bounds.lower[b]) = (Some(i), Some(i), f64::NEG_INFINITY);
        }
        // A slack has been made the variable of a condition, since its own was taken by another.
        let Some(own) = symmetric(i).filter(|it| uses[it.x].only_equation(1).is_some()) else {
            continue;
        };
        let taker = owners[own.other].and_then(symmetric);
        if let Some(taker) = taker.filter(|it| it.x == own.other && owners[it.other].is_none()) {
            let result = result.get_or_insert_with(|| statement.clone());
            for condition in [taker, own] {
                condition.swap(result);
                (owners[condition.x], owners[condition.other]) = (None, Some(condition.row));
            }
        }
    }
    result
}

/// The variables of a row ab = 0 with a, b ≥ 0, as textbooks write slackness.
fn product(statement: &Statement, i: usize) -> Option<[usize; 2]> {
    let (body, bounds) = (&statement.rows[i].body, &statement.bounds);
    let &[Node::Apply(Operator::Multiply, _), Node::Reference(a), Node::Reference(b)] =
        statement.expressions.nodes(body)
    else {
        return None;
    };
    let is_nonnegative = |j: usize| bounds.lower.get(j) == Some(&0.0);
    let is_alone = statement.expressions.terms(body).iter().all(|term| term.1 == 0.0);
    let is_slackness = a != b && is_nonnegative(a) && is_nonnegative(b) && is_alone;
    (is_slackness && statement.right_side(i) == Some(0.0)).then_some(())?;
    [[a, b], [b, a]].into_iter().find(|&[first, _]| bounds.upper[first] == f64::INFINITY)
}

impl Symmetric {
    /// `definition` gives the equation of a variable that may have been added for the condition.
    fn of(
        statement: &Statement,
        row: usize,
        definition: impl Fn(usize) -> Option<(usize, f64)>,
    ) -> Option<Self> {
        let Demand::Complements { variable: x, lower, upper } = statement.rows[row].demand else {
            return None;
        };
        let (&[(mut other, mut slope)], mut constant) = linear_form(statement, row)? else {
            return None;
        };
        let lifted = definition(other).filter(|_| statement.is_free(other) && slope == 1.0);
        let added = other;
        if let Some((equation, own)) = lifted {
            let (&[first, second], rest) = linear_form(statement, equation)? else { return None };
            (other, slope) = if first.0 == added { second } else { first };
            slope /= -own;
            constant += (statement.right_side(equation)? - rest) / own;
        }
        let (sign, lifted) = (if lower { 1.0 } else { -1.0 }, lifted.map(|it| (added, it.0)));
        let (other_bound, other_sign) = (0.0 - constant / slope, sign * slope.signum());
        let is_plain = lower != upper && other < statement.variables() && other_bound.is_finite();
        is_plain.then_some(Self { row, lifted, x, sign, other, other_bound, other_sign })
    }

    fn swap(self, statement: &mut Statement) {
        let Statement { expressions, rows, bounds, .. } = statement;
        let own =
            if self.sign > 0.0 { &mut bounds.lower[self.x] } else { &mut bounds.upper[self.x] };
        let bound = std::mem::replace(own, -self.sign * f64::INFINITY);
        let (lower, slope) = (self.other_sign > 0.0, self.sign * self.other_sign);
        let side = if lower { &mut bounds.lower } else { &mut bounds.upper };
        side[self.other] = self.other_bound;
        rows[self.row].demand = Demand::Complements { variable: self.other, lower, upper: !lower };
        let Some((added, equation)) = self.lifted else {
            return rows[self.row].body =
                expressions.push_linear([(self.x, slope)], -slope * bound);
        };
        rows[self.row].body = expressions.push_linear([(added, 1.0)], 0.0);
        let body = expressions.push_linear([(added, 1.0), (self.x, -slope)], slope * bound);
        rows[equation] = Row { body, demand: Demand::Between(0.0, 0.0) };
    }
}
