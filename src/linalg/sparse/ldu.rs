//! Factors without pivoting: LDLᵀ of E(M + diagonal) for row factors E that make it symmetric, or
//! else L D U of M + diagonal.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::ldlt::factor::LdltRegularization;
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::{simplicial, supernodal};
use faer::{Conj, MatMut, Par, Side};

use super::Assembly;
use super::panels::Panels;
use crate::linalg::Singular;
use crate::linalg::factorizer::PINNED;
use crate::linalg::products::Columns;

/// faer's supernodal kernels take over from this many multiplications for each entry of L.
const SUPERNODAL_FROM: f64 = 200.0;

pub(in crate::linalg) struct Ldu {
    /// One triangle, already in the order of elimination.
    assembly: Assembly,
    pub(in crate::linalg) row_factors: Vec<f64>,
    /// The place of each variable in that order.
    places: Vec<usize>,
    /// In that order: the signs that the pivots have if M is P0, and room for a vector.
    signs: Vec<i8>,
    permuted: Vec<f64>,
    factors: Factors,
}

enum Factors {
    Panels(Panels),
    Supernodes(Supernodes),
}

impl Factors {
    /// The triangle that the factorization reads.
    fn side(&self) -> Side {
        if matches!(self, Self::Panels(_)) { Side::Upper } else { Side::Lower }
    }
}

impl Ldu {
    /// Analyses `m`, unless `previous` has the same pattern.
    pub(in crate::linalg) fn new(
        m: Columns<'_>,
        symmetrizer: Option<Vec<f64>>,
        previous: Option<Self>,
        par: Par,
    ) -> Result<Self, Singular> {
        let n = m.n();
        let room = n + if m.is_structural(0.0) { m.stored() / 2 } else { 0 };
        let upper = match &symmetrizer {
            Some(row_factors) => Assembly::new(m, room, |i, j, value| {
                (i <= j && m.is_structural(value)).then(|| row_factors[i] * value)
            }),
            None => Assembly::folded(m),
        };
        let row_factors = symmetrizer.unwrap_or_else(|| vec![1.0; n]);
        let reused = previous.filter(|previous| previous.places.len() == n).and_then(|previous| {
            let assembly = upper.permuted(&previous.places, previous.factors.side());
            let is_served = upper.mirror.is_empty() || previous.factors.side() == Side::Upper;
            let fits = is_served && assembly.has_pattern_of(&previous.assembly);
            fits.then_some((previous.places, assembly, previous.factors))
        });
        let (places, assembly, factors) = reused.or_else(|| analyse(upper, par)).ok_or(Singular)?;
        let mut signs = vec![0; n];
        for (&place, factor) in places.iter().zip(&row_factors) {
            signs[place] = factor.signum() as i8;
        }
        Ok(Self { assembly, row_factors, places, signs, permuted: vec![0.0; n], factors })
    }

    /// Whether the pivots all have one sign, so that no order of them is unstable.
    pub(in crate::linalg) fn is_definite(&self) -> bool {
        self.signs.iter().all(|&sign| sign > 0)
    }

    /// LDLᵀ fails if a pivot has the wrong sign. With `may_repair`, it may enlarge a pivot that was lost
    /// to rounding instead.
    pub(in crate::linalg) fn factor(
        &mut self,
        diagonal: &[f64],
        may_repair: bool,
    ) -> Result<(), Singular> {
        let Self { assembly, row_factors, places, signs, permuted, factors } = self;
        let added = diagonal.iter().zip(&*row_factors).map(|(&added, &factor)| {
            if added < PINNED {
                added * factor
            } else {
                PINNED * factor.abs().max(1.0).copysign(factor)
            }
        });
        match factors {
            Factors::Panels(panels) => {
                places.iter().zip(added).for_each(|(&place, added)| permuted[place] = added);
                panels.factor(assembly, permuted, signs, may_repair)
            }
            Factors::Supernodes(supernodes) => {
                assembly.set_diagonal(added);
                supernodes.factor(assembly, signs)
            }
        }
    }

