//! The regularized central path of a model, at a precision that is enough.

mod follow;
mod limit;
mod precision;
mod report;

use std::f64::consts::LOG2_10;
use std::time::Duration;

pub use report::{LogPoint, Trace};

use super::desk::wait_for;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::run::{Cancel, PaperParameters};
use follow::Task;
use precision::{BITS_ALLOWED, DEFAULT_END, MAX_BITS, NEEDS_EXACT, Source, log10, parse};
use report::Stop;

/// The factors are dense, and in multiprecision they take hours beyond this size.
const MAX_N: usize = 2000;
const MAX_POINTS: f64 = 1e5;
const MAX_PER_DECADE: u32 = 1000;
/// MPFR's numbers end near 10 to ±3e8, and the path needs squares of (θa)ᵖ and (θa)^q.
const MAX_DECADES: f64 = 1e8;
/// The time for the limit of the path, without a time limit.
const LIMIT_TIME: Duration = Duration::from_secs(60);

/// What to trace. Start from `TraceRequest::default()`. `docs/tracing.md` has the details.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TraceRequest {
    /// a, b, c, p and q. By default 1, 0, 0, 2 and 3.
    pub parameters: PaperParameters,
    /// The last θ, as a decimal, which may lie below the range of doubles.
    pub to: String,
    /// The working precision. By default, enough for 30 digits.
    pub bits: Option<u32>,
    /// The points for each factor of 10 in θ. Default 1.
    pub per_decade: u32,
    /// Whether to prove a radius for each point.
    pub enclose: bool,
    /// Whether to find the exact limit of the path.
    pub limit: bool,
    /// After this time the points so far are returned.
    pub time_limit: Option<Duration>,
}

impl Default for TraceRequest {
    fn default() -> Self {
        Self {
            parameters: PaperParameters {
                b: vec![0.0],
                c: vec![0.0],
                ..PaperParameters::default()
            },
            to: Self::DEFAULT_END.into(),
            bits: None,
            per_decade: 1,
            enclose: false,
            limit: false,
            time_limit: None,
        }
    }
}

impl Model {
    /// Follows the path from θ = 1. `progress` is told a few times a second what is being done.
    ///
    /// A trace that is stopped returns at once. Its work ends in the background, after one more point.
    pub fn trace(
        &self,
        request: &TraceRequest,
        cancel: &Cancel,
        progress: &mut dyn FnMut(&str),
    ) -> Result<Trace> {
        let TraceRequest { parameters, enclose, limit, time_limit, .. } = request.clone();
        let bits = request.check(self)?;
        let task = Task {
            source: Source::new(self, &parameters)?,
            to: request.to.clone(),
            per_decade: request.per_decade,
            bits,
            may_double: request.bits.is_none(),
            enclose,
            limit: limit.then(|| time_limit.unwrap_or(LIMIT_TIME)),
        };
        let (mut found, has_ended) =
            wait_for(time_limit, cancel, progress, move |desk| task.run(desk))?;
        if !has_ended {
            let why = if cancel.is_cancelled() {
                "the trace was cancelled"
            } else {
                "the time limit was reached"
            };
            found.bits = found.bits.max(bits);
            found.limit = limit.then(|| Err(why.into()));
            found.stop.get_or_insert(Stop::Early(why));
        }
        Ok(Trace { found, parameters, n: self.n(), has_radii: enclose })
    }
}

impl TraceRequest {
    /// The default of `to`.
    pub const DEFAULT_END: &str = DEFAULT_END;

    /// The first precision, if the request suits the `model`.
    fn check(&self, model: &Model) -> Result<u32> {
        let theta =
            parse(&self.to, f64::MANTISSA_DIGITS).filter(|theta| *theta > 0.0 && *theta <= 1.0);
        let theta =
            theta.ok_or_else(|| Error::value("to", &self.to, "a number above 0 and at most 1"))?;
        let decades = -log10(&theta);
        let bits = self.first_precision(decades)?;
        if (self.enclose || self.limit) && !cfg!(feature = "exact") {
            return Err(Error::Unsupported(NEEDS_EXACT.into()));
        }
        if (self.enclose || self.limit) && model.lcp().is_none() {
            return Err(Error::Unsupported("radii and the limit need a linear problem".into()));
        }
        if model.n() > MAX_N {
            return Err(Error::value("n", model.n(), format!("at most {MAX_N} for a trace")));
        }
        self.parameters.path::<f64>(model.n(), f64::MANTISSA_DIGITS)?;
        self.check_range(decades).map(|()| bits)
    }

    /// Refuses exponents whose powers no number can hold.
    fn check_range(&self, decades: f64) -> Result<()> {
        let PaperParameters { a, p, q, .. } = &self.parameters;
        let widest = a.iter().fold(0.0, |widest: f64, a| widest.max(a.log10().abs()));
        let largest = MAX_DECADES / (decades + widest);
        let Some((name, value)) = [("p", p), ("q", q)].into_iter().find(|it| *it.1 > largest)
        else {
            return Ok(());
        };
        let allowed = format!(
            "at most {largest:.1e} down to theta = {}: no precision can hold (theta a)^{name}",
            self.to
        );
        Err(Error::value(name, format!("{value:e}"), allowed))
    }

    /// `bits`, or enough to resolve θᵖ and θ^q beside numbers of order 1.
    fn first_precision(&self, decades: f64) -> Result<u32> {
        if !(1..=MAX_PER_DECADE).contains(&self.per_decade) {
            return Err(Error::value(
                "per_decade",
                self.per_decade,
                format!("from 1 to {MAX_PER_DECADE}"),
            ));
        }
        if decades * f64::from(self.per_decade) > MAX_POINTS {
            let allowed = format!("larger, or it asks for more than {MAX_POINTS} points");
            return Err(Error::value("to", &self.to, allowed));
        }
        let needed = 128.0 + (self.parameters.p + self.parameters.q).max(1.0) * decades * LOG2_10;
        match self.bits {
            None => Ok((needed.min(1e9) as u32).next_multiple_of(64).min(MAX_BITS)),
            Some(bits) if (f64::MANTISSA_DIGITS..=MAX_BITS).contains(&bits) => Ok(bits),
            Some(bits) => Err(Error::value("bits", bits, BITS_ALLOWED)),
        }
    }
}
