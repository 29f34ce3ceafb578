//! Seeks a Farkas ray, by a linear program that is solvable whatever M is.
//!
//! The program minimises the total violation of the rows. Its multipliers u solve the LCP in (x, u)
//! with the matrix [0, −Mᵀ; M, 0], and with |u| ≤ 1.

use nalgebra_sparse::{CooMatrix, CscMatrix};

use crate::linalg::System;
use crate::number::max_abs;
use crate::problem::Bounds;
use crate::run::{FinishedBy, Flow, Inverse, Limits, Monitor};

/// A point with no equilibrated row wrong by more than this shows that there is no ray.
const FEASIBLE: f64 = 1e-12;

/// An entry of u that should be 0 spoils every column in which it stands alone. So the entries below
/// each of these fractions of the largest are dropped in turn.
const NOISE_LEVELS: [f64; 4] = [0.0, 1e-14, 1e-11, 1e-8];

/// Offers rays of an equilibrated `system`, from the points that `solve` finds for the program.
pub(crate) fn seek_ray(
    system: System<'_>,
    solve: impl FnOnce(System<'_>, &mut dyn Monitor) -> Flow,
    monitor: &mut dyn Monitor,
) {
    let n = system.n();
    let mut coo = CooMatrix::new(2 * n, 2 * n);
    system.m.for_each_nonzero(|i, j, value| {
        coo.push(n + i, j, value);
        coo.push(j, n + i, -value);
    });
    let Bounds { lower, upper } = system.bounds;
    let reach = |opposite: &f64, sign: f64| if opposite.is_finite() { 0.0 } else { sign };
    let bounds = Bounds {
        lower: lower.iter().copied().chain(lower.iter().map(|bound| reach(bound, -1.0))).collect(),
        upper: upper.iter().copied().chain(upper.iter().map(|bound| reach(bound, 1.0))).collect(),
    };
    let (m, d) = (CscMatrix::from(&coo).into(), [&vec![0.0; n], system.d].concat());
    let program = System::new(&m, &d, &bounds);
    let _ = solve(program, &mut Multipliers { system, program, monitor, has_ray: false });
}

/// Passes on the multipliers of the program's points as rays.
struct Multipliers<'a> {
    system: System<'a>,
    program: System<'a>,
    monitor: &'a mut dyn Monitor,
    has_ray: bool,
}

impl Monitor for Multipliers<'_> {
    fn limits(&self) -> &Limits<'_> {
        self.monitor.limits()
    }

    fn has_answer(&self) -> bool {
        self.has_ray
    }

    fn offer_factored(&mut self, point: &[f64], _: FinishedBy, _: &mut Inverse<'_>) -> Flow {
        let point = self.program.bounds.project(point);
        let (x, u) = point.split_at(self.system.n());
        let largest = max_abs(u.iter().copied());
        let clean = |noise: f64| {
            u.iter().map(|&u| if u.abs() > noise * largest { u } else { 0.0 }).collect()
        };
        let mut rays: Vec<Vec<f64>> = NOISE_LEVELS.map(clean).into();
        rays.dedup();
        for ray in rays {
            let flow = self.monitor.offer_ray(&ray);
            self.has_ray = flow.is_break();
            flow?;
        }
        let Bounds { lower, upper } = self.system.bounds;
        let holds = |(i, y): (usize, &f64)| {
            y.abs() <= FEASIBLE || if *y > 0.0 { lower[i] } else { upper[i] }.is_finite()
        };
        let is_feasible = self.system.y(x).iter().enumerate().all(holds);
        if is_feasible { Flow::Break(()) } else { Flow::Continue(()) }
    }
}
