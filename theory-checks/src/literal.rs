//! The paper's formulas as it writes them, in multiprecision. A point z is x followed by y.
//!
//! The solver rearranges them to avoid cancellation and eliminates y. Here extra bits do the first
//! job, and the second is not done.
//!
//! With other bounds than x ≥ 0, the first block of G_θ is 2x less the two halves of a smoothed
//! clamp of w = x − y: l + √((w − l)² + 4μ), and u − √((w − u)² + 4μ). Each is w without its bound.

use std::borrow::Cow;

use rug::ops::Pow;
use rug::{Float, Rational};

use crate::case::Case;

pub type Vector = Vec<Float>;

pub struct Literal<'a> {
    pub case: &'a Case,
    bits: u32,
    /// The nonzeros of each row of M.
    rows: Vec<Vec<(usize, Float)>>,
    d: Vector,
    /// The lower and the upper bound of each variable.
    bounds: Vec<[Option<Float>; 2]>,
    a_to_p: Vector,
    a_to_q: Vector,
}

impl<'a> Literal<'a> {
    pub fn new(case: &'a Case, bits: u32) -> Self {
        let a_to =
            |power: f64| case.a.iter().map(|&a| Float::with_val(bits, a).pow(power)).collect();
        let written = case.written();
        let number = |double: f64, exact: Option<&Rational>| match exact {
            Some(exact) => Float::with_val(bits, exact),
            None => Float::with_val(f64::MANTISSA_DIGITS, double),
        };
        let row = |i: usize| {
            let columns = (0..case.n()).filter(|&j| case.m[i][j] != 0.0);
            columns.map(|j| (j, number(case.m[i][j], written.map(|it| &it.m[i][j])))).collect()
        };
        let rows = (0..case.n()).map(row).collect();
        let d = (0..case.n()).map(|i| number(case.d[i], written.map(|it| &it.d[i]))).collect();
        let sides = case.bounds().into_iter().map(|bound| [bound.lower, bound.upper]);
        let bounds = sides.map(|it| it.map(|side| Some(Float::with_val(bits, side?)))).collect();
        Self { case, bits, rows, d, bounds, a_to_p: a_to(case.p), a_to_q: a_to(case.q) }
    }

    pub fn bits(&self) -> u32 {
        self.bits
    }

    pub fn number<T>(&self, value: T) -> Float
    where
        Float: rug::Assign<T>,
    {
        Float::with_val(self.bits, value)
    }

    pub fn vector(&self, values: &[f64]) -> Vector {
        values.iter().map(|value| self.number(*value)).collect()
    }

    /// (x⁰, y⁰).
    pub fn start(&self) -> Vector {
        self.vector(&[&self.case.x0[..], &self.case.y0].concat())
    }

    /// (b, c).
    pub fn offsets(&self) -> Vector {
        self.vector(&[&self.case.b[..], &self.case.c].concat())
    }

    /// (θa)^q.
    pub fn smoothing(&self, theta: &Float) -> Vector {
        scaled(&self.a_to_q, &self.number(theta).pow(self.case.q))
    }

    /// (θa)ᵖ.
    pub fn shift(&self, theta: &Float) -> Vector {
        scaled(&self.a_to_p, &self.number(theta).pow(self.case.p))
    }

    /// Mx.
    pub fn times(&self, x: &[Float]) -> Vector {
        let row = |row: &Vec<(usize, Float)>| {
            row.iter().fold(self.number(0), |sum, (j, m)| sum + m * &x[*j])
        };
        self.rows.iter().map(row).collect()
    }

    /// f(x), which is Mx + d for an LCP.
    pub fn f(&self, x: &[Float]) -> Vector {
        match &self.case.f {
            Some(f) => f.at(&self.widened(x)),
            None => {
                self.times(x).into_iter().zip(&self.d).map(|(product, d)| product + d).collect()
            }
        }
    }

