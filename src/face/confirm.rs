//! The steps from a point with a small residual to a bound on its error, the cheapest first.

use super::dominance::error_by_dominance;
use super::exact_rank::Failure;
use super::instance::{DATA_ROUNDING, Instance, ROUNDINGS};
use super::numbers::{Residues, Wide};
use super::point::Face;
use super::rows::Rows;
use super::runaway::has_run_away;
use super::scales::{distance, is_near};
use super::settle::Finding;
use crate::number::{DoubleDouble, Real, round};
use crate::presolve::{Analysis, subproblem};
use crate::problem::{LcpData, Uncertainty};
use crate::run::Inverse;
use crate::structure::repeated_rows;

/// The work that finding an exact rank may take, about a second, and so much more for each entry of M.
const RANK_WORK: (u64, u64) = (1_000_000_000, 2000);

/// What is known of the distance from x to the solutions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ForwardError {
    /// An isolated solution is within `bound` of x, as a share of each block. One rounding of the data
    /// moves it by the share `sensitivity`, which is 0 for exact data and where it is known to be small.
    /// There is no bound if it is isolated only but for split or repeated variables, or beyond doubles,
    /// or if decimals and their doubles have solutions too far apart.
    Bounded {
        bound: Option<f64>,
        sensitivity: f64,
    },
    /// x may be one of many solutions: to the rounding of the data, and exactly where they are exact.
    OneOfMany,
    Unknown,
}

