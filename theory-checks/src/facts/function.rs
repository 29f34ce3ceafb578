//! The class of a nonlinear f of which nothing was planted.
//!
//! Bounds on ∇f that hold everywhere can show that f is in a class, and ∇f at one point that it is not.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::{Float, Rational};

use super::Facts;
use crate::clock::in_time;
use crate::formula::{Formula, Interval};
use crate::oracle::Exact;
use crate::oracle::algebra::Vector;
use crate::reading::Halt;

const BITS: u32 = 256;
/// The points at which ∇f is tried.
const SAMPLES: usize = 60;

/// A class of matrices, and so of the functions whose Jacobian is always in it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Monotone,
    Sufficient,
    P0,
}

impl Class {
    fn has(self, m: Vec<Vector>) -> Result<bool, Halt> {
        let facts = Facts::of_matrix(Exact { d: vec![Rational::new(); m.len()], m });
        match self {
            Self::Monotone => facts.is_psd(),
            Self::Sufficient => facts.is_sufficient(),
            Self::P0 => facts.is_p0(),
        }
    }

    /// Whether ∇f(x) is in the class once its diagonal is raised by more than its rounding.
    pub fn has_jacobian(self, f: &Formula, x: &[Float]) -> Result<bool, Halt> {
        let x: Vec<Float> = x.iter().map(|x| Float::with_val(BITS, x)).collect();
        let mut m = vec![vec![Rational::new(); x.len()]; x.len()];
        for (i, row) in f.gradients(&x).into_iter().enumerate() {
            for (j, slope) in row {
                // The rationals of a slope such as exp(−1e8) would fill the memory.
                let slope = Some(slope).filter(|it| it.get_exp().unwrap_or(0).abs() < 1 << 12);
                m[i][j] = slope
                    .and_then(|it| it.to_rational())
                    .ok_or(Halt::undecided("∇f is undefined or out of range"))?;
            }
        }
        let size: Rational = m.iter().flatten().map(|entry| entry.clone().abs()).sum();
        (0..x.len()).for_each(|i| m[i][i] += (size.clone() + 1) >> (BITS - 56));
        self.has(m)
    }
}

impl Facts {
    pub(super) fn function_is(&self, f: &Formula, class: Class) -> Result<bool, Halt> {
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        for k in 0..SAMPLES {
            in_time()?;
            let size = [1.0, 4.0, 0.1, 30.0][k % 4];
            let entry = |_| Float::with_val(BITS, size * rng.random_range(-1.0..1.0_f64));
            let x: Vec<Float> = (0..f.rows.len()).map(entry).collect();
            if class.has_jacobian(f, &x) == Ok(false) {
                return Ok(false);
            }
        }
        let slopes =
            self.slopes.get_or_init(|| f.slopes_everywhere()).as_ref().map_err(Halt::clone)?;
        let slopes =
            slopes.as_ref().ok_or(Halt::undecided("f is not shown to be smooth on all of ℝⁿ"))?;
        let shows =
            |class: Class, m: Option<Vec<Vector>>| m.is_some_and(|m| class.has(m) == Ok(true));
        let is_shown = shows(Class::Monotone, least_symmetric(slopes))
            || shows(class, least_diagonal(slopes))
            || (class == Class::P0 && shows(class, comparison(slopes)));
        is_shown
            .then_some(true)
            .ok_or(Halt::undecided("bounds on ∇f do not show it, and no point refutes it"))
    }
}

/// `value` rounded in the direction of `sign` to a rational of modest length, unless that is infinite.
fn bound(value: &Float, sign: i32) -> Option<Rational> {
    let round = if sign < 0 { rug::float::Round::Down } else { rug::float::Round::Up };
    Rational::from_f64(value.to_f64_round(round))
}

fn matrix(n: usize, entry: impl Fn(usize, usize) -> Option<Rational>) -> Option<Vec<Vector>> {
    (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect()
}

/// The midpoints, with each diagonal entry at its least and lowered by the radii in its row and
/// column. Every ∇f is this plus a matrix whose symmetric part is diagonally dominant.
fn least_symmetric(slopes: &[Vec<Interval>]) -> Option<Vec<Vector>> {
    let ends = |i: usize, j: usize| bound(&slopes[i][j].low, -1).zip(bound(&slopes[i][j].high, 1));
    let width = |i: usize, j: usize| ends(i, j).map(|(low, high)| high - low);
    matrix(slopes.len(), |i, j| match i == j {
        true => {
            let others = (0..slopes.len()).filter(|&k| k != i);
            let widths: Option<Rational> = others.map(|k| Some(width(i, k)? + width(k, i)?)).sum();
            Some(bound(&slopes[i][i].low, -1)? - widths? / 4)
        }
        false => ends(i, j).map(|(low, high)| (low + high) / 2),
    })
}

/// ∇f with its least diagonal, if nothing else varies. A diagonal ≥ 0 keeps each class.
fn least_diagonal(slopes: &[Vec<Interval>]) -> Option<Vec<Vector>> {
    matrix(slopes.len(), |i, j| {
        let Interval { low, high } = &slopes[i][j];
        bound(low, -1).filter(|low| i == j || Some(low) == bound(high, 1).as_ref())
    })
}

/// The least diagonal, with minus the largest sizes beside it. If that is P0, so is every ∇f. An
/// entry that lies on no cycle is in no minor, and may be unbounded.
fn comparison(slopes: &[Vec<Interval>]) -> Option<Vec<Vector>> {
    let n = slopes.len();
    let mut reaches: Vec<Vec<bool>> =
        slopes.iter().map(|row| row.iter().map(|it| it.size() != 0).collect()).collect();
    for k in 0..n {
        let onwards = reaches[k].clone();
        for row in reaches.iter_mut().filter(|row| row[k]) {
            row.iter_mut().zip(&onwards).for_each(|(reaches, on)| *reaches |= on);
        }
    }
    matrix(n, |i, j| match () {
        () if i == j => bound(&slopes[i][i].low, -1),
        () if reaches[j][i] => bound(&slopes[i][j].size(), 1).map(|size| -size),
        () => Some(Rational::new()),
    })
}
