//! Factors M + diagonal in doubles, by the method that M's structure allows.

use std::fmt;

use super::Singular;
use super::dense::Dense;
use super::diagonal::{PINNED, as_diagonal};
use super::products::Columns;
use super::sparse::{Ldu, SparseLu};
use super::symmetry::symmetrizer;
use crate::memory;
use crate::problem::Matrix;

/// Up to this size, no sparse method is faster.
const ALWAYS_DENSE: usize = 24;

/// The share of nonzeros from which dense factors are faster.
const DENSE_SHARE: f64 = 0.25;

/// The error, relative to its row, that LU without pivoting may make: as a stable method, and as a fast one.
const BACKWARD_ERROR: (f64, f64) = (1e-13, 1e-7);

/// A fast factorization that must pivot gives up after this many times the work without, and this much
/// more. A larger diagonal is cheaper than pivots that fill in.
const PIVOTED_WORK: (usize, usize) = (30, 20_000_000);

/// From this much work for LDLᵀ, a tenth of a second, factors that pivot take seconds.
const HEAVY_WORK: usize = 500_000_000;

/// The columns that are sampled before all nonzeros are counted.
const SAMPLES: usize = 16;

/// Whether dense factors suit `m`, however it is stored.
pub(crate) fn is_dense(m: &Matrix) -> bool {
    let (m, n) = (Columns::of(m), m.ncols());
    let is_dense_in = |stride: usize| {
        let mut nonzeros = 0_usize;
        (0..n)
            .step_by(stride)
            .for_each(|j| m.column(j).for_each(|_, value| nonzeros += usize::from(value != 0.0)));
        nonzeros as f64 >= DENSE_SHARE * (n * n.div_ceil(stride)) as f64
    };
    let has_room = m.stored() as f64 >= DENSE_SHARE * (n as f64).powi(2);
    n <= ALWAYS_DENSE || (has_room && (is_dense_in(n.div_ceil(SAMPLES)) || is_dense_in(1)))
}

/// Whether a quarter of the columns are nearly empty, as those of a dense QP's bounds are.
fn has_sparse_constraints(m: Columns<'_>) -> bool {
    let is_sparse = |&j: &usize| {
        let mut nonzeros = 0;
        m.column(j).for_each(|_, value| nonzeros += usize::from(value != 0.0));
        20 * nonzeros < m.n()
    };
    let constraints = (0..m.n()).filter(|&j| m.column(j).entry(j) == 0.0).filter(is_sparse);
    m.n() > 4 * ALWAYS_DENSE && 4 * constraints.count() >= m.n()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Dense,
    Ldlt,
    /// Sparse LU without pivoting, wherever it proves accurate.
    Ldu,
    SparseLu,
}

/// The factors of one matrix M plus a diagonal that changes. Every call passes the same M, until
/// [`renew`](Self::renew).
pub struct Factorizer {
    threads: usize,
    /// Whether stable factors are those of a definite matrix or pivot, however accurate others may seem.
    is_strict: bool,
    /// The fastest method for M, the one that pivots, and that of the current factors.
    planned: Option<Kind>,
    pivoted: Kind,
    current: Kind,
    dense: Dense,
    ldu: Option<Ldu>,
    lu: Option<SparseLu<f64>>,
    /// Whether `ldu` and `lu` hold the values of the current M.
    is_ldu_loaded: bool,
    is_lu_loaded: bool,
    /// What divides each row of a right-hand side; empty for none.
    divisors: Vec<f64>,
}

impl fmt::Debug for Factorizer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Factorizer").field("current", &self.current).finish_non_exhaustive()
    }
}

impl Factorizer {
    /// Analysis waits for the first factorization.
    pub fn new(threads: usize) -> Self {
        Self {
            threads,
            is_strict: false,
            planned: None,
            pivoted: Kind::Dense,
            current: Kind::Dense,
            dense: Dense::default(),
            ldu: None,
            lu: None,
            is_ldu_loaded: false,
            is_lu_loaded: false,
            divisors: Vec::new(),
        }
    }

    /// For a diagonal near rounding. Factors without pivots that pass their test may err by more than that.
    pub(crate) fn strict(threads: usize) -> Self {
        Self { is_strict: true, ..Self::new(threads) }
    }

