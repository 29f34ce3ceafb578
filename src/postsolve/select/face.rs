//! A solution that is accurate to the noise of the data, and what each variable does in it.

use super::equations::{Equations, Estimate, Fit};
use super::equilibrated::Equilibrated;
use crate::number::irregular;

/// The gaps below each of these fractions of x are closed in turn, until the point is still a solution.
const SMALL_GAPS: [f64; 3] = [1e-5, 1e-10, 0.0];

const MAX_ROUNDS: usize = 12;

/// What is left of a random vector in the kernel is at least this, unless it is an error.
const KERNEL: f64 = 1e-4;

/// The largest error that counts as accurate. The estimate is about 5 times too large.
const ACCURACY: f64 = 5e-6;

/// The sign is that of the way into the interval: 1 at a lower bound, and −1 at an upper one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    /// Strictly between its bounds.
    Inside,
    /// At a bound, with y ≠ 0.
    StronglyActive(f64),
    /// At a bound, with y = 0.
    Degenerate(f64),
    /// Its bounds are equal.
    Fixed,
}

impl Role {
    pub(super) fn is_inside(self) -> bool {
        self == Self::Inside
    }

    pub(super) fn has_zero_y(self) -> bool {
        matches!(self, Self::Inside | Self::Degenerate(_))
    }
}

pub(super) fn having(roles: &[Role], is_wanted: impl Fn(Role) -> bool) -> Vec<usize> {
    (0..roles.len()).filter(|&i| is_wanted(roles[i])).collect()
}

/// I, J and K.
pub(super) fn partition(roles: &[Role]) -> [Vec<usize>; 3] {
    let is_degenerate = |role| matches!(role, Role::Degenerate(_));
    [Role::is_inside, |role: Role| !role.has_zero_y(), is_degenerate].map(|it| having(roles, it))
}

/// The equations of the solutions with these `roles`.
pub(super) fn equations<'a>(on: &'a Equilibrated<'a>, roles: &[Role]) -> Option<Equations<'a>> {
    Equations::new(on, having(roles, Role::has_zero_y), having(roles, Role::is_inside))
}

/// The entries that vary within a face. `y` also has those that are kept from it, at 0.
#[derive(Default)]
pub(super) struct Movable {
    pub(super) x: Vec<usize>,
    pub(super) y: Vec<usize>,
}

/// Every role has been checked: what should vanish does, and every other gap or y exceeds its error.
pub(super) struct SolutionFace<'a> {
    on: &'a Equilibrated<'a>,
    equations: Equations<'a>,
    pub(super) x: Vec<f64>,
    pub(super) y: Vec<f64>,
    pub(super) roles: Vec<Role>,
    /// Whether the noise of the data leaves x its promised digits.
    pub(super) is_accurate: bool,
}

impl<'a> SolutionFace<'a> {
    /// The face of some solution near the approximate one, `x`.
    pub(super) fn near(on: &'a Equilibrated<'a>, x: &[f64]) -> Option<Self> {
        let (y, sizes, mut tried) = (on.problem.slack(x), on.sizes(|i| x[i]), None);
        SMALL_GAPS.into_iter().find_map(|small| {
            let guess = |i: usize| match nearest_bound(on, i, x[i]) {
                _ if on.problem.bounds().is_fixed(i) => Role::Fixed,
                (sign, gap) if gap <= (small * sizes[i]).max(sign * y[i]) => {
                    Role::StronglyActive(sign)
                }
                _ => Role::Inside,
            };
            let roles: Vec<Role> = (0..x.len()).map(guess).collect();
            (tried.replace(roles.clone()).as_ref() != Some(&roles)).then_some(())?;
            Self::within(on, x.into(), roles)
        })
    }

    /// The face with these `roles`, or a smaller one if some gaps or y are lost in their errors.
    pub(super) fn within(on: &'a Equilibrated<'a>, x: Vec<f64>, roles: Vec<Role>) -> Option<Self> {
        let mut guess = (x, roles);
        for _ in 0..MAX_ROUNDS {
            match Self::check(on, equations(on, &guess.1)?, guess.0, &guess.1)? {
                Ok(face) => return Some(face),
                Err(smaller) => guess = smaller,
            }
        }
        None
    }

