//! The nearest point of the polyhedron that the partition describes: a convex quadratic program.

use nalgebra_sparse::CooMatrix;

use super::face::{Face, Role};
use crate::linalg::multiply;
use crate::problem::Lcp;
use crate::solver::settle::Task;
use crate::solver::{Options, Solution, Solver, Status};

/// The program is solved well within the tolerance, as its errors add to those of the solution.
const TOLERANCE: f64 = 1e-10;

/// The weights of the objective against the rows, in the order to try them. The multipliers grow
/// with the square of the rows' condition number, and a lighter objective shrinks them again.
const BALANCES: [f64; 3] = [1.0, 1e-3, 1e-6];

/// A balance that takes more iterations than this is the wrong one.
const ITERATIONS: usize = 150;

pub(super) fn least_norm(task: &Task<'_>, face: &Face, cost: &mut Solution) -> Option<Vec<f64>> {
    let weight = |i: usize| task.options.weights.as_ref().map_or(1.0, |weights| weights[i]);
    let roots: Vec<f64> = (0..face.x.len()).map(|i| weight(i).sqrt() * face.x_units[i]).collect();
    let origin = vec![0.0; face.x.len()];
    BALANCES.iter().find_map(|&balance| project(task, face, &origin, &roots, balance, cost))
}

/// The solution nearest to the point that lies along `direction`, half-way to the first obstacle.
pub(super) fn centre(
    task: &Task<'_>,
    face: &Face,
    direction: &[f64],
    cost: &mut Solution,
) -> Option<Vec<f64>> {
    let (problem, dy) = (task.problem, multiply(task.problem.m(), direction));
    let room = |i: usize| match face.roles[i] {
        Role::Inside if direction[i] < 0.0 => (problem.lower()[i] - face.x[i]) / direction[i],
        Role::Inside => (problem.upper()[i] - face.x[i]) / direction[i].abs(),
        Role::Pushed(sign) if sign * dy[i] < 0.0 => (face.y[i] / dy[i]).abs(),
        _ => f64::INFINITY,
    };
    let farthest =
        2.0 * face.size(face.x.iter().copied()).max(1.0) / face.size(direction.iter().copied());
    let length = 0.5 * (0..dy.len()).map(room).fold(farthest, f64::min);
    let target: Vec<f64> = face.x.iter().zip(direction).map(|(x, dx)| x + length * dx).collect();
    let roots = vec![1.0; dy.len()];
    BALANCES.iter().find_map(|&balance| project(task, face, &target, &roots, balance, cost))
}

/// Minimises the norm of `roots` times (x − `target`), with x in the face's units.
///
/// Each y is measured from its value at the face's own point, so that this point is feasible
/// whatever its errors.
fn project(
    task: &Task<'_>,
    face: &Face,
    target: &[f64],
    roots: &[f64],
    balance: f64,
    cost: &mut Solution,
) -> Option<Vec<f64>> {
    let Face { x, y, roles, x_units, y_units } = face;
    let problem = task.problem;
    let free: Vec<usize> = (0..x.len()).filter(|&i| roles[i] == Role::Inside).collect();
    let typical = (free.iter().map(|&i| roots[i].ln()).sum::<f64>() / free.len() as f64).exp();
    let (mut entries, mut d, mut start) = (Vec::new(), Vec::new(), Vec::new());
    let (mut lower, mut upper) = (Vec::new(), Vec::new());
    let (mut variables, mut multipliers) = (vec![None; x.len()], vec![None; x.len()]);
    for (k, &i) in free.iter().enumerate() {
        let weight = balance * (roots[i] / typical).powi(2);
        variables[i] = Some(k);
        entries.push((k, k, weight));
        d.push(-weight * target[i] / x_units[i]);
        start.push(x[i] / x_units[i]);
        lower.push(problem.lower()[i] / x_units[i]);
        upper.push(problem.upper()[i] / x_units[i]);
    }
    problem.m().for_each_nonzero(|i, j, value| {
        let Some(column) = variables[j].filter(|_| roles[i] != Role::Fixed) else { return };
        let row = *multipliers[i].get_or_insert_with(|| {
            let sign = if let Role::Pushed(sign) = roles[i] { sign } else { 0.0 };
            d.push(sign * (sign * y[i]).max(0.0) / y_units[i]);
            lower.push(if sign > 0.0 { 0.0 } else { f64::NEG_INFINITY });
            upper.push(if sign < 0.0 { 0.0 } else { f64::INFINITY });
            d.len() - 1
        });
        let value = value * x_units[j] / y_units[i];
        entries.extend([(row, column, value), (column, row, -value)]);
        d[row] -= value * start[column];
    });
    let mut m = CooMatrix::new(d.len(), d.len());
    entries.into_iter().for_each(|(i, j, value)| m.push(i, j, value));
    let program = Lcp::new(m, &d).and_then(|lcp| lcp.with_bounds(&lower, &upper)).ok()?;
    let options = Options {
        tolerance: TOLERANCE,
        time_limit: task.time_left(),
        threads: task.options.threads,
        cancel: task.options.cancel.clone(),
        bits: Some(f64::MANTISSA_DIGITS),
        max_iterations: ITERATIONS,
        ..Options::default()
    };
    let found = Solver::new(program, options).and_then(|mut solver| solver.solve()).ok()?;
    cost.iterations += found.iterations;
    cost.factorizations += found.factorizations;

    let mut chosen = x.clone();
    for (k, &i) in free.iter().enumerate() {
        chosen[i] = match found.x[k] {
            z if z == lower[k] => problem.lower()[i],
            z if z == upper[k] => problem.upper()[i],
            z => problem.bounds().clamp(i, z * x_units[i]),
        };
    }
    (found.status == Status::Solved).then_some(chosen)
}
