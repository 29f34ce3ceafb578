//! A smooth nonlinear program, and its optimality conditions as a complementarity problem.

use std::fmt;
use std::rc::Rc;

use nalgebra::DVector;
use nalgebra_sparse::CooMatrix;

use super::ncp::{check_length, check_shape};
use super::{Ncp, VectorFunction, boxed};
use crate::error::{Result, check_vector};
use crate::problem::{Bounds, Matrix};
use crate::run::{Options, Solution};

/// Minimise φ(x) over `lower` ≤ x ≤ `upper`, subject to g(x) ≥ 0 and h(x) = 0.
///
/// A solved answer is a stationary point. It is a minimum if φ is convex, g concave and h linear.
///
/// ```
/// use p0lcp::{Options, nalgebra::{self, dmatrix}, nonlinear::Nlp};
///
/// // The point of the unit disc where x₁ + x₂ is least.
/// let program = Nlp::new(&[-1e20; 2], &[1e20; 2], |x| x[0] + x[1], |_| [1.0, 1.0])?
///     .with_inequalities(
///         1,
///         |x| [1.0 - x[0] * x[0] - x[1] * x[1]],
///         |x| dmatrix![-2.0 * x[0], -2.0 * x[1]],
///     );
/// let answer = program.solve(&Options::default())?;
/// assert!((answer.objective + 2_f64.sqrt()).abs() < 1e-8);
/// # Ok::<(), p0lcp::Error>(())
/// ```
#[derive(Clone)]
pub struct Nlp<'a> {
    objective: Rc<Objective<'a>>,
    gradient: Rc<VectorFunction<'a>>,
    hessian: Option<Rc<Hessian<'a>>>,
    blocks: Vec<Rc<Constraints<'a>>>,
    /// The variables, without the multipliers.
    n: usize,
    /// The bounds of the variables, and then of the multipliers.
    bounds: Bounds,
}

type Objective<'a> = dyn Fn(&[f64]) -> f64 + 'a;
type Hessian<'a> = dyn Fn(&[f64], &[f64]) -> Matrix + 'a;
type MatrixFunction<'a> = Box<dyn Fn(&[f64]) -> Matrix + 'a>;

struct Constraints<'a> {
    /// The place of the first multiplier among the unknowns.
    first: usize,
    count: usize,
    name: &'static str,
    values: VectorFunction<'a>,
    jacobian: MatrixFunction<'a>,
}

impl Constraints<'_> {
    fn jacobian(&self, x: &[f64]) -> Result<Matrix> {
        let name = format!("the Jacobian of {}", self.name);
        check_shape(&name, (self.jacobian)(x), self.count, x.len())
    }
}

/// The answer to an [`Nlp`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NlpSolution {
    /// The variables.
    pub x: DVector<f64>,
    /// One multiplier for each constraint, in the order in which they were added: the rate at which
    /// the objective grows with the constraint's right-hand side.
    pub multipliers: DVector<f64>,
    /// φ(x).
    pub objective: f64,
    /// The solve of the optimality conditions, with the status.
    pub conditions: Solution,
}

impl fmt::Debug for Nlp<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Nlp").field("n", &self.n).finish_non_exhaustive()
    }
}

