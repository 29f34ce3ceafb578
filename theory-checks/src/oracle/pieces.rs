//! The solution set of a problem with any bounds, as a union of polyhedra.

use std::cmp::Ordering;

use rug::Rational;

use super::algebra::{Affine, Vector, combine, dot, solve, unit};
use super::polyhedron::{Inequality, any_point, minimum};
use super::{Bound, Exact, Partition};
use crate::clock::in_time;
use crate::reading::Halt;

/// The most polyhedra that are tried.
const MAX_PIECES: usize = 2200;

/// What a piece asks of one variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    AtLower,
    AtUpper,
    /// y = 0.
    Balanced,
    /// Only that y has this sign, if other equations make it complementary to x.
    Signed(i32),
}

/// The points `origin` + Σ tₖ `directions`ₖ that meet `limits`. Each is x followed by y.
#[derive(Clone, Debug)]
struct Piece {
    origin: Vector,
    directions: Vec<Vector>,
    limits: Vec<Inequality>,
}

/// A solution set that is not empty.
#[derive(Clone, Debug)]
pub struct Pieces {
    pieces: Vec<Piece>,
    /// I is where some solution is strictly within its bounds, and J where one has y ≠ 0.
    pub partition: Partition,
    /// The mean of solutions that show all of I and J. It is one itself if the set is convex.
    pub centre: Vector,
    pub is_bounded: bool,
    pub is_single_point: bool,
}

impl Exact {
    pub fn solves(&self, bounds: &[Bound], x: &[Rational]) -> bool {
        bounds.iter().zip(x).zip(self.y(x)).all(|((bound, x), y)| bound.are_complementary(x, &y))
    }

    /// Whether every solution would have uᵀy ≥ 0, while uᵀ(Mx + d) < 0 throughout the bounds.
    pub fn is_ray_within(&self, bounds: &[Bound], u: &[Rational]) -> bool {
        let has_sign = |(bound, u): (&Bound, &Rational)| {
            (*u <= 0 || bound.upper.is_none()) && (*u >= 0 || bound.lower.is_none())
        };
        let largest = |(bound, slope): (&Bound, Rational)| match slope.cmp0() {
            Ordering::Greater => Some(slope * bound.upper.as_ref()?),
            Ordering::Less => Some(slope * bound.lower.as_ref()?),
            Ordering::Equal => Some(slope),
        };
        let most: Option<Rational> =
            bounds.iter().zip(self.transposed().times(u)).map(largest).sum();
        bounds.iter().zip(u).all(has_sign) && most.is_some_and(|most| most + dot(&self.d, u) < 0)
    }

    /// All solutions within `bounds`, for a matrix of any class.
    pub fn pieces(&self, bounds: &[Bound]) -> Result<Option<Pieces>, Halt> {
        let states = |bound: &Bound| {
            let sides =
                [(&bound.lower, State::AtLower), (&bound.upper, State::AtUpper)].into_iter();
            let all = sides.filter_map(|(side, state)| side.as_ref().map(|_| state));
            all.chain([State::Balanced]).take(if bound.is_fixed() { 1 } else { 3 }).collect()
        };
        self.union(bounds, bounds.iter().map(states).collect(), &[])
    }

    /// The pieces that hold the solution `x`, which are all of them if the set is convex.
    pub fn pieces_at(
        &self,
        bounds: &[Bound],
        x: &[Rational],
        is_psd: bool,
    ) -> Result<Pieces, Halt> {
        let states = |((bound, x), y): ((&Bound, &Rational), Rational)| {
            let is_low = bound.lower.as_ref() == Some(x);
            let (side, sign) = if is_low { (State::AtLower, 1) } else { (State::AtUpper, -1) };
            match () {
                () if bound.is_strictly_inside(x) => vec![State::Balanced],
                () if y != 0 || bound.is_fixed() => vec![side],
                () if is_psd => vec![State::Signed(sign)],
                () => vec![side, State::Balanced],
            }
        };
        // For PSD, (M + Mᵀ)v = 0 is the same as vᵀMv = 0, which leaves nothing to branch on.
        let rows = if is_psd { self.symmetrized().m } else { Vec::new() };
        let equations: Vec<_> = rows.into_iter().map(|row| (row.clone(), dot(&row, x))).collect();
        let states = bounds.iter().zip(x).zip(self.y(x)).map(states).collect();
        self.union(bounds, states, &equations)?.ok_or("x is no solution".into())
    }

