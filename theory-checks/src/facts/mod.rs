//! What is true of a problem: the class of M or of f, and the solution set S.
//!
//! Small problems are enumerated. Beyond that a generated problem has its planted truth, and any
//! other gets a candidate solution from the solver, which counts only once it is checked here.

mod class;
mod function;
mod isolated;
mod solutions;

use std::fmt;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use p0lcp::exact::{Classification, RationalLcp};
use rug::Rational;
use serde::{Deserialize, Serialize};

use crate::case::Case;
use crate::clock;
use crate::formula::{Formula, Interval};
use crate::oracle::algebra::Vector;
use crate::oracle::{Bound, Exact};
use crate::reading::Halt;
pub use function::Class;
pub use isolated::{Isolated, refined};
pub use solutions::Solutions;

/// Up to this n every fact is found by enumeration, whatever was planted.
pub const SMALL: usize = 4;

/// What a generator promises of its P0 problem.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Planting {
    pub is_sufficient: bool,
    /// A τ for which M is P*(τ).
    pub tau: Option<f64>,
    /// A solution, which is maximally complementary if M is sufficient.
    pub solution: Option<Vec<f64>>,
}

type Lazy<T> = OnceLock<Result<T, Halt>>;

/// Each fact is found when it is first asked for. None changes when M and d are scaled together.
pub struct Facts {
    exact: Exact,
    /// None for x ≥ 0.
    bounds: Option<Vec<Bound>>,
    /// The problem, if it has a nonlinear f that was not planted. Then M and d say nothing.
    nonlinear: Option<Case>,
    slopes: Lazy<Option<Vec<Vec<Interval>>>>,
    isolated: Lazy<Isolated>,
    planting: Option<Planting>,
    classified: OnceLock<Classification>,
    is_psd: Lazy<bool>,
    is_p0: Lazy<bool>,
    is_sufficient: Lazy<bool>,
    solution: Lazy<Option<Vector>>,
    solutions: Lazy<Solutions>,
}

impl Facts {
    fn of(case: &Case, exact: Exact, bounds: Vec<Bound>) -> Self {
        let is_unplanted = case.f.as_ref().is_some_and(|f| !f.is_planted);
        Self {
            bounds: Some(bounds).filter(|_| !case.lower.is_empty()),
            nonlinear: is_unplanted.then(|| case.clone()),
            planting: case.planted.clone().filter(|_| exact.n() > SMALL),
            ..Self::of_matrix(exact)
        }
    }

    fn of_matrix(exact: Exact) -> Self {
        Self {
            exact,
            bounds: None,
            nonlinear: None,
            slopes: Lazy::new(),
            isolated: Lazy::new(),
            planting: None,
            classified: OnceLock::new(),
            is_psd: Lazy::new(),
            is_p0: Lazy::new(),
            is_sufficient: Lazy::new(),
            solution: Lazy::new(),
            solutions: Lazy::new(),
        }
    }

    fn rational(&self) -> RationalLcp {
        self.bounds
            .as_ref()
            .map_or_else(|| self.exact.data(), |it| self.exact.data_within(it))
            .into()
    }

    fn formula(&self) -> Option<&Formula> {
        self.nonlinear.as_ref()?.f.as_ref()
    }
}

fn nearest(value: &Rational) -> f64 {
    rug::Float::with_val(f64::MANTISSA_DIGITS, value).to_f64()
}

/// The time for one call of the library, which leaves some for what follows.
pub(crate) fn allowance() -> Duration {
    clock::left().map_or(Duration::from_secs(10), |left| left / 2)
}

/// What a case keeps beside its doubles. It is ignored once the problem has been replaced.
#[derive(Clone, Default)]
pub struct Memo(Option<Arc<Kept>>);

struct Kept {
    m: Vec<Vec<f64>>,
    d: Vec<f64>,
    sides: [Vec<Option<f64>>; 2],
    f: Option<Formula>,
    /// The numbers that the doubles stand for, if they are not the doubles themselves.
    written: Option<Exact>,
    facts: Arc<Facts>,
}

impl PartialEq for Memo {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for Memo {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("_")
    }
}

