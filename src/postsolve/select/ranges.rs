//! The range of each variable in the polyhedron that the partition describes.
//!
//! Its equations are dependent, perhaps only to the noise, which a linear program would take for rank.
//! So the programs are posed in a basis of their kernel, where only inequalities are left.

use super::equilibrated::Equilibrated;
pub(super) use super::extremes::Failure;
use super::extremes::Polyhedron;
use super::face::{Movable, Role, SolutionFace};
use crate::budget::Budget;
use crate::face::saddle_matrix;
use crate::number::max_abs;
use crate::{memory, structure};

/// The most numbers in the bases of all parts.
const MAX_ENTRIES: usize = 20_000_000;

/// A random vector adds a direction if it is this far from the known ones, and this many times its
/// error. If that is below the last share of its length, it is fitted again.
const NEW: f64 = 1e-9;
const NEW_TO_ERROR: f64 = 20.0;
const REFIT: f64 = 0.05;

/// The work of a fit, for each entry of M.
const FIT_WORK: u64 = 40;

/// A basis is whole when so many random vectors have added nothing.
const MISSES: usize = 2;

/// Variables that move independently of all others. A vector has their x, and then y in the `rows`.
struct Part {
    variables: Vec<usize>,
    /// Those in which y ≠ 0, and moves.
    rows: Vec<usize>,
    /// Orthonormal in x.
    basis: Vec<Vec<f64>>,
    /// Of each entry, in any vector of the basis.
    errors: Vec<f64>,
    /// The direction to fit next, if that is not a random one.
    rough: Option<Vec<f64>>,
    misses: usize,
}

/// Widens the `ranges` of the point of `face` to those of all its points, in the caller's units.
pub(super) fn widen(
    ranges: &mut [[f64; 2]],
    on: &Equilibrated<'_>,
    face: &mut SolutionFace<'_>,
    movable: &Movable,
    budget: &Budget,
) -> Result<(), Failure> {
    if movable.x.is_empty() {
        return Ok(());
    }
    let mut parts = parts(on, &face.roles, movable);
    let stored = (on.problem.m().values().len() + 25 * face.x.len()) as u64;
    find_bases(&mut parts, face, FIT_WORK * stored, budget)?;
    let (lower, upper, sizes) = (on.problem.lower(), on.problem.upper(), on.sizes(|i| face.x[i]));
    let mut outcome = Ok(());
    for Part { variables, rows, basis, errors, .. } in parts {
        let of_x = variables.iter().map(|&i| (face.x[i], [lower[i], upper[i]]));
        let of_y = rows.iter().map(|&i| match face.y[i] > 0.0 {
            true => (face.y[i], [0.0, f64::INFINITY]),
            false => (face.y[i], [f64::NEG_INFINITY, 0.0]),
        });
        let mut found: Vec<[f64; 2]> = variables.iter().map(|&i| [face.x[i]; 2]).collect();
        let own = Polyhedron::new(of_x.chain(of_y).collect(), basis, &errors, budget)
            .and_then(|mut polyhedron| polyhedron.widen(&mut found, sizes[variables[0]]));
        for (&i, range) in variables.iter().zip(found) {
            ranges[i] = range.map(|end| end * on.units[i]);
        }
        outcome = outcome.and(own);
        budget.spend(1)?;
    }
    outcome
}

fn parts(on: &Equilibrated<'_>, roles: &[Role], Movable { x, y }: &Movable) -> Vec<Part> {
    let a = structure::submatrix(on.problem.m(), y, x).to_sparse();
    let joined = saddle_matrix(&a, [&vec![1.0; y.len()], &vec![1.0; x.len()]], 1.0);
    let part = |members: Vec<usize>| {
        let variables: Vec<usize> = members.iter().filter_map(|&k| x.get(k).copied()).collect();
        let rows = members[variables.len()..].iter().map(|k| y[k - x.len()]);
        let rows: Vec<usize> = rows.filter(|&i| !roles[i].has_zero_y()).collect();
        let errors = vec![0.0; variables.len() + rows.len()];
        Part { variables, rows, basis: Vec::new(), errors, rough: None, misses: 0 }
    };
    let parts = structure::connected_parts(&joined).into_iter().map(part);
    parts.filter(|part| !part.variables.is_empty()).collect()
}

/// Fits random vectors to the equations of `face`. Each serves all parts at once.
fn find_bases(
    parts: &mut [Part],
    face: &mut SolutionFace<'_>,
    fit_work: u64,
    budget: &Budget,
) -> Result<(), Failure> {
    let (mut sample, mut entries) = (0, 0);
    let mut open: Vec<&mut Part> = parts.iter_mut().collect();
    while !open.is_empty() {
        sample += 1;
        let mut start = face.random_change(sample);
        for part in &open {
            let rough = part.rough.iter().flatten();
            part.variables.iter().zip(rough).for_each(|(&i, &entry)| start[i] = entry);
            entries += part.errors.len();
        }
        // The tableau is a second copy.
        if entries > MAX_ENTRIES || !memory::fits(2 * entries * size_of::<f64>()) {
            return Err(Failure::TooLarge);
        }
        budget.spend(fit_work + 4 * entries as u64)?;
        let fit = face.direction_near(start).ok_or(Failure::Unclear)?;
        for part in &mut open {
            let of_y = part.rows.iter().map(|&i| fit.y[i]);
            let estimates = part.variables.iter().map(|&i| fit.x[i]).chain(of_y);
            let (vector, errors) = estimates.map(|it| (it.value, it.error)).unzip();
            part.offer(vector, errors)?;
        }
        open.retain(|part| part.misses < MISSES && part.basis.len() < part.variables.len());
    }
    Ok(())
}

impl Part {
    fn offer(&mut self, mut vector: Vec<f64>, errors: Vec<f64>) -> Result<(), Failure> {
        let width = self.variables.len();
        let dot = |a: &[f64], b: &[f64]| a[..width].iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let whole = dot(&vector, &vector).sqrt();
        // Gram-Schmidt needs a second pass to be orthogonal to rounding.
        for known in self.basis.iter().chain(&self.basis) {
            let share = dot(known, &vector);
            vector.iter_mut().zip(known).for_each(|(entry, known)| *entry -= share * known);
        }
        let (length, is_refit) = (dot(&vector, &vector).sqrt(), self.rough.take().is_some());
        let error = max_abs(errors[..width].iter().copied()) * (width as f64).sqrt();
        let is_new = length > (NEW * whole).max(NEW_TO_ERROR * error);
        let is_sharp = is_new && length >= REFIT * whole;
        vector.iter_mut().for_each(|entry| *entry /= length);
        if is_sharp {
            self.basis.push(vector);
            self.errors.iter_mut().zip(errors).for_each(|(all, own)| *all = all.max(own / length));
        } else if is_refit {
            return Err(Failure::Unclear);
        } else if is_new {
            self.rough = Some(vector);
        } else {
            self.misses += 1;
        }
        Ok(())
    }
}
