//! The claim of a point of a nonlinear problem that has more digits than doubles have.

use rug::Float;

use super::claim::{Errors, Evidence};
use super::{Assessment, Claim, MapTest, Test};
use crate::exact::convert::to_digits;
use crate::linalg::Map;
use crate::number::round;
use crate::run::Options;

/// `x` lies within the bounds, and `y` is f there. Its residual must meet the tolerance, and its
/// rounding the test of doubles, which looks at more than the residual.
pub(crate) fn precise_map_claim(
    map: &dyn Map,
    (x, y): (&[Float], &[Float]),
    residual: &Float,
    tolerance: f64,
) -> Option<Claim> {
    let (bits, rounded) = (residual.prec(), round(x));
    let doubles = MapTest::new(map, tolerance.max(Options::default().tolerance), false);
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
