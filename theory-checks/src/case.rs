//! A problem with every parameter of Algorithm 2.1.

use nalgebra::DMatrix;
use p0lcp::generate::Planted;
use p0lcp::nonlinear::Ncp;
use p0lcp::path::Function;
use p0lcp::problem::Bounds;
use p0lcp::{Lcp, PaperParameters};
use serde::{Deserialize, Serialize};

use crate::facts::{Memo, Planting, SMALL};
use crate::formula::Formula;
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
    /// The bounds, or none at all for x ≥ 0.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lower: Vec<Option<f64>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub upper: Vec<Option<f64>>,
    /// A nonlinear f in place of Mx + d. Unless it is planted, M and d only suggest its size.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub f: Option<Formula>,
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
    /// Step 2 lowers θ to θʳ.
    #[serde(default = "squaring")]
    pub r: f64,
    pub theta0: f64,
    pub x0: Vec<f64>,
    pub y0: Vec<f64>,
    /// What its generator promises, where the problem is too large to enumerate.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub planted: Option<Planting>,
    #[serde(skip)]
    pub gauge: Gauge,
    #[serde(skip)]
    pub memo: Memo,
}

fn squaring() -> f64 {
    2.0
}

/// How far a check goes, and what it measures against. The default suits the drawn cases.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gauge {
    /// The size of x, which β must leave room for.
    pub unit: f64,
    /// Each last θ is raised to this power, and each precision is multiplied by it.
    pub depth: u32,
    /// The steps that the first three invariants watch.
    pub opening: usize,
    /// A run gives up after this many steps. With q = 1, a nearly degenerate one needs 20,000.
    pub max_steps: usize,
}

impl Default for Gauge {
    fn default() -> Self {
        Self { unit: 1.0, depth: 1, opening: 30, max_steps: 500_000 }
    }
}

impl Gauge {
    /// The θ to go to in place of `theta`.
    pub fn deep(&self, theta: f64) -> f64 {
        theta.powf(self.depth.into()).max(1e-280)
    }
}

impl Case {
    /// The problem under the settings of section 6, except that b = c = 0.
    pub fn new(rows: &[impl AsRef<[f64]>], d: &[f64]) -> Self {
        let all = |value: f64| vec![value; d.len()];
        Self {
            m: rows.iter().map(|row| row.as_ref().to_vec()).collect(),
            d: d.to_vec(),
            lower: Vec::new(),
            upper: Vec::new(),
            f: None,
            tau: 0.0,
            a: all(1.0),
            b: all(0.0),
            c: all(0.0),
            p: 2.0,
            q: 3.0,
            beta: None,
            sigma: 0.001,
            alpha: 0.9,
            r: squaring(),
            theta0: 0.9,
            x0: all(1.0),
            y0: all(1.0),
            planted: None,
            gauge: Gauge::default(),
            memo: Memo::default(),
        }
    }

    /// The same for the M and d of `problem`.
    pub fn of(problem: &Lcp) -> Self {
        let mut rows = vec![vec![0.0; problem.n()]; problem.n()];
        problem.m().for_each_nonzero(|i, j, value| rows[i][j] = value);
        Self::new(&rows, problem.d())
    }

    /// The same for a generated problem, with its τ and its planted truth.
    pub fn planted(planted: &Planted) -> Self {
        let (tau, solution) = (planted.tau, planted.solution.as_ref().map(|x| x.as_slice().into()));
        let planting = Some(Planting { is_sufficient: tau.is_some(), tau, solution })
            .filter(|_| planted.problem.n() > SMALL);
        Self { tau: tau.unwrap_or(0.0), planted: planting, ..Self::of(&planted.problem) }
    }

    pub fn n(&self) -> usize {
        self.d.len()
    }

    /// Whether it is the paper's problem: f is linear, and the bounds are x ≥ 0.
    pub fn is_standard(&self) -> bool {
        self.f.is_none() && self.lower.is_empty()
    }

