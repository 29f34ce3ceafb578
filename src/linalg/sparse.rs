//! Sparse LDLᵀ and LU of M plus a changing diagonal, each on one symbolic analysis.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::ldlt::factor::LdltRegularization;
use faer::sparse::linalg::cholesky::{
    LdltRef, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
    simplicial, supernodal,
};
use faer::sparse::linalg::lu::{LuRef, NumericLu, SymbolicLu, factorize_symbolic_lu};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side};

use super::Singular;
use super::factorizer::{PINNED, row_weight};
use super::products::Columns;

/// Factors with fewer entries than this are not worth a second thread.
const THREADED_FROM: usize = 1_000_000;

/// M or its upper triangle, with a place for every diagonal entry.
#[derive(Default)]
struct Assembly {
    starts: Vec<usize>,
    rows: Vec<usize>,
    /// M's own values, and those last factored.
    base: Vec<f64>,
    values: Vec<f64>,
    diagonal_places: Vec<usize>,
}

impl Assembly {
    /// Holds `entry(row, column, value)` wherever that is `Some`. It must keep the diagonal.
    fn new(m: Columns<'_>, entry: impl Fn(usize, usize, f64) -> Option<f64>) -> Self {
        let mut this = Self { starts: vec![0], ..Self::default() };
        for j in 0..m.n() {
            let start = this.rows.len();
            m.column(j).for_each(|i, value| {
                if let Some(value) = entry(i, j, value) {
                    this.rows.push(i);
                    this.base.push(value);
                }
            });
            let place = start + this.rows[start..].partition_point(|&i| i < j);
            if this.rows.get(place) != Some(&j) {
                this.rows.insert(place, j);
                this.base.insert(place, 0.0);
            }
            this.diagonal_places.push(place);
            this.starts.push(this.rows.len());
        }
        this
    }

    /// One `side` of the symmetric matrix that has this triangle, with variable i at `places[i]`.
    /// Its rows are unsorted, and `diagonal_places` keeps the variables' own order.
    fn permuted(&self, places: &[usize], side: Side) -> Self {
        let n = places.len();
        let for_each = |visit: &mut dyn FnMut(usize, usize, usize)| {
            for j in 0..n {
                for k in self.starts[j]..self.starts[j + 1] {
                    let (a, b) = (places[self.rows[k]], places[j]);
                    if (side == Side::Upper) == (a < b) { visit(k, a, b) } else { visit(k, b, a) }
                }
            }
        };
        let mut starts = vec![0; n + 1];
        for_each(&mut |_, _, column| starts[column + 1] += 1);
        (0..n).for_each(|j| starts[j + 1] += starts[j]);
        let (mut next, mut rows, mut base) =
            (starts.clone(), vec![0; self.rows.len()], vec![0.0; self.rows.len()]);
        let mut diagonal_places = Vec::with_capacity(n);
        for_each(&mut |k, row, column| {
            (rows[next[column]], base[next[column]]) = (row, self.base[k]);
            if row == column {
                diagonal_places.push(next[column]);
            }
            next[column] += 1;
        });
        Self { starts, rows, base, values: Vec::new(), diagonal_places }
    }

    fn has_pattern_of(&self, other: &Self) -> bool {
        self.starts == other.starts && self.rows == other.rows
    }

    fn set_diagonal(&mut self, added: impl Iterator<Item = f64>) {
        self.values.clone_from(&self.base);
        self.diagonal_places
            .iter()
            .zip(added)
            .for_each(|(&place, added)| self.values[place] += added);
    }

    fn pattern(&self) -> SymbolicSparseColMatRef<'_, usize> {
        let n = self.diagonal_places.len();
        SymbolicSparseColMatRef::new_unsorted_checked(n, n, &self.starts, None, &self.rows)
    }

    fn matrix(&self) -> SparseColMatRef<'_, usize, f64> {
        SparseColMatRef::new(self.pattern(), &self.values)
    }
}