    pub(crate) fn threads(&self) -> usize {
        self.threads
    }

    /// Announces a new M. A symbolic analysis is kept if the pattern is the same.
    pub fn renew(&mut self) {
        self.planned = None;
        (self.is_ldu_loaded, self.is_lu_loaded) = (false, false);
        self.dense.renew();
    }

    /// Factors M + diag(`diagonal`) by a stable method. An infinite entry pins its variable at 0.
    pub fn factor(&mut self, m: &Matrix, diagonal: &[f64]) -> Result<(), Singular> {
        let kind = self.plan(m)?;
        let is_safe = kind == Kind::Ldlt && self.is_stable();
        if kind != Kind::Dense
            && (is_safe || !self.is_strict)
            && self.factor_as(kind, m, diagonal, false).is_ok()
            && (is_safe || self.is_accurate(m, diagonal, BACKWARD_ERROR.0))
        {
            return Ok(());
        }
        self.factor_as(self.pivoted, m, diagonal, false)
    }

    /// Like [`factor`](Self::factor), but takes LDLᵀ of a quasi-definite matrix. That needs a
    /// diagonal well above rounding, and fails if it is too small or M is not P0.
    pub fn factor_fast(&mut self, m: &Matrix, diagonal: &[f64]) -> Result<(), Singular> {
        let kind = self.plan(m)?;
        let outcome = self.factor_as(kind, m, diagonal, true);
        if kind == Kind::Ldu
            && !(outcome.is_ok() && self.is_accurate(m, diagonal, BACKWARD_ERROR.1))
        {
            return self.factor_as(Kind::SparseLu, m, diagonal, true);
        }
        outcome
    }

    /// Whether the current factors solve one system to within this `share` of each row's terms.
    fn is_accurate(&mut self, m: &Matrix, diagonal: &[f64], share: f64) -> bool {
        let rhs: Vec<f64> = (0..diagonal.len()).map(|i| [1.0, -0.7, 0.4][i % 3]).collect();
        let mut x: Vec<f64> = rhs.iter().map(|entry| -entry).collect();
        self.solve(&mut x);
        let (residual, sizes) = Columns::of(m).affine_with_sizes(&x, &rhs);
        (0..x.len()).filter(|&i| diagonal[i] < PINNED).all(|i| {
            let own = diagonal[i] * x[i];
            ((residual[i] + own) / (sizes[i] + own.abs())).abs() <= share
        })
    }

