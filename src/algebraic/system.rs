//! The square complementarity problem of a model.

use nalgebra_sparse::CscMatrix;

use super::function::Rows;
use super::lifting::{Lifted, eliminate};
use super::pairing::{Pairing, open};
use super::polynomial::check_finite;
use super::statement::{Demand, Pair, Statement};
use crate::error::Result;
use crate::nonlinear::Ncp;
use crate::number::irregular;
use crate::problem::{Bounds, Entries, LcpData};

/// A row that must hold besides the pairs: `sign` (its subject − `limit`) ≥ 0. Its own variable occurs
/// nowhere.
#[derive(Clone, Copy, Debug)]
struct Guard {
    subject: Subject,
    limit: f64,
    sign: f64,
}

#[derive(Clone, Copy, Debug)]
enum Subject {
    /// A variable that is paired with an equation. As a bound of the pair, its bound would excuse that.
    Column(usize),
    /// An inequality that complements nothing.
    Row(usize),
}

/// The variables are those of the pairs, in the model's order, and then one for each surplus equation
/// and each guard.
#[derive(Clone, Debug)]
pub(super) struct System {
    pairs: Vec<Pair>,
    /// The equations for which no variable is left, as that of a fixed numeraire.
    surplus: Vec<usize>,
    /// The equations to which the variable of each surplus one is added, in a relaxed system. That makes
    /// it regular whichever equation is the redundant one, and is 0 if they agree.
    slackened: Vec<usize>,
    guards: Vec<Guard>,
    lifted: Vec<Lifted>,
    /// Where each of the model's variables is, unless it is lifted.
    columns: Vec<Option<usize>>,
}

impl System {
    pub(super) fn new(statement: &Statement, is_nonlinear: bool) -> Result<Self> {
        let mut pairing = Pairing::stated(statement)?;
        let lifted = eliminate(statement, &mut pairing);
        pairing.complete(statement, is_nonlinear)?;
        let surplus = open(&pairing.is_open_row);
        let mut pairs = pairing.pairs;
        pairs.sort_by_key(|pair| pair.variable);
        let (mut columns, mut guards) = (vec![None; statement.variables()], Vec::new());
        for (column, pair) in pairs.iter().enumerate() {
            columns[pair.variable] = Some(column);
            if !pair.is_stated && pair.row.is_some() {
                let sides = [(pair.lower, 1.0), (pair.upper, -1.0)].into_iter();
                let finite = sides.filter(|side| side.0.is_finite());
                guards.extend(finite.map(|(limit, sign)| Guard {
                    subject: Subject::Column(column),
                    limit,
                    sign,
                }));
            }
        }
        let side = |(i, limit, sign)| Guard { subject: Subject::Row(i), limit, sign };
        guards.extend(statement.side_limits().map(side));
        Ok(Self { pairs, surplus, slackened: Vec::new(), guards, lifted, columns })
    }

    pub(super) fn n(&self) -> usize {
        self.pairs.len() + self.surplus.len() + self.guards.len()
    }

    /// The number of the model's own variables among them.
    pub(super) fn paired(&self) -> usize {
        self.pairs.len()
    }

    /// The system without guards, whose bounds may excuse an equation, if it differs. It keeps f within
    /// its domain and a monotone model monotone, and its solution is mostly the model's.
    pub(super) fn relaxed(&self) -> Option<Self> {
        let is_equation = |&k: &usize| self.pairs.get(k).is_none_or(|pair| !pair.is_stated);
        let rows = (0..self.paired() + self.surplus.len()).filter(is_equation);
        let slackened = rows.filter(|&k| self.row_of(k).is_some()).collect();
        (self.n() > self.paired()).then(|| Self { guards: Vec::new(), slackened, ..self.clone() })
    }

    fn guard(&self, k: usize) -> Option<&Guard> {
        self.guards.get(k.checked_sub(self.paired() + self.surplus.len())?)
    }

    /// The model's row of which row `k` is made, if any.
    pub(super) fn row_of(&self, k: usize) -> Option<usize> {
        match (self.pairs.get(k), self.guard(k)) {
            (Some(pair), _) => pair.row,
            (_, Some(&Guard { subject: Subject::Row(i), .. })) => Some(i),
            (_, Some(_)) => None,
            (None, None) => Some(self.surplus[k - self.paired()]),
        }
    }

    /// Row `k` is a sign times the excess of its row or the value of its column, less a limit.
    fn parts(&self, k: usize) -> (f64, Option<usize>, f64) {
        match self.guard(k) {
            Some(&Guard { subject: Subject::Column(column), limit, sign }) => {
                (sign, Some(column), limit)
            }
            Some(guard) => (guard.sign, None, guard.limit),
            None => (self.pairs.get(k).map_or(1.0, |pair| pair.sign), None, 0.0),
        }
    }

