//! How far a point is from a solution, each entry of x and y on its own scale.

use super::membership::Rounding;
use crate::facts::{Solutions, refined};
use crate::oracle::algebra::rationals;
use crate::prelude::*;

/// The bits of a point or of a weight that the exact oracles get, for each unit of depth.
const ORACLE_BITS: u32 = 128;

/// The solution that a claim says a run or a path tends to.
#[derive(Clone, Debug)]
pub enum Target {
    /// Any: a point is held to the one that is nearest to it.
    Nearest,
    Point(Vec<Rational>),
}

impl Target {
    /// The solution of least xᵀA^`power`x / 2 + `linear`ᵀx.
    pub fn minimiser(case: &Case, power: f64, linear: &[f64]) -> Result<Self, Halt> {
        let weight = |a: &f64| Float::with_val(ORACLE_BITS * case.gauge.depth, a).pow(power);
        let weights: Vector = case.a.iter().map(weight).collect();
        if !(doubles(&weights).iter().all(|it| it.is_normal())
            && linear.iter().all(|it| it.is_finite()))
        {
            return Err(Halt::undecided("the weights are beyond the range of doubles"));
        }
        let weights: Vec<Rational> = weights.iter().filter_map(Float::to_rational).collect();
        case.facts().minimise(&weights, &rationals(linear)).map(Self::Point)
    }

    /// The solution of least ‖N^½ x‖ for N = A^`power`.
    pub fn least_norm(case: &Case, power: f64) -> Result<Self, Halt> {
        Self::minimiser(case, power, &vec![0.0; case.n()])
    }

    /// Its x, for the point `z`.
    pub fn x_for(&self, case: &Case, z: &[Float]) -> Result<Vec<Rational>, Halt> {
        // Rationals of entries beyond the range of doubles would be long, and add nothing.
        let pull = |x: &Float| match x.to_f64() {
            0.0 => Some(Rational::new()),
            double if double.is_finite() => {
                (-Float::with_val(ORACLE_BITS * case.gauge.depth, x)).to_rational()
            }
            _ => None,
        };
        match self {
            Self::Point(x) => Ok(x.clone()),
            Self::Nearest => {
                let linear: Option<Vec<Rational>> = z[..case.n()].iter().map(pull).collect();
                let linear =
                    linear.ok_or(Halt::undecided("the point is beyond the range of doubles"))?;
                case.facts().minimise(&rationals(&vec![1.0; case.n()]), &linear)
            }
        }
    }
}

/// (x, y) for the solution `x`, at the precision of `literal`, with its zeros exact.
pub fn solution_pair(literal: &Literal, x: &[Rational]) -> Result<Vector, Halt> {
    let case = literal.case;
    let mut rounded: Vector = x.iter().map(|x| literal.number(x)).collect();
    if case.f.is_none() {
        rounded.extend(case.exact().y(x).iter().map(|y| literal.number(y)));
        return Ok(rounded);
    }
    if matches!(case.facts().solutions()?, Solutions::Isolated(..)) {
        rounded = refined(literal, rounded)?;
    }
    let snapped = |(y, terms): (Float, Float)| {
        if *y.as_abs() <= terms >> (literal.bits() / 2) { literal.number(0) } else { y }
    };
    let y: Vector =
        literal.f(&rounded).into_iter().zip(literal.terms(&rounded)).map(snapped).collect();
    Ok([rounded, y].concat())
}

/// (x*, y*), for a problem that has one solution.
pub fn only_solution(literal: &Literal) -> Result<Vector, Halt> {
    let facts = literal.case.facts();
    solution_pair(literal, facts.solutions()?.only_point().ok_or("the solution is not unique")?)
}

/// Measures points against a target.
pub struct Errors<'a> {
    pub literal: &'a Literal<'a>,
    target: Target,
    /// (x, y) of the target, if that is the same for every point.
    fixed: Option<Vector>,
    /// The least scale of each entry of (x, y).
    floors: Vector,
}

