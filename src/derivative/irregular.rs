//! Rates where x may be one of many solutions, or has many kinks.
//!
//! The rates solve an LCP of their own, in M and the cone of directions that the bounds allow. A
//! maximally complementary solution of either problem shows which of its entries are unique.

use nalgebra_sparse::{CooMatrix, CscMatrix};

use super::change::Change;
use super::piece::Piece;
use super::roles::{Role, roles};
use crate::linalg::products::Columns;
use crate::number::max_abs;
use crate::problem::{Lcp, Matrix};
use crate::run::{Options, Selection, Solution, Status};
use crate::solver::Solver;
use crate::structure::is_monotone;

/// The changes that are tried to find where the solutions set out from, as shares of the data.
const STEPS: [f64; 3] = [1e-2, 1e-4, 1e-6];

/// The accuracy of a solved x.
const SAME_POINT: f64 = 1e-6;

fn solve(problem: &Lcp, select: Option<Selection>, start: Option<&[f64]>) -> Option<Solution> {
    let options = Options { select, ..Options::default() };
    Solver::new(problem.clone(), options).ok()?.run(start, None).ok()
}

/// The piece of a solution with no kinks but those of every solution. `None` if that is not shown.
pub(super) fn innermost(problem: &Lcp, own: &Piece) -> Option<Piece> {
    let found = solve(problem, Some(Selection::MaxComplementary), Some(&own.x))?;
    found.selected.as_ref()?;
    let piece = Piece::new(problem, found.x.as_slice().into(), own.resolution)?;
    let is_convex = || is_monotone(problem.m(), &vec![1.0; problem.n()]);
    (found.status == Status::Solved || (piece.kinks.is_empty() && is_convex())).then_some(piece)
}

/// The rates from the point of `base`, with NaN where they are not unique. `None` if there are none.
pub(super) fn rates_from(problem: &Lcp, base: &Piece, change: &Change<'_>) -> Option<Vec<f64>> {
    let (n, none) = (problem.n(), f64::INFINITY);
    let (mut lower, mut upper) = (base.rates_of_bounds(change), base.rates_of_bounds(change));
    for i in (0..n).filter(|&i| base.roles[i] == Role::Free) {
        (lower[i], upper[i]) = (-none, none);
    }
    for &i in &base.kinks {
        if base.roles[i] == Role::AtLower { upper[i] = none } else { lower[i] = -none }
    }
    let cone = Lcp::new(problem.m().clone(), &change.of_rows(&base.x).0).ok()?;
    let cone = &cone.with_bounds(&lower, &upper).ok()?;
    let first = solve(cone, None, None).filter(|found| found.status == Status::Solved)?;
    let first = Piece::new(cone, first.x.as_slice().into(), base.resolution)?;
    let (mut piece, undecided) = match innermost(cone, &first) {
        Some(piece) => (piece, vec![false; n]),
        None => (first, base.linked(problem, &base.kinks)),
    };
    if piece.is_singular() {
        // Rows that conflict, and are dependent only to rounding, have a huge solution.
        let held = (0..n).map(|i| if piece.roles[i] == Role::Free { 0.0 } else { piece.x[i] });
        let held = held.collect();
        piece.complete(cone, &Change { d: Some(cone.d()), ..Change::default() }, held)?;
    }
    let ambiguous = piece.ambiguous(cone, change);
    Some((0..n).map(|i| if undecided[i] || ambiguous[i] { f64::NAN } else { piece.x[i] }).collect())
}

