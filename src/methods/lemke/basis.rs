//! What a path of pivots needs of its basis.

use pulp::Simd;

/// A variable. The artificial one is `X(n)`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Label {
    X(usize),
    Y(usize),
}

impl Label {
    pub(super) fn index(self) -> usize {
        let (Self::X(i) | Self::Y(i)) = self;
        i
    }

    pub(super) fn complement(self) -> Self {
        if self.is_x() { Self::Y(self.index()) } else { Self::X(self.index()) }
    }

    pub(super) fn is_x(self) -> bool {
        matches!(self, Self::X(_))
    }
}

/// The basic variables as functions of the others. At first they are the y.
pub(super) trait Basis {
    /// That of the next pivot.
    fn work(&self) -> usize;

    /// Lets `entering` grow until a basic variable leaves, and returns that one. The first pivot
    /// names its `row`.
    fn pivot(&mut self, simd: impl Simd, entering: Label, row: Option<usize>) -> Option<Label>;
}

/// A basis that holds its inverse, for x ≥ 0.
pub(super) trait DenseBasis: Basis {
    /// x, once the artificial variable has left.
    fn point(&self) -> Vec<f64>;

    /// Overwrites a change in y with its cause, once the artificial variable has left.
    fn invert(&self, rhs: &mut [f64]);
}
