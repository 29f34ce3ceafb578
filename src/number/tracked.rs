//! A rounded number with the residue of the exact one: its size from the first, and from the second
//! whether it is 0. Elimination in these finds the exact rank, with stable pivots.

use super::field::Field;
use super::real::Real;
use super::residue::Residue;

#[derive(Clone, Debug)]
pub(crate) struct Tracked<T> {
    pub(crate) value: T,
    pub(crate) residue: Residue,
}

impl<T: Real> Tracked<T> {
    /// Adds `a` times `b`.
    pub(crate) fn add_product(&mut self, a: &Self, b: &Self) {
        let opposite = Self { value: -a.value.clone(), residue: a.residue.negated() };
        self.subtract_product(&opposite, b);
    }
}

impl<T: Real> Field for Tracked<T> {
    fn memory(&self) -> usize {
        self.value.bytes() + size_of::<Residue>()
    }
    fn zero(&self) -> Self {
        Self { value: self.value.like(0.0), residue: Residue(0) }
    }
    #[inline]
    fn is_zero(&self) -> bool {
        self.residue.is_zero()
    }
    fn is_void(&self) -> bool {
        self.is_zero() && self.value == 0.0
    }
    #[inline]
    fn subtract_product(&mut self, a: &Self, b: &Self) {
        self.value.sub_mul(&a.value, &b.value);
        self.residue.subtract_product(&a.residue, &b.residue);
    }
    fn multiply(&mut self, by: &Self) {
        self.value = self.value.clone() * &by.value;
        self.residue.multiply(&by.residue);
    }
    fn inverse(&self) -> Self {
        Self { value: self.value.like(1.0) / &self.value, residue: self.residue.inverse() }
    }
    fn log_size(&self) -> f64 {
        self.value.log_size()
    }
    fn cost(&self) -> u64 {
        10 + 2 * self.value.cost() as u64
    }
}
