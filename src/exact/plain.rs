//! The plain LCP, x ≥ 0, to which a problem with bounds reduces.

use rug::Rational;

use super::check;
use crate::budget::{Budget, GaveUp};
use crate::linalg::markowitz::{Sparse, equilibrate};
use crate::problem::LcpData;

/// y = Mx + d by columns, with a copy of M in doubles for the choices that need no proof.
pub(super) struct Plain {
    pub columns: Vec<Sparse<Rational>>,
    pub d: Vec<Rational>,
    /// M with its rows multiplied by `by_row` and its columns by `by_column`.
    pub scaled: Vec<Sparse<f64>>,
    pub by_row: Vec<f64>,
    pub by_column: Vec<f64>,
}

/// The face that an approximate solution seems to lie on.
pub(super) struct GuessedFace {
    /// The approximate solution where it is positive, and 0 elsewhere.
    pub x: Vec<f64>,
    /// Where y seems to vanish, which includes where x is positive.
    pub is_tight: Vec<bool>,
}

impl Plain {
    fn new(columns: Vec<Sparse<Rational>>, d: Vec<Rational>) -> Self {
        let round = |column: &Sparse<Rational>| {
            column.iter().map(|(i, value)| (*i, value.to_f64().clamp(f64::MIN, f64::MAX))).collect()
        };
        let mut scaled: Vec<Sparse<f64>> = columns.iter().map(round).collect();
        let (mut by_row, mut by_column) = equilibrate(d.len(), &mut scaled);
        for factor in by_row.iter_mut().chain(&mut by_column) {
            *factor = factor.clamp(f64::MIN_POSITIVE, f64::MAX);
        }
        Self { columns, d, scaled, by_row, by_column }
    }

    pub fn n(&self) -> usize {
        self.d.len()
    }

    /// Mx + d, times a positive number.
    pub fn signs_of_y(&self, x: &[Rational], budget: &Budget) -> Result<Vec<Rational>, GaveUp> {
        let (denominator, x) = check::whole(x);
        let mut y: Vec<Rational> = self.d.iter().map(|d| d.clone() * &denominator).collect();
        for (column, x) in self.columns.iter().zip(&x).filter(|(_, x)| **x != 0) {
            budget.check_limits()?;
            column.iter().for_each(|(i, value)| y[*i] += Rational::from(value * x));
        }
        Ok(y)
    }

    pub fn face_of(&self, x: &[f64]) -> GuessedFace {
        let scaled_x: Vec<f64> = x.iter().zip(&self.by_column).map(|(x, by)| x / by).collect();
        let mut y: Vec<f64> =
            self.d.iter().zip(&self.by_row).map(|(d, by)| d.to_f64() * by).collect();
        let mut sizes: Vec<f64> = y.iter().map(|y| y.abs()).collect();
        for (column, x) in self.scaled.iter().zip(&scaled_x) {
            for &(i, value) in column {
                y[i] += value * x;
                sizes[i] += (value * x).abs();
            }
        }
        let is_positive = |i: usize| scaled_x[i] > y[i].abs() && x[i].is_finite();
        GuessedFace {
            x: (0..self.n()).map(|i| if is_positive(i) { x[i] } else { 0.0 }).collect(),
            is_tight: (0..self.n()).map(|i| is_positive(i) || y[i] <= 1e-10 * sizes[i]).collect(),
        }
    }

    /// The skew problem whose solutions begin with a u ≥ 0 that has Mᵀu ≤ 0 and dᵀu ≤ −1.
    pub fn of_rays(&self) -> Self {
        let n = self.n();
        let mut columns = vec![Vec::new(); 2 * n + 1];
        let d: Sparse<Rational> =
            self.d.iter().cloned().enumerate().filter(|(_, d)| *d != 0).collect();
        for (j, column) in self.columns.iter().chain([&d]).enumerate() {
            column.iter().for_each(|(i, value)| columns[*i].push((n + j, -value.clone())));
            columns[n + j] = column.clone();
        }
        let mut constants = vec![Rational::new(); 2 * n + 1];
        constants[2 * n] = (-1).into();
        Self::new(columns, constants)
    }
}

/// x = origin ± z for one or two plain variables z, or none if x is fixed. A variable with two
/// bounds also has a multiplier for the upper one. The reduction keeps M monotone, or sufficient.
pub(super) struct Reduction {
    pub plain: Plain,
    origin: Vec<Rational>,
    /// For each variable, its plain ones and their signs.
    parts: Vec<Sparse<i32>>,
    /// For each variable with two bounds: itself, and its multiplier.
    multipliers: Vec<(usize, usize)>,
}

impl Reduction {
    pub fn new(data: &LcpData<Rational>) -> Self {
        let (mut origin, mut parts, mut boxed, mut count) = (Vec::new(), Vec::new(), Vec::new(), 0);
        for (i, bounds) in data.lower.iter().zip(&data.upper).enumerate() {
            let signs: &[i32] = match bounds {
                (Some(lower), Some(upper)) if lower == upper => &[],
                (Some(lower), upper) => {
                    boxed.extend(upper.iter().map(|upper| (i, upper.clone() - lower)));
                    &[1]
                }
                (None, Some(_)) => &[-1],
                (None, None) => &[1, -1],
            };
            origin.push(bounds.0.as_ref().or(bounds.1.as_ref()).cloned().unwrap_or_default());
            parts.push((count..).zip(signs.iter().copied()).collect::<Sparse<i32>>());
            count += signs.len();
        }
        let mut d: Vec<Rational> = (parts.iter().zip(check::slack(data, &origin)))
            .flat_map(|(own, y)| own.iter().map(move |(_, sign)| y.clone() * sign))
            .collect();
        let mut columns = vec![Vec::new(); count];
        for (i, j, value) in data.entries() {
            for (row, row_sign) in &parts[i] {
                for (column, sign) in &parts[j] {
                    columns[*column].push((*row, value.clone() * (row_sign * sign)));
                }
            }
        }
        let mut multipliers = Vec::new();
        for (i, width) in boxed {
            let z = parts[i][0].0;
            multipliers.push((i, d.len()));
            columns[z].push((d.len(), (-1).into()));
            columns.push(vec![(z, 1.into())]);
            d.push(width);
        }
        Self { plain: Plain::new(columns, d), origin, parts, multipliers }
    }

    /// The plain variables of the point x with slack y.
    pub fn reduce_point(&self, x: &[f64], y: &[f64]) -> Vec<f64> {
        let origin = self.origin.iter().map(super::convert::nearest);
        let mut z =
            self.reduce_direction(&x.iter().zip(origin).map(|(x, o)| x - o).collect::<Vec<_>>());
        self.multipliers.iter().for_each(|&(i, multiplier)| z[multiplier] = (-y[i]).max(0.0));
        z
    }

    pub fn reduce_direction(&self, u: &[f64]) -> Vec<f64> {
        let mut z = vec![0.0; self.plain.n()];
        for (own, u) in self.parts.iter().zip(u) {
            own.iter().for_each(|&(k, sign)| z[k] = (u * f64::from(sign)).max(0.0));
        }
        z
    }

    pub fn point(&self, z: &[Rational]) -> Vec<Rational> {
        self.direction(z)
            .into_iter()
            .zip(&self.origin)
            .map(|(step, origin)| step + origin)
            .collect()
    }

    pub fn direction(&self, z: &[Rational]) -> Vec<Rational> {
        let add_up = |own: &Sparse<i32>| own.iter().map(|(k, sign)| z[*k].clone() * sign).sum();
        self.parts.iter().map(add_up).collect()
    }
}
