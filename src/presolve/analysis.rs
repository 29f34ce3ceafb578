//! What is known of a problem's structure and units. Each fact is computed when it is first needed.

use std::sync::OnceLock;

use super::scaling::Scaling;
use crate::problem::Lcp;
use crate::structure::irreducible_blocks;

/// Every call passes the same problem, but for changes that have been announced.
#[derive(Debug, Default)]
pub(crate) struct Analysis {
    scaling: OnceLock<Scaling>,
    blocks: OnceLock<Vec<Vec<usize>>>,
}

impl Analysis {
    pub(crate) fn scaling(&self, problem: &Lcp) -> &Scaling {
        self.scaling.get_or_init(|| Scaling::of(problem))
    }

    /// The irreducible blocks, each after those that it depends on.
    pub(crate) fn blocks(&self, problem: &Lcp) -> &[Vec<usize>] {
        self.blocks.get_or_init(|| irreducible_blocks(problem.m()))
    }

    /// Announces a new d. Returns whether the scaling still stands.
    pub(crate) fn renew_d(&mut self) -> bool {
        if self.scaling.get().is_some_and(|scaling| scaling.depends_on_d) {
            self.scaling.take();
        }
        self.scaling.get().is_some()
    }
}
