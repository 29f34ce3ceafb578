//! Where x and s = Mx can lie within given intervals: a dense primal simplex method, for small n.
//!
//! The pivots are Bareiss's, so every entry is an integer and no gcd is taken.

use std::cmp::Ordering;
use std::rc::Rc;

use rug::ops::NegAssign;
use rug::{Integer, Rational};

use crate::budget::{Budget, GaveUp};

/// After so many steps of length 0, Bland's rule takes over, which cannot cycle.
const MAX_STALLS: usize = 8;

/// A lower and an upper bound, either of which may be missing.
pub(crate) type Interval = (Option<Rational>, Option<Rational>);

pub(super) enum Found {
    /// x, followed by Mx.
    Point(Vec<Rational>),
    /// A u with uᵀs > uᵀMx for every x in its intervals and every s in those of Mx.
    Ray(Vec<Rational>),
}

/// A basic variable: its value, and its rate by each nonbasic one, over a positive denominator.
#[derive(Clone)]
struct Row {
    variable: usize,
    value: Integer,
    rates: Vec<Integer>,
    /// The determinant at the last pivot that changed this row.
    denominator: Integer,
}

/// How far a variable is to be moved.
#[derive(Clone, Copy)]
enum Goal<'a> {
    Level(&'a Integer),
    /// By any amount. The step is only shown to exist.
    Nudge,
    Endless,
}

/// The equations s = Mx solved for n of the variables (x, s). Each search starts from the last.
///
/// A `sign` is 1 for upwards and −1 for downwards.
#[derive(Clone)]
pub(super) struct Simplex {
    rows: Vec<Row>,
    /// The variable of each column.
    nonbasic: Vec<usize>,
    /// Those of the variables that have no row.
    values: Vec<Integer>,
    ends: Vec<[Option<Integer>; 2]>,
    /// Each variable is held times this, which makes its ends and its row integers.
    scales: Rc<[Integer]>,
    determinant: Integer,
}

impl Simplex {
    /// Every end and level that is given later is an integer, or ± one of the `levels`.
    pub fn new<'a>(
        n: usize,
        entries: impl Iterator<Item = (usize, usize, &'a Rational)>,
        levels: impl IntoIterator<Item = &'a Rational>,
    ) -> Self {
        let mut m = vec![vec![Rational::new(); n]; n];
        entries.for_each(|(i, j, value)| m[i][j] += value);
        let unit = levels.into_iter().fold(Integer::from(1), |unit, it| unit.lcm(it.denom()));
        let (mut scales, mut rows) = (vec![unit.clone(); n], Vec::new());
        for (variable, row) in (n..).zip(m) {
            let (common, rates) = super::check::whole(&row);
            scales.push(common * &unit);
            rows.push(Row { variable, value: Integer::new(), rates, denominator: 1.into() });
        }
        Self {
            rows,
            nonbasic: (0..n).collect(),
            values: vec![Integer::new(); 2 * n],
            ends: vec![[None, None]; 2 * n],
            scales: scales.into(),
            determinant: 1.into(),
        }
    }

    /// Searches within the 2n `intervals`. No variable has been [fixed](Self::fix).
    pub fn find(&mut self, intervals: &[Interval], budget: &Budget) -> Result<Found, GaveUp> {
        for (v, (low, high)) in intervals.iter().enumerate() {
            self.ends[v] = [low, high].map(|end| end.as_ref().map(|end| self.scaled(v, end)));
            self.values[v] = self.ends[v].iter().flatten().next().cloned().unwrap_or_default();
        }
        for row in &mut self.rows {
            budget.spend(work_of(row))?;
            let terms = row.rates.iter().zip(&self.nonbasic);
            row.value = terms.fold(Integer::new(), |sum, (rate, &v)| sum + rate * &self.values[v]);
        }
        // A variable that is within its interval stays there while the next is moved.
        for v in 0..intervals.len() {
            for (end, sign) in self.ends[v].clone().iter().zip([1, -1]) {
                if let Some(end) = end
                    && !self.push(v, sign, Goal::Level(end), budget)?
                {
                    return Ok(Found::Ray(self.ray(v, sign)));
                }
            }
        }
        Ok(Found::Point((0..intervals.len()).map(|v| self.value(v)).collect()))
    }

    /// The multipliers of s in the row that keeps the basic `v` from moving.
    fn ray(&self, v: usize, sign: i32) -> Vec<Rational> {
        let (n, row) = (self.rows.len(), self.row(v).expect("the others are within their ends"));
        let mut u = vec![Integer::new(); 2 * n];
        self.nonbasic.iter().zip(&row.rates).for_each(|(&w, rate)| u[w] -= rate);
        u[v] += &row.denominator;
        u.into_iter().zip(&*self.scales).skip(n).map(|(u, by)| (u * by * sign).into()).collect()
    }

    pub fn value(&self, v: usize) -> Rational {
        match self.row(v) {
            Some(row) => (row.value.clone(), row.denominator.clone() * &self.scales[v]).into(),
            None => (&self.values[v], &self.scales[v]).into(),
        }
    }

