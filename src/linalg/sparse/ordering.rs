//! An order of elimination that keeps factors sparse, from faer.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

use crate::memory::has_room;

type Pattern<'a> = SymbolicSparseColMatRef<'a, usize>;

/// The variables in order, and the place of each.
pub(super) struct Order {
    pub(super) variables: Vec<usize>,
    pub(super) places: Vec<usize>,
}

impl Order {
    /// Approximate minimum degree on A + Aᵀ, for pivots on the diagonal. Each column is sorted.
    pub(super) fn symmetric(a: Pattern<'_>) -> Option<Self> {
        let request = amd::order_scratch::<usize>(a.ncols(), a.row_idx().len());
        has_room(request.size_bytes() + 2 * size_of::<usize>() * a.ncols()).then_some(())?;
        let mut order = Self { variables: vec![0; a.ncols()], places: vec![0; a.ncols()] };
        let mut scratch = MemBuffer::try_new(request).ok()?;
        let stack = MemStack::new(&mut scratch);
        amd::order(&mut order.variables, &mut order.places, a, Default::default(), stack).ok()?;
        Some(order)
    }
}
