//! faer's sparse LU.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::lu::{LuRef, NumericLu, SymbolicLu, factorize_symbolic_lu};
use faer::{Conj, MatMut, Par};

use super::Assembly;
use crate::linalg::Singular;
use crate::linalg::factorizer::{PINNED, row_weight};
use crate::linalg::products::Columns;

/// A matrix with fewer entries than this is not worth a second thread.
const THREADED_FROM: usize = 100_000;

/// LU with partial pivoting.
pub(in crate::linalg) struct SparseLu {
    assembly: Assembly,
    weights: Vec<f64>,
    symbolic: SymbolicLu<usize>,
    numeric: NumericLu<usize, f64>,
    scratch: MemBuffer,
    par: Par,
}

impl SparseLu {
    /// Analyses `m`, unless `previous` has the same pattern.
    pub(in crate::linalg) fn new(
        m: Columns<'_>,
        previous: Option<Self>,
        par: Par,
    ) -> Result<Self, Singular> {
        let assembly =
            Assembly::new(m, m.n(), |_, _, value| m.is_structural(value).then_some(value));
        if let Some(previous) =
            previous.filter(|previous| previous.assembly.has_pattern_of(&assembly))
        {
            return Ok(Self { assembly, ..previous });
        }
        let symbolic =
            factorize_symbolic_lu(assembly.pattern(), Default::default()).map_err(|_| Singular)?;
        let par = if assembly.rows.len() < THREADED_FROM { Par::Seq } else { par };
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

    pub(in crate::linalg) fn factor(&mut self, diagonal: &[f64]) -> Result<(), Singular> {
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

    pub(in crate::linalg) fn solve(&mut self, rhs: &mut [f64]) {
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
