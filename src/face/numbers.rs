//! The data of a problem at the precision of a refinement.

use std::cell::OnceCell;

use super::instance::Instance;
use super::place::Place;
use super::rows::sums;
use crate::alarm::Meter;
use crate::budget::Budget;
use crate::linalg::products::Columns;
use crate::number::{Real, Residue, round};
use crate::problem::LcpData;

pub(super) trait Numbers<T> {
    fn zero(&self) -> T;

    /// Mx + d, and its terms in doubles. `None` if the work allowed is used up.
    fn rows(&self, x: &[T]) -> Option<(Vec<T>, Vec<f64>)>;

    fn multiply(&self, v: &[T]) -> Option<Vec<T>>;

    /// The bound of variable `i` at `place`, if it has one.
    fn bound(&self, i: usize, place: Place) -> Option<T>;
}

impl Numbers<f64> for Instance<'_> {
    fn zero(&self) -> f64 {
        0.0
    }

    fn rows(&self, x: &[f64]) -> Option<(Vec<f64>, Vec<f64>)> {
        Some(sums(self.problem, self.threads, x))
    }

    fn multiply(&self, v: &[f64]) -> Option<Vec<f64>> {
        let mut product = vec![0.0; v.len()];
        Columns::of(self.problem.m()).on(self.threads).add_product(v, &mut product);
        Some(product)
    }

    fn bound(&self, i: usize, place: Place) -> Option<f64> {
        Some(place.snap(self.problem.bounds(), i, f64::NAN)).filter(|bound| bound.is_finite())
    }
}

/// The data in more bits than doubles have.
pub(super) struct Wide<'a, T> {
    pub(super) instance: Instance<'a>,
    pub(super) values: &'a LcpData<T>,
    pub(super) zero: T,
    pub(super) residues: &'a Residues<'a>,
    pub(super) budget: &'a Budget<'a>,
}

/// The residues of the same data, in the same order. Only a degenerate face needs them.
pub(super) struct Residues<'a> {
    find: &'a dyn Fn() -> LcpData<Residue>,
    found: OnceCell<LcpData<Residue>>,
}

impl<'a> Residues<'a> {
    pub(super) fn new(find: &'a dyn Fn() -> LcpData<Residue>) -> Self {
        Self { find, found: OnceCell::new() }
    }

    pub(super) fn get(&self) -> &LcpData<Residue> {
        self.found.get_or_init(self.find)
    }
}

impl<T: Real> Wide<'_, T> {
    fn add_product(&self, mut sum: Vec<T>, v: &[T]) -> Option<Vec<T>> {
        let (opposite, mut count): (Vec<T>, _) = (v.iter().map(|v| -v.clone()).collect(), v.len());
        let (mut meter, cost) = (Meter::default(), self.zero.cost());
        for (i, j, value) in self.values.entries().filter(|(_, j, _)| v[*j] != 0.0) {
            (!meter.is_due_after(cost)).then_some(())?;
            sum[i].sub_mul(value, &opposite[j]);
            count += 1;
        }
        self.budget.spend((count * cost) as u64).ok().map(|()| sum)
    }
}

impl<T: Real> Numbers<T> for Wide<'_, T> {
    fn zero(&self) -> T {
        self.zero.clone()
    }

    fn rows(&self, x: &[T]) -> Option<(Vec<T>, Vec<f64>)> {
        let (_, terms) = sums(self.instance.problem, self.instance.threads, &round(x));
        Some((self.add_product(self.values.d.clone(), x)?, terms))
    }

    fn multiply(&self, v: &[T]) -> Option<Vec<T>> {
        self.add_product(vec![self.zero(); v.len()], v)
    }

    fn bound(&self, i: usize, place: Place) -> Option<T> {
        place.bound_in(self.values, i).cloned()
    }
}
