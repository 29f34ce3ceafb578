//! The solution set, by enumeration or as the face around one solution.

use p0lcp::exact::Proof;
use p0lcp::{Options, Solver};
use rug::Rational;

use super::{Facts, Isolated, SMALL, allowance};
use crate::oracle::algebra::{Vector, determinant, principal, rationals};
use crate::oracle::{Bound, Face, Partition, Pieces, SolutionSet};
use crate::reading::Halt;

/// The largest n for enumeration, where nothing cheaper decides.
const MAX_ENUMERATED: usize = 7;
/// The most corners of a face that stand in for its vertices.
const MAX_CORNERS: usize = 6;

/// A solution set that is not empty.
#[derive(Clone, Debug)]
pub enum Solutions {
    Enumerated(SolutionSet),
    Convex(Face),
    /// Of a problem with other bounds than x ≥ 0.
    Within(Pieces),
    /// The one solution of a nonlinear problem, to some hundred bits.
    Isolated(Vector, Partition),
}

fn only_standard() -> Halt {
    Halt::undecided("the shape of S is found only for a linear f and x ≥ 0")
}

impl Solutions {
    pub fn partition(&self) -> &Partition {
        match self {
            Self::Enumerated(set) => &set.partition,
            Self::Convex(face) => &face.partition,
            Self::Within(pieces) => &pieces.partition,
            Self::Isolated(_, partition) => partition,
        }
    }

    pub fn only_point(&self) -> Option<&[Rational]> {
        match self {
            Self::Enumerated(set) => set.is_single_point().then(|| &set.vertices[0][..]),
            Self::Convex(face) => (face.dimension() == 0).then(|| face.centre()),
            Self::Within(pieces) => pieces.is_single_point.then_some(&pieces.centre),
            Self::Isolated(x, _) => Some(x),
        }
    }

    /// A maximally complementary solution, if S is convex.
    pub fn centre(&self) -> Option<Vector> {
        match self {
            Self::Enumerated(set) => set.centre(),
            Self::Convex(face) => Some(face.centre().to_vec()),
            Self::Within(Pieces { centre, .. }) | Self::Isolated(centre, _) => Some(centre.clone()),
        }
    }

    pub fn least_element(&self) -> Result<Option<Vector>, Halt> {
        match self {
            Self::Enumerated(set) => Ok(set.least_element().cloned()),
            Self::Convex(face) => face.least_element(),
            Self::Within(_) | Self::Isolated(..) => Err(only_standard()),
        }
    }

    /// The vertices, or beyond enumeration some solutions that lie far apart.
    pub fn corners(&self) -> Result<Vec<Vector>, Halt> {
        let face = match self {
            Self::Enumerated(set) => return Ok(set.vertices.clone()),
            Self::Convex(face) => face,
            Self::Within(_) | Self::Isolated(..) => return Err(only_standard()),
        };
        let (centre, ones) = (face.centre(), rationals(&vec![1.0; face.centre().len()]));
        let reach: Rational = centre.iter().sum();
        // The nearest solutions to points on all sides of the centre.
        let corner = |k: usize| {
            let pull = |i: usize| reach.clone() * [2, -2, 0][(i * (k / 2 + 1) + i / 3 + k) % 3];
            let linear: Vector = centre.iter().enumerate().map(|(i, x)| pull(i) - x).collect();
            face.minimise(&ones, &linear)
        };
        (0..MAX_CORNERS.min(2 * face.dimension() + 1)).map(corner).collect()
    }

    /// The extreme rays, or beyond enumeration one ray if there is any.
    pub fn rays(&self) -> Result<Vec<Vector>, Halt> {
        match self {
            Self::Enumerated(set) => Ok(set.rays.clone()),
            Self::Convex(face) => Ok(face.ray()?.into_iter().collect()),
            Self::Within(_) | Self::Isolated(..) => Err(only_standard()),
        }
    }
}

impl Facts {
    pub fn is_solvable(&self) -> Result<bool, Halt> {
        match &self.nonlinear {
            Some(_) => self.isolated().map(|_| true),
            None => Ok(self.solution()?.is_some()),
        }
    }

    /// Whether S, which is not empty, is bounded.
    pub fn is_bounded(&self) -> Result<bool, Halt> {
        match self.solutions()? {
            Solutions::Within(pieces) => Ok(pieces.is_bounded),
            Solutions::Isolated(..) => Ok(true),
            set => Ok(set.rays()?.is_empty()),
        }
    }

    /// Condition 4.1: a strictly complementary solution whose M_II is nonsingular. We ask too that
    /// it be the only solution, which follows if M is P0.
    pub fn is_nondegenerate(&self) -> Result<bool, Halt> {
        if self.nonlinear.is_some() {
            return self.solutions().map(|_| true);
        }
        let Some(x) = self.solution()? else { return Ok(false) };
        let Partition { i, k, .. } = match &self.bounds {
            Some(_) => self.solutions()?.partition().clone(),
            None => self.exact.support(x),
        };
        Ok(k.is_empty()
            && determinant(principal(&self.exact.m, &i)) != 0
            && self.solutions()?.only_point().is_some())
    }

    /// The solution of least Σ `weights`ᵢ xᵢ² / 2 + `linear`ᵀx, for weights > 0.
    pub fn minimise(&self, weights: &[Rational], linear: &[Rational]) -> Result<Vector, Halt> {
        match self.solutions()? {
            set if let Some(x) = set.only_point() => Ok(x.to_vec()),
            Solutions::Isolated(x, _) => Ok(x.clone()),
            Solutions::Within(pieces) => pieces.minimise(weights, linear),
            Solutions::Enumerated(_) => self.exact.minimise(weights, linear).ok_or_else(unsolvable),
            Solutions::Convex(face) => face.minimise(weights, linear),
        }
    }

