//! The elementary functions, for `f64` and `rug::Float`.

use std::panic::RefUnwindSafe;

use crate::number::Real;

macro_rules! elementary {
    ($($name:ident)*) => {
        /// A number in which a model's expressions can be evaluated.
        #[doc(hidden)]
        pub trait Elementary: Real + Sync + RefUnwindSafe {
            $(fn $name(self) -> Self;)*
            fn atan2(self, other: &Self) -> Self;
            fn hypot(self, other: &Self) -> Self;
            /// What is left of a division whose quotient is cut towards 0.
            fn modulo(self, other: &Self) -> Self;
            /// The nearest decimal of so many `places`, and the even one of two, as in AMPL.
            fn round_at(self, places: i32) -> Self;
            fn is_nan(&self) -> bool;
            /// Whether it is neither 0 nor short of digits.
            fn is_normal(&self) -> bool;
            /// Whether it is finite, and small enough to be an operand.
            fn is_in_range(&self) -> bool;
            /// The shortest decimal that rounds to `value`, which is what a modelling language writes.
            fn from_decimal(bits: u32, value: f64) -> Self;
        }

        impl Elementary for f64 {
            $(#[inline] fn $name(self) -> Self { f64::$name(self) })*
            fn atan2(self, other: &Self) -> Self { f64::atan2(self, *other) }
            fn hypot(self, other: &Self) -> Self { f64::hypot(self, *other) }
            fn modulo(self, other: &Self) -> Self { self % other }
            fn round_at(self, places: i32) -> Self {
                let Ok(places) = usize::try_from(places.min(MAX_PLACES)) else {
                    let unit = 10_f64.powi(-places.max(-f64::MAX_10_EXP));
                    return (self / unit).round_ties_even() * unit;
                };
                // Multiplying by a power of 10 would round twice.
                format!("{self:.places$}").parse().unwrap_or(f64::NAN)
            }
            #[inline] fn is_nan(&self) -> bool { f64::is_nan(*self) }
            #[inline] fn is_normal(&self) -> bool { f64::is_normal(*self) }
            #[inline] fn is_in_range(&self) -> bool { f64::is_finite(*self) }
            fn from_decimal(_: u32, value: f64) -> Self { value }
        }

        #[cfg(feature = "exact")]
        impl Elementary for rug::Float {
            $(fn $name(self) -> Self { rug::Float::$name(self) })*
            fn atan2(self, other: &Self) -> Self { rug::Float::atan2(self, other) }
            fn hypot(self, other: &Self) -> Self { rug::Float::hypot(self, other) }
            fn modulo(self, other: &Self) -> Self { self % other }
            fn round_at(self, places: i32) -> Self {
                let unit = self.like(10.0).power(&self.like(places.clamp(-MAX_PLACES, MAX_PLACES).into()));
                (self * &unit).round_even() / unit
            }
            fn is_nan(&self) -> bool { rug::Float::is_nan(self) }
            fn is_normal(&self) -> bool { rug::Float::is_normal(self) }
            fn is_in_range(&self) -> bool {
                rug::Float::is_finite(self) && self.get_exp().unwrap_or(0) <= MAX_EXPONENT
            }
            fn from_decimal(bits: u32, value: f64) -> Self {
                let decimal = Self::parse(format!("{value:e}"));
                decimal.map_or_else(|_| Self::with_val(bits, value), |it| Self::with_val(bits, it))
            }
        }
    };
}

/// No double has more decimal places.
const MAX_PLACES: i32 = 1074;

/// The sine of 2ᵉ takes e bits of π, so a larger number counts as an overflow.
#[cfg(feature = "exact")]
const MAX_EXPONENT: i32 = 1 << 16;

elementary!(
    recip exp ln log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh
    floor ceil trunc
);
