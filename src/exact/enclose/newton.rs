//! A box whose centre is right to some fifty digits, by Newton's method on the face of x.
//!
//! So close to the solution, the checker can tell the sign of a y that is lost in the rounding of x.

use rug::{Float, Rational};

use super::around;
use crate::budget::Budget;
use crate::exact::approximate::Approximate;
use crate::exact::convert::{nearest, shortest_decimal, to_digits};
use crate::exact::enclosure::{Checked, Enclosure, Expand};
use crate::number::max_abs;
use crate::problem::Bounds;

/// The precision of f, and that to which the centre is written.
pub(crate) const BITS: u32 = 256;
const CENTRE_BITS: u32 = 160;

/// As shares of the largest entry of x: the step that ends the iteration, what counts as 0 after it,
/// the narrowest side of a box, and the furthest that the solution may be from x.
const CONVERGED: f64 = 1e-50;
const NOISE: f64 = 1e-40;
const NARROWEST: f64 = 1e-24;
const FURTHEST: f64 = 1e-5;

const STEPS: usize = 40;
/// How often the face may change.
const FACES: usize = 8;

const SINGULAR: &str =
    "the equations of x's face are singular, so the solution may not be isolated";

type Entries = Vec<(usize, usize, f64)>;

pub(crate) struct Newton<'a> {
    pub problem: &'a dyn Expand,
    /// The rounding of the problem's bounds.
    pub bounds: &'a Bounds,
    /// f at [`BITS`], and its Jacobian in doubles.
    pub value: &'a dyn Fn(&[Float]) -> Option<Vec<Float>>,
    pub jacobian: &'a dyn Fn(&[f64]) -> Option<Entries>,
    pub budget: &'a Budget<'a>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// On the lower bound (0) or the upper one (1).
    Bound(usize),
    /// Its row is an equation.
    Inside,
    /// Between its bounds, with a row that depends on no variable that is inside.
    Idle,
}

/// A solution to many digits.
struct Centre {
    roles: Vec<Role>,
    x: Vec<Float>,
    /// For each variable, how far it would have to move to cancel its y.
    pushes: Vec<f64>,
    scale: f64,
}

