//! The factorization plans and the scaled problem, which outlast a solve.

use crate::linalg::Factorizer;
use crate::presolve::ScaledLcp;

/// What one solve leaves for the next.
#[derive(Debug)]
pub(crate) struct Workspace {
    /// For the caller's M, for the scaled one, and for what a presolve leaves of that.
    pub(super) direct: Factorizer,
    pub(super) for_scaled: Factorizer,
    pub(super) for_reduced: Option<Box<Factorizer>>,
    pub(super) scaled: Option<ScaledLcp>,
}

impl Workspace {
    pub(crate) fn new(threads: usize) -> Self {
        Self {
            direct: Factorizer::new(threads),
            for_scaled: Factorizer::new(threads),
            for_reduced: None,
            scaled: None,
        }
    }

    /// Announces a new M.
    pub(crate) fn renew(&mut self) {
        self.direct.renew();
        self.rescale();
    }

    /// Announces a new scaling.
    pub(crate) fn rescale(&mut self) {
        self.scaled = None;
    }
}
