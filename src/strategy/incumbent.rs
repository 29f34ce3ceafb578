//! The best point of a solve so far, and the caller's observer.

use crate::accept::{Assessment, Claim, Grade, Test};
use crate::face::DATA_ROUNDING;
use crate::run::{
    Cause, FinishedBy, Flow, Inverse, Iterate, Limits, Monitor, Observer, Progress, Solution,
};

/// What the methods have come to.
pub(crate) struct Outcome {
    pub(crate) solution: Solution,
    /// Whether they failed on their own, and were not just cut short by a limit.
    pub(crate) has_failed: bool,
}

/// A point that more work on its own face may turn into a solution.
pub(super) struct Candidate {
    pub(super) point: Assessment,
    pub(super) by: FinishedBy,
    /// Whether the method has solved for that face, so that its further steps would gain little.
    has_factors: bool,
    /// Whether it has been refined with factors of its own.
    pub(super) is_examined: bool,
}

pub(super) struct Incumbent<'a, 'o> {
    test: &'a dyn Test,
    pub(super) limits: &'a Limits<'a>,
    observer: Option<&'a mut Observer<'o>>,
    theta: f64,
    best: Option<(Assessment, FinishedBy)>,
    /// A ray, or an answer from more precision. It outranks the best point.
    pub(super) claim: Option<(Claim, FinishedBy)>,
    /// The best since the last one was taken.
    pub(super) candidate: Option<Candidate>,
    /// A point that lacks digits is a candidate up to this residual.
    pub(super) refines_up_to: f64,
    /// How many points with a small residual have come without factors.
    unfactored: usize,
}

impl<'a, 'o> Incumbent<'a, 'o> {
    pub(super) fn new(
        test: &'a dyn Test,
        limits: &'a Limits<'a>,
        observer: Option<&'a mut Observer<'o>>,
    ) -> Self {
        let (best, claim, candidate) = (None, None, None);
        Self {
            test,
            limits,
            observer,
            theta: 0.0,
            best,
            claim,
            candidate,
            refines_up_to: 0.0,
            unfactored: 0,
        }
    }

    /// Passes on an iterate that is already in the caller's terms.
    pub(super) fn observe(&mut self, iterate: &Iterate<'_>) -> Flow {
        self.theta = iterate.theta;
        if self.observer.as_mut().is_some_and(|observer| observer(iterate).is_break()) {
            self.limits.interrupt(Cause::Cancelled)?;
        }
        Flow::Continue(())
    }

    pub(super) fn best(&self) -> Option<&Assessment> {
        self.best.as_ref().map(|(assessment, _)| assessment)
    }

    /// Whether there is a solution or a proof that there is none.
    pub(super) fn is_settled(&self) -> bool {
        self.claim.is_some() || self.best().is_some_and(Assessment::is_solution)
    }

    /// Takes a point, refined with factors of its own.
    pub(super) fn offer_examined(&mut self, x: &[f64], by: FinishedBy) -> Flow {
        if let Some(point) = self.test.assess(x, None) {
            self.keep(Candidate { point, by, has_factors: false, is_examined: true });
        }
        if self.is_settled() { Flow::Break(()) } else { Flow::Continue(()) }
    }

    /// Once no ray has been found, a large x is no longer likely to be running away.
    pub(super) fn refine_any_residual(&mut self) {
        self.refines_up_to = f64::INFINITY;
        if let Some((point, by)) = self.best.clone().filter(|it| it.0.grade() == Grade::LacksDigits)
        {
            self.keep(Candidate { point, by, has_factors: false, is_examined: false });
        }
    }

    fn keep(&mut self, new: Candidate) {
        let is_candidate = match new.point.grade() {
            Grade::BackwardStable | Grade::SmallResidual => true,
            Grade::LacksDigits => {
                new.point.residual <= self.refines_up_to || new.point.is_accurate()
            }
            _ => false,
        };
        let is_best = self.best().is_none_or(|best| new.point.is_better_than(best));
        let outranks =
            |old: &Candidate| new.point.is_accurate() || new.point.is_better_than(&old.point);
        if is_candidate && self.candidate.as_ref().is_none_or(outranks) {
            self.best.take_if(|_| is_best);
            self.best.get_or_insert_with(|| (new.point.clone(), new.by));
            self.candidate = Some(new);
        } else if is_best {
            self.best = Some((new.point, new.by));
        }
    }

