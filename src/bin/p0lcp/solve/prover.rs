//! The file's decimals in rationals: for `--certify`, and for a solver that needs more bits.

use std::sync::Arc;
use std::time::Duration;

use p0lcp::exact::{GaveUp, Proof, RationalLcp};
use p0lcp::io::{Files, Loaded};
use p0lcp::rug::Rational;
use p0lcp::{Solution, Solver, Status};
use serde_json::Value;

use super::certificate::Certificate;
use super::{Args, Stage};
use crate::Failure;

pub struct Prover {
    files: Arc<Files>,
    /// The problem in rationals, if a certificate is wanted.
    exact: Option<Loaded<Rational>>,
    time_left: Duration,
    /// What was proved in each stage so far.
    proofs: Vec<Result<Proof, GaveUp>>,
}

fn problem_of(loaded: &Loaded<Rational>, stage: Stage) -> RationalLcp {
    match (&loaded.program, stage) {
        (Some(program), Stage::Feasibility) => program.feasibility().into(),
        _ => loaded.data.clone().into(),
    }
}

impl Prover {
    pub fn new(args: &Args, files: Files) -> Result<Self, Failure> {
        let exact = args.certify.then(|| files.parse()).transpose()?;
        Ok(Self { files: files.into(), exact, time_left: args.certify_limit, proofs: Vec::new() })
    }

    /// Lets `solver` read the decimals, should it need them.
    pub fn inform(&self, solver: &mut Solver, stage: Stage) {
        let (files, n) = (Arc::clone(&self.files), solver.problem().n());
        solver.set_written(Box::new(move || {
            // A range that doubles round to a point has one multiplier more in rationals.
            let loaded = files.parse().ok().filter(|loaded| loaded.data.n() == n)?;
            Some(problem_of(&loaded, stage))
        }));
    }

    /// Looks for a proof, if one is wanted. Where it contradicts `solution`, the proof wins.
    pub fn prove(&mut self, solver: &Solver, stage: Stage, solution: &mut Solution) {
        let Some(exact) = &self.exact else { return };
        let (problem, clock) = (problem_of(exact, stage), std::time::Instant::now());
        self.proofs.push(p0lcp::certify(&problem, solution, solver.options(), self.time_left));
        self.time_left = self.time_left.saturating_sub(clock.elapsed());
    }

    /// The certificate of the final `status`, if one is wanted.
    pub fn certificate(self, status: Status) -> Option<Certificate> {
        let variables = self.exact?.program.map_or(0, |program| program.variables());
        let outcome = match (status, self.proofs.as_slice()) {
            (Status::Infeasible, [.., Ok(Proof::Ray(u))]) => {
                // Only a ray that owes nothing to the objective shows a program infeasible.
                let mut u = u.clone();
                u[..variables].fill(Rational::new());
                Ok(Proof::Ray(u).to_json())
            }
            (Status::Unbounded, [Ok(ray @ Proof::Ray(_)), Ok(feasible)]) => {
                let mut certificate = ray.to_json();
                certificate["feasible"] = feasible.to_json()["x"].take();
                Ok(certificate)
            }
            (Status::Solved, [Ok(solution)]) => Ok(solution.to_json()),
            (_, [.., Err(gave_up)] | [Err(gave_up), ..]) => Err(gave_up.to_string()),
            _ => Err("the proof is an enumeration, which `verify` repeats".into()),
        };
        let certificate_reason = outcome.as_ref().err().cloned();
        Some(Certificate { certificate: outcome.unwrap_or(Value::Null), certificate_reason })
    }
}
