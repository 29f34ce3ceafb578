//! The numbers by which a `.nl` file names its operators.

use crate::algebraic::operator::Operator;

/// How many operands follow.
#[derive(Clone, Copy)]
pub(super) enum Arity {
    Fixed(usize),
    /// The next record holds their number.
    Listed,
    /// The next record holds the number of slopes, which is half of theirs.
    Slopes,
}

/// `None` for an operator on strings, and for an unknown one.
pub(super) fn operator(code: i64) -> Option<(Operator, Arity)> {
    use Operator::*;
    let (one, two) = (Arity::Fixed(1), Arity::Fixed(2));
    Some(match code {
        0 => (Sum, two),
        1 => (Subtract, two),
        2 => (Multiply, two),
        3 => (Divide, two),
        4 => (Remainder, two),
        5 | 76 | 78 => (Power, two),
        6 => (Excess, two),
        11 => (Min, Arity::Listed),
        12 => (Max, Arity::Listed),
        13 => (Floor, one),
        14 => (Ceil, one),
        15 => (Abs, one),
        16 => (Negate, one),
        20 => (Any, two),
        21 => (All, two),
        // The codes from 62 on compare a number with a count.
        22 | 68 => (Less, two),
        23 | 62 => (AtMost, two),
        24 | 66 => (Equal, two),
        28 | 63 => (AtLeast, two),
        29 | 67 => (Greater, two),
        30 | 69 => (Unequal, two),
        34 => (Not, one),
        35 | 72 => (If, Arity::Fixed(3)),
        37 => (Tanh, one),
        38 => (Tan, one),
        39 => (Sqrt, one),
        40 => (Sinh, one),
        41 => (Sin, one),
        42 => (Log10, one),
        43 => (Log, one),
        44 => (Exp, one),
        45 => (Cosh, one),
        46 => (Cos, one),
        47 => (Atanh, one),
        48 => (Atan2, two),
        49 => (Atan, one),
        50 => (Asinh, one),
        51 => (Asin, one),
        52 => (Acosh, one),
        53 => (Acos, one),
        54 => (Sum, Arity::Listed),
        55 => (Quotient, two),
        56 => (Precision, two),
        57 => (Round, two),
        58 => (Truncate, two),
        59 => (Count, Arity::Listed),
        60 => (NumberOf, Arity::Listed),
        64 => (Piecewise, Arity::Slopes),
        70 => (All, Arity::Listed),
        71 => (Any, Arity::Listed),
        73 => (Iff, two),
        74 => (AllDifferent, Arity::Listed),
        75 => (SomeSame, Arity::Listed),
        77 => (Square, one),
        79 => (Logistic, one),
        80 => (SignedPower, two),
        _ => return None,
    })
}
