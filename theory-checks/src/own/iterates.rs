//! Judges a history. It ends where its author stopped it, so a limit can be shown but not refuted.

use std::f64::consts::LOG2_10;

use super::history::History;
use super::plan::{Plan, Regime};
use super::settings::Settings;
use super::{Entry, Trial, local};
use crate::hypothesis::obstacle;
use crate::invariants::nonsingular;
use crate::measure::convergence::{Limit, NEAR, stays_bounded};
use crate::measure::membership::{self, Rounding};
use crate::measure::{newton_tail, supports, theta};
use crate::prelude::*;
use crate::statements::{theorem_5_1, theorem_5_2};
use crate::verdict::{Finding, Standard, Verdict};

/// Fewer digits than this are taken for round numbers, and not for rounded ones.
const FEWEST_DIGITS: u32 = 4;
/// The bits of single precision. Fewer explain too much to confirm anything.
const FEWEST_BITS: u32 = 24;
/// The ε of a history that names none.
const USUAL_EPSILON: f64 = 1e-8;

pub type Judge = fn(&Case, &History) -> Outcome;

pub fn examine(trial: &Trial, history: &History, plan: &Plan, judge: Judge) -> Entry {
    let (case, row) = (trial.case_of(history), plan.row());
    let mut finding =
        row.out_of_scope(&case).unwrap_or_else(|| verdict(&case, history, plan, judge));
    let is_assumed =
        trial.settings == Settings::default() && history.settings == Settings::default();
    if is_assumed && finding.verdict == Verdict::Fails {
        finding.reason += "; no parameters were given, so those of section 6 were assumed";
    }
    Entry::new(row, finding, Some(Settings::of(&case)))
}

impl Trial {
    /// The problem with the parameters and the start of `history`, unless flags replace them.
    pub fn case_of(&self, history: &History) -> Case {
        let start = &history.visits[0];
        let (x0, y0) = start.z.split_at(self.case.n());
        let named = history.settings.over(self.case.clone().with_offsets(1.0, 1.0));
        let case = self.settings.over(Case {
            x0: doubles(x0),
            y0: doubles(y0),
            theta0: start.theta.to_f64(),
            ..named
        });
        // A start without a θ has no β of its own.
        Case {
            beta: Some(case.beta()).filter(|beta| beta.is_finite() && *beta > 0.0).or(Some(100.0)),
            ..case
        }
    }
}

fn verdict(case: &Case, history: &History, plan: &Plan, judge: Judge) -> Finding {
    let row = plan.row();
    let hypotheses: Vec<_> =
        row.hypotheses.iter().copied().filter(|it| *it != StartInside).collect();
    let finding = |judge: Judge| Finding::of(judge(case, history), Standard::Given);
    // These two define a path-following method, so they can be judged though the class of M is open.
    let is_definition = row.statement.ends_with("membership") || row.statement.ends_with("theta");
    let is_pointwise = plan.regime == Regime::Any;
    let obstacle = match case.f {
        Some(_) if is_pointwise => local::obstacle(&hypotheses, case, &history.visits),
        _ => obstacle(&hypotheses, case),
    };
    match obstacle {
        Some(finding) if finding.verdict == Verdict::Undecided && is_definition => {}
        Some(finding) => return finding,
        None => {}
    }
    if is_pointwise {
        return finding(judge);
    }
    for (judge, what) in [(stay_inside as Judge, "lie in N(β, θ)"), (lower_theta, "lower θ")] {
        match finding(judge) {
            Finding { verdict: Verdict::Holds, .. } => {}
            Finding { verdict: Verdict::Fails, .. } => {
                let reason = format!("the iterates do not all {what}");
                return Finding::unmeasured(Verdict::NotApplicable, reason);
            }
            Finding { reason, .. } => return Finding::unmeasured(Verdict::Undecided, reason),
        }
    }
    // The iterates are in N(β, θ) only up to their rounding, so a bound that follows can be missed.
    let softened = |it: Reading| Reading { is_decisive: false, ..it };
    Finding::of(
        judge(case, history).map(|all| all.into_iter().map(softened).collect()),
        Standard::Given,
    )
}

/// The bits that the written digits are worth, if those are fewer than the history's own.
fn coarse_bits(history: &History) -> Option<u32> {
    let written = (f64::from(history.digits.max(FEWEST_DIGITS) - 1) * LOG2_10) as u32;
    let declared = Some(history.bits).filter(|bits| *bits < FEWEST_BITS);
    declared.into_iter().chain((written + 4 < history.bits).then_some(written)).min()
}

