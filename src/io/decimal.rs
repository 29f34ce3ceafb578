//! Numbers as files spell them.

use std::borrow::Cow;
use std::ops::{Add, Neg};

use super::error::{ReadError, Result, quote};
use crate::program::Scalar;

/// A finite number, or an infinity if `T` has one.
pub(super) fn finite<T: Scalar>(token: &str) -> Result<T> {
    extended(token)?.narrow().ok_or_else(|| ReadError::expected("a finite number", token))
}

/// A number where infinity has a meaning. As a [`Scalar`], it lets any reader read bounds.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub(super) enum Extended<T> {
    MinusInfinity,
    Finite(T),
    Infinity,
}

impl<T: Scalar> Extended<T> {
    /// The same number, if `T` holds it.
    pub(super) fn narrow(self) -> Option<T> {
        match self {
            Self::MinusInfinity => T::infinity().map(Neg::neg),
            Self::Finite(value) => Some(value),
            Self::Infinity => T::infinity(),
        }
    }
}

impl<T: Scalar> Neg for Extended<T> {
    type Output = Self;

    fn neg(self) -> Self {
        match self {
            Self::MinusInfinity => Self::Infinity,
            Self::Finite(value) => Self::Finite(-value),
            Self::Infinity => Self::MinusInfinity,
        }
    }
}

impl<T: Scalar> Add for Extended<T> {
    type Output = Self;

    /// Of opposite infinities, which only a repeated entry could give, the first stands.
    fn add(self, other: Self) -> Self {
        match (self, other) {
            (Self::Finite(first), Self::Finite(second)) => Self::Finite(first + second),
            (Self::Finite(_), infinite) | (infinite, _) => infinite,
        }
    }
}

impl<T: Scalar> Scalar for Extended<T> {
    fn from_decimal(text: &str, nearest: f64) -> Self {
        Self::Finite(T::from_decimal(text, nearest))
    }
    fn from_double(value: f64) -> Self {
        Self::Finite(T::from_double(value))
    }
    fn from_integer(value: i128) -> Self {
        Self::Finite(T::from_integer(value))
    }
    fn to_double(&self) -> f64 {
        match self {
            Self::MinusInfinity => f64::NEG_INFINITY,
            Self::Finite(value) => value.to_double(),
            Self::Infinity => f64::INFINITY,
        }
    }
    fn half(self) -> Self {
        if let Self::Finite(value) = self { Self::Finite(value.half()) } else { self }
    }
    fn infinity() -> Option<Self> {
        Some(Self::Infinity)
    }
}

/// A number or an infinity. A decimal that doubles would round to 0 is refused in every type, so
/// that all types read the same files, and no exponent can demand a huge rational.
pub(super) fn extended<T: Scalar>(token: &str) -> Result<Extended<T>> {
    let (text, nearest) = nearest(token).ok_or_else(|| ReadError::expected("a number", token))?;
    if nearest.is_nan() {
        return Err(ReadError::expected("a finite number", token));
    }
    if nearest.is_infinite() {
        return Ok(if nearest < 0.0 { Extended::MinusInfinity } else { Extended::Infinity });
    }
    let mut mantissa = text.bytes().take_while(|byte| !byte.eq_ignore_ascii_case(&b'e'));
    if nearest == 0.0 && mantissa.any(|byte| matches!(byte, b'1'..=b'9')) {
        let message = format!("{} is too small for a double; write 0 or rescale", quote(token));
        return Err(ReadError::new(message));
    }
    Ok(Extended::Finite(T::from_decimal(&text, nearest)))
}

/// Whether `token` spells a number, be it infinite or NaN.
pub(super) fn is_number(token: &str) -> bool {
    nearest(token).is_some()
}

/// The token in Rust's spelling, and the nearest double.
fn nearest(token: &str) -> Option<(Cow<'_, str>, f64)> {
    if let Ok(value) = token.parse() {
        return Some((token.into(), value));
    }
    let text = respell(token);
    let value = text.parse().ok()?;
    Some((text.into(), value))
}

/// Undoes the typographic minus and infinity, and Fortran's exponents: `1.5D3`, and `1.5-300` with no letter.
fn respell(token: &str) -> String {
    let mut text = token.replace('\u{2212}', "-").replace('∞', "inf").replace(['D', 'd'], "e");
    if let Some((mantissa, digits)) = text.rsplit_once(['+', '-'])
        && digits.len() == 3
        && mantissa.contains('.')
        && !mantissa.contains(['e', 'E'])
    {
        let sign = mantissa.len();
        text.insert(sign, 'e');
    }
    text
}

/// A size or an index.
pub(super) fn count(token: &str, what: &str) -> Result<usize> {
    token.parse().map_err(|_| ReadError::expected(what, token))
}
