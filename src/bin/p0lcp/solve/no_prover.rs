//! Takes the prover's place in a build without rationals.

use p0lcp::io::Files;
use p0lcp::{Solution, Solver, Status};

use super::certificate::Certificate;
use super::{Args, Stage};
use crate::Failure;

pub struct Prover;

impl Prover {
    pub fn new(args: &Args, _: Files) -> Result<Self, Failure> {
        if args.certify {
            return Err("--certify needs a build with the feature `exact`".into());
        }
        Ok(Self)
    }

    pub fn inform(&self, _: &mut Solver, _: Stage) {}

    pub fn prove(&mut self, _: &Solver, _: Stage, _: &mut Solution) {}

    pub fn certificate(self, _: Status) -> Option<Certificate> {
        None
    }
}
