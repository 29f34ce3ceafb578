//! The operators of an expression, with their values and slopes.

use std::cmp::Ordering;

use super::elementary::Elementary;

/// The slope of a root at 0 is infinite. That of the secant from 0 to here stands in for it.
const SECANT: f64 = 1e-8;

/// A function of its operands. Truth is 1 and falsehood is 0.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Sum,
    Subtract,
    Negate,
    Multiply,
    Divide,
    Remainder,
    Power,
    /// sign(a) |a|ᵇ.
    SignedPower,
    Square,
    /// max(a − b, 0).
    Excess,
    Min,
    Max,
    Abs,
    Sqrt,
    Exp,
    /// 1/(1 + e⁻ᵃ).
    Logistic,
    Log,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Atan2,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    /// Slopes with the breakpoints between them, and then the argument. It is 0 at 0.
    Piecewise,
    If,
    Floor,
    Ceil,
    /// The whole part of a / b.
    Quotient,
    /// a to b significant digits.
    Precision,
    /// a to b decimal places.
    Round,
    Truncate,
    Less,
    AtMost,
    Equal,
    AtLeast,
    Greater,
    Unequal,
    Not,
    All,
    Any,
    Iff,
    /// How many operands are true.
    Count,
    /// How many other operands equal the first.
    NumberOf,
    AllDifferent,
    SomeSame,
}

impl Operator {
    /// Whether it costs no more than a sum of its operands.
    pub(super) fn is_arithmetic(self) -> bool {
        matches!(
            self,
            Self::Sum
                | Self::Subtract
                | Self::Negate
                | Self::Multiply
                | Self::Divide
                | Self::Square
        )
    }

    /// The value, which is NaN if it overflows or needs an operand that is NaN.
    #[inline]
    pub(super) fn value<T: Elementary>(self, operands: &[T]) -> T {
        let first = &operands[0];
        let decided_by = |decides: fn(&T) -> bool, otherwise: f64| {
            let found = operands.iter().find(|a| a.is_nan() || decides(a));
            first.like(
                found.map_or(otherwise, |a| if a.is_nan() { f64::NAN } else { 1.0 - otherwise }),
            )
        };
        let value = match self {
            Self::Sum => sum(&first.like(0.0), operands.iter().cloned()),
            Self::Multiply => first.clone() * &operands[1],
            Self::All => decided_by(|a| *a == 0.0, 1.0),
            Self::Any => decided_by(|a| *a != 0.0, 0.0),
            Self::If if !first.is_nan() => operands[branch(first)].clone(),
            _ if operands.iter().any(T::is_nan) => first.like(f64::NAN),
            _ => self.of_defined(operands),
        };
        if value.is_in_range() { value } else { first.like(f64::NAN) }
    }

