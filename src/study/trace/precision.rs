//! The numbers of a trace: `rug::Float`, or doubles in a build without the feature `exact`.

use std::time::Duration;

use crate::tracer::{PathPoint, Tracer};
use crate::{Model, PaperParameters};
pub use numbers::*;

use super::limit::Limit;

pub const NEEDS_EXACT: &str = "radii and the limit need a build with the feature `exact`";

#[cfg(feature = "exact")]
mod numbers {
    use crate::Path;
    use crate::algebraic::AlgebraicModel;
    use crate::exact::RationalPath;
    use rug::Float;
    use rug::float::Round;

    use super::*;

    pub type Number = Float;

    pub const MAX_BITS: u32 = 1 << 16;
    pub const BITS_ALLOWED: &str = "from 53 to 65536";
    pub const DEFAULT_END: &str = "1e-20";

    /// The problem as the file has it. A parameter such as p = 0.9 means that decimal too.
    pub enum Source {
        Linear(Box<RationalPath>),
        /// With a, b and c, and then p and q.
        Nonlinear(Box<AlgebraicModel>, [Vec<f64>; 3], [f64; 2]),
    }

    impl Source {
        pub fn new(model: &Model, parameters: &PaperParameters) -> crate::Result<Self> {
            let PaperParameters { a, b, c, p, q, .. } = parameters;
            let [a, b, c]: [Vec<f64>; 3] =
                [a, b, c].map(|values| values.iter().copied().cycle().take(model.n()).collect());
            Ok(match model.algebraic().filter(|it| !it.is_linear()) {
                Some(model) => Self::Nonlinear(model.clone().into(), [a, b, c], [*p, *q]),
                None => Self::Linear(
                    RationalPath::from_decimals(model.exact()?, &a, &b, &c, *p, *q)?.into(),
                ),
            })
        }

        pub fn tracer(&self, bits: u32) -> crate::Result<Tracer<Number>> {
            let decimal =
                |value: &f64| parse(&format!("{value:e}"), bits).expect("it is a decimal");
            match self {
                Self::Linear(path) => path.tracer(bits),
                Self::Nonlinear(model, vectors, [p, q]) => {
                    let [a, b, c] = vectors.each_ref().map(|it| it.iter().map(decimal).collect());
                    model.tracer(Path::new(a, b, c, decimal(p), decimal(q))?)
                }
            }
        }

        fn linear(&self) -> Result<&RationalPath, String> {
            if let Self::Linear(path) = self { Ok(path) } else { Err("f is not linear".into()) }
        }

        /// A proved radius, rounded up to three digits.
        pub fn radius(&self, point: &PathPoint<Number>) -> Result<String, String> {
            let radius = self.linear()?.enclose(point).map_err(|reason| reason.to_string())?;
            let (_, digits, exponent) = radius.to_sign_string_exp_round(10, Some(3), Round::Up);
            let text =
                |exponent: i32| format!("{}.{}e{}", &digits[..1], &digits[1..], exponent - 1);
            Ok(exponent.map_or("0".into(), text))
        }

        pub fn limit(&self, time: Duration) -> Result<Limit, String> {
            self.linear()?.limit(time).map(Limit::from).map_err(|reason| reason.to_string())
        }
    }

    pub fn parse(text: &str, bits: u32) -> Option<Number> {
        Float::parse(text).ok().map(|decimal| Float::with_val(bits, decimal))
    }

    pub fn log10(value: &Number) -> f64 {
        Float::with_val(64, value).abs().log10().to_f64()
    }
}

#[cfg(not(feature = "exact"))]
mod numbers {
    use super::*;

    pub type Number = f64;

    pub const MAX_BITS: u32 = f64::MANTISSA_DIGITS;
    pub const BITS_ALLOWED: &str = "53 in a build without the feature `exact`";
    pub const DEFAULT_END: &str = "1e-4";

    pub struct Source(Tracer<Number>);

    impl Source {
        pub fn new(model: &Model, parameters: &PaperParameters) -> crate::Result<Self> {
            let path = parameters.path(model.n(), MAX_BITS)?;
            match model.lcp() {
                Some(problem) => Tracer::new(problem, path).map(Self),
                None => {
                    model.algebraic().expect("only a .nl model is nonlinear").tracer(path).map(Self)
                }
            }
        }

        pub fn tracer(&self, _: u32) -> crate::Result<Tracer<Number>> {
            Ok(self.0.clone())
        }

        pub fn radius(&self, _: &PathPoint<Number>) -> Result<String, String> {
            Err(NEEDS_EXACT.into())
        }

        pub fn limit(&self, _: Duration) -> Result<Limit, String> {
            Err(NEEDS_EXACT.into())
        }
    }

    pub fn parse(text: &str, _: u32) -> Option<Number> {
        text.parse().ok()
    }

    pub fn log10(value: &Number) -> f64 {
        value.abs().log10()
    }
}
