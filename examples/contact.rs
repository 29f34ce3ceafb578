//! A stack of slabs is dropped on the ground and comes to rest, while a load moves round its top.
//!
//! Each slab can rise, roll and pitch, and stands on four corners. Three would do, so M is singular
//! and the impulses are not unique. The motion is. Each time step starts from the last impulses.
//!
//! `cargo run --example contact`

use p0lcp::nalgebra::{DMatrix, DVector};
use p0lcp::{Lcp, Options, Solver, Status};

pub const MASSES: [f64; 3] = [50.0, 2.0, 10.0];
pub const GRAVITY: f64 = 9.81;
/// The force of the load, in newtons.
pub const LOAD: f64 = 100.0;
const CORNERS: [(f64, f64); 4] = [(0.5, 0.5), (-0.5, 0.5), (-0.5, -0.5), (0.5, -0.5)];
const TIME_STEP: f64 = 0.005;

pub struct Frame {
    /// The force on each corner, four for each slab from the ground up.
    pub forces: DVector<f64>,
    /// The gap at each corner, after the step.
    pub gaps: DVector<f64>,
    pub factorizations: usize,
}

/// J, with gaps = J · (height, roll, pitch of each slab), for small angles.
pub fn contact_jacobian() -> DMatrix<f64> {
    let mut jacobian = DMatrix::zeros(4 * MASSES.len(), 3 * MASSES.len());
    for slab in 0..MASSES.len() {
        for (corner, (x, y)) in CORNERS.into_iter().enumerate() {
            for (k, lever) in [1.0, y, x].into_iter().enumerate() {
                jacobian[(4 * slab + corner, 3 * slab + k)] = lever;
                if slab > 0 {
                    jacobian[(4 * slab + corner, 3 * (slab - 1) + k)] = -lever;
                }
            }
        }
    }
    jacobian
}

fn applied_forces(time: f64) -> DVector<f64> {
    let top = 3 * (MASSES.len() - 1);
    let mut forces = DVector::zeros(3 * MASSES.len());
    MASSES.iter().enumerate().for_each(|(slab, mass)| forces[3 * slab] = -mass * GRAVITY);
    for (k, lever) in [1.0, 0.3 * time.sin(), 0.3 * time.cos()].into_iter().enumerate() {
        forces[top + k] -= LOAD * lever;
    }
    forces
}

pub fn simulate(steps: usize) -> Result<Vec<Frame>, Box<dyn std::error::Error>> {
    let jacobian = contact_jacobian();
    let inertias = MASSES.map(|mass| [mass, mass / 12.0, mass / 12.0]).concat();
    let mobility = DMatrix::from_diagonal(&DVector::from(inertias).map(f64::recip));
    let drops: Vec<f64> = (1..=MASSES.len()).flat_map(|k| [0.01 * k as f64, 0.002, 0.0]).collect();
    let mut position = DVector::from(drops);
    let mut velocity = DVector::zeros(position.len());

    // x is the impulses, and y is the gaps after the step over its length. Only d changes.
    let mut impulses = DVector::zeros(jacobian.nrows());
    let problem = Lcp::new(&jacobian * &mobility * jacobian.transpose(), &impulses)?;
    let mut solver = Solver::new(problem, Options::default())?;
    let mut frames = Vec::new();
    for step in 0..steps {
        velocity += &mobility * applied_forces(step as f64 * TIME_STEP) * TIME_STEP;
        solver.set_d(&(&jacobian * (&position / TIME_STEP + &velocity)))?;
        let solution = solver.solve_from(&impulses)?;
        if solution.status != Status::Solved {
            return Err(format!("step {step} ended as {}", solution.status).into());
        }
        impulses = solution.x;
        velocity += &mobility * jacobian.tr_mul(&impulses);
        position += &velocity * TIME_STEP;
        frames.push(Frame {
            forces: &impulses / TIME_STEP,
            gaps: &jacobian * &position,
            factorizations: solution.factorizations,
        });
    }
    Ok(frames)
}

pub fn main() -> Result<(), Box<dyn std::error::Error>> {
    let frames = simulate(200)?;
    println!("step  ground force  widest gap  factorizations");
    for (step, frame) in frames.iter().enumerate().filter(|(k, _)| *k < 16 || k % 50 == 0) {
        let (ground, gap) = (frame.forces.rows(0, 4).sum(), frame.gaps.max());
        println!("{step:4} {ground:13.3} {gap:11.1e} {:15}", frame.factorizations);
    }
    println!("weight and load: {:.3}", MASSES.iter().sum::<f64>() * GRAVITY + LOAD);
    Ok(())
}
