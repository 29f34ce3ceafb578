//! What can be proved of the path (2.2): a radius around each point, and the limit.

mod enclosure;
pub(super) mod inverse;
mod krawczyk;
mod leading;
mod limit;
mod no_limit;
mod sampling;
mod values;

use rug::{Float, Rational};

use super::RationalLcp;
use super::convert::shortest_decimal;
use crate::error::{Error, Result, check_size};
use crate::path::Path;
use crate::path::tracer::Tracer;
pub use enclosure::NoEnclosure;
pub use limit::{Exponents, Limit};
pub use no_limit::NoLimit;

/// The path of a problem, with every number exact.
///
/// ```
/// use std::time::Duration;
/// use p0lcp::exact::{RationalLcp, RationalPath};
/// use p0lcp::nalgebra::{self, dmatrix};
/// use p0lcp::{Lcp, rug::Float};
///
/// let problem = RationalLcp::from_decimals(&Lcp::new(dmatrix![1.0, 1.0; 1.0, 1.0], &[-1.0; 2])?);
/// let path = RationalPath::from_decimals(problem, &[1.0, 16.0], &[0.0; 2], &[0.0; 2], 0.5, 3.0)?;
/// let point = path.tracer(256)?.point_at(&Float::with_val(256, 1e-20))?;
/// assert!(path.enclose(&point)? < 1e-60);
///
/// let limit = path.limit(Duration::from_secs(60))?;
/// assert!(limit.is_x_proved && limit.x.unwrap()[0].to_string() == "4/5");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct RationalPath {
    problem: RationalLcp,
    a: Vec<Rational>,
    b: Vec<Rational>,
    c: Vec<Rational>,
    p: Rational,
    q: Rational,
}

impl RationalPath {
    /// The path of a > 0, any b and c, and exponents p, q > 0, for `problem` and its bounds.
    pub fn new(
        problem: RationalLcp,
        a: Vec<Rational>,
        b: Vec<Rational>,
        c: Vec<Rational>,
        p: Rational,
        q: Rational,
    ) -> Result<Self> {
        check_size("the length of a", a.len(), problem.0.n())?;
        let path = Self { problem, a, b, c, p, q };
        path.rounded(f64::MANTISSA_DIGITS).map(|_| path)
    }

    /// The same, with each double taken as the shortest decimal that rounds to it: 0.9 is 9/10.
    pub fn from_decimals(
        problem: RationalLcp,
        a: &[f64],
        b: &[f64],
        c: &[f64],
        p: f64,
        q: f64,
    ) -> Result<Self> {
        Path::new(a.to_vec(), b.to_vec(), c.to_vec(), p, q)?;
        let vector = |values: &[f64]| values.iter().copied().map(shortest_decimal).collect();
        Self::new(
            problem,
            vector(a),
            vector(b),
            vector(c),
            shortest_decimal(p),
            shortest_decimal(q),
        )
    }

    /// A tracer that works with this many bits, at least 53.
    pub fn tracer(&self, bits: u32) -> Result<Tracer<Float>> {
        if !(f64::MANTISSA_DIGITS..=MAX_BITS).contains(&bits) {
            return Err(Error::value("bits", bits, format!("from 53 to {MAX_BITS}")));
        }
        Tracer::of_data(
            self.problem.0.map(|value| Float::with_val(bits, value)),
            self.rounded(bits)?,
        )
    }

    fn rounded(&self, bits: u32) -> Result<Path<Float>> {
        let number = |value: &Rational| Float::with_val(bits, value);
        let vector = |values: &[Rational]| values.iter().map(number).collect();
        Path::new(
            vector(&self.a),
            vector(&self.b),
            vector(&self.c),
            number(&self.p),
            number(&self.q),
        )
    }

    /// The bits that resolve θᵖ and θ^q beside numbers of order 1, at θ = 2^−`depth`.
    fn bits_for(&self, depth: f64) -> u32 {
        ((self.p.to_f64() + self.q.to_f64()).max(1.0) * depth.abs()).min(f64::from(MAX_BITS)) as u32
    }
}

/// Beyond this precision, even one variable takes minutes.
const MAX_BITS: u32 = 1 << 20;
