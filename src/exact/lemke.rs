//! Lemke's method from any face. It pivots in multiprecision, and solves the last basis exactly.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::{Float, Rational};

use super::face::restrict;
use super::lifting;
use super::plain::{GuessedFace, Plain};
use crate::budget::{Budget, GaveUp};
use crate::linalg::markowitz::{Factors, Sparse, independent};
use crate::number::Field;

/// Entries that are feasible at the start get this share of the covering vector. Any positive
/// share serves the theory; a small one keeps the path near the face it starts from.
const SMALL_COVER: f64 = 1e-5;

/// Where the path ended. Rounding may have misled it, so these are candidates for the checker.
pub(super) enum End {
    Point(Vec<Rational>),
    /// The x of an unbounded edge, which for monotone M proves the problem infeasible.
    Ray(Vec<Rational>),
    Lost,
}

/// A basis of y − Mx − tc = d. Variables 0..n are y, n..2n are x, and 2n is t.
struct Basis<'a> {
    columns: Vec<Sparse<Float>>,
    d: Vec<Float>,
    basic: Vec<usize>,
    factors: Factors<Float>,
    /// The pivots since the factorization: the position, its inverse, and the rest of the column.
    updates: Vec<(usize, Float, Sparse<Float>)>,
    zero: Float,
    budget: &'a Budget<'a>,
}

/// Follows the path from `face` with `bits` bits. The seed draws the covering vector, whose
/// randomness also breaks every tie.
pub(super) fn solve(
    plain: &Plain,
    face: &GuessedFace,
    bits: u32,
    seed: u64,
    budget: &Budget,
) -> Result<End, GaveUp> {
    let n = plain.n();
    let mut basis = Basis::on(plain, face, bits, budget)?;
    let mut values = basis.solve(basis.d.clone())?;
    let Some(mut leaving) = basis.add_cover(&values, seed) else {
        return exact_point(plain, &basis.basic, budget);
    };
    let mut entering = 2 * n;
    let mut edge = basis.edge(entering)?;
    for _ in 0..1000 + 20 * n {
        let left = std::mem::replace(&mut basis.basic[leaving], entering);
        if left == 2 * n {
            return exact_point(plain, &basis.basic, budget);
        }
        let inverse = edge[leaving].inverse();
        edge[leaving] = basis.zero.clone();
        let rest = edge.into_iter().enumerate().filter(|(_, value)| !value.is_zero()).collect();
        let update = (leaving, inverse, rest);
        apply(&update, &mut values);
        basis.updates.push(update);
        if basis.is_stale() {
            basis.factor()?;
            if basis.factors.pivots().len() < n {
                break;
            }
            values = basis.solve(basis.d.clone())?;
        }
        entering = (left + n) % (2 * n);
        edge = basis.edge(entering)?;
        match basis.blocking(&values, &edge) {
            Some(position) => leaving = position,
            None => return exact_ray(plain, &basis.basic, entering, budget),
        }
    }
    Ok(End::Lost)
}

impl<'a> Basis<'a> {
    /// The complementary basis of as much of `face` as is independent.
    fn on(
        plain: &Plain,
        face: &GuessedFace,
        bits: u32,
        budget: &'a Budget<'a>,
    ) -> Result<Self, GaveUp> {
        let n = plain.n();
        let zero = Float::new(bits);
        let scale = |i: usize, value: &Rational| Float::with_val(bits, value) * plain.by_row[i];
        let units = (0..n).map(|i| vec![(i, zero.clone() + 1)]);
        let of_x = plain.columns.iter().zip(&plain.by_column).map(|(column, by)| {
            column.iter().map(|(i, value)| (*i, scale(*i, value) * -by)).collect()
        });
        let mut basis = Self {
            columns: units.chain(of_x).collect(),
            d: plain.d.iter().enumerate().map(|(i, d)| scale(i, d)).collect(),
            basic: (0..n).collect(),
            factors: Factors::new(0, Vec::new(), budget)?,
            updates: Vec::new(),
            zero,
            budget,
        };
        // For monotone M, independent columns of a principal block give a nonsingular one.
        let tight: Vec<usize> = (0..n).filter(|&j| face.is_tight[j]).collect();
        let block = tight.iter().map(|&j| restrict(&plain.scaled[j], &face.is_tight)).collect();
        for (_, k) in independent(n, block, &|k| face.x[tight[k]] == 0.0, budget)? {
            basis.basic[tight[k]] += n;
        }
        loop {
            basis.factor()?;
            if basis.factors.pivots().len() == n {
                return Ok(basis);
            }
            // Each x that was left out gives way to its y. If only y were, one x must go anyway.
            let mut kept: Vec<usize> = (0..n).collect();
            basis.factors.pivots().for_each(|(_, k)| kept[k] = basis.basic[k]);
            if kept == basis.basic
                && let Some(k) = (0..n).rfind(|&k| kept[k] >= n)
            {
                kept[k] = k;
            }
            basis.basic = kept;
        }
    }

