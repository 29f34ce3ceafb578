//! The parameters of Algorithm 2.1.

use std::sync::LazyLock;

use crate::error::{Error, Result, check_vector};
use crate::number::{Real, lift};
use crate::path::Path;

/// The parameters of Algorithm 2.1. The defaults are those of the paper's section 6.
///
/// A vector with a single entry stands for that value in every place.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PaperParameters {
    /// The weights a > 0 of the smoothing and the regularization. Default 1.
    pub a: Vec<f64>,
    /// The path's offset in the first block of G_θ. Default 1.
    pub b: Vec<f64>,
    /// The path's offset in the second block of G_θ. Default 1.
    pub c: Vec<f64>,
    /// The exponent p > 0 of the regularization. Default 2.
    pub p: f64,
    /// The exponent q ≥ 1 of the smoothing. Default 3.
    pub q: f64,
    /// The width β of the neighbourhood. By default, 100 more than the start needs.
    pub beta: Option<f64>,
    /// θ⁰, between 0 and 1. Default 0.9.
    pub theta0: f64,
    /// Armijo's constant σ, between 0 and 1. Default 0.001.
    pub sigma: f64,
    /// The factor α by which both searches backtrack, between 0 and 1. Default 0.9.
    pub alpha: f64,
    /// Step 2 lowers θ to θʳ, for an r above 1. Default 2. A nonlinear f may need less for its
    /// Newton steps to be accepted.
    pub r: f64,
    /// The slacks y⁰ at the start. Default 1. x⁰ is the start of the solve, by default 1 too.
    pub y0: Vec<f64>,
}

impl Default for PaperParameters {
    fn default() -> Self {
        Self {
            a: vec![1.0],
            b: vec![1.0],
            c: vec![1.0],
            p: 2.0,
            q: 3.0,
            beta: None,
            theta0: 0.9,
            sigma: 0.001,
            alpha: 0.9,
            r: 2.0,
            y0: vec![1.0],
        }
    }
}

impl PaperParameters {
    /// Checks every parameter for a problem with `n` variables.
    pub(crate) fn check(&self, n: usize) -> Result<()> {
        // The rest takes a tenth of the time of a small solve.
        static DEFAULT: LazyLock<PaperParameters> = LazyLock::new(PaperParameters::default);
        if *self == *DEFAULT {
            return Ok(());
        }
        // One entry repeated is as valid as the entry alone.
        let is_uniform =
            [&self.a, &self.b, &self.c, &self.y0].iter().all(|vector| vector.len() == 1);
        let n = if is_uniform { 1 } else { n };
        self.path::<f64>(n, f64::MANTISSA_DIGITS)?;
        expand("y0", &self.y0, n)?;
        if self.q < 1.0 {
            return Err(Error::value("q", self.q, "at least 1"));
        }
        if !(self.r > 1.0 && self.r.is_finite()) {
            return Err(Error::value("r", self.r, "a finite number above 1"));
        }
        for (name, value) in [("theta0", self.theta0), ("sigma", self.sigma), ("alpha", self.alpha)]
        {
            if !(value > 0.0 && value < 1.0) {
                return Err(Error::value(name, value, "above 0 and below 1"));
            }
        }
        match self.beta {
            Some(beta) if !(beta > 0.0 && beta.is_finite()) => {
                Err(Error::value("beta", beta, "a finite number above 0"))
            }
            _ => Ok(()),
        }
    }

    /// The path of a, b, c, p and q for `n` variables, at a precision of `bits`.
    pub fn path<T: Real>(&self, n: usize, bits: u32) -> Result<Path<T>> {
        let vector =
            |name: &str, values: &[f64]| expand(name, values, n).map(|values| lift(bits, &values));
        Path::new(
            vector("a", &self.a)?,
            vector("b", &self.b)?,
            vector("c", &self.c)?,
            T::with_bits(bits, self.p),
            T::with_bits(bits, self.q),
        )
    }
}

/// `values` for `n` variables, where a single one stands for all.
pub(crate) fn expand(name: &str, values: &[f64], n: usize) -> Result<Vec<f64>> {
    let expanded = if let [value] = values { vec![*value; n] } else { values.to_vec() };
    check_vector(name, &expanded, n).map(|()| expanded)
}
