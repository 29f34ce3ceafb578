//! Derivatives of a solution with respect to M, d and the bounds.
//!
//! Near a regular solution the same variables stay on their bounds, and the others, F, keep yᵢ = 0.
//! So the rows F of dM x + M dx + dd vanish, which is a linear system in the block M_FF. At a kink
//! the rates solve an LCP instead. An entry that has no derivative, or none that could be found, is NaN.

mod change;
mod gradient;
mod inverse;
mod irregular;
mod kinks;
mod piece;
mod roles;

use nalgebra::DVector;

pub use change::Change;
pub use gradient::Gradient;
pub(crate) use inverse::Resolution;

use crate::batch::in_parts;
use crate::error::{Error, Result, check_vector};
use crate::problem::Lcp;
use crate::run::{Solution, Status};
use kinks::Complement;
use piece::Piece;

/// The derivative of one solution. It keeps its factors, so each further direction is cheap.
#[derive(Debug)]
pub struct Derivative {
    problem: Lcp,
    degenerate: Vec<usize>,
    is_singular: bool,
    /// That of the solution, or of another with fewer kinks.
    piece: Piece,
    kinks: Kinks,
    /// The entries of x that are not known to be the same in all solutions nearby.
    undetermined: Vec<bool>,
    /// The variables at which other solutions may branch off.
    undecided: Vec<usize>,
}

/// What is known of the kinks of a piece.
#[derive(Debug)]
enum Kinks {
    None,
    Few(Complement),
    /// Every solution has them.
    Shared,
    /// Other solutions may branch off at them.
    Undecided,
}

impl Derivative {
    /// Factors the block of the variables that lie between their bounds. `solution` must be a solved
    /// answer to `problem`.
    pub fn new(problem: &Lcp, solution: &Solution) -> Result<Self> {
        check_status(solution.status)?;
        Self::at(problem, solution.x.as_slice())
    }

    /// As [`new`](Self::new), for an `x` that is known to solve `problem`.
    #[doc(hidden)]
    pub fn at(problem: &Lcp, x: &[f64]) -> Result<Self> {
        Self::resolving(problem.clone(), x, Resolution::ROUNDED)
    }

    pub(crate) fn resolving(problem: Lcp, x: &[f64], resolution: Resolution) -> Result<Self> {
        check_vector("x", x, problem.n())?;
        let mut piece = Piece::new(&problem, x.into(), resolution).ok_or_else(overflow)?;
        let (degenerate, is_singular) = (piece.kinks.clone(), piece.is_singular());
        let kinks = if degenerate.is_empty() {
            Kinks::None
        } else if let Some(complement) = Complement::of(&problem, &mut piece) {
            Kinks::Few(complement)
        } else if let Some(innermost) = irregular::innermost(&problem, &piece) {
            piece = innermost;
            if piece.kinks.is_empty() { Kinks::None } else { Kinks::Shared }
        } else {
            Kinks::Undecided
        };
        let undetermined = piece.ambiguous(&problem, &Change::default());
        let unknown = if let Kinks::Undecided = kinks { degenerate.clone() } else { Vec::new() };
        let mut this = Self {
            problem,
            degenerate,
            is_singular,
            piece,
            kinks,
            undetermined,
            undecided: Vec::new(),
        };
        this.leave_undecided(unknown);
        Ok(this)
    }

    /// Gives up on these `variables`, and on all that M links to them.
    pub(crate) fn leave_undecided(&mut self, variables: Vec<usize>) {
        let linked = self.piece.linked(&self.problem, &variables);
        self.undetermined.iter_mut().zip(linked).for_each(|(is, linked)| *is |= linked);
        self.undecided.extend(variables);
    }

    /// The problem that is differentiated. For a nonlinear one, its linearization at x.
    pub fn problem(&self) -> &Lcp {
        &self.problem
    }

    /// The variables, counted from 0, that are on a bound with yᵢ = 0. There x may have a kink or
    /// not be unique.
    pub fn degenerate(&self) -> &[usize] {
        &self.degenerate
    }

    /// Whether the block is singular as far as doubles can tell, so that x is not unique.
    pub fn is_singular(&self) -> bool {
        self.is_singular || (self.degenerate.is_empty() && !self.undecided.is_empty())
    }

    /// Whether neither holds. Then no other solution is near, and x is smooth in the data.
    pub fn is_regular(&self) -> bool {
        self.degenerate.is_empty() && !self.is_singular()
    }

    /// The rate at which x moves as the data begin to move by `change`. At a kink the opposite
    /// change may have another rate.
    pub fn forward(&mut self, change: &Change<'_>) -> Result<DVector<f64>> {
        let Self { problem, piece, kinks, undetermined, .. } = self;
        change.check(problem.n())?;
        let rates = match kinks {
            Kinks::Few(complement) => complement.rates(problem, piece, change),
            Kinks::Shared => irregular::rates_from(problem, piece, change),
            Kinks::None | Kinks::Undecided => {
                let rates = piece.complete(problem, change, piece.rates_of_bounds(change));
                if rates.iter().flatten().any(|rate| !rate.is_finite()) {
                    return Err(overflow());
                }
                let may_differ = rates.is_some() && change.m.is_some() && piece.is_singular();
                match may_differ {
                    true => rates.map(|rates| without(rates, &piece.ambiguous(problem, change))),
                    false => rates,
                }
            }
        };
        let rates = rates.or_else(|| {
            undetermined.contains(&true).then_some(())?;
            irregular::rates_from_elsewhere(problem, piece, |i| !undetermined[i], change)
        });
        Ok(without(rates.unwrap_or_else(|| vec![f64::NAN; problem.n()]), undetermined).into())
    }

    /// The gradient of gᵀx, which takes that of a loss back through the solve.
    pub fn reverse<'a>(&mut self, g: impl IntoIterator<Item = &'a f64>) -> Result<Gradient> {
        let g: Vec<f64> = g.into_iter().copied().collect();
        check_vector("g", &g, self.problem.n())?;
        Gradient::new(&self.problem, &mut self.piece, (&self.undetermined, &self.undecided), &g)
            .ok_or_else(overflow)
    }
}

/// What `work` makes of the derivatives `member(0)` to `member(count - 1)`, which are shared among
/// `threads`. Each is made on the thread that uses it, and is not kept.
pub fn for_each_member<T: Send>(
    count: usize,
    threads: usize,
    member: impl Fn(usize) -> Result<Derivative> + Sync,
    work: impl Fn(usize, &mut Derivative) -> Result<T> + Sync,
) -> Vec<Result<T>> {
    in_parts(count, threads, |_: &mut Option<()>, k| work(k, &mut member(k)?))
}

pub(crate) fn check_status(status: Status) -> Result<()> {
    match status {
        Status::Solved | Status::Stationary => Ok(()),
        _ => Err(Error::value("the status", status, "solved for a derivative")),
    }
}

fn without(mut rates: Vec<f64>, lacks: &[bool]) -> Vec<f64> {
    rates.iter_mut().zip(lacks).filter(|(_, lacks)| **lacks).for_each(|(rate, _)| *rate = f64::NAN);
    rates
}

fn overflow() -> Error {
    Error::Unsupported("the derivative is beyond the range of doubles; rescale the problem".into())
}
