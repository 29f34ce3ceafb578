//! The gradient of gᵀx, from one solve with the transposed block.

use nalgebra::{DMatrix, DVector};

use super::piece::Piece;
use super::roles::Role;
use crate::number::max_abs;
use crate::problem::Lcp;

/// The gradient of gᵀx with respect to the data. It is NaN where there is none.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gradient {
    /// With respect to d.
    pub d: DVector<f64>,
    /// With respect to the lower bounds.
    pub lower: DVector<f64>,
    /// With respect to the upper bounds.
    pub upper: DVector<f64>,
    /// NaN where it is not unique.
    x: Vec<f64>,
}

impl Gradient {
    /// With respect to one entry of M, counted from 0. Panics if M has no such entry.
    pub fn m_entry(&self, row: usize, column: usize) -> f64 {
        let (by_d, x) = (self.d[row], self.x[column]);
        // A factor of 0 leaves no effect, whatever the other would be.
        if by_d == 0.0 || x == 0.0 { 0.0 } else { by_d * x }
    }

    /// With respect to all n² entries of M.
    pub fn m(&self) -> DMatrix<f64> {
        DMatrix::from_fn(self.x.len(), self.x.len(), |i, j| self.m_entry(i, j))
    }

    /// `undetermined` marks the entries of x that are not known to be unique, and `undecided` the
    /// variables at which other solutions may branch off. `None` beyond the range of doubles.
    pub(super) fn new(
        problem: &Lcp,
        piece: &mut Piece,
        (undetermined, undecided): (&[bool], &[usize]),
        g: &[f64],
    ) -> Option<Self> {
        let n = g.len();
        let (mut by_d, mut equations) = (vec![0.0; n], piece.transposed_equations()?);
        let is_unique = equations.cancel(g, g, &mut by_d).is_some();
        // The rows that depend on each other cannot move alone.
        let dependence = equations.kernel(n);
        let (mut by_bounds, mut shifts) = (g.to_vec(), vec![0.0; n]);
        let is_held = |j: usize| piece.roles[j] != Role::Free;
        problem.m().for_each_nonzero_in(is_held, |i, j, value| {
            by_bounds[j] += value * by_d[i];
            shifts[j] += value * dependence[i];
        });
        by_d.iter().chain(&by_bounds).all(|entry| entry.is_finite()).then_some(())?;

        let (rows, columns) = (&piece.scaling.rows, &piece.scaling.columns);
        let noise = |by_rows: &[f64], own: f64| {
            piece.resolution.zero
                * max_abs(by_rows.iter().zip(rows).map(|(v, row)| v / row)).max(own)
        };
        let of_g = noise(&by_d, max_abs(g.iter().zip(columns).map(|(g, column)| g * column)));
        let of_shifts = noise(&dependence, 0.0);
        let is_shifted = |j: usize| (shifts[j] * columns[j]).abs() > of_shifts;
        // Lifting a kink off its bound changes gᵀx at the rate of that bound's gradient.
        let matters = |&j: &usize| is_shifted(j) || (by_bounds[j] * columns[j]).abs() > of_g;
        let mut seeds: Vec<usize> = piece.kinks.iter().copied().filter(matters).collect();
        let hidden = piece.linked(problem, undecided);
        seeds.extend((0..n).filter(|&i| hidden[i] && g[i] != 0.0));
        let is_kinked = piece.linked(problem, &seeds);
        let mut has_none: Vec<bool> = (0..n).map(|j| is_kinked[j] || is_shifted(j)).collect();
        problem.m().for_each_nonzero_in(is_held, |i, j, _| has_none[j] |= is_kinked[i]);

        let unless = |lacks: bool, value: f64| if lacks || !is_unique { f64::NAN } else { value };
        let of = |role: Role, bounds: &[f64]| {
            let entry = |j: usize| unless(has_none[j], by_bounds[j]);
            DVector::from_fn(n, |j, _| {
                if piece.roles[j] == role {
                    entry(j)
                } else if bounds[j].is_finite() {
                    unless(false, 0.0)
                } else {
                    0.0
                }
            })
        };
        Some(Self {
            d: DVector::from_fn(n, |i, _| unless(is_kinked[i] || dependence[i] != 0.0, by_d[i])),
            lower: of(Role::AtLower, problem.lower()),
            upper: of(Role::AtUpper, problem.upper()),
            x: (0..n).map(|j| unless(undetermined[j], piece.x[j])).collect(),
        })
    }
}
