//! The f of a model's complementarity problem, at any precision.

use super::elementary::Elementary;
use super::expression::{Body, Differentiator, Evaluator, Expressions, Node};
use super::operator::Operator;
use crate::path::Function;
use crate::problem::Bounds;

/// The rows of f, as expressions in the model's variables.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Rows<T = f64> {
    pub(super) expressions: Expressions<T>,
    pub(super) rows: Vec<Body>,
    /// Where each of the model's variables is in x. One that is nowhere is 0.
    pub(super) columns: Vec<Option<usize>>,
    pub bounds: Bounds,
}

/// A part of an expression, whose operands have been translated already.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub enum Term<'a, H> {
    Variable(usize),
    Number(f64),
    Apply(Operator, &'a [H]),
}

impl Rows {
    /// With each number taken for its shortest decimal.
    pub fn with_bits<T: Elementary>(&self, bits: u32) -> Rows<T> {
        Rows {
            expressions: self.expressions.map(|&value| T::from_decimal(bits, value)),
            rows: self.rows.clone(),
            columns: self.columns.clone(),
            bounds: self.bounds.clone(),
        }
    }

    /// What `build` makes of each row, from the leaves up.
    pub fn translate<H: Clone>(&self, mut build: impl FnMut(Term<'_, H>) -> H) -> Vec<H> {
        let leaf = |column: &Option<usize>| column.map_or(Term::Number(0.0), Term::Variable);
        let mut known: Vec<H> = self.columns.iter().map(leaf).map(&mut build).collect();
        for body in self.expressions.shared.iter().chain(&self.rows) {
            let mut stack: Vec<H> = Vec::new();
            for node in self.expressions.nodes(body).iter().rev() {
                let built = match *node {
                    Node::Number(number) => build(Term::Number(number)),
                    Node::Reference(j) => known[j].clone(),
                    Node::Apply(operator, count) => {
                        let operands: Vec<H> = stack.drain(stack.len() - count..).rev().collect();
                        build(Term::Apply(operator, &operands))
                    }
                };
                stack.push(built);
            }
            for &(j, coefficient) in self.expressions.terms(body) {
                let factors = [build(Term::Number(coefficient)), known[j].clone()];
                stack.push(build(Term::Apply(Operator::Multiply, &factors)));
            }
            known.push(build(Term::Apply(Operator::Sum, &stack)));
        }
        known.split_off(known.len() - self.rows.len())
    }
}

impl<T: Elementary> Rows<T> {
    fn variables(&self, x: &[T]) -> Option<Vec<T>> {
        let zero = x.first().filter(|_| x.iter().all(T::is_in_range))?.like(0.0);
        Some(self.columns.iter().map(|at| at.map_or(&zero, |at| &x[at]).clone()).collect())
    }
}

impl<T: Elementary> Function<T> for Rows<T> {
    fn value(&self, x: &[T]) -> Option<Vec<T>> {
        let mut evaluator = Evaluator::new(&self.expressions, self.variables(x)?);
        self.rows.iter().map(|row| Some(evaluator.value(row)).filter(T::is_finite)).collect()
    }

    fn jacobian(&self, x: &[T]) -> Option<Vec<(usize, usize, T)>> {
        let mut differentiator = Differentiator::new(&self.expressions, self.variables(x)?)?;
        let (gradients, mut entries) = (differentiator.gradients(&self.rows)?, Vec::new());
        for i in 0..self.rows.len() {
            let row = gradients.row(i).iter();
            entries
                .extend(row.filter_map(|(j, slope)| Some((i, self.columns[*j]?, slope.clone()))));
        }
        entries.iter().all(|entry| entry.2.is_finite()).then_some(entries)
    }

    fn magnitudes(&self, x: &[T]) -> Option<Vec<T>> {
        let mut differentiator = Differentiator::new(&self.expressions, self.variables(x)?)?;
        Some(differentiator.magnitudes(&self.rows)).filter(|all| all.iter().all(T::is_finite))
    }
}
