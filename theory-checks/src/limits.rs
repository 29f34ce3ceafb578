//! Measurements of where a path or a run is going, against the exact solution set.

use rug::{Float, Rational};

use crate::case::Case;
use crate::literal::{Literal, Vector, along, doubles, log10, minus, norm, scaled};
use crate::oracle::SolutionSet;
use crate::oracle::algebra::rationals;
use crate::reading::{Outcome, Reading};
use crate::watch::trace;

/// Two values of θ, between which a power law shows its exponent.
pub const DEEP: [f64; 2] = [1e-20, 1e-40];

/// The s of `size` ≈ θ⁻ˢ, from its values at [`DEEP`].
pub fn exponent(sizes: [Float; 2]) -> f64 {
    (log10(&sizes[1]) - log10(&sizes[0])) / (DEEP[0] / DEEP[1]).log10()
}

/// Bounded points have s = 0. The slowest divergence that we know has s = ¼.
pub fn growth(points: &[Vector; 2]) -> Reading {
    Reading::at_most(
        "s in ‖(x, y)‖ ≈ θ⁻ˢ",
        exponent(points.each_ref().map(|z| norm(z) + 1u32)),
        0.01,
    )
}

pub fn path_is_bounded(case: &Case) -> Outcome {
    Ok(vec![growth(&trace(case, DEEP)?)])
}

pub fn solutions(case: &Case) -> Result<SolutionSet, String> {
    Some(case.exact().solutions()).filter(|set| !set.is_empty()).ok_or_else(unsolvable)
}

pub fn rounded(x: &[Rational]) -> Vec<f64> {
    x.iter().map(Rational::to_f64).collect()
}

/// The solution of least Σ `weights`ᵢ xᵢ² / 2 + `linear`ᵀx.
pub fn minimiser(case: &Case, weights: &[f64], linear: &[f64]) -> Result<Vec<f64>, String> {
    let best = case.exact().minimise(&rationals(weights), &rationals(linear));
    best.map(|x| rounded(&x)).ok_or_else(unsolvable)
}

/// The solution of least ‖N^½ x‖ for N = A^`power`.
pub fn least_norm(case: &Case, power: f64) -> Result<Vec<f64>, String> {
    minimiser(case, &case.a_to(power), &vec![0.0; case.n()])
}

pub fn length(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x).sum::<f64>().sqrt()
}

/// The distance of `target` from the x of the point `z`.
pub fn distance(z: &[Float], target: &[f64]) -> f64 {
    length(&z.iter().zip(target).map(|(x, target)| x.to_f64() - target).collect::<Vec<_>>())
}

/// The x of the point `z` is within `bound` of the exact solution set.
pub fn near_solutions(case: &Case, z: &[Float], bound: f64) -> Result<Reading, String> {
    let pull: Vec<f64> = doubles(&z[..case.n()]).iter().map(|x| -x).collect();
    let nearest = minimiser(case, &vec![1.0; case.n()], &pull)?;
    Ok(Reading::at_most("distance to S", distance(z, &nearest), bound))
}

fn unsolvable() -> String {
    "the problem has no solution".into()
}

/// (x*, y*), for a problem that has one solution.
pub fn only_solution(literal: &Literal) -> Result<Vector, String> {
    let set = solutions(literal.case)?;
    if !set.is_single_point() {
        return Err("the solution is not unique".into());
    }
    let y = literal.case.exact().y(&set.vertices[0]);
    Ok(set.vertices[0].iter().chain(&y).map(|z| literal.number(z)).collect())
}

/// The first vertex of S, and the points `steps` of the way to each other vertex and far along each
/// ray. Steps from 0 to 1 stay in a convex S, and the others in its affine hull.
pub fn on_lines_of_solutions(literal: &Literal, steps: &[f64]) -> Result<Vec<Vector>, String> {
    let set = solutions(literal.case)?;
    let lift = |x: &Vec<Rational>| -> Vector { x.iter().map(|x| literal.number(x)).collect() };
    let first = lift(&set.vertices[0]);
    let edges = set.vertices[1..].iter().map(|other| minus(&lift(other), &first));
    let rays = set.rays.iter().map(|ray| scaled(&lift(ray), &literal.number(8)));
    let mut points = vec![first.clone()];
    for direction in edges.chain(rays) {
        let others = steps.iter().filter(|step| **step != 0.0);
        points.extend(others.map(|step| along(&first, &literal.number(step), &direction)));
    }
    Ok(points)
}

pub fn is_strictly_complementary(case: &Case) -> bool {
    case.exact().solutions().partition.k.is_empty()
}
