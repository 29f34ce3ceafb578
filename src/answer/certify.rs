//! The proof of an answer, for LCPs and for programs.

use std::time::{Duration, Instant};

use rug::Rational;

use super::{Answer, Found};
use crate::error::{Error, Result, check_size};
use crate::exact::search::PROOF_ENTRY_BYTES;
use crate::exact::{GaveUp, Proof};
use crate::model::{Kind, Model};
use crate::program::Part;
use crate::{Cancel, Options, Solution, Solver, Status, abandon, memory};

/// What holds exactly for [the decimals](Model::exact) of a model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Certificate {
    /// A solution, a box that holds one, or a ray. That of an infeasible program is 0 on the variables.
    pub proof: Proof,
    /// With the ray of an unbounded program: an x whose variables meet the constraints.
    pub feasible: Option<Vec<Rational>>,
}

/// Up to so many variables and entries of M, an exact solution is preferred to an enclosure.
const SMALL: (usize, usize) = (1000, 250_000);

type Outcome = std::result::Result<Proof, GaveUp>;

impl Model {
    /// Gives `answer`, which `options` produced, [a certificate](Answer::certificate) or the reason
    /// why it has none. The search takes at most about `time`.
    ///
    /// A small linear problem gets an exact solution if there is time for one, and a large or a
    /// nonlinear one an [enclosure](Self::enclose) if it has one.
    ///
    /// Where the proof contradicts the status, or settles a solve that claimed nothing, the answer
    /// is rewritten to agree, as by [`certify`](crate::certify).
    pub fn certify(&self, answer: &mut Answer, options: &Options, time: Duration) -> Result<()> {
        check_size("the length of the answer's x", answer.solution().x.len(), self.n())?;
        if self.lcp().is_none() {
            return self.enclose(answer, options, time);
        }
        if !answer.claims_solution() {
            return self.certify_exactly(answer, options, time);
        }
        // The enclosure goes first, since it ends soon, and the exact search may take all the time.
        let (clock, is_small) = (Instant::now(), self.n() <= SMALL.0 && self.entries() <= SMALL.1);
        self.enclose(answer, options, if is_small { time / 4 } else { time })?;
        if clock.elapsed() >= time || (!is_small && matches!(answer.certificate, Some(Ok(_)))) {
            return Ok(());
        }
        let enclosure = answer.certificate.take();
        self.certify_exactly(answer, options, time.saturating_sub(clock.elapsed()))?;
        match (answer.claims_solution(), &mut answer.certificate, enclosure) {
            (true, exact @ Some(Err(_)), enclosure @ Some(Ok(_))) => *exact = enclosure,
            (true, Some(Err(reason)), Some(Err(other))) if *reason != other => {
                *reason += &format!("; as for an enclosure, {other}");
            }
            _ => {}
        }
        Ok(())
    }

    fn certify_exactly(
        &self,
        answer: &mut Answer,
        options: &Options,
        time: Duration,
    ) -> Result<()> {
        let entries = self.entries();
        let (model, mut proved, clock) = (self.clone(), answer.clone(), Instant::now());
        let (own, cancel) = (options.clone(), &options.cancel);
        let prove = move |cancel: &Cancel| {
            let options = Options { cancel: cancel.clone(), ..own };
            model.prove(&mut proved, &options, time).map(|()| proved)
        };
        let room = memory::fits(entries.saturating_mul(PROOF_ENTRY_BYTES)).then_some(());
        match room.ok_or(GaveUp::Memory).and_then(|()| abandon::run(entries, cancel, time, prove)) {
            Ok(proved) => {
                *answer = proved?;
                self.explain(answer, options);
            }
            Err(gave_up) => {
                answer.certificate = Some(Err(gave_up.to_string()));
                answer.solution_mut().seconds += clock.elapsed().as_secs_f64();
            }
        }
        Ok(())
    }

    fn prove(&self, answer: &mut Answer, options: &Options, time: Duration) -> Result<()> {
        let exact = match self.parse::<Rational>() {
            Ok(exact) => exact,
            Err(error) => {
                answer.certificate = Some(Err(error.to_string()));
                return Ok(());
            }
        };
        let (clock, spent) = (Instant::now(), answer.solution().seconds);
        let mut proofs = Vec::new();
        let mut prove = |part: Part, solution: &mut Solution| {
            let time = time.saturating_sub(clock.elapsed());
            proofs.push(crate::certify(&part.of(&exact), solution, options, time));
        };
        match (&self.kind, &mut answer.found) {
            (Kind::Lcp(_), Found::Point(solution)) => prove(Part::Whole, solution),
            (Kind::Program { program, conditions }, Found::Program(found)) => {
                let (mut first, earlier) = program.take_apart(found.conditions.clone())?;
                prove(Part::Whole, &mut first);
                let decide = |solver: &mut Solver| {
                    self.source()(solver, Part::Constraints);
                    let mut solution = earlier.map_or_else(|| solver.solve(), Ok)?;
                    prove(Part::Constraints, &mut solution);
                    Ok(solution)
                };
                *found = program.conclude(conditions, options, first, decide)?;
            }
            _ => return Err(Error::Unsupported("the answer is that of another model".into())),
        }
        let variables = self.program().map_or(0, |program| program.variables());
        answer.certificate = Some(certificate(answer.solution().status, &proofs, variables));
        answer.solution_mut().seconds = spent + clock.elapsed().as_secs_f64();
        Ok(())
    }
}

/// The certificate of `status`, from the proofs for the whole LCP and then for the constraints.
fn certificate(
    status: Status,
    proofs: &[Outcome],
    variables: usize,
) -> std::result::Result<Certificate, String> {
    let (proof, feasible) = match (status, proofs) {
        (
            Status::Solved | Status::Stationary | Status::Inaccurate,
            [Ok(x @ Proof::Solution(_))],
        ) => (x.clone(), None),
        (Status::Infeasible, [.., Ok(Proof::Ray(u))]) => {
            // Only a ray that owes nothing to the objective shows a program infeasible.
            let mut u = u.clone();
            u[..variables].fill(Rational::new());
            (Proof::Ray(u), None)
        }
        (Status::Unbounded, [Ok(ray @ Proof::Ray(_)), Ok(Proof::Solution(x))]) => {
            (ray.clone(), Some(x.clone()))
        }
        (_, [.., Err(gave_up)] | [Err(gave_up), ..]) => return Err(gave_up.to_string()),
        _ => return Err("the proof is an enumeration, which `verify` repeats".into()),
    };
    Ok(Certificate { proof, feasible })
}
