//! Step 1 of Algorithm 2.1.

use super::Algorithm;
use crate::error::{Error, Result};
use crate::linalg::Model;
use crate::number::{Real, lift};
use crate::path::Point;
use crate::problem::Bounds;
use crate::run::{PaperParameters, expand};

/// Section 6 takes β this much larger than the start needs.
const BETA_MARGIN: f64 = 100.0;

impl PaperParameters {
    /// Step 1: the algorithm, (x⁰, y⁰) and θ⁰, at the precision of `epsilon`.
    #[doc(hidden)]
    pub fn prepare<T: Real>(
        &self,
        model: &mut dyn Model<T>,
        bounds: &Bounds,
        x0: Option<&[f64]>,
        epsilon: T,
    ) -> Result<(Algorithm<T>, Point<T>, T)> {
        let (n, bits) = (bounds.lower.len(), epsilon.bits());
        self.check(n)?;
        let path = self.path(n, bits)?.within(bounds);
        let x = lift(bits, &expand("the start", x0.unwrap_or(&[1.0]), n)?);
        let f = model
            .evaluate(&x)
            .ok_or_else(|| Error::value("f at the start", "undefined or not finite", "finite"))?;
        let start = Point::new(x, lift(bits, &expand("y0", &self.y0, n)?), f)?;
        let theta = epsilon.like(self.theta0);
        // Remark 2.1: any start will do, if β is at least this.
        let needed = path.distance(&theta, &start) / &theta;
        let beta = match self.beta {
            None => needed + &theta.like(BETA_MARGIN),
            Some(beta) if needed <= beta => theta.like(beta),
            Some(beta) => {
                let allowed = format!(
                    "at least {:?}, so that the start lies in its neighbourhood",
                    needed.to_f64()
                );
                return Err(Error::value("beta", beta, allowed));
            }
        };
        let [sigma, alpha, r] = [self.sigma, self.alpha, self.r].map(|value| theta.like(value));
        Ok((Algorithm { path, beta, sigma, alpha, r, epsilon }, start, theta))
    }
}
