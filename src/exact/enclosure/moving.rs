//! The problem in the variables that move within a box.

use rug::Rational;

use super::interval::{Interval, Row, product_above, sum_above};

/// How one side of the box lies to the bounds of its variable.
#[derive(Clone, Copy)]
pub(super) struct Side {
    /// A lower bound on the radius.
    pub room: f64,
    /// Whether the centre is on the lower bound, and on the upper one.
    is_on: [bool; 2],
    /// Whether a solution in the box may have this variable on a bound.
    pub reaches_bound: bool,
}

impl Side {
    pub fn new(
        centre: &Rational,
        radius: &Rational,
        [low, high]: [&Rational; 2],
        [lower, upper]: [&Option<Rational>; 2],
    ) -> Result<Self, &'static str> {
        let (lower, upper) = (lower.as_ref(), upper.as_ref());
        if *radius < 0 {
            return Err("the lower end is above the upper one");
        }
        if lower.is_some_and(|it| centre < it) || upper.is_some_and(|it| centre > it) {
            return Err("the centre of the box is outside the bounds");
        }
        Ok(Self {
            room: Interval::from(radius).low().max(0.0),
            is_on: [lower, upper].map(|bound| bound == Some(centre)),
            reaches_bound: lower.is_some_and(|it| low <= it) || upper.is_some_and(|it| high >= it),
        })
    }
}

/// A bound on the part of `y` that no bound excuses at the centre.
pub(super) fn pull(side: &Side, y: Interval) -> f64 {
    if !y.size().is_finite() {
        return f64::INFINITY;
    }
    let up = if side.is_on[1] { 0.0 } else { -y.low() };
    let down = if side.is_on[0] { 0.0 } else { y.high() };
    up.max(down).max(0.0)
}

/// A bound on how far a row changes if each variable but `except` moves by its distance.
pub(super) fn spread(row: &Row, distances: &[f64], except: Option<usize>) -> f64 {
    let terms = row.iter().filter(|entry| Some(entry.0) != except);
    terms.fold(0.0, |sum, &(j, slope)| sum_above(sum, product_above(slope.size(), distances[j])))
}

/// A square system: its values at the centre, and its slopes on the box.
pub(super) struct Moving {
    pub sides: Vec<Side>,
    pub values: Vec<Interval>,
    pub slopes: Vec<Row>,
}

impl Moving {
    /// The rows and columns that `moves` lists, which are all that have slopes.
    pub fn new(moves: &[usize], sides: &[Side], values: &[Interval], slopes: &[Row]) -> Self {
        let mut places = vec![usize::MAX; sides.len()];
        moves.iter().enumerate().for_each(|(k, &i)| places[i] = k);
        let row = |&i: &usize| slopes[i].iter().map(|&(j, slope)| (places[j], slope)).collect();
        Self {
            sides: moves.iter().map(|&i| sides[i]).collect(),
            values: moves.iter().map(|&i| values[i]).collect(),
            slopes: moves.iter().map(row).collect(),
        }
    }

    pub fn n(&self) -> usize {
        self.sides.len()
    }

    pub fn pull(&self, i: usize) -> f64 {
        pull(&self.sides[i], self.values[i])
    }

    /// Lower bounds on the diagonal, if all are positive.
    pub fn diagonal(&self) -> Option<Vec<f64>> {
        let own = |(i, row): (usize, &Row)| {
            Some(row.iter().find(|entry| entry.0 == i)?.1.low()).filter(|low| *low > 0.0)
        };
        self.slopes.iter().enumerate().map(own).collect()
    }
}
