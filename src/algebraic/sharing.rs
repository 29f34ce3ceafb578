//! Makes an expression that a model repeats a shared one, so that it is evaluated and differentiated once.
//!
//! Pyomo writes a price index out in full in each demand that uses it.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::ops::Range;

use super::expression::{Body, Expressions, Node};
use super::operator::Operator;

/// Sharing costs about as much as this many sums or products, and so does a power or a logarithm.
const OVERHEAD: usize = 6;

#[derive(Clone, Copy, PartialEq)]
enum Operand {
    Number(u64),
    Reference(usize),
    Term(usize),
}

/// One of the distinct expressions that are no leaves.
struct Term {
    operator: Operator,
    operands: Range<usize>,
    /// The distinct terms and the bodies of which it is a part.
    uses: usize,
    /// Its number as a shared expression, once it is one.
    reference: Option<usize>,
}

#[derive(Default)]
struct Graph {
    terms: Vec<Term>,
    operands: Vec<Operand>,
    /// The first term with each hash.
    by_hash: HashMap<u64, usize, BuildHasherDefault<Mixed>>,
}

/// A multiplicative hash. Terms that collide are compared, and merely stay apart.
#[derive(Default)]
struct Mixed(u64);

impl Hasher for Mixed {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u64(&mut self, word: u64) {
        let product = u128::from(self.0 ^ word ^ 1) * 0x9e37_79b9_7f4a_7c15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// The same `expressions` in so many `variables`. The `bodies` are changed to match.
pub(super) fn share_repeats<'a>(
    expressions: &Expressions,
    variables: usize,
    bodies: impl Iterator<Item = &'a mut Body>,
) -> Expressions {
    let (mut graph, mut bodies) = (Graph::default(), bodies.collect::<Vec<_>>());
    let all = expressions.shared.iter().chain(bodies.iter().map(|body| &**body));
    let roots: Vec<_> =
        all.map(|it| (graph.add(expressions.nodes(it)), graph.terms.len())).collect();
    let (mut result, mut costs) = (Expressions::default(), Vec::new());
    let mut references: Vec<usize> = (0..variables).collect();
    for (k, (root, terms)) in roots.into_iter().enumerate() {
        for id in costs.len()..terms {
            let Term { operator, ref operands, uses, .. } = graph.terms[id];
            let of_operand = |it: &Operand| if let Operand::Term(id) = *it { costs[id] } else { 0 };
            let own = if operator.is_arithmetic() { operands.len() } else { OVERHEAD };
            let cost = own + graph.operands[operands.clone()].iter().map(of_operand).sum::<usize>();
            let is_shared = uses > 1 && cost >= OVERHEAD;
            if is_shared {
                let nodes = graph.write(Some(Operand::Term(id)), &references, &mut result.nodes);
                graph.terms[id].reference = Some(variables + result.shared.len());
                result.shared.push(Body { terms: 0..0, nodes });
            }
            costs.push(if is_shared { 0 } else { cost });
        }
        let place = k.checked_sub(expressions.shared.len());
        let old = place.map_or_else(|| &expressions.shared[k], |place| &*bodies[place]);
        let first = result.terms.len();
        result
            .terms
            .extend(expressions.terms(old).iter().map(|&(j, slope)| (references[j], slope)));
        let nodes = graph.write(root, &references, &mut result.nodes);
        let body = Body { terms: first..result.terms.len(), nodes };
        if let Some(place) = place {
            *bodies[place] = body;
        } else {
            references.push(variables + result.shared.len());
            result.shared.push(body);
        }
    }
    result
}

impl Graph {
    /// The root of these nodes, unless there are none.
    fn add(&mut self, nodes: &[Node]) -> Option<Operand> {
        let mut stack = Vec::new();
        for &node in nodes.iter().rev() {
            let operand = match node {
                Node::Number(number) => Operand::Number(number.to_bits()),
                Node::Reference(j) => Operand::Reference(j),
                Node::Apply(operator, count) => {
                    let below = stack.len() - count;
                    let id = self.term(operator, &stack[below..]);
                    stack.truncate(below);
                    Operand::Term(id)
                }
            };
            stack.push(operand);
        }
        stack.pop().inspect(|&root| self.count_use(root))
    }

    /// `operands` are in reverse order.
    fn term(&mut self, operator: Operator, operands: &[Operand]) -> usize {
        let mut hash = Mixed(operator as u64);
        for operand in operands {
            hash.write_u64(match *operand {
                Operand::Number(bits) => bits,
                Operand::Reference(j) => 2 * j as u64 + 1,
                Operand::Term(id) => 2 * id as u64 + 2,
            });
        }
        let (new, first) = (self.terms.len(), self.operands.len());
        let id = *self.by_hash.entry(hash.finish()).or_insert(new);
        let is_same =
            |it: &Term| it.operator == operator && self.operands[it.operands.clone()] == *operands;
        if self.terms.get(id).is_some_and(is_same) {
            return id;
        }
        operands.iter().for_each(|&operand| self.count_use(operand));
        self.operands.extend_from_slice(operands);
        let operands = first..self.operands.len();
        self.terms.push(Term { operator, operands, uses: 0, reference: None });
        new
    }

    fn count_use(&mut self, operand: Operand) {
        if let Operand::Term(id) = operand {
            self.terms[id].uses += 1;
        }
    }

    /// Appends the expression of `root` to `nodes`, and returns its place there.
    fn write(
        &self,
        root: Option<Operand>,
        references: &[usize],
        nodes: &mut Vec<Node>,
    ) -> Range<usize> {
        let (first, mut pending) = (nodes.len(), Vec::from_iter(root));
        while let Some(operand) = pending.pop() {
            nodes.push(match operand {
                Operand::Number(bits) => Node::Number(f64::from_bits(bits)),
                Operand::Reference(j) => Node::Reference(references[j]),
                Operand::Term(id) => match &self.terms[id] {
                    Term { reference: Some(j), .. } => Node::Reference(*j),
                    Term { operator, operands, .. } => {
                        pending.extend_from_slice(&self.operands[operands.clone()]);
                        Node::Apply(*operator, operands.len())
                    }
                },
            });
        }
        first..nodes.len()
    }
}
