//! Every operator on a box: a ball that holds its values, and intervals that hold its slopes.
//!
//! At a kink the slopes cover both sides. Where an operator may be undefined or jump, the ball is not finite.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::rc::Rc;

use rug::Float;
use rug::float::{Constant, Round};

use crate::algebraic::operator::Operator;
use crate::exact::ball::{Ball, above};
use crate::exact::enclosure::interval::{Combiner, Interval, Row};

/// Higher whole powers go by way of the logarithm.
const HIGHEST_POWER: u32 = 1 << 16;
/// More decimal places than any double has.
const MOST_PLACES: i32 = 1100;

#[derive(Clone)]
pub(super) struct Jet {
    pub value: Ball,
    pub slopes: Rc<Row>,
}

impl From<Ball> for Jet {
    fn from(value: Ball) -> Self {
        Self { value, slopes: Rc::default() }
    }
}

/// The slope in one operand, from the operator's value.
type Slope<'a> = &'a dyn Fn(&Ball) -> Ball;

/// Applies operators to jets in so many variables.
pub(super) struct Calculus(RefCell<Combiner>);

/// The image of a ball under a monotone function of MPFR.
macro_rules! monotone {
    ($ball:expr, $function:ident) => {
        $ball.monotone(|end| Ball::new(end.bits(), end.mid.$function()))
    };
}

impl Calculus {
    pub fn new(variables: usize) -> Self {
        Self(Combiner::new(variables).into())
    }

    /// There is at least one operand.
    pub fn apply(&self, operator: Operator, operands: &[Jet]) -> Jet {
        let (first, like) = (&operands[0].value, |value| operands[0].value.like(value));
        let decided_by = |decisive: bool| {
            let found =
                operands.iter().map(|it| truth(&it.value)).find(|it| *it != Some(!decisive));
            found.unwrap_or(Some(!decisive)).map(|holds| like(holds.into()).into())
        };
        let found = match operator {
            Operator::If => truth(first).map(|holds| operands[if holds { 1 } else { 2 }].clone()),
            Operator::All => decided_by(false),
            Operator::Any => decided_by(true),
            _ if !operands.iter().all(|it| is_defined(&it.value)) => None,
            _ => self
                .continuous(operator, operands)
                .or_else(|| step(operator, operands).map(Jet::from)),
        };
        found.unwrap_or_else(|| undefined(first).into())
    }

