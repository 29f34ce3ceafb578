//! Whether a run keeps every entry positive that some solution has positive.

use super::theta;
use crate::prelude::*;

/// An entry that stays goes like θ⁰, and one that vanishes like √θ or faster.
const BETWEEN: f64 = 0.25;
/// The factor in θ over which those powers are measured.
const SPAN: f64 = 1e3;

/// For each variable, how far x lies within its bounds and the size of y, with whether some solution
/// has that positive. A free x and the y of a fixed one say nothing.
fn entries(literal: &Literal, z: &[Float]) -> Result<Vec<(Float, bool)>, Halt> {
    let (case, partition) = (literal.case, partition(literal.case)?);
    let pair = |i: usize| {
        let gap = literal.gap(i, &z[i]).map(|gap| (gap, partition.i.contains(&i)));
        gap.into_iter().chain([(z[case.n() + i].clone().abs(), partition.j.contains(&i))])
    };
    Ok((0..case.n()).filter(|&i| !case.is_fixed(i)).flat_map(pair).collect())
}

/// The powers of θ at which the entries of (x̄, ȳ) end. Unlike their sizes, these have no unit.
pub fn measure(case: &Case, visits: &[Visit]) -> Outcome {
    let on_path: Vec<&Visit> = visits.iter().filter(|visit| !visit.is_final()).collect();
    let too_short = Halt::undecided("θ has fallen too little to show a limit");
    let end = *on_path.last().filter(|_| on_path.len() > 2).ok_or(too_short.clone())?;
    let earlier =
        *on_path.iter().rfind(|visit| visit.theta >= end.theta.clone() * SPAN).ok_or(too_short)?;
    let literal = Literal::beyond(case, visits);
    let [before, after] =
        [earlier, end].map(|visit| entries(&literal, &literal.barred(&visit.theta, &visit.z)));
    let (mut readings, span) = (Vec::new(), log10(&end.theta) - log10(&earlier.theta));
    for ((before, stays), (after, _)) in before?.into_iter().zip(after?) {
        // Within two bounds y passes through 0, and without any it is 0 throughout.
        let is_negligible = after <= end.theta.clone() * &end.theta;
        let power = (log10(&after) - log10(&before)) / span;
        if stays {
            readings
                .push(Reading::at_most("s in x̄ᵢ, ȳⱼ ≈ θˢ on I, J", power, BETWEEN).in_the_limit());
        } else if !(power > BETWEEN || is_negligible) {
            // That only shows that the run is far from its limit. An entry of K rests near 1/c until
            // θ is below its pivot over c².
            return Err(Halt::undecided("an entry that is 0 at every solution has yet to fall"));
        }
    }
    readings.extend(theta::keeps_falling(case, &on_path));
    readings.push(Reading::at_most("last θ", end.theta.to_f64(), 1.0 / SPAN).in_the_limit());
    Ok([readings, kept_by_final_point(case, visits)?].concat())
}

/// A final point stands for the limit, so it must have what the last iterate had on I and J.
pub fn kept_by_final_point(case: &Case, visits: &[Visit]) -> Outcome {
    let Some(before) =
        visits.iter().rfind(|visit| !visit.is_final()).filter(|_| last(visits).is_final())
    else {
        return Ok(Vec::new());
    };
    let literal = Literal::beyond(case, visits);
    let before = entries(&literal, &literal.barred(&before.theta, &before.z))?;
    let pairs = before
        .into_iter()
        .zip(entries(&literal, &last(visits).z)?)
        .filter(|((_, stays), _)| *stays);
    let share = |((before, _), (after, _)): ((Float, bool), (Float, bool))| {
        Reading::above(
            "share of x̄ᵢ, ȳⱼ on I, J that the final point keeps",
            (after / before).to_f64(),
            0.5,
        )
        .in_the_limit()
    };
    Ok(pairs.map(share).collect())
}
