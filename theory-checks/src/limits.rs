//! Where a path is going, and what the checks need of the exact solution set.

use rug::{Float, Rational};

use crate::case::Case;
use crate::literal::{Literal, Vector, along, log10, minus, norm, scaled};
use crate::measure::errors::{Target, solution_pair};
use crate::oracle::Partition;
use crate::reading::{Halt, Outcome, Reading};
use crate::watch::trace;

/// Two values of θ, between which a power law shows its exponent.
pub fn deep(case: &Case) -> [f64; 2] {
    [1e-20, 1e-40].map(|theta| case.gauge.deep(theta))
}

/// The s of `size` ≈ θ⁻ˢ, from its values at two `thetas`.
pub fn exponent(thetas: [f64; 2], sizes: [Float; 2]) -> f64 {
    (log10(&sizes[1]) - log10(&sizes[0])) / (thetas[0].log10() - thetas[1].log10())
}

/// The fastest growth of an entry. A bounded one has s ≤ 0, and the slowest divergence that we know
/// has s = ¼. What lies below the digits that the tracer is held to counts as constant.
pub fn growth(case: &Case, points: &[Vector; 2]) -> Reading {
    let noise = (norm(&points[0]) + 1u32) * 1e-90_f64.powi(case.gauge.depth as i32);
    let of_entry =
        |k: usize| exponent(deep(case), points.each_ref().map(|z| z[k].clone().abs() + &noise));
    let fastest = (0..points[0].len()).map(of_entry).fold(0.0, f64::max);
    Reading::at_most("s in |xᵢ|, |yᵢ| ≈ θ⁻ˢ", fastest, 0.01).in_the_limit()
}

pub fn path_is_bounded(case: &Case) -> Outcome {
    Ok(vec![growth(case, &trace(case, deep(case))?)])
}

pub fn partition(case: &Case) -> Result<Partition, Halt> {
    Ok(case.facts().solutions()?.partition().clone())
}

/// The least gap to a bound on I, and the least |y| on J, at the centre of S, if that is below 1/20.
pub fn least_support(case: &Case) -> f64 {
    let (literal, centre) =
        (Literal::new(case, 256), case.facts().solutions().ok().and_then(|set| set.centre()));
    let z = centre.and_then(|x| solution_pair(&literal, &x).ok()).unwrap_or_default();
    let (x, y) = z.split_at(z.len() / 2);
    let gaps = x.iter().enumerate().filter_map(|(i, x)| literal.gap(i, x)).chain(y.iter().cloned());
    gaps.map(|gap| gap.to_f64().abs()).filter(|gap| *gap > 0.0).fold(0.05, f64::min)
}

pub fn rounded(x: &[Rational]) -> Vec<f64> {
    x.iter().map(Rational::to_f64).collect()
}

/// The solution of least Euclidean norm.
pub fn least_norm(case: &Case) -> Result<Vec<f64>, Halt> {
    Ok(rounded(&Target::least_norm(case, 0.0)?.x_for(case, &[])?))
}

pub fn length(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x).sum::<f64>().sqrt()
}

/// The distance of `target` from the x of the point `z`.
pub fn distance(z: &[Float], target: &[f64]) -> f64 {
    length(&z.iter().zip(target).map(|(x, target)| x.to_f64() - target).collect::<Vec<_>>())
}

/// The first corner of S, and the points `steps` of the way to each other corner and far along each
/// ray. Steps from 0 to 1 stay in a convex S, and the others in its affine hull.
pub fn on_lines_of_solutions(literal: &Literal, steps: &[f64]) -> Result<Vec<Vector>, Halt> {
    let facts = literal.case.facts();
    let (corners, rays) = (facts.solutions()?.corners()?, facts.solutions()?.rays()?);
    let lift = |x: &Vec<Rational>| -> Vector { x.iter().map(|x| literal.number(x)).collect() };
    let first = lift(&corners[0]);
    let edges = corners[1..].iter().map(|other| minus(&lift(other), &first));
    let rays = rays.iter().map(|ray| scaled(&lift(ray), &literal.number(8)));
    let mut points = vec![first.clone()];
    for direction in edges.chain(rays) {
        let others = steps.iter().filter(|step| **step != 0.0);
        points.extend(others.map(|step| along(&first, &literal.number(step), &direction)));
    }
    Ok(points)
}

pub fn is_strictly_complementary(case: &Case) -> bool {
    partition(case).is_ok_and(|partition| partition.k.is_empty())
}
