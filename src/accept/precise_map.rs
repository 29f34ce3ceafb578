//! The claim of a point of a nonlinear problem that has more digits than doubles have.

use rug::Float;

use super::claim::{Errors, Evidence};
use super::{Assessment, Claim, Test};
use crate::exact::convert::to_digits;
use crate::number::round;

/// `x` lies within the bounds, and `y` is f there. Its residual must meet the tolerance, and its
/// rounding the test of doubles, which looks at more than the residual.
pub(crate) fn precise_map_claim(
    doubles: &dyn Test,
    (x, y): (&[Float], &[Float]),
    residual: &Float,
    tolerance: f64,
) -> Option<Claim> {
    let (bits, rounded) = (residual.prec(), round(x));
    (*residual <= tolerance)
        .then(|| doubles.assess(&rounded, None))?
        .filter(Assessment::is_solution)?;
    let digits = x.iter().map(|x| Some(to_digits(&x.to_rational()?, bits).0));
    let digits = Some((bits, digits.collect::<Option<_>>()?));
    Some(Claim(Evidence::Point {
        x: rounded,
        y: round(y),
        residual: residual.to_f64(),
        errors: Errors::default(),
        digits,
        is_solution: true,
    }))
}
