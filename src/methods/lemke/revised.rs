//! A basis as the inverse of its block of M alone, so that a pivot costs what the support costs.

use pulp::Simd;

use super::basis::{Basis, DenseBasis, Label};
use super::ratios::{GROUP, blocking_place};
use crate::linalg::System;
use crate::linalg::products::{Column, Columns};
use crate::number::irregular;

/// Vectors over the basis hold every y, with 0 for a nonbasic one, and then the basic x.
pub(super) struct Revised<'a> {
    m: Columns<'a>,
    covering: Vec<f64>,
    /// The basic x, and the nonbasic y. Between pivots they are equally many.
    support: Vec<usize>,
    tight: Vec<usize>,
    /// ∂x/∂y for those: a column of `stride` entries for each tight row. Zeros fill it up, so that
    /// loops over whole groups need no remainder.
    inverse: Vec<f64>,
    stride: usize,
    values: Vec<f64>,
    /// A perturbation of the values that breaks ties.
    perturbation: Vec<f64>,
    /// The change in the values for each unit of the entering variable.
    rates: Vec<f64>,
    row: Vec<f64>,
}

impl Basis for Revised<'_> {
    fn work(&self) -> usize {
        let (n, k) = (self.m.n(), self.support.len());
        12 * n + k * (2 * k + self.m.stored() / n + 60)
    }

    #[inline(always)]
    fn pivot(&mut self, simd: impl Simd, entering: Label, row: Option<usize>) -> Option<Label> {
        self.find_rates(simd, entering);
        let n = self.m.n();
        let is_artificial = |place: usize| place >= n && self.support[place - n] == n;
        let length = self.values.len();
        self.values.resize(length.next_multiple_of(GROUP), 0.0);
        self.rates.resize(self.values.len(), 0.0);
        let place = match row {
            Some(row) => row,
            None => {
                blocking_place(simd, &self.values, &self.perturbation, &self.rates, is_artificial)?
            }
        };
        self.values.truncate(length);
        self.rates.truncate(length);
        Some(self.exchange(simd, entering, place))
    }
}

impl DenseBasis for Revised<'_> {
    fn point(&self) -> Vec<f64> {
        let mut x = vec![0.0; self.m.n()];
        self.support.iter().zip(&self.values[self.m.n()..]).for_each(|(&i, &value)| x[i] = value);
        x
    }

    fn invert(&self, rhs: &mut [f64]) {
        let mut step = vec![0.0; self.support.len()];
        for (column, &i) in self.inverse.chunks(self.stride).zip(&self.tight) {
            Column::Dense(column).add_to(&mut step, rhs[i]);
        }
        rhs.fill(0.0);
        self.support.iter().zip(step).for_each(|(&j, step)| rhs[j] = step);
    }
}

impl<'a> Revised<'a> {
    pub(super) fn new(system: System<'a>) -> Self {
        let n = system.n();
        Self {
            m: system.columns(),
            covering: vec![1.0; n],
            support: Vec::new(),
            tight: Vec::new(),
            inverse: Vec::new(),
            stride: 0,
            values: system.d.to_vec(),
            perturbation: (0..n).map(irregular).collect(),
            rates: Vec::new(),
            row: Vec::new(),
        }
    }

    #[inline(always)]
    fn find_rates(&mut self, simd: impl Simd, entering: Label) {
        let Self { m, covering, support, tight, inverse, stride, rates, .. } = self;
        rates.clear();
        let height = support.len().next_multiple_of(GROUP);
        rates.resize(m.n() + height, 0.0);
        let (of_y, of_x) = rates.split_at_mut(m.n());
        if let Label::X(j) = entering {
            column(*m, covering, j).add_to(of_y, 1.0);
        }
        for (r, &i) in tight.iter().enumerate() {
            let change = f64::from(u8::from(entering == Label::Y(i))) - of_y[i];
            if change != 0.0 {
                add_groups(simd, of_x, change, &inverse[r * *stride..]);
            }
        }
        // Four columns at a time spare most of the stores.
        for (js, &[p, q, r, s]) in support.chunks(4).zip(of_x.as_chunks().0) {
            let mut group = [Column::Dense(covering); 4];
            for (place, &j) in group.iter_mut().zip(js) {
                *place = column(*m, covering, j);
            }
            if let [Column::Dense(a), Column::Dense(b), Column::Dense(c), Column::Dense(d)] = group
            {
                add_four(simd, of_y, [p, q, r, s], [a, b, c, d]);
            } else {
                for (column, rate) in group.into_iter().zip([p, q, r, s]).filter(|it| it.1 != 0.0) {
                    column.add_to(of_y, rate);
                }
            }
        }
        tight.iter().for_each(|&i| of_y[i] = f64::from(u8::from(entering == Label::Y(i))));
    }

