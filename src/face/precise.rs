//! Confirms a point in multiprecision, with as many bits as its face needs and the work allows.

use rug::{Float, Rational};

use super::confirm::ForwardError;
use super::exact_rank::Failure;
use super::instance::{DATA_ROUNDING, Instance};
use super::numbers::{Residues, Wide};
use super::point::Face;
use super::rows::Rows;
use super::runaway::has_run_away;
use super::settle::Finding;
use crate::budget::Budget;
use crate::exact::convert::floats;
use crate::number::{Residue, round};
use crate::problem::LcpData;
use crate::run::MAX_BITS;

/// A solution of the `exact` data near the point of `rows`, worked out to `bits` or more, and its error.
///
/// A point that `is_confirmed` in doubles needs only its digits. Any other may end at the rounding of
/// rounded data, if their face has no exact solution.
pub(crate) fn confirm_precisely(
    instance: Instance<'_>,
    exact: &LcpData<Rational>,
    (rows, is_confirmed): (Rows, bool),
    bits: u32,
    budget: &Budget<'_>,
) -> Option<(Vec<Rational>, ForwardError)> {
    let mut doubles = Face::of_rows(&instance, rows);
    doubles.pin_what_is_pushed()?;
    let find_residues = || exact.map(Residue::of_rational);
    let residues = &Residues::new(&find_residues);
    type Settle<'a> =
        dyn Fn(&mut Face<'_, Float>, &Wide<'_, Float>) -> Result<Finding, Failure> + 'a;
    let run = |bits: u32, settle: &Settle<'_>| {
        let values = &floats(exact, bits, 1).ok_or(Failure::Lost)?;
        let wide = &Wide { instance, values, zero: Float::new(bits), residues, budget };
        let mut face =
            Face::new(instance, wide, &doubles.x, doubles.places.clone()).ok_or(Failure::Lost)?;
        settle(&mut face, wide).map(|finding| (face.x, finding))
    };
    let exact_rows = || instance.exact_part().len();
    let rough = run(bits, &|face, _| match face.settle(None, true) {
        finding @ Finding::Regular { .. } => Ok(finding),
        Finding::Singular if is_confirmed => Ok(Finding::Singular),
        _ if !is_confirmed
            && face.is_at(&Float::with_val(bits, DATA_ROUNDING))
            && exact_rows() == 0
            && !instance.has_few_typed_decimals()
            && !has_run_away(instance, &round(&face.x), DATA_ROUNDING) =>
        {
            Ok(Finding::Singular)
        }
        _ => Err(Failure::Lost),
    });
    let (x, mut finding) = match rough {
        Ok((_, Finding::Regular { .. })) => rough,
        _ => std::iter::successors(Some(bits), |&bits| (bits <= MAX_BITS).then_some(2 * bits))
            .map(|bits| run(bits, &|face, wide| face.settle_exactly(wide)))
            .find(|outcome| !matches!(outcome, Err(Failure::TooFewBits)))
            .and_then(Result::ok)
            .map_or(rough, Ok),
    }
    .ok()?;
    if exact_rows() == x.len() {
        finding = finding.of_exact_data();
    }
    // A variable on a bound gets the bound itself, which no precision may hold.
    let rational = |(j, x): (usize, Float)| {
        let mut bounds = [&exact.lower[j], &exact.upper[j]].into_iter().flatten();
        bounds
            .find(|bound| Float::with_val(x.prec(), *bound) == x)
            .cloned()
            .or_else(|| x.to_rational())
    };
    Some((x.into_iter().enumerate().map(rational).collect::<Option<_>>()?, finding.into()))
}