    fn union(
        &self,
        bounds: &[Bound],
        states: Vec<Vec<State>>,
        equations: &[(Vector, Rational)],
    ) -> Result<Option<Pieces>, Halt> {
        let count = states.iter().fold(1_usize, |count, it| count.saturating_mul(it.len()));
        if count > MAX_PIECES {
            return Err(Halt::undecided("S may have too many pieces to enumerate"));
        }
        let mut pieces = Vec::new();
        for mut code in 0..count {
            in_time()?;
            let digit = |choices: &Vec<State>| {
                let state = choices[code % choices.len()];
                code /= choices.len();
                state
            };
            let pattern: Vec<State> = states.iter().map(digit).collect();
            let Some(piece) = self.piece(bounds, &pattern, equations) else { continue };
            if let Some(t) = any_point(piece.directions.len(), &piece.limits)? {
                pieces.push((piece.point(t), piece));
            }
        }
        if pieces.is_empty() { Ok(None) } else { Pieces::of(bounds, pieces).map(Some) }
    }

    fn piece(
        &self,
        bounds: &[Bound],
        pattern: &[State],
        more: &[(Vector, Rational)],
    ) -> Option<Piece> {
        let n = self.n();
        let equation = |i: usize| match pattern[i] {
            State::AtLower => Some((unit(n, i), bounds[i].lower.clone()?)),
            State::AtUpper => Some((unit(n, i), bounds[i].upper.clone()?)),
            State::Balanced => Some((self.m[i].clone(), -self.d[i].clone())),
            State::Signed(_) => None,
        };
        let Affine { point, directions } =
            solve(n, (0..n).filter_map(equation).chain(more.iter().cloned()))?;
        let mut piece = Piece {
            origin: [point.clone(), self.y(&point)].concat(),
            directions: directions
                .into_iter()
                .map(|v| [v.clone(), self.times(&v)].concat())
                .collect(),
            limits: Vec::new(),
        };
        for (i, bound) in bounds.iter().enumerate().filter(|(_, bound)| !bound.is_fixed()) {
            let sign = match pattern[i] {
                State::AtLower => 1,
                State::AtUpper => -1,
                State::Balanced => 0,
                State::Signed(sign) => sign,
            };
            let mut limits = piece.gaps(i, bound);
            limits.push(piece.beyond(n + i, sign, &Rational::new()));
            piece.limits.extend(limits);
        }
        Some(piece)
    }
}

impl Piece {
    fn point(&self, t: Vector) -> Vector {
        combine(self.origin.clone(), &self.directions, t)
    }

    /// `sign` (entry `at` − `level`) ≥ 0.
    fn beyond(&self, at: usize, sign: i32, level: &Rational) -> Inequality {
        Inequality {
            form: self.directions.iter().map(|v| v[at].clone() * sign).collect(),
            constant: (self.origin[at].clone() - level) * sign,
        }
    }

    /// The distances of xᵢ from its bounds.
    fn gaps(&self, i: usize, bound: &Bound) -> Vec<Inequality> {
        let sides = [(&bound.lower, 1), (&bound.upper, -1)].into_iter();
        sides.filter_map(|(side, sign)| Some(self.beyond(i, sign, side.as_ref()?))).collect()
    }

    /// A point at which all of `strict` hold strictly. With (t, 1) scaled by s ≥ 1, that is ≥ 1.
    fn witness(&self, strict: &[Inequality]) -> Result<Option<Vector>, Halt> {
        if strict.iter().any(|it| it.constant <= 0 && it.form.iter().all(|entry| *entry == 0)) {
            return Ok(None);
        }
        let k = self.directions.len();
        let scaled = |it: &Inequality, margin: i32| Inequality {
            form: it.form.iter().chain([&it.constant]).cloned().collect(),
            constant: (-margin).into(),
        };
        let mut cone = vec![Inequality { form: unit(k + 1, k), constant: (-1).into() }];
        cone.extend(self.limits.iter().map(|it| scaled(it, 0)));
        cone.extend(strict.iter().map(|it| scaled(it, 1)));
        Ok(any_point(k + 1, &cone)?
            .map(|t| self.point(t[..k].iter().map(|it| it.clone() / &t[k]).collect())))
    }

