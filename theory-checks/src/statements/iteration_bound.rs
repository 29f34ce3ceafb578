//! A count of iterations, which the paper lacks. The constants are those of the Coq theorem.

use crate::oracle::algebra::{solve_square, subsets, unit};
use crate::prelude::*;

const LAST_THETA: f64 = 1e-8;

pub const ROWS: &[Row] = &[Row {
    statement: "Iteration bound",
    kind: Kind::Check,
    claim: "for a P matrix, q = 2 and p ≥ 1, each step cuts θ by a share that the data bound from below",
    hypotheses: &[PMatrix, LinearRate, StartInside],
    cases: || {
        let problems =
            problems(&[Class::P, Class::Pd], &[Structure::Unique, Structure::Degenerate]);
        with_parameters(problems, &[(1.0, 2.0), (2.0, 2.0)])
    },
    check: |case| keeps_the_rate(case, &run(case, 192, down_to(LAST_THETA))?),
    controls: &[Control {
        what: "the solver backtracks by α = 1e-30",
        run: || {
            let case = Case::new(&[[1.0]], &[0.0]).with_exponents(2.0, 2.0);
            let timid = |algorithm: &mut Algorithm<Float>, _: &mut Float| algorithm.alpha *= 1e-30;
            keeps_the_rate(&case, &run_altered(&case, 256, opening(0.0, 12), timid)?)
        },
    }],
}];

fn keeps_the_rate(case: &Case, visits: &[Visit]) -> Outcome {
    let rate = least_cut(case)?.min(1.0 - case.theta0.powf(case.r - 1.0));
    if !rate.is_normal() {
        return Err(Halt::undecided("the bound is beyond the range of doubles"));
    }
    let (steps, bound) =
        (visits.len() - 1, ((case.theta0 / LAST_THETA).ln() / rate).ceil().max(0.0));
    let cut = |(pair, k): (&[Visit], usize)| {
        let gamma = (1u32 - pair[1].theta.clone() / &pair[0].theta).to_f64();
        Reading::above("1 − θᵏ⁺¹/θᵏ over its floor", gamma / rate, 1.0 - ROUNDING).at(k)
    };
    let count = Reading::at_most("iterations to θ = 1e-8", steps as f64, bound).at(steps);
    Ok([count].into_iter().chain(visits.windows(2).zip(1..).map(cut)).collect())
}

/// The floor of γ in Step 4.
fn least_cut(case: &Case) -> Result<f64, Halt> {
    let largest = |values: &[f64]| values.iter().fold(0.0, |most: f64, it| most.max(it.abs()));
    let sums: Vec<f64> = case.m.iter().map(|row| row.iter().map(|m| m.abs()).sum()).collect();
    let (a_min, a_max) = (case.a.iter().copied().fold(f64::MAX, f64::min), largest(&case.a));
    let (&Case { p, sigma, alpha, .. }, beta) = (case, case.beta());
    let (margin, root_n) = (margin(case)?, (case.n() as f64).sqrt());

    let (row_factor, g_factor) = (largest(&sums) + a_max.powf(p) + 3.0, beta + case.offset());
    let x_bound = a_max / margin.sqrt()
        + (largest(&case.d) + row_factor * g_factor / 2.0) / margin
        + g_factor / 2.0;
    let inverse_bound = row_factor * (1.0 + row_factor / margin) / 2.0;
    let safe_length =
        (4.0 * (1.0 - sigma) * a_min / (root_n * inverse_bound.powi(2) * beta)).min(1.0);
    let cut_cost = g_factor + p.max(2.0) * root_n * (2.0 * a_max + a_max.powf(p) * x_bound);
    Ok(alpha * sigma * alpha * safe_length * beta / cut_cost)
}

/// An m for which every z has some zᵢ(Mz)ᵢ ≥ m‖z‖∞².
///
/// Some mean of zᵢ and (Mz)ᵢ is at most the root of their product, or 0. So m = 1/K² will do, if K
/// bounds the inverse of each matrix whose rows are means of those of I and M. The worst of these
/// has each row from one of the two.
fn margin(case: &Case) -> Result<f64, Halt> {
    case.is_enumerable()?;
    let (n, exact, mut most) = (case.n(), case.exact(), 0.0_f64);
    for from_m in (0..=n).flat_map(|size| subsets(n, size)) {
        let row = |i: usize| if from_m.contains(&i) { exact.m[i].clone() } else { unit(n, i) };
        let columns = (0..n).map(|j| solve_square((0..n).map(row).collect(), unit(n, j)));
        let columns: Vec<_> = columns.collect::<Option<_>>().ok_or("a principal minor is 0")?;
        let sum = |i: usize| columns.iter().map(|column| column[i].to_f64().abs()).sum::<f64>();
        most = (0..n).map(sum).fold(most, f64::max);
    }
    Ok(most.powi(-2))
}
