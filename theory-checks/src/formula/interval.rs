//! Intervals whose ends are rounded outwards.

use rug::Float;
use rug::float::Round;
use rug::ops::PowAssignRound;

use super::{Arithmetic, Unary};

const BITS: u32 = 64;

/// Its ends are NaN if an operation may be undefined somewhere in it, and infinite after an overflow.
#[derive(Clone, Debug, PartialEq)]
pub struct Interval {
    pub low: Float,
    pub high: Float,
}

impl Interval {
    pub fn new(low: f64, high: f64) -> Self {
        Self { low: Float::with_val(BITS, low), high: Float::with_val(BITS, high) }
    }

    fn undefined() -> Self {
        Self::new(f64::NAN, f64::NAN)
    }

    pub fn is_defined(&self) -> bool {
        self.low <= self.high
    }

    /// The largest absolute value.
    pub fn size(&self) -> Float {
        self.low.clone().abs().max(&self.high.as_abs())
    }

    /// The least interval that holds both.
    pub fn hull(self, other: &Self) -> Self {
        match self.is_defined() && other.is_defined() {
            true => Self { low: self.low.min(&other.low), high: self.high.max(&other.high) },
            false => Self::undefined(),
        }
    }

    /// What two enclosures of one quantity have in common. One that is undefined says nothing.
    pub fn meet(self, other: &Self) -> Self {
        Self { low: self.low.max(&other.low), high: self.high.min(&other.high) }
    }

    fn outwards(end: impl Fn(Round) -> Float) -> Self {
        Self { low: end(Round::Down), high: end(Round::Up) }
    }

    /// The range of a monotone `function`.
    fn image(&self, function: impl Fn(&mut Float, Round) -> std::cmp::Ordering) -> Self {
        let at = |end: &Float| {
            Self::outwards(|round| {
                let mut value = end.clone();
                function(&mut value, round);
                value
            })
        };
        at(&self.low).hull(&at(&self.high))
    }

    fn has_zero(&self) -> bool {
        self.low <= 0 && self.high >= 0
    }

    fn abs(&self) -> Self {
        let least = self.low.clone().abs().min(&self.high.as_abs());
        Self { low: if self.has_zero() { Float::new(BITS) } else { least }, high: self.size() }
    }

    /// The range of the sine or the cosine, whose slopes are at most 1.
    fn wave(&self, function: fn(&mut Float, Round) -> std::cmp::Ordering) -> Self {
        let (whole, width) = (Self::new(-1.0, 1.0), self.plus(&self.times(&self.number(-1.0))));
        if width.high >= 2 || self.size() >= 1e30 {
            return whole;
        }
        self.image(function).plus(&width.times(&self.number(0.5))).meet(&whole)
    }
}

impl Arithmetic for Interval {
    fn number(&self, value: f64) -> Self {
        Self::new(value, value)
    }

    fn decimal(&self, text: &str) -> Self {
        let parsed = || Float::parse(text).expect("a double was written");
        Self::outwards(|round| Float::with_val_round(BITS, parsed(), round).0)
    }

    fn plus(&self, other: &Self) -> Self {
        Self {
            low: Float::with_val_round(BITS, &self.low + &other.low, Round::Down).0,
            high: Float::with_val_round(BITS, &self.high + &other.high, Round::Up).0,
        }
    }

    fn times(&self, other: &Self) -> Self {
        if !(self.is_defined() && other.is_defined()) {
            return Self::undefined();
        }
        // An infinite end stands for large numbers, whose product with 0 is 0.
        let corner = |a: &Float, b: &Float| match a.is_zero() || b.is_zero() {
            true => self.number(0.0),
            false => Self::outwards(|round| Float::with_val_round(BITS, a * b, round).0),
        };
        let side = |a: &Float| corner(a, &other.low).hull(&corner(a, &other.high));
        side(&self.low).hull(&side(&self.high))
    }

    fn apply(&self, function: Unary) -> Self {
        match function {
            _ if !self.is_defined() => Self::undefined(),
            Unary::Exp => self.image(Float::exp_round),
            Unary::Log if self.low <= 0 => Self::undefined(),
            Unary::Log => self.image(Float::ln_round),
            Unary::Sin => self.wave(Float::sin_round),
            Unary::Cos => self.wave(Float::cos_round),
            Unary::Atan => self.image(Float::atan_round),
            Unary::Sinh => self.image(Float::sinh_round),
            Unary::Cosh => self.abs().image(Float::cosh_round),
            Unary::Tanh => self.image(Float::tanh_round),
            Unary::Asinh => self.image(Float::asinh_round),
            Unary::Power(exponent) if exponent < 0.0 && self.has_zero() => Self::undefined(),
            Unary::Power(exponent) => {
                let base = if exponent % 2.0 == 0.0 { self.abs() } else { self.clone() };
                base.image(|value, round| value.pow_assign_round(exponent, round))
            }
        }
    }
}