impl<'a> Errors<'a> {
    /// An entry's scale is its size at the target, and at least its size at the solution of least
    /// norm, up to 1. Where that is 0, it is the size at which the entry would show in a row of f.
    pub fn new(literal: &'a Literal<'a>, target: Target) -> Result<Self, Halt> {
        let (case, n, facts) = (literal.case, literal.case.n(), literal.case.facts());
        let least = Target::least_norm(case, 0.0)?.x_for(case, &[])?;
        let reference = solution_pair(literal, &least)?;
        let terms = literal.terms(&reference[..n]);
        let mut shows = [vec![literal.number(1); n], terms.clone()].concat();
        for (row, terms) in
            literal.gradients(&reference[..n]).iter().zip(&terms).filter(|(_, it)| **it > 0)
        {
            row.iter()
                .for_each(|(j, slope)| shows[*j].min_mut(&(terms.clone() / &*slope.as_abs())));
        }
        let floor = |(entry, shows): (&Float, Float)| {
            let size = [entry.clone().abs(), shows].into_iter().find(|size| *size > 0);
            size.filter(|size| *size < 1).unwrap_or(literal.number(1))
        };
        let floors = reference.iter().zip(shows).map(floor).collect();
        let fixed = match &target {
            _ if facts.solutions()?.only_point().is_some() => Some(reference),
            Target::Point(x) => Some(solution_pair(literal, x)?),
            Target::Nearest => None,
        };
        Ok(Self { literal, target, fixed, floors })
    }

    /// (x, y) of the target for the point `z`.
    pub fn target(&self, z: &[Float]) -> Result<Vector, Halt> {
        in_time()?;
        let nearest = || solution_pair(self.literal, &self.target.x_for(self.literal.case, z)?);
        self.fixed.clone().map_or_else(nearest, Ok)
    }

    pub fn scales(&self, target: &[Float]) -> Vector {
        target
            .iter()
            .zip(&self.floors)
            .map(|(entry, floor)| entry.clone().abs().max(floor))
            .collect()
    }

    /// The largest error of an entry of `z`, which is x alone or x and y.
    pub fn of(&self, z: &[Float]) -> Result<Float, Halt> {
        let target = self.target(z)?;
        Ok(self.largest(&minus(&target, z), &target))
    }

    /// The error that rounding alone may leave at an iterate: that of its entries, and the Newton
    /// step that the allowance on G_θ would cause.
    pub fn of_rounding(&self, Visit { theta, z, .. }: &Visit, bits: u32) -> Result<Float, Halt> {
        let (target, allowance) =
            (self.target(z)?, Rounding { bits, sizes: None }.allowance(self.literal, theta, z));
        // Irregular weights, so that the errors do not happen to cancel.
        let weighted: Vector =
            allowance.into_iter().zip(1..).map(|(entry, k)| entry * f64::from(k).sin()).collect();
        let step = self.literal.direction(theta, z, &weighted).unwrap_or_default();
        Ok(self.largest(&step, &target) + (self.literal.number(4) >> bits))
    }

    fn largest(&self, change: &[Float], target: &[Float]) -> Float {
        let relative = change
            .iter()
            .zip(self.scales(target))
            .map(|(change, scale)| change.clone().abs() / scale);
        relative.fold(
            self.literal.number(0),
            |most, it| if it.is_nan() || it > most { it } else { most },
        )
    }
}

/// Every entry of the point `z` is within `bound` of the target.
pub fn near(case: &Case, z: &[Float], target: Target, bound: f64) -> Result<Reading, Halt> {
    let literal = Literal::new(case, 2 * ORACLE_BITS * case.gauge.depth);
    Ok(error_reading(&Errors::new(&literal, target)?.of(z)?, bound))
}

pub(super) fn error_reading(error: &Float, bound: f64) -> Reading {
    Reading::at_most("largest relative error of an entry", error.to_f64().min(f64::MAX), bound)
        .in_the_limit()
}
