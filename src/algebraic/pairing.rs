//! Gives each variable its row.
//!
//! Any pairing of the equations with the variables that are left has the same solutions. But only
//! the modeller's own makes a market or a program's conditions monotone, and the solver gains much
//! from that. There a variable's row has the pattern of its column, with the signs reversed, and
//! the diagonal is not negative.

use super::expression::Gradients;
use super::optimality::{Sums, orient};
use super::statement::{Demand, Pair, Statement, list};
use crate::error::{Error, Result};

/// The pairs of one round are evidence for the next. Few models have longer chains of definitions.
const ROUNDS: usize = 8;

/// The variables that an equation proposes in a round.
const PROPOSALS: usize = 8;

/// A row with more open variables than this tells little about each, at a quadratic cost.
const CROWDED: usize = 32;

/// The pairs so far, and which equations and variables are in none.
pub(super) struct Pairing {
    pub(super) pairs: Vec<Pair>,
    pub(super) is_open_row: Vec<bool>,
    pub(super) is_open_variable: Vec<bool>,
}

/// What speaks for giving a variable to the equation at hand.
#[derive(Clone, Copy, Default)]
struct Evidence {
    /// The pairs whose variable is in the equation, and whose row has this variable.
    mirrored: f64,
    /// Those of them where the two slopes have opposite signs, less the others.
    opposed: f64,
    /// Its slope in the equation, as a share of the largest.
    diagonal: f64,
}

impl Pairing {
    /// The pairs that the model states.
    pub(super) fn stated(statement: &Statement) -> Result<Self> {
        let (names, n) = (&statement.names, statement.variables());
        let is_open_row = (0..statement.rows.len()).map(|i| statement.right_side(i).is_some());
        let mut pairing = Self {
            pairs: Vec::new(),
            is_open_row: is_open_row.collect(),
            is_open_variable: vec![true; n],
        };
        let refuse = |message: String| Err(Error::Unsupported(message));
        statement.crossed_bounds().map_or(Ok(()), |cause| Err(Error::Unsupported(cause)))?;
        for (i, row) in statement.rows.iter().enumerate() {
            match row.demand {
                Demand::Complements { variable, .. } if pairing.is_open_variable[variable] => {
                    pairing.join(statement, variable, Some(i), 1.0);
                }
                Demand::Complements { variable, .. } => {
                    let (row, variable) = (names.row(i), names.variable(variable));
                    return refuse(format!("{row} is the second that complements {variable}"));
                }
                Demand::Between(..) => {}
            }
        }
        Ok(pairing)
    }

    pub(super) fn close(&mut self, row: usize, variable: usize) {
        (self.is_open_row[row], self.is_open_variable[variable]) = (false, false);
    }

    fn join(&mut self, statement: &Statement, variable: usize, row: Option<usize>, sign: f64) {
        row.inspect(|&row| self.is_open_row[row] = false);
        self.is_open_variable[variable] = false;
        let (lower, upper) = (statement.bounds.lower[variable], statement.bounds.upper[variable]);
        let is_stated = row.is_some_and(|row| statement.right_side(row).is_none());
        self.pairs.push(Pair { variable, row, sign, lower, upper, is_stated });
    }

    /// Pairs the open equations with the open variables. Equations may be left open, and variables not.
    pub(super) fn complete(&mut self, statement: &Statement, is_nonlinear: bool) -> Result<()> {
        let gradients = statement.gradients(typical_point(statement))?;
        let mut occurrences = vec![0_usize; statement.variables()];
        (0..statement.rows.len())
            .flat_map(|i| gradients.row(i))
            .for_each(|e| occurrences[e.0] += 1);
        let variables = open(&self.is_open_variable);
        let mut surplus = variables.len().saturating_sub(open(&self.is_open_row).len());
        let unused = variables.iter().filter(|&&j| occurrences[j] == 0);
        for &j in unused.chain(variables.iter().filter(|&&j| statement.bounds.is_fixed(j))) {
            if surplus > 0 && self.is_open_variable[j] {
                self.join(statement, j, None, 1.0);
                surplus -= 1;
            }
        }
        let mut bounded = open(&self.is_open_variable);
        bounded.retain(|&j| !statement.is_free(j));
        // The pairs of a linear model fix the order of y, which saved answers depend on.
        let sums = is_nonlinear.then(|| self.sums(&gradients));
        for needs_mirror in [true, false] {
            for _ in 0..ROUNDS {
                if !self.round(statement, &gradients, (&occurrences, sums.as_ref()), needs_mirror) {
                    break;
                }
            }
        }
        let (rows, variables) = (open(&self.is_open_row), open(&self.is_open_variable));
        if rows.len() < variables.len() {
            let suspects = if bounded.is_empty() { &variables } else { &bounded };
            return Err(not_square(statement, variables.len() - rows.len(), suspects));
        }
        rows.into_iter().zip(variables).for_each(|(i, j)| self.join(statement, j, Some(i), 1.0));
        let agrees =
            |sums: &Sums, pair: &Pair| pair.row.is_none_or(|i| sums.agree(i, pair.variable));
        if sums.is_some_and(|sums| {
            2 * self.pairs.iter().filter(|it| agrees(&sums, it)).count() > self.pairs.len()
        }) {
            orient(&mut self.pairs, &gradients, statement.variables());
        }
        Ok(())
    }