    /// The sign of `v` − `level`.
    pub fn side(&self, v: usize, level: &Rational) -> i32 {
        self.excess(v, &self.scaled(v, level)).cmp0() as i32
    }

    /// Adds that `sign` (`v` − `level`) ≥ 0, and returns whether any point is left.
    pub fn narrow(
        &mut self,
        (v, sign, level): (usize, i32, &Rational),
        budget: &Budget,
    ) -> Result<bool, GaveUp> {
        let level = self.scaled(v, level);
        let is_reached = self.push(v, sign, Goal::Level(&level), budget)?;
        self.ends[v][usize::from(sign < 0)] = Some(level);
        Ok(is_reached)
    }

    /// Adds that `v` = `level`, which is within its ends, and returns whether any point is left.
    /// That takes a column away for good.
    pub fn fix(&mut self, v: usize, level: &Rational, budget: &Budget) -> Result<bool, GaveUp> {
        if !(self.narrow((v, 1, level), budget)? && self.narrow((v, -1, level), budget)?) {
            return Ok(false);
        }
        if let Some(r) = self.rows.iter().position(|row| row.variable == v)
            && let Some(c) = self.rows[r].rates.iter().position(|rate| *rate != 0)
        {
            self.pivot(r, c, self.scaled(v, level), budget)?;
        }
        if let Some(c) = self.nonbasic.iter().position(|&w| w == v) {
            self.nonbasic.swap_remove(c);
            self.rows.iter_mut().for_each(|row| drop(row.rates.swap_remove(c)));
        }
        Ok(true)
    }

    /// Whether some point has `sign` (`v` − `level`) > 0.
    pub fn can_pass(
        &mut self,
        (v, sign, level): (usize, i32, &Rational),
        budget: &Budget,
    ) -> Result<bool, GaveUp> {
        let level = self.scaled(v, level);
        Ok(self.excess(v, &level).cmp0() as i32 == sign
            || (self.push(v, sign, Goal::Level(&level), budget)?
                && self.push(v, sign, Goal::Nudge, budget)?))
    }

    /// The least and the greatest value of `v`.
    pub fn range(&mut self, v: usize, budget: &Budget) -> Result<Interval, GaveUp> {
        let mut end =
            |sign: i32| Ok((!self.push(v, sign, Goal::Endless, budget)?).then(|| self.value(v)));
        Ok((end(-1)?, end(1)?))
    }

    /// log₂ of the shortest move of one nonbasic variable that would bring `v` to `level`, if
    /// nothing were in the way. It is infinite if none can.
    pub fn distance(&self, v: usize, level: &Rational) -> f64 {
        let excess = self.excess(v, &self.scaled(v, level));
        let moves = self.moves(v, -(excess.cmp0() as i32));
        log_size(&excess) - moves.map(|(.., steepness)| steepness).fold(f64::NEG_INFINITY, f64::max)
    }

    /// About the bytes that a copy takes.
    pub fn bytes(&self) -> usize {
        let of_entry = 32 + self.determinant.significant_bits() as usize / 8;
        self.rows.len() * (self.nonbasic.len() + 8) * of_entry
    }

    fn scaled(&self, v: usize, level: &Rational) -> Integer {
        Integer::from(level.numer() * &self.scales[v]).div_exact(level.denom())
    }

    fn row(&self, v: usize) -> Option<&Row> {
        self.rows.iter().find(|row| row.variable == v)
    }

    /// `v` − `level`, times the denominator of its row if it has one.
    fn excess(&self, v: usize, level: &Integer) -> Integer {
        self.row(v).map_or_else(|| (&self.values[v] - level).into(), |row| row.excess(level))
    }

    fn end(&self, v: usize, sign: i32) -> Option<&Integer> {
        self.ends[v][usize::from(sign > 0)].as_ref()
    }

    /// The columns that can move `v` this way, each with its own way and log₂ of the rate.
    fn moves(&self, v: usize, sign: i32) -> impl Iterator<Item = (usize, i32, f64)> {
        let row = self.row(v);
        self.nonbasic.iter().enumerate().filter_map(move |(c, &w)| {
            let way = sign * row.map_or(i32::from(w == v), |row| row.rates[c].cmp0() as i32);
            (way != 0 && self.end(w, way) != Some(&self.values[w])).then(|| {
                (c, way, row.map_or(0.0, |row| log_size(&row.rates[c])) + log_size(&self.scales[w]))
            })
        })
    }

