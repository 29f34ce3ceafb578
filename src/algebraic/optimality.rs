//! Recognizes optimality conditions by the symmetry of their Jacobian, whatever the order and the signs
//! of their equations. Paired and signed as the modeller had them, damped steps lead downhill.

use nalgebra_sparse::CooMatrix;

use super::expression::Gradients;
use super::statement::Pair;
use crate::linalg::products::Columns;
use crate::linalg::symmetrizer;
use crate::number::irregular;
use crate::problem::Matrix;
use crate::structure::connected_parts;

/// Sums of the same slopes in another order agree to this share.
const SAME_SUM: f64 = 1e-10;

/// The sum of the sizes of the slopes in each row and in each column. In optimality conditions, those of
/// a variable and of its own row agree.
pub(super) struct Sums {
    of_rows: Vec<f64>,
    of_columns: Vec<f64>,
}

impl Sums {
    /// Over the rows and the variables that are in the system.
    pub(super) fn new(gradients: &Gradients, has_row: &[bool], has_variable: &[bool]) -> Self {
        let (mut of_rows, mut of_columns) =
            (vec![0.0; has_row.len()], vec![0.0; has_variable.len()]);
        for i in (0..has_row.len()).filter(|&i| has_row[i]) {
            for &(j, slope) in gradients.row(i).iter().filter(|entry| has_variable[entry.0]) {
                of_rows[i] += slope.abs();
                of_columns[j] += slope.abs();
            }
        }
        Self { of_rows, of_columns }
    }

    pub(super) fn agree(&self, row: usize, variable: usize) -> bool {
        (self.of_rows[row] - self.of_columns[variable]).abs() < SAME_SUM * self.of_rows[row]
    }
}

/// If the `pairs` are optimality conditions, gives each equation the sign that it has in those of a minimum.
pub(super) fn orient(pairs: &mut [Pair], gradients: &Gradients, variables: usize) {
    let (n, mut places) = (pairs.len(), vec![None; variables]);
    pairs.iter().enumerate().for_each(|(k, pair)| places[pair.variable] = Some(k));
    let mut entries = CooMatrix::new(n, n);
    for (k, pair) in pairs.iter().enumerate() {
        for &(j, slope) in pair.row.map_or(&[][..], |row| gradients.row(row)) {
            places[j].inspect(|&column| entries.push(k, column, pair.sign * slope));
        }
    }
    let jacobian = Matrix::from(entries);
    let Some(factors) = symmetrizer(Columns::of(&jacobian)) else { return };
    // A variable with curvature is no multiplier, and one that meets only such variables is.
    let diagonal = Columns::of(&jacobian).diagonal();
    let mut is_multiplier = vec![true; n];
    jacobian.for_each_nonzero(|i, j, _| is_multiplier[i] &= i != j && diagonal[j] != 0.0);
    for part in connected_parts(&jacobian) {
        let curved = || part.iter().filter(|&&k| diagonal[k] != 0.0);
        // A stated sign outweighs all guesses, and irregular weights leave no tie.
        let weight =
            |pair: &Pair| if pair.is_stated { 2.0 * n as f64 } else { irregular(pair.variable) };
        let votes = |&k: &usize| factors[k].signum() * weight(&pairs[k]);
        let primal: f64 = curved().map(votes).sum();
        for &k in part.iter().filter(|&&k| diagonal[k] != 0.0 || is_multiplier[k]) {
            if !pairs[k].is_stated
                && (factors[k] * primal > 0.0) == is_multiplier[k]
                && primal != 0.0
            {
                pairs[k].sign = -pairs[k].sign;
            }
        }
    }
}
