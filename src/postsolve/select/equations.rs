//! The equations yᵢ = 0 in some rows, solved for some variables, whatever their rank, and with the
//! error of the result.

use super::equilibrated::Equilibrated;
use crate::face::{LeastSquares, random_factor};
use crate::linalg::equilibration::equilibrate;
use crate::linalg::multiply;
use crate::linalg::products::Columns;
use crate::number::max_abs;
use crate::presolve::Block;
use crate::structure;

/// The random perturbations of the rows whose largest effect is taken as the error.
const SAMPLES: usize = 4;

/// In multiples of its error: what a residual aims for, what it may be, and from where a value is
/// surely not 0. A value between the last two passes no check.
const AIM: f64 = 0.05;
const ZERO: f64 = 2.0;
const NONZERO: f64 = 20.0;

const MAX_STEPS: usize = 20;

/// A value, and how far the noise of the data moves it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    pub(super) value: f64,
    pub(super) error: f64,
}

impl Estimate {
    /// Whether it has this `sign`, beyond doubt.
    pub(super) fn has_sign(self, sign: f64) -> bool {
        sign * self.value > NONZERO * self.error
    }
}

/// A point that meets the equations to the noise of the data.
pub(super) struct Fit {
    pub(super) x: Vec<Estimate>,
    pub(super) y: Vec<Estimate>,
}

/// Of some rows and columns, each times its unit.
struct Factors {
    indices: [Vec<usize>; 2],
    units: [Vec<f64>; 2],
    inverse: LeastSquares,
}

pub(super) struct Equations<'a> {
    on: &'a Equilibrated<'a>,
    rows: Vec<usize>,
    /// `None` if no variable has its own row, or any other.
    factors: Option<Factors>,
}

impl<'a> Equations<'a> {
    /// One of `rows` and `columns` holds the other.
    pub(super) fn new(
        on: &'a Equilibrated<'a>,
        rows: Vec<usize>,
        columns: Vec<usize>,
    ) -> Option<Self> {
        on.limits.poll().continue_value()?;
        let own = if rows.len() < columns.len() { &rows } else { &columns };
        let factors = match own.is_empty() {
            true => None,
            false => Some(regular(on, own).or_else(|| damped(on, &rows, &columns))?),
        };
        Some(Self { on, rows, factors })
    }

    /// Whether a nonsingular block has been found among them.
    pub(super) fn is_regular(&self) -> bool {
        self.factors.as_ref().is_none_or(|factors| factors.inverse.is_regular())
    }

    /// A point near `x` at which Mx + `d` vanishes in the rows, if one can be found.
    ///
    /// These are proximal steps, with x in twice the precision. `linalg::refine` would undo the
    /// shift, and so take the noise of a singular matrix for rank.
    pub(super) fn fit(&mut self, mut x: Vec<f64>, d: &[f64]) -> Option<Fit> {
        let (problem, m) = (&self.on.problem, Columns::of(self.on.problem.m()));
        let [x_errors, y_errors] = self.errors(&m.affine_with_sizes(&x, d).1)?;
        let (mut low, mut previous) = (vec![0.0; x.len()], f64::INFINITY);
        for steps_left in (0..MAX_STEPS).rev() {
            self.on.limits.poll().continue_value()?;
            let y = m.affine(&low, &problem.slack_with(&x, d));
            let excess = |&i: &usize| y[i] / y_errors[i].max(f64::MIN_POSITIVE);
            let worst = max_abs(self.rows.iter().map(excess));
            if worst <= AIM || (worst <= ZERO && (worst > previous / 2.0 || steps_left == 0)) {
                let pair = |(value, error)| Estimate { value, error };
                let x = x.into_iter().zip(x_errors).map(pair).collect();
                return Some(Fit { x, y: y.into_iter().zip(y_errors).map(pair).collect() });
            }
            previous = worst;
            for ((x, low), step) in x.iter_mut().zip(&mut low).zip(self.step(&y)?) {
                let sum = *x + (*low - step);
                (*x, *low) = (sum, (*low - step) - (sum - *x));
            }
        }
        None
    }

    /// How far x and y move when each row changes by the noise of its `terms`.
    fn errors(&mut self, terms: &[f64]) -> Option<[Vec<f64>; 2]> {
        let (n, noise) = (terms.len(), self.on.resolution.noise);
        let (mut of_x, mut of_y) = (vec![0.0_f64; n], vec![0.0_f64; n]);
        for sample in 0..SAMPLES {
            let change = |i: usize| noise * terms[i] * random_factor(sample, i, n);
            let change: Vec<f64> = (0..n).map(change).collect();
            let dx = self.step(&change)?;
            let dy = multiply(self.on.problem.m(), &dx);
            for i in 0..n {
                of_x[i] = of_x[i].max(dx[i].abs());
                of_y[i] = of_y[i].max(change[i].abs() + (dy[i] - change[i]).abs());
            }
        }
        max_abs(of_y.iter().copied()).is_finite().then_some([of_x, of_y])
    }

    /// The change in x that changes the rows by about `y`.
    fn step(&mut self, y: &[f64]) -> Option<Vec<f64>> {
        let mut dx = vec![0.0; y.len()];
        if let Some(Factors { indices: [rows, columns], units: [by_row, by_column], inverse }) =
            &mut self.factors
        {
            let step = inverse.solve(rows.iter().zip(&*by_row).map(|(&i, unit)| y[i] * unit));
            (0..columns.len()).for_each(|k| dx[columns[k]] = step[k] * by_column[k]);
        }
        dx.iter().all(|dx| dx.is_finite()).then_some(dx)
    }
}

/// The factors of the block `own`, unless it is nearly singular. This is the usual, cheap case.
fn regular(on: &Equilibrated<'_>, own: &[usize]) -> Option<Factors> {
    on.limits.count_factorizations(1);
    let Block { m, scaling, .. } = Block::new(&on.problem, own, on.threads)?;
    let inverse =
        LeastSquares::regular(&m, if on.is_p { 0.0 } else { on.resolution.shift }, on.threads)?;
    Some(Factors {
        indices: [own.into(), own.into()],
        units: [scaling.rows, scaling.columns],
        inverse,
    })
}

fn damped(on: &Equilibrated<'_>, rows: &[usize], columns: &[usize]) -> Option<Factors> {
    let a = structure::submatrix(on.problem.m(), rows, columns).to_sparse();
    let (mut by_row, mut by_column) = (vec![1.0; rows.len()], vec![1.0; columns.len()]);
    equilibrate(&mut by_row, &mut by_column, |j| Columns::of_sparse(&a).column(j));
    on.limits.count_factorizations(1);
    let inverse = LeastSquares::damped(&a, [&by_row, &by_column], on.resolution.shift, on.threads)?;
    Some(Factors { indices: [rows.into(), columns.into()], units: [by_row, by_column], inverse })
}
