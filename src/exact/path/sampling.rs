//! Guesses at the exponents and the leading coefficients, from points at ever smaller θ.

use rug::{Float, Integer, Rational};

use super::RationalPath;
use super::no_limit::NoLimit;
use crate::budget::Budget;
use crate::number::norm;
use crate::path::tracer::{Lost, PathPoint};

/// θ runs from 2 to minus the first of these down to 2 to minus the last.
const DEPTHS: [u32; 2] = [8, 8192];
/// The bits that a sample has at least, beyond those that the powers of θ take.
const SPARE_BITS: u32 = 256;
/// How often the precision may be doubled, over all samples.
const MAX_DOUBLINGS: u32 = 4;

/// X = x − θb/2 at θ = 2^−`depth`.
#[derive(Clone)]
pub(super) struct Sample {
    pub depth: u32,
    pub x: Vec<Float>,
}

pub(super) struct Sampler<'a> {
    path: &'a RationalPath,
    last: Option<PathPoint<Float>>,
    depth: u32,
    doublings: u32,
}

impl<'a> Sampler<'a> {
    pub fn new(path: &'a RationalPath) -> Self {
        Self { path, last: None, depth: DEPTHS[0], doublings: 0 }
    }

    /// The next sample, half as deep again as the last.
    pub fn next(&mut self, budget: &Budget) -> Result<Sample, NoLimit> {
        while self.depth <= DEPTHS[1] && self.doublings <= MAX_DOUBLINGS {
            let bits = (SPARE_BITS + self.path.bits_for(self.depth.into())) << self.doublings;
            let mut tracer = self.path.tracer(bits).map_err(|_| NoLimit::Unsettled)?;
            let theta = Float::with_val(bits, 1) >> self.depth;
            // If this fails, the tracer starts again from θ = 1.
            let _ = self.last.as_ref().map(|last| tracer.point_near(last));
            match tracer.point_while(&theta, &mut || budget.spend(0).is_ok()) {
                Err(Lost::Stopped) => return Err(NoLimit::TimeLimit),
                Ok(point) if let Some(x) = self.offsets(&point) => {
                    let depth = self.depth;
                    (self.last, self.depth) = (Some(point), depth + depth / 2);
                    return Ok(Sample { depth, x });
                }
                _ => self.doublings += 1,
            }
        }
        Err(if self.doublings > MAX_DOUBLINGS { NoLimit::PathEnds } else { NoLimit::Unsettled })
    }

    /// X, if it has ample digits. Where it is the smaller of X and Y, it comes from their product.
    fn offsets(&self, point: &PathPoint<Float>) -> Option<Vec<Float>> {
        let PathPoint { theta, x, y, error, .. } = point;
        let RationalPath { a, b, q, .. } = self.path;
        let noise = (norm(SPARE_BITS, x.iter().chain(y)) * error) << (SPARE_BITS / 2);
        let entry = |i: usize| {
            let half = theta.clone() * &b[i] / 2;
            let (x, y): (Float, Float) = (x[i].clone() - &half, y[i].clone() - &half);
            let mu = rug::ops::Pow::pow(theta.clone() * &a[i], Float::with_val(theta.prec(), q));
            (x > noise || y > noise).then(|| if x > y { x } else { mu / y })
        };
        (0..x.len()).map(entry).collect()
    }
}

impl Sample {
    /// The coefficients ξ of X = θˢξ.
    pub fn coefficients(&self, exponents: &[Rational]) -> Vec<Float> {
        let scaled = |(x, s): (&Float, &Rational)| {
            Float::with_val(x.prec(), s.clone() * self.depth).exp2() * x
        };
        self.x.iter().zip(exponents).map(scaled).collect()
    }

    fn slope(&self, later: &Self, i: usize) -> Option<Rational> {
        let ratio = Float::with_val(SPARE_BITS / 2, &self.x[i] / &later.x[i]);
        Some(ratio.log2().to_rational()? / (later.depth - self.depth))
    }
}

/// The simplest exponents that three samples in a row allow, and the largest doubt about a slope.
///
/// An exponent is a sum of multiples of 1, p and q, divided by a small number.
pub(super) fn exponents(
    path: &RationalPath,
    samples: &[Sample; 3],
) -> Option<(Vec<Rational>, f64)> {
    let unit: Integer = path.p.denom().clone().lcm(path.q.denom());
    let mut largest: f64 = 0.0;
    let exponent = |i: usize| {
        let slope = samples[1].slope(&samples[2], i)?;
        let doubt =
            (samples[0].slope(&samples[1], i)? - &slope).abs() + (Rational::from(1) >> 100_u32);
        largest = largest.max(doubt.to_f64());
        // 0, 1, p, q and their like need far fewer digits than a multiple of a fine unit.
        let plain = combinations(path).find(|value| (value.clone() - &slope).abs() <= doubt);
        Some(plain.unwrap_or_else(|| simplest(&(slope * &unit), &(doubt.clone() * &unit)) / &unit))
    };
    let exponents = (0..path.a.len()).map(exponent).collect::<Option<_>>()?;
    Some((exponents, largest))
}

/// The exponents that regular problems have.
fn combinations(path: &RationalPath) -> impl Iterator<Item = Rational> {
    let RationalPath { p, q, .. } = path;
    let of_x = [Rational::new(), q.clone() / 2, p.clone(), Rational::from(1)];
    of_x.into_iter().flat_map(move |s| [q.clone() - &s, s])
}

/// The first convergent of the continued fraction of `value` that lies within `doubt` of it.
pub(super) fn simplest(value: &Rational, doubt: &Rational) -> Rational {
    let (mut rest, mut before, mut last) =
        (value.clone(), [0, 1].map(Integer::from), [1, 0].map(Integer::from));
    loop {
        let (fraction, whole) = rest.fract_round(Integer::new());
        let next = [0, 1].map(|k| whole.clone() * &last[k] + &before[k]);
        let convergent = Rational::from((&next[0], &next[1]));
        if (convergent.clone() - value).abs() <= *doubt {
            return convergent;
        }
        (rest, before, last) = (fraction.recip(), last, next);
    }
}
