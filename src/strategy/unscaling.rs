//! Monitors that stand between a method on a scaled or reduced problem and the caller's units.

use super::incumbent::Incumbent;
use crate::presolve::{Reduction, ScaledLcp, ScaledMap};
use crate::problem::Bounds;
use crate::run::{FinishedBy, Flow, Inverse, Limits, Monitor, Progress};

pub(super) struct Unscaling<'a> {
    pub(super) scaled: &'a ScaledLcp,
    pub(super) original: &'a Bounds,
    pub(super) monitor: &'a mut dyn Monitor,
}

impl Monitor for Unscaling<'_> {
    fn limits(&self) -> &Limits<'_> {
        self.monitor.limits()
    }

    fn offer_factored(&mut self, x: &[f64], by: FinishedBy, inverse: &mut Inverse<'_>) -> Flow {
        let x = self.scaled.unscale_point(&self.scaled.system().bounds.project(x), self.original);
        self.monitor
            .offer_factored(&x, by, &mut |rhs| self.scaled.unscale_inverse(rhs, &mut *inverse))
    }

    fn offer_ray(&mut self, u: &[f64]) -> Flow {
        self.monitor.offer_ray(&self.scaled.unscale_ray(u))
    }

    fn is_watched(&self) -> bool {
        self.monitor.is_watched()
    }

    fn show(&mut self, progress: Progress, x: &[f64]) -> Flow {
        let x = self.is_watched().then(|| self.scaled.unscale_point(x, self.original));
        self.monitor.show(progress, &x.unwrap_or_default())
    }

    fn has_answer(&self) -> bool {
        self.monitor.has_answer()
    }
}

pub(super) struct Expanding<'a> {
    pub(super) reduction: &'a Reduction<'a>,
    pub(super) monitor: &'a mut dyn Monitor,
}

impl Monitor for Expanding<'_> {
    fn limits(&self) -> &Limits<'_> {
        self.monitor.limits()
    }

    fn offer_factored(&mut self, x: &[f64], by: FinishedBy, inverse: &mut Inverse<'_>) -> Flow {
        let point = self.reduction.expand(x);
        let inverse =
            &mut |rhs: &mut [f64]| self.reduction.expand_inverse(&point, rhs, &mut *inverse);
        self.monitor.offer_factored(&point.x, by, inverse)
    }

    fn is_watched(&self) -> bool {
        self.monitor.is_watched()
    }

    fn show(&mut self, progress: Progress, x: &[f64]) -> Flow {
        let x = self.is_watched().then(|| self.reduction.expand(x).x);
        self.monitor.show(progress, &x.unwrap_or_default())
    }

    fn has_answer(&self) -> bool {
        self.monitor.has_answer()
    }
}

/// One stage on a nonlinear problem.
pub(super) struct MapUnscaling<'r, 'a, 'o> {
    pub(super) scaled: &'r ScaledMap<'r>,
    pub(super) incumbent: &'r mut Incumbent<'a, 'o>,
    pub(super) iterations_left: usize,
    /// Whether the stage ends at a small residual, and leaves the rest to Newton's method.
    pub(super) ends_nearby: bool,
    /// The last point that it has offered.
    pub(super) last: &'r mut Option<Vec<f64>>,
}

impl Monitor for MapUnscaling<'_, '_, '_> {
    fn limits(&self) -> &Limits<'_> {
        self.incumbent.limits
    }

    fn offer_factored(&mut self, z: &[f64], by: FinishedBy, _: &mut Inverse<'_>) -> Flow {
        self.incumbent.offer(self.last.insert(self.scaled.unscale(z)), by)
    }

    fn is_watched(&self) -> bool {
        self.incumbent.is_watched()
    }

    fn show(&mut self, progress: Progress, z: &[f64]) -> Flow {
        self.incumbent.show(progress, &self.scaled.unscale(z))
    }

    fn has_answer(&self) -> bool {
        self.incumbent.is_settled() || (self.ends_nearby && self.incumbent.candidate.is_some())
    }

    fn begin_iteration(&mut self) -> Flow {
        if self.iterations_left == 0 || self.has_answer() {
            return Flow::Break(());
        }
        self.iterations_left -= 1;
        self.incumbent.begin_iteration()
    }
}