impl Newton<'_> {
    /// A checked box near `x`, and a point in it: `x` if it must `stay`, and else the nearest to the centre.
    pub fn enclose(&self, x: &[f64], must_stay: bool) -> Checked<(Enclosure, Vec<f64>)> {
        let found = self.refine(x);
        self.budget.check_limits().map_err(|it| it.to_string())?;
        let Centre { roles, x: precise, pushes, scale } = found?;
        let centre = |i: usize| match roles[i] {
            Role::Bound(side) => self.bound(i, side).clone(),
            Role::Idle => shortest_decimal(x[i]),
            Role::Inside if precise[i].to_f64().abs() < CONVERGED * scale => {
                self.within(i, Rational::new())
            }
            Role::Inside => {
                let exact = precise[i].to_rational().unwrap_or_default();
                self.within(i, to_digits(&exact, CENTRE_BITS).1)
            }
        };
        let centre: Vec<Rational> = (0..x.len()).map(centre).collect();
        let rounded: Vec<f64> = centre.iter().map(nearest).collect();
        let held = if must_stay { x } else { &rounded };
        let is_degenerate = |i: usize| {
            roles[i] != Role::Idle
                && !self.bounds.is_fixed(i)
                && pushes[i].abs() <= NOISE * scale
                && !self.bounds.is_inside(i, rounded[i])
        };
        let boxed = |frees_degenerate: bool| {
            around(centre.iter().enumerate().map(|(i, centre)| {
                let off = (held[i] - rounded[i]).abs();
                let moves = off > 0.0
                    || if is_degenerate(i) { frees_degenerate } else { roles[i] == Role::Inside };
                let radius = 1.1 * off + 2.0 * f64::EPSILON * rounded[i].abs() + NARROWEST * scale;
                let radius =
                    format!("{radius:.1e}").parse().ok().filter(|it: &f64| moves && it.is_finite());
                (centre.clone(), radius.map(shortest_decimal).unwrap_or_default())
            }))
        };
        let checked = |it: Enclosure| it.check(self.problem, self.budget).map(|_| it);
        let enclosure = checked(boxed(true)).or_else(|fault| {
            // A y that is exactly 0 on the whole face needs no room.
            let degenerate = (0..x.len()).filter(|&i| is_degenerate(i)).count();
            if degenerate == 0 {
                return Err(fault);
            }
            checked(boxed(false)).map_err(|_| {
                format!("x and y are both 0 in {degenerate} of the rows, and a slight change of the data may remove the solution")
            })
        });
        self.budget.check_limits().map_err(|it| it.to_string())?;
        Ok((enclosure?, held.into()))
    }

    fn bound(&self, i: usize, side: usize) -> &Rational {
        self.problem.limits()[side][i].as_ref().expect("only a finite bound gets a role")
    }

    fn within(&self, i: usize, x: Rational) -> Rational {
        let [lower, upper] = self.problem.limits();
        let above = lower[i].iter().fold(x, |x, bound| x.max(bound.clone()));
        upper[i].iter().fold(above, |x, bound| x.min(bound.clone()))
    }

    /// The bound of variable `i` that x − `push` is beyond, by more than `margin`.
    fn beyond(&self, i: usize, x: &Float, push: f64, margin: f64) -> Option<Role> {
        let is_beyond = |&side: &usize| {
            self.problem.limits()[side][i].as_ref().is_some_and(|bound| {
                let gap = Float::with_val(BITS, x - bound).to_f64() - push;
                if side == 0 { gap <= -margin } else { gap >= margin }
            })
        };
        (0..2).find(is_beyond).map(Role::Bound)
    }

    fn refine(&self, start: &[f64]) -> Checked<Centre> {
        let undefined = "f or its Jacobian is undefined near x";
        let (n, jacobian) = (start.len(), (self.jacobian)(start).ok_or(undefined)?);
        let scale = Some(max_abs(start.iter().copied())).filter(|it| *it > 0.0).unwrap_or(1.0);
        let mut slopes = vec![f64::MIN_POSITIVE; n];
        jacobian.iter().for_each(|&(i, _, slope)| slopes[i] = slopes[i].max(slope.abs()));
        let pushes =
            |y: &[Float]| y.iter().zip(&slopes).map(|(y, slope)| y.to_f64() / slope).collect();

        let mut x: Vec<Float> = start.iter().map(|&it| Float::with_val(BITS, it)).collect();
        let first: Vec<f64> = pushes(&(self.value)(&x).ok_or(undefined)?);
        let role = |i: usize| {
            let ends = [self.bounds.lower[i], self.bounds.upper[i]];
            let is_on =
                |&side: &usize| ends[side] == start[i] && self.problem.limits()[side][i].is_some();
            let own = (0..2).find(is_on).map(Role::Bound);
            own.or_else(|| self.beyond(i, &x[i], first[i], 0.0)).unwrap_or(Role::Inside)
        };
        let mut roles: Vec<Role> = (0..n).map(role).collect();
        for _ in 0..FACES {
            find_idle(&mut roles, &jacobian);
            for (i, role) in roles.iter().enumerate() {
                match *role {
                    Role::Bound(side) => x[i] = Float::with_val(BITS, self.bound(i, side)),
                    Role::Idle => x[i] = Float::with_val(BITS, shortest_decimal(start[i])),
                    Role::Inside => {}
                }
            }
            let pushes: Vec<f64> =
                pushes(&self.solve_face(&roles, &jacobian, &mut x, scale).ok_or(SINGULAR)?);
            let noise = NOISE * scale;
            let next = |i: usize| match roles[i] {
                Role::Inside => self.beyond(i, &x[i], 0.0, noise).unwrap_or(Role::Inside),
                Role::Bound(0) if pushes[i] < -noise && !self.bounds.is_fixed(i) => Role::Inside,
                Role::Bound(1) if pushes[i] > noise => Role::Inside,
                role => role,
            };
            let next: Vec<Role> = (0..n).map(next).collect();
            if next == roles {
                let is_near =
                    |(x, start): (&Float, &f64)| (x.to_f64() - start).abs() <= FURTHEST * scale;
                let is_near = x.iter().zip(start).all(is_near);
                return is_near
                    .then_some(Centre { roles, x, pushes, scale })
                    .ok_or(SINGULAR.into());
            }
            roles = next;
        }
        Err("no face near x holds a solution; it may be degenerate, or not isolated".into())
    }

    /// Moves the variables that are inside until their rows vanish, and returns f there.
    fn solve_face(
        &self,
        roles: &[Role],
        jacobian: &Entries,
        x: &mut [Float],
        scale: f64,
    ) -> Option<Vec<Float>> {
        let inside: Vec<usize> = (0..x.len()).filter(|&i| roles[i] == Role::Inside).collect();
        let mut places = vec![None; x.len()];
        inside.iter().enumerate().for_each(|(k, &i)| places[i] = Some(k));
        let block =
            jacobian.iter().filter_map(|&(i, j, slope)| Some((places[i]?, places[j]?, slope)));
        let mut factors = Approximate::new(inside.len(), &block.collect::<Entries>())?;
        let mut last = f64::INFINITY;
        for _ in 0..STEPS {
            self.budget.check_limits().ok()?;
            let y = (self.value)(x)?;
            let mut step: Vec<f64> = inside.iter().map(|&i| y[i].to_f64()).collect();
            factors.solve(&mut step);
            step.iter().all(|entry| entry.abs() <= scale).then_some(())?;
            let length = max_abs(step.iter().copied());
            if length <= CONVERGED * scale || length > last / 2.0 {
                return (length <= NOISE * scale).then_some(y);
            }
            inside.iter().zip(step).for_each(|(&i, step)| x[i] -= step);
            last = length;
        }
        None
    }
}

/// Makes idle each variable whose row no step on the face can change.
fn find_idle(roles: &mut [Role], jacobian: &Entries) {
    let mut can_change = vec![false; roles.len()];
    for &(i, j, slope) in jacobian {
        can_change[i] |= slope != 0.0 && roles[j] == Role::Inside;
    }
    for (role, can_change) in roles.iter_mut().zip(can_change) {
        if *role == Role::Inside && !can_change {
            *role = Role::Idle;
        }
    }
}
