//! The choice of one solution among many, and the set of them all.
//!
//! From any solution, the path of its tangent cone gives the partition I, J, K and a maximally
//! complementary solution. The partition makes the solution set a polyhedron, and the least-norm
//! solution is a projection on it. Each result is checked on its own, and what fails gets a caveat.
//! `docs/selection.md` has the reasons.

mod all;
mod cone;
#[cfg(feature = "exact")]
mod enumerated;
mod equations;
mod equilibrated;
mod extremes;
mod face;
mod projection;
mod ranges;
#[cfg(feature = "exact")]
mod small;

use super::task::Task;
use crate::accept::{Claim, Test};
use crate::problem::Uncertainty;
use crate::run::{FinishedBy, Selected, Selection, Solution};
use crate::strategy::LinearTest;
use crate::structure;
use equilibrated::{Equilibrated, Resolution};
use face::{Movable, Role, SolutionFace, having, partition};

/// Points that differ by this fraction of their size are the same choice.
const NEAR: f64 = 1e-8;

const NO_GUARANTEE: &str = "M is not known to be sufficient, so the solutions may form \
    several pieces; x and the partition are those of the piece that was found";
const STOPPED: &str = "the selection was stopped, so the partition may be wrong, and x with it";
const UNCLEAR: &str = "doubles cannot tell whether some entries vanish in every solution, so the \
    partition may be wrong, and x with it";
const UNCLEAR_RANK: &str = "M is so nearly singular that doubles cannot tell in which directions x \
    can move, so x and the partition may be wrong";
const INACCURATE: &str = "the chosen point could not be shown to be right to 1e-6 of its size";

/// What was found at one resolution.
struct Choice {
    /// In the equilibrated problem.
    x: Vec<f64>,
    roles: Vec<Role>,
    /// If M is sufficient. A second solution shows `false` whatever M is.
    unique: Option<bool>,
    caveat: Option<&'static str>,
}

/// The face of a maximally complementary solution, if M is sufficient and there is no caveat.
struct Maximal<'a> {
    face: SolutionFace<'a>,
    movable: Option<Movable>,
    unique: Option<bool>,
    caveat: Option<&'static str>,
}

