//! A nonlinear problem in units that suit one point of it.

use nalgebra_sparse::CscMatrix;

use super::Scaling;
use crate::linalg::{Map, Source, multiply};
use crate::problem::{Bounds, Lcp, Matrix, Storage};

/// Where the units come from.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Units {
    /// The scaling of the linearized problem.
    Linearized,
    /// Each variable's own size, and the size of each row in those.
    OfPoint,
    /// The caller's.
    Given,
}

/// z ↦ `rows` ∘ f(`columns` ∘ z). The factors are powers of 2, so that no point moves off a bound.
///
/// Beyond the bounds it is its value at the nearest point within them, plus the way from there. That
/// adds no solution and keeps a P0 function P0, and f need not be defined there.
pub(crate) struct ScaledMap<'a> {
    map: &'a dyn Source,
    rows: Vec<f64>,
    columns: Vec<f64>,
    bounds: Bounds,
}

impl<'a> ScaledMap<'a> {
    pub(crate) fn new(map: &'a dyn Source, x: &[f64], units: Units) -> Self {
        let ones = || vec![1.0; x.len()];
        let factors = match units {
            Units::Linearized => equilibrate(map, x),
            Units::OfPoint => normalize(map, x),
            Units::Given => None,
        };
        let (rows, columns) = factors.unwrap_or_else(|| (ones(), ones()));
        let (rows, columns) = (powers_of_two(&rows), powers_of_two(&columns));
        let Bounds { lower, upper } = map.bounds();
        let bounds = Bounds { lower: divide(lower, &columns), upper: divide(upper, &columns) };
        Self { map, rows, columns, bounds }
    }

    /// The scaled form of the caller's `x`.
    pub(crate) fn scale(&self, x: &[f64]) -> Vec<f64> {
        divide(x, &self.columns)
    }

    /// The caller's form of the point within the bounds that is nearest to `z`.
    pub(crate) fn unscale(&self, z: &[f64]) -> Vec<f64> {
        (0..z.len()).map(|i| self.map.bounds().clamp(i, z[i] * self.columns[i])).collect()
    }
}

impl Map for ScaledMap<'_> {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn evaluate(&self, z: &[f64]) -> Option<Vec<f64>> {
        let mut f = self.map.evaluate(&self.unscale(z))?;
        (0..z.len()).for_each(|i| f[i] = self.rows[i] * f[i] + (z[i] - self.bounds.clamp(i, z[i])));
        f.iter().all(|f| f.is_finite()).then_some(f)
    }

    fn jacobian(&self, z: &[f64]) -> Option<Matrix> {
        let jacobian = self.map.jacobian_within(&self.unscale(z))?;
        let outside: Vec<f64> =
            (0..z.len()).map(|j| f64::from(self.bounds.clamp(j, z[j]) != z[j])).collect();
        let factor = |i: usize, j: usize| self.rows[i] * self.columns[j] * (1.0 - outside[j]);
        Some(rebuild(&jacobian, factor, &outside)).filter(|m| m.check_finite("").is_ok())
    }
}

/// `m` with each entry times its `factor`, plus `diagonal`. A sparse matrix keeps its zeros.
fn rebuild(m: &Matrix, factor: impl Fn(usize, usize) -> f64, diagonal: &[f64]) -> Matrix {
    match m.storage() {
        Storage::Dense(m) => {
            let mut m = m.map_with_location(|i, j, value| factor(i, j) * value);
            diagonal.iter().enumerate().for_each(|(i, added)| m[(i, i)] += added);
            m.into()
        }
        Storage::Sparse(m) => {
            let room = m.nnz() + diagonal.len();
            let (mut rows, mut values) = (Vec::with_capacity(room), Vec::with_capacity(room));
            let mut starts = vec![0];
            for (j, column) in m.col_iter().enumerate() {
                let own = rows.len() + column.row_indices().partition_point(|&i| i < j);
                rows.extend(column.row_indices());
                let entries = column.row_indices().iter().zip(column.values());
                values.extend(entries.map(|(&i, value)| factor(i, j) * value));
                if rows.get(own) != Some(&j) {
                    rows.insert(own, j);
                    values.insert(own, 0.0);
                }
                values[own] += diagonal[j];
                starts.push(rows.len());
            }
            let rebuilt = CscMatrix::try_from_csc_data(m.nrows(), m.ncols(), starts, rows, values);
            rebuilt.expect("each column stays in order").into()
        }
    }
}

/// The LCP that agrees with f at `x` to first order.
fn linearize(jacobian: Matrix, x: &[f64], f: &[f64], bounds: &Bounds) -> Option<Lcp> {
    let d: Vec<f64> = f.iter().zip(multiply(&jacobian, x)).map(|(f, slope)| f - slope).collect();
    let mut problem = Lcp::new(jacobian, &d).ok()?;
    problem.set_bounds(bounds.clone());
    Some(problem)
}

fn equilibrate(map: &dyn Source, x: &[f64]) -> Option<(Vec<f64>, Vec<f64>)> {
    let problem = linearize(map.jacobian_within(x)?, x, &map.evaluate(x)?, map.bounds())?;
    let scaling = Scaling::of(&problem);
    let unit = scaling.unit(&problem);
    let rows = scaling.rows.iter().map(|row| row / unit).collect();
    Some((rows, scaling.columns.iter().map(|column| column * unit).collect()))
}

fn normalize(map: &dyn Source, x: &[f64]) -> Option<(Vec<f64>, Vec<f64>)> {
    let columns = sizes(x);
    let mut largest: Vec<f64> = map.evaluate(x)?.iter().map(|f| f.abs()).collect();
    map.jacobian_within(x)?
        .for_each_nonzero(|i, j, value| largest[i] = largest[i].max(value.abs() * columns[j]));
    Some((largest.iter().map(|size| size.recip()).collect(), columns))
}

/// |x|, with 1 in place of 0.
pub(crate) fn sizes(x: &[f64]) -> Vec<f64> {
    x.iter().map(|x| if x.is_normal() { x.abs() } else { 1.0 }).collect()
}

fn powers_of_two(factors: &[f64]) -> Vec<f64> {
    sizes(factors).iter().map(|factor| factor.log2().round().clamp(-500.0, 500.0).exp2()).collect()
}

fn divide(values: &[f64], by: &[f64]) -> Vec<f64> {
    values.iter().zip(by).map(|(value, by)| value / by).collect()
}