    fn of_defined<T: Elementary>(self, operands: &[T]) -> T {
        let (first, b) = (&operands[0], &operands[operands.len() - 1]);
        let (a, truth) = (first.clone(), |holds: bool| first.like(f64::from(holds)));
        let count = |count: usize| first.like(count as f64);
        let places = || b.clone().trunc().to_f64() as i32;
        match self {
            Self::Subtract => a - b,
            Self::Negate => -a,
            Self::Divide => a / b,
            Self::Remainder => a.modulo(b),
            Self::Square => a * first,
            Self::Power if *b == 2.0 => a * first,
            Self::Power => a.power(b),
            Self::SignedPower if a < 0.0 => -(-a).power(b),
            Self::SignedPower => a.power(b),
            Self::Logistic => ((-a).exp() + &first.like(1.0)).recip(),
            Self::Excess => larger(a - b, first.like(0.0)),
            Self::Min => operands.iter().cloned().fold(a, smaller),
            Self::Max => operands.iter().cloned().fold(a, larger),
            Self::Abs => a.abs(),
            Self::Sqrt => a.sqrt(),
            Self::Exp => a.exp(),
            Self::Log => a.ln(),
            Self::Log10 => a.log10(),
            Self::Sin => a.sin(),
            Self::Cos => a.cos(),
            Self::Tan => a.tan(),
            Self::Asin => a.asin(),
            Self::Acos => a.acos(),
            Self::Atan => a.atan(),
            Self::Atan2 => a.atan2(b),
            Self::Sinh => a.sinh(),
            Self::Cosh => a.cosh(),
            Self::Tanh => a.tanh(),
            Self::Asinh => a.asinh(),
            Self::Acosh => a.acosh(),
            Self::Atanh => a.atanh(),
            Self::Piecewise => pieces(operands).fold(a.like(0.0), |total, (slope, from, to)| {
                let within = |x: T| smaller(larger(x, from.clone()), to.clone());
                total + &((within(b.clone()) - &within(b.like(0.0))) * slope)
            }),
            Self::Floor => a.floor(),
            Self::Ceil => a.ceil(),
            Self::Quotient => (a / b).trunc(),
            Self::Precision if a == 0.0 => a.abs(),
            Self::Precision => {
                let exponent = a.clone().abs().log10().floor().to_f64() as i32;
                a.round_at(places().saturating_sub(exponent + 1))
            }
            Self::Round => a.round_at(places()),
            // AMPL cuts the decimal that a stands for, so 0.29 stays whole though its double is less.
            Self::Truncate => match a.round_at(places()) {
                near if near.clone().abs() <= first.clone().abs() => near,
                near => {
                    let unit = first.like(10.0).power(&-b.clone().trunc());
                    if *first > 0.0 { near - &unit } else { near + &unit }.round_at(places())
                }
            },
            Self::Less => truth(a < *b),
            Self::AtMost => truth(a <= *b),
            Self::Equal => truth(a == *b),
            Self::AtLeast => truth(a >= *b),
            Self::Greater => truth(a > *b),
            Self::Unequal => truth(a != *b),
            Self::Not => truth(a == 0.0),
            Self::Iff => truth((a == 0.0) == (*b == 0.0)),
            Self::Count => count(operands.iter().filter(|a| **a != 0.0).count()),
            Self::NumberOf => count(operands[1..].iter().filter(|other| **other == a).count()),
            Self::AllDifferent => truth(!has_repeat(operands)),
            Self::SomeSame => truth(has_repeat(operands)),
            Self::Sum | Self::Multiply | Self::All | Self::Any | Self::If => self.value(operands),
        }
    }

    /// Calls `set(k, slope)` for each operand k on which `value` depends. At a kink, the slope is
    /// that of one side.
    #[inline]
    pub(super) fn slopes<T: Elementary>(
        self,
        operands: &[T],
        value: &T,
        mut set: impl FnMut(usize, T),
    ) {
        let last = operands.len() - 1;
        let (a, b, one) = (&operands[0], &operands[last], || value.like(1.0));
        let mut both = |first: T, second: T| {
            set(0, first);
            set(1, second);
        };
        match self {
            Self::Subtract => both(one(), -one()),
            Self::Multiply => both(b.clone(), a.clone()),
            Self::Divide => both(b.clone().recip(), -value.clone() / b),
            Self::Remainder => both(one(), -(a.clone() / b).trunc()),
            Self::Power => {
                let by_exponent = if *a > 0.0 { a.clone().ln() * value } else { a.like(0.0) };
                both(power_slope(a, b, value), by_exponent);
            }
            Self::SignedPower => {
                let (size, result) = (a.clone().abs(), value.clone().abs());
                let by_exponent = if size > 0.0 { size.clone().ln() * value } else { a.like(0.0) };
                both(power_slope(&size, b, &result), by_exponent);
            }
            Self::Excess if a >= b => both(one(), -one()),
            Self::Atan2 => {
                let square = a.clone() * a + &(b.clone() * b);
                both(b.clone() / &square, -a.clone() / &square);
            }
            Self::Sum => (0..=last).for_each(|k| set(k, one())),
            Self::If => set(branch(a), one()),
            Self::Min | Self::Max => {
                set(operands.iter().position(|a| a == value).unwrap_or(0), one())
            }
            Self::Piecewise => {
                let piece = pieces(operands).find(|piece| *b < piece.2);
                set(last, piece.map_or_else(|| a.like(0.0), |piece| piece.0.clone()));
            }
            _ => set(0, self.unary_slope(a, value)),
        }
    }

