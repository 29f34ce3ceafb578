//! The bounds of one variable.

use rug::Rational;

/// l ≤ x ≤ u, where y may be positive only at l, and negative only at u.
#[derive(Clone, Debug, PartialEq)]
pub struct Bound {
    pub lower: Option<Rational>,
    pub upper: Option<Rational>,
}

impl Bound {
    pub fn nonnegative() -> Self {
        Self { lower: Some(Rational::new()), upper: None }
    }

    pub fn is_fixed(&self) -> bool {
        self.lower.is_some() && self.lower == self.upper
    }

    /// The point within the bounds that is nearest to `x`.
    pub fn clamp(&self, x: Rational) -> Rational {
        self.upper.iter().cloned().fold(self.lower.iter().cloned().fold(x, Ord::max), Ord::min)
    }

    pub fn is_strictly_inside(&self, x: &Rational) -> bool {
        self.lower.iter().all(|lower| lower < x) && self.upper.iter().all(|upper| x < upper)
    }

    pub fn are_complementary(&self, x: &Rational, y: &Rational) -> bool {
        self.clamp(x.clone() - y) == *x
    }
}
