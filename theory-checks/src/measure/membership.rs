//! Whether iterates lie in N(β, θ), and whether a final point passes the stop test.

use crate::prelude::*;

/// The roundings in one entry of G_θ, beside those of the sum in f.
const ROUNDINGS: usize = 8;

/// How precisely a run has computed G_θ.
#[derive(Clone, Debug)]
pub struct Rounding {
    pub bits: u32,
    /// The largest size of each entry of (x, y), for a program that may use (2.4) as printed.
    pub sizes: Option<Vector>,
}

impl Rounding {
    /// That of our solver, whose first block does not cancel.
    pub fn of_solver(visits: &[Visit]) -> Self {
        Self { bits: last(visits).theta.prec(), sizes: None }
    }

    pub fn of_any_program(visits: &[Visit], bits: u32) -> Self {
        let size =
            |k: usize| visits.iter().fold(Float::new(64), |most, it| most.max(&it.z[k].as_abs()));
        Self { bits, sizes: Some((0..visits[0].z.len()).map(size).collect()) }
    }

    /// What rounding can add to each entry of G_θ(z) − θ(b, c): the unit roundoff, times the number
    /// of operations, times the sizes of that entry's own terms.
    pub fn allowance(&self, literal: &Literal, theta: &Float, z: &[Float]) -> Vector {
        let (case, n) = (literal.case, literal.case.n());
        let size = |value: &Float| Float::with_val(64, value).abs();
        let first = |(i, [value, by_y]): (usize, [Float; 2])| {
            // At a kink, where θ = 0, both slopes are 1.
            let by_y = if by_y.is_nan() { literal.number(1) } else { by_y };
            let (x, y, by_x) = (size(&z[i]), size(&z[n + i]), size(&(2u32 - by_y.clone())));
            let terms = by_x * &x + size(&by_y) * &y + size(&value) + size(theta) * case.b[i].abs();
            // The printed form loses the smaller of x and y in the larger. That is granted while it
            // leaves the smaller half its digits.
            let printed = (x + y) * 4u32;
            let smaller = self.sizes.as_ref().map(|sizes| &sizes[if by_y < 1 { i } else { n + i }]);
            let is_granted =
                smaller.is_some_and(|size| printed.clone() >> (self.bits / 2) <= *size);
            terms * (ROUNDINGS as f64 + case.q) + if is_granted { printed } else { Float::new(64) }
        };
        let (terms, shift) = (literal.terms(&z[..n]), literal.shift(theta));
        let second = |i: usize| {
            let count = case.m[i].iter().filter(|entry| **entry != 0.0).count() + ROUNDINGS;
            let regularization = size(&shift[i]) * size(&z[i]) * case.p.max(1.0);
            (size(&z[n + i]) + &terms[i] + regularization + size(theta) * case.c[i].abs())
                * count as u32
        };
        let all =
            literal.smoothed(theta, z).into_iter().enumerate().map(first).chain((0..n).map(second));
        all.map(|terms| terms >> self.bits).collect()
    }

    /// The size of each entry of G_θ(z) − θ(b, c), less its allowance. Undefined counts as infinite.
    pub fn excess(&self, literal: &Literal, theta: &Float, z: &[Float]) -> Vector {
        let entries =
            literal.deviation(theta, z).into_iter().zip(self.allowance(literal, theta, z));
        let excess = |(entry, allowance): (Float, Float)| match entry.abs() - allowance {
            excess if !excess.is_finite() => literal.number(f64::INFINITY),
            excess => excess.max(&Float::new(2)),
        };
        entries.map(excess).collect()
    }

    /// The relative error of a norm of 2n entries, and of βθ.
    fn of_norm(&self, n: usize) -> f64 {
        (n + ROUNDINGS) as f64 * 0.5_f64.powi(self.bits.min(1000) as i32)
    }
}

/// The iterates of our solver lie in N(β, θ).
pub fn inside(case: &Case, visits: &[Visit]) -> Outcome {
    inside_to(case, visits, &Rounding::of_solver(visits))
}

/// Every iterate but a final one lies in N(β, θ), up to `rounding`.
pub fn inside_to(case: &Case, visits: &[Visit], rounding: &Rounding) -> Outcome {
    let (literal, beta) = (Literal::beyond(case, visits), case.beta());
    let measure = |(k, Visit { theta, z, .. }): (usize, &Visit)| {
        in_time()?;
        let width = literal.number(theta) * beta * (1.0 + rounding.of_norm(case.n()));
        let ratio = norm(&rounding.excess(&literal, theta, z)) / width;
        Ok(Reading::at_most("distance / βθ", ratio.to_f64().min(f64::MAX), 1.0 + ROUNDING).at(k))
    };
    visits.iter().enumerate().filter(|(_, visit)| !visit.is_final()).map(measure).collect()
}

/// ‖G₀‖ at `z`, less rounding.
pub fn residual(literal: &Literal, z: &[Float], rounding: &Rounding) -> Float {
    norm(&rounding.excess(literal, &literal.number(0), z))
        * (1.0 - rounding.of_norm(literal.case.n()))
}

/// Each final point passes the stop test, which the iterate before it had not.
///
/// One with θ = 0 is an answer and no iterate, so it has the solver's tolerance: relative to the
/// terms of each row. So has any final point if `epsilon` is not known.
pub fn final_points(
    case: &Case,
    visits: &[Visit],
    rounding: &Rounding,
    epsilon: Option<f64>,
) -> Outcome {
    /// Where ε is not known, a point that is further from a solution than this is taken for none.
    const LOOSEST: f64 = 1e-3;
    let (literal, n, mut readings) = (Literal::beyond(case, visits), case.n(), Vec::new());
    let (zero, what) = (literal.number(0), "‖G₀‖ at a final point / the stop test");
    for (k, Visit { theta, z, .. }) in visits.iter().enumerate().filter(|(_, it)| it.is_final()) {
        in_time()?;
        let (terms, own) = (literal.terms(&z[..n]), residual(&literal, z, rounding));
        let relative = |(k, excess): (usize, Float)| excess / (terms[k % n].clone() + 1u32) / 2u32;
        let entries = rounding.excess(&literal, &zero, z).into_iter().enumerate().map(relative);
        let largest = entries.fold(zero.clone(), |most, entry| most.max(&entry));
        let before = k.checked_sub(1).map(|k| norm(&literal.g(&zero, &visits[k].z)));
        // A loose ε that the iterate before had met too cannot be what ended the run.
        let epsilon = epsilon
            .filter(|it| *it <= LOOSEST || before.as_ref().is_some_and(|before| before > it));
        let mut ratios = vec![match epsilon {
            Some(epsilon) if *theta > 0 => ratio(&own, &literal.number(epsilon)),
            _ => ratio(&largest, &literal.number(epsilon.unwrap_or(LOOSEST))),
        }];
        if *theta > 0 || epsilon.is_none_or(|it| it > LOOSEST) {
            ratios.extend(before.map(|before| ratio(&own, &before)));
        }
        readings.extend(
            ratios.into_iter().map(|ratio| Reading::at_most(what, ratio, 1.0 + ROUNDING).at(k)),
        );
    }
    Ok(readings)
}

fn ratio(value: &Float, bound: &Float) -> f64 {
    if *value == 0 { 0.0 } else { (value.clone() / bound).to_f64().min(f64::MAX) }
}
