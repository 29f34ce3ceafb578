//! A smooth nonlinear f, with its own rules for values and slopes. They share nothing with the
//! library's evaluator.

mod import;
mod interval;
mod numbers;
mod range;

use p0lcp::Real;
use p0lcp::path::Function;
use serde::{Deserialize, Serialize};

pub use interval::Interval;
pub use range::REACH;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Unary {
    Exp,
    Log,
    Sin,
    Cos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    /// With an exponent that is exact, and stays so when 1 is taken from it.
    Power(f64),
}

/// A step of the evaluation. Its operands are the numbers of earlier steps.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Node {
    Variable(usize),
    Number(f64),
    /// The shortest decimal that rounds to this double.
    Decimal(f64),
    Sum(Vec<usize>),
    Product(usize, usize),
    Apply(Unary, usize),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Formula {
    pub nodes: Vec<Node>,
    /// The node of each entry of f.
    pub rows: Vec<usize>,
    /// Whether f was made to have the class, the solutions and the supports of the case's M and d.
    pub is_planted: bool,
}

/// What a formula can be evaluated in. Each result has the precision of `self`.
pub trait Arithmetic: Clone {
    fn number(&self, value: f64) -> Self;
    fn decimal(&self, text: &str) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn apply(&self, function: Unary) -> Self;
}

impl Formula {
    /// Adds a node, and returns its number.
    pub fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Σ coefficient × node + `constant`.
    pub fn linear(
        &mut self,
        terms: impl IntoIterator<Item = (usize, f64)>,
        constant: f64,
    ) -> usize {
        let mut parts = vec![self.push(Node::Number(constant))];
        for (node, coefficient) in terms.into_iter().filter(|term| term.1 != 0.0) {
            let coefficient = self.push(Node::Number(coefficient));
            parts.push(self.push(Node::Product(coefficient, node)));
        }
        self.push(Node::Sum(parts))
    }

    pub fn apply(&mut self, function: Unary, operand: usize) -> usize {
        self.push(Node::Apply(function, operand))
    }

    /// Whether it has `n` rows, and refers only to `n` variables and to earlier nodes.
    pub fn is_valid(&self, n: usize) -> bool {
        let refers_back = |(at, node): (usize, &Node)| match node {
            Node::Variable(j) => *j < n,
            Node::Number(_) | Node::Decimal(_) => true,
            Node::Sum(parts) => parts.iter().all(|part| *part < at),
            Node::Product(a, b) => *a.max(b) < at,
            Node::Apply(_, a) => *a < at,
        };
        self.rows.len() == n
            && self.rows.iter().all(|row| *row < self.nodes.len())
            && self.nodes.iter().enumerate().all(refers_back)
    }

    /// f(x), with NaN where it is undefined.
    pub fn at<T: Arithmetic>(&self, x: &[T]) -> Vec<T> {
        let values = self.values(x);
        self.rows.iter().map(|&row| values[row].clone()).collect()
    }

    /// The (column, slope) entries of each row of ∇f(x), by the chain rule from the row down.
    pub fn gradients<T: Arithmetic>(&self, x: &[T]) -> Vec<Vec<(usize, T)>> {
        let links = self.links(&self.values(x));
        let gradient = |&row: &usize| {
            let (mut adjoints, mut slopes) = (vec![None::<T>; row + 1], vec![None::<T>; x.len()]);
            let add = |sum: &mut Option<T>, term: T| {
                *sum = Some(sum.as_ref().map(|sum| sum.plus(&term)).unwrap_or(term));
            };
            adjoints[row] = Some(x[0].number(1.0));
            for at in (0..=row).rev() {
                let Some(adjoint) = adjoints[at].take() else { continue };
                for (operand, slope) in &links[at] {
                    let term =
                        slope.as_ref().map_or_else(|| adjoint.clone(), |it| adjoint.times(it));
                    add(&mut adjoints[*operand], term);
                }
                if let Node::Variable(j) = self.nodes[at] {
                    add(&mut slopes[j], adjoint);
                }
            }
            slopes.into_iter().enumerate().filter_map(|(j, slope)| Some((j, slope?))).collect()
        };
        self.rows.iter().map(gradient).collect()
    }

