//! The linear piece of the solution map on which the same variables stay on their bounds.

use super::change::Change;
use super::inverse::{Inverse, Resolution};
use super::roles::{Role, roles};
use crate::face::random_factor;
use crate::linalg::products::Columns;
use crate::number::max_abs;
use crate::presolve::{Block, Scaling};
use crate::problem::Lcp;

#[derive(Debug)]
pub(super) struct Piece {
    pub(super) x: Vec<f64>,
    pub(super) roles: Vec<Role>,
    /// The variables on a bound with yᵢ = 0, which this piece holds there.
    pub(super) kinks: Vec<usize>,
    /// That of the whole problem.
    pub(super) scaling: Scaling,
    pub(super) resolution: Resolution,
    /// None if bounds hold every variable.
    free: Option<FreeBlock>,
}

#[derive(Debug)]
struct FreeBlock {
    indices: Vec<usize>,
    scaling: Scaling,
    inverse: Inverse,
    /// Factored by the first reverse derivative. None within if the block is symmetric.
    transposed: Option<Option<Inverse>>,
}

/// One side of the free block: the block itself, or its transpose.
pub(super) struct Equations<'a> {
    indices: &'a [usize],
    rows: &'a [f64],
    columns: &'a [f64],
    inverse: Option<&'a mut Inverse>,
}

impl Piece {
    /// `None` if the block is beyond the range of doubles.
    pub(super) fn new(problem: &Lcp, x: Vec<f64>, resolution: Resolution) -> Option<Self> {
        let scaling = Scaling::of(problem);
        let first = roles(problem, &scaling, &x, &vec![0.0; x.len()]);
        let mut piece = Self::with_roles(problem, x, first, scaling, resolution)?;
        // Noise in x spreads to rows that have no other terms, and there looks like a value.
        let second =
            piece.errors(problem).map(|errors| roles(problem, &piece.scaling, &piece.x, &errors));
        match second.filter(|(_, kinks)| *kinks != piece.kinks) {
            Some(second) => Self::with_roles(problem, piece.x, second, piece.scaling, resolution),
            None => Some(piece),
        }
    }

    /// How far each entry of x may be off, from the response to its residuals and to rounding.
    fn errors(&mut self, problem: &Lcp) -> Option<Vec<f64>> {
        (!self.is_singular()).then_some(())?;
        let (n, (y, sizes)) =
            (self.x.len(), Columns::of(problem.m()).affine_with_sizes(&self.x, problem.d()));
        let mut errors = vec![0.0_f64; n];
        for sample in 0..3 {
            // Random signs would cancel over a smooth region, so the first sample has one sign.
            let factor = |i: usize| if sample == 0 { 1.0 } else { random_factor(sample, i, n) };
            let rounding = |i: usize| f64::EPSILON * sizes[i] * factor(i);
            let mut step = vec![0.0; n];
            // A kink is no surer than the rest, and passes its error on.
            for &i in &self.kinks {
                let gap = (self.x[i] - problem.lower()[i]).min(problem.upper()[i] - self.x[i]);
                let own = rounding(i) * self.scaling.rows[i] * self.scaling.columns[i];
                step[i] = own + gap.copysign(own);
            }
            let source: Vec<f64> = (0..n).map(|i| y[i] - rounding(i)).collect();
            let source = Columns::of(problem.m()).affine(&step, &source);
            self.equations().cancel(&source, &sizes, &mut step)?;
            errors.iter_mut().zip(step).for_each(|(error, step)| *error = error.max(step.abs()));
        }
        Some(errors)
    }

    fn with_roles(
        problem: &Lcp,
        x: Vec<f64>,
        (roles, kinks): (Vec<Role>, Vec<usize>),
        scaling: Scaling,
        resolution: Resolution,
    ) -> Option<Self> {
        let indices: Vec<usize> = (0..x.len()).filter(|&i| roles[i] == Role::Free).collect();
        let mut free = None;
        if !indices.is_empty() {
            let Block { m, scaling, .. } = Block::new(problem, &indices, 1)?;
            let inverse = Inverse::of(m, resolution)?;
            free = Some(FreeBlock { indices, scaling, inverse, transposed: None });
        }
        Some(Self { x, roles, kinks, scaling, resolution, free })
    }

    pub(super) fn is_singular(&self) -> bool {
        self.free.as_ref().is_some_and(|free| free.inverse.is_singular())
    }

