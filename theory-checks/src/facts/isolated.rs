//! A regular solution of a nonlinear problem: proposed by the solver, and confirmed by Newton's method.

use p0lcp::Options;
use rug::Float;

use super::allowance;
use crate::case::Case;
use crate::literal::{Literal, Vector, along, norm};
use crate::oracle::Partition;
use crate::reading::Halt;

const BITS: u32 = 512;
/// From a few digits, Newton's method reaches 2ᵏ times as many in k steps at a regular solution,
/// and gains at most k bits at a singular one, or where f only fades.
const MAX_STEPS: usize = 24;

/// A strictly complementary solution at which ∇f is nonsingular on the free entries.
#[derive(Clone, Debug)]
pub struct Isolated {
    pub x: Vector,
    pub partition: Partition,
}

impl Isolated {
    pub(super) fn of(case: &Case) -> Result<Self, Halt> {
        let mut options = Options::default();
        options.time_limit = Some(allowance());
        let proposed = case.ncp()?.solve_from(&options, &case.x0).map_err(|_| not_found())?;
        let literal = Literal::new(case, BITS);
        let x = refined(&literal, literal.vector(proposed.x.as_slice()))?;
        let (y, terms) = (literal.f(&x), literal.terms(&x));
        let is_pushed =
            |i: usize| case.is_fixed(i) || *y[i].as_abs() > terms[i].clone() >> (BITS / 2);
        let is_inside = |i: usize| literal.gap(i, &x[i]).is_none_or(|gap| gap > 0);
        let partition = Partition::of(case.n(), is_inside, is_pushed);
        if partition.k.is_empty() { Ok(Self { x, partition }) } else { Err(not_found()) }
    }
}

/// Newton's method on G₀ from `x`, to the precision of `literal`.
pub fn refined(literal: &Literal, x: Vector) -> Result<Vector, Halt> {
    let (n, zero, half) = (x.len(), literal.number(0), literal.bits() / 2);
    let x: Vector = x.iter().map(|x| literal.number(x)).collect();
    let (mut z, mut size): (Vector, Float) =
        ([x.clone(), literal.f(&x)].concat(), norm(&x) + 1e-100);
    for _ in 0..MAX_STEPS {
        let step = literal.direction(&zero, &z, &literal.g(&zero, &z)).map_err(|_| not_found())?;
        z = along(&z, &literal.number(1), &step);
        size = size.max(&norm(&z));
        if norm(&step) <= size.clone() >> (half + half / 2) {
            // What is left of an entry that is 0, or on its bound, is rounding.
            let noise = size >> (half + half / 2);
            let snapped = |i: usize| match literal.clamp(i, z[i].clone() - &z[n + i]) {
                x if *x.as_abs() <= noise => zero.clone(),
                x => x,
            };
            return Ok((0..n).map(snapped).collect::<Vec<Float>>());
        }
    }
    Err(not_found())
}

fn not_found() -> Halt {
    Halt::undecided("no regular, strictly complementary solution of f was found")
}
