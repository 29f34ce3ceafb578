//! A problem with every parameter of Algorithm 2.1.

use nalgebra::DMatrix;
use p0lcp::generate::Planted;
use p0lcp::{Lcp, PaperParameters};
use serde::{Deserialize, Serialize};

use crate::limits::length;
use crate::literal::{Literal, doubles, spectral_norm};
use crate::oracle::Exact;
use crate::watch::trace;

/// The input of a check. The names are the paper's, and every vector has n entries.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Case {
    /// The rows of M.
    #[serde(rename = "M")]
    pub m: Vec<Vec<f64>>,
    pub d: Vec<f64>,
    /// A τ for which M is P*(τ), where a statement needs one.
    pub tau: f64,
    pub a: Vec<f64>,
    pub b: Vec<f64>,
    pub c: Vec<f64>,
    pub p: f64,
    pub q: f64,
    /// By default 100 more than the start needs, as in section 6.
    pub beta: Option<f64>,
    pub sigma: f64,
    pub alpha: f64,
    pub theta0: f64,
    pub x0: Vec<f64>,
    pub y0: Vec<f64>,
}

impl Case {
    /// The problem under the settings of section 6, except that b = c = 0.
    pub fn new(rows: &[impl AsRef<[f64]>], d: &[f64]) -> Self {
        let all = |value: f64| vec![value; d.len()];
        Self {
            m: rows.iter().map(|row| row.as_ref().to_vec()).collect(),
            d: d.to_vec(),
            tau: 0.0,
            a: all(1.0),
            b: all(0.0),
            c: all(0.0),
            p: 2.0,
            q: 3.0,
            beta: None,
            sigma: 0.001,
            alpha: 0.9,
            theta0: 0.9,
            x0: all(1.0),
            y0: all(1.0),
        }
    }

    /// The same for the M and d of `problem`.
    pub fn of(problem: &Lcp) -> Self {
        let mut rows = vec![vec![0.0; problem.n()]; problem.n()];
        problem.m().for_each_nonzero(|i, j, value| rows[i][j] = value);
        Self::new(&rows, problem.d())
    }

    /// The same for a generated problem, with its τ.
    pub fn planted(planted: &Planted) -> Self {
        Self { tau: planted.tau.unwrap_or(0.0), ..Self::of(&planted.problem) }
    }

    /// P0 and solvable, but not sufficient: for q > p its path has x₁ ≈ θ⁻ᵖ.
    pub fn runaway() -> Self {
        Self::new(&[[0.0, 1.0], [0.0, 0.0]], &[-1.0, 0.0])
    }

    /// Positive definite and strictly complementary, with x = (1, 0) and y = (0, 1).
    pub fn nondegenerate() -> Self {
        Self::new(&[[2.0, 1.0], [-1.0, 2.0]], &[-2.0, 2.0])
    }

    /// P0 with one solution, and a start from which the centering steps shrink to 1e-14.
    pub fn jammed() -> Self {
        let rows =
            [[84., 0., 168., 0.], [-1., 0., -1., 1.], [96., 0., 288., 192.], [-16., 0., 0., 64.]];
        Self {
            a: vec![0.5, 2.0, 3.0, 3.0],
            b: vec![-0.5, -1.5, -1.5, -2.0],
            c: vec![-1.0, 0.0, 0.0, 1.0],
            q: 2.0,
            sigma: 0.1,
            theta0: 0.2,
            x0: vec![1.0, -3.5, 0.0, 2.5],
            y0: vec![-2.0, 0.0, 4.5, -5.0],
            ..Self::new(&rows, &[-1680.0, 12.0, -2784.0, 33.0])
        }
    }

    /// M = 0 and d = 0 in one variable, so that every x ≥ 0 is a solution.
    pub fn half_line() -> Self {
        Self::new(&[[0.0]], &[0.0])
    }

    /// Monotone, and solved by every x ≥ 0 with x₁ + x₂ = 1.
    pub fn segment() -> Self {
        Self::new(&[[1.0, 1.0], [1.0, 1.0]], &[-1.0, -1.0])
    }

    /// The same solutions for a matrix that is P*(1) and not monotone.
    pub fn tilted_segment() -> Self {
        Self { tau: 1.0, ..Self::new(&[[1.0, 1.0], [2.0, 2.0]], &[-1.0, -2.0]) }
    }

