//! What the stages of the fast method share.

use super::incumbent::{Incumbent, Outcome};
use super::linear_test::LinearTest;
#[cfg(feature = "exact")]
pub(crate) use super::precision::Precision;
use super::routing::{self, Facts};
use super::unscaling::{Expanding, Unscaling};
use super::workspace::Workspace;
use crate::face::Instance;
use crate::linalg::{Factorizer, System};
use crate::presolve::{Reduction, ScaledLcp, Scaling};
use crate::run::{FinishedBy, Flow, Monitor, Observer};

/// Without rationals there is no rise in precision.
#[cfg(not(feature = "exact"))]
pub(crate) type Precision<'a> = &'a std::convert::Infallible;

pub(super) struct Stage {
    pub(super) name: &'static str,
    pub(super) applies: fn(&Cascade<'_, '_>) -> bool,
    pub(super) run: fn(&mut Cascade<'_, '_>) -> Flow,
}

pub(super) const fn stage(
    name: &'static str,
    applies: fn(&Cascade<'_, '_>) -> bool,
    run: fn(&mut Cascade<'_, '_>) -> Flow,
) -> Stage {
    Stage { name, applies, run }
}

/// Runs all the stages on another problem, from a start.
type SolvePart = fn(LinearTest<'_>, Option<&[f64]>) -> Option<Outcome>;

pub(super) struct Cascade<'a, 'o> {
    pub(super) test: LinearTest<'a>,
    pub(super) facts: Facts<'a>,
    pub(super) workspace: &'a mut Workspace,
    pub(super) incumbent: Incumbent<'a, 'o>,
    pub(super) precision: Option<&'a Precision<'a>>,
    pub(super) solve_part: SolvePart,
    /// Whether the point nearest to 0 is worth a test before the others. If not, it is a last resort.
    pub(super) may_end_at_origin: bool,
    /// The caller's start, while it is worth a try and no stage has used it up.
    pub(super) start: Option<Vec<f64>>,
    /// Where the sweeps have ended, if they converged at all.
    pub(super) swept: Option<Vec<f64>>,
    /// Whether Lemke's method has run, and the point where its path has ended in a solution.
    pub(super) has_pivoted: bool,
    pub(super) pivoted: Option<Vec<f64>>,
    /// The stage of the table that has had its turn last.
    pub(super) last_stage: &'static str,
    /// Whether rows whose constants are mere noise have been shown to contradict each other.
    pub(super) has_noise_conflict: bool,
    /// Whether exact pivoting has had its turn.
    #[cfg(feature = "exact")]
    pub(super) has_pivoted_exactly: bool,
    /// The points that multiprecision has failed on.
    #[cfg(feature = "exact")]
    pub(super) refined: Vec<Vec<f64>>,
}

impl<'a, 'o> Cascade<'a, 'o> {
    pub(super) fn new(
        test: &'a LinearTest<'a>,
        workspace: &'a mut Workspace,
        start: Option<&[f64]>,
        observer: Option<&'a mut Observer<'o>>,
        precision: Option<&'a Precision<'a>>,
        solve_part: SolvePart,
    ) -> Self {
        let Instance { problem, limits, tolerance, threads, .. } = test.instance;
        let mut incumbent = Incumbent::new(test, limits, observer);
        incumbent.refines_up_to = routing::REFINED_EARLY;
        Self {
            test: *test,
            facts: Facts::of(System::of(problem).on(threads)),
            workspace,
            incumbent,
            precision,
            solve_part,
            may_end_at_origin: routing::may_end_at_origin(problem, tolerance),
            start: start.map(|start| problem.bounds().project(start)),
            swept: None,
            has_pivoted: false,
            pivoted: None,
            last_stage: "",
            has_noise_conflict: false,
            #[cfg(feature = "exact")]
            has_pivoted_exactly: false,
            #[cfg(feature = "exact")]
            refined: Vec::new(),
        }
    }

    /// The residual that a method should aim for.
    pub(super) fn tolerance(&self) -> f64 {
        self.test.instance.tolerance.max(super::linear_test::REACH_OF_DOUBLES)
    }

    /// Whether a method may take more bits than doubles have.
    pub(super) fn may_raise_precision(&self) -> bool {
        self.test.instance.limits.may_raise_precision()
    }

    /// The best point, if it meets the tolerance by its residual. Then only small rows can be wrong.
    pub(super) fn nearly_solved(&self) -> Option<&[f64]> {
        let best =
            self.incumbent.best().filter(|best| best.residual <= self.test.instance.tolerance)?;
        Some(&best.x)
    }

    /// Runs `method` on the scaled problem.
    pub(super) fn on_scaled(
        &mut self,
        method: impl FnOnce(&ScaledLcp, System<'_>, &mut Factorizer, &mut dyn Monitor) -> Flow,
    ) -> Flow {
        let Instance { problem, analysis, threads, .. } = self.test.instance;
        let Workspace { for_scaled, scaled, .. } = &mut *self.workspace;
        let scaling = analysis.scaling(problem);
        let scaled = match scaled {
            Some(scaled) if scaled.fits(problem) => {
                scaled.load_vectors(problem, scaling);
                scaled
            }
            _ => {
                for_scaled.renew();
                scaled.insert(ScaledLcp::new(problem, scaling))
            }
        };
        let (original, monitor) = (problem.bounds(), &mut self.incumbent);
        let monitor = &mut Unscaling { scaled, original, monitor };
        method(scaled, scaled.system().on(threads), for_scaled, monitor)
    }

    /// Runs `method` on what a presolve leaves of the scaled problem, where that is much smaller.
    pub(super) fn on_reduced(
        &mut self,
        method: impl FnOnce(System<'_>, &mut Factorizer, &mut dyn Monitor) -> Flow,
    ) -> Flow {
        let (threads, mut for_reduced) =
            (self.test.instance.threads, self.workspace.for_reduced.take());
        let flow = self.on_scaled(|_, system, factorizer, monitor| {
            let Some(reduction) = &Reduction::of(system) else {
                return method(system, factorizer, monitor);
            };
            let monitor = &mut Expanding { reduction, monitor };
            let Some(problem) = &reduction.problem else {
                return monitor.offer_factored(&[], FinishedBy::ActiveSet, &mut |_| true);
            };
            let factorizer = for_reduced.get_or_insert_with(|| Factorizer::new(threads).into());
            factorizer.renew();
            let scaled = &ScaledLcp::new(problem, &Scaling::of(problem));
            let monitor = &mut Unscaling { scaled, original: problem.bounds(), monitor };
            method(scaled.system().on(threads), factorizer, monitor)
        });
        self.workspace.for_reduced = for_reduced;
        flow
    }

    /// Runs `method` on the problem in units that d has a say in.
    pub(super) fn on_rescaled(
        &mut self,
        method: impl FnOnce(System<'_>, &mut Factorizer, &mut dyn Monitor) -> Flow,
    ) -> Flow {
        let problem = self.test.instance.problem;
        self.on(&ScaledLcp::new(problem, &Scaling::two_sided(problem)), method)
    }

    /// Runs `method` on the problem scaled by powers of 2. More bits would see any other rounding.
    pub(super) fn on_exactly_scaled(
        &mut self,
        joins: bool,
        method: impl FnOnce(System<'_>, &mut Factorizer, &mut dyn Monitor) -> Flow,
    ) -> Flow {
        let Instance { problem, analysis, .. } = self.test.instance;
        self.on(&ScaledLcp::without_rounding(problem, analysis.scaling(problem), joins), method)
    }

    fn on(
        &mut self,
        scaled: &ScaledLcp,
        method: impl FnOnce(System<'_>, &mut Factorizer, &mut dyn Monitor) -> Flow,
    ) -> Flow {
        let Instance { problem, threads, .. } = self.test.instance;
        let (original, monitor) = (problem.bounds(), &mut self.incumbent);
        let monitor = &mut Unscaling { scaled, original, monitor };
        method(scaled.system().on(threads), &mut Factorizer::new(threads), monitor)
    }
}
