//! The nonlinear complementarity problem.

use std::cell::OnceCell;
use std::fmt;

use nalgebra::DVector;

use super::boxed;
use super::check::{Mismatch, compare};
use super::differences::{Pattern, differences};
use crate::error::{Error, Result, check_size, check_vector};
use crate::face::Nearby;
use crate::linalg::{Map, Source};
use crate::problem::{Bounds, Matrix};
use crate::run::{Observer, Options, Solution};
use crate::strategy::solve_map;

type Fallible<'a, T> = Box<dyn Fn(&[f64]) -> Result<T> + 'a>;

/// Find x ≥ 0 with y = f(x) ≥ 0 and xᵀy = 0, or the same [with bounds](Self::with_bounds).
///
/// Where f is undefined, it returns NaN or an infinity in any entry, and the run goes on without
/// that point. The fast method calls f and its Jacobian only within the bounds.
pub struct Ncp<'a> {
    pub(super) f: Fallible<'a, Vec<f64>>,
    pub(super) jacobian: Option<Fallible<'a, Matrix>>,
    pub(super) pattern: Option<Pattern>,
    pub(super) bounds: Bounds,
    /// Whether the Jacobian is derived from f, so that a failure is never blamed on it.
    pub(crate) is_jacobian_exact: bool,
    #[cfg(feature = "exact")]
    pub(super) precise: Option<Box<crate::strategy::PreciseMap<'a>>>,
}

impl fmt::Debug for Ncp<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Ncp").field("bounds", &self.bounds).finish_non_exhaustive()
    }
}

impl<'a> Ncp<'a> {
    /// The problem of `f` in `n` variables, whose Jacobian comes from finite differences.
    ///
    /// `f` returns `n` numbers as an array, a `Vec` or a `DVector`.
    pub fn new<V>(n: usize, f: impl Fn(&[f64]) -> V + 'a) -> Self
    where
        for<'v> &'v V: IntoIterator<Item = &'v f64>,
    {
        let f = boxed(f);
        let f = Box::new(move |x: &[f64]| Ok(f(x)));
        Self {
            f,
            jacobian: None,
            pattern: None,
            is_jacobian_exact: false,
            bounds: Bounds::nonnegative(n),
            #[cfg(feature = "exact")]
            precise: None,
        }
    }

    /// Gives f for any number of bits, which lets the paper's method have more than 53.
    #[cfg(feature = "exact")]
    pub(crate) fn with_precise(
        self,
        f: impl Fn(u32) -> std::sync::Arc<dyn crate::path::Function<rug::Float>> + 'a,
    ) -> Self {
        Self { precise: Some(Box::new(f)), ..self }
    }

    /// Gives the Jacobian, dense or sparse, with ∂fᵢ/∂xⱼ in row i and column j.
    ///
    /// Where it is not finite, as that of √x is at 0, finite differences stand in.
    pub fn with_jacobian<J: Into<Matrix>>(mut self, jacobian: impl Fn(&[f64]) -> J + 'a) -> Self {
        self.jacobian = Some(Box::new(move |x| Ok(jacobian(x).into())));
        self
    }

    /// Lists every (i, j), counted from 0, for which fᵢ depends on xⱼ. Finite differences then cost
    /// a few values of f in place of n.
    pub fn with_sparsity(
        mut self,
        entries: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self> {
        self.pattern = Some(Pattern::new(self.n(), entries)?);
        Ok(self)
    }

    /// Replaces x ≥ 0 by `lower` ≤ x ≤ `upper`, as [`Lcp::with_bounds`](crate::Lcp::with_bounds) does.
    pub fn with_bounds<'b>(
        mut self,
        lower: impl IntoIterator<Item = &'b f64>,
        upper: impl IntoIterator<Item = &'b f64>,
    ) -> Result<Self> {
        self.bounds = Bounds::new(self.n(), lower, upper)?;
        Ok(self)
    }

    /// The number of variables.
    pub fn n(&self) -> usize {
        self.bounds.lower.len()
    }

    /// Solves from x = (1, …, 1), or from a point near it where f is defined.
    pub fn solve(&self, options: &Options) -> Result<Solution> {
        self.run(options, None, None)
    }

    /// Solves from `start`, which may lie outside the bounds.
    pub fn solve_from<'b>(
        &self,
        options: &Options,
        start: impl IntoIterator<Item = &'b f64>,
    ) -> Result<Solution> {
        let start: Vec<f64> = start.into_iter().copied().collect();
        self.run(options, Some(&start), None)
    }

    /// Solves from `start`, if there is one, and shows every iterate to `observer`.
    pub fn solve_observed(
        &self,
        options: &Options,
        start: Option<&[f64]>,
        observer: &mut Observer<'_>,
    ) -> Result<Solution> {
        self.run(options, start, Some(observer))
    }

    fn run(
        &self,
        options: &Options,
        start: Option<&[f64]>,
        observer: Option<&mut Observer<'_>>,
    ) -> Result<Solution> {
        #[cfg(feature = "exact")]
        if let (Some(f), crate::run::Method::Paper, Some(_), false) = (
            &self.precise,
            options.method,
            options.extra_bits(),
            options.select.is_some() || options.all,
        ) {
            let solve = crate::strategy::solve_map_by_precise_paper;
            return self.checked(|map| solve(map, f, options, start, observer));
        }
        self.diagnose(self.checked(|map| solve_map(map, options, start, observer)), start)
    }

