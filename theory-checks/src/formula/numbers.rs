//! A formula's operations in doubles and in multiprecision.

use rug::Float;
use rug::ops::Pow;

use super::{Arithmetic, Unary};

/// The sine of 2ᵉ takes e bits of π, so a larger operand counts as undefined.
const MAX_EXPONENT: i32 = 1 << 16;

impl Arithmetic for Float {
    fn number(&self, value: f64) -> Self {
        Self::with_val(self.prec(), value)
    }

    fn decimal(&self, text: &str) -> Self {
        Self::with_val(self.prec(), Self::parse(text).expect("a double was written"))
    }

    fn plus(&self, other: &Self) -> Self {
        self.clone() + other
    }

    fn times(&self, other: &Self) -> Self {
        self.clone() * other
    }

    fn apply(&self, function: Unary) -> Self {
        let operand = self.clone();
        match function {
            Unary::Sin | Unary::Cos if self.get_exp() > Some(MAX_EXPONENT) => self.number(f64::NAN),
            Unary::Exp => operand.exp(),
            Unary::Log => operand.ln(),
            Unary::Sin => operand.sin(),
            Unary::Cos => operand.cos(),
            Unary::Atan => operand.atan(),
            Unary::Sinh => operand.sinh(),
            Unary::Cosh => operand.cosh(),
            Unary::Tanh => operand.tanh(),
            Unary::Asinh => operand.asinh(),
            Unary::Power(2.0) => operand.square(),
            Unary::Power(-1.0) => operand.recip(),
            Unary::Power(0.5) => operand.sqrt(),
            Unary::Power(-0.5) => operand.recip_sqrt(),
            Unary::Power(exponent) => operand.pow(exponent),
        }
    }
}

impl Arithmetic for f64 {
    fn number(&self, value: f64) -> Self {
        value
    }

    fn decimal(&self, text: &str) -> Self {
        text.parse().expect("a double was written")
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn apply(&self, function: Unary) -> Self {
        match function {
            Unary::Exp => self.exp(),
            Unary::Log => self.ln(),
            Unary::Sin => self.sin(),
            Unary::Cos => self.cos(),
            Unary::Atan => self.atan(),
            Unary::Sinh => self.sinh(),
            Unary::Cosh => self.cosh(),
            Unary::Tanh => self.tanh(),
            Unary::Asinh => self.asinh(),
            Unary::Power(exponent) => self.powf(exponent),
        }
    }
}
