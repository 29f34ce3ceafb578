//! The limit of the path as θ → 0, and the order of each entry: guessed, and then proved.

use std::time::Duration;

use rug::Rational;

use super::RationalPath;
use super::leading::Leading;
use super::no_limit::{MAX_N, NoLimit};
use super::sampling::{self, Sample, Sampler};
use super::values::{self, power, recognize};
use crate::budget::Budget;
use crate::exact::ball::{Ball, above};

/// Without a proof, a guess needs θ below 2 to minus this, and slopes that have settled.
const GUESS_DEPTH: f64 = 400.0;
const SETTLED: f64 = 1e-12;

/// The order of each entry: the s for which it lies between two multiples of θˢ as θ → 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exponents {
    /// Those of x. One below 0 means that the path diverges.
    pub x: Vec<Rational>,
    /// Those of y.
    pub y: Vec<Rational>,
}

/// How the path ends. What is not proved is read off its points at tiny θ.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limit {
    /// The limit of x, unless the path diverges or the limit is not seen to be rational.
    pub x: Option<Vec<Rational>>,
    /// Whether `x` is given, and proved.
    pub is_x_proved: bool,
    /// The exponents, unless the leading term of some entry cancels.
    pub exponents: Option<Exponents>,
    /// Whether `exponents` are given, and proved.
    pub are_exponents_proved: bool,
    /// Why each part that is missing or not proved is so, in words that may change between releases.
    pub reasons: Vec<String>,
}

/// X = x − θb/2 ~ θˢξ and Y = y − θb/2 ~ θ^(q−s)η.
struct Expansion {
    exponents: Vec<Rational>,
    /// (ξ, η), in rigorous balls if `doubt` is `None`.
    balls: Vec<Ball>,
    /// The entries of (ξ, η) that are proved rational.
    known: Vec<Option<Rational>>,
    /// Why this is only a guess.
    doubt: Option<&'static str>,
}

impl RationalPath {
    /// The limit and the exponents of a small problem, in about `time` at most.
    pub fn limit(&self, time: Duration) -> Result<Limit, NoLimit> {
        let data = &self.problem.0;
        if data.n() > MAX_N {
            return Err(NoLimit::TooLarge);
        }
        if data.lower.iter().any(|lower| *lower != Some(0.into()))
            || data.upper.iter().any(Option::is_some)
        {
            return Err(NoLimit::Bounds);
        }
        let (path, budget) = (self.normalized(), Budget::of_time(time));
        let is_p0 = self.problem.is_p0(&budget.half());
        let mut expansion = path.expand(&budget)?;
        if is_p0 != Some(true) {
            expansion.doubt = Some("M is not known to be P0, so (2.2) may have other branches");
        }
        Ok(path.conclude(&expansion))
    }

    /// The same points with θ in other units, so that a₁ = 1 and more powers of a are rational.
    fn normalized(&self) -> Self {
        let divided =
            |values: &[Rational]| values.iter().map(|value| value.clone() / &self.a[0]).collect();
        Self { a: divided(&self.a), b: divided(&self.b), c: divided(&self.c), ..self.clone() }
    }

    fn expand(&self, budget: &Budget) -> Result<Expansion, NoLimit> {
        let a_to_p: Option<Vec<Rational>> = self.a.iter().map(|a| power(a, &self.p)).collect();
        let guess_depth = self.guess_depth();
        let mut sampler = Sampler::new(self);
        let mut samples = [sampler.next(budget)?, sampler.next(budget)?, sampler.next(budget)?];
        loop {
            if let Some((exponents, doubt)) = sampling::exponents(self, &samples) {
                if let Some(a_to_p) = &a_to_p {
                    let leading = Leading::new(self, a_to_p, &exponents, budget)
                        .map_err(|_| NoLimit::TimeLimit)?;
                    if let Some(balls) = leading.solve(self, &samples[2].coefficients(&exponents)) {
                        let products: Vec<_> = self.a.iter().map(|a| power(a, &self.q)).collect();
                        let known = values::proved(&leading, &products, &balls);
                        return Ok(Expansion { exponents, balls, known, doubt: None });
                    }
                }
                if f64::from(samples[2].depth) >= guess_depth && doubt < SETTLED {
                    return Ok(self.guess(&samples, exponents, a_to_p.is_some()));
                }
            }
            samples.rotate_left(1);
            samples[2] = sampler.next(budget)?;
        }
    }