    /// Adds the column of t. Returns the position that t takes, or none if the basis is feasible.
    fn add_cover(&mut self, values: &[Float], seed: u64) -> Option<usize> {
        let worst = values.iter().filter(|value| **value < 0).min_by(|a, b| a.total_cmp(b))?;
        let least = worst.clone() * -SMALL_COVER;
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let cover: Vec<Float> = (values.iter())
            .map(|value| (-value.clone()).max(&least) * random.random_range(1.0..2.0))
            .collect();
        let mut column = vec![self.zero.clone(); values.len()];
        for (&variable, share) in self.basic.iter().zip(&cover) {
            self.columns[variable].iter().for_each(|(i, v)| column[*i].subtract_product(v, share));
        }
        self.columns.push(column.into_iter().enumerate().filter(|(_, v)| !v.is_zero()).collect());
        let ratios = values.iter().zip(&cover).map(|(value, share)| value.clone() / share);
        ratios.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map(|(position, _)| position)
    }

    fn factor(&mut self) -> Result<(), GaveUp> {
        self.budget.spend(5 * self.d.len() as u64 * self.zero.cost())?;
        let columns = self.basic.iter().map(|&variable| self.columns[variable].clone()).collect();
        self.factors = Factors::new(self.d.len(), columns, self.budget)?;
        self.updates.clear();
        Ok(())
    }

    fn update_size(&self) -> usize {
        self.updates.iter().map(|(.., rest)| rest.len() + 1).sum()
    }

    fn is_stale(&self) -> bool {
        self.updates.len() >= 100 || self.update_size() > 2 * self.factors.size()
    }

    fn solve(&self, rhs: Vec<Float>) -> Result<Vec<Float>, GaveUp> {
        let size = self.factors.size() + self.update_size() + 2 * rhs.len();
        self.budget.spend(size as u64 * self.zero.cost() / 2)?;
        let mut x = self.factors.solve(rhs, &self.zero);
        self.updates.iter().for_each(|update| apply(update, &mut x));
        Ok(x)
    }

    /// How fast each basic variable falls as `entering` rises.
    fn edge(&self, entering: usize) -> Result<Vec<Float>, GaveUp> {
        let mut rhs = vec![self.zero.clone(); self.d.len()];
        self.columns[entering].iter().for_each(|(i, value)| rhs[*i] = value.clone());
        self.solve(rhs)
    }

    /// The position of the first variable to reach zero along `edge`. In a tie that is t.
    fn blocking(&self, values: &[Float], edge: &[Float]) -> Option<usize> {
        let ratio = |k: usize| {
            let ratio = values[k].clone() / &edge[k];
            let is_t = self.basic[k] == 2 * values.len();
            if is_t { ratio.clone() - (ratio >> (self.zero.prec() / 2)) } else { ratio }
        };
        let falling = (0..edge.len()).filter(|&k| edge[k] > 0).map(|k| (k, ratio(k)));
        falling.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(position, _)| position)
    }
}

fn apply((position, inverse, rest): &(usize, Float, Sparse<Float>), x: &mut [Float]) {
    if !x[*position].is_zero() {
        x[*position] *= inverse;
        let known = x[*position].clone();
        rest.iter().for_each(|(k, value)| x[*k].subtract_product(value, &known));
    }
}

fn exact_point(plain: &Plain, basic: &[usize], budget: &Budget) -> Result<End, GaveUp> {
    exact_x(plain, basic, plain.d.iter().map(|d| -d.clone()).collect(), budget).map(End::Point)
}

fn exact_ray(
    plain: &Plain,
    basic: &[usize],
    entering: usize,
    budget: &Budget,
) -> Result<End, GaveUp> {
    let n = plain.n();
    let mut rhs = vec![Rational::new(); n];
    match entering.checked_sub(n) {
        Some(j) => plain.columns[j].iter().for_each(|(i, value)| rhs[*i] -= value),
        None => rhs[entering] += 1,
    }
    let mut x = exact_x(plain, basic, rhs, budget)?;
    entering.checked_sub(n).into_iter().for_each(|j| x[j] += 1);
    Ok(End::Ray(x))
}

/// The basic x for which Mx = `rhs` in the rows whose y is not basic.
fn exact_x(
    plain: &Plain,
    basic: &[usize],
    rhs: Vec<Rational>,
    budget: &Budget,
) -> Result<Vec<Rational>, GaveUp> {
    let n = plain.n();
    let (mut is_tight, mut columns) = (vec![true; n], vec![Vec::new(); n]);
    basic.iter().filter(|&&variable| variable < n).for_each(|&i| is_tight[i] = false);
    for j in basic.iter().filter(|&variable| (n..2 * n).contains(variable)).map(|v| v - n) {
        columns[j] = restrict(&plain.columns[j], &is_tight);
    }
    lifting::solve(&columns, &rhs, budget)
}