    pub(super) fn equations(&mut self) -> Equations<'_> {
        let Some(FreeBlock { indices, scaling, inverse, .. }) = &mut self.free else {
            return Equations::NONE;
        };
        Equations {
            indices,
            rows: &scaling.rows,
            columns: &scaling.columns,
            inverse: Some(inverse),
        }
    }

    /// `None` if they are beyond the range of doubles.
    pub(super) fn transposed_equations(&mut self) -> Option<Equations<'_>> {
        let Some(FreeBlock { indices, scaling, inverse, transposed }) = &mut self.free else {
            return Some(Equations::NONE);
        };
        if transposed.is_none() {
            *transposed = Some(inverse.of_transpose()?);
        }
        let inverse = Some(transposed.as_mut().and_then(Option::as_mut).unwrap_or(inverse));
        Some(Equations { indices, rows: &scaling.columns, columns: &scaling.rows, inverse })
    }

    /// The rate of the bound that holds variable `i`, or 0 if none does.
    pub(super) fn rate_of_bound(&self, i: usize, change: &Change<'_>) -> f64 {
        match self.roles[i] {
            Role::AtLower => change.of_lower(i),
            Role::AtUpper => change.of_upper(i),
            Role::Free => 0.0,
        }
    }

    pub(super) fn rates_of_bounds(&self, change: &Change<'_>) -> Vec<f64> {
        (0..self.x.len()).map(|i| self.rate_of_bound(i, change)).collect()
    }

    /// `dx` of the held variables, with the rates of the free ones that keep their yᵢ at 0 as the
    /// rows of `change` move. `None` if no rates do.
    pub(super) fn complete(
        &mut self,
        problem: &Lcp,
        change: &Change<'_>,
        mut dx: Vec<f64>,
    ) -> Option<Vec<f64>> {
        let (source, source_sizes) = change.of_rows(&self.x);
        let (dy, mut sizes) = Columns::of(problem.m()).affine_with_sizes(&dx, &source);
        sizes.iter_mut().zip(source_sizes).for_each(|(size, other)| *size += other);
        self.equations().cancel(&dy, &sizes, &mut dx)?;
        Some(dx)
    }

    /// The variables that may move, and that a chain of such variables in M links to the `seeds`.
    pub(super) fn linked(&self, problem: &Lcp, seeds: &[usize]) -> Vec<bool> {
        let n = self.x.len();
        if seeds.is_empty() {
            return vec![false; n];
        }
        let may_move = self.may_move();
        let mut leaders: Vec<usize> = (0..n).collect();
        problem.m().for_each_nonzero_in(
            |j| may_move[j],
            |i, j, _| {
                if may_move[i] {
                    let root = leader(&mut leaders, i);
                    leaders[root] = leader(&mut leaders, j);
                }
            },
        );
        let mut is_seeded = vec![false; n];
        seeds
            .iter()
            .filter(|&&i| may_move[i])
            .for_each(|&i| is_seeded[leader(&mut leaders, i)] = true);
        (0..n).map(|i| is_seeded[leader(&mut leaders, i)]).collect()
    }

    fn may_move(&self) -> Vec<bool> {
        let mut may_move: Vec<bool> = self.roles.iter().map(|&role| role == Role::Free).collect();
        self.kinks.iter().for_each(|&i| may_move[i] = true);
        may_move
    }

    /// The entries that differ among the solutions of this piece, and those whose rates would depend
    /// on the choice of one, since `change` moves M.
    pub(super) fn ambiguous(&mut self, problem: &Lcp, change: &Change<'_>) -> Vec<bool> {
        let n = self.x.len();
        if !self.is_singular() {
            return vec![false; n];
        }
        let kernel = self.equations().kernel(n);
        let (image, sizes) = Change { m: change.m, ..Change::default() }.of_rows(&kernel);
        let moved: Vec<usize> =
            (0..n).filter(|&i| image[i].abs() > self.resolution.zero * sizes[i]).collect();
        self.linked(problem, &moved).iter().zip(kernel).map(|(&is, u)| is || u != 0.0).collect()
    }
}

/// The representative of the set of `i`, with the way to it halved.
fn leader(leaders: &mut [usize], mut i: usize) -> usize {
    while leaders[i] != i {
        leaders[i] = leaders[leaders[i]];
        i = leaders[i];
    }
    i
}

impl Equations<'_> {
    const NONE: Self = Self { indices: &[], rows: &[], columns: &[], inverse: None };

    /// Writes into the free entries of `target` the step that cancels those of `source`, whose terms
    /// have these `sizes`. `None` if no step does.
    pub(super) fn cancel(
        &mut self,
        source: &[f64],
        sizes: &[f64],
        target: &mut [f64],
    ) -> Option<()> {
        let Some(inverse) = &mut self.inverse else { return Some(()) };
        let pairs = || self.indices.iter().zip(self.rows);
        let b: Vec<f64> = pairs().map(|(&i, row)| -source[i] * row).collect();
        let step = inverse.solve(&b, max_abs(pairs().map(|(&i, row)| sizes[i] * row)))?;
        self.write(step, target);
        Some(())
    }

    /// A step among `n` variables that changes no equation, and is nonzero wherever any such is.
    pub(super) fn kernel(&mut self, n: usize) -> Vec<f64> {
        let (mut u, step) = (vec![0.0; n], self.inverse.as_mut().map(|inverse| inverse.kernel()));
        self.write(step.unwrap_or_default(), &mut u);
        u
    }

    fn write(&self, step: Vec<f64>, target: &mut [f64]) {
        for ((&i, column), step) in self.indices.iter().zip(self.columns).zip(step) {
            target[i] = step * column;
        }
    }
}
