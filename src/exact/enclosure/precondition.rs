//! The system Cf in place of f, for slopes that are neither dominant nor definite.
//!
//! C scales rows by positive factors, and adds multiples only of those whose variables stay clear of
//! their bounds. These vanish at a solution, so Cf has the solutions of f if C is regular. That follows
//! from the test that Cf then passes: C is advice, and a wrong one can only make that fail.

use super::Checked;
use super::interval::{Combiner, Interval, Row, transposed};
use super::moving::Moving;
use crate::budget::{Budget, GaveUp};
use crate::exact::approximate::Approximate;
use crate::memory;

/// The most variables for an inverse, which is dense.
const LARGEST_INVERSE: usize = 2000;

/// The rows in the units in which the slopes are symmetric, if there are such units.
pub(super) fn by_symmetry(system: &Moving, budget: &Budget) -> Checked<Option<Moving>> {
    let factors = Approximate::symmetrizer(system.n(), &midpoints(&system.slopes));
    let factors = factors.filter(|all| all.iter().all(|&it| it > 0.0));
    factors.map(|factors| multiplied(system, |i| vec![(i, factors[i])], budget)).transpose()
}

/// Krawczyk's system, where C inverts the slopes of the clear variables. What it leaves in the rows of
/// the degenerate ones is their Schur complement.
pub(super) fn by_inverse(system: &Moving, budget: &Budget) -> Checked<Option<Moving>> {
    let n = system.n();
    if n > LARGEST_INVERSE {
        return Ok(None);
    }
    let is_clear = |i: usize| !system.sides[i].reaches_bound;
    let mut entries = midpoints(&system.slopes);
    entries.retain(|&(i, j, _)| is_clear(i) && is_clear(j));
    entries.iter_mut().for_each(|entry| *entry = (entry.1, entry.0, entry.2));
    entries.extend((0..n).filter(|&i| !is_clear(i)).map(|i| (i, i, 1.0)));
    let Some(mut factors) = Approximate::new(n, &entries) else { return Ok(None) };
    let row = |i: usize| {
        let mut row = vec![0.0; n];
        if is_clear(i) {
            row[i] = 1.0;
        } else {
            let clear = system.slopes[i].iter().filter(|entry| is_clear(entry.0));
            clear.for_each(|&(j, slope)| row[j] = -slope.mid);
        }
        factors.solve(&mut row);
        let clear = row.into_iter().enumerate().filter(|&(j, entry)| is_clear(j) && entry != 0.0);
        clear.chain((!is_clear(i)).then_some((i, 1.0))).collect()
    };
    multiplied(system, row, budget).map(Some)
}

/// The normal equations, whose slopes are sparse and definite. No variable may reach a bound.
pub(super) fn by_transpose(system: &Moving, budget: &Budget) -> Checked<Option<Moving>> {
    if system.sides.iter().any(|side| side.reaches_bound) {
        return Ok(None);
    }
    let [scales, _] = Approximate::scales(system.n(), &midpoints(&system.slopes));
    let columns = transposed(&system.slopes);
    let row =
        |j: usize| columns[j].iter().map(|&(i, it)| (i, it.mid * scales[i].powi(2))).collect();
    multiplied(system, row, budget).map(Some)
}

fn midpoints(rows: &[Row]) -> Vec<(usize, usize, f64)> {
    let rows = rows.iter().enumerate();
    rows.flat_map(|(i, row)| row.iter().map(move |&(j, entry)| (i, j, entry.mid))).collect()
}

/// Cf, for the C with each `row`.
fn multiplied(
    system: &Moving,
    mut row: impl FnMut(usize) -> Vec<(usize, f64)>,
    budget: &Budget,
) -> Checked<Moving> {
    let mut product =
        Moving { sides: system.sides.clone(), values: Vec::new(), slopes: Vec::new() };
    let (mut combiner, mut bytes, mut granted) = (Combiner::new(system.n()), 0, 0);
    for i in 0..system.n() {
        budget.check_limits().map_err(|it| it.to_string())?;
        let (mut value, mut terms) = (Interval::default(), Vec::new());
        for (k, factor) in row(i) {
            value = value + Interval::point(factor) * system.values[k];
            terms.push((Interval::point(factor), system.slopes[k].as_slice()));
        }
        let slopes = combiner.combine(&terms);
        bytes += size_of_val(slopes.as_slice());
        if bytes > granted {
            // The test that follows makes several copies.
            memory::fits(8 * bytes).then_some(()).ok_or(GaveUp::Memory.to_string())?;
            granted = bytes + bytes / 2;
        }
        product.values.push(value);
        product.slopes.push(slopes);
    }
    Ok(product)
}
