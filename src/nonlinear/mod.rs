//! Nonlinear complementarity problems, and smooth programs through their optimality conditions.
//!
//! ```
//! use p0lcp::{Options, Status, nonlinear::Ncp};
//!
//! let problem = Ncp::new(2, |x| [x[0].powi(3) + x[1] - 8.0, x[0] + x[1].exp()]);
//! let solution = problem.solve(&Options::default())?;
//! assert_eq!(solution.status, Status::Solved);
//! assert!((solution.x[0] - 2.0).abs() < 1e-8 && solution.x[1] == 0.0);
//! # Ok::<(), p0lcp::Error>(())
//! ```
//!
//! `docs/nonlinear.md` tells how they are solved, and which of the paper's guarantees hold.

mod check;
mod derivative;
mod diagnosis;
mod differences;
mod ncp;
mod nlp;

pub use check::Mismatch;
pub use ncp::Ncp;
pub use nlp::{Nlp, NlpSolution};

type VectorFunction<'a> = Box<dyn Fn(&[f64]) -> Vec<f64> + 'a>;

fn boxed<'a, V>(function: impl Fn(&[f64]) -> V + 'a) -> VectorFunction<'a>
where
    for<'v> &'v V: IntoIterator<Item = &'v f64>,
{
    Box::new(move |x| function(x).into_iter().copied().collect())
}
