//! The search for a proof: the cheapest ways first, and each candidate put to the checker.

use rug::{Integer, Rational};

use super::check::{self, Place};
use super::lemke::{self, End};
use super::plain::{GuessedFace, Plain, Reduction};
use super::{Proof, RationalLcp, decide, face};
use crate::budget::{Budget, GaveUp};

/// What the copies of an entry of M take in a proof, as measured on dense matrices of 17 digits.
pub(crate) const PROOF_ENTRY_BYTES: usize = 640;

/// The precision of the pivots at first, and in the later tries.
const BITS: u32 = 256;
const RETRY_BITS: [u32; 8] = [256, 1024, 256, 256, 256, 256, 256, 4096];

/// Up to this size, enumeration costs less than more tries.
const ENUMERATE_EARLY: usize = 8;

/// An approximate answer. However wrong it is, it only makes the search longer.
pub(crate) struct Guess<'a> {
    pub x: &'a [f64],
    pub y: &'a [f64],
    pub ray: Option<&'a [f64]>,
}

struct Search<'a> {
    problem: &'a RationalLcp,
    reduction: Reduction,
    budget: &'a Budget<'a>,
}

type Outcome = Result<Option<Proof>, GaveUp>;

pub(crate) fn prove(
    problem: &RationalLcp,
    guess: &Guess,
    budget: &Budget,
) -> Result<Proof, GaveUp> {
    let n = problem.0.n();
    if [guess.x, guess.y].into_iter().chain(guess.ray).any(|v| v.len() != n) {
        return Err(GaveUp::Mismatch);
    }
    budget.spend(1000 * problem.0.entries().count() as u64)?;
    let search = Search { problem, reduction: Reduction::new(&problem.0), budget };
    let plain = &search.reduction.plain;
    let warm = plain.face_of(&search.reduction.reduce_point(guess.x, guess.y));
    let cold = GuessedFace { x: vec![0.0; plain.n()], is_tight: vec![false; plain.n()] };

    if let Some(u) = guess.ray
        && let Some(proof) = search.find_ray(Some(u))?
    {
        return Ok(proof);
    }
    if let Some(proof) = face::solve(plain, &warm, budget)?.and_then(|z| search.solution(&z)) {
        return Ok(proof);
    }
    if let Some(proof) = search.pivot(&warm, BITS, 0)? {
        return Ok(proof);
    }
    if n > ENUMERATE_EARLY {
        for (seed, bits) in (1..).zip(RETRY_BITS) {
            let mut found = search.pivot(if seed % 2 == 0 { &warm } else { &cold }, bits, seed)?;
            if found.is_none() && seed == 2 {
                found = search.find_ray(None)?;
            }
            if let Some(proof) = found {
                return Ok(proof);
            }
        }
    }
    Ok(match decide::decide(&problem.0, budget)? {
        Proof::Ray(u) => Proof::Ray(in_lowest_terms(&u)),
        proof => proof,
    })
}

impl Search<'_> {
    fn pivot(&self, face: &GuessedFace, bits: u32, seed: u64) -> Outcome {
        Ok(match lemke::solve(&self.reduction.plain, face, bits, seed, self.budget)? {
            End::Point(z) => self.solution(&z),
            End::Ray(z) => self.ray(&z),
            End::Lost => None,
        })
    }

    /// Solves the problem whose solutions are the rays. That one is monotone whatever M is.
    fn find_ray(&self, guess: Option<&[f64]>) -> Outcome {
        let plain = &self.reduction.plain;
        let mut start = guess.map_or_else(Vec::new, |u| self.reduction.reduce_direction(u));
        let descent: f64 = start.iter().zip(&plain.d).map(|(u, d)| -u * d.to_f64()).sum();
        start.iter_mut().for_each(|u| *u /= descent);
        let rays: Plain = plain.of_rays();
        start.resize(rays.n(), 0.0);
        let face = rays.face_of(&start);
        if let Some(proof) = face::solve(&rays, &face, self.budget)?.and_then(|z| self.ray(&z)) {
            return Ok(Some(proof));
        }
        Ok(match lemke::solve(&rays, &face, BITS, 0, self.budget)? {
            End::Point(z) => self.ray(&z),
            End::Ray(_) | End::Lost => None,
        })
    }

    fn solution(&self, z: &[Rational]) -> Option<Proof> {
        let x = self.reduction.point(z);
        check::solution(&self.problem.0, &x, &Rational::new()).ok().map(|()| Proof::Solution(x))
    }

    fn ray(&self, z: &[Rational]) -> Option<Proof> {
        let u = in_lowest_terms(&self.reduction.direction(z));
        let verdict = check::ray(&self.problem.0, &vec![Place::Any; u.len()], &u);
        verdict.ok().map(|()| Proof::Ray(u))
    }
}

/// The shortest vector of integers in the direction of `v`.
pub(super) fn in_lowest_terms(v: &[Rational]) -> Vec<Rational> {
    let (_, whole) = check::whole(v);
    let divisor = whole.iter().fold(Integer::new(), Integer::gcd).max(1.into());
    whole.into_iter().map(|entry| entry.div_exact(&divisor).into()).collect()
}