    /// The entries (column, slope) that the surplus equations' variables have in row `k`.
    fn slacks(&self, k: usize) -> impl Iterator<Item = (usize, f64)> {
        let count = if self.slackened.binary_search(&k).is_ok() { self.surplus.len() } else { 0 };
        (0..count).map(move |t| (self.paired() + t, irregular((k + 1) * (t + 1) + t * t)))
    }

    pub(super) fn names(&self, statement: &Statement) -> Vec<String> {
        let of_column = |k: usize| statement.names.of_variable(self.pairs[k].variable);
        let name = |k: usize| {
            let (sign, column, _) = self.parts(k);
            let of_row = || statement.names.of_row(self.row_of(k).unwrap_or_default());
            match self.guard(k) {
                Some(_) => {
                    column.map_or_else(of_row, of_column) + if sign > 0.0 { ".lb" } else { ".ub" }
                }
                None if k < self.paired() => of_column(k),
                None => of_row(),
            }
        };
        (0..self.n()).map(name).collect()
    }

    fn bounds(&self) -> Bounds {
        let mut bounds = Bounds::nonnegative(self.n());
        for (k, pair) in self.pairs.iter().enumerate() {
            (bounds.lower[k], bounds.upper[k]) = (pair.lower, pair.upper);
        }
        let guarded = (0..self.n()).filter_map(|k| self.parts(k).1);
        for k in guarded.chain(self.paired()..self.paired() + self.surplus.len()) {
            (bounds.lower[k], bounds.upper[k]) = (f64::NEG_INFINITY, f64::INFINITY);
        }
        bounds
    }

    /// A variable whose bounds were moved over from a lifted one, and rounded on the way.
    #[cfg(feature = "exact")]
    pub(super) fn rounded_bound(&self, statement: &Statement) -> Option<usize> {
        use super::lifting::{is_shift_exact, linear_form};

        let mut is_paired = vec![false; statement.rows.len()];
        self.pairs.iter().filter_map(|pair| pair.row).for_each(|row| is_paired[row] = true);
        self.lifted.iter().filter(|side| !is_paired[side.equation]).find_map(|side| {
            let (terms, _) = linear_form(statement, side.equation)?;
            let pair = &self.pairs[terms.iter().find_map(|term| self.columns[term.0])?];
            (!is_shift_exact(statement, pair, side)).then_some(pair.variable)
        })
    }

    /// The system's x for the model's `values`, within their bounds.
    pub(super) fn reduce(&self, value: impl Fn(usize) -> f64) -> Vec<f64> {
        let own =
            self.pairs.iter().map(|pair| value(pair.variable).max(pair.lower).min(pair.upper));
        own.chain((self.paired()..self.n()).map(|_| 0.0)).collect()
    }

    /// The model's variables, with 0 for the lifted ones.
    fn spread(&self, x: &[f64]) -> Vec<f64> {
        self.columns.iter().map(|column| column.map_or(0.0, |column| x[column])).collect()
    }

    /// All the model's variables, within their bounds.
    pub(super) fn restore(&self, statement: &Statement, x: &[f64]) -> Vec<f64> {
        let mut values = statement.bounds.project(&self.spread(x));
        self.lifted.iter().for_each(|lifted| values[lifted.variable] = 0.0);
        let mut evaluator = statement.evaluator(values.clone());
        for &Lifted { variable, equation, coefficient } in &self.lifted {
            let value = 0.0 - coefficient * statement.excess(&mut evaluator, equation);
            values[variable] =
                statement.bounds.clamp(variable, if value.is_finite() { value } else { 0.0 });
        }
        values
    }

    pub(super) fn f(&self, statement: &Statement, x: &[f64]) -> Vec<f64> {
        let mut evaluator = statement.evaluator(self.spread(x));
        let row = |k: usize| {
            let (sign, column, limit) = self.parts(k);
            let excess = self.row_of(k).map(|row| statement.excess(&mut evaluator, row));
            let own = excess.or(column.map(|column| x[column])).unwrap_or(0.0);
            self.slacks(k).fold(0.0 + sign * (own - limit), |sum, (t, slope)| sum + slope * x[t])
        };
        (0..self.n()).map(row).collect()
    }

    /// [`f`](Self::f) as expressions, which can be evaluated at any precision.
    pub(super) fn rows(&self, statement: &Statement) -> Rows {
        let (mut expressions, mut rows) = (statement.expressions.clone(), Vec::new());
        for (row, (sign, column, limit)) in (0..self.n()).map(|k| (self.row_of(k), self.parts(k))) {
            let shared = row.map(|_| statement.variables() + expressions.shared.len());
            let subject = shared.or(column.map(|column| self.pairs[column].variable));
            expressions.shared.extend(row.map(|row| statement.rows[row].body.clone()));
            let limit = row.and_then(|row| statement.right_side(row)).unwrap_or(limit);
            rows.push(expressions.push_linear(subject.map(|j| (j, sign)), -sign * limit));
        }
        Rows { expressions, rows, columns: self.columns.clone(), bounds: self.bounds() }
    }