    /// A tiny number in the data acts like 0 until the powers of θ have passed it.
    fn guess_depth(&self) -> f64 {
        let data = &self.problem.0;
        let numbers = data
            .entries()
            .map(|(.., value)| value)
            .chain([&data.d, &self.a, &self.b, &self.c].into_iter().flatten());
        let length = |value: &Rational| {
            value.numer().significant_bits().max(value.denom().significant_bits())
        };
        let slowest = self.p.to_f64().min(self.q.to_f64() / 2.0).min(1.0);
        GUESS_DEPTH + 2.0 * f64::from(numbers.map(length).max().unwrap_or(0)) / slowest
    }

    /// The coefficients of the last sample, give or take their change since the one before.
    fn guess(
        &self,
        samples: &[Sample; 3],
        exponents: Vec<Rational>,
        is_rational: bool,
    ) -> Expansion {
        let [before, last] = [1, 2].map(|k| samples[k].coefficients(&exponents));
        let with_change = |(last, before): (&rug::Float, _)| {
            let change = above((last.clone() - before as &rug::Float).abs());
            Ball::new(last.prec(), last).widened(&change).widened(&(above(last) >> 120_u32))
        };
        let mut balls: Vec<Ball> = last.iter().zip(&before).map(with_change).collect();
        for (i, a) in self.a.iter().enumerate() {
            let [a, q] = [a, &self.q].map(|value| Ball::new(balls[i].bits(), value));
            balls.push(&a.power(&q) * &balls[i].recip());
        }
        let doubt = if is_rational {
            "the equations for the leading terms are singular"
        } else {
            "a proof needs each (a_i / a_1)^p to be rational"
        };
        Expansion { exponents, known: vec![None; balls.len()], balls, doubt: Some(doubt) }
    }

    fn conclude(&self, expansion: &Expansion) -> Limit {
        let Expansion { exponents, balls, known, doubt } = expansion;
        let n = exponents.len();
        let mut reasons: Vec<String> =
            doubt.iter().map(|it| format!("nothing is proved: {it}")).collect();
        let mut is_x_proved = doubt.is_none();
        let x = |i: usize| match exponents[i].cmp0() {
            std::cmp::Ordering::Greater => Ok(Rational::new()),
            std::cmp::Ordering::Less => {
                Err(format!("x[{}] grows like theta^{}, so x has no limit", i + 1, exponents[i]))
            }
            std::cmp::Ordering::Equal => {
                known[i].clone().or_else(|| recognize(&balls[i])).ok_or_else(|| {
                    format!(
                        "x[{}] tends to {:.17}, which is no fraction of moderate length",
                        i + 1,
                        balls[i].mid
                    )
                })
            }
        };
        // A path that diverges says so, whatever its other entries do.
        let lowest = (0..n).min_by_key(|&i| &exponents[i]);
        let x: Result<Vec<Rational>, String> =
            lowest.map(x).transpose().and_then(|_| (0..n).map(x).collect());
        if is_x_proved && x.is_ok() && (0..n).any(|i| exponents[i] == 0 && known[i].is_none()) {
            is_x_proved = false;
            reasons
                .push("x is not proved: its fractions agree with the limit to 150 digits".into());
        }

        // The offset θb/2 takes over from a smaller term, and can cancel one of its own order.
        let order = |k: usize| {
            let s = if k < n { exponents[k].clone() } else { self.q.clone() - &exponents[k - n] };
            let half = Ball::new(balls[k].bits(), self.b[k % n].clone() / 2_u32);
            if s == 1 && !(&balls[k] + &half).excludes_zero() {
                let name = if k < n { 'x' } else { 'y' };
                return Err(format!(
                    "the leading term of {name}[{}] cancels theta b / 2",
                    k % n + 1
                ));
            }
            Ok(if self.b[k % n] == 0 { s } else { s.min(1.into()) })
        };
        let orders: Result<Vec<Rational>, String> = (0..2 * n).map(order).collect();
        reasons.extend([x.as_ref().err(), orders.as_ref().err()].into_iter().flatten().cloned());
        Limit {
            is_x_proved: is_x_proved && x.is_ok(),
            x: x.ok(),
            are_exponents_proved: doubt.is_none() && orders.is_ok(),
            exponents: orders.ok().map(|mut x| Exponents { y: x.split_off(n), x }),
            reasons,
        }
    }
}
