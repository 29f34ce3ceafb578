//! The course of θ.

use crate::prelude::*;

/// The steps over which the last pace of θ is taken. A variant may keep θ for fewer.
const PACE: usize = 3;

/// θ lies in (0, 1) and never rises, and only the last point is final.
///
/// Our solver goes on from a final point whose x it does not accept. Such a point keeps the θ before it.
pub fn is_in_order(visits: &[Visit]) -> Vec<Reading> {
    let mut readings = Vec::new();
    for (k, visit) in visits.iter().enumerate() {
        let (theta, is_last) = (&visit.theta, k + 1 == visits.len());
        let before = k.checked_sub(1).map(|k| &visits[k].theta);
        let is_in_range = *theta < 1 && (*theta > 0 || (*theta == 0 && is_last && k > 0));
        readings.push(Reading::at_most("θ outside (0, 1)", f64::from(!is_in_range), 0.0).at(k));
        let is_resumed = before == Some(theta);
        let is_early = visit.is_final() && (k == 0 || !(is_last || is_resumed));
        readings
            .push(Reading::at_most("final points before the end", f64::from(is_early), 0.0).at(k));
    }
    readings
}

/// θᵏ⁺¹/θᵏ at each step. A variant may keep θ, as a corrector does.
pub fn never_rises(visits: &[Visit]) -> Vec<Reading> {
    let rise = |(pair, k): (&[Visit], usize)| {
        let (before, now) = (&pair[0].theta, &pair[1].theta);
        let ratio = if now == before { 1.0 } else { (now.clone() / before).to_f64().min(f64::MAX) };
        // A rise beyond the digits of a double must not round away.
        let ratio = if now > before { ratio.max(1_f64.next_up()) } else { ratio };
        Reading::at_most("θᵏ⁺¹/θᵏ", ratio, 1.0).at(k)
    };
    visits.windows(2).zip(1..).map(rise).collect()
}

/// The γ of θᵏ⁺¹ = (1 − γ)θᵏ is positive at each step, and so is the last θ.
pub fn falls(visits: &[Visit]) -> Vec<Reading> {
    let cut = |(pair, k): (&[Visit], usize)| {
        let gamma = 1u32 - pair[1].theta.clone() / &pair[0].theta;
        Reading::above("1 − θᵏ⁺¹/θᵏ", gamma.to_f64(), 0.0).at(k)
    };
    let is_positive = Reading::above("last θ", last(visits).theta.to_f64(), 0.0);
    visits.windows(2).zip(1..).map(cut).chain([is_positive]).collect()
}

/// Whether Step 2 led from one iterate to the other, if θ is right to the relative error `slack`.
pub fn is_newton_step(case: &Case, from: &Visit, to: &Visit, slack: f64) -> bool {
    let due = from.theta.clone().pow(case.r);
    to.is_final()
        || (to.step != Step::Centering && (due / &to.theta - 1u32).abs() <= slack * case.r)
}

/// θ has not come to rest: at its last pace it would halve in as many steps again. By (2.9), Step 4
/// is never slower than θᵏ ≈ 1/k. Newton steps, which start slowly near θ = 1, gather pace.
pub fn keeps_falling(case: &Case, on_path: &[&Visit]) -> Option<Reading> {
    let (steps, end) = (on_path.len() - 1, on_path[on_path.len() - 1]);
    let back = steps.min(PACE);
    if steps > 0 && is_newton_step(case, on_path[steps - 1], end, ROUNDING) {
        return None;
    }
    let fall =
        (log10(&on_path[steps - back].theta) - log10(&end.theta)) * std::f64::consts::LOG2_10;
    let halvings = fall * steps as f64 / back.max(1) as f64;
    Some(Reading::above("halvings of θ in as many steps again", halvings, 1.0).in_the_limit())
}