    fn unary_slope<T: Elementary>(self, operand: &T, value: &T) -> T {
        let (a, one) = (operand.clone(), operand.like(1.0));
        match self {
            Self::Negate => -one,
            Self::Square => a * 2.0,
            Self::Abs if a < 0.0 => -one,
            Self::Abs => one,
            Self::Sqrt => power_slope(operand, &(one * 0.5), value),
            Self::Exp => value.clone(),
            Self::Logistic => value.clone() / &(a.exp() + &one),
            Self::Log => a.recip(),
            Self::Log10 => (a * &(one * 10.0).ln()).recip(),
            Self::Sin => a.cos(),
            Self::Cos => -a.sin(),
            Self::Tan => one + &(value.clone() * value),
            Self::Asin => (one - &(a * operand)).sqrt().recip(),
            Self::Acos => -(one - &(a * operand)).sqrt().recip(),
            Self::Atan => (one + &(a * operand)).recip(),
            Self::Sinh => a.cosh(),
            Self::Cosh => a.sinh(),
            Self::Tanh => a.cosh().power(&(one * -2.0)),
            Self::Asinh => a.hypot(&one).recip(),
            Self::Acosh => (a * operand - &one).sqrt().recip(),
            Self::Atanh => (one - &(a * operand)).recip(),
            // The rest are constant between their jumps.
            _ => a.like(0.0),
        }
    }
}

/// A sum whose rounding errors are carried along, as a balance row is all cancellation.
#[inline]
pub(super) fn sum<T: Elementary>(zero: &T, terms: impl Iterator<Item = T>) -> T {
    let (total, lost) = terms.fold((zero.clone(), zero.clone()), |(total, lost), term| {
        let next = total.clone() + &term;
        let taken = next.clone() - &total;
        let error = (total - &(next.clone() - &taken)) + &(term - &taken);
        (next, lost + &error)
    });
    total + &lost
}

fn smaller<T: Elementary>(a: T, b: T) -> T {
    if b < a { b } else { a }
}

fn larger<T: Elementary>(a: T, b: T) -> T {
    if b > a { b } else { a }
}

fn branch<T: Elementary>(condition: &T) -> usize {
    if *condition != 0.0 { 1 } else { 2 }
}

fn power_slope<T: Elementary>(base: &T, exponent: &T, value: &T) -> T {
    let lowered = || exponent.clone() - &exponent.like(1.0);
    if *exponent == 0.0 {
        base.like(0.0)
    } else if value.is_normal() {
        value.clone() / base * exponent
    } else if *exponent < 1.0 && *base == 0.0 {
        base.like(SECANT).power(&lowered())
    } else {
        base.clone().power(&lowered()) * exponent
    }
}

/// The slope of each piece of a piecewise-linear term, and where it begins and ends.
fn pieces<T: Elementary>(operands: &[T]) -> impl Iterator<Item = (&T, T, T)> {
    let table = &operands[..operands.len() - 1];
    (0..table.len()).step_by(2).map(|k| {
        let end =
            |at: Option<&T>, missing: f64| at.cloned().unwrap_or_else(|| table[k].like(missing));
        let from = end(k.checked_sub(1).map(|before| &table[before]), f64::NEG_INFINITY);
        (&table[k], from, end(table.get(k + 1), f64::INFINITY))
    })
}

/// None of `operands` is NaN.
fn has_repeat<T: Elementary>(operands: &[T]) -> bool {
    let mut sorted: Vec<&T> = operands.iter().collect();
    sorted.sort_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
    sorted.windows(2).any(|pair| pair[0] == pair[1])
}
