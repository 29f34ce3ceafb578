//! The solution that minimises a weighted norm.

use rug::Rational;

use super::Exact;
use super::algebra::{Affine, Vector, combine, dot, solve, solve_square};

impl Exact {
    /// A solution of least Σ `weights`ᵢ xᵢ², for weights > 0. It is unique if S is convex.
    pub fn least_norm(&self, weights: &[Rational]) -> Option<Vector> {
        self.minimise(weights, &vec![Rational::new(); self.n()])
    }

    /// A solution of least Σ `weights`ᵢ xᵢ² / 2 + `linear`ᵀx, for weights > 0.
    pub fn minimise(&self, weights: &[Rational], linear: &[Rational]) -> Option<Vector> {
        let weigh =
            |x: &Vector| -> Vector { x.iter().zip(weights).map(|(x, w)| x.clone() * w).collect() };
        let stationary = |Affine { point, directions }: Affine| {
            let hessian = |u: &Vector| directions.iter().map(|v| dot(&weigh(u), v)).collect();
            let descent = |u: &Vector| -dot(u, &weigh(&point)) - dot(u, linear);
            let steps = solve_square(
                directions.iter().map(hessian).collect(),
                directions.iter().map(descent).collect(),
            );
            combine(point, &directions, steps.expect("the weights are positive"))
        };
        // The minimum is stationary on the affine hull of the face whose interior holds it.
        let candidates = self.faces().map(stationary).filter(|x| self.is_solution(x));
        candidates.min_by_key(|x| dot(x, &weigh(x)) / 2 + dot(x, linear))
    }

    /// The affine sets on which, for each i, xᵢ vanishes or yᵢ does or both.
    fn faces(&self) -> impl Iterator<Item = Affine> {
        let (n, forms) = (self.n(), self.forms());
        (0..3_usize.pow(n as u32)).filter_map(move |code| {
            let digit = |i: usize| code / 3_usize.pow(i as u32) % 3;
            let x_zero = (0..n).filter(|&i| digit(i) != 0).map(|i| (i, Rational::new()));
            let y_zero = (0..n).filter(|&i| digit(i) != 1).map(|i| (n + i, -self.d[i].clone()));
            solve(n, x_zero.chain(y_zero).map(|(k, value)| (forms[k].clone(), value)))
        })
    }
}
