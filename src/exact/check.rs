//! The checker. It multiplies and compares rationals, and trusts no other code of this crate.

use rug::{Integer, Rational};

use crate::problem::LcpData;

type Data = LcpData<Rational>;

/// The first place where a claim fails. Rows and columns count from 1.
pub type Verdict = Result<(), String>;

/// Where a solution has xᵢ: anywhere, at a bound, or wherever yᵢ = 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Any,
    Lower,
    Inside,
    Upper,
}

/// Advice on a set of places, from anyone: a ray that rules it out, or a variable to split on.
pub enum Hint {
    Ray(Vec<Rational>),
    Split(usize),
}

/// The size of x − clamp(x − y) for variable `i`, which is |min(x, y)| for x ≥ 0.
pub fn violation(data: &Data, i: usize, x: &Rational, y: &Rational) -> Rational {
    let below = data.lower[i].iter().fold(y.clone(), |y, lower| y.min(x.clone() - lower));
    data.upper[i].iter().fold(below, |y, upper| y.max(x.clone() - upper)).abs()
}

/// No violation is above `allowed`.
pub fn solution(data: &Data, x: &[Rational], allowed: &Rational) -> Verdict {
    sized(data, x)?;
    for (i, (y, x)) in slack(data, x).iter().zip(x).enumerate() {
        if violation(data, i, x, y) > *allowed {
            let (x, y) = (x.to_f64(), y.to_f64());
            return Err(format!("row {}: x = {x:?} and y = {y:?} are not complementary", i + 1));
        }
    }
    Ok(())
}

/// uᵀy ≥ 0 at every solution with these places, yet uᵀ(Mx + d) < 0 wherever they allow x to be.
pub fn ray(data: &Data, places: &[Place], u: &[Rational]) -> Verdict {
    sized(data, u)?;
    let (_, u) = whole(u);
    let mut slopes = vec![Rational::new(); data.n()];
    for (i, j, entry) in data.entries().filter(|(i, ..)| u[*i] != 0) {
        slopes[j] += Rational::from(entry * &u[i]);
    }
    let mut highest = Rational::new();
    for (i, slope) in slopes.into_iter().enumerate() {
        let (lower, upper) = (&data.lower[i], &data.upper[i]);
        let (lower, upper, y_may_be_positive, y_may_be_negative) = match places[i] {
            Place::Any => (lower, upper, lower.is_some(), upper.is_some()),
            Place::Lower => (lower, lower, true, false),
            Place::Inside => (lower, upper, false, false),
            Place::Upper => (upper, upper, false, true),
        };
        if (u[i] > 0 && y_may_be_negative) || (u[i] < 0 && y_may_be_positive) {
            return Err(format!("row {}: u has the wrong sign", i + 1));
        }
        match if slope > 0 { upper } else { lower } {
            Some(bound) => highest += slope * bound,
            None if slope == 0 => {}
            None => return Err(format!("column {}: M'u has the wrong sign", i + 1)),
        }
        highest += Rational::from(&data.d[i] * &u[i]);
    }
    if highest < 0 { Ok(()) } else { Err("u'(Mx + d) is not negative for every x".into()) }
}

/// No solution has these places: a ray rules them out, or each case of one more variable does.
pub fn no_solution(
    data: &Data,
    places: &[Place],
    hint: &mut dyn FnMut(&[Place]) -> Option<Hint>,
) -> Verdict {
    match hint(places) {
        Some(Hint::Ray(u)) => ray(data, places, &u),
        Some(Hint::Split(i)) if places.get(i) == Some(&Place::Any) => {
            let lower = data.lower[i].as_ref().map(|_| Place::Lower);
            let upper = data.upper[i].as_ref().map(|_| Place::Upper);
            [lower, Some(Place::Inside), upper].into_iter().flatten().try_for_each(|place| {
                let case = [&places[..i], &[place], &places[i + 1..]].concat();
                no_solution(data, &case, hint)
            })
        }
        _ => Err("a face is not ruled out".into()),
    }
}

/// y = Mx + d.
pub fn slack(data: &Data, x: &[Rational]) -> Vec<Rational> {
    slack_unless(data, x, || false).unwrap_or_default()
}

/// y = Mx + d, or `None` as soon as the caller `must_stop`.
pub fn slack_unless(
    data: &Data,
    x: &[Rational],
    mut must_stop: impl FnMut() -> bool,
) -> Option<Vec<Rational>> {
    let (denominator, x) = whole(x);
    let mut y: Vec<Rational> = data.d.iter().map(|d| d.clone() * &denominator).collect();
    for (i, j, entry) in data.entries().filter(|(_, j, _)| x[*j] != 0) {
        (!must_stop()).then_some(())?;
        y[i] += Rational::from(entry * &x[j]);
    }
    y.into_iter().map(|y| (!must_stop()).then(|| y / &denominator)).collect()
}

/// A common denominator of `v`, and the numerators over it. Sums of those need no long gcd.
pub fn whole(v: &[Rational]) -> (Integer, Vec<Integer>) {
    let common = v.iter().fold(Integer::from(1), |common, entry| common.lcm(entry.denom()));
    let numerators = v.iter().map(|entry| common.clone() / entry.denom() * entry.numer()).collect();
    (common, numerators)
}

fn sized(data: &Data, v: &[Rational]) -> Verdict {
    if v.len() == data.n() {
        Ok(())
    } else {
        Err(format!("{} entries for {} rows", v.len(), data.n()))
    }
}