pub fn stay_inside(case: &Case, history: &History) -> Outcome {
    let form = theta::is_in_order(&history.visits);
    if !form.iter().all(Reading::holds) {
        return Ok(form);
    }
    let readings = inside_to(
        case,
        history,
        &Rounding::of_any_program(&history.visits, history.bits.max(FEWEST_BITS)),
    )?;
    // Printing rounds once and by half a unit, where the allowance is for eight roundings.
    if let Some(bits) = coarse_bits(history)
        && !readings.iter().all(Reading::holds)
        && inside_to(case, history, &Rounding { bits: bits + 4, sizes: None })?
            .iter()
            .all(Reading::holds)
    {
        return Err(Halt::undecided(format!(
            "the {bits} bits that its numbers have are too few to tell"
        )));
    }
    Ok([readings, form].concat())
}

fn inside_to(case: &Case, history: &History, rounding: &Rounding) -> Outcome {
    let visits = &history.visits;
    let mut readings = membership::inside_to(case, visits, rounding)?;
    readings.extend(membership::final_points(case, visits, rounding, history.tolerance)?);
    // A run may go on from a final point that has passed a real stop test. Any other must be in N(β, θ).
    if history.tolerance.is_some_and(|epsilon| epsilon <= NEAR) {
        return Ok(readings);
    }
    let mut resumed = visits.clone();
    for (k, visit) in resumed.iter_mut().enumerate() {
        visit.step =
            if visit.is_final() && k + 1 < visits.len() { Step::Newton } else { Step::Final };
    }
    readings.extend(membership::inside_to(case, &resumed, rounding)?);
    Ok(readings)
}

pub fn lower_theta(_: &Case, history: &History) -> Outcome {
    let visits = &history.visits;
    let readings = [theta::never_rises(visits), theta::is_in_order(visits)].concat();
    let is_constant = visits.iter().all(|visit| visit.is_final() || visit.theta == visits[0].theta);
    if is_constant && readings.iter().all(Reading::holds) {
        return Err(Halt::undecided("θ does not rise, but neither does it ever fall"));
    }
    Ok(readings)
}

pub fn have_jacobians(case: &Case, history: &History) -> Outcome {
    let on_path: Vec<Visit> =
        history.visits.iter().filter(|it| !it.is_final() && it.theta > 0).cloned().collect();
    if on_path.is_empty() {
        return Err(Halt::undecided("no iterate has a θ above 0"));
    }
    nonsingular::readings(case, &on_path)
}

fn tend_to(limit: Limit, case: &Case, history: &History) -> Outcome {
    let (visits, literal) = (&history.visits, Literal::beyond(case, &history.visits));
    let residual = norm(&literal.g(&literal.number(0), &last(visits).z));
    let has_stopped = last(visits).is_final()
        || residual <= history.tolerance.unwrap_or(USUAL_EPSILON).min(USUAL_EPSILON);
    Limit { has_stopped, ..limit }.measure(case, visits)
}

pub fn end_in_s(case: &Case, history: &History) -> Outcome {
    tend_to(Limit::in_s(case), case, history)
}

pub fn stay_bounded(case: &Case, history: &History) -> Outcome {
    Ok([stays_bounded(case, &history.visits)?, end_in_s(case, history)?].concat())
}

pub fn end_fast(case: &Case, history: &History) -> Outcome {
    let bits = coarse_bits(history).unwrap_or(history.bits).min(42);
    newton_tail::measure(case, &history.visits, 4.0 * 0.5_f64.powi(bits as i32))
}

pub fn end_at_least_norm(case: &Case, history: &History) -> Outcome {
    tend_to(Limit::least_norm(case)?, case, history)
}

pub fn end_small(case: &Case, history: &History) -> Outcome {
    let inequality = theorem_5_2::meets_5_11(case, &last(&history.visits).z)?;
    Ok([inequality, tend_to(theorem_5_2::small_limit(case)?, case, history)?].concat())
}

pub fn show_supports(case: &Case, history: &History) -> Outcome {
    Ok([supports::measure(case, &history.visits)?, end_in_s(case, history)?].concat())
}

pub fn keep_supports(case: &Case, history: &History) -> Outcome {
    let (bound, end) = (
        theorem_5_2::supports(case, &history.visits)?,
        supports::kept_by_final_point(case, &history.visits)?,
    );
    Ok([bound, end, end_in_s(case, history)?].concat())
}

pub fn keep_the_first_bound(case: &Case, history: &History) -> Outcome {
    Ok([
        theorem_5_1::is_bounded_by_regularization(case, &history.visits)?,
        end_in_s(case, history)?,
    ]
    .concat())
}

pub fn keep_the_second_bound(case: &Case, history: &History) -> Outcome {
    let sizes = theorem_5_1::sizes(case, &history.visits, theorem_5_1::by_offset)?;
    Ok([sizes, end_in_s(case, history)?].concat())
}
