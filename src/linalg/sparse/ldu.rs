//! Factors without pivoting: LDLᵀ of E(M + diagonal) for row factors E that make it symmetric, or
//! else L D U of M + diagonal.

use super::panels::{Given, Panels};
use nalgebra_sparse::CscMatrix;

use super::Assembly;
use super::tree::Tree;
use crate::linalg::Singular;
use crate::linalg::diagonal::PINNED;
use crate::linalg::products::Columns;
use crate::memory::has_room;

/// The memory of the analysis, before any fill, for each variable and each entry of a sparse M.
const ANALYSIS_BYTES: (usize, usize) = (200, 80);

pub(crate) struct Ldu {
    /// The upper triangle, already in the order of elimination.
    assembly: Assembly,
    pub(in crate::linalg) row_factors: Vec<f64>,
    /// The place of each variable in that order.
    places: Vec<usize>,
    /// In that order: the signs that the pivots have if M is P0, and room for a vector.
    signs: Vec<i8>,
    permuted: Vec<f64>,
    panels: Panels,
}

impl Ldu {
    /// Analyses `m`, unless `previous` has the same pattern.
    pub(in crate::linalg) fn new(
        m: Columns<'_>,
        symmetrizer: Option<Vec<f64>>,
        previous: Option<Self>,
        threads: usize,
    ) -> Result<Self, Singular> {
        let (n, stored) = (m.n(), if m.is_structural(0.0) { m.stored() } else { 0 });
        has_room(ANALYSIS_BYTES.0 * n + ANALYSIS_BYTES.1 * stored).then_some(()).ok_or(Singular)?;
        let room = n + stored / 2;
        let upper = match &symmetrizer {
            Some(row_factors) => Assembly::new(m, room, |i, j, value| {
                (i <= j && m.is_structural(value)).then(|| row_factors[i] * value)
            }),
            None => Assembly::folded(m),
        };
        let row_factors = symmetrizer.unwrap_or_else(|| vec![1.0; n]);
        let reused = previous.filter(|previous| previous.places.len() == n).and_then(|previous| {
            let assembly = upper.permuted(&previous.places);
            let fits = assembly.has_pattern_of(&previous.assembly)
                && assembly.mirror.len() == previous.assembly.mirror.len();
            fits.then_some((previous.places, assembly, previous.panels))
        });
        let analysis = reused.or_else(|| analyse(upper, usize::MAX, threads)).ok_or(Singular)?;
        Ok(Self::of(analysis, row_factors))
    }

    /// For the symmetric matrix with this `upper` triangle, unless L has more than `max_entries`.
    pub(crate) fn of_triangle(upper: &CscMatrix<f64>, max_entries: usize) -> Option<Self> {
        let (m, n) = (Columns::of_sparse(upper), upper.ncols());
        has_room(ANALYSIS_BYTES.0 * n + ANALYSIS_BYTES.1 * m.stored()).then_some(())?;
        let upper = Assembly::new(m, n + m.stored(), |_, _, value| Some(value));
        Some(Self::of(analyse(upper, max_entries, 1)?, vec![1.0; n]))
    }

    fn of((places, assembly, panels): Analysis, row_factors: Vec<f64>) -> Self {
        let n = places.len();
        let mut signs = vec![0; n];
        for (&place, factor) in places.iter().zip(&row_factors) {
            signs[place] = factor.signum() as i8;
        }
        Self { assembly, row_factors, places, signs, permuted: vec![0.0; n], panels }
    }

    pub(in crate::linalg) fn work(&self) -> usize {
        self.panels.work
    }

    /// Whether the pivots all have one sign, so that no order of them is unstable.
    pub(in crate::linalg) fn is_definite(&self) -> bool {
        self.signs.iter().all(|&sign| sign > 0)
    }

    /// LDLᵀ fails if a pivot has the wrong sign. With `may_repair`, it may enlarge a pivot that was lost
    /// to rounding instead.
    pub(crate) fn factor(&mut self, diagonal: &[f64], may_repair: bool) -> Result<(), Singular> {
        let Self { assembly, row_factors, places, signs, permuted, panels } = self;
        let added = diagonal.iter().zip(&*row_factors).map(|(&added, &factor)| {
            if added < PINNED {
                added * factor
            } else {
                PINNED * factor.abs().max(1.0).copysign(factor)
            }
        });
        places.iter().zip(added).for_each(|(&place, added)| permuted[place] = added);
        let signs = assembly.mirror.is_empty().then_some(&signs[..]);
        panels.factor(assembly, Given { added: permuted, signs, may_repair })
    }

    pub(crate) fn solve(&mut self, rhs: &mut [f64]) {
        let Self { row_factors, places, permuted, panels, .. } = self;
        for ((&place, entry), factor) in places.iter().zip(&*rhs).zip(&*row_factors) {
            permuted[place] = entry * factor;
        }
        panels.solve(permuted);
        rhs.iter_mut().zip(&*places).for_each(|(entry, &place)| *entry = permuted[place]);
    }
}

/// The place of each variable, the triangle in that order, and its panels.
type Analysis = (Vec<usize>, Assembly, Panels);

fn analyse(upper: Assembly, max_entries: usize, threads: usize) -> Option<Analysis> {
    let (tree, thin) = Tree::of(&upper)?.arranged();
    (tree.entries() <= max_entries).then_some(())?;
    let mut places = vec![0; tree.variables.len()];
    tree.variables.iter().enumerate().for_each(|(place, &i)| places[i as usize] = place);
    let assembly = { upper }.permuted(&places);
    Panels::new(&assembly, &tree, thin, threads).map(|panels| (places, assembly, panels))
}