    /// Fits `x` to the `equations` of the `roles`. The error is that point with the roles it does have.
    #[expect(clippy::type_complexity)]
    pub(super) fn check(
        on: &'a Equilibrated<'a>,
        mut equations: Equations<'a>,
        mut x: Vec<f64>,
        roles: &[Role],
    ) -> Option<Result<Self, (Vec<f64>, Vec<Role>)>> {
        for (i, role) in roles.iter().enumerate() {
            if let Role::StronglyActive(sign) | Role::Degenerate(sign) = *role {
                x[i] = if sign > 0.0 { on.problem.lower()[i] } else { on.problem.upper()[i] };
            }
        }
        let fit = equations.fit(x, on.problem.d())?;
        let shown = |i: usize| match (roles[i], nearest_bound(on, i, fit.x[i].value)) {
            (Role::Inside, (sign, value)) if !Estimate { value, ..fit.x[i] }.has_sign(1.0) => {
                Role::Degenerate(sign)
            }
            (Role::StronglyActive(sign), _) if !fit.y[i].has_sign(sign) => Role::Degenerate(sign),
            (role, _) => role,
        };
        let shown: Vec<Role> = (0..roles.len()).map(shown).collect();
        let [x, y] = [&fit.x, &fit.y].map(|v| v.iter().map(|v| v.value).collect::<Vec<f64>>());
        if shown != roles {
            return Some(Err((x, shown)));
        }
        let sizes = on.sizes(|i| x[i].abs().max(ACCURACY * on.problem.d()[i].abs()));
        let is_accurate = (0..x.len()).all(|i| fit.x[i].error <= ACCURACY * sizes[i]);
        Some(Ok(Self { on, equations, x, y, roles: shown, is_accurate }))
    }

    /// What can move within this face. `None` if the rank of its equations is in doubt.
    pub(super) fn movable(&mut self) -> Option<Movable> {
        if self.equations.is_regular() {
            return Some(Movable::default());
        }
        let kernel = self.direction_near(self.random_change(0))?;
        let (n, roles) = (self.x.len(), &self.roles);
        let moves = |entry: Estimate| entry.has_sign(entry.value.signum());
        let x: Vec<usize> = (0..n).filter(|&i| moves(kernel.x[i])).collect();
        let mut y = having(roles, |role| role != Role::Fixed);
        y.retain(|&i| roles[i].has_zero_y() || moves(kernel.y[i]));
        let is_clear = x.is_empty() || x.iter().any(|&i| kernel.x[i].value.abs() > KERNEL);
        is_clear.then_some(Movable { x, y })
    }

    /// Of every variable that is inside, so that each row has terms to measure its noise by.
    pub(super) fn random_change(&self, sample: usize) -> Vec<f64> {
        let (n, roles) = (self.x.len(), &self.roles);
        let random =
            |i| if roles[i] == Role::Inside { irregular(sample * n + i) - 1.5 } else { 0.0 };
        (0..n).map(random).collect()
    }

    /// A change of x near `v` that keeps to this face's equations, with the change of y.
    pub(super) fn direction_near(&mut self, v: Vec<f64>) -> Option<Fit> {
        self.equations.fit(v, &vec![0.0; self.x.len()])
    }

    /// The point along `direction` that is half-way to the first obstacle, in each connected part.
    pub(super) fn along(&self, direction: &[f64], dy: &[f64]) -> Vec<f64> {
        let (on, x) = (self.on, &self.x);
        let steepness = on.sizes(|i| match self.roles[i] {
            Role::StronglyActive(sign) => (sign * dy[i]).min(0.0) / self.y[i],
            _ if direction[i] < 0.0 => direction[i] / (x[i] - on.problem.lower()[i]),
            _ if direction[i] > 0.0 => direction[i] / (on.problem.upper()[i] - x[i]),
            _ => 0.0,
        });
        let (sizes, lengths) = (on.sizes(|i| x[i]), on.sizes(|i| direction[i]));
        let step = |i: usize| {
            let size = if sizes[i] > 0.0 { sizes[i] } else { 1.0 };
            direction[i] / (2.0 * steepness[i]).max(lengths[i] / size).max(f64::MIN_POSITIVE)
        };
        (0..x.len()).map(|i| x[i] + step(i)).collect()
    }
}

/// The sign of the bound that is nearest to `x`, and the gap to it.
fn nearest_bound(on: &Equilibrated<'_>, i: usize, x: f64) -> (f64, f64) {
    let (above, below) = (x - on.problem.lower()[i], on.problem.upper()[i] - x);
    if above <= below { (1.0, above) } else { (-1.0, below) }
}
