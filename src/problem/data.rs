//! A problem's numbers in any type: doubles to solve with, or rationals to prove with.

use nalgebra::DMatrix;

use super::{Lcp, Matrix, compress};
use crate::error::Result;

/// The entries of a square matrix.
#[derive(Clone, Debug, PartialEq)]
pub enum Entries<T> {
    /// All n² entries, column by column.
    Dense(Vec<T>),
    /// (row, column, value), counted from 0, in any order. Repeated entries add up.
    Sparse(Vec<(usize, usize, T)>),
}

/// An LCP whose matrix has the size of `d`, and whose missing bounds are `None`.
#[derive(Clone, Debug, PartialEq)]
pub struct LcpData<T> {
    pub m: Entries<T>,
    pub d: Vec<T>,
    pub lower: Vec<Option<T>>,
    pub upper: Vec<Option<T>>,
}

impl<T> LcpData<T> {
    pub fn n(&self) -> usize {
        self.d.len()
    }

    /// The stored entries of M as (row, column, value).
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, &T)> + '_ {
        let n = self.n();
        let (dense, sparse): (&[T], &[_]) = match &self.m {
            Entries::Dense(values) => (values, &[]),
            Entries::Sparse(triplets) => (&[], triplets),
        };
        let dense = dense.iter().enumerate().map(move |(k, value)| (k % n, k / n, value));
        sparse.iter().map(|(i, j, value)| (*i, *j, value)).chain(dense)
    }

    /// The same problem with every number converted.
    pub fn map<U>(&self, convert: impl Fn(&T) -> U) -> LcpData<U> {
        let bounds =
            |side: &[Option<T>]| side.iter().map(|bound| bound.as_ref().map(&convert)).collect();
        LcpData {
            m: match &self.m {
                Entries::Dense(values) => Entries::Dense(values.iter().map(&convert).collect()),
                Entries::Sparse(_) => Entries::Sparse(
                    self.entries().map(|(i, j, value)| (i, j, convert(value))).collect(),
                ),
            },
            d: self.d.iter().map(&convert).collect(),
            lower: bounds(&self.lower),
            upper: bounds(&self.upper),
        }
    }
}

impl LcpData<f64> {
    /// The numbers of `problem`.
    pub fn of(problem: &Lcp) -> Self {
        let mut triplets =
            Vec::with_capacity(problem.m().saddle().map_or(0, |it| it.columns.len()));
        problem.m().for_each_nonzero(|i, j, value| triplets.push((i, j, value)));
        let bounds =
            |side: &[f64]| side.iter().map(|&bound| bound.is_finite().then_some(bound)).collect();
        Self {
            m: Entries::Sparse(triplets),
            d: problem.d().to_vec(),
            lower: bounds(problem.lower()),
            upper: bounds(problem.upper()),
        }
    }

    /// The validated problem. Whoever built `self` has kept M's entries within its size.
    pub fn into_lcp(self) -> Result<Lcp> {
        let n = self.n();
        let m: Matrix = match self.m {
            Entries::Dense(values) => DMatrix::from_vec(n, n, values).into(),
            Entries::Sparse(triplets) => compress(n, n, &triplets).into(),
        };
        let bounds = |side: &[Option<f64>], none: f64| -> Vec<f64> {
            side.iter().map(|bound| bound.unwrap_or(none)).collect()
        };
        Lcp::new(m, &self.d)?.with_bounds(
            &bounds(&self.lower, f64::NEG_INFINITY),
            &bounds(&self.upper, f64::INFINITY),
        )
    }
}
