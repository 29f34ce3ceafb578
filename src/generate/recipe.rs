//! What to generate, and whether it exists.

use super::{Class, Structure, composite};
use crate::error::{Error, Result};

/// The largest n of a dense problem, whose matrix then takes 800 MB.
pub(super) const MAX_DENSE: usize = 10_000;
pub(super) const MAX_SPARSE: usize = 2_000_000;
const MAX_HANDICAP: u32 = 1_000_000;
/// The free variables of a solution set share a row, which makes a dense block of M.
const MAX_DIMENSION: usize = 1000;
/// The most entries in the planted basis, whose vectors are dense.
const MAX_BASIS: usize = 20_000_000;

/// A request for a random problem. Equal recipes give equal problems on every platform.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recipe {
    /// The class of M.
    pub class: Class,
    /// The shape of the solution set.
    pub structure: Structure,
    /// The number of variables.
    pub n: usize,
    /// The seed of the random numbers.
    pub seed: u64,
    /// Whether M is sparse, with about a dozen entries in a row. Default false.
    pub sparse: bool,
    /// Whether M is symmetric, which only [`Class::Pd`] and [`Class::Psd`] can be. Default false.
    pub symmetric: bool,
    /// Whether some i has xᵢ = yᵢ = 0 in every solution, whatever the structure. Default false.
    pub also_degenerate: bool,
    /// For [`Class::P`] and [`Class::PStar`], whether no positive diagonal scaling makes M positive
    /// semidefinite. For [`Class::P0`], whether M is irreducible, with a zero on its diagonal where
    /// a solution is positive. Default false.
    pub general: bool,
    /// The least τ for which M is P*(τ), for [`Class::P`] and [`Class::PStar`]: from 1 to 1,000,000,
    /// and from 3 if `general`. It is four times the usual κ. By default it is small.
    pub handicap: Option<u32>,
    /// The dimension of the solution set. By default 0 or 1, as the structure needs.
    pub dimension: Option<usize>,
    /// For [`Class::PStar`] and [`Structure::Segment`], whether the scale of the rows varies along
    /// the solution set. Then the path for p < 1 does not end at the solution of least norm, and
    /// `handicap` is only a lower bound. Default false.
    pub skewed: bool,
}

impl Recipe {
    /// A dense problem that need not be symmetric.
    pub fn new(class: Class, structure: Structure, n: usize, seed: u64) -> Self {
        Self {
            class,
            structure,
            n,
            seed,
            sparse: false,
            symmetric: false,
            also_degenerate: false,
            general: false,
            handicap: None,
            dimension: None,
            skewed: false,
        }
    }

    /// The smallest n for which this request can be met, or the reason why no n will do.
    pub fn smallest_n(&self) -> Result<usize> {
        let (class, structure) = (self.class.name(), self.structure.name());
        let moving = self.structure.moving_variables();
        if moving > 0 && matches!(self.class, Class::Pd | Class::P) {
            return Err(Error::Unsupported(format!(
                "a `{class}` matrix gives exactly one solution for every d, so `{structure}` is \
                 impossible; ask for `psd`, `p-star` or `p0`"
            )));
        }
        if self.symmetric && !matches!(self.class, Class::Pd | Class::Psd) {
            return Err(Error::Unsupported(format!(
                "a symmetric `{class}` matrix would be positive semidefinite; ask for `pd` or `psd`"
            )));
        }
        if self.is_composite() {
            self.check_class()?;
            self.check_dimension()?;
            return Ok(composite::smallest_n(self));
        }
        let planted = (moving + usize::from(self.is_degenerate())).max(1);
        Ok(match self.class {
            // The rows must differ in scale across a kernel vector with two entries.
            Class::PStar if moving > 0 => 2 + usize::from(self.is_degenerate()),
            Class::PStar => 2,
            Class::P0 => planted + 1,
            _ => planted,
        })
    }