    fn sums(&self, gradients: &Gradients) -> Sums {
        let (mut has_row, mut has_variable) =
            (self.is_open_row.clone(), self.is_open_variable.clone());
        for pair in &self.pairs {
            has_variable[pair.variable] = true;
            pair.row.inspect(|&row| has_row[row] = true);
        }
        Sums::new(gradients, &has_row, &has_variable)
    }

    /// Makes the pairs that have evidence, the likeliest first. Returns whether there were any.
    fn round(
        &mut self,
        statement: &Statement,
        gradients: &Gradients,
        (occurrences, sums): (&[usize], Option<&Sums>),
        needs_mirror: bool,
    ) -> bool {
        let (equations, before) = (open(&self.is_open_row), self.pairs.len());
        if equations.is_empty() {
            return false;
        }
        let open_slopes = |i: usize| gradients.row(i).iter().filter(|e| self.is_open_variable[e.0]);
        let mut mirrors = vec![Vec::new(); statement.variables()];
        for &Pair { variable, row, sign, .. } in &self.pairs {
            if let Some(row) = row.filter(|&row| open_slopes(row).nth(CROWDED).is_none()) {
                mirrors[variable] = open_slopes(row).map(|&(j, slope)| (j, sign * slope)).collect();
            }
        }
        let (mut evidence, mut proposals) = (vec![Evidence::default(); mirrors.len()], Vec::new());
        for i in equations {
            let (row, mut candidates) = (gradients.row(i), Vec::new());
            for &(k, slope) in row {
                for &(j, mirrored) in &mirrors[k] {
                    evidence[j].mirrored += 1.0;
                    evidence[j].opposed += if slope * mirrored > 0.0 { -1.0 } else { 1.0 };
                    candidates.push(j);
                }
            }
            let largest = row.iter().fold(f64::MIN_POSITIVE, |largest, e| e.1.abs().max(largest));
            if !(needs_mirror && candidates.is_empty()) {
                for &(j, slope) in open_slopes(i) {
                    evidence[j].diagonal =
                        Some(slope / largest).filter(|s| s.is_finite()).unwrap_or(1.0);
                    candidates.push(j);
                }
            }
            candidates.sort_unstable();
            candidates.dedup();
            let propose = |j: usize| {
                let Evidence { mirrored, opposed, diagonal } = std::mem::take(&mut evidence[j]);
                let score =
                    (mirrored + diagonal.abs()) / ((row.len() * occurrences[j]) as f64).sqrt();
                let score = score + f64::from(sums.is_some_and(|sums| sums.agree(i, j)));
                (score, i, j, if diagonal == 0.0 { opposed } else { diagonal }.signum())
            };
            let mut own: Vec<_> = candidates.into_iter().map(propose).collect();
            own.sort_by(|a, b| b.0.total_cmp(&a.0));
            proposals.extend(own.into_iter().take(PROPOSALS));
        }
        proposals.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, i, j, sign) in proposals {
            if self.is_open_row[i] && self.is_open_variable[j] {
                self.join(statement, j, Some(i), sign);
            }
        }
        self.pairs.len() > before
    }
}

pub(super) fn open(is_open: &[bool]) -> Vec<usize> {
    (0..is_open.len()).filter(|&k| is_open[k]).collect()
}

/// A point near the start and off the bounds, where a slope is not 0 by chance.
fn typical_point(statement: &Statement) -> Vec<f64> {
    let bounds = &statement.bounds;
    let entry = |(j, start): (usize, &Option<f64>)| {
        let x = bounds.clamp(j, start.unwrap_or(1.0));
        let share = 0.01 * (1.0 + (j as f64 * std::f64::consts::SQRT_2).fract());
        let length = share * x.abs().max(0.01).min(bounds.upper[j] - bounds.lower[j]);
        if x + length < bounds.upper[j] { x + length } else { x - length }
    };
    statement.start.iter().enumerate().map(entry).collect()
}

/// The model lacks `count` conditions, most likely those of the `suspects`.
fn not_square(statement: &Statement, count: usize, suspects: &[usize]) -> Error {
    let suspects = list(suspects, |j| statement.names.variable(j));
    let advice = match statement.side_limits().next() {
        Some((i, ..)) => {
            format!("{} is an inequality that complements no variable", statement.names.row(i))
        }
        None => "some versions of Pyomo drop a two-sided condition: give x both bounds, and write \
                 complements(x >= lower, f >= 0)"
            .into(),
    };
    Error::Unsupported(format!(
        "the model is not square: its unknowns outnumber its equations by {count}, and no condition \
         is left for {suspects}; {advice}"
    ))
}
