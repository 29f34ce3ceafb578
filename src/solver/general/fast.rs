//! The fast method on a nonlinear problem: what is tried, in which units, and from where.

use std::time::Instant;

use super::model::{Map, MapModel, Source};
use super::newton::Newton;
use super::starts::scattered;
use super::units::{Scaled, Units, Unscaling};
use crate::solver::FinishedBy;
use crate::solver::fast::restarts;
use crate::solver::judge::{Assessment, Grade};
use crate::solver::run::{Flow, Referee, Run};

/// The iterations of one attempt. If it was making progress, `refine` goes on from there.
const BUDGET: usize = 60;

const FINISHING_STEPS: usize = 12;

/// The most searches in a row, each from the best point of the last.
const REFINEMENTS: usize = 8;

#[derive(Clone, Copy, Debug)]
enum Attempt {
    Finish,
    Search,
    Drift,
    /// The path with this √μ at its start, and this exponent p.
    Path(f64, i32),
    Paper,
}

/// The attempts from the start, likeliest first.
const ATTEMPTS: [(Attempt, Units); 11] = [
    (Attempt::Search, Units::Linearized),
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

/// Offers points to `run` until one is good enough. f is defined at `start`.
pub(super) fn run(map: &dyn Source, start: &[f64], run: &mut Run<'_, '_>) -> Flow {
    let deadline = run.options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
    let mut search = Search { map, run, deadline, refined: start.to_vec() };
    search.run.offer(start, FinishedBy::Start)?;
    search.refine()?;
    for (attempt, units) in ATTEMPTS {
        search.attempt(attempt, units, start)?;
        search.refine()?;
    }
    let rounds = (2000 / start.len().max(1)).clamp(1, 40);
    for (round, from) in scattered(map, start).take(rounds).enumerate() {
        let attempt = [Attempt::Search, Attempt::Path(0.3, 2)][round % 2];
        search.attempt(attempt, Units::Linearized, &from)?;
        search.refine()?;
    }
    Flow::Continue(())
}

struct Search<'a, 'r, 'o> {
    map: &'a dyn Source,
    run: &'a mut Run<'r, 'o>,
    deadline: Option<Instant>,
    /// The last point from which `refine` has nothing more to gain.
    refined: Vec<f64>,
}

impl Search<'_, '_, '_> {
    fn attempt(&mut self, attempt: Attempt, units: Units, from: &[f64]) -> Flow {
        self.run.poll()?;
        let (options, scaled) = (self.run.options, Scaled::new(self.map, from, units));
        let (from, bounds) = (scaled.scale(from), scaled.bounds());
        let model = &mut MapModel::new(&scaled, options.threads);
        let is_easily_pleased = !matches!(attempt, Attempt::Finish);
        let budget = if is_easily_pleased { BUDGET } else { FINISHING_STEPS };
        let referee =
            &mut Unscaling { scaled: &scaled, referee: self.run, budget, is_easily_pleased };
        let mut newton =
            Newton { map: &scaled, options, deadline: self.deadline, referee, failures: 0 };
        // The end of one attempt need not be the end of the search.
        let _ = match attempt {
            Attempt::Finish => newton.finish(&from),
            Attempt::Search => newton.search(&from),
            Attempt::Drift => newton.drift(&from),
            Attempt::Path(spread, p) => {
                restarts::follow_paths(model, bounds, &from, &[(spread, p)], referee)
            }
            Attempt::Paper => restarts::run_paper(model, bounds, Some(&from), referee),
        };
        let is_sharp = self.run.best().is_some_and(|best| best.grade == Grade::Sharp);
        if is_sharp { Flow::Break(()) } else { self.run.poll() }
    }

    /// Goes on from a new best point, in units that suit it. Ends the search if there is an answer.
    fn refine(&mut self) -> Flow {
        for _ in 0..REFINEMENTS {
            let is_new = |best: &&Assessment| best.grade == Grade::Wrong && best.x != self.refined;
            let Some(from) = self.run.best().filter(is_new).cloned() else {
                break;
            };
            self.attempt(Attempt::Search, Units::Linearized, &from.x)?;
            self.refined = from.x;
            if let Some(best) = self.run.best().filter(|best| best.error > 0.1 * from.error) {
                self.refined.clone_from(&best.x);
            }
        }
        if let Some(best) = self.run.best().filter(|_| self.run.has_answer()).cloned() {
            self.attempt(Attempt::Finish, Units::Linearized, &best.x)?;
            return Flow::Break(());
        }
        Flow::Continue(())
    }
}
