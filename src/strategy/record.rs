//! The safeguarded path in the paper's coordinates, for the checks of its invariants.

use super::incumbent::Incumbent;
use super::linear_test::LinearTest;
use super::routing;
use crate::face::Instance;
use crate::linalg::{Factorizer, LinearModel};
use crate::methods::smoothing_path::{Course, Follower, State, safeguard};
use crate::presolve::Analysis;
use crate::problem::Lcp;
use crate::run::{Limits, Options};

/// A run in N(β, θ) of the LCP (M, `d`), for a = e, b = c = 0, p = 1 and q = 2.
#[derive(Clone, Debug)]
pub struct PathRecord {
    /// The problem's d times √ρ. So are x and y.
    pub d: Vec<f64>,
    /// Computed from the start alone.
    pub beta: f64,
    pub iterates: Vec<Recorded>,
}

#[derive(Clone, Debug)]
pub struct Recorded {
    pub theta: f64,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// The λ of Step 3, if Steps 3 and 4 led here.
    pub lambda: Option<f64>,
}

/// Runs the path in doubles on `problem`, which has no bounds but x ≥ 0, with √μ = `initial_scale` at the start.
/// Step 2 gets so many `tries`, if not its usual number. `None` if the start overflows.
pub fn record_path(
    problem: &Lcp,
    initial_scale: f64,
    tries: Option<usize>,
    max_iterations: usize,
) -> Option<PathRecord> {
    let (options, usual) = (Options { max_iterations, ..Options::default() }, routing::PATHS[0]);
    let course =
        Course { initial_scale, tries: tries.unwrap_or(usual.course.tries), ..usual.course };
    let (analysis, limits) = (&Analysis::default(), &Limits::new(&options));
    let test = LinearTest::of_answers(Instance::new(problem, analysis, limits, options.tolerance));
    let model =
        &mut LinearModel { m: problem.m(), d: problem.d(), factorizer: &mut Factorizer::new(1) };
    let monitor = &mut Incumbent::new(&test, limits, None);
    let mut follower = Follower { model, bounds: problem.bounds(), course, zero: 0.0, monitor };
    let start = follower.start(&vec![0.0; problem.n()])?;
    let scale = |vector: &[f64]| vector.iter().map(|entry| course.theta(1.0) * entry).collect();
    let mut iterates = Vec::new();
    let mut watch = |state: &State<f64>, lambda: Option<f64>| {
        let (x, y) = (scale(&state.x), scale(&state.y));
        iterates.push(Recorded { theta: course.theta(state.mu), x, y, lambda });
    };
    watch(&start, None);
    let beta = safeguard::beta(&start);
    let _ = follower.run_safeguarded(start, beta, usual.patience, &mut watch);
    Some(PathRecord { d: scale(problem.d()), beta, iterates })
}
