//! A few kinks beside a regular block: their rates solve a small LCP in its Schur complement.

use nalgebra::DMatrix;

use super::change::Change;
use super::piece::Piece;
use super::roles::Role;
use crate::linalg::products::Columns;
use crate::problem::Lcp;
use crate::run::Status;

/// The test of the complement takes 2 to this power of steps.
const MOST_KINKS: usize = 12;

/// The equilibrated complement, which is a P-matrix. So x is isolated, and each direction has
/// exactly one derivative (Robinson's strong regularity).
#[derive(Debug)]
pub(super) struct Complement(DMatrix<f64>);

impl Complement {
    pub(super) fn of(problem: &Lcp, piece: &mut Piece) -> Option<Self> {
        let k = piece.kinks.len();
        (k <= MOST_KINKS && !piece.is_singular()).then_some(())?;
        let (mut entries, still) = (Vec::new(), &Change::default());
        for j in piece.kinks.clone() {
            let mut dx = vec![0.0; problem.n()];
            dx[j] = piece.scaling.columns[j];
            let dx = piece.complete(problem, still, dx)?;
            entries.extend(rates_of_kinks(problem, piece, still, &dx));
        }
        let complement = DMatrix::from_vec(k, k, entries);
        let least = piece.resolution.zero * complement.amax().max(1.0);
        has_positive_minors(&complement, least).then_some(Self(complement))
    }

    pub(super) fn rates(
        &self,
        problem: &Lcp,
        piece: &mut Piece,
        change: &Change<'_>,
    ) -> Option<Vec<f64>> {
        let mut dx = piece.rates_of_bounds(change);
        let held = piece.complete(problem, change, dx.clone())?;
        let sides = |&i: &usize| match piece.roles[i] {
            Role::AtUpper => (f64::NEG_INFINITY, 0.0),
            _ => (0.0, f64::INFINITY),
        };
        let (lower, upper): (Vec<f64>, Vec<f64>) = piece.kinks.iter().map(sides).unzip();
        let small = Lcp::new(&self.0, &rates_of_kinks(problem, piece, change, &held)).ok()?;
        let lifts = crate::solver::solve(&small.with_bounds(&lower, &upper).ok()?).ok()?;
        (lifts.status == Status::Solved).then_some(())?;
        for (&i, lift) in piece.kinks.iter().zip(&lifts.x) {
            dx[i] += lift * piece.scaling.columns[i];
        }
        piece.complete(problem, change, dx)
    }
}

/// The equilibrated rates of the kinks' yᵢ.
fn rates_of_kinks(problem: &Lcp, piece: &Piece, change: &Change<'_>, dx: &[f64]) -> Vec<f64> {
    let dy = Columns::of(problem.m()).affine(dx, &change.of_rows(&piece.x).0);
    piece.kinks.iter().map(|&i| dy[i] * piece.scaling.rows[i]).collect()
}

/// Tsatsomeros and Li's test of a P-matrix, with every pivot above `least`.
fn has_positive_minors(m: &DMatrix<f64>, least: f64) -> bool {
    let Some(k) = m.nrows().checked_sub(1) else { return true };
    let rest =
        |share: f64| DMatrix::from_fn(k, k, |i, j| m[(i, j)] - share * m[(i, k)] * m[(k, j)]);
    m[(k, k)] > least
        && has_positive_minors(&rest(0.0), least)
        && has_positive_minors(&rest(m[(k, k)].recip()), least)
}
