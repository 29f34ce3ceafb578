//! The kinds of number, and helpers for vectors of them.

mod decimal;
mod double_double;
mod field;
mod real;
mod residue;
mod tracked;

pub(crate) use decimal::ShortDecimal;
pub(crate) use double_double::{DoubleDouble, exact_sum};
pub(crate) use field::Field;
pub use real::Real;
#[cfg(feature = "exact")]
pub(crate) use residue::PRIME;
pub(crate) use residue::Residue;
pub(crate) use tracked::Tracked;

/// `values` at a precision of `bits`.
pub fn lift<T: Real>(bits: u32, values: &[f64]) -> Vec<T> {
    values.iter().map(|&value| T::with_bits(bits, value)).collect()
}

/// `values` rounded to doubles.
pub fn round<T: Real>(values: &[T]) -> Vec<f64> {
    values.iter().map(T::to_f64).collect()
}

/// The Euclidean norm, at a precision of `bits`.
pub fn norm<'a, T: Real>(bits: u32, values: impl IntoIterator<Item = &'a T>) -> T {
    let add_square = |sum: T, value: &T| sum + &(value.clone() * value);
    values.into_iter().fold(T::with_bits(bits, 0.0), add_square).sqrt()
}

/// The largest absolute value, or infinity if any value is NaN.
pub(crate) fn max_abs(values: impl IntoIterator<Item = f64>) -> f64 {
    // Without their sign, doubles are ordered as their bits are, with NaN above infinity.
    let largest = values.into_iter().map(|value| value.abs().to_bits()).max().unwrap_or(0);
    f64::from_bits(largest.min(f64::INFINITY.to_bits()))
}

/// A number between 1 and 2 that has no simple relation to those of other `k`.
#[inline]
pub(crate) fn irregular(k: usize) -> f64 {
    let mixed = (k as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let mixed = (mixed ^ (mixed >> 31)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    f64::from_bits(1.0_f64.to_bits() | (mixed >> 12))
}

/// One instruction, unlike `f64::max`. It passes over a `size` that is NaN.
#[inline(always)]
pub(crate) fn larger(most: f64, size: f64) -> f64 {
    if size > most { size } else { most }
}

/// Without a branch, for conditions such as a variable's place, which are as good as random.
#[inline(always)]
pub(crate) fn zero_unless(is_kept: bool, value: f64) -> f64 {
    f64::from_bits(value.to_bits() & u64::from(is_kept).wrapping_neg())
}
