//! An enclosure as the certificate of an answer.

use std::time::{Duration, Instant};

use super::{Answer, Certificate};
use crate::error::{Result, check_size};
use crate::exact::search::PROOF_ENTRY_BYTES;
use crate::exact::{Enclosure, GaveUp, Proof, enclose};
use crate::model::{Kind, Model};
use crate::run::Limits;
use crate::{Cancel, Options, Solution, Status, abandon, memory};

impl Answer {
    pub(super) fn claims_solution(&self) -> bool {
        matches!(self.solution().status, Status::Solved | Status::Stationary)
    }
}

impl Model {
    /// As [`certify`](Self::certify), but the certificate can only be an [`Enclosure`].
    ///
    /// The status stays as it is, and so does the x of a linear model. That of a nonlinear one becomes
    /// the rounding of the solution.
    ///
    /// ```
    /// use std::time::Duration;
    /// use p0lcp::{Model, Options, exact::Proof};
    ///
    /// let (model, options) = (Model::read(&["examples/problems/duopoly.nl"])?, Options::default());
    /// let mut answer = model.solve(&options)?;
    /// model.enclose(&mut answer, &options, Duration::from_secs(60))?;
    /// let proof = &answer.certificate().ok_or("none was asked for")??.proof;
    /// assert!(matches!(proof, Proof::Enclosure(it) if it.contains(answer.solution().x.as_slice())));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn enclose(&self, answer: &mut Answer, options: &Options, time: Duration) -> Result<()> {
        check_size("the length of the answer's x", answer.solution().x.len(), self.n())?;
        if !answer.claims_solution() {
            answer.certificate = Some(Err("only a solved answer can be enclosed".into()));
            return Ok(());
        }
        let (model, mut solution, clock) =
            (self.clone(), answer.solution().clone(), Instant::now());
        let own = Options { time_limit: Some(time), ..options.clone() };
        let search = move |cancel: &Cancel| {
            let options = Options { cancel: cancel.clone(), ..own };
            model.find_enclosure(&mut solution, &options).map(|it| (it, solution))
        };
        let entries = self.entries();
        let room = memory::fits(entries.saturating_mul(PROOF_ENTRY_BYTES)).then_some(());
        let found = room.ok_or(GaveUp::Memory);
        let found = found.and_then(|()| abandon::run(entries, &options.cancel, time, search));
        let found = found.unwrap_or_else(|gave_up| Err(gave_up.to_string()));
        answer.certificate = Some(found.map(|(enclosure, solution)| {
            *answer.solution_mut() = solution;
            Certificate { proof: Proof::Enclosure(enclosure), feasible: None }
        }));
        answer.solution_mut().seconds += clock.elapsed().as_secs_f64();
        Ok(())
    }

    /// The numbers that a proof has to pass over.
    pub(super) fn entries(&self) -> usize {
        match &self.kind {
            Kind::Lcp(lcp) | Kind::Program { conditions: lcp, .. } => lcp.m().values().len(),
            Kind::Nonlinear(model) => model.size(),
        }
    }

    fn find_enclosure(
        &self,
        solution: &mut Solution,
        options: &Options,
    ) -> std::result::Result<Enclosure, String> {
        let limits = Limits::new(options);
        limits.with_budget(u64::MAX, |budget| match &self.kind {
            Kind::Lcp(lcp) | Kind::Program { conditions: lcp, .. } => {
                let exact = self.exact().map_err(|it| it.to_string())?;
                let found = enclose::of_lcp(&exact, lcp, solution.x.as_slice(), budget);
                abandon::discard(self.entries(), exact);
                found
            }
            Kind::Nonlinear(model) => {
                let (enclosure, x) = model.enclose(solution.x.as_slice(), budget)?;
                if solution.digits.is_none() {
                    let problem = model.to_ncp().map_err(|it| it.to_string())?;
                    let residual = problem.residual(&x).map_err(|it| it.to_string())?;
                    if residual <= options.tolerance {
                        solution.y = problem.y(&x).map_err(|it| it.to_string())?;
                        (solution.x, solution.residual) = (x.into(), residual);
                    }
                }
                let is_held = enclosure.contains(solution.x.as_slice());
                is_held
                    .then_some(enclosure)
                    .ok_or("the rounding of the solution misses the tolerance".into())
            }
        })
    }
}