    pub(in crate::linalg) fn solve(&mut self, rhs: &mut [f64]) {
        let Self { row_factors, places, permuted, factors, .. } = self;
        for ((&place, entry), factor) in places.iter().zip(&*rhs).zip(&*row_factors) {
            permuted[place] = entry * factor;
        }
        match factors {
            Factors::Panels(panels) => panels.solve(permuted),
            Factors::Supernodes(supernodes) => supernodes.solve(permuted),
        }
        rhs.iter_mut().zip(&*places).for_each(|(entry, &place)| *entry = permuted[place]);
    }
}

/// The order of elimination, the matrix in that order, and room for its factors.
fn analyse(upper: Assembly, par: Par) -> Option<(Vec<usize>, Assembly, Factors)> {
    let n = upper.diagonal_places.len();
    let request = amd::order_scratch::<usize>(n, upper.rows.len())
        .or(supernodal::factorize_supernodal_symbolic_cholesky_scratch::<usize>(n));
    let mut scratch = MemBuffer::try_new(request).ok()?;
    let stack = MemStack::new(&mut scratch);
    let (mut counts, mut places) = (vec![0; n], vec![0; n]);
    amd::order(&mut counts, &mut places, upper.pattern(), Default::default(), stack).ok()?;
    let permuted = upper.permuted(&places, Side::Upper);
    let mut parents = vec![0; n];
    let tree = simplicial::prefactorize_symbolic_cholesky::<usize>(
        &mut parents,
        &mut counts,
        permuted.pattern(),
        stack,
    );
    let entries: f64 = counts.iter().map(|&count| count as f64).sum();
    let products: f64 = counts.iter().map(|&count| (count as f64).powi(2) / 2.0).sum();
    let fits_panels = entries < 1e8 && counts.iter().all(|&count| count <= usize::from(u16::MAX));
    let is_symmetric = upper.mirror.is_empty();
    if !(fits_panels || is_symmetric) {
        return None;
    }
    if fits_panels && (products < SUPERNODAL_FROM * entries || !is_symmetric) {
        drop((upper, scratch));
        let panels = Panels::new(&permuted, &parents, &counts);
        return Some((places, permuted, Factors::Panels(panels)));
    }
    let symbolic = supernodal::factorize_supernodal_symbolic_cholesky(
        permuted.pattern(),
        tree,
        &counts,
        stack,
        Default::default(),
    );
    let lower = upper.permuted(&places, Side::Lower);
    Some((places, lower, Factors::Supernodes(Supernodes::new(symbolic.ok()?, par)?)))
}

struct Supernodes {
    symbolic: supernodal::SymbolicSupernodalCholesky<usize>,
    values: Vec<f64>,
    scratch: MemBuffer,
    par: Par,
}

impl Supernodes {
    fn new(symbolic: supernodal::SymbolicSupernodalCholesky<usize>, par: Par) -> Option<Self> {
        let request = supernodal::factorize_supernodal_numeric_ldlt_scratch::<usize, f64>(
            &symbolic,
            par,
            Default::default(),
        );
        let request = request.or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        let scratch = MemBuffer::try_new(request).ok()?;
        let mut values = Vec::new();
        values.try_reserve_exact(symbolic.len_val()).ok()?;
        values.resize(symbolic.len_val(), 0.0);
        Some(Self { symbolic, values, scratch, par })
    }

    fn factor(&mut self, lower: &Assembly, signs: &[i8]) -> Result<(), Singular> {
        // Only the count of the pivots that faer would replace is used.
        let sign_test = LdltRegularization {
            dynamic_regularization_signs: Some(signs),
            dynamic_regularization_delta: PINNED,
            dynamic_regularization_epsilon: f64::MIN_POSITIVE,
        };
        let outcome = supernodal::factorize_supernodal_numeric_ldlt(
            &mut self.values,
            lower.matrix(),
            sign_test,
            &self.symbolic,
            self.par,
            MemStack::new(&mut self.scratch),
            Default::default(),
        );
        outcome.ok().filter(|info| info.dynamic_regularization_count == 0).map(drop).ok_or(Singular)
    }

    fn solve(&mut self, x: &mut [f64]) {
        let column = MatMut::from_column_major_slice_mut(x, self.symbolic.nrows(), 1);
        supernodal::SupernodalLdltRef::new(&self.symbolic, &self.values).solve_in_place_with_conj(
            Conj::No,
            column,
            Par::Seq,
            MemStack::new(&mut self.scratch),
        );
    }
}