    /// For each row, what the unit roundoff is multiplied by in its rounding error, to first order.
    pub fn terms<T: Arithmetic + Real>(&self, x: &[T]) -> Vec<T> {
        let (values, mut sizes) = (self.values(x), Vec::<T>::new());
        for (value, links) in values.iter().zip(self.links(&values)) {
            let inherited = links.into_iter().map(|(operand, slope)| match slope {
                Some(slope) => slope.abs() * &sizes[operand],
                None => sizes[operand].clone(),
            });
            sizes.push(inherited.fold(value.clone().abs(), |sum, size| sum + &size));
        }
        self.rows.iter().map(|&row| sizes[row].clone()).collect()
    }

    fn values<T: Arithmetic>(&self, x: &[T]) -> Vec<T> {
        let mut values: Vec<T> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            values.push(match node {
                Node::Variable(j) => x[*j].clone(),
                Node::Number(value) => x[0].number(*value),
                Node::Decimal(value) => x[0].decimal(&format!("{value:e}")),
                Node::Sum(parts) => {
                    parts.iter().fold(x[0].number(0.0), |sum, &it| sum.plus(&values[it]))
                }
                Node::Product(a, b) => values[*a].times(&values[*b]),
                Node::Apply(function, a) => values[*a].apply(*function),
            });
        }
        values
    }

    /// For each node its operands, with its slope in each unless that is 1.
    fn links<T: Arithmetic>(&self, values: &[T]) -> Vec<Vec<(usize, Option<T>)>> {
        let links = |(node, value): (&Node, &T)| match *node {
            Node::Sum(ref parts) => parts.iter().map(|&part| (part, None)).collect(),
            Node::Product(a, b) => vec![(a, Some(values[b].clone())), (b, Some(values[a].clone()))],
            Node::Apply(function, a) => vec![(a, Some(slope(function, &values[a], value)))],
            Node::Variable(_) | Node::Number(_) | Node::Decimal(_) => Vec::new(),
        };
        self.nodes.iter().zip(values).map(links).collect()
    }
}

fn slope<T: Arithmetic>(function: Unary, operand: &T, value: &T) -> T {
    let one_plus_square = || operand.apply(Unary::Power(2.0)).plus(&operand.number(1.0));
    match function {
        Unary::Exp => value.clone(),
        Unary::Log => operand.apply(Unary::Power(-1.0)),
        Unary::Sin => operand.apply(Unary::Cos),
        Unary::Cos => operand.apply(Unary::Sin).times(&operand.number(-1.0)),
        Unary::Atan => one_plus_square().apply(Unary::Power(-1.0)),
        Unary::Sinh => operand.apply(Unary::Cosh),
        Unary::Cosh => operand.apply(Unary::Sinh),
        Unary::Tanh => operand.apply(Unary::Cosh).apply(Unary::Power(-2.0)),
        Unary::Asinh => one_plus_square().apply(Unary::Power(-0.5)),
        Unary::Power(0.0) => operand.number(0.0),
        Unary::Power(it) => operand.apply(Unary::Power(it - 1.0)).times(&operand.number(it)),
    }
}

/// The formula is the problem's data, and the solver is handed it as it is handed M and d.
impl<T: Arithmetic + Real> Function<T> for Formula {
    fn value(&self, x: &[T]) -> Option<Vec<T>> {
        Some(self.at(x)).filter(|f| f.iter().all(T::is_finite))
    }

    fn jacobian(&self, x: &[T]) -> Option<Vec<(usize, usize, T)>> {
        let rows = self.gradients(x).into_iter().enumerate();
        let entries =
            rows.flat_map(|(i, row)| row.into_iter().map(move |(j, slope)| (i, j, slope)));
        entries.map(|entry| entry.2.is_finite().then_some(entry)).collect()
    }

    fn magnitudes(&self, x: &[T]) -> Option<Vec<T>> {
        Some(self.terms(x)).filter(|terms| terms.iter().all(T::is_finite))
    }
}