impl<'a> Nlp<'a> {
    /// The program with bounds alone. A bound of size 1e20 or more stands for none.
    pub fn new<'b, V>(
        lower: impl IntoIterator<Item = &'b f64>,
        upper: impl IntoIterator<Item = &'b f64>,
        objective: impl Fn(&[f64]) -> f64 + 'a,
        gradient: impl Fn(&[f64]) -> V + 'a,
    ) -> Result<Self>
    where
        for<'v> &'v V: IntoIterator<Item = &'v f64>,
    {
        let lower: Vec<&f64> = lower.into_iter().collect();
        let n = lower.len();
        Ok(Self {
            objective: Rc::new(objective),
            gradient: Rc::new(boxed(gradient)),
            hessian: None,
            blocks: Vec::new(),
            n,
            bounds: Bounds::new(n, lower, upper)?,
        })
    }

    /// Adds `count` constraints g(x) ≥ 0, with their Jacobian of `count` rows.
    pub fn with_inequalities<V, J: Into<Matrix>>(
        self,
        count: usize,
        g: impl Fn(&[f64]) -> V + 'a,
        jacobian: impl Fn(&[f64]) -> J + 'a,
    ) -> Self
    where
        for<'v> &'v V: IntoIterator<Item = &'v f64>,
    {
        self.with_block("g(x)", 0.0, count, boxed(g), Box::new(move |x| jacobian(x).into()))
    }

    /// Adds `count` constraints h(x) = 0, with their Jacobian of `count` rows.
    pub fn with_equalities<V, J: Into<Matrix>>(
        self,
        count: usize,
        h: impl Fn(&[f64]) -> V + 'a,
        jacobian: impl Fn(&[f64]) -> J + 'a,
    ) -> Self
    where
        for<'v> &'v V: IntoIterator<Item = &'v f64>,
    {
        let jacobian = Box::new(move |x: &[f64]| jacobian(x).into());
        self.with_block("h(x)", f64::NEG_INFINITY, count, boxed(h), jacobian)
    }

    fn with_block(
        mut self,
        name: &'static str,
        least_multiplier: f64,
        count: usize,
        values: VectorFunction<'a>,
        jacobian: MatrixFunction<'a>,
    ) -> Self {
        let first = self.bounds.lower.len();
        self.bounds.lower.resize(first + count, least_multiplier);
        self.bounds.upper.resize(first + count, f64::INFINITY);
        self.blocks.push(Rc::new(Constraints { first, count, name, values, jacobian }));
        self
    }

    /// Gives ∇²φ(x) − Σ uᵢ∇²cᵢ(x), both triangles of it, as a function of x and the multipliers u
    /// of all the constraints c. Without it, second derivatives come from finite differences.
    pub fn with_hessian<H: Into<Matrix>>(
        mut self,
        hessian: impl Fn(&[f64], &[f64]) -> H + 'a,
    ) -> Self {
        self.hessian = Some(Rc::new(move |x, u| hessian(x, u).into()));
        self
    }

    /// The optimality conditions: the problem in (x, u) with f = (∇φ(x) − ∇c(x)ᵀu, c(x)), where
    /// u ≥ 0 for an inequality and u is free for an equality.
    pub fn to_ncp(&self) -> Ncp<'a> {
        let (program, bounds) = (self.clone(), self.bounds.clone());
        let f = Box::new(move |unknowns: &[f64]| program.conditions(unknowns));
        let mut problem = Ncp { f, bounds, ..Ncp::new(0, |_| [0.0; 0]) };
        if let Some(hessian) = self.hessian.clone() {
            let program = self.clone();
            problem.jacobian =
                Some(Box::new(move |unknowns| program.jacobian(&*hessian, unknowns)));
        }
        problem
    }

    /// Solves the optimality conditions from their default start.
    pub fn solve(&self, options: &Options) -> Result<NlpSolution> {
        self.to_ncp().solve(options).map(|conditions| self.interpret(conditions))
    }

    /// Solves them from the variables `start`, with multipliers of 0.
    pub fn solve_from<'b>(
        &self,
        options: &Options,
        start: impl IntoIterator<Item = &'b f64>,
    ) -> Result<NlpSolution> {
        let mut start: Vec<f64> = start.into_iter().copied().collect();
        check_vector("the start", &start, self.n)?;
        start.resize(self.bounds.lower.len(), 0.0);
        self.to_ncp().solve_from(options, &start).map(|conditions| self.interpret(conditions))
    }

    fn interpret(&self, conditions: Solution) -> NlpSolution {
        let (x, u) = conditions.x.as_slice().split_at(self.n);
        let objective = (self.objective)(x);
        NlpSolution { x: x.to_vec().into(), multipliers: u.to_vec().into(), objective, conditions }
    }

    fn conditions(&self, unknowns: &[f64]) -> Result<Vec<f64>> {
        let x = &unknowns[..self.n];
        let mut f = check_length("the gradient", (self.gradient)(x), self.n)?;
        // The gradient of log x is finite at x < 0, where the program has no meaning.
        if !(self.objective)(x).is_finite() {
            f.fill(f64::NAN);
        }
        for block in &self.blocks {
            f.extend(check_length(block.name, (block.values)(x), block.count)?);
            let u = &unknowns[block.first..];
            // A constraint with no multiplier has no pull, however steep it is.
            let pull = |i: usize, value: f64| if u[i] == 0.0 { 0.0 } else { value * u[i] };
            block.jacobian(x)?.for_each_nonzero(|i, j, value| f[j] -= pull(i, value));
        }
        Ok(f)
    }

    fn jacobian(&self, hessian: &Hessian<'a>, unknowns: &[f64]) -> Result<Matrix> {
        let (x, u) = unknowns.split_at(self.n);
        let mut entries = CooMatrix::new(unknowns.len(), unknowns.len());
        check_shape("the Hessian", hessian(x, u), self.n, self.n)?
            .for_each_nonzero(|i, j, value| entries.push(i, j, value));
        for block in &self.blocks {
            block.jacobian(x)?.for_each_nonzero(|i, j, value| {
                entries.push(block.first + i, j, value);
                entries.push(j, block.first + i, -value);
            });
        }
        Ok(entries.into())
    }
}
