//! Between rationals, doubles and decimals.

use std::cell::{Cell, RefCell};

use rug::ops::Pow;
use rug::{Float, Integer, Rational};

use crate::alarm::Meter;
use crate::memory::has_room;
use crate::number::Real;
use crate::problem::LcpData;

/// The exact value of a finite double.
pub(crate) fn binary(value: f64) -> Rational {
    Rational::from_f64(value).unwrap_or_default()
}

/// The `data` at a precision of `bits`, unless so many `copies` would not fit in memory, or the solve
/// must end first.
pub(crate) fn floats(data: &LcpData<Rational>, bits: u32, copies: usize) -> Option<LcpData<Float>> {
    let (zero, numbers) = (Float::new(bits), data.entries().count() + 3 * data.n());
    has_room(numbers.saturating_mul(copies * (zero.bytes() + 2 * size_of::<usize>())))
        .then_some(())?;
    let (meter, is_due) = (RefCell::new(Meter::default()), Cell::new(false));
    let floats = data.map(|value| {
        is_due.set(is_due.get() || meter.borrow_mut().is_due_after(zero.bytes()));
        if is_due.get() { Float::new(1) } else { Float::with_val(bits, value) }
    });
    (!is_due.get()).then_some(floats)
}

/// The nearest double.
pub(crate) fn nearest(value: &Rational) -> f64 {
    if value.is_zero() {
        return 0.0;
    }
    Float::with_val(f64::MANTISSA_DIGITS, value).to_f64()
}

/// The value of a finite double that was formatted with `{:e}`.
pub(super) fn decimal(text: &str) -> Rational {
    let (digits, exponent) = text.split_once('e').expect("{:e} writes an exponent");
    let places = digits.split_once('.').map_or(0, |(_, places)| places.len() as i32);
    let digits: i64 = digits.replace('.', "").parse().expect("a double has at most 17 digits");
    let exponent: i32 = exponent.parse().expect("the exponent is an integer");
    Rational::from(10).pow(exponent - places) * digits
}

/// The shortest decimal that rounds to a finite double.
pub(crate) fn shortest_decimal(value: f64) -> Rational {
    decimal(&format!("{value:e}"))
}

/// `value` rounded to the decimal digits that `bits` bits hold: the text, and what it is worth.
pub(crate) fn to_digits(value: &Rational, bits: u32) -> (String, Rational) {
    if value.is_zero() {
        return ("0".into(), Rational::new());
    }
    let count = (f64::from(bits) * std::f64::consts::LOG10_2).ceil() as usize + 1;
    let (is_negative, digits, point) =
        Float::with_val(bits + 64, value).to_sign_string_exp(10, Some(count));
    let Some(point) = point else { return ("0".into(), Rational::new()) };
    let (sign, digits) = (if is_negative { "-" } else { "" }, digits.trim_end_matches('0'));
    let whole: Integer = digits.parse().expect("these are digits");
    let whole = if is_negative { -whole } else { whole };
    let (first, rest) = digits.split_at(1);
    let dot = if rest.is_empty() { "" } else { "." };
    let exponent = if point == 1 { String::new() } else { format!("e{}", point - 1) };
    let text = format!("{sign}{first}{dot}{rest}{exponent}");
    let exponent = point - digits.len() as i32;
    let power = Integer::from(Integer::u_pow_u(10, exponent.unsigned_abs()));
    (text, if exponent < 0 { (whole, power).into() } else { (whole * power).into() })
}

/// The decimal that is exactly `value`, or else its fraction.
pub(crate) fn to_decimal(value: &Rational) -> String {
    let twos = value.denom().find_one(0).unwrap_or(0);
    let fives = f64::from(value.denom().significant_bits() - twos) / 5_f64.log2();
    let places = twos.max(fives as u32);
    let power = Integer::from(Integer::u_pow_u(10, places));
    if places == 0 || !power.is_divisible(value.denom()) {
        return value.to_string();
    }
    let digits = (power.div_exact(value.denom()) * value.numer()).abs().to_string();
    let (sign, (first, rest)) = (if *value < 0 { "-" } else { "" }, digits.split_at(1));
    let dot = if rest.is_empty() { "" } else { "." };
    match rest.len() as i64 - i64::from(places) {
        0 => format!("{sign}{first}{dot}{rest}"),
        exponent => format!("{sign}{first}{dot}{rest}e{exponent}"),
    }
}
