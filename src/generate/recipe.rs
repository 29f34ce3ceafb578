//! What to generate, and whether it exists.

use crate::error::{Error, Result};

/// The largest n of a dense problem, whose matrix then takes 800 MB.
const MAX_DENSE: usize = 10_000;
const MAX_SPARSE: usize = 2_000_000;

/// A class of matrices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// Positive definite.
    Pd,
    /// Positive semidefinite. Singular, unless n = 1 and the solution is degenerate.
    Psd,
    /// All principal minors are positive. Not positive semidefinite, unless n = 1.
    P,
    /// P*(τ) with a known bound on τ. Singular, and not positive semidefinite.
    PStar,
    /// No principal minor is negative. Not sufficient, and so not P*.
    P0,
}

impl Class {
    /// Every class.
    pub const ALL: &[Self] = &[Self::Pd, Self::Psd, Self::P, Self::PStar, Self::P0];

    /// The name in the command and in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pd => "pd",
            Self::Psd => "psd",
            Self::P => "p",
            Self::PStar => "p-star",
            Self::P0 => "p0",
        }
    }
}

/// The shape of a solution set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Structure {
    /// One solution, with x + y > 0.
    Unique,
    /// One solution, with xᵢ = yᵢ = 0 for some i.
    Degenerate,
    /// A bounded segment with no least element.
    Segment,
    /// A half-line, along which y is constant. Its end is a least element.
    Ray,
    /// No point is strictly feasible. The set is a half-line, along which y grows too, where the
    /// size and the symmetry allow it.
    NoInterior,
    /// A bounded segment with a least element; a half-line, if size or symmetry rule that out.
    LeastElement,
    /// No x ≥ 0 has Mx + d ≥ 0.
    Infeasible,
}

impl Structure {
    /// Every structure.
    pub const ALL: &[Self] = &[
        Self::Unique,
        Self::Degenerate,
        Self::Segment,
        Self::Ray,
        Self::NoInterior,
        Self::LeastElement,
        Self::Infeasible,
    ];

    /// The name in the command and in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Unique => "unique",
            Self::Degenerate => "degenerate",
            Self::Segment => "segment",
            Self::Ray => "ray",
            Self::NoInterior => "no-interior",
            Self::LeastElement => "least-element",
            Self::Infeasible => "infeasible",
        }
    }

    /// The fewest variables that must move together for this structure to arise.
    pub(super) fn moving_variables(self) -> usize {
        match self {
            Self::Unique | Self::Degenerate => 0,
            Self::Segment => 2,
            _ => 1,
        }
    }
}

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
}

impl Recipe {
    /// A dense problem that need not be symmetric.
    pub fn new(class: Class, structure: Structure, n: usize, seed: u64) -> Self {
        Self { class, structure, n, seed, sparse: false, symmetric: false, also_degenerate: false }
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
            format!("at least {smallest} for the class `{class}` with `{structure}` solutions")
        } else if self.n > MAX_SPARSE || (self.n > MAX_DENSE && !self.sparse) {
            format!("at most {MAX_DENSE} for a dense matrix, and {MAX_SPARSE} for a sparse one")
        } else {
            return Ok(());
        };
        Err(Error::value("n", self.n, allowed))
    }

    pub(super) fn is_degenerate(&self) -> bool {
        self.also_degenerate || self.structure == Structure::Degenerate
    }
}
