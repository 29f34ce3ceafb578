//! What is measured of a run, whether a campaign, a problem or a history supplied it.
//!
//! Every error, and every allowance for rounding, is taken entry by entry on that entry's own scale.

pub mod convergence;
pub mod errors;
pub mod fit;
pub mod membership;
pub mod newton_tail;
pub mod supports;
pub mod theta;