    pub fn solutions(&self) -> Result<&Solutions, Halt> {
        let find = || match self.exact.n() {
            _ if self.nonlinear.is_some() => self.only_regular(),
            _ if let Some(bounds) = &self.bounds => self.within(bounds),
            ..=SMALL => self.enumerated(),
            n if n <= MAX_ENUMERATED => self.convex().or_else(|_| self.enumerated()),
            _ => self.convex(),
        };
        self.solutions.get_or_init(find).as_ref().map_err(Halt::clone)
    }

    fn isolated(&self) -> Result<&Isolated, Halt> {
        let find = || Isolated::of(self.nonlinear.as_ref().ok_or("f is linear")?);
        self.isolated.get_or_init(find).as_ref().map_err(Halt::clone)
    }

    /// An isolated solution of a P0 problem is its only one, as section 4 of the paper recalls.
    fn only_regular(&self) -> Result<Solutions, Halt> {
        let Isolated { x, partition } = self.isolated()?;
        if !self.is_p0()? {
            return Err(Halt::undecided("f is not P0, so it may have other solutions"));
        }
        Ok(Solutions::Isolated(
            x.iter().filter_map(|x| x.to_rational()).collect(),
            partition.clone(),
        ))
    }

    fn within(&self, bounds: &[Bound]) -> Result<Solutions, Halt> {
        let enumerated = || self.exact.pieces(bounds)?.ok_or_else(unsolvable);
        let around_one = || {
            let x = self.solution()?.ok_or_else(unsolvable)?;
            let pieces = self.exact.pieces_at(bounds, x, self.is_psd() == Ok(true))?;
            let is_all = (pieces.is_single_point && self.is_p0()?) || self.is_sufficient()?;
            if is_all { Ok(pieces) } else { enumerated() }
        };
        if self.exact.n() <= SMALL { enumerated() } else { around_one() }.map(Solutions::Within)
    }

    fn enumerated(&self) -> Result<Solutions, Halt> {
        let set = Some(self.exact.solutions()).filter(|set| !set.is_empty());
        set.map(Solutions::Enumerated).ok_or_else(unsolvable)
    }

    fn convex(&self) -> Result<Solutions, Halt> {
        let mut x = self.solution()?.ok_or_else(unsolvable)?.clone();
        let is_widest = self.exact.support(&x).k.is_empty()
            || (self.is_planted_sufficient() && self.planted_solution().is_some());
        if !is_widest && self.is_p() != Ok(true) {
            x = self.exact.widened(x, self.is_psd() == Ok(true))?;
        }
        let face = self.exact.face(&x);
        // As in `only_regular`.
        if (face.dimension() == 0 && self.is_p0()?) || self.is_sufficient()? {
            return Ok(Solutions::Convex(face));
        }
        Err(Halt::undecided("S need not be convex, and it is too large to enumerate"))
    }

    /// Some solution, if there is any.
    fn solution(&self) -> Result<Option<&Vector>, Halt> {
        let first = |set: SolutionSet| set.vertices.into_iter().next();
        let find = || match (self.exact.n(), self.planted_solution()) {
            (n, _) if let Some(bounds) = &self.bounds => {
                let (ones, zeros) = (rationals(&vec![1.0; n]), rationals(&vec![0.0; n]));
                let enumerated =
                    || self.exact.pieces(bounds)?.map(|it| it.minimise(&ones, &zeros)).transpose();
                if n <= SMALL { enumerated() } else { self.proposed().or_else(|_| enumerated()) }
            }
            (..=SMALL, _) => {
                Ok(self.solutions().and_then(Solutions::corners).into_iter().flatten().next())
            }
            (_, Some(x)) => Ok(Some(x)),
            (..=MAX_ENUMERATED, _) => {
                self.proposed().or_else(|_| Ok(first(self.exact.solutions())))
            }
            _ => self.proposed(),
        };
        self.solution.get_or_init(find).as_ref().map(Option::as_ref).map_err(Halt::clone)
    }

    fn planted_solution(&self) -> Option<Vector> {
        let x = rationals(self.planting.as_ref()?.solution.as_ref()?);
        (x.len() == self.exact.n() && self.exact.is_solution(&x)).then_some(x)
    }

    /// The solver's solution or proof of infeasibility, if it passes our own check.
    fn proposed(&self) -> Result<Option<Vector>, Halt> {
        let bounds =
            self.bounds.clone().unwrap_or_else(|| vec![Bound::nonnegative(); self.exact.n()]);
        let data = self.exact.data_within(&bounds);
        let prove = || {
            let mut options = Options::default();
            options.time_limit = Some(allowance());
            let problem = data.map(Rational::to_f64).into_lcp().ok()?;
            let mut solution = Solver::new(problem, options.clone()).ok()?.solve().ok()?;
            p0lcp::certify(&self.rational(), &mut solution, &options, allowance()).ok()
        };
        match prove() {
            Some(Proof::Solution(x)) if self.exact.solves(&bounds, &x) => Ok(Some(x)),
            Some(Proof::Ray(u)) if self.exact.is_ray_within(&bounds, &u) => Ok(None),
            _ => Err(Halt::undecided("neither an exact solution nor a Farkas ray was found")),
        }
    }
}

fn unsolvable() -> Halt {
    "the problem has no solution".into()
}
