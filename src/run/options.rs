//! What the caller may set.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::PaperParameters;
use crate::error::{Error, Result, check_vector};

/// The most threads that a solve takes.
const MAX_THREADS: usize = 1024;

/// The highest precision that may be asked for.
pub(crate) const MAX_BITS: u32 = 1 << 16;

/// How to solve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Scaling, quick methods that suit the matrix, and a safeguarded path behind them.
    #[default]
    Fast,
    /// Algorithm 2.1 as the paper gives it, on the data as they are.
    Paper,
}

/// Which solution to return where there are many.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selection {
    /// The one that minimises Σ wᵢxᵢ², for the [weights](Options::weights) w.
    LeastNorm,
    /// One in which as many xᵢ and yᵢ as possible are away from their bounds.
    MaxComplementary,
}

impl Selection {
    /// The name in output and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::LeastNorm => "least-norm",
            Self::MaxComplementary => "max-complementary",
        }
    }
}

/// Stops a solve from another thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel {
    pub(super) flag: Arc<AtomicBool>,
    pub(super) watch: Option<fn() -> bool>,
}

impl Cancel {
    /// Asks every solve that holds this flag to return its best point, within about a second.
    pub fn cancel(&self) {
        self.flag.store(true, Ordering::Relaxed);
    }

    /// Lets solves run again.
    pub fn reset(&self) {
        self.flag.store(false, Ordering::Relaxed);
    }

    /// Whether the flag is set.
    pub fn is_cancelled(&self) -> bool {
        self.is_flagged() || self.watch.is_some_and(|watch| watch())
    }

    /// The flag alone, for work that is over before a watch could matter.
    pub(crate) fn is_flagged(&self) -> bool {
        self.flag.load(Ordering::Relaxed)
    }

    /// The same flag, which also counts as set while `watch` says so. The solving thread asks it.
    #[doc(hidden)]
    pub fn watching(self, watch: fn() -> bool) -> Self {
        Self { watch: Some(watch), ..self }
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
    /// The most iterations, over all stages. Default 2000.
    pub max_iterations: usize,
    /// The longest time. Default none.
    pub time_limit: Option<Duration>,
    /// The threads for large factorizations. Default 1.
    pub threads: usize,
    /// A flag that stops the solve.
    pub cancel: Cancel,
    /// The parameters of [`Method::Paper`].
    pub paper: PaperParameters,
    /// The precision, from 53 to 65536; above 53 it needs the feature `exact`. By default the fast
    /// method starts in doubles and takes more bits if they fail it. `Some(53)` forbids that.
    pub bits: Option<u32>,
    /// The solution to choose. By default, the first that is found.
    pub select: Option<Selection>,
    /// The n positive weights of [`Selection::LeastNorm`]. By default all are 1.
    pub weights: Option<Vec<f64>>,
    /// Whether to find [all the solutions](crate::SolutionSet) of a linear problem too. Default false.
    pub all: bool,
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
            bits: None,
            select: None,
            weights: None,
            all: false,
        }
    }
}

impl Options {
    /// Checks every setting for a problem with `n` variables.
    pub(crate) fn check(&self, n: usize) -> Result<()> {
        if !(self.tolerance > 0.0 && self.tolerance < 1.0) {
            return Err(Error::value("the tolerance", self.tolerance, "above 0 and below 1"));
        }
        self.check_threads()?;
        self.check_bits()?;
        self.check_weights(n)?;
        self.paper.check(n)
    }

    #[doc(hidden)]
    pub fn check_threads(&self) -> Result<()> {
        if !(1..=MAX_THREADS).contains(&self.threads) {
            return Err(Error::value(
                "the number of threads",
                self.threads,
                format!("from 1 to {MAX_THREADS}"),
            ));
        }
        Ok(())
    }

    /// The precision that was asked for, if it is more than that of doubles.
    pub(crate) fn extra_bits(&self) -> Option<u32> {
        self.bits.filter(|&bits| bits > f64::MANTISSA_DIGITS)
    }

    fn check_bits(&self) -> Result<()> {
        let allowed = f64::MANTISSA_DIGITS..=MAX_BITS;
        if let Some(bits) = self.bits.filter(|bits| !allowed.contains(bits)) {
            return Err(Error::value("the number of bits", bits, format!("from 53 to {MAX_BITS}")));
        }
        if self.extra_bits().is_some() && !cfg!(feature = "exact") {
            return Err(Error::Unsupported(
                "more than 53 bits need a build with the feature `exact`".into(),
            ));
        }
        Ok(())
    }

    fn check_weights(&self, n: usize) -> Result<()> {
        let Some(weights) = &self.weights else { return Ok(()) };
        if self.select != Some(Selection::LeastNorm) {
            return Err(Error::Unsupported("weights need the least-norm selection".into()));
        }
        check_vector("weights", weights, n)?;
        match weights.iter().position(|&weight| weight <= 0.0) {
            Some(i) => Err(Error::value(format!("weights[{}]", i + 1), weights[i], "above 0")),
            None => Ok(()),
        }
    }
}