    /// The diagonals to add to an equilibrated `m` that may be singular, in the order to try them.
    ///
    /// Quasi-definite factors with a shift s err by ε/s, and magnify rounding along a kernel by as much.
    /// So refinement ends at (ε/s)², which is rounding only from s = √ε on.
    pub(crate) fn shifts(&mut self, m: &Matrix) -> &'static [f64] {
        if self.is_quasi_definite(m) { &[1e-8, 1e-7, 1e-6] } else { &[1e-13, 1e-10, 1e-7] }
    }

    /// Whether its fast factors have pivots of both signs.
    pub(crate) fn is_quasi_definite(&mut self, m: &Matrix) -> bool {
        self.plan(m).is_ok() && !self.is_stable()
    }

    /// Whether `m` is quasi-definite, and so large that [`factor`](Self::factor) would take many times as
    /// long as [`factor_fast`](Self::factor_fast).
    pub(crate) fn is_too_heavy_to_pivot(&mut self, m: &Matrix) -> bool {
        let is_heavy = |ldu: &Ldu| ldu.work() > HEAVY_WORK;
        self.is_quasi_definite(m) && self.ldu.as_ref().is_some_and(is_heavy)
    }

    /// Which rows of `m` must change sign to make it symmetric: the multipliers of a program, or
    /// its variables. None do unless `m` takes LDLᵀ.
    pub(crate) fn dual_variables(&mut self, m: &Matrix) -> Vec<bool> {
        match (self.plan(m), &self.ldu) {
            (Ok(Kind::Ldlt), Some(ldu)) => ldu.row_factors.iter().map(|&e| e < 0.0).collect(),
            _ => vec![false; m.nrows()],
        }
    }

    fn is_stable(&self) -> bool {
        self.planned != Some(Kind::Ldlt) || self.ldu.as_ref().is_some_and(Ldu::is_definite)
    }

    /// Factors diag(`by_x`) + diag(`by_y`) (M + diag(`shift`)), as `Model::factor` asks.
    pub fn factor_rows(
        &mut self,
        m: &Matrix,
        by_x: &[f64],
        by_y: &[f64],
        shift: &[f64],
    ) -> Result<(), Singular> {
        let (diagonal, divisors) = as_diagonal(by_x, by_y, shift)?;
        self.factor(m, &diagonal)?;
        self.divisors = divisors;
        Ok(())
    }

    /// Overwrites `rhs` with the solution. The last factorization must have succeeded.
    pub fn solve(&mut self, rhs: &mut [f64]) {
        rhs.iter_mut().zip(&self.divisors).for_each(|(entry, divisor)| *entry /= divisor);
        match (self.current, &mut self.ldu, &mut self.lu) {
            (Kind::Ldlt | Kind::Ldu, Some(ldu), _) => ldu.solve(rhs),
            (Kind::SparseLu, _, Some(lu)) => lu.solve(rhs),
            _ => self.dense.solve(rhs),
        }
    }

    /// [`solve`](Self::solve), in the form that refinement takes.
    pub(crate) fn inverse(&mut self) -> impl FnMut(&mut [f64]) -> bool {
        |rhs| {
            self.solve(rhs);
            true
        }
    }

    fn plan(&mut self, m: &Matrix) -> Result<Kind, Singular> {
        if let Some(kind) = self.planned {
            return Ok(kind);
        }
        let (columns, is_dense) = (Columns::of(m), is_dense(m));
        let may_be_sparse = !is_dense || has_sparse_constraints(columns);
        let is_program = |factors: &Vec<f64>| factors.iter().any(|&factor| factor < 0.0);
        let symmetrizer = may_be_sparse.then(|| symmetrizer(columns)).flatten();
        let symmetrizer = symmetrizer.filter(|factors| !is_dense || is_program(factors));
        let kind = match (&symmetrizer, is_dense) {
            (Some(_), _) => Kind::Ldlt,
            (None, true) => Kind::Dense,
            (None, false) => Kind::Ldu,
        };
        if kind == Kind::Ldlt {
            self.load_ldu(columns, symmetrizer)?;
        }
        self.planned = Some(kind);
        self.pivoted = if is_dense { Kind::Dense } else { Kind::SparseLu };
        Ok(kind)
    }

    fn load_ldu(&mut self, m: Columns<'_>, symmetrizer: Option<Vec<f64>>) -> Result<(), Singular> {
        self.ldu = Some(Ldu::new(m, symmetrizer, self.ldu.take(), self.threads)?);
        self.is_ldu_loaded = true;
        Ok(())
    }

    fn factor_as(
        &mut self,
        kind: Kind,
        m: &Matrix,
        diagonal: &[f64],
        is_fast: bool,
    ) -> Result<(), Singular> {
        if memory::lacks_memory() {
            return Err(Singular);
        }
        self.current = kind;
        self.divisors.clear();
        match kind {
            Kind::Dense => self.dense.factor(Columns::of(m), diagonal, self.threads),
            Kind::Ldlt | Kind::Ldu => {
                if !self.is_ldu_loaded {
                    self.load_ldu(Columns::of(m), None)?;
                }
                self.ldu.as_mut().ok_or(Singular)?.factor(diagonal, is_fast)
            }
            Kind::SparseLu => {
                if !self.is_lu_loaded {
                    self.lu = Some(SparseLu::new(Columns::of(m), 0.0, self.threads));
                    self.is_lu_loaded = true;
                }
                let unpivoted = self.ldu.as_ref().filter(|_| is_fast).map(Ldu::work);
                let allowed = |work: usize| PIVOTED_WORK.0 * work + PIVOTED_WORK.1;
                self.lu
                    .as_mut()
                    .ok_or(Singular)?
                    .factor(diagonal, unpivoted.map_or(usize::MAX, allowed))
            }
        }
    }
}
