//! What the caller may set.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::PaperParameters;
use crate::error::{Error, Result};

/// The most threads that a solve takes.
const MAX_THREADS: usize = 1024;

/// How to solve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Scaling, cheap first guesses, a predictor-corrector on the path, and restarts.
    #[default]
    Fast,
    /// Algorithm 2.1 as the paper gives it, on the data as they are.
    Paper,
}

/// Stops a solve from another thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Asks every solve that holds this flag to return its best point after the current iteration.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets solves run again.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether the flag is set.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The settings of a solve. Start from `Options::default()` and assign to the fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Default [`Method::Fast`].
    pub method: Method,
    /// The bound on the residual of a solved answer, and Algorithm 2.1's ε. Default 1e-8.
    pub tolerance: f64,
    /// The most iterations, over all restarts. Default 2000.
    pub max_iterations: usize,
    /// The longest time, tested between iterations. Default none.
    pub time_limit: Option<Duration>,
    /// The threads for large factorizations. Default 1.
    pub threads: usize,
    /// A flag that stops the solve.
    pub cancel: Cancel,
    /// The parameters of [`Method::Paper`].
    pub paper: PaperParameters,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            tolerance: 1e-8,
            max_iterations: 2000,
            time_limit: None,
            threads: 1,
            cancel: Cancel::default(),
            paper: PaperParameters::default(),
        }
    }
}

impl Options {
    /// Checks every setting for a problem with `n` variables.
    pub(crate) fn check(&self, n: usize) -> Result<()> {
        if !(self.tolerance > 0.0 && self.tolerance < 1.0) {
            return Err(Error::value("the tolerance", self.tolerance, "above 0 and below 1"));
        }
        if !(1..=MAX_THREADS).contains(&self.threads) {
            return Err(Error::value(
                "the number of threads",
                self.threads,
                format!("from 1 to {MAX_THREADS}"),
            ));
        }
        self.paper.check(n)
    }
}
