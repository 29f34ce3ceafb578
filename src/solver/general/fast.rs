//! The fast method on a nonlinear problem: what is tried, in which units, and from where.

use std::time::Instant;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::model::{Map, MapModel, Source};
use super::newton::Newton;
use super::units::{Scaled, Units, Unscaling, sizes};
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
const ATTEMPTS: [(Attempt, Units); 10] = [
    (Attempt::Path(0.3, 2), Units::Linearized),
    (Attempt::Search, Units::Linearized),
    (Attempt::Path(1.0, 2), Units::OfPoint),
    (Attempt::Search, Units::OfPoint),
    (Attempt::Paper, Units::Given),
    (Attempt::Drift, Units::Linearized),
    (Attempt::Path(1.0, 2), Units::Given),
    (Attempt::Drift, Units::OfPoint),
    (Attempt::Path(10.0, 2), Units::Linearized),
    (Attempt::Path(1.0, 1), Units::Linearized),
];

/// Offers points to `run` until one is good enough. f is defined at `start`.
pub(super) fn run(map: &dyn Source, start: &[f64], is_warm: bool, run: &mut Run<'_, '_>) -> Flow {
    let deadline = run.options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
    let mut search = Search { map, run, deadline, refined: start.to_vec() };
    search.run.offer(start, FinishedBy::Start)?;
    if is_warm {
        search.attempt(Attempt::Finish, Units::Linearized, start)?;
    }
    if search.run.has_answer() {
        return if is_warm { Flow::Break(()) } else { search.refine() };
    }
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

/// Seeded points where f is defined, at ever more varied distances from `around` and from 0.
pub(super) fn scattered(map: &dyn Map, around: &[f64]) -> impl Iterator<Item = Vec<f64>> {
    const DRAWS: i32 = 200;
    let (bounds, sizes, mut rng) = (map.bounds(), sizes(around), ChaCha8Rng::seed_from_u64(0));
    let origin = bounds.project(&vec![0.0; around.len()]);
    let draw = move |round: i32| -> Vec<f64> {
        let decades = 1.0 + f64::from(round) / 20.0;
        let reach = 10_f64.powf(rng.random_range(-decades..decades));
        // With many variables, a domain such as x > 2 is met only if all move the same way.
        let common = (round % 2 == 0).then(|| rng.random_bool(0.7));
        let around = if round % 3 == 2 { &origin } else { around };
        let entry = |i: usize| {
            let (lower, upper) = (bounds.lower[i], bounds.upper[i]);
            let is_up = common.unwrap_or_else(|| rng.random());
            let (bound, sign) = if is_up { (upper, 1.0) } else { (lower, -1.0) };
            let (length, room) =
                (reach * sizes[i] * rng.random_range(0.5..2.0), (bound - around[i]).abs());
            // Shortened, so that it ends strictly within the bounds.
            around[i] + sign * length / (1.0 + length / room)
        };
        bounds.project(&(0..around.len()).map(entry).collect::<Vec<f64>>())
    };
    (0..DRAWS).map(draw).filter(|x| map.evaluate(x).is_some())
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
        let mut newton = Newton { map: &scaled, options, deadline: self.deadline, referee };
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