    /// The (column, slope) entries of each row of ∇f(x).
    pub fn gradients(&self, x: &[Float]) -> Cow<'_, [Vec<(usize, Float)>]> {
        self.case
            .f
            .as_ref()
            .map_or(Cow::Borrowed(&self.rows), |f| f.gradients(&self.widened(x)).into())
    }

    /// The sizes of what each row of f adds up, which is |M||x| + |d| for an LCP.
    pub fn terms(&self, x: &[Float]) -> Vector {
        let row = |(row, d): (&Vec<(usize, Float)>, &Float)| {
            let size = |(j, m): &(usize, Float)| Float::with_val(64, m * &x[*j]).abs();
            row.iter().map(size).fold(Float::with_val(64, d).abs(), |sum, size| sum + size)
        };
        match &self.case.f {
            Some(f) => f.terms(&x.iter().map(|x| Float::with_val(128, x)).collect::<Vector>()),
            None => self.rows.iter().zip(&self.d).map(row).collect(),
        }
    }

    /// `z` at this precision.
    pub fn widened(&self, z: &[Float]) -> Vector {
        z.iter().map(|entry| self.number(entry)).collect()
    }

    /// The point within the bounds of variable `i` that is nearest to `x`.
    pub fn clamp(&self, i: usize, x: Float) -> Float {
        let [lower, upper] = &self.bounds[i];
        upper.iter().fold(lower.iter().fold(x, Float::max), Float::min)
    }

    /// How far `x` lies within the nearer bound of variable `i`, unless that is free.
    pub fn gap(&self, i: usize, x: &Float) -> Option<Float> {
        let [lower, upper] = &self.bounds[i];
        let gaps = lower
            .iter()
            .map(|it| self.number(x - it))
            .chain(upper.iter().map(|it| self.number(it - x)));
        gaps.reduce(|least, gap| least.min(&gap))
    }

    /// Each entry of the first block of G_θ, with its slope in y. That in x is 2 less this.
    pub fn smoothed(&self, theta: &Float, z: &[Float]) -> Vec<[Float; 2]> {
        let entry = |(i, mu): (usize, Float)| {
            let w = self.number(&z[i] - &z[self.case.n() + i]);
            let (mut value, mut slope) = (self.number(&z[i]) * 2u32, self.number(0));
            for (bound, sign) in self.bounds[i].iter().zip([1, -1]) {
                let Some(bound) = bound else {
                    (value, slope) = (value - &w, slope + 1u32);
                    continue;
                };
                let beyond = w.clone() - bound;
                let root = (beyond.clone().square() + mu.clone() * 4u32).sqrt() * sign;
                (value, slope) = (value - bound - &root, slope + beyond / &root);
            }
            [value, slope]
        };
        self.smoothing(theta).into_iter().enumerate().map(entry).collect()
    }

    /// G_θ(z), which is (2.4).
    pub fn g(&self, theta: &Float, z: &[Float]) -> Vector {
        let n = self.case.n();
        let (x, y) = z.split_at(n);
        let (f, shift) = (self.f(x), self.shift(theta));
        let first = self.smoothed(theta, z).into_iter().map(|[value, _]| value);
        first.chain((0..n).map(|i| &y[i] - (shift[i].clone() * &x[i] + &f[i]))).collect()
    }

    /// G_θ(z) − θ(b, c).
    pub fn deviation(&self, theta: &Float, z: &[Float]) -> Vector {
        minus(&self.g(theta, z), &scaled(&self.offsets(), theta))
    }

    pub fn distance(&self, theta: &Float, z: &[Float]) -> Float {
        norm(&self.deviation(theta, z))
    }

    /// The rows of ∇G_θ(z), which is (2.7).
    pub fn jacobian(&self, theta: &Float, z: &[Float]) -> Vec<Vector> {
        let (n, shift) = (self.case.n(), self.shift(theta));
        let (mut rows, gradients) =
            (vec![vec![self.number(0); 2 * n]; 2 * n], self.gradients(&z[..n]));
        for (i, [_, by_y]) in self.smoothed(theta, z).into_iter().enumerate() {
            (rows[i][i], rows[i][n + i]) = (2 - by_y.clone(), by_y);
            gradients[i].iter().for_each(|(j, m)| rows[n + i][*j] -= m);
            rows[n + i][i] -= &shift[i];
            rows[n + i][n + i] += 1;
        }
        rows
    }

    /// The dz with `value` + ∇G_θ(z) dz = 0.
    pub fn direction(&self, theta: &Float, z: &[Float], value: &[Float]) -> Result<Vector, String> {
        let mut rows = self.jacobian(theta, z);
        rows.iter_mut().zip(value).for_each(|(row, value)| row.push(-self.number(value)));
        if eliminate(&mut rows) == 0 {
            return Err("∇G_θ is singular".into());
        }
        let mut step = vec![self.number(0); z.len()];
        for (i, row) in rows.iter().enumerate().rev() {
            step[i] = (&row[z.len()] - dot(&step, row)) / &row[i];
        }
        Ok(step)
    }

    /// det ∇G_θ(z).
    pub fn determinant(&self, theta: &Float, z: &[Float]) -> Float {
        eliminate(&mut self.jacobian(theta, z))
    }

    /// det ∇G_θ(z) over its value for M = 0, with y eliminated and `bits` for the elimination.
    ///
    /// That is det(I + W∇f), where 1/Wᵢ is (θaᵢ)ᵖ plus the first block's slope in x over that in y.
    pub fn relative_determinant(&self, theta: &Float, z: &[Float], bits: u32) -> Float {
        let (n, shift) = (self.case.n(), self.shift(theta));
        let gradients = self.gradients(&z[..n]);
        let row = |(i, [_, by_y]): (usize, [Float; 2])| {
            let inverse = (2u32 - by_y.clone()) / by_y + &shift[i];
            let mut row = vec![Float::new(bits); n];
            gradients[i].iter().for_each(|(j, m)| row[*j] = Float::with_val(bits, m / &inverse));
            row[i] += 1;
            row
        };
        eliminate(&mut self.smoothed(theta, z).into_iter().enumerate().map(row).collect::<Vec<_>>())
    }

    /// The Newton point of Step 2.
    pub fn newton_point(&self, theta: &Float, z: &[Float]) -> Result<Vector, String> {
        Ok(along(
            &self.widened(z),
            &self.number(1),
            &self.direction(theta, z, &self.g(&self.number(0), z))?,
        ))
    }

    /// (x̄, ȳ) of (3.7), for which θ(b + bᵏ) is the first block of G_θ.
    pub fn barred(&self, theta: &Float, z: &[Float]) -> Vector {
        let g = self.g(theta, z);
        z.iter().enumerate().map(|(k, z)| z - g[k % self.case.n()].clone() / 2).collect()
    }
}

