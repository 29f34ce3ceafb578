//! The numbers of a trace: `rug::Float`, or doubles in a build without the feature `exact`.

pub use numbers::*;

#[cfg(feature = "exact")]
mod numbers {
    use p0lcp::rug::{Float, Rational};

    /// A number as the file has it.
    pub type Exact = Rational;
    pub type Number = Float;

    pub const MAX_BITS: u32 = 1 << 16;
    pub const BITS_ALLOWED: &str = "from 53 to 65536";
    pub const DEFAULT_END: &str = "1e-20";

    pub fn round(value: &Exact, bits: u32) -> Number {
        Float::with_val(bits, value)
    }

    pub fn parse(text: &str, bits: u32) -> Option<Number> {
        Float::parse(text).ok().map(|decimal| Float::with_val(bits, decimal))
    }

    pub fn log10(value: &Number) -> f64 {
        Float::with_val(64, value).abs().log10().to_f64()
    }
}

#[cfg(not(feature = "exact"))]
mod numbers {
    pub type Exact = f64;
    pub type Number = f64;

    pub const MAX_BITS: u32 = f64::MANTISSA_DIGITS;
    pub const BITS_ALLOWED: &str = "53 in a build without the feature `exact`";
    pub const DEFAULT_END: &str = "1e-4";

    pub fn round(value: &Exact, _: u32) -> Number {
        *value
    }

    pub fn parse(text: &str, _: u32) -> Option<Number> {
        text.parse().ok()
    }

    pub fn log10(value: &Number) -> f64 {
        value.abs().log10()
    }
}
