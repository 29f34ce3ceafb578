//! Searches N(β, θ) for the point that is worst for a claim. The solver stays much nearer to the path.
//!
//! For a P0 problem, each u with ‖u‖ ≤ β names one point of N(β, θ): that with G_θ = θ((b, c) + u). From a few
//! such u, the search moves to the one that is worst to first order, and repeats that.

use crate::prelude::*;
use crate::traced::trace_with;

const BITS: u32 = 384;
/// The share of β that the search uses. The rest is room to round a point to doubles.
const REACH: f64 = 0.999;
const ASCENTS: usize = 2;

/// The point of N(β, `theta`) with the highest `score` that was found.
pub fn worst_point(
    case: &Case,
    theta: f64,
    score: impl Fn(&Literal, &[Float]) -> Result<Float, Halt>,
) -> Result<Vector, Halt> {
    let (literal, n, radius) = (Literal::new(case, BITS), case.n(), REACH * case.beta());
    let point = |u: &[f64]| {
        let moved = |from: &[f64], by: &[f64]| {
            from.iter().zip(by).map(|(from, by)| from + radius * by / length(u)).collect()
        };
        let case = Case { b: moved(&case.b, &u[..n]), c: moved(&case.c, &u[n..]), ..case.clone() };
        // A point that the tracer loses says nothing of the claim.
        let lost = |_| Halt::undecided("the tracer lost a point of the neighbourhood");
        trace_with(&case, BITS, [theta]).map(|mut points| points.remove(0)).map_err(lost)
    };
    let (theta, nudge) = (literal.number(theta), literal.number(theta).pow(4) >> 20);
    // The slope of the score in each entry of u.
    let ascent = |z: &[Float], here: &Float| {
        let slope = |k: usize| {
            let unit: Vector = (0..2 * n).map(|i| literal.number(-f64::from(i == k))).collect();
            Ok(score(&literal, &along(z, &nudge, &literal.direction(&theta, z, &unit)?))? - here)
        };
        let slopes: Vector = (0..2 * n).map(slope).collect::<Result<_, Halt>>()?;
        Ok::<_, Halt>(doubles(&scaled(&slopes, &norm(&slopes).recip())))
    };
    let blocks = |b: f64, c: f64| [vec![b; n], vec![c; n]].concat();
    let irregular = (1..=2 * n).map(|k| (k as f64).powi(2).sin()).collect();
    let mut found: Vec<(Float, Vector)> = Vec::new();
    for mut u in [blocks(1.0, -2.0), blocks(-1.0, 2.0), irregular] {
        for left in (0..=ASCENTS).rev() {
            let z = point(&u)?;
            let here = score(&literal, &z)?;
            let next = if left > 0 { ascent(&z, &here)? } else { Vec::new() };
            found.push((here, z));
            if !length(&next).is_normal() {
                break;
            }
            u = next;
        }
    }
    let worst = found.into_iter().max_by(|u, v| u.0.total_cmp(&v.0));
    Ok(worst.expect("there are starts").1)
}

/// The point of N(β, `theta`) whose x̄ is largest, as an iterate.
pub fn farthest(case: &Case, theta: f64) -> Result<Visit, Halt> {
    let at = Float::with_val(BITS, theta);
    let z = worst_point(case, theta, |literal, z| Ok(norm(&literal.barred(&at, z)[..case.n()])))?;
    Ok(Visit { step: Step::Start, theta: at, z, length: 0.0 })
}
