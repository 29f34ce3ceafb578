//! Orders of elimination that keep factors sparse, from faer.

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::{amd, colamd};

use crate::memory::has_room;

type Pattern<'a> = SymbolicSparseColMatRef<'a, usize>;

/// The variables in order, and the place of each.
pub(crate) struct Order {
    pub(crate) variables: Vec<usize>,
    pub(crate) places: Vec<usize>,
}

impl Order {
    /// For pivots on the diagonal: approximate minimum degree on A + Aᵀ. Each column is sorted.
    pub(crate) fn symmetric(a: Pattern<'_>) -> Option<Self> {
        let (mut order, mut scratch) =
            Self::prepare(a, amd::order_scratch::<usize>(a.ncols(), a.row_idx().len()))?;
        let stack = MemStack::new(&mut scratch);
        amd::order(&mut order.variables, &mut order.places, a, Default::default(), stack).ok()?;
        Some(order)
    }

    /// For pivots anywhere in their columns.
    pub(super) fn of_columns(a: Pattern<'_>) -> Option<Self> {
        let request = colamd::order_scratch::<usize>(a.nrows(), a.ncols(), a.row_idx().len());
        let (mut order, mut scratch) = Self::prepare(a, request)?;
        let stack = MemStack::new(&mut scratch);
        colamd::order(&mut order.variables, &mut order.places, a, Default::default(), stack)
            .ok()?;
        Some(order)
    }

    fn prepare(a: Pattern<'_>, request: StackReq) -> Option<(Self, MemBuffer)> {
        has_room(request.size_bytes() + 2 * size_of::<usize>() * a.ncols()).then_some(())?;
        let order = Self { variables: vec![0; a.ncols()], places: vec![0; a.ncols()] };
        Some((order, MemBuffer::try_new(request).ok()?))
    }
}
