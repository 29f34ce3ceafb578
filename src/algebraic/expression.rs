//! Expressions, their values, and their sparse gradients by reverse differentiation.
//!
//! An expression is a flat list in prefix order, so nothing recurses: a pass from its end finds the
//! values, and one from its front carries the derivatives down to the variables.

use std::ops::Range;

use super::elementary::Elementary;
use super::operator::{Operator, sum};

/// The most entries in a list of gradients. They take 1.6 GB.
pub(super) const MAX_ENTRIES: usize = 100_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Node<T = f64> {
    Number(T),
    /// A variable or, counting on after the last of them, a shared expression.
    Reference(usize),
    /// An operator and the number of its operands, which is at least 1.
    Apply(Operator, usize),
}

/// Linear terms plus an expression, which may be empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct Body {
    pub(crate) terms: Range<usize>,
    pub(crate) nodes: Range<usize>,
}

/// The terms and nodes of all the bodies of a model.
#[derive(Clone, Debug, Default)]
pub(crate) struct Expressions<T = f64> {
    /// (reference, coefficient).
    pub(crate) terms: Vec<(usize, T)>,
    pub(crate) nodes: Vec<Node<T>>,
    /// Each refers only to variables and to those before it.
    pub(crate) shared: Vec<Body>,
}

impl<T> Expressions<T> {
    /// The same expressions in another type of number.
    pub(super) fn map<U>(&self, convert: impl Fn(&T) -> U) -> Expressions<U> {
        let node = |node: &Node<T>| match node {
            Node::Number(number) => Node::Number(convert(number)),
            Node::Reference(j) => Node::Reference(*j),
            Node::Apply(operator, count) => Node::Apply(*operator, *count),
        };
        Expressions {
            terms: self.terms.iter().map(|(j, coefficient)| (*j, convert(coefficient))).collect(),
            nodes: self.nodes.iter().map(node).collect(),
            shared: self.shared.clone(),
        }
    }

    /// Adds the body of these `terms` and a `constant`.
    pub(super) fn push_linear(
        &mut self,
        terms: impl IntoIterator<Item = (usize, T)>,
        constant: T,
    ) -> Body {
        let (first_term, node) = (self.terms.len(), self.nodes.len());
        self.terms.extend(terms);
        self.nodes.push(Node::Number(constant));
        Body { terms: first_term..self.terms.len(), nodes: node..node + 1 }
    }

    pub(super) fn terms(&self, body: &Body) -> &[(usize, T)] {
        &self.terms[body.terms.clone()]
    }

    pub(super) fn nodes(&self, body: &Body) -> &[Node<T>] {
        &self.nodes[body.nodes.clone()]
    }

    /// The operand that begins at node `first`.
    pub(super) fn operand(&self, first: usize) -> Body {
        let (mut end, mut pending) = (first, 1);
        while pending > 0 {
            pending -= 1;
            if let Node::Apply(_, count) = self.nodes[end] {
                pending += count;
            }
            end += 1;
        }
        Body { terms: 0..0, nodes: first..end }
    }
}

/// Sparse rows of (variable, slope). Which entries there are does not depend on the point.
#[derive(Debug)]
pub(super) struct Gradients<T = f64> {
    ends: Vec<usize>,
    entries: Vec<(usize, T)>,
}

impl<T> Gradients<T> {
    fn new() -> Self {
        Self { ends: Vec::new(), entries: Vec::new() }
    }

    pub(super) fn row(&self, i: usize) -> &[(usize, T)] {
        &self.entries[i.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[i]]
    }
}

/// The expressions at one point, at the precision of its entries.
pub(super) struct Evaluator<'a, T = f64> {
    expressions: &'a Expressions<T>,
    /// The variables, and then the shared expressions.
    values: Vec<T>,
    stack: Vec<T>,
    zero: T,
}

impl<'a, T: Elementary> Evaluator<'a, T> {
    pub(super) fn new(expressions: &'a Expressions<T>, variables: Vec<T>) -> Self {
        let zero = T::with_bits(variables.first().map_or(f64::MANTISSA_DIGITS, T::bits), 0.0);
        let mut evaluator = Self { expressions, values: variables, stack: Vec::new(), zero };
        for body in &expressions.shared {
            let value = evaluator.value(body);
            evaluator.values.push(value);
        }
        evaluator
    }

    /// The value of `body`, which is not finite where it is undefined.
    pub(super) fn value(&mut self, body: &Body) -> T {
        let nonlinear = self.sweep(body, |_, _, _, _| {});
        let terms = self.expressions.terms(body).iter();
        let terms = terms.map(|(j, coefficient)| coefficient.clone() * &self.values[*j]);
        sum(&self.zero, terms.chain([nonlinear]))
    }

    /// Evaluates the nodes from the last to the first, and shows each to `visit` with its operands
    /// and its value.
    fn sweep(&mut self, body: &Body, mut visit: impl FnMut(usize, &Node<T>, &[T], &T)) -> T {
        for (at, node) in self.expressions.nodes(body).iter().enumerate().rev() {
            let (value, below) = match node {
                Node::Number(number) => (number.clone(), self.stack.len()),
                Node::Reference(j) => (self.values[*j].clone(), self.stack.len()),
                Node::Apply(operator, count) => {
                    let below = self.stack.len() - count;
                    self.stack[below..].reverse();
                    (operator.value(&self.stack[below..]), below)
                }
            };
            visit(at, node, &self.stack[below..], &value);
            self.stack.truncate(below);
            self.stack.push(value);
        }
        self.stack.pop().unwrap_or_else(|| self.zero.clone())
    }
}