/// The rates from another solution than that of `base`, which agrees with it where `is_unique`.
///
/// If one of two equal rows is tightened, their multipliers jump to an end of their range. A small
/// change of the data finds that end, and only guides the search: the rates are those at no change.
pub(super) fn rates_from_elsewhere(
    problem: &Lcp,
    base: &Piece,
    is_unique: impl Fn(usize) -> bool,
    change: &Change<'_>,
) -> Option<Vec<f64>> {
    let (m, scaling) = (Columns::of(problem.m()), &base.scaling);
    let size = |sizes: Vec<f64>| max_abs(sizes.iter().zip(&scaling.rows).map(|(a, b)| a * b));
    let data = size(m.affine_with_sizes(&base.x, problem.d()).1);
    let rate =
        size(m.affine_with_sizes(&base.rates_of_bounds(change), &change.of_rows(&base.x).1).1);
    let unit = Some(data / rate).filter(|unit| unit.is_normal()).unwrap_or(1.0);
    let scaled = |x: f64, i: usize| x / scaling.columns[i];
    let allowed = SAME_POINT * max_abs((0..problem.n()).map(|i| scaled(base.x[i], i)));
    STEPS.into_iter().find_map(|step| {
        let x = origin_of_branch(problem, base, change, step * unit)?;
        let agrees = |i: usize| !is_unique(i) || scaled(x[i] - base.x[i], i).abs() <= allowed;
        (0..x.len()).all(agrees).then_some(())?;
        rates_from(problem, &Piece::new(problem, x, base.resolution)?, change)
    })
}

/// The solution nearest to one at `t` times the change, among those with the same variables on their bounds.
fn origin_of_branch(problem: &Lcp, base: &Piece, change: &Change<'_>, t: f64) -> Option<Vec<f64>> {
    let (n, moved) = (problem.n(), &moved(problem, base, change, t)?);
    let far = solve(moved, None, Some(&base.x)).filter(|found| found.status == Status::Solved)?;
    // The conditions of that projection, in x and a multiplier for each row of y.
    let (mut m, mut d) = (CooMatrix::new(2 * n, 2 * n), [&vec![0.0; n], problem.d()].concat());
    problem.m().for_each_nonzero(|i, j, value| {
        m.push(n + i, j, value);
        m.push(j, n + i, -value);
    });
    let (mut lower, mut upper) = (problem.lower().to_vec(), problem.upper().to_vec());
    for (i, role) in
        roles(moved, &base.scaling, far.x.as_slice(), &vec![0.0; n]).0.into_iter().enumerate()
    {
        let (weight, none) = (base.scaling.columns[i].powi(-2), f64::INFINITY);
        m.push(i, i, weight);
        d[i] = -weight * far.x[i];
        let [x, multiplier] = match role {
            _ if lower[i] == upper[i] => [[lower[i]; 2], [0.0; 2]],
            Role::AtLower => [[lower[i]; 2], [0.0, none]],
            Role::AtUpper => [[upper[i]; 2], [-none, 0.0]],
            Role::Free => [[lower[i], upper[i]], [-none, none]],
        };
        [lower[i], upper[i]] = x;
        lower.push(multiplier[0]);
        upper.push(multiplier[1]);
    }
    let projection = Lcp::new(m, &d).ok()?.with_bounds(&lower, &upper).ok()?;
    let found = solve(&projection, None, None).filter(|found| found.status == Status::Solved)?;
    Some(found.x.as_slice()[..n].into())
}

fn moved(problem: &Lcp, base: &Piece, change: &Change<'_>, t: f64) -> Option<Lcp> {
    let sum = |dm: &Matrix| -> CscMatrix<f64> { problem.m().to_sparse() + dm.to_sparse() * t };
    let m = change.m.map_or_else(|| problem.m().clone(), |dm| sum(dm).into());
    let along = |values: &[f64], rate: &dyn Fn(usize) -> f64| -> Vec<f64> {
        values.iter().enumerate().map(|(i, value)| value + t * rate(i)).collect()
    };
    let fixed = |i: usize| problem.bounds().is_fixed(i).then(|| base.rate_of_bound(i, change));
    let d = along(problem.d(), &|i| change.d.map_or(0.0, |dd| dd[i]));
    let lower = along(problem.lower(), &|i| fixed(i).unwrap_or(change.of_lower(i)));
    let upper = along(problem.upper(), &|i| fixed(i).unwrap_or(change.of_upper(i)));
    Lcp::new(m, &d).ok()?.with_bounds(&lower, &upper).ok()
}
