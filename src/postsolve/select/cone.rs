//! The partition I, J, K, from the directions in which a solution can move and stay one.
//!
//! They solve the homogeneous problem of the variables that y does not push: w = Mv vanishes where x
//! is inside, and is complementary to v where x is degenerate. Along its path vw = μ, an entry that
//! some direction makes nonzero stays, and the others fall like μ or √μ. That is only a guess, which
//! two witnesses must confirm.

use super::equations::{Equations, Fit};
use super::equilibrated::Equilibrated;
use super::face::{self, Role, SolutionFace, having};
use crate::linalg::System;
use crate::methods::interior::Iterates;
use crate::presolve::Block;
use crate::problem::Bounds;

/// The path is read at each of these μ, against the reading before. Below the last it is all rounding.
const READINGS: [f64; 5] = [1e-3, 1e-6, 1e-9, 1e-12, 1e-15];

/// The proximal term, just above the rounding of the factors.
const SHIFT: f64 = 1e-13;

/// Steps that stop well short of the boundary keep near the path.
const STEP: f64 = 0.9;
const MAX_STEPS: usize = 100;

/// Grows `face` to that of a maximally complementary solution, and returns whether it is shown to be.
pub(super) fn grow<'a>(on: &'a Equilibrated<'a>, face: &mut SolutionFace<'a>) -> bool {
    let is_strict = !face.roles.iter().any(|role| matches!(role, Role::Degenerate(_)));
    if is_strict || on.is_p {
        return true;
    }
    let mut largest = None;
    let is_maximal = follow(on, face, &mut largest).is_some();
    if let Some(largest) = largest {
        *face = largest;
    }
    is_maximal
}

/// Reads the path until both witnesses hold. `largest` takes the last face that has outgrown `face`.
fn follow<'a>(
    on: &'a Equilibrated<'a>,
    face: &SolutionFace<'a>,
    largest: &mut Option<SolutionFace<'a>>,
) -> Option<()> {
    let loose = having(&face.roles, Role::has_zero_y);
    let sign = |&i: &usize| if let Role::Degenerate(sign) = face.roles[i] { sign } else { 0.0 };
    let signs: Vec<f64> = loose.iter().map(sign).collect();
    let ends =
        |side: f64| signs.iter().map(move |&s| if s == side { 0.0 } else { -side * f64::INFINITY });
    let bounds = Bounds { lower: ends(1.0).collect(), upper: ends(-1.0).collect() };
    let Block { m, scaling, mut factorizer } = Block::new(&on.problem, &loose, on.threads)?;
    let (zeros, shifts) = (vec![0.0; loose.len()], vec![SHIFT; loose.len()]);
    let system = System::new(&m, &zeros, &bounds);
    let mut path = Iterates::new(system, &mut factorizer, &shifts, (signs, 1.0), |_, _| 1.0);

    let (mut steps, mut earlier) = (0..MAX_STEPS, None);
    for reading in READINGS {
        while path.sides().any(|side| side.gap * side.dual > reading) {
            steps.next().and_then(|_| path.step(STEP, on.limits))?;
        }
        let Some(earlier) = earlier.replace(path.sides().collect::<Vec<_>>()) else { continue };
        let (mut roles, mut v) = (face.roles.clone(), vec![0.0; face.x.len()]);
        for (now, then) in path.sides().zip(earlier) {
            let (of_v, of_w) = (now.gap / then.gap, now.dual / then.dual);
            // The larger keeps all of its size, or the root of what the product keeps.
            if of_v.max(of_w) > (of_v * of_w).powf(0.25) {
                roles[loose[now.index]] =
                    if of_v > of_w { Role::Inside } else { Role::StronglyActive(now.sign) };
            }
        }
        (0..loose.len()).for_each(|k| v[loose[k]] = path.x()[k] * scaling.columns[k]);
        if roles != largest.as_ref().unwrap_or(face).roles {
            let Some(grown) = moved(on, face, &roles, &v) else { continue };
            *largest = Some(grown);
        }
        if stays_degenerate(on, &roles, &v) == Some(true) {
            return Some(());
        }
    }
    None
}

/// The witness of I and J: a solution with these `roles`, roughly in the direction `v` from `face`.
fn moved<'a>(
    on: &'a Equilibrated<'a>,
    face: &SolutionFace<'a>,
    roles: &[Role],
    v: &[f64],
) -> Option<SolutionFace<'a>> {
    let mut equations = face::equations(on, roles)?;
    let fit = fit_direction(&mut equations, v, |i| roles[i].is_inside())?;
    let [dx, dy] = [fit.x, fit.y].map(|v| v.iter().map(|v| v.value).collect::<Vec<f64>>());
    SolutionFace::check(on, equations, face.along(&dx, &dy), roles)?.ok()
}

/// Seeks the witness of K near `v`: a u that is 0 on J, with Mu = 0 on I, and both u and Mu positive on K.
///
/// Given a direction z that moves some of K, the products (u − tz)ᵢ (M(u − tz))ᵢ would stay bounded
/// above as t grows, and one would fall without bound. No sufficient matrix allows that.
fn stays_degenerate(on: &Equilibrated<'_>, roles: &[Role], v: &[f64]) -> Option<bool> {
    let (inside, loose) = (having(roles, Role::is_inside), having(roles, Role::has_zero_y));
    if inside == loose {
        return Some(true);
    }
    let u = fit_direction(&mut Equations::new(on, inside, loose)?, v, |i| roles[i].has_zero_y())?;
    Some(roles.iter().enumerate().all(|(i, role)| match *role {
        Role::Degenerate(sign) => u.x[i].has_sign(sign) && u.y[i].has_sign(sign),
        _ => true,
    }))
}

fn fit_direction(
    equations: &mut Equations<'_>,
    v: &[f64],
    is_kept: impl Fn(usize) -> bool,
) -> Option<Fit> {
    let kept = (0..v.len()).map(|i| if is_kept(i) { v[i] } else { 0.0 });
    equations.fit(kept.collect(), &vec![0.0; v.len()])
}