    /// Calls `visit(row, column, slope)` on the entries of ∇f(x), which are the same at every x.
    fn jacobian(&self, statement: &Statement, x: &[f64], mut visit: impl FnMut(usize, usize, f64)) {
        let gradients =
            statement.gradients(self.spread(x)).expect("the pairing had the same entries");
        for k in 0..self.n() {
            let (sign, column, _) = self.parts(k);
            for &(j, slope) in self.row_of(k).map_or(&[][..], |row| gradients.row(row)) {
                self.columns[j].inspect(|&column| visit(k, column, sign * slope));
            }
            let others = column.map(|column| (column, sign)).into_iter().chain(self.slacks(k));
            others.for_each(|(column, slope)| visit(k, column, slope));
        }
    }

    pub(super) fn ncp<'a>(&'a self, statement: &'a Statement) -> Result<Ncp<'a>> {
        let jacobian = |x: &[f64]| {
            let mut entries = Vec::new();
            self.jacobian(statement, x, |i, j, slope| entries.push((i, j, slope)));
            by_columns(self.n(), &entries)
        };
        let Bounds { lower, upper } = self.bounds();
        let mut ncp = Ncp::new(self.n(), |x| self.f(statement, x)).with_jacobian(jacobian);
        ncp.is_jacobian_exact = true;
        #[cfg(feature = "exact")]
        let ncp =
            ncp.with_precise(|bits| std::sync::Arc::new(self.rows(statement).with_bits(bits)));
        ncp.with_bounds(&lower, &upper)
    }

    /// The numbers of a system whose rows are linear.
    pub(super) fn lcp(&self, statement: &Statement) -> Result<LcpData<f64>> {
        let (zero, mut m) = (vec![0.0; self.n()], Vec::new());
        let d = self.f(statement, &zero);
        self.jacobian(statement, &zero, |i, j, slope| {
            m.extend((slope != 0.0).then_some((i, j, slope)))
        });
        for (k, value) in
            m.iter().map(|&(k, _, slope)| (k, slope)).chain(d.iter().copied().enumerate())
        {
            check_finite(std::iter::empty(), value, || self.describe(statement, k))?;
        }
        let Bounds { lower, upper } = self.bounds();
        let finite =
            |side: Vec<f64>| side.into_iter().map(|b| b.is_finite().then_some(b)).collect();
        Ok(LcpData { m: Entries::Sparse(m), d, lower: finite(lower), upper: finite(upper) })
    }

    /// Row `k` of the system, for a message.
    pub(super) fn describe(&self, statement: &Statement, k: usize) -> String {
        let names = &statement.names;
        let variable = |column: usize| names.variable(self.pairs[column].variable);
        match (self.row_of(k), self.parts(k).1) {
            (Some(row), _) if k < self.paired() => {
                format!("{} (with {})", names.row(row), variable(k))
            }
            (Some(row), _) => names.row(row),
            (None, Some(column)) => format!("the bound of {}", variable(column)),
            (None, None) => variable(k),
        }
    }
}

/// The matrix of `entries` that come row by row, each once, and so need no sorting.
fn by_columns(n: usize, entries: &[(usize, usize, f64)]) -> CscMatrix<f64> {
    let mut starts = vec![0; n + 1];
    entries.iter().for_each(|&(_, j, _)| starts[j] += 1);
    (1..=n).for_each(|j| starts[j] += starts[j - 1]);
    let (mut rows, mut values) = (vec![0; entries.len()], vec![0.0; entries.len()]);
    for &(i, j, value) in entries.iter().rev() {
        starts[j] -= 1;
        (rows[starts[j]], values[starts[j]]) = (i, value);
    }
    CscMatrix::try_from_csc_data(n, n, starts, rows, values).expect("the rows come in order")
}

/// The conditions that hold at `values` only through a bound which they do not state.
pub(super) fn held_by_other_bounds(
    statement: &Statement,
    values: &[f64],
    slack: f64,
) -> Vec<usize> {
    let mut evaluator = statement.evaluator(values.to_vec());
    let is_held = |&i: &usize| match statement.rows[i].demand {
        Demand::Complements { variable, lower, upper } => {
            let (x, y) = (values[variable], statement.excess(&mut evaluator, i));
            (!lower && y > slack && x <= statement.bounds.lower[variable])
                || (!upper && y < -slack && x >= statement.bounds.upper[variable])
        }
        Demand::Between(..) => false,
    };
    (0..statement.rows.len()).filter(is_held).collect()
}