    /// The best point with its status. `stall` gives the cause if no limit was reached.
    pub(super) fn conclude(self, stall: impl FnOnce(&Assessment) -> Cause) -> Option<Outcome> {
        let (is_settled, limit) = (self.is_settled(), self.limits.reached());
        let (best, by) = self.best?;
        let mut solution = Solution::at(Vec::new(), Vec::new(), 0.0, by);
        let has_failed = !is_settled && limit.is_none();
        let cause = (!is_settled && best.grade() > Grade::SmallResidual).then(|| stall(&best));
        match best.into_claim() {
            Ok(claim) => claim.impose(&mut solution, by),
            Err(best) => solution = Solution::at(best.x, best.y, best.residual, by),
        }
        match self.claim {
            Some((claim, by)) => claim.impose(&mut solution, by),
            None if is_settled => {}
            None => limit.or(cause).into_iter().for_each(|cause| solution.give_up(cause)),
        }
        solution.theta = self.theta;
        Some(Outcome { solution, has_failed })
    }
}

impl Monitor for Incumbent<'_, '_> {
    fn limits(&self) -> &Limits<'_> {
        self.limits
    }

    fn offer_factored(&mut self, x: &[f64], by: FinishedBy, inverse: &mut Inverse<'_>) -> Flow {
        let mut has_factors = None;
        let inverse = &mut |rhs: &mut [f64]| *has_factors.insert(inverse(rhs));
        let Some(mut point) = self.test.assess(x, Some(inverse)) else { return Flow::Continue(()) };
        let mut is_examined = false;
        if has_factors == Some(false) && !point.is_solution() {
            // Factors of its own are costly, so each try waits twice as long as the last.
            self.unfactored += 1;
            is_examined = self.unfactored.is_power_of_two();
            point = is_examined.then(|| self.test.assess(x, None)).flatten().unwrap_or(point);
        }
        let has_factors = has_factors == Some(true);
        let is_final = match point.grade() {
            Grade::Converged => true,
            Grade::BackwardStable => has_factors && point.error <= DATA_ROUNDING,
            Grade::SmallResidual => {
                let is_faint = has_factors && self.test.fails_only_faintly(&point.x);
                is_examined |= is_faint;
                is_faint
            }
            _ => point.grade() == Grade::LacksDigits && point.is_accurate(),
        };
        self.keep(Candidate { point, by, has_factors, is_examined });
        if is_final { Flow::Break(()) } else { Flow::Continue(()) }
    }

    fn offer_ray(&mut self, u: &[f64]) -> Flow {
        self.claim = self.test.assess_ray(u).map(|ray| (ray, FinishedBy::Feasibility));
        if self.claim.is_some() { Flow::Break(()) } else { Flow::Continue(()) }
    }

    fn is_watched(&self) -> bool {
        self.observer.is_some()
    }

    fn show(&mut self, Progress { step, theta, length }: Progress, x: &[f64]) -> Flow {
        self.theta = theta;
        let measured = self.observer.as_ref().and_then(|_| self.test.measure(x));
        let Some((y, residual)) = measured else { return Flow::Continue(()) };
        let iteration = self.limits.cost().iterations;
        self.observe(&Iterate { iteration, step, theta, x, y: &y, residual, length })
    }

    fn has_answer(&self) -> bool {
        let is_nearly_one = |it: &Candidate| match it.point.grade() {
            Grade::BackwardStable => it.has_factors,
            Grade::SmallResidual => it.has_factors && it.point.residual <= DATA_ROUNDING,
            grade => grade == Grade::LacksDigits,
        };
        self.is_settled() || self.candidate.as_ref().is_some_and(is_nearly_one)
    }
}