/// Makes the square part of `rows` upper triangular, and returns its determinant.
fn eliminate(rows: &mut [Vector]) -> Float {
    let mut determinant = Float::with_val(rows[0][0].prec(), 1);
    for k in 0..rows.len() {
        let is_larger = |i: usize, j: usize| *rows[i][k].as_abs() > *rows[j][k].as_abs();
        let pivot = (k..rows.len()).fold(k, |best, i| if is_larger(i, best) { i } else { best });
        rows.swap(k, pivot);
        let top = rows[k].clone();
        determinant *= if pivot == k { top[k].clone() } else { -top[k].clone() };
        if determinant == 0 {
            break;
        }
        for row in rows[k + 1..].iter_mut().filter(|row| row[k] != 0) {
            let factor = row[k].clone() / &top[k];
            let pairs = row.iter_mut().zip(&top).skip(k).filter(|(_, above)| **above != 0);
            pairs.for_each(|(entry, above)| *entry -= &factor * above);
        }
    }
    determinant
}

/// u − v. Like the functions below, it works at the precision of `u`.
pub fn minus(u: &[Float], v: &[Float]) -> Vector {
    u.iter().zip(v).map(|(u, v)| u.clone() - v).collect()
}

pub fn scaled(u: &[Float], factor: &Float) -> Vector {
    u.iter().map(|u| u.clone() * factor).collect()
}

/// u + `length` v.
pub fn along(u: &[Float], length: &Float, v: &[Float]) -> Vector {
    u.iter().zip(v).map(|(u, v)| u.clone() + length * v).collect()
}

pub fn dot(u: &[Float], v: &[Float]) -> Float {
    u.iter().zip(v).fold(Float::new(u.first().map_or(53, Float::prec)), |sum, (u, v)| sum + u * v)
}

pub fn norm(u: &[Float]) -> Float {
    dot(u, u).sqrt()
}

/// ‖u − v‖ / (1 + ‖v‖).
pub fn gap(u: &[Float], v: &[Float]) -> f64 {
    (norm(&minus(u, v)) / (norm(v) + 1u32)).to_f64()
}

pub fn doubles(u: &[Float]) -> Vec<f64> {
    u.iter().map(Float::to_f64).collect()
}

/// The decimal logarithm, also of numbers beyond the range of doubles.
pub fn log10(value: &Float) -> f64 {
    Float::with_val(64, value).log10().to_f64()
}

/// The largest singular value.
pub fn spectral_norm(matrix: nalgebra::DMatrix<f64>) -> f64 {
    matrix.singular_values().max()
}
