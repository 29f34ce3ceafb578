//! The stages of the fast method on a nonlinear problem, from the likeliest to the last resort.

use super::incumbent::Incumbent;
use super::restarts;
use super::routing::Facts;
use super::unscaling::MapUnscaling;
use crate::linalg::{Factorizer, Map, MapModel, Source, System};
use crate::methods::newton::{Leeway, Newton};
use crate::methods::{homotopy, interior};
use crate::presolve::{ScaledMap, Units, default_start};
use crate::run::{FinishedBy, Flow, Monitor, StageLog};

/// The most runs in a row, each in the units of the point where the last has ended.
const RUNS: usize = 8;

/// From this size, a linearized problem may take too many pivots from a start on the bounds.
const LARGE: usize = 1000;

#[derive(Clone, Copy)]
struct Stage {
    name: &'static str,
    units: Units,
    iterations: usize,
    /// From a start, on so many threads.
    run: fn(&ScaledMap<'_>, &[f64], usize, &mut dyn Monitor) -> Flow,
}

const NEWTON: Stage = Stage {
    name: "newton",
    units: Units::Linearized,
    iterations: 60,
    run: |map, from, threads, monitor| {
        Newton::new(map, threads, monitor).search(from, Leeway { memory: 4, rise: 1.0 })
    },
};

/// With the leeway that PATH has by default.
const BOLD_NEWTON: Stage = Stage {
    run: |map, from, threads, monitor| {
        Newton::new(map, threads, monitor).search(from, Leeway { memory: 10, rise: 20.0 })
    },
    ..NEWTON
};

const INTERIOR: Stage = Stage {
    name: "interior",
    run: |map, from, threads, monitor| {
        interior::follow_map(map, &mut Factorizer::new(threads), from, monitor)
    },
    ..NEWTON
};

const POLICIES: Stage = Stage {
    name: "policy-iteration",
    units: Units::Linearized,
    iterations: usize::MAX,
    run: |map, from, threads, monitor| Newton::new(map, threads, monitor).iterate_policies(from),
};

const DRIFT: Stage = Stage {
    name: "drift",
    units: Units::Linearized,
    iterations: 200,
    run: |map, from, threads, monitor| Newton::new(map, threads, monitor).drift(from),
};

const HOMOTOPY: Stage = Stage {
    name: "homotopy",
    units: Units::OfPoint,
    iterations: 400,
    run: |map, from, threads, monitor| homotopy::follow(map, from, threads, monitor),
};

const PATH: Stage = Stage {
    name: "path",
    run: |map, from, threads, monitor| {
        restarts::follow_path(&mut MapModel::new(map, threads), map.bounds(), from, monitor)
    },
    ..NEWTON
};

/// From the caller's start, and then from our own.
const STAGES: [Stage; 8] = [
    BOLD_NEWTON,
    INTERIOR,
    POLICIES,
    NEWTON,
    Stage { units: Units::Given, ..NEWTON },
    DRIFT,
    HOMOTOPY,
    PATH,
];
const AFRESH: [Stage; 3] = [NEWTON, DRIFT, HOMOTOPY];

pub(super) struct Search<'r, 'a, 'o, 'l> {
    pub(super) map: &'r dyn Source,
    pub(super) threads: usize,
    pub(super) incumbent: &'r mut Incumbent<'a, 'o>,
    pub(super) log: &'r mut StageLog<'l>,
}

impl Search<'_, '_, '_, '_> {
    /// Offers points until one is good enough. f is defined at `start`.
    pub(super) fn run(&mut self, start: &[f64]) -> Flow {
        let incumbent = &mut *self.incumbent;
        let limits = incumbent.limits;
        self.log.run("start", limits, || incumbent.offer(start, FinishedBy::Start).is_break());
        self.may_go_on()?;
        let mut stages = STAGES;
        if self.incumbent.candidate.is_none() && suits_interior(self.map, start) {
            stages.swap(0, 1);
        }
        stages.into_iter().try_for_each(|stage| self.attempt(stage, start))?;
        let own = default_start(self.map).filter(|own| own != start);
        own.iter().try_for_each(|own| AFRESH.into_iter().try_for_each(|it| self.attempt(it, own)))
    }

    /// Runs a stage, and then Newton's method for as long as that gains a digit.
    fn attempt(&mut self, mut stage: Stage, from: &[f64]) -> Flow {
        let (mut from, mut residual) = (from.to_vec(), f64::INFINITY);
        for run in 0..RUNS {
            let Some(end) = self.run_stage(stage, &from) else { break };
            // A small residual that fresh units do not settle is for the test to decide.
            if self.may_go_on().is_break() || (run > 0 && self.incumbent.candidate.is_some()) {
                break;
            }
            let f = self.map.evaluate(&end);
            let reached = f.map(|f| self.map.bounds().largest_violation(&end, &f));
            let Some(reached) = reached.filter(|&it| it < 0.1 * residual) else { break };
            (stage, from, residual) = (NEWTON, end, reached);
        }
        self.examine();
        self.may_go_on()
    }

    /// Returns the last point that the stage has offered.
    fn run_stage(&mut self, stage: Stage, from: &[f64]) -> Option<Vec<f64>> {
        let (incumbent, mut last) = (&mut *self.incumbent, None);
        self.log.run(stage.name, incumbent.limits, || {
            let scaled = &ScaledMap::new(self.map, from, stage.units);
            let monitor = &mut MapUnscaling {
                scaled,
                incumbent,
                iterations_left: stage.iterations,
                ends_nearby: stage.name != NEWTON.name,
                last: &mut last,
            };
            // The end of one stage need not be the end of the search.
            let _ = (stage.run)(scaled, &scaled.scale(from), self.threads, monitor);
            incumbent.is_settled()
        });
        last
    }

    /// Gives a point with a small residual the test that takes Newton steps. They count no iterations.
    fn examine(&mut self) {
        let incumbent = &mut *self.incumbent;
        if let Some(it) = incumbent.candidate.take().filter(|_| !incumbent.is_settled()) {
            let limits = incumbent.limits;
            let examine = || incumbent.offer_examined(&it.point.x, it.by).is_break();
            self.log.run("accuracy", limits, examine);
        }
        incumbent.candidate = None;
    }

    fn may_go_on(&self) -> Flow {
        let limits = self.incumbent.limits;
        let is_over =
            self.incumbent.is_settled() || limits.poll().is_break() || limits.reached().is_some();
        if is_over { Flow::Break(()) } else { Flow::Continue(()) }
    }
}

/// Whether the problem is large, most variables start on a bound, and many have no diagonal to weigh them.
fn suits_interior(map: &dyn Source, start: &[f64]) -> bool {
    let on_bounds = (0..start.len()).filter(|&i| !map.bounds().is_inside(i, start[i])).count();
    let is_cold = start.len() >= LARGE && 2 * on_bounds > start.len();
    let jacobian = is_cold.then(|| map.jacobian_within(start)).flatten();
    jacobian.is_some_and(|m| !Facts::of(System::new(&m, start, map.bounds())).may_sweep())
}