/// LDLᵀ without pivoting of E(M + diagonal), for row factors E that make it symmetric.
pub(super) struct Ldlt {
    /// One triangle, already in the order of elimination.
    assembly: Assembly,
    row_factors: Vec<f64>,
    /// The signs that the pivots have if M is P0, in the order of elimination.
    signs: Vec<i8>,
    analysis: Analysis,
}

/// What depends on the pattern alone.
struct Analysis {
    symbolic: SymbolicCholesky<usize>,
    factors: Vec<f64>,
    scratch: MemBuffer,
    par: Par,
}

impl Analysis {
    fn new(upper: &Assembly, par: Par) -> Option<Self> {
        let symbolic = factorize_symbolic_cholesky(
            upper.pattern(),
            Side::Upper,
            SymmetricOrdering::Amd,
            Default::default(),
        )
        .ok()?;
        let par = if symbolic.len_val() < THREADED_FROM { Par::Seq } else { par };
        let request = symbolic
            .factorize_numeric_ldlt_scratch::<f64>(par, Default::default())
            .or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        let scratch = MemBuffer::try_new(request).ok()?;
        let mut factors = Vec::new();
        factors.try_reserve_exact(symbolic.len_val()).ok()?;
        factors.resize(symbolic.len_val(), 0.0);
        Some(Self { symbolic, factors, scratch, par })
    }

    /// The triangle that the numeric factorization reads, and the place of each variable in it.
    fn arrange(&self, upper: &Assembly) -> (Assembly, &[usize]) {
        let places = self.symbolic.perm().expect("AMD gives an order").arrays().1;
        let side = match self.symbolic.raw() {
            SymbolicCholeskyRaw::Simplicial(_) => Side::Upper,
            SymbolicCholeskyRaw::Supernodal(_) => Side::Lower,
        };
        (upper.permuted(places, side), places)
    }
}

impl Ldlt {
    /// Analyses `m`, unless `previous` has the same pattern.
    pub(super) fn new(
        m: Columns<'_>,
        row_factors: Vec<f64>,
        previous: Option<Self>,
        par: Par,
    ) -> Result<Self, Singular> {
        let upper = Assembly::new(m, |i, j, value| {
            (i <= j && m.is_structural(value)).then(|| row_factors[i] * value)
        });
        let fits = |previous: &Self| {
            previous.signs.len() == m.n()
                && previous.analysis.arrange(&upper).0.has_pattern_of(&previous.assembly)
        };
        let analysis = match previous.filter(fits) {
            Some(previous) => previous.analysis,
            None => Analysis::new(&upper, par).ok_or(Singular)?,
        };
        let (assembly, places) = analysis.arrange(&upper);
        let mut signs = vec![0; m.n()];
        places
            .iter()
            .zip(&row_factors)
            .for_each(|(&place, factor)| signs[place] = factor.signum() as i8);
        Ok(Self { assembly, row_factors, signs, analysis })
    }

    /// Whether the pivots all have one sign, so that no order of them is unstable.
    pub(super) fn is_definite(&self) -> bool {
        self.signs.iter().all(|&sign| sign > 0)
    }

    /// Fails if a pivot has the wrong sign.
    pub(super) fn factor(&mut self, diagonal: &[f64]) -> Result<(), Singular> {
        self.assembly.set_diagonal(
            diagonal
                .iter()
                .zip(&self.row_factors)
                .map(|(added, factor)| added.min(PINNED) * factor),
        );
        // Only the count of the pivots that faer would replace is used.
        let sign_test = LdltRegularization {
            dynamic_regularization_signs: Some(&self.signs),
            dynamic_regularization_delta: PINNED,
            dynamic_regularization_epsilon: f64::MIN_POSITIVE,
        };
        let Analysis { symbolic, factors, scratch, par } = &mut self.analysis;
        let (matrix, stack) = (self.assembly.matrix(), MemStack::new(scratch));
        let outcome = match symbolic.raw() {
            SymbolicCholeskyRaw::Simplicial(raw) => simplicial::factorize_simplicial_numeric_ldlt(
                factors, matrix, sign_test, raw, stack,
            ),
            SymbolicCholeskyRaw::Supernodal(raw) => supernodal::factorize_supernodal_numeric_ldlt(
                factors,
                matrix,
                sign_test,
                raw,
                *par,
                stack,
                Default::default(),
            ),
        };
        outcome.ok().filter(|info| info.dynamic_regularization_count == 0).map(drop).ok_or(Singular)
    }

