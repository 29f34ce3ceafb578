//! A program's numbers in any type, and its optimality conditions as a bounded LCP.

use super::Scalar;
use crate::problem::{Entries, LcpData};

/// The limits of a variable or a row; `None` for a missing one.
#[derive(Clone, Debug, PartialEq)]
pub struct Interval<T> {
    /// The lower limit.
    pub lower: Option<T>,
    /// The upper limit.
    pub upper: Option<T>,
}

impl<T: Scalar> Interval<T> {
    pub(crate) fn nonnegative() -> Self {
        Self { lower: Some(T::zero()), upper: None }
    }

    pub(crate) fn is_empty(&self) -> bool {
        matches!((&self.lower, &self.upper), (Some(lower), Some(upper)) if lower > upper)
    }

    pub(super) fn is_point(&self) -> bool {
        self.lower.is_some() && self.lower == self.upper
    }
}

/// Optimize constant + cᵀv + ½vᵀQv, with v and Av within their limits.
#[derive(Clone, Debug, PartialEq)]
pub struct ProgramData<T> {
    /// Whether the objective is maximized.
    pub maximize: bool,
    /// The objective at v = 0.
    pub constant: T,
    /// The linear part of the objective.
    pub c: Vec<T>,
    /// Both triangles of the symmetric Q, as (row, column, value).
    pub q: Vec<(usize, usize, T)>,
    /// A, as (row, column, value).
    pub a: Vec<(usize, usize, T)>,
    /// The limits of Av.
    pub rows: Vec<Interval<T>>,
    /// The limits of v.
    pub bounds: Vec<Interval<T>>,
    /// The names of the variables, or nothing.
    pub variable_names: Vec<String>,
    /// The names of the rows, or nothing.
    pub row_names: Vec<String>,
}

impl<T: Scalar> ProgramData<T> {
    /// Minimize cᵀv over v ≥ 0.
    pub(crate) fn linear(c: Vec<T>) -> Self {
        Self {
            maximize: false,
            constant: T::zero(),
            bounds: vec![Interval::nonnegative(); c.len()],
            c,
            q: Vec::new(),
            a: Vec::new(),
            rows: Vec::new(),
            variable_names: Vec::new(),
            row_names: Vec::new(),
        }
    }

    /// The same program with every number converted.
    pub(crate) fn map<U>(&self, convert: impl Fn(&T) -> U) -> ProgramData<U> {
        let entries =
            |m: &[(usize, usize, T)]| m.iter().map(|(i, j, v)| (*i, *j, convert(v))).collect();
        let interval = |Interval { lower, upper }: &Interval<T>| Interval {
            lower: lower.as_ref().map(&convert),
            upper: upper.as_ref().map(&convert),
        };
        ProgramData {
            maximize: self.maximize,
            constant: convert(&self.constant),
            c: self.c.iter().map(&convert).collect(),
            q: entries(&self.q),
            a: entries(&self.a),
            rows: self.rows.iter().map(interval).collect(),
            bounds: self.bounds.iter().map(interval).collect(),
            variable_names: self.variable_names.clone(),
            row_names: self.row_names.clone(),
        }
    }

    /// The number of variables, which come first in the conditions.
    pub fn variables(&self) -> usize {
        self.c.len()
    }

    /// The optimality conditions: x = (v, λ), M = [Q, −Aᵀ; A, 0] and d = (c, −limits).
    ///
    /// An equality has one free multiplier. Any other row has λ ≥ 0 for its lower limit and then
    /// λ ≤ 0 for its upper one. To maximize is to minimize with −c and −Q.
    pub fn conditions(&self) -> LcpData<T> {
        let oriented = |value: &T| if self.maximize { -value.clone() } else { value.clone() };
        let q = self.q.iter().map(|(i, j, value)| (*i, *j, oriented(value))).collect();
        self.conditions_of(self.c.iter().map(oriented).collect(), q, &self.a)
    }

    /// The vectors of the conditions, with no entries of Q or A.
    pub(super) fn conditions_without_matrix(&self) -> LcpData<T> {
        let oriented = |value: &T| if self.maximize { -value.clone() } else { value.clone() };
        self.conditions_of(self.c.iter().map(oriented).collect(), Vec::new(), &[])
    }

    pub(crate) fn size_of_conditions(&self) -> usize {
        self.conditions_without_matrix().n()
    }

    #[cfg(feature = "exact")]
    pub(crate) fn has_crossed_limits(&self) -> bool {
        self.rows.iter().chain(&self.bounds).any(Interval::is_empty)
    }

    /// The conditions for the objective 0, which have a solution if the program is feasible.
    pub fn feasibility(&self) -> LcpData<T> {
        self.conditions_of(vec![T::zero(); self.variables()], Vec::new(), &self.a)
    }

    /// Where each row's multipliers begin in x, and where the last row's end.
    pub(crate) fn multiplier_starts(&self) -> Vec<usize> {
        let mut starts = Vec::with_capacity(self.rows.len() + 1);
        starts.push(self.variables());
        for (i, row) in self.rows.iter().enumerate() {
            starts.push(starts[i] + multipliers(row).count());
        }
        starts
    }

    fn conditions_of(
        &self,
        mut d: Vec<T>,
        mut m: Vec<(usize, usize, T)>,
        a: &[(usize, usize, T)],
    ) -> LcpData<T> {
        m.reserve(2 * a.len());
        let mut couple = |multiplier: usize, variable: usize, value: &T| {
            m.push((multiplier, variable, value.clone()));
            m.push((variable, multiplier, -value.clone()));
        };
        let starts = self.multiplier_starts();
        for (i, j, value) in a {
            (starts[*i]..starts[i + 1]).for_each(|multiplier| couple(multiplier, *j, value));
        }
        let mut bounds = Vec::with_capacity(starts[self.rows.len()]);
        bounds.extend_from_slice(&self.bounds);
        d.reserve(bounds.capacity() - bounds.len());
        for (limit, signs) in self.rows.iter().flat_map(multipliers) {
            d.push(-limit.clone());
            bounds.push(signs);
        }
        // Bounds of an LCP may not cross. As a row of its own, the upper one makes it infeasible.
        for j in (0..self.variables()).filter(|&j| self.bounds[j].is_empty()) {
            couple(d.len(), j, &T::from_integer(1));
            d.extend(bounds[j].upper.take().map(|upper| -upper));
            bounds.push(Interval { lower: None, upper: Some(T::zero()) });
        }
        let (lower, upper) = bounds.into_iter().map(|bound| (bound.lower, bound.upper)).unzip();
        LcpData { m: Entries::Sparse(m), d, lower, upper }
    }
}

/// Each multiplier of a row: the limit that it enforces, and the signs that it may take.
fn multipliers<T: Scalar>(row: &Interval<T>) -> impl Iterator<Item = (&T, Interval<T>)> {
    let is_inequality = !row.is_point();
    let of_lower = Interval { lower: is_inequality.then(T::zero), upper: None };
    let of_upper = Interval { lower: None, upper: Some(T::zero()) };
    let upper = row.upper.as_ref().filter(|_| is_inequality);
    row.lower.as_ref().zip(Some(of_lower)).into_iter().chain(upper.zip(Some(of_upper)))
}
