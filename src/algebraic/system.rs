//! The square complementarity problem of a model.

use nalgebra_sparse::CscMatrix;

use super::function::Rows;
use super::lifting::{Lifted, eliminate};
use super::pairing::{Pair, Pairing};
use super::polynomial::check_finite;
use super::statement::{Demand, Statement};
use crate::error::Result;
use crate::nonlinear::Ncp;
use crate::problem::{Bounds, Entries, LcpData};

/// A bound of a variable that is paired with an equation. As a bound of the pair it would excuse the
/// equation, so it is a row: `sign` (x − `bound`) ≥ 0, whose own variable occurs nowhere.
#[derive(Clone, Copy, Debug)]
struct Guard {
    column: usize,
    bound: f64,
    sign: f64,
}

/// The variables are those of the pairs, in the model's order, and then those of the guards.
#[derive(Clone, Debug)]
pub(super) struct System {
    pairs: Vec<Pair>,
    guards: Vec<Guard>,
    lifted: Vec<Lifted>,
    /// Where each of the model's variables is, unless it is lifted.
    columns: Vec<Option<usize>>,
}

impl System {
    pub(super) fn new(statement: &Statement) -> Result<Self> {
        let mut pairing = Pairing::stated(statement)?;
        let lifted = eliminate(statement, &mut pairing);
        let stated = pairing.pairs.len();
        pairing.complete(statement)?;
        let mut pairs: Vec<(usize, Pair)> = pairing.pairs.into_iter().enumerate().collect();
        pairs.sort_by_key(|(_, pair)| pair.variable);
        let (mut columns, mut guards) = (vec![None; statement.variables()], Vec::new());
        for (column, (k, pair)) in pairs.iter().enumerate() {
            columns[pair.variable] = Some(column);
            if *k >= stated && pair.row.is_some() {
                let sides = [(pair.lower, 1.0), (pair.upper, -1.0)].into_iter();
                let finite = sides.filter(|side| side.0.is_finite());
                guards.extend(finite.map(|(bound, sign)| Guard { column, bound, sign }));
            }
        }
        Ok(Self {
            pairs: pairs.into_iter().map(|(_, pair)| pair).collect(),
            guards,
            lifted,
            columns,
        })
    }

    pub(super) fn n(&self) -> usize {
        self.pairs.len() + self.guards.len()
    }

    /// The system whose bounds may excuse an equation, if it differs. It keeps f within its domain
    /// and a monotone model monotone, and its solution is mostly the model's.
    pub(super) fn relaxed(&self) -> Option<Self> {
        (!self.guards.is_empty()).then(|| Self { guards: Vec::new(), ..self.clone() })
    }

    pub(super) fn names(&self, statement: &Statement) -> Vec<String> {
        let name = |pair: &Pair| statement.names.of_variable(pair.variable);
        let of_guard = |guard: &Guard| {
            name(&self.pairs[guard.column]) + if guard.sign > 0.0 { ".lb" } else { ".ub" }
        };
        self.pairs.iter().map(name).chain(self.guards.iter().map(of_guard)).collect()
    }

    /// The model's row for each pair.
    pub(super) fn paired_rows(&self) -> impl Iterator<Item = Option<usize>> {
        self.pairs.iter().map(|pair| pair.row)
    }

    fn bounds(&self) -> Bounds {
        let mut bounds = Bounds::nonnegative(self.n());
        for (k, pair) in self.pairs.iter().enumerate() {
            (bounds.lower[k], bounds.upper[k]) = (pair.lower, pair.upper);
        }
        for &Guard { column, .. } in &self.guards {
            (bounds.lower[column], bounds.upper[column]) = (f64::NEG_INFINITY, f64::INFINITY);
        }
        bounds
    }

    /// The system's x for the model's `values`, within their bounds.
    pub(super) fn reduce(&self, value: impl Fn(usize) -> f64) -> Vec<f64> {
        let own =
            self.pairs.iter().map(|pair| value(pair.variable).max(pair.lower).min(pair.upper));
        own.chain(self.guards.iter().map(|_| 0.0)).collect()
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
        let of_pair = |pair: &Pair| {
            pair.row.map_or(0.0, |row| 0.0 + pair.sign * statement.excess(&mut evaluator, row))
        };
        let of_guard = |guard: &Guard| guard.sign * (x[guard.column] - guard.bound);
        self.pairs.iter().map(of_pair).chain(self.guards.iter().map(of_guard)).collect()
    }

    /// [`f`](Self::f) as expressions, which can be evaluated at any precision.
    pub(super) fn rows(&self, statement: &Statement) -> Rows {
        let (mut expressions, mut rows) = (statement.expressions.clone(), Vec::new());
        for &Pair { row, sign, .. } in &self.pairs {
            let term = row.map(|_| (statement.variables() + expressions.shared.len(), sign));
            expressions.shared.extend(row.map(|row| statement.rows[row].body.clone()));
            let right_side = row.and_then(|row| statement.right_side(row)).unwrap_or(0.0);
            rows.push(expressions.push_linear(term, -sign * right_side));
        }
        for &Guard { column, bound, sign } in &self.guards {
            rows.push(
                expressions.push_linear([(self.pairs[column].variable, sign)], -sign * bound),
            );
        }
        Rows { expressions, rows, columns: self.columns.clone(), bounds: self.bounds() }
    }

    /// Calls `visit(row, column, slope)` on the entries of ∇f(x), which are the same at every x.
    fn jacobian(&self, statement: &Statement, x: &[f64], mut visit: impl FnMut(usize, usize, f64)) {
        let gradients =
            statement.gradients(self.spread(x)).expect("the pairing had the same entries");
        for (k, pair) in self.pairs.iter().enumerate() {
            for &(j, slope) in pair.row.map_or(&[][..], |row| gradients.row(row)) {
                self.columns[j].inspect(|&column| visit(k, column, pair.sign * slope));
            }
        }
        (self.pairs.len()..)
            .zip(&self.guards)
            .for_each(|(k, guard)| visit(k, guard.column, guard.sign));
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
        match self.pairs.get(k) {
            Some(&Pair { variable, row: Some(row), .. }) => {
                format!("{} (with {})", names.row(row), names.variable(variable))
            }
            Some(pair) => names.variable(pair.variable),
            None => {
                let pair = &self.pairs[self.guards[k - self.pairs.len()].column];
                format!("the bound of {}", names.variable(pair.variable))
            }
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