    fn is_bounded(&self) -> Result<bool, Halt> {
        let k = self.directions.len();
        let through_zero = |it: &Inequality| Inequality { constant: 0.into(), ..it.clone() };
        for (along, sign) in (0..k).flat_map(|along| [(along, 1), (along, -1)]) {
            let mut cone: Vec<_> = self.limits.iter().map(through_zero).collect();
            let form = unit(k, along).into_iter().map(|it| it * sign).collect();
            cone.push(Inequality { form, constant: (-1).into() });
            if any_point(k, &cone)?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Pieces {
    /// Each piece comes with a point of it.
    fn of(bounds: &[Bound], pieces: Vec<(Vector, Piece)>) -> Result<Self, Halt> {
        let (n, zero) = (bounds.len(), Rational::new());
        let (mut shown, pieces): (Vec<Vector>, Vec<Piece>) = pieces.into_iter().unzip();
        let (first, mut is_bounded, mut has_other) = (shown[0].clone(), true, false);
        for piece in &pieces {
            is_bounded &= piece.is_bounded()?;
            for (i, bound) in bounds.iter().enumerate() {
                if !shown.iter().any(|z| bound.is_strictly_inside(&z[i])) {
                    shown.extend(piece.witness(&piece.gaps(i, bound))?);
                }
                for sign in [1, -1] {
                    if shown.iter().all(|z| z[n + i] == 0) {
                        shown.extend(piece.witness(&[piece.beyond(n + i, sign, &zero)])?);
                    }
                    has_other =
                        has_other || piece.witness(&[piece.beyond(i, sign, &first[i])])?.is_some();
                }
            }
        }
        let is_inside = |i: usize| shown.iter().any(|z| bounds[i].is_strictly_inside(&z[i]));
        let is_pushed = |i: usize| bounds[i].is_fixed() || shown.iter().any(|z| z[n + i] != 0);
        let weights = std::iter::repeat(Rational::from((1, shown.len())));
        Ok(Self {
            partition: Partition::of(n, is_inside, is_pushed),
            centre: combine(vec![zero.clone(); n], &shown, weights),
            is_single_point: !has_other,
            is_bounded,
            pieces,
        })
    }

    /// Whether some solution has `sign` (xᵢ − `level`) > 0.
    pub fn passes(&self, i: usize, sign: i32, level: &Rational) -> Result<bool, Halt> {
        for piece in &self.pieces {
            if piece.witness(&[piece.beyond(i, sign, level)])?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The polyhedra that lie in no other, each once and as a set of its own.
    pub fn maximal(&self, problem: &Exact, bounds: &[Bound]) -> Result<Vec<Self>, Halt> {
        // They are faces of one polyhedron, so a face lies in any other that holds its centre.
        let holds = |outer: &Self, inner: &Self| {
            let (x, y) = (&inner.centre, problem.y(&inner.centre));
            (0..x.len()).all(|i| {
                (outer.partition.i.contains(&i) || x[i] == outer.centre[i])
                    && (outer.partition.j.contains(&i) || y[i] == 0)
            })
        };
        let mut maximal: Vec<Self> = Vec::new();
        for piece in &self.pieces {
            let t = any_point(piece.directions.len(), &piece.limits)?.expect("it has a point");
            let alone = Self::of(bounds, vec![(piece.point(t), piece.clone())])?;
            if !maximal.iter().any(|other| holds(other, &alone)) {
                maximal.retain(|other| !holds(&alone, other));
                maximal.push(alone);
            }
        }
        Ok(maximal)
    }

    /// The solution of least Σ `weights`ᵢ xᵢ² / 2 + `linear`ᵀx, for weights > 0.
    pub fn minimise(&self, weights: &[Rational], linear: &[Rational]) -> Result<Vector, Halt> {
        let weigh =
            |v: &Vector| -> Vector { v.iter().zip(weights).map(|(v, w)| v.clone() * w).collect() };
        let on_piece = |piece: &Piece| {
            let against_all =
                |u: Vector| -> Vector { piece.directions.iter().map(|v| dot(&u, v)).collect() };
            let hessian: Vec<Vector> =
                piece.directions.iter().map(weigh).map(against_all).collect();
            let slope = weigh(&piece.origin).into_iter().zip(linear).map(|(x, linear)| x + linear);
            let t = minimum(&hessian, &against_all(slope.collect()), &piece.limits)?;
            Ok(piece.point(t.expect("the piece has a point"))[..weights.len()].to_vec())
        };
        let candidates: Vec<Vector> =
            self.pieces.iter().map(on_piece).collect::<Result<_, Halt>>()?;
        let least = candidates.into_iter().min_by_key(|x| dot(x, &weigh(x)) / 2 + dot(x, linear));
        Ok(least.expect("there is a piece"))
    }
}
