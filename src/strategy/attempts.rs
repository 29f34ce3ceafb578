//! The fast method on a nonlinear problem: what is tried, in which units, and from where.

use super::incumbent::Incumbent;
use super::linear_test::{LinearTest, Purpose};
use super::restarts;
use super::routing::Facts;
use super::schedule::solve_linear;
use super::unscaling::MapUnscaling;
use super::workspace::Workspace;
use crate::accept::{Assessment, Grade};
use crate::face::Instance;
use crate::linalg::{Factorizer, Map, MapModel, Source, System};
use crate::methods::interior;
use crate::methods::josephy::Josephy;
use crate::presolve::{Analysis, ScaledMap, Units, default_start, scattered};
use crate::problem::Lcp;
use crate::run::{FinishedBy, Flow, Limits, Monitor, StageLog, Status};

/// The tolerance of a linearized problem. An error that is this share of f hardly slows Newton's method.
const LINEAR_TOLERANCE: f64 = 1e-6;

/// The iterations of one attempt. If it was making progress, `refine` goes on from there.
const BUDGET: usize = 60;

const FINISHING_STEPS: usize = 12;

/// The most searches in a row, each from the best point of the last.
const REFINEMENTS: usize = 8;

/// When this many attempts have failed, the start is likelier at fault than the method.
const BEFORE_OWN_STARTS: usize = 3;

/// From this size, the cost of Josephy's linear solves outweighs its keeping near the start.
const LARGE: usize = 1000;

#[derive(Clone, Copy, Debug)]
enum Attempt {
    Finish,
    Search,
    Drift,
    Interior,
    /// The path with this √μ at its start, and this exponent p.
    Path(f64, i32),
    Paper,
}

impl Attempt {
    fn name(self) -> &'static str {
        match self {
            Self::Finish => "josephy-finish",
            Self::Search => "josephy",
            Self::Interior => "interior",
            Self::Drift => "drift",
            Self::Path(..) => "path",
            Self::Paper => "zhao-li",
        }
    }
}

/// The attempts from the start, likeliest first.
const ATTEMPTS: [(Attempt, Units); 12] = [
    (Attempt::Search, Units::Linearized),
    (Attempt::Interior, Units::Linearized),
    (Attempt::Path(0.3, 2), Units::Linearized),
    (Attempt::Path(1.0, 2), Units::OfPoint),
    (Attempt::Search, Units::OfPoint),
    (Attempt::Paper, Units::Given),
    (Attempt::Drift, Units::Linearized),
    (Attempt::Path(1.0, 2), Units::Given),
    (Attempt::Drift, Units::Given),
    (Attempt::Drift, Units::OfPoint),
    (Attempt::Path(10.0, 2), Units::Linearized),
    (Attempt::Path(1.0, 1), Units::Linearized),
];

pub(super) struct Attempts<'r, 'a, 'o, 'l> {
    pub(super) map: &'r dyn Source,
    pub(super) threads: usize,
    pub(super) incumbent: &'r mut Incumbent<'a, 'o>,
    pub(super) log: &'r mut StageLog<'l>,
    /// The last point from which `refine` has nothing more to gain.
    pub(super) refined: Vec<f64>,
    /// Keeps the symbolic analysis from one linearized problem to the next.
    pub(super) workspace: Workspace,
}

impl Attempts<'_, '_, '_, '_> {
    /// Offers points until one is good enough. f is defined at `start`.
    pub(super) fn run(&mut self, start: &[f64]) -> Flow {
        let incumbent = &mut *self.incumbent;
        let limits = incumbent.limits;
        if self.log.run("start", limits, || incumbent.offer(start, FinishedBy::Start).is_break()) {
            return Flow::Break(());
        }
        self.refine()?;
        let mut attempts = ATTEMPTS;
        if suits_interior(self.map, start) {
            attempts.swap(0, 1);
        }
        let (likeliest, others) = attempts.split_at(BEFORE_OWN_STARTS);
        self.try_from(start, likeliest)?;
        for from in own_starts(self.map).iter().filter(|&from| from != start) {
            self.try_from(from, &attempts[..1])?;
        }
        self.try_from(start, others)?;
        let rounds = (2000 / start.len().max(1)).clamp(1, 40);
        for (round, from) in scattered(self.map, start).take(rounds).enumerate() {
            let attempt = [Attempt::Search, Attempt::Path(0.3, 2)][round % 2];
            self.try_from(&from, &[(attempt, Units::Linearized)])?;
        }
        Flow::Continue(())
    }