    /// Moves `v` until it meets the `goal` or can go no further, and returns whether it has met it.
    fn push(&mut self, v: usize, sign: i32, goal: Goal, budget: &Budget) -> Result<bool, GaveUp> {
        let level = if let Goal::Level(level) = goal { Some(level) } else { None };
        let mut stalls = 0;
        while level.is_none_or(|level| self.excess(v, level).cmp0() as i32 == -sign) {
            budget.spend(200 * (self.rows.len() as u64 + 1))?;
            let entering = match stalls < MAX_STALLS {
                true => self.moves(v, sign).max_by(|a, b| a.2.total_cmp(&b.2)),
                false => self.moves(v, sign).min_by_key(|(c, ..)| self.nonbasic[*c]),
            };
            let Some((c, way, _)) = entering else { return Ok(false) };
            let end = |w: usize, way: i32| level.filter(|_| w == v).or(self.end(w, way));
            let Some(Obstacle { row, end, gap, .. }) = self.obstacle(c, way, v, end) else {
                return Ok(true);
            };
            if gap != 0 && matches!(goal, Goal::Nudge) {
                break;
            }
            stalls = if gap == 0 { stalls + 1 } else { 0 };
            let end = end.clone();
            match row {
                Some(r) => self.pivot(r, c, end, budget)?,
                None => {
                    let step = gap * way;
                    self.rows.iter_mut().for_each(|row| row.value += &row.rates[c] * &step);
                    self.values[self.nonbasic[c]] = end;
                }
            }
        }
        Ok(true)
    }

    /// The `end` that is met first as column `c` moves this `way`. In a tie that is the one of
    /// `preferred`, or else of the least variable.
    fn obstacle<'a>(
        &'a self,
        c: usize,
        way: i32,
        preferred: usize,
        end: impl Fn(usize, i32) -> Option<&'a Integer>,
    ) -> Option<Obstacle<'a>> {
        let own = end(self.nonbasic[c], way).map(|end| {
            let (variable, rate) = (self.nonbasic[c], Integer::ONE);
            let gap = Integer::from(end - &self.values[variable]).abs();
            Obstacle { row: None, variable, end, gap, rate }
        });
        let others = self.rows.iter().enumerate().filter_map(|(r, row)| {
            let (variable, rate) = (row.variable, &row.rates[c]);
            let way = Some(way * rate.cmp0() as i32).filter(|&way| way != 0)?;
            let end = end(variable, way)?;
            let gap = row.excess(end) * -way;
            (gap >= 0).then_some(Obstacle { row: Some(r), variable, end, gap, rate })
        });
        let rank = |it: &Obstacle| (it.variable != preferred, it.variable);
        own.into_iter().chain(others).min_by(|a, b| a.cmp_steps(b).then(rank(a).cmp(&rank(b))))
    }

    /// Exchanges the variables of row `r` and column `c`. The first comes to rest at `level`.
    fn pivot(&mut self, r: usize, c: usize, level: Integer, budget: &Budget) -> Result<(), GaveUp> {
        let mut top = self.rows.swap_remove(r);
        top.value = top.excess(&level);
        if top.denominator != self.determinant {
            for entry in top.rates.iter_mut().chain([&mut top.value]) {
                *entry *= &self.determinant;
                entry.div_exact_mut(&top.denominator);
            }
        }
        // Solve the row for the entering variable.
        let mut pivot = std::mem::replace(&mut top.rates[c], -self.determinant.clone());
        if pivot.cmp0() == Ordering::Greater {
            top.rates.iter_mut().chain([&mut top.value]).for_each(NegAssign::neg_assign);
        }
        pivot.abs_mut();
        top.denominator.clone_from(&pivot);
        let work = work_of(&top);
        for row in self.rows.iter_mut().filter(|row| row.rates[c] != 0) {
            budget.spend(work)?;
            let factor = std::mem::take(&mut row.rates[c]);
            let pairs = row.rates.iter_mut().zip(&top.rates).chain([(&mut row.value, &top.value)]);
            for (entry, above) in pairs.filter(|(entry, above)| **entry != 0 || **above != 0) {
                *entry *= &pivot;
                *entry += &factor * above;
                entry.div_exact_mut(&row.denominator);
            }
            row.denominator.clone_from(&pivot);
        }
        self.values[top.variable] = level;
        std::mem::swap(&mut top.variable, &mut self.nonbasic[c]);
        top.value += &self.values[top.variable] * &pivot;
        self.rows.push(top);
        self.determinant = pivot;
        Ok(())
    }
}

impl Row {
    fn excess(&self, level: &Integer) -> Integer {
        self.value.clone() - level * &self.denominator
    }
}

/// The end of a variable, which a column meets after a step of `gap` / |`rate`|.
struct Obstacle<'a> {
    /// `None` for the variable of that column.
    row: Option<usize>,
    variable: usize,
    end: &'a Integer,
    gap: Integer,
    rate: &'a Integer,
}

impl Obstacle<'_> {
    fn cmp_steps(&self, other: &Self) -> Ordering {
        Integer::from(&self.gap * other.rate).cmp_abs(&Integer::from(&other.gap * self.rate))
    }
}

fn log_size(value: &Integer) -> f64 {
    let (fraction, exponent) = value.to_f64_exp();
    fraction.abs().log2() + f64::from(exponent)
}

/// Of adding a multiple of `row` to another.
fn work_of(row: &Row) -> u64 {
    let of_entry = |entry: &Integer| {
        let words =
            u64::from(entry.significant_bits().max(row.denominator.significant_bits()) / 64);
        if *entry == 0 { 20 } else { 70 + 25 * words + 2 * words * words }
    };
    row.rates.iter().chain([&row.value]).map(of_entry).sum()
}