    /// Lets `entering` take the place of the variable at `place`, and returns that one.
    #[inline(always)]
    fn exchange(&mut self, simd: impl Simd, entering: Label, place: usize) -> Label {
        let n = self.m.n();
        if place < n {
            self.row.clear();
            self.row.resize(self.support.len().next_multiple_of(GROUP), 0.0);
            for (entry, &j) in self.row.iter_mut().zip(&self.support) {
                *entry = column(self.m, &self.covering, j).entry(place);
            }
        }
        match entering {
            Label::X(j) => self.admit(j),
            Label::Y(i) => self.release(i),
        }
        let Self { support, tight, inverse, stride, values, perturbation, rates, row, .. } = self;
        let (by_pivot, k) = (1.0 / rates[place], support.len());
        for vector in [&mut *values, &mut *perturbation] {
            let step = -vector[place] * by_pivot;
            Column::Dense(rates).add_to(vector, step);
            vector[place] = 0.0;
        }
        rates.resize(n + k.next_multiple_of(GROUP), 0.0);
        for column in inverse.chunks_exact_mut(*stride) {
            let slope = if place < n { dot_groups(simd, row, column) } else { column[place - n] };
            if slope != 0.0 {
                add_groups(simd, column, -slope * by_pivot, &rates[n..]);
            }
        }
        if place < n {
            tight.push(place);
            inverse.extend(rates[n..].iter().map(|rate| rate * by_pivot));
            inverse.resize(tight.len() * *stride, 0.0);
            return Label::Y(place);
        }
        for column in inverse.chunks_exact_mut(*stride) {
            (column[place - n], column[k - 1]) = (column[k - 1], 0.0);
        }
        values.swap_remove(place);
        perturbation.swap_remove(place);
        Label::X(support.swap_remove(place - n))
    }

    /// Gives xⱼ a row of the inverse.
    fn admit(&mut self, j: usize) {
        if self.support.len() == self.stride {
            let (old, new) =
                (self.stride, self.stride + (self.stride / 2).max(32).next_multiple_of(GROUP));
            self.inverse.resize(self.tight.len() * new, 0.0);
            for r in (0..self.tight.len()).rev() {
                self.inverse.copy_within(r * old..(r + 1) * old, r * new);
                self.inverse[r * new + old..(r + 1) * new].fill(0.0);
            }
            self.stride = new;
        }
        self.support.push(j);
        self.values.push(0.0);
        self.perturbation.push(0.0);
        self.rates.push(1.0);
    }

    /// Takes the column of yᵢ out of the inverse.
    fn release(&mut self, i: usize) {
        let r = self.tight.iter().position(|&row| row == i);
        let r = r.expect("the complement of a leaving variable is nonbasic");
        self.tight.swap_remove(r);
        let last = self.tight.len() * self.stride;
        self.inverse.copy_within(last.., r * self.stride);
        self.inverse.truncate(last);
    }
}

/// That of xⱼ, which may be the artificial variable.
#[inline(always)]
fn column<'a>(m: Columns<'a>, covering: &'a [f64], j: usize) -> Column<'a> {
    if j == m.n() { Column::Dense(covering) } else { m.column(j) }
}

#[inline(always)]
fn add_groups<S: Simd>(simd: S, target: &mut [f64], factor: f64, source: &[f64]) {
    let (factor, sources) = (simd.splat_f64s(factor), source.as_chunks::<GROUP>().0);
    for (target, source) in target.as_chunks_mut::<GROUP>().0.iter_mut().zip(sources) {
        let pairs = S::as_mut_simd_f64s(target).0.iter_mut().zip(S::as_simd_f64s(source).0);
        for (target, &source) in pairs {
            *target = simd.add_f64s(*target, simd.mul_f64s(factor, source));
        }
    }
}

/// The order of its sums does not depend on the width of `simd`.
#[inline(always)]
fn dot_groups<S: Simd>(simd: S, a: &[f64], b: &[f64]) -> f64 {
    let mut sums = [0.0; GROUP];
    for (a, b) in a.as_chunks::<GROUP>().0.iter().zip(b.as_chunks::<GROUP>().0) {
        let pairs = S::as_simd_f64s(a).0.iter().zip(S::as_simd_f64s(b).0);
        for (sum, (&a, &b)) in S::as_mut_simd_f64s(&mut sums).0.iter_mut().zip(pairs) {
            *sum = simd.add_f64s(*sum, simd.mul_f64s(a, b));
        }
    }
    let half: [f64; 4] = std::array::from_fn(|lane| sums[lane] + sums[lane + 4]);
    (half[0] + half[2]) + (half[1] + half[3])
}

#[inline(always)]
fn add_four<S: Simd>(simd: S, target: &mut [f64], factors: [f64; 4], columns: [&[f64]; 4]) {
    let (whole, rest) = S::as_mut_simd_f64s(target);
    let [p, q, r, s] = factors;
    let [a, b, c, d] = columns;
    for (target, i) in rest.iter_mut().zip(whole.len() * S::F64_LANES..) {
        *target += (p * a[i] + q * b[i]) + (r * c[i] + s * d[i]);
    }
    let vectors = |column| &S::as_simd_f64s(column).0[..whole.len()];
    let (a, b, c, d) = (vectors(a), vectors(b), vectors(c), vectors(d));
    let (p, q) = (simd.splat_f64s(p), simd.splat_f64s(q));
    let (r, s) = (simd.splat_f64s(r), simd.splat_f64s(s));
    for (i, target) in whole.iter_mut().enumerate() {
        let left = simd.add_f64s(simd.mul_f64s(p, a[i]), simd.mul_f64s(q, b[i]));
        let right = simd.add_f64s(simd.mul_f64s(r, c[i]), simd.mul_f64s(s, d[i]));
        *target = simd.add_f64s(*target, simd.add_f64s(left, right));
    }
}
