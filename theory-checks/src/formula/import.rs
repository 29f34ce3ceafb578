//! The formula of a `.nl` model.

use p0lcp::algebraic::{Operator, Rows, Term};

use super::{Formula, Node, Unary};

impl Formula {
    /// The same function as `rows`, or why it may not be the smooth one that the paper asks for.
    pub fn of(rows: &Rows) -> Result<Self, String> {
        let mut formula = Self::default();
        let rows = rows.translate(|term: Term<'_, Result<usize, Operator>>| match term {
            Term::Variable(j) => Ok(formula.push(Node::Variable(j))),
            Term::Number(value) => Ok(formula.push(Node::Decimal(value))),
            Term::Apply(operator, operands) => {
                let operands: Vec<usize> = operands.iter().copied().collect::<Result<_, _>>()?;
                formula.operation(operator, operands).ok_or(operator)
            }
        });
        let refusal =
            |operator| format!("f has the operator {operator:?}, which is not smooth everywhere");
        Ok(Self { rows: rows.into_iter().collect::<Result<_, _>>().map_err(refusal)?, ..formula })
    }

    fn operation(&mut self, operator: Operator, operands: Vec<usize>) -> Option<usize> {
        if operator == Operator::Sum {
            return Some(self.push(Node::Sum(operands)));
        }
        let (a, b) = (*operands.first()?, *operands.last()?);
        Some(match operator {
            Operator::Subtract => self.linear([(a, 1.0), (b, -1.0)], 0.0),
            Operator::Negate => self.linear([(a, -1.0)], 0.0),
            Operator::Multiply if self.is_same_variable(a, b) => self.apply(Unary::Power(2.0), a),
            Operator::Multiply => self.push(Node::Product(a, b)),
            Operator::Divide => self.quotient(a, b),
            Operator::Square => self.apply(Unary::Power(2.0), a),
            Operator::Sqrt => self.apply(Unary::Power(0.5), a),
            Operator::Power => self.power(a, b),
            Operator::Exp => self.apply(Unary::Exp, a),
            Operator::Log => self.apply(Unary::Log, a),
            Operator::Sin => self.apply(Unary::Sin, a),
            Operator::Cos => self.apply(Unary::Cos, a),
            Operator::Atan => self.apply(Unary::Atan, a),
            Operator::Sinh => self.apply(Unary::Sinh, a),
            Operator::Cosh => self.apply(Unary::Cosh, a),
            Operator::Tanh => self.apply(Unary::Tanh, a),
            Operator::Asinh => self.apply(Unary::Asinh, a),
            Operator::Log10 => {
                let ten = self.push(Node::Number(10.0));
                let [above, below] = [a, ten].map(|it| self.apply(Unary::Log, it));
                self.quotient(above, below)
            }
            Operator::Tan => {
                let [above, below] = [Unary::Sin, Unary::Cos].map(|it| self.apply(it, a));
                self.quotient(above, below)
            }
            // 2 atan √((1 − a)/(1 + a)).
            Operator::Acos => {
                let ratio = self.cayley(a);
                let root = self.apply(Unary::Power(0.5), ratio);
                let half = self.apply(Unary::Atan, root);
                self.linear([(half, 2.0)], 0.0)
            }
            // −½ ln((1 − a)/(1 + a)).
            Operator::Atanh => {
                let ratio = self.cayley(a);
                let log = self.apply(Unary::Log, ratio);
                self.linear([(log, -0.5)], 0.0)
            }
            // atan(a / √(1 − a²)).
            Operator::Asin => {
                let root = self.root_of_square(a, -1.0);
                let tangent = self.quotient(a, root);
                self.apply(Unary::Atan, tangent)
            }
            // ln(a + √(a² − 1)).
            Operator::Acosh => {
                let root = self.root_of_square(a, 1.0);
                let sum = self.push(Node::Sum(vec![a, root]));
                self.apply(Unary::Log, sum)
            }
            _ => return None,
        })
    }

    /// In intervals a square is never negative, and a product may be.
    fn is_same_variable(&self, a: usize, b: usize) -> bool {
        matches!(self.nodes[a], Node::Variable(_)) && self.nodes[a] == self.nodes[b]
    }

    fn quotient(&mut self, a: usize, b: usize) -> usize {
        let inverse = self.apply(Unary::Power(-1.0), b);
        self.push(Node::Product(a, inverse))
    }

    fn power(&mut self, base: usize, exponent: usize) -> usize {
        match self.nodes[exponent] {
            Node::Decimal(it) if it.abs() < 1e6 && (16.0 * it).fract() == 0.0 => {
                self.apply(Unary::Power(it), base)
            }
            _ => {
                let log = self.apply(Unary::Log, base);
                let product = self.push(Node::Product(exponent, log));
                self.apply(Unary::Exp, product)
            }
        }
    }

    /// (1 − a)/(1 + a).
    fn cayley(&mut self, a: usize) -> usize {
        let [above, below] = [-1.0, 1.0].map(|sign| self.linear([(a, sign)], 1.0));
        self.quotient(above, below)
    }

    /// √(`sign` (a² − 1)).
    fn root_of_square(&mut self, a: usize, sign: f64) -> usize {
        let square = self.apply(Unary::Power(2.0), a);
        let difference = self.linear([(square, sign)], -sign);
        self.apply(Unary::Power(0.5), difference)
    }
}