impl Case {
    /// A problem whose numbers need not be doubles. All but the runs in doubles use them exactly.
    pub fn of_exact(exact: Exact, bounds: Vec<Bound>) -> Self {
        let all = |v: &Vector| -> Vec<f64> { v.iter().map(nearest).collect() };
        let case = Self::new(&exact.m.iter().map(all).collect::<Vec<_>>(), &all(&exact.d));
        case.with_exact(exact, bounds)
    }

    /// The case with these `bounds`, and with the numbers that its M and d stand for.
    pub fn with_exact(mut self, exact: Exact, bounds: Vec<Bound>) -> Self {
        if bounds.iter().any(|bound| *bound != Bound::nonnegative()) {
            let sides =
                |it: &Bound| (it.lower.as_ref().map(nearest), it.upper.as_ref().map(nearest));
            (self.lower, self.upper) = bounds.iter().map(sides).unzip();
        }
        let written = Some(exact.clone()).filter(|exact| *exact != self.exact());
        let facts = Facts::of(&self, exact, bounds);
        self.keeping(written, Arc::new(facts))
    }

    pub fn bounds(&self) -> Vec<Bound> {
        let side = |side: &Option<f64>| side.and_then(Rational::from_f64);
        let of_doubles = |(lower, upper)| Bound { lower: side(lower), upper: side(upper) };
        match self.lower.is_empty() {
            true => vec![Bound::nonnegative(); self.n()],
            false => (self.kept().and_then(|kept| kept.facts.bounds.clone()))
                .unwrap_or_else(|| self.lower.iter().zip(&self.upper).map(of_doubles).collect()),
        }
    }

    /// The same case, which now finds each of its facts only once.
    pub fn remembering(self) -> Self {
        let (written, facts) = (self.written().cloned(), self.facts());
        self.keeping(written, facts)
    }

    pub fn facts(&self) -> Arc<Facts> {
        let fresh = || Arc::new(Facts::of(self, self.exact(), self.bounds()));
        self.kept().map_or_else(fresh, |kept| kept.facts.clone())
    }

    /// Stops a check whose cost is exponential in n, unless that is small.
    pub fn is_enumerable(&self) -> Result<(), Halt> {
        if self.n() <= SMALL + 2 { Ok(()) } else { Err(Halt::undecided("too large to enumerate")) }
    }

    /// M and d, if they are not doubles.
    pub fn written(&self) -> Option<&Exact> {
        self.kept()?.written.as_ref()
    }

    /// With M and d divided by a power of 2. f must be linear.
    pub fn divided(self, power: f64) -> Self {
        let divide = |row: &Vec<f64>| row.iter().map(|entry| entry / power).collect();
        let mut written = self.written().cloned();
        if let Some((exact, power)) = written.as_mut().zip(Rational::from_f64(power)) {
            exact.m.iter_mut().flatten().chain(&mut exact.d).for_each(|entry| *entry /= &power);
        }
        let facts = self.kept().map(|kept| kept.facts.clone());
        let case = Self { m: self.m.iter().map(divide).collect(), d: divide(&self.d), ..self };
        match facts {
            Some(facts) => case.keeping(written, facts),
            None => case,
        }
    }

    /// The same M with another d, under the parameters of [`Case::new`].
    pub fn with_d(&self, d: &[f64]) -> Self {
        let exactly = |written: &Exact| {
            let exact = Exact { m: written.m.clone(), d: crate::oracle::algebra::rationals(d) };
            Self::of_exact(exact, self.bounds())
        };
        self.written().map_or_else(|| Self::new(&self.m, d), exactly)
    }

    fn kept(&self) -> Option<&Kept> {
        self.memo.0.as_deref().filter(|Kept { m, d, sides: [lower, upper], f, .. }| {
            (m, d, lower, upper, f) == (&self.m, &self.d, &self.lower, &self.upper, &self.f)
        })
    }

    fn keeping(self, written: Option<Exact>, facts: Arc<Facts>) -> Self {
        let (sides, f) = ([self.lower.clone(), self.upper.clone()], self.f.clone());
        let kept = Kept { m: self.m.clone(), d: self.d.clone(), sides, f, written, facts };
        Self { memo: Memo(Some(Arc::new(kept))), ..self }
    }
}