    pub fn n(&self) -> usize {
        self.d.len()
    }

    pub fn with_exponents(self, p: f64, q: f64) -> Self {
        Self { p, q, ..self }
    }

    /// With every entry of b, and of c, the same.
    pub fn with_offsets(self, b: f64, c: f64) -> Self {
        Self { b: vec![b; self.n()], c: vec![c; self.n()], ..self }
    }

    /// With the c that makes h = c + (M − I)b/2 at least ½ in every entry.
    pub fn with_positive_h(self) -> Self {
        let c = self.h().iter().zip(&self.c).map(|(h, c)| c.abs() + 0.5 - (h - c)).collect();
        Self { c, ..self }
    }

    /// With a β that is `margin` more than the start needs.
    pub fn with_margin(self, margin: f64) -> Self {
        Self { beta: Some(self.least_beta() + margin), ..self }
    }

    /// Started on the path at θ⁰, so that a small `beta` will do.
    pub fn on_path(self, beta: f64) -> Self {
        // If the tracer fails the start stays, so that Step 1 refuses it and the row reports that.
        let [z] = trace(&self, [self.theta0]).unwrap_or([Literal::new(&self, 53).start()]);
        let (x, y) = z.split_at(self.n());
        Self { x0: doubles(x), y0: doubles(y), beta: Some(beta), ..self }
    }

    /// With M and d divided by the power of 2 that brings ‖M‖ to 1 or just below. That keeps x and τ.
    pub fn normalized(self) -> Self {
        let scale = self.matrix().norm().max(1.0).log2().ceil().exp2();
        let divide = |row: &Vec<f64>| row.iter().map(|entry| entry / scale).collect();
        Self { m: self.m.iter().map(divide).collect(), d: divide(&self.d), ..self }
    }

    /// The bound of Remark 2.1.
    pub fn least_beta(&self) -> f64 {
        let literal = Literal::new(self, 256);
        let theta = literal.number(self.theta0);
        (literal.distance(&theta, &literal.start()) / theta).to_f64()
    }

    pub fn beta(&self) -> f64 {
        self.beta.unwrap_or_else(|| self.least_beta() + 100.0)
    }

    /// h = c + (M − I)b/2, the linear term by which the path chooses among solutions.
    pub fn h(&self) -> Vec<f64> {
        let product = self.times(&self.b);
        (0..self.n()).map(|i| self.c[i] + (product[i] - self.b[i]) / 2.0).collect()
    }

    /// The bound on β in Theorem 5.1(ii).
    pub fn largest_narrow_beta(&self) -> f64 {
        let half: Vec<f64> = self.h().iter().zip(&self.c).map(|(h, c)| h - c).collect();
        let least = self.c.iter().copied().fold(f64::INFINITY, f64::min);
        (least - length(&half)) / (1.0 + self.distance_from_identity() / 2.0)
    }

    /// ‖M − I‖.
    pub fn distance_from_identity(&self) -> f64 {
        spectral_norm(self.matrix() - DMatrix::identity(self.n(), self.n()))
    }

    /// Mx.
    pub fn times(&self, x: &[f64]) -> Vec<f64> {
        self.m.iter().map(|row| row.iter().zip(x).map(|(m, x)| m * x).sum()).collect()
    }

    /// a to the power `exponent`.
    pub fn a_to(&self, exponent: f64) -> Vec<f64> {
        self.a.iter().map(|a| a.powf(exponent)).collect()
    }

    pub fn matrix(&self) -> DMatrix<f64> {
        DMatrix::from_fn(self.n(), self.n(), |i, j| self.m[i][j])
    }

    pub fn exact(&self) -> Exact {
        Exact::new(&self.m, &self.d)
    }

    pub fn problem(&self) -> Result<Lcp, String> {
        Lcp::new(self.matrix(), &self.d).map_err(|error| error.to_string())
    }

    pub fn parameters(&self) -> PaperParameters {
        let mut parameters = PaperParameters::default();
        (parameters.a, parameters.b, parameters.c) =
            (self.a.clone(), self.b.clone(), self.c.clone());
        (parameters.p, parameters.q, parameters.beta) = (self.p, self.q, Some(self.beta()));
        (parameters.sigma, parameters.alpha) = (self.sigma, self.alpha);
        (parameters.theta0, parameters.y0) = (self.theta0, self.y0.clone());
        parameters
    }
}
