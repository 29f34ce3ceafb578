//! The tracer in multiprecision, judged by (2.2) as the paper writes it.

use p0lcp::generate::{Class, Recipe, Structure};
use p0lcp::rug::Float;
use p0lcp::rug::ops::Pow;
use p0lcp::tracer::{PathPoint, Tracer};
use p0lcp::{Lcp, PaperParameters};

use crate::generators::recipes;

pub fn decimal(text: &str) -> Float {
    Float::with_val(8192, Float::parse(text).unwrap())
}

fn parameters(p: f64, q: f64, offset: f64) -> PaperParameters {
    let mut parameters = PaperParameters::default();
    (parameters.p, parameters.q, parameters.b, parameters.c) = (p, q, vec![offset], vec![offset]);
    parameters
}

fn trace(recipe: &Recipe, path: &PaperParameters, bits: u32, to: &str) -> (Lcp, PathPoint<Float>) {
    let problem = recipe.generate().unwrap().problem;
    let mut tracer = Tracer::new(&problem, path.path(recipe.n, bits).unwrap()).unwrap();
    let point = tracer.point_at(&decimal(to));
    (problem, point.unwrap_or_else(|lost| panic!("{lost}: {recipe:?} {path:?}")))
}

/// The largest entry of (2.2), and the largest relative error of a product, for a = e and b = c.
fn errors(problem: &Lcp, path: &PaperParameters, point: &PathPoint<Float>) -> (Float, Float) {
    let wide = |value: &Float| Float::with_val(8192, value);
    let theta = wide(&point.theta);
    let (mu, shift, offset) =
        (theta.clone().pow(path.q), theta.clone().pow(path.p), theta * path.b[0]);
    let m = problem.m().to_dense();
    let (mut residual, mut product_error) = (decimal("0"), decimal("0"));
    for i in 0..problem.n() {
        let (x, y) = (wide(&point.x[i]), wide(&point.y[i]));
        let root = ((x.clone() - &y).square() + mu.clone() * 4u32).sqrt();
        let f = (0..problem.n()).fold(decimal("0"), |sum, j| sum + wide(&point.x[j]) * m[(i, j)]);
        residual.max_mut(&(x.clone() + &y - root - &offset).abs());
        residual.max_mut(&(y.clone() - f - problem.d()[i] - shift.clone() * &x - &offset).abs());
        let half = offset.clone() / 2u32;
        product_error.max_mut(&((x - &half) * (y - &half) / &mu - 1u32).abs());
    }
    (residual, product_error)
}

#[test]
fn at_768_bits_the_point_at_1e_minus_40_has_100_digits_and_its_products_20() {
    let paths =
        [(2.0, 3.0, 0.0), (0.5, 3.0, 1.0), (2.0, 1.0, 0.0), (1.0, 2.0, 0.0), (2.0, 3.0, 1.0)];
    let solvable = |recipe: &&Recipe| recipe.structure != Structure::Infeasible;
    let (mut worst, mut worst_product) = (decimal("0"), decimal("0"));
    for (k, recipe) in recipes(|_| vec![5], 1).iter().filter(solvable).enumerate() {
        let (p, q, offset) = paths[k % paths.len()];
        let path = parameters(p, q, offset);
        let (problem, point) = trace(recipe, &path, 768, "1e-40");
        let (residual, product_error) = errors(&problem, &path, &point);
        assert!(residual < 1e-100 && product_error < 1e-20, "{recipe:?} {path:?}");
        assert!(point.residual < 1e-100);
        worst.max_mut(&residual);
        worst_product.max_mut(&product_error);
    }
    println!("largest residual {worst:.2}, largest error of a product {worst_product:.2}");
}

#[test]
fn the_literal_check_rejects_a_point_of_another_path() {
    let recipe = Recipe::new(Class::Psd, Structure::Segment, 4, 0);
    let (problem, point) = trace(&recipe, &parameters(2.0, 3.0, 0.0), 768, "1e-40");
    let (residual, product_error) = errors(&problem, &parameters(1.0, 2.0, 0.0), &point);
    assert!(residual > 1e-100 && product_error > 1e-20);
}

#[test]
fn theta_may_lie_below_the_range_of_doubles() {
    let (recipe, path) =
        (Recipe::new(Class::PStar, Structure::Segment, 4, 1), parameters(0.5, 2.0, 0.0));
    let (problem, point) = trace(&recipe, &path, 4096, "1e-500");
    let (residual, product_error) = errors(&problem, &path, &point);
    assert!(residual < decimal("1e-1200") && product_error < 1e-100);
}

#[test]
fn the_path_of_an_infeasible_problem_exists_and_diverges() {
    for &class in &[Class::Psd, Class::PStar, Class::P0] {
        let (recipe, path) =
            (Recipe::new(class, Structure::Infeasible, 5, 2), parameters(1.0, 2.0, 0.0));
        let (problem, point) = trace(&recipe, &path, 768, "1e-30");
        assert!(errors(&problem, &path, &point).0 < 1e-100);
        assert!(point.x.iter().any(|x| *x > 1e29), "{recipe:?}");
    }
}