/// The derivatives of the expressions at one point.
pub(super) struct Differentiator<'a, T = f64> {
    evaluator: Evaluator<'a, T>,
    shared: Gradients<T>,
    /// For each node of the current body: its parent, and the slope of that in it.
    links: Vec<(usize, T)>,
    /// The nodes that wait for their parent.
    orphans: Vec<usize>,
    /// Where each variable was last put in a list of entries.
    places: Vec<usize>,
}

impl<'a, T: Elementary> Differentiator<'a, T> {
    /// `None` if the gradients of the shared expressions have too many entries.
    pub(super) fn new(expressions: &'a Expressions<T>, variables: Vec<T>) -> Option<Self> {
        let mut this = Self {
            places: vec![0; variables.len()],
            evaluator: Evaluator::new(expressions, variables),
            shared: Gradients::new(),
            links: Vec::new(),
            orphans: Vec::new(),
        };
        let mut entries = Vec::new();
        for body in &expressions.shared {
            this.append_gradient(body, &mut entries);
            this.shared.entries.append(&mut entries);
            this.shared.ends.push(Some(this.shared.entries.len()).filter(|&n| n <= MAX_ENTRIES)?);
        }
        Some(this)
    }

    /// `None` if they have too many entries.
    pub(super) fn gradients<'b>(
        &mut self,
        bodies: impl IntoIterator<Item = &'b Body>,
    ) -> Option<Gradients<T>> {
        let mut gradients = Gradients::new();
        for body in bodies {
            self.append_gradient(body, &mut gradients.entries);
            gradients.ends.push(Some(gradients.entries.len()).filter(|&n| n <= MAX_ENTRIES)?);
        }
        Some(gradients)
    }

    /// The slope of `body` in each of its nodes.
    pub(super) fn adjoints(&mut self, body: &Body) -> impl Iterator<Item = T> {
        self.propagate(body);
        self.links.iter().map(|link| link.1.clone())
    }

    /// For each of `bodies`, Σ |slope × value| over its parts. Times the unit roundoff, that bounds
    /// its rounding error to first order.
    pub(super) fn magnitudes(&mut self, bodies: &[Body]) -> Vec<T> {
        let (expressions, variables) = (self.evaluator.expressions, self.places.len());
        let mut known: Vec<T> =
            self.evaluator.values[..variables].iter().cloned().map(T::abs).collect();
        for body in expressions.shared.iter().chain(bodies) {
            self.propagate(body);
            let (mut parts, links) = (Vec::new(), &self.links);
            self.evaluator.sweep(body, |at, node, _, value| {
                let size = if let Node::Reference(j) = node { &known[*j] } else { value };
                parts.push(chain(&links[at].1, size));
            });
            parts.extend(expressions.terms(body).iter().map(|(j, slope)| chain(slope, &known[*j])));
            known.push(sum(&self.evaluator.zero, parts.into_iter().map(T::abs)));
        }
        known.split_off(known.len() - bodies.len())
    }

    /// Leaves in each link the slope of the whole body.
    fn propagate(&mut self, body: &Body) {
        let Self { evaluator, links, orphans, .. } = self;
        links.clear();
        links.resize(body.nodes.len(), (0, evaluator.zero.like(1.0)));
        orphans.clear();
        evaluator.sweep(body, |at, node, operands, value| {
            if let Node::Apply(operator, count) = *node {
                let top = orphans.len() - 1;
                (0..count).for_each(|k| links[orphans[top - k]] = (at, value.like(0.0)));
                operator.slopes(operands, value, |k, slope| links[orphans[top - k]].1 = slope);
                orphans.truncate(top + 1 - count);
            }
            orphans.push(at);
        });
        for at in 1..links.len() {
            links[at].1 = chain(&links[links[at].0].1, &links[at].1);
        }
    }

    fn append_gradient(&mut self, body: &Body, entries: &mut Vec<(usize, T)>) {
        self.propagate(body);
        let (expressions, first, n) =
            (self.evaluator.expressions, entries.len(), self.places.len());
        let mut add = |j: usize, slope: T| match entries.get_mut(self.places[j]) {
            Some(entry) if self.places[j] >= first && entry.0 == j => entry.1 = slope + &entry.1,
            _ => {
                self.places[j] = entries.len();
                entries.push((j, slope));
            }
        };
        let leaves = expressions.nodes(body).iter().zip(&self.links).filter_map(|(node, link)| {
            if let Node::Reference(j) = *node { Some((j, &link.1)) } else { None }
        });
        for (j, slope) in expressions.terms(body).iter().map(|(j, slope)| (*j, slope)).chain(leaves)
        {
            match j.checked_sub(n) {
                None => add(j, slope.clone()),
                Some(shared) => {
                    self.shared.row(shared).iter().for_each(|(j, own)| add(*j, chain(slope, own)));
                }
            }
        }
    }
}

/// The chain rule, in which 0 wins: a branch that is not taken may well be undefined.
fn chain<T: Elementary>(outer: &T, inner: &T) -> T {
    if *outer == 0.0 || *inner == 0.0 { outer.like(0.0) } else { outer.clone() * inner }
}
