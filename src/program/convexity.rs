//! Whether a stationary point of a program is optimal.

use faer::Side;
use faer::sparse::{SparseColMat, Triplet};

use super::ProgramData;

/// With Q scaled to a unit diagonal, an eigenvalue above minus this counts as rounding.
const ROUNDING: f64 = 1e-9;

/// Whether the objective to minimize is convex in the variables that are not fixed.
pub(super) fn is_convex(program: &ProgramData<f64>) -> bool {
    let (n, sign) = (program.variables(), if program.maximize { -1.0 } else { 1.0 });
    let moves = |j: usize| !program.bounds[j].is_point();
    let entries = program.q.iter().filter(|&&(i, j, q)| i <= j && q != 0.0 && moves(i) && moves(j));
    let mut roots = vec![0.0; n];
    entries.clone().filter(|(i, j, _)| i == j).for_each(|&(i, _, q)| roots[i] = (sign * q).sqrt());
    if !entries.clone().all(|&(i, j, _)| roots[i] > 0.0 && roots[j] > 0.0) {
        return false;
    }
    let mut scaled: Vec<_> = entries
        .filter(|(i, j, _)| i != j)
        .map(|&(i, j, q)| Triplet::new(i, j, sign * q / roots[i] / roots[j]))
        .collect();
    if scaled.is_empty() {
        return true;
    }
    scaled.extend((0..n).map(|i| Triplet::new(i, i, 1.0 + ROUNDING)));
    SparseColMat::<usize, f64>::try_new_from_triplets(n, n, &scaled)
        .is_ok_and(|upper| upper.sp_cholesky(Side::Upper).is_ok())
}