/// Refines the point of `rows`, and bounds its error. Without the `inverse` of its face it factors
/// that, and other faces nearby.
pub(crate) fn confirm(
    instance: Instance<'_>,
    rows: Rows,
    mut inverse: Option<&mut Inverse<'_>>,
) -> Option<(Rows, ForwardError)> {
    if rows.backward_error <= instance.tolerance
        && let Some(bound) = error_by_dominance(instance, &rows)
    {
        return Some((rows, ForwardError::Bounded { bound: Some(bound), sensitivity: 0.0 }));
    }
    if rows.is_exactly_degenerate(instance.problem) {
        return Some((rows, ForwardError::OneOfMany));
    }
    let (mut face, may_factor) = (Face::of_rows(&instance, rows), inverse.is_none());
    if may_factor {
        face.pin_what_is_pushed()?;
    }
    let given = inverse.as_mut().map(|inverse| inverse as &mut Inverse<'_>);
    let mut finding = face.settle(given, may_factor);
    match finding {
        Finding::Regular { is_strict: true, .. } | Finding::Unsettled => {
            return Some((face.into_rows()?, finding.into()));
        }
        _ => {}
    }
    let exact = match finding == Finding::Singular && needs_exact_solution(&face, may_factor) {
        true => (0..face.n()).collect(),
        false => instance.exact_part(),
    };
    if finding == Finding::Singular && exact.len() == face.n() {
        finding = but_for_repeats(&mut face, &mut inverse).map_or(finding, Finding::of_exact_data);
        if let Finding::Regular { is_strict: true, .. } = finding {
            return Some((face.into_rows()?, finding.into()));
        }
    }
    let is_settled = finding != Finding::IllConditioned && exact.len() < face.n();
    let (mut x, mut finding) = match is_settled {
        true => (None, finding),
        false => in_either_reading(&face, finding, inverse, exact.len() == face.n())
            .map_or((None, Finding::Unsettled), |(x, finding)| (Some(x), finding)),
    };
    let point = x.as_ref().unwrap_or(&face.x);
    if exact.len() < face.n()
        && !matches!(finding, Finding::Regular { is_strict: true, .. } | Finding::Unsettled)
    {
        if finding == Finding::Singular && has_run_away(instance, point, DATA_ROUNDING) {
            finding = Finding::Unsettled;
        } else if !exact.is_empty() {
            x = with_exact_part(instance, point, &exact);
            finding = if x.is_some() { finding } else { Finding::Unsettled };
        }
    }
    let error = match finding {
        Finding::Singular if exact.len() < face.n() && face.sensitivity.get() > 0.0 => {
            ForwardError::Bounded { bound: None, sensitivity: face.sensitivity.get() }
        }
        _ => finding.into(),
    };
    let rows = match x {
        Some(x) => without_noise(instance, Rows::at(instance, &x)?)?,
        None => face.into_rows()?,
    };
    Some((rows, error))
}

/// On a singular face of decimals, a large x can hide a conflict in the last typed digit, or the constants
/// themselves. A method's own points often run away, so only one that `is_examined` is tested for that.
fn needs_exact_solution(Face { instance, x, .. }: &Face<'_, f64>, is_examined: bool) -> bool {
    instance.has_few_typed_decimals()
        || (is_examined
            && Uncertainty::of_problem(instance.problem) != Uncertainty::Rounded
            && has_run_away(*instance, x, DATA_ROUNDING))
}

/// The finding of a face that is singular only in that some equations repeat others. That spares its exact
/// rank, which takes a large grid many times as long as its solve.
fn but_for_repeats(
    face: &mut Face<'_, f64>,
    inverse: &mut Option<&mut Inverse<'_>>,
) -> Option<Finding> {
    let repeats = repeated_rows(face.instance.problem, &face.is_free())?;
    let mut trial = Face::new(face.instance, face.numbers, &face.x, face.places.clone())?;
    trial.repeats = Some(repeats);
    let finding = trial.settle(inverse.as_mut().map(|it| it as &mut Inverse<'_>), false);
    let Finding::Regular { .. } = finding else { return None };
    *face = trial;
    Some(finding)
}

/// The same point with exact zeros where rounding has left noise, if that makes its rows hold.
fn without_noise(instance: Instance<'_>, rows: Rows) -> Option<Rows> {
    if rows.backward_error <= instance.tolerance {
        return Some(rows);
    }
    let mut face = Face::of_rows(&instance, rows);
    face.cut_noise();
    face.into_rows()
}

impl From<Finding> for ForwardError {
    fn from(finding: Finding) -> Self {
        match finding {
            Finding::Regular { error, sensitivity, .. } => {
                Self::Bounded { bound: error.map(|error| error + f64::EPSILON), sensitivity }
            }
            Finding::Singular => Self::OneOfMany,
            Finding::IllConditioned | Finding::Unsettled => Self::Unknown,
        }
    }
}

/// Goes on in double-double. That tells decimals from their doubles, and the caller may mean either.
/// So x is that of the likelier reading, and has a bound only if it holds for both.
fn in_either_reading(
    doubles: &Face<'_, f64>,
    in_doubles: Finding,
    inverse: Option<&mut Inverse<'_>>,
    is_exact: bool,
) -> Option<(Vec<f64>, Finding)> {
    let (instance, reading) = (doubles.instance, Uncertainty::of_problem(doubles.instance.problem));
    let (x, mut finding) = in_pairs(doubles, in_doubles, reading, inverse, is_exact)?;
    if let Finding::Regular { error, sensitivity, .. } = &mut finding
        && let Some(own) = *error
        && let Some(alternative) = reading.alternative(instance.problem)
    {
        *error = match in_pairs(doubles, in_doubles, alternative, None, false) {
            Some((other, Finding::Regular { error: Some(of_other), .. })) => {
                let apart = distance(instance, &x, &other);
                *sensitivity = sensitivity.max(apart);
                // A share of one solution's block is at most so much more of the other's.
                let bound = own.max(apart + of_other) * (1.0 + 2.0 * apart);
                Some(bound).filter(|bound| bound + f64::EPSILON <= instance.accuracy())
            }
            _ => None,
        };
    }
    Some((x, finding))
}

/// Goes on from what `doubles` have found, with the data in this `reading`.
fn in_pairs(
    doubles: &Face<'_, f64>,
    in_doubles: Finding,
    reading: Uncertainty,
    inverse: Option<&mut Inverse<'_>>,
    is_exact: bool,
) -> Option<(Vec<f64>, Finding)> {
    let Instance { problem, limits, .. } = doubles.instance;
    let data = &LcpData::of(problem);
    let zero = DoubleDouble::with_bits(DoubleDouble::BITS, 0.0);
    let find_residues = || data.map(|&value| reading.residue(value));
    let (values, residues) =
        (&data.map(|&value| reading.value(value, &zero)), &Residues::new(&find_residues));
    type Settle<'a> = dyn FnMut(&mut Face<'_, DoubleDouble>, &Wide<'_, DoubleDouble>) -> Result<Finding, Failure>
        + 'a;
    let run = |work: u64, settle: &mut Settle<'_>| {
        limits.with_budget(work, |budget| {
            let wide = &Wide { instance: doubles.instance, values, zero, residues, budget };
            let face = Face::new(doubles.instance, wide, &doubles.x, doubles.places.clone());
            let mut face = face.ok_or(Failure::Lost)?;
            let finding = settle(&mut face, wide)?;
            doubles.sensitivity.update(|share| share.max(face.sensitivity.get()));
            Ok((round(&face.x), if is_exact { finding.of_exact_data() } else { finding }))
        })
    };
    let mut inverse = inverse;
    let mut by_doubles = || {
        let settle = &mut |face: &mut Face<'_, DoubleDouble>, _: &Wide<'_, DoubleDouble>| {
            face.repeats.clone_from(&doubles.repeats);
            let (is_given, finding) = (inverse.is_some(), face.settle(inverse.take(), true));
            // A method's inverse may be that of a neighbouring face, and leave the small entries wrong.
            let has_stalled = is_given
                && matches!(finding, Finding::Regular { is_strict: false, .. })
                && !face.is_at(&zero.like(f64::EPSILON * f64::EPSILON.sqrt()));
            Ok(if has_stalled { face.settle(None, true) } else { finding })
        };
        run(u64::MAX, settle).ok()
    };
    let rough = (in_doubles != Finding::Singular).then(&mut by_doubles);
    match rough {
        Some(Some((_, Finding::Regular { .. }))) => return rough?,
        Some(Some((_, Finding::Singular))) if !is_exact => return rough?,
        _ => {}
    }
    let work = RANK_WORK.0 + RANK_WORK.1 * problem.m().values().len() as u64;
    match run(work, &mut |face, wide| face.settle_exactly(wide)) {
        Err(Failure::TooCostly) if is_exact => rough.unwrap_or_else(by_doubles).filter(|(x, _)| {
            !has_run_away(doubles.instance, x, ROUNDINGS * zero.epsilon().to_f64())
        }),
        outcome => outcome.ok(),
    }
}

/// `x` with the variables `exact`, a problem of their own, held to their exact solution. `None` if
/// that is not confirmed, or moves the other rows.
fn with_exact_part(instance: Instance<'_>, x: &[f64], exact: &[usize]) -> Option<Vec<f64>> {
    let problem = &subproblem(instance.problem, exact, instance.problem.d())?;
    let part = Instance { problem, analysis: &Analysis::default(), ..instance };
    let own: Vec<f64> = exact.iter().map(|&i| x[i]).collect();
    let (rows, error) = confirm(part, Rows::at(part, &own)?, None)?;
    let mut x = x.to_vec();
    exact.iter().zip(&rows.x).for_each(|(&i, &value)| x[i] = value);
    let leaves_the_rest = || {
        Rows::at(instance, &x)
            .is_some_and(|it| it.largest_share(instance.problem) <= ROUNDINGS * DATA_ROUNDING)
    };
    (error != ForwardError::Unknown && (is_near(part, &rows.x, &own) || leaves_the_rest()))
        .then_some(x)
}