impl Task<'_> {
    /// Moves the solved `solution` to the one asked for, and says what was learnt.
    pub(super) fn select(&self, selection: Selection, solution: &mut Solution) {
        let mut on = Equilibrated::of(self.instance);
        let is_sufficient = on.as_ref().is_some_and(|on| self.is_sufficient(on));
        let is_least_norm = selection == Selection::LeastNorm;
        if is_least_norm && !is_sufficient && self.select_among_pieces(solution) {
            return;
        }
        let choice = on.as_mut().and_then(|on| {
            let mut choice = self.choose(on, selection, solution).or_else(|| {
                on.resolution = Resolution::COARSE;
                let choice = self.choose(on, selection, solution)?;
                Some(Choice { unique: None, caveat: Some(UNCLEAR), ..choice })
            })?;
            if !self.move_to(on, &choice, solution) {
                choice.caveat = choice.caveat.or(Some(INACCURATE));
            }
            Some((choice.roles, choice.unique, choice.caveat))
        });
        let (roles, unique, caveat) =
            choice.unwrap_or_else(|| (self.roles_shown(solution), None, Some(UNCLEAR)));
        let may_settle = is_least_norm && is_sufficient && caveat.is_some();
        if may_settle && self.has_exact_data() && self.select_among_pieces(solution) {
            return;
        }
        let caveat = if is_sufficient { caveat } else { Some(NO_GUARANTEE) };
        let caveat =
            caveat.map(|why| if self.instance.limits.poll().is_break() { STOPPED } else { why });
        let [i, j, k] = partition(&roles);
        solution.selected = Some(Selected {
            selection,
            i,
            j,
            k,
            unique: unique.filter(|&unique| is_sufficient || !unique),
            caveat: caveat.map(String::from),
        });
        if caveat.is_some() {
            Claim::UNSELECTED.impose(solution, solution.finished_by);
        }
    }

    /// `None` if no solution near this one is accurate to the resolution.
    fn maximal_face<'a>(
        &self,
        on: &'a Equilibrated<'a>,
        solution: &Solution,
    ) -> Option<Maximal<'a>> {
        on.limits.poll().continue_value()?;
        let mut face = SolutionFace::near(on, &on.scale(solution.x.as_slice()))?;
        let is_maximal = cone::grow(on, &mut face);
        let movable = face.movable();
        let mut unique = movable.as_ref().map(|movable| movable.x.is_empty());
        #[cfg(feature = "exact")]
        unique.take_if(|unique| !*unique && self.is_exactly_rigid(&face.roles));
        let caveat = (!is_maximal).then_some(UNCLEAR).or(unique.is_none().then_some(UNCLEAR_RANK));
        unique.take_if(|unique| *unique && !(is_maximal && face.is_accurate));
        Some(Maximal { face, movable, unique, caveat })
    }

    fn choose(
        &self,
        on: &Equilibrated<'_>,
        selection: Selection,
        solution: &Solution,
    ) -> Option<Choice> {
        let Maximal { mut face, movable, unique, mut caveat } = self.maximal_face(on, solution)?;
        let (roles, mut is_right) = (face.roles.clone(), face.is_accurate);
        let movable = movable.unwrap_or_else(|| Movable {
            x: having(&roles, Role::is_inside),
            y: having(&roles, |role| role != Role::Fixed),
        });
        if selection == Selection::LeastNorm && !movable.x.is_empty() {
            match projection::least_norm(on, &face, &movable, self.options.weights.as_deref()) {
                Some((found, is_least)) => {
                    (is_right, face) = (is_least && found.is_accurate, found)
                }
                None => is_right = false,
            }
        }
        caveat = caveat.or((!is_right).then_some(INACCURATE));
        Some(Choice { x: face.x, roles, unique, caveat })
    }

    /// Makes the `choice` the answer if it is a solution, or can be refined into one nearby.
    fn move_to(&self, on: &Equilibrated<'_>, choice: &Choice, solution: &mut Solution) -> bool {
        let sizes = on.sizes(|i| choice.x[i]);
        let is_near = |solution: &Solution| {
            let x = on.scale(solution.x.as_slice());
            (0..x.len()).all(|i| (x[i] - choice.x[i]).abs() <= NEAR * sizes[i])
        };
        let (x, is_new) = (on.unscale(&choice.x), !is_near(solution));
        if !is_new && solution.digits.is_some() {
            return true;
        }
        let point = LinearTest::of_answers(self.instance).assess(&x, None);
        let in_doubles = point.filter(|it| it.is_solution()).and_then(|it| it.into_claim().ok());
        let claim = in_doubles.clone().filter(|_| self.options.extra_bits().is_none());
        #[cfg(feature = "exact")]
        let claim = claim.or_else(|| {
            let may_refine = is_new && self.instance.limits.may_raise_precision();
            may_refine.then(|| self.precision.refine(&x, in_doubles.is_some()))?
        });
        let mut moved = solution.clone();
        let by = if is_new { FinishedBy::Selection } else { solution.finished_by };
        let holds = claim.map(|claim| claim.impose(&mut moved, by)).is_some() && is_near(&moved);
        if holds {
            *solution = moved;
        }
        holds || !is_new
    }

    /// The roles in `solution` as it stands.
    fn roles_shown(&self, solution: &Solution) -> Vec<Role> {
        let (problem, bounds) = (self.instance.problem, self.instance.problem.bounds());
        let zero = self.instance.tolerance * problem.residual_scale();
        let role = |(i, (&x, &y)): (usize, (&f64, &f64))| match y.abs() > zero {
            _ if bounds.is_fixed(i) => Role::Fixed,
            true => Role::StronglyActive(y.signum()),
            false if bounds.is_inside(i, x) => Role::Inside,
            false => Role::Degenerate(1.0),
        };
        solution.x.iter().zip(&solution.y).enumerate().map(role).collect()
    }

    fn is_sufficient(&self, on: &Equilibrated<'_>) -> bool {
        let (given, may_go_on) = (self.instance.problem.m(), || on.limits.poll().is_continue());
        on.is_p
            || structure::is_monotone(given, &vec![1.0; given.nrows()])
            || (may_go_on() && structure::is_monotone_in_some_units(on.problem.m(), &may_go_on))
            || self.is_small_and_sufficient()
    }

    /// Whether no rounding of the data has taken freedom from x, so that rationals see it all.
    fn has_exact_data(&self) -> bool {
        Uncertainty::of_problem(self.instance.problem) == Uncertainty::Exact
    }
}

#[cfg(not(feature = "exact"))]
impl Task<'_> {
    fn is_small_and_sufficient(&self) -> bool {
        false
    }

    fn is_tiny_and_exact(&self) -> bool {
        false
    }

    fn spare_work(&self) -> Option<u64> {
        None
    }

    fn enumerate_all(&self, _: u64, _: &mut Solution) -> Option<crate::run::SolutionSet> {
        None
    }

    fn select_among_pieces(&self, _: &mut Solution) -> bool {
        false
    }
}