    /// The Jacobian as a solve sees it.
    pub(super) fn jacobian_at(&self, x: &[f64]) -> Result<Option<Matrix>> {
        self.checked(|map| Ok(map.jacobian_within(x)))
    }

    /// y = f(x), which must be finite.
    pub fn y<'b>(&self, x: impl IntoIterator<Item = &'b f64>) -> Result<DVector<f64>> {
        let x: Vec<f64> = x.into_iter().copied().collect();
        check_vector("x", &x, self.n())?;
        let y = (self.f)(&x)?;
        check_vector("f(x)", &y, self.n()).map(|()| y.into())
    }

    /// ‖min(x, f(x))‖∞, which the tolerance bounds in every solved answer. With bounds,
    /// x − clamp(x − f(x), lower, upper) takes the place of the minimum.
    ///
    /// A row whose terms exceed 10⁴ is first scaled down to that size, so that its rounding errors
    /// stay below the tolerance. The size is measured from values of f near x.
    pub fn residual<'b>(&self, x: impl IntoIterator<Item = &'b f64>) -> Result<f64> {
        let x: Vec<f64> = x.into_iter().copied().collect();
        let y = self.y(&x)?;
        self.checked(|map| Ok(Nearby { map, x: &x, f: y.as_slice() }.residual()))
    }

    /// The entries of the Jacobian at `x` that disagree with finite differences, the worst first.
    /// With a [sparsity](Self::with_sparsity) in place of a Jacobian, it finds entries left out.
    ///
    /// It takes about 4n values of f. Choose an x where f is smooth and no two terms are alike.
    pub fn check_jacobian<'b>(
        &self,
        x: impl IntoIterator<Item = &'b f64>,
    ) -> Result<Vec<Mismatch>> {
        let x: Vec<f64> = x.into_iter().copied().collect();
        let y = self.y(&x)?;
        if self.jacobian.is_none() && self.pattern.is_none() {
            return Err(Error::Unsupported("the problem has no Jacobian to check".into()));
        }
        self.checked(|map| {
            let given = map.given_jacobian(&x).or_else(|| map.jacobian_within(&x));
            let undefined = || Error::value("f", "undefined around x", "finite there for a check");
            given.and_then(|given| compare(map, &x, y.as_slice(), &given)).ok_or_else(undefined)
        })
    }

    /// Runs `work`, unless the caller's functions return something of the wrong size.
    fn checked<T>(&self, work: impl FnOnce(&Checked<'_, 'a>) -> Result<T>) -> Result<T> {
        let map = Checked { problem: self, fault: OnceCell::new() };
        let outcome = work(&map);
        map.fault.into_inner().map_or(outcome, Err)
    }
}

/// The problem's functions. After their first fault they are undefined everywhere, which ends a run.
struct Checked<'p, 'a> {
    problem: &'p Ncp<'a>,
    fault: OnceCell<Error>,
}

impl Checked<'_, '_> {
    fn call<T>(&self, x: &[f64], function: impl FnOnce() -> Result<T>) -> Option<T> {
        let may_call = self.fault.get().is_none() && x.iter().all(|x| x.is_finite());
        may_call.then(function)?.map_err(|fault| self.fault.set(fault)).ok()
    }

    fn given_jacobian(&self, x: &[f64]) -> Option<Matrix> {
        let jacobian = self.problem.jacobian.as_ref()?;
        self.call(x, || check_shape("the Jacobian", jacobian(x)?, x.len(), x.len()))
    }

    fn finite_jacobian(&self, x: &[f64], bounds: Option<&Bounds>) -> Option<Matrix> {
        let Some(given) = self.given_jacobian(x) else {
            return differences(self, x, bounds, self.problem.pattern.as_ref());
        };
        if given.check_finite("").is_ok() {
            return Some(given);
        }
        let mut entries = Vec::new();
        given.for_each_nonzero(|i, j, _| entries.push((i, j)));
        differences(self, x, bounds, Pattern::new(x.len(), entries).ok().as_ref())
    }
}

impl Map for Checked<'_, '_> {
    fn bounds(&self) -> &Bounds {
        &self.problem.bounds
    }

    fn evaluate(&self, x: &[f64]) -> Option<Vec<f64>> {
        let f = self.call(x, || check_length("f(x)", (self.problem.f)(x)?, x.len()))?;
        f.iter().all(|entry| entry.is_finite()).then_some(f)
    }

    fn jacobian(&self, x: &[f64]) -> Option<Matrix> {
        self.finite_jacobian(x, None)
    }
}

impl Source for Checked<'_, '_> {
    fn jacobian_within(&self, x: &[f64]) -> Option<Matrix> {
        self.finite_jacobian(x, Some(self.bounds()))
    }
}

pub(super) fn check_length(name: &str, vector: Vec<f64>, n: usize) -> Result<Vec<f64>> {
    check_size(format_args!("the length of {name}"), vector.len(), n).map(|()| vector)
}

pub(super) fn check_shape(name: &str, m: Matrix, rows: usize, columns: usize) -> Result<Matrix> {
    check_size(format_args!("the number of rows of {name}"), m.nrows(), rows)?;
    check_size(format_args!("the number of columns of {name}"), m.ncols(), columns).map(|()| m)
}