    pub(super) fn check(&self) -> Result<()> {
        let smallest = self.smallest_n()?;
        let (class, structure) = (self.class.name(), self.structure.name());
        let allowed = if self.n < smallest {
            let general = if self.general { "general " } else { "" };
            let dimension =
                self.dimension.map(|k| format!(" of dimension {k}")).unwrap_or_default();
            format!(
                "at least {smallest} for the {general}class `{class}` with `{structure}` solutions{dimension}"
            )
        } else if self.n > MAX_SPARSE || (self.n > MAX_DENSE && !self.sparse) {
            format!("at most {MAX_DENSE} for a dense matrix, and {MAX_SPARSE} for a sparse one")
        } else if self.n * self.free_variables() > MAX_BASIS {
            format!("at most {} for this dimension", MAX_BASIS / self.free_variables())
        } else {
            return Ok(());
        };
        Err(Error::value("n", self.n, allowed))
    }

    fn check_class(&self) -> Result<()> {
        let (class, structure) = (self.class.name(), self.structure.name());
        let least_handicap = if self.general { 3 } else { 1 };
        let refusal = match (self.class, self.handicap) {
            _ if self.skewed && self.class != Class::PStar => {
                format!("`skewed` is for `p-star`, and not for `{class}`")
            }
            _ if self.skewed && self.structure != Structure::Segment => format!(
                "`skewed` needs many solutions and no least one, so `{structure}` is impossible; ask for `segment`"
            ),
            (Class::Pd | Class::Psd, _) if self.general => format!(
                "a `{class}` matrix is semidefinite as it is; `general` needs `p`, `p-star` or `p0`"
            ),
            (Class::Pd | Class::Psd | Class::P0, Some(_)) => {
                format!("a handicap can be chosen for `p` and `p-star`, and not for `{class}`")
            }
            (_, Some(tau)) if !(least_handicap..=MAX_HANDICAP).contains(&tau) => {
                let allowed = format!("from {least_handicap} to {MAX_HANDICAP}");
                return Err(Error::value("the handicap", tau, allowed));
            }
            _ if self.class != Class::P0 && Structure::NONCONVEX.contains(&self.structure) => {
                format!(
                    "a `{class}` matrix gives a convex solution set, so `{structure}` is impossible; ask for `p0`"
                )
            }
            _ => return Ok(()),
        };
        Err(Error::Unsupported(refusal))
    }

    fn check_dimension(&self) -> Result<()> {
        let Some(dimension) = self.dimension else { return Ok(()) };
        let (name, is_point) = (self.structure.name(), self.structure.moving_variables() == 0);
        let allowed = if self.structure == Structure::Infeasible {
            "left out for an infeasible problem".into()
        } else if is_point && dimension > 0 {
            format!("0 for `{name}` solutions; ask for `segment` or `ray`")
        } else if !is_point && !(1..=MAX_DIMENSION).contains(&dimension) {
            format!("from 1 to {MAX_DIMENSION} for `{name}` solutions")
        } else {
            return Ok(());
        };
        Err(Error::value("the dimension", dimension, allowed))
    }

    /// Whether the request is beyond a row scaling of a semidefinite matrix with a line of solutions.
    pub(super) fn is_composite(&self) -> bool {
        self.general
            || self.skewed
            || self.handicap.is_some()
            || self.dimension.is_some()
            || Structure::NONCONVEX.contains(&self.structure)
    }

    /// The dimension of the solution set, or 1 for the ray of an infeasible problem.
    pub(super) fn free_variables(&self) -> usize {
        self.dimension.unwrap_or(self.structure.moving_variables().min(1))
    }

    pub(super) fn has_triangular_tail(&self) -> bool {
        self.class == Class::P0 && !self.general && Structure::ALL.contains(&self.structure)
    }

    pub(super) fn is_degenerate(&self) -> bool {
        self.also_degenerate || self.structure == Structure::Degenerate
    }
}