    fn try_from(&mut self, from: &[f64], attempts: &[(Attempt, Units)]) -> Flow {
        attempts.iter().try_for_each(|&(attempt, units)| {
            self.attempt(attempt, units, from)?;
            self.refine()
        })
    }

    fn attempt(&mut self, attempt: Attempt, units: Units, from: &[f64]) -> Flow {
        let Self { map, threads, incumbent, log, workspace, .. } = self;
        let (limits, threads) = (incumbent.limits, *threads);
        limits.poll()?;
        log.run(attempt.name(), limits, || {
            let scaled = &ScaledMap::new(*map, from, units);
            let (from, bounds) = (scaled.scale(from), scaled.bounds());
            let model = &mut MapModel::new(scaled, threads);
            let stops_at_answer = !matches!(attempt, Attempt::Finish);
            let iterations_left = if stops_at_answer { BUDGET } else { FINISHING_STEPS };
            let monitor = &mut **incumbent;
            let monitor = &mut MapUnscaling { scaled, monitor, iterations_left, stops_at_answer };
            let solve_linear = &mut |problem: Lcp, start: &[f64], is_close, limits: &Limits<'_>| {
                workspace.renew();
                workspace.trusts_start = is_close;
                solve_linearized(&problem, start, limits, threads, workspace)
            };
            let mut newton =
                Josephy { map: scaled, solve_linear, monitor, failures: 0, is_close: false };
            // The end of one attempt need not be the end of the search.
            let _ = match attempt {
                Attempt::Finish => newton.finish(&from),
                Attempt::Search => newton.search(&from),
                Attempt::Interior => interior::follow_map(
                    scaled,
                    &mut Factorizer::new(threads),
                    &from,
                    newton.monitor,
                ),
                Attempt::Drift => newton.drift(&from),
                Attempt::Path(initial_scale, p) => {
                    restarts::follow_path(model, bounds, &from, (initial_scale, p), newton.monitor)
                }
                Attempt::Paper => restarts::run_paper(model, bounds, Some(&from), newton.monitor),
            };
            newton.monitor.has_answer()
        });
        let is_sharp = incumbent.best().is_some_and(|best| best.grade() == Grade::Converged);
        if is_sharp || limits.reached().is_some() { Flow::Break(()) } else { Flow::Continue(()) }
    }

    /// Goes on from a new best point, in units that suit it. Ends the search if there is an answer.
    fn refine(&mut self) -> Flow {
        for _ in 0..REFINEMENTS {
            let is_new =
                |best: &&Assessment| best.grade() == Grade::Wrong && best.x != self.refined;
            let Some(from) = self.incumbent.best().filter(is_new).cloned() else {
                break;
            };
            self.attempt(Attempt::Search, Units::Linearized, &from.x)?;
            self.refined = from.x;
            if let Some(best) = self.incumbent.best().filter(|best| best.error > 0.1 * from.error) {
                self.refined.clone_from(&best.x);
            }
        }
        if let Some(best) = self.incumbent.best().filter(|_| self.incumbent.has_answer()).cloned() {
            self.attempt(Attempt::Finish, Units::Linearized, &best.x)?;
            return Flow::Break(());
        }
        Flow::Continue(())
    }
}

/// Whether the problem is large, and each linearization would take interior steps of its own.
fn suits_interior(map: &dyn Source, start: &[f64]) -> bool {
    let jacobian = (start.len() >= LARGE).then(|| map.jacobian_within(start)).flatten();
    jacobian.is_some_and(|m| !Facts::of(System::new(&m, start, map.bounds())).may_sweep())
}

/// The point nearest to 0 if f is defined there, and the default start.
fn own_starts(map: &dyn Source) -> Vec<Vec<f64>> {
    let origin = Some(map.bounds().origin()).filter(|origin| map.evaluate(origin).is_some());
    let mut starts: Vec<Vec<f64>> = origin.into_iter().chain(default_start(map)).collect();
    starts.dedup();
    starts
}

fn solve_linearized(
    problem: &Lcp,
    start: &[f64],
    limits: &Limits<'_>,
    threads: usize,
    workspace: &mut Workspace,
) -> Option<Vec<f64>> {
    let analysis = &Analysis::default();
    let instance =
        Instance { threads, ..Instance::new(problem, analysis, limits, LINEAR_TOLERANCE) };
    let test = LinearTest { instance, purpose: Purpose::Step };
    let log = &mut StageLog::default();
    let solution = solve_linear(test, workspace, Some(start), None, None, log)?.solution;
    (solution.status == Status::Solved).then(|| solution.x.data.into())
}
