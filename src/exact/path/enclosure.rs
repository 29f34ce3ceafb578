//! A proved radius around a point of the path.

use rug::Float;

use super::{RationalPath, krawczyk};
use crate::exact::ball::{Ball, above};
use crate::number::norm;
use crate::path::tracer::PathPoint;

/// The precisions that are tried, each twice the last.
const ATTEMPTS: u32 = 3;
/// The bits beyond the point's own with which the first attempt begins.
const GUARD_BITS: u32 = 64;
/// Ten times the relative error that the tracer allows its points.
const MAX_ERROR: f64 = 1e-3;

/// Why no radius was proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoEnclosure {
    /// The point has the wrong size, an entry that is not finite, or a θ that is not above 0.
    #[error("the point must have the size of the problem, finite entries, and a theta above 0")]
    InvalidPoint,
    /// The point of the path that was found from this one differs in the first three digits.
    #[error("the point is not on the path: it is wrong in the first three digits")]
    OffPath,
    /// The test failed, as it must where the path ends or turns back.
    #[error("no radius could be proved: the path is singular there, or it needs more bits")]
    Inconclusive,
}

impl RationalPath {
    /// A radius r such that (2.2) has a solution within r of `point` in every entry of x and y. If M
    /// is P0, that is its only solution. The point may come from anywhere; its `error` is not used.
    ///
    /// The radius still holds if each entry moves by its last bit, and θ by 4 + |ln θ| of its own.
    /// So it covers the printed decimals, and the exact θ of [`grid`](crate::tracer::grid).
    pub fn enclose(&self, point: &PathPoint<Float>) -> Result<Float, NoEnclosure> {
        let PathPoint { theta, x, y, .. } = point;
        let (n, given) = (self.a.len(), [x.as_slice(), y].concat());
        if [x.len(), y.len()] != [n; 2]
            || !given.iter().chain([theta]).all(Float::is_finite)
            || *theta <= 0
        {
            return Err(NoEnclosure::InvalidPoint);
        }
        if n == 0 {
            return Ok(above(0));
        }
        let log = Ball::new(GUARD_BITS, theta).ln().size();
        let slack = above(&log + 4) >> (theta.prec() - 1);
        let own_bits = given.iter().map(Float::prec).fold(theta.prec(), u32::max);
        let bits = own_bits.saturating_add(GUARD_BITS + self.bits_for(log.to_f64() / 2_f64.ln()));
        let boxed = (0..ATTEMPTS).find_map(|attempt| {
            // A centre with more digits than the point leaves a box in which F is nearly linear.
            let mut tracer = self.tracer(bits.saturating_mul(1 << attempt)).ok()?;
            let centre = tracer.point_near(point).or_else(|_| tracer.point_at(theta)).ok()?;
            krawczyk::enclose(self, theta, &slack, &[centre.x, centre.y].concat())
        });
        let distance = |(entry, ball): (&Float, &Ball)| {
            let last_bit = above(&*entry.as_abs()) >> (entry.prec() - 1);
            (ball - &Ball::new(ball.bits(), entry)).widened(&last_bit).size()
        };
        let boxed = boxed.ok_or(NoEnclosure::Inconclusive)?;
        let radius = given.iter().zip(&boxed).map(distance).fold(above(0), |a, b| a.max(&b));
        // With an offset b, the path can pass through 0.
        let offset: Vec<Float> = self.b.iter().map(|b| theta.clone() * b).collect();
        let size = norm(GUARD_BITS, boxed.iter().map(|ball| &ball.mid).chain(&offset));
        let width = boxed.iter().fold(above(0), |width, ball| width.max(&ball.radius));
        if radius <= size * MAX_ERROR + width * 2 { Ok(radius) } else { Err(NoEnclosure::OffPath) }
    }
}