    /// The chain rule. A slope is asked for only if its operand moves.
    fn chain(&self, value: Ball, links: &[(&Jet, Slope<'_>)]) -> Jet {
        let moving = links.iter().filter(|link| !link.0.slopes.is_empty());
        let terms: Vec<_> =
            moving.map(|(jet, slope)| ((&slope(&value)).into(), &jet.slopes[..])).collect();
        self.combine(value, &terms)
    }

    fn combine(&self, value: Ball, terms: &[(Interval, &[(usize, Interval)])]) -> Jet {
        if value.radius.is_zero() || terms.is_empty() {
            return value.into();
        }
        Jet { value, slopes: self.0.borrow_mut().combine(terms).into() }
    }

    fn sum(&self, operands: &[Jet]) -> Jet {
        let value =
            operands[1..].iter().fold(operands[0].value.clone(), |sum, it| &sum + &it.value);
        let moving = operands.iter().filter(|it| !it.slopes.is_empty());
        self.combine(
            value,
            &moving.map(|it| (Interval::point(1.0), &it.slopes[..])).collect::<Vec<_>>(),
        )
    }

    fn negated(&self, a: &Jet) -> Jet {
        self.combine(-a.value.clone(), &[(Interval::point(-1.0), &a.slopes)])
    }

    fn larger(&self, a: Jet, b: &Jet) -> Jet {
        match compare(&a.value, &b.value) {
            Some(Ordering::Less) => b.clone(),
            Some(_) => a,
            None => {
                let higher = if a.value.mid > b.value.mid { &a.value } else { &b.value };
                let value = higher.centre().widened(&a.value.radius).widened(&b.value.radius);
                let share = Interval { mid: 0.5, radius: 0.5 };
                self.combine(value, &[(share, &a.slopes), (share, &b.slopes)])
            }
        }
    }

    fn smaller(&self, a: Jet, b: &Jet) -> Jet {
        self.negated(&self.larger(self.negated(&a), &self.negated(b)))
    }

    /// The operators that have slopes.
    fn continuous(&self, operator: Operator, operands: &[Jet]) -> Option<Jet> {
        use Operator::*;

        let (first, last) = (&operands[0], &operands[operands.len() - 1]);
        let (a, b, one) = (&first.value, &last.value, &first.value.like(1));
        let unary = |value: Ball, slope: Slope<'_>| self.chain(value, &[(first, slope)]);
        let apply = |operator: Operator, operands: &[&Jet]| {
            self.apply(operator, &operands.iter().copied().cloned().collect::<Vec<_>>())
        };
        let number = |value: i32| Jet::from(a.like(value));
        let (square, rest) = (|| a * a, || operands[1..].iter());
        Some(match operator {
            Sum => self.sum(operands),
            Negate => self.negated(first),
            Subtract => self.chain(a - b, &[(first, &|_| a.like(1)), (last, &|_| a.like(-1))]),
            Multiply => self.chain(a * b, &[(first, &|_| b.clone()), (last, &|_| a.clone())]),
            Square => unary(square(), &|_| a + a),
            Divide => {
                let inverse = &b.recip();
                self.chain(
                    a * inverse,
                    &[(first, &|_| inverse.clone()), (last, &|value| -(value * inverse))],
                )
            }
            Remainder => {
                let quotient = apply(Quotient, operands.iter().collect::<Vec<_>>().as_slice());
                apply(Subtract, &[first, &apply(Multiply, &[&quotient, last])])
            }
            Power => {
                let by_base =
                    |_: &Ball| if is_zero(b) { a.like(0) } else { b * &power(a, &(b - one)) };
                self.chain(power(a, b), &[(first, &by_base), (last, &|value| value * &a.ln())])
            }
            SignedPower if (-a.clone()).is_positive() => {
                self.negated(&apply(Power, &[&self.negated(first), last]))
            }
            SignedPower if a.is_positive() || is_zero(a) => apply(Power, &[first, last]),
            Excess => self.larger(apply(Subtract, &[first, last]), &number(0)),
            Min => rest().fold(first.clone(), |least, it| self.smaller(least, it)),
            Max => rest().fold(first.clone(), |most, it| self.larger(most, it)),
            Abs => self.larger(self.negated(first), first),
            Sqrt => unary(a.sqrt(), &|value| (value + value).recip()),
            Exp => unary(a.exp(), &Ball::clone),
            Logistic => unary((one + &(-a.clone()).exp()).recip(), &|value| value * &(one - value)),
            Log => unary(a.ln(), &|_| a.recip()),
            Log10 => unary(monotone!(a, log10_ref), &|_| (a * &a.like(10).ln()).recip()),
            Sin => unary(sin(a), &|_| cos(a)),
            Cos => unary(cos(a), &|_| -sin(a)),
            Tan => unary(&sin(a) * &cos(a).recip(), &|value| one + &(value * value)),
            Asin => unary(monotone!(a, asin_ref), &|_| (one - &square()).sqrt().recip()),
            Acos => unary(monotone!(a, acos_ref), &|_| -(one - &square()).sqrt().recip()),
            Atan => unary(monotone!(a, atan_ref), &|_| (one + &square()).recip()),
            Atan2 => {
                let inverse = || (&square() + &(b * b)).recip();
                self.chain(
                    atan2(a, b),
                    &[(first, &|_| b * &inverse()), (last, &|_| -(a * &inverse()))],
                )
            }
            Sinh => unary(monotone!(a, sinh_ref), &|_| cosh(a)),
            Cosh => unary(cosh(a), &|_| monotone!(a, sinh_ref)),
            Tanh => unary(monotone!(a, tanh_ref), &|value| one - &(value * value)),
            Asinh => unary(monotone!(a, asinh_ref), &|_| (&square() + one).sqrt().recip()),
            Acosh => unary(monotone!(a, acosh_ref), &|_| (&square() - one).sqrt().recip()),
            Atanh => unary(monotone!(a, atanh_ref), &|_| (one - &square()).recip()),
            Piecewise => {
                let table = &operands[..operands.len() - 1];
                let piece = |k: usize| {
                    let within = |x: Jet| {
                        let above =
                            table[..k].last().into_iter().fold(x, |x, from| self.larger(x, from));
                        table.get(k + 1).into_iter().fold(above, |x, to| self.smaller(x, to))
                    };
                    let length = apply(Subtract, &[&within(last.clone()), &within(number(0))]);
                    apply(Multiply, &[&table[k], &length])
                };
                let pieces = (0..table.len()).step_by(2).map(piece);
                self.sum(&pieces.chain([number(0)]).collect::<Vec<_>>())
            }
            _ => return None,
        })
    }
}

/// The value of an operator that is constant between its jumps, unless one may be in the box.
fn step(operator: Operator, operands: &[Jet]) -> Option<Ball> {
    use Operator::*;

    let (a, b) = (&operands[0].value, &operands[operands.len() - 1].value);
    let balls = || operands.iter().map(|it| &it.value);
    let count = |truths: &mut dyn Iterator<Item = Option<bool>>| {
        truths.map(|it| it.map(i32::from)).sum::<Option<i32>>()
    };
    let places = || whole(b, Float::trunc)?.mid.to_i32_saturating();
    let at_places = |places: i32, round: fn(Float) -> Float| {
        let unit = power(&a.like(10), &a.like(places.clamp(-MOST_PLACES, MOST_PLACES)));
        (places.unsigned_abs() <= MOST_PLACES.unsigned_abs()).then_some(())?;
        Some(&whole(&(a * &unit), round)? * &unit.recip())
    };
    let has_repeat = || {
        let mut sorted: Vec<&Ball> = balls().collect();
        sorted.sort_by(|a, b| a.mid.total_cmp(&b.mid));
        Some(
            count(&mut sorted.windows(2).map(|it| compare(it[0], it[1]).map(Ordering::is_eq)))? > 0,
        )
    };
    let holds = match operator {
        Floor => return whole(a, Float::floor),
        Ceil => return whole(a, Float::ceil),
        Quotient => return whole(&(a * &b.recip()), Float::trunc),
        Round => return at_places(places()?, Float::round_even),
        Truncate => return at_places(places()?, Float::trunc),
        Precision if is_zero(a) => return Some(a.clone()),
        Precision => {
            let size = if a.mid < 0 { -a.clone() } else { a.clone() };
            let exponent =
                whole(&monotone!(size, log10_ref), Float::floor)?.mid.to_i32_saturating()?;
            return at_places(places()?.saturating_sub(exponent + 1), Float::round_even);
        }
        Count => return Some(a.like(count(&mut balls().map(truth))?)),
        NumberOf => {
            let mut matches = balls().skip(1).map(|it| compare(a, it).map(Ordering::is_eq));
            return Some(a.like(count(&mut matches)?));
        }
        Less => compare(a, b)?.is_lt(),
        AtMost => compare(a, b)?.is_le(),
        Equal => compare(a, b)?.is_eq(),
        AtLeast => compare(a, b)?.is_ge(),
        Greater => compare(a, b)?.is_gt(),
        Unequal => compare(a, b)?.is_ne(),
        Not => !truth(a)?,
        Iff => truth(a)? == truth(b)?,
        AllDifferent => !has_repeat()?,
        SomeSame => has_repeat()?,
        _ => return None,
    };
    Some(a.like(holds.into()))
}

pub(super) fn undefined(like: &Ball) -> Ball {
    Ball::new(like.bits(), f64::NAN)
}

/// What doubles cannot hold counts as undefined, as it does in a solve.
fn is_defined(ball: &Ball) -> bool {
    ball.size() <= f64::MAX
}

fn is_zero(ball: &Ball) -> bool {
    ball.mid.is_zero() && ball.radius.is_zero()
}

/// The order of every number in `a` to every one in `b`.
fn compare(a: &Ball, b: &Ball) -> Option<Ordering> {
    let difference = a - b;
    (difference.excludes_zero() || is_zero(&difference)).then(|| difference.mid.cmp0())?
}

fn truth(ball: &Ball) -> Option<bool> {
    is_defined(ball).then(|| compare(ball, &ball.like(0)))?.map(Ordering::is_ne)
}

/// The integer to which the monotone `round` takes all of `ball`.
fn whole(ball: &Ball, round: fn(Float) -> Float) -> Option<Ball> {
    let low = Float::with_val_round(ball.bits(), &ball.mid - &ball.radius, Round::Down).0;
    let high = Float::with_val_round(ball.bits(), &ball.mid + &ball.radius, Round::Up).0;
    let [low, high] = [low, high].map(round);
    (low == high && is_defined(ball)).then(|| Ball::new(ball.bits(), low))
}

fn power(base: &Ball, exponent: &Ball) -> Ball {
    let is_whole = exponent.radius.is_zero() && exponent.mid.is_integer();
    match exponent
        .mid
        .to_i32_saturating()
        .filter(|it| is_whole && it.unsigned_abs() <= HIGHEST_POWER)
    {
        Some(count) => {
            let size = count.unsigned_abs();
            let product =
                (0..u32::BITS - size.leading_zeros()).rev().fold(base.like(1), |product, bit| {
                    let square = &product * &product;
                    if size >> bit & 1 == 1 { &square * base } else { square }
                });
            if count < 0 { product.recip() } else { product }
        }
        None if is_zero(base) && exponent.is_positive() => base.clone(),
        None => base.power(exponent),
    }
}

fn sin(a: &Ball) -> Ball {
    Ball::new(a.bits(), a.mid.sin_ref()).widened(&a.radius)
}

fn cos(a: &Ball) -> Ball {
    Ball::new(a.bits(), a.mid.cos_ref()).widened(&a.radius)
}

fn cosh(a: &Ball) -> Ball {
    let sinh = monotone!(a, sinh_ref);
    Ball::new(a.bits(), a.mid.cosh_ref()).widened(&above(&sinh.size() * &a.radius))
}

/// The angle of the point (b, a), which jumps where b ≤ 0 and a passes 0.
fn atan2(a: &Ball, b: &Ball) -> Ball {
    if b.is_positive() {
        return monotone!(a * &b.recip(), atan_ref);
    }
    let right_angle =
        &Ball::new(a.bits(), Constant::Pi) * &Ball::new(a.bits(), 0.5_f64.copysign(a.mid.to_f64()));
    &right_angle - &monotone!(b * &a.recip(), atan_ref)
}
