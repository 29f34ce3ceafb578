//! Experiments that test each statement of Zhao and Li's paper on the p0lcp solver.
//!
//! A [`Row`] of the report draws [`Case`]s that meet a statement's hypotheses and measures each. The
//! solver and the tracer are what is watched; the [`literal`] formulas and the exact [`oracle`]s
//! judge them, and share no code with them.
//!
//! ```
//! let row = theory_checks::rows().find(|row| row.statement == "(2.8)").unwrap();
//! assert_eq!(row.judge(&row.draw(7)), Ok(()));
//! ```

pub mod campaign;
pub mod case;
pub mod clock;
pub mod damage;
pub mod extended;
pub mod facts;
pub mod figures;
pub mod formula;
pub mod hard;
pub mod hypothesis;
pub mod invariants;
pub mod limits;
pub mod literal;
pub mod measure;
mod named;
pub mod necessity;
pub mod oracle;
pub mod own;
mod prelude;
pub mod reading;
pub mod regimes;
pub mod row;
mod statements;
pub mod strategies;
mod traced;
pub mod verdict;
pub mod watch;
pub mod worst;

pub use case::Case;
pub use row::Row;
pub use verdict::{Finding, Verdict};

/// Every row of the report: the statements in the paper's order, then the invariants.
pub fn rows() -> impl Iterator<Item = &'static Row> {
    statements::ALL.iter().chain(invariants::ALL).copied().flatten()
}