    pub(super) fn solve(&mut self, rhs: &mut [f64]) {
        rhs.iter_mut().zip(&self.row_factors).for_each(|(entry, factor)| *entry *= factor);
        let Analysis { symbolic, factors, scratch, .. } = &mut self.analysis;
        let column = MatMut::from_column_major_slice_mut(rhs, self.signs.len(), 1);
        LdltRef::new(symbolic, factors).solve_in_place_with_conj(
            Conj::No,
            column,
            Par::Seq,
            MemStack::new(scratch),
        );
    }
}

/// LU with partial pivoting.
pub(super) struct SparseLu {
    assembly: Assembly,
    weights: Vec<f64>,
    symbolic: SymbolicLu<usize>,
    numeric: NumericLu<usize, f64>,
    scratch: MemBuffer,
    par: Par,
}

impl SparseLu {
    /// Analyses `m`, unless `previous` has the same pattern.
    pub(super) fn new(m: Columns<'_>, previous: Option<Self>, par: Par) -> Result<Self, Singular> {
        let assembly = Assembly::new(m, |_, _, value| m.is_structural(value).then_some(value));
        if let Some(previous) =
            previous.filter(|previous| previous.assembly.has_pattern_of(&assembly))
        {
            return Ok(Self { assembly, ..previous });
        }
        let symbolic =
            factorize_symbolic_lu(assembly.pattern(), Default::default()).map_err(|_| Singular)?;
        let par = if assembly.rows.len() < THREADED_FROM / 10 { Par::Seq } else { par };
        let request = symbolic
            .factorize_numeric_lu_scratch::<f64>(par, Default::default())
            .or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        let scratch = MemBuffer::try_new(request).map_err(|_| Singular)?;
        Ok(Self {
            assembly,
            weights: Vec::new(),
            symbolic,
            numeric: NumericLu::new(),
            scratch,
            par,
        })
    }

    pub(super) fn factor(&mut self, diagonal: &[f64]) -> Result<(), Singular> {
        let added = diagonal.iter().map(|added| added.min(PINNED));
        self.weights.clear();
        self.weights.extend(added.clone().map(row_weight));
        self.assembly.set_diagonal(added);
        let Assembly { rows, values, .. } = &mut self.assembly;
        values.iter_mut().zip(&*rows).for_each(|(value, &i)| *value *= self.weights[i]);
        let stack = MemStack::new(&mut self.scratch);
        self.symbolic
            .factorize_numeric_lu(
                &mut self.numeric,
                self.assembly.matrix(),
                self.par,
                stack,
                Default::default(),
            )
            .map_err(|_| Singular)?;
        // A zero pivot is not reported, but it shows in any solve.
        let mut probe = vec![1.0; diagonal.len()];
        self.solve(&mut probe);
        if probe.iter().all(|entry| entry.is_finite()) { Ok(()) } else { Err(Singular) }
    }

    pub(super) fn solve(&mut self, rhs: &mut [f64]) {
        rhs.iter_mut().zip(&self.weights).for_each(|(entry, weight)| *entry *= weight);
        let column = MatMut::from_column_major_slice_mut(rhs, self.weights.len(), 1);
        LuRef::new_unchecked(&self.symbolic, &self.numeric).solve_in_place_with_conj(
            Conj::No,
            column,
            Par::Seq,
            MemStack::new(&mut self.scratch),
        );
    }
}
