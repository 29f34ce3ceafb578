//! Either method on a nonlinear problem.

use super::incumbent::Incumbent;
use super::linear_test::Purpose;
use super::map_stages::Search;
use super::map_test::MapTest;
use super::paper::{self, has_diverged};
use crate::error::{Error, Result, check_vector};
use crate::face::Nearby;
use crate::linalg::{MapModel, Source};
use crate::presolve::{default_start, defined_near};
use crate::run::{Cause, Limits, Method, Observer, Options, Solution, StageLog};

/// Solves the complementarity problem of `map`.
pub(crate) fn solve_map(
    map: &dyn Source,
    options: &Options,
    start: Option<&[f64]>,
    observer: Option<&mut Observer<'_>>,
) -> Result<Solution> {
    let n = map.bounds().lower.len();
    options.check(n)?;
    if options.all {
        return Err(Error::Unsupported(
            "only a linear problem can have all its solutions found".into(),
        ));
    }
    if options.select.is_some() || options.extra_bits().is_some() {
        return Err(Error::Unsupported(
            "only a linear problem can have a selection, or more bits unless it is a `.nl` model under the paper's method".into(),
        ));
    }
    start.map_or(Ok(()), |start| check_vector("the start", start, n))?;
    let (is_fast, threads) = (options.method == Method::Fast, options.threads);
    let (purpose, limits) =
        (if is_fast { Purpose::Answer } else { Purpose::Iterate }, &Limits::new(options));
    let test = MapTest::new(map, start, limits, options.tolerance, purpose);
    let mut incumbent = Incumbent::new(&test, limits, observer.map(|observer| observer as _));
    let log = &mut StageLog::default();
    let outcome = if is_fast {
        let from = start.map_or_else(|| default_start(map), |start| defined_near(map, start));
        let from = from.ok_or_else(undefined)?;
        let _ = Search { map, threads, incumbent: &mut incumbent, log }.run(&from);
        incumbent.conclude(|best| match () {
            () if has_diverged(&from, &best.x) => Cause::Diverging,
            () if test.is_at_rounding(&best.x, &best.y) => Cause::Precision,
            () => Cause::NoProgress,
        })
    } else {
        let ones = vec![1.0; n];
        let from = match start {
            Some(start) => start.to_vec(),
            None if map.evaluate(&ones).is_some() => ones,
            None => defined_near(map, &ones).ok_or_else(undefined)?,
        };
        let model = &mut MapModel::new(map, threads);
        paper::run(model, map.bounds(), options, Some(&from), incumbent, log)?
    };
    let mut solution = outcome.ok_or_else(undefined)?.solution;
    solution.residual =
        Nearby { map, x: solution.x.as_slice(), f: solution.y.as_slice() }.residual();
    solution.stages = std::mem::take(&mut log.reports);
    solution.charge(limits);
    Ok(solution)
}

fn undefined() -> Error {
    let value = "undefined or not finite at every point tried";
    Error::value("f", value, "finite at a start within the bounds")
}
