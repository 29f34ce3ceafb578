//! Families of matrices from the literature. All are P matrices, so each problem has one solution.

use nalgebra::DVector;

use super::Planted;
use super::assembly::{Assembly, check_memory};
use super::recipe::{MAX_DENSE, MAX_SPARSE};
use crate::error::{Error, Result};
use crate::problem::{Lcp, Matrix};

/// The most entries of a witness that doubles, whose τ is then still exact in doubles.
const MAX_WITNESS: usize = 29;

/// A family of problems, with one for each size.
///
/// ```
/// let planted = p0lcp::generate::Named::Csizmadia.generate(8)?;
/// assert_eq!(planted.tau_low, 1023.0);
/// # Ok::<(), p0lcp::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Named {
    /// 1 on the diagonal and −1 below it, with d = e − Me.
    Csizmadia,
    /// 1 on the diagonal and 2 above it, with d = −e.
    Murty,
    /// UᵀU for Murty's matrix U, with d = −e.
    Fathi,
    /// 1 on the diagonal and 2 in the next column, cyclically, for odd n; d = −Me.
    Morris,
    /// Tridiagonal with rows (1, 4, −2), and d = −Me.
    Ahn,
    /// Tridiagonal with rows (−1, 4, −1), and d = −Me.
    GeigerKanzow,
}

impl Named {
    /// Every family.
    pub const ALL: &[Self] =
        &[Self::Csizmadia, Self::Murty, Self::Fathi, Self::Morris, Self::Ahn, Self::GeigerKanzow];

    /// The name in the command and in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Csizmadia => "csizmadia",
            Self::Murty => "murty",
            Self::Fathi => "fathi",
            Self::Morris => "morris",
            Self::Ahn => "ahn",
            Self::GeigerKanzow => "geiger-kanzow",
        }
    }

    /// What the family is known for, in words that may change between releases.
    pub fn facts(self) -> &'static str {
        match self {
            Self::Csizmadia => {
                "P, with a handicap of at least 4^(n-3) - 1; positive definite once row i is divided by 4^i"
            }
            Self::Murty => "P and PSD; least-index principal pivoting takes 2^n - 1 steps",
            Self::Fathi => {
                "symmetric positive definite; largest-index principal pivoting takes 2^n - 1 steps"
            }
            Self::Morris => {
                "P, with a handicap of at least 4^(n-3) - 1; from n = 5 no diagonal scaling makes it PSD"
            }
            Self::Ahn => "positive definite, and not symmetric",
            Self::GeigerKanzow => "a symmetric positive definite M-matrix",
        }
    }

    /// Where the family is described.
    pub fn source(self) -> &'static str {
        match self {
            Self::Csizmadia => {
                "section 1 of doi:10.1007/s10957-023-02280-7, which credits Csizmadia"
            }
            Self::Murty => "LCP9 of Zhao and Li, who credit Murty (1988)",
            Self::Fathi => "LCP6 of Zhao and Li, who credit Fathi (1979)",
            Self::Morris => {
                "Morris's examples; see Foniok, Fukuda, Gaertner and Luethi, arXiv:0807.1249"
            }
            Self::Ahn => "the matrix of LCP7 of Zhao and Li, who credit Ahn (1983)",
            Self::GeigerKanzow => {
                "the matrix of LCP8 of Zhao and Li, who credit Geiger and Kanzow (1996)"
            }
        }
    }

    /// The problem with `n` variables, or the reason why there is none.
    pub fn generate(self, n: usize) -> Result<Planted> {
        let largest = if self.is_sparse() { MAX_SPARSE } else { MAX_DENSE };
        if self == Self::Morris && (n < 3 || n.is_multiple_of(2)) {
            return Err(Error::value("n", n, "odd and at least 3 for `morris`"));
        }
        if !(1..=largest).contains(&n) {
            return Err(Error::value("n", n, format!("from 1 to {largest} for `{}`", self.name())));
        }
        check_memory(n, self.is_sparse(), 1)?;
        let m = self.matrix(n);
        let unit = |k: usize| DVector::from_fn(n, |i, _| f64::from(i == k));
        let mut row_sums = DVector::zeros(n);
        m.for_each_nonzero(|i, _, value| row_sums[i] += value);
        let ones = DVector::repeat(n, 1.0);
        let (x, d) = match self {
            Self::Csizmadia => (DVector::zeros(n), ones - row_sums),
            Self::Murty => (unit(n - 1), -ones),
            Self::Fathi => (unit(0), -ones),
            _ => (ones, -row_sums),
        };
        let mut planted = Planted::new(Lcp::new(m, &d)?);
        self.describe_matrix(&mut planted);
        planted.vertices = vec![x.clone()];
        (planted.least_element, planted.least_norm) = (Some(x.clone()), Some(x.clone()));
        planted.set_solution(x);
        Ok(planted)
    }

    fn is_sparse(self) -> bool {
        matches!(self, Self::Morris | Self::Ahn | Self::GeigerKanzow)
    }

    fn matrix(self, n: usize) -> Matrix {
        let mut m = Assembly::new(n, self.is_sparse());
        for j in 0..n {
            let column: Vec<(usize, f64)> = match self {
                Self::Csizmadia => (j..n).map(|i| (i, if i == j { 1.0 } else { -1.0 })).collect(),
                Self::Murty => (0..=j).map(|i| (i, if i == j { 1.0 } else { 2.0 })).collect(),
                Self::Fathi => {
                    (0..n).map(|i| (i, (4 * i.min(j) + 1 + usize::from(i != j)) as f64)).collect()
                }
                Self::Morris => vec![((j + n - 1) % n, 2.0), (j, 1.0)],
                Self::Ahn => vec![(j.wrapping_sub(1), -2.0), (j, 4.0), (j + 1, 1.0)],
                Self::GeigerKanzow => vec![(j.wrapping_sub(1), -1.0), (j, 4.0), (j + 1, -1.0)],
            };
            column.into_iter().filter(|(i, _)| *i < n).for_each(|(i, value)| m.add(i, j, value));
        }
        m.finish()
    }

    fn describe_matrix(self, planted: &mut Planted) {
        let n = planted.problem.n();
        if n <= 3 || !matches!(self, Self::Csizmadia | Self::Morris) {
            planted.tau = Some(0.0);
            return;
        }
        // Its first product is 1, its last is −4^(length − 3), and the others are 0.
        let length = n.min(MAX_WITNESS);
        let mut witness = DVector::zeros(n);
        planted.tau_low = 4_f64.powi(length as i32 - 3) - 1.0;
        if self == Self::Csizmadia {
            (0..length).for_each(|k| witness[k] = 2_f64.powi(k.clamp(1, length - 2) as i32 - 1));
            let row_scale = DVector::from_fn(n, |i, _| 4_f64.powi(i as i32));
            if row_scale[n - 1].is_finite() {
                (planted.tau, planted.row_scale) = (Some(row_scale[n - 1] - 1.0), row_scale);
            }
        } else {
            let sign = |k: usize| if k.is_multiple_of(2) { 1.0 } else { -1.0 };
            for k in 0..length - 1 {
                witness[n - 1 - k] = sign(k) * 2_f64.powi(k.min(length - 3) as i32);
            }
            // Alternating signs make every product −1 but one, which is 3.
            let alternating = |shift: usize| DVector::from_fn(n, |i, _| sign((i + shift) % n));
            planted.no_scaling = (0..4).map(alternating).collect();
        }
        planted.tau_witness = Some(witness);
    }
}