    pub fn is_fixed(&self, i: usize) -> bool {
        self.lower.get(i).is_some_and(|lower| lower.is_some() && *lower == self.upper[i])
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
        self.divided(scale)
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

    /// ‖(b, c)‖.
    pub fn offset(&self) -> f64 {
        length(&self.b).hypot(length(&self.c))
    }

    /// The bound on β in Theorem 4.1.
    pub fn least_newton_beta(&self) -> f64 {
        2.0 * length(&self.a_to(self.q / 2.0)) + self.offset()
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
        self.written().cloned().unwrap_or_else(|| Exact::new(&self.m, &self.d))
    }

    /// The bounds as the solver takes them.
    pub fn rounded_bounds(&self) -> Bounds {
        let side =
            |side: &[Option<f64>], none: f64| side.iter().map(|it| it.unwrap_or(none)).collect();
        match self.lower.is_empty() {
            true => Bounds::nonnegative(self.n()),
            false => Bounds {
                lower: side(&self.lower, f64::NEG_INFINITY),
                upper: side(&self.upper, f64::INFINITY),
            },
        }
    }

    /// M, d and the bounds, for the solver.
    pub fn problem(&self) -> Result<Lcp, String> {
        let Bounds { lower, upper } = self.rounded_bounds();
        let problem =
            Lcp::new(self.matrix(), &self.d).and_then(|it| it.with_bounds(&lower, &upper));
        problem.map_err(|error| error.to_string())
    }

    /// The nonlinear f and the bounds, for the solver.
    pub fn ncp(&self) -> Result<Ncp<'_>, String> {
        let (f, n) = (self.f.as_ref().ok_or("f is linear")?, self.n());
        let jacobian = move |x: &[f64]| {
            let Some(entries) = f.jacobian(x) else { return DMatrix::repeat(n, n, f64::NAN) };
            let mut matrix = DMatrix::zeros(n, n);
            entries.into_iter().for_each(|(i, j, slope)| matrix[(i, j)] = slope);
            matrix
        };
        let Bounds { lower, upper } = self.rounded_bounds();
        let problem = Ncp::new(n, move |x: &[f64]| f.value(x).unwrap_or_else(|| vec![f64::NAN; n]));
        problem
            .with_jacobian(jacobian)
            .with_bounds(&lower, &upper)
            .map_err(|error| error.to_string())
    }

    /// Refuses vectors of the wrong size, and parameters outside the ranges that define them.
    pub fn validate(&self) -> Result<(), String> {
        let n = self.n();
        if n == 0 || self.m.len() != n || self.m.iter().any(|row| row.len() != n) {
            return Err("M must be square and have the size of d, which is at least 1".into());
        }
        let crosses =
            |(lower, upper): (&Option<f64>, &Option<f64>)| upper.is_some() && lower > upper;
        if ![[0, 0], [n, n]].contains(&[self.lower.len(), self.upper.len()])
            || self.lower.iter().zip(&self.upper).any(crosses)
        {
            return Err("lower and upper must both have the size of d, and must not cross".into());
        } else if self.f.as_ref().is_some_and(|f| !f.is_valid(n)) {
            return Err("f must have the size of d, and refer only to earlier nodes".into());
        } else if !(self.r > 1.0 && self.r.is_finite()) {
            return Err(format!("r is {}, but must be above 1 and finite", self.r));
        }
        for (name, v) in ["a", "b", "c", "x0", "y0"]
            .into_iter()
            .zip([&self.a, &self.b, &self.c, &self.x0, &self.y0])
        {
            if v.len() != n {
                return Err(format!("{name} has {} entries, but d has {n}", v.len()));
            } else if let Some(i) = v.iter().position(|entry| !entry.is_finite()) {
                return Err(format!("entry {} of {name} is {}, which is not finite", i + 1, v[i]));
            }
        }
        let positive = [("p", self.p), ("q", self.q), ("beta", self.beta.unwrap_or(1.0))];
        let positive = positive.into_iter().chain(self.a.iter().map(|&a| ("a", a)));
        let fractions = [("theta0", self.theta0), ("sigma", self.sigma), ("alpha", self.alpha)];
        let ranges = positive.map(|it| (it, f64::INFINITY)).chain(fractions.map(|it| (it, 1.0)));
        for ((name, value), end) in ranges {
            if !(value > 0.0 && value < end) {
                let range = if end == 1.0 { "below 1" } else { "finite" };
                return Err(format!("{name} is {value}, but must be above 0 and {range}"));
            }
        }
        Ok(())
    }

    pub fn parameters(&self) -> PaperParameters {
        let mut parameters = PaperParameters::default();
        (parameters.a, parameters.b, parameters.c) =
            (self.a.clone(), self.b.clone(), self.c.clone());
        (parameters.p, parameters.q, parameters.beta) = (self.p, self.q, Some(self.beta()));
        (parameters.sigma, parameters.alpha, parameters.r) = (self.sigma, self.alpha, self.r);
        (parameters.theta0, parameters.y0) = (self.theta0, self.y0.clone());
        parameters
    }
}
