//! The price of an American put, by finite differences with one sparse LCP for each time step.
//!
//! The value never falls below the payoff, which is a lower bound, and it follows the Black-Scholes
//! equation wherever it lies above. A binomial tree gives a second opinion.
//!
//! `cargo run --example american_put`

use p0lcp::nalgebra::DVector;
use p0lcp::nalgebra_sparse::{CooMatrix, CsrMatrix};
use p0lcp::{Lcp, Options, Solver, Status};

pub struct Put {
    pub spot: f64,
    pub strike: f64,
    pub rate: f64,
    pub volatility: f64,
    pub years: f64,
}

impl Put {
    fn payoff(&self, price: f64) -> f64 {
        (self.strike - price).max(0.0)
    }

    /// The value on a grid of `cells` on either side of the spot, with as many time steps.
    pub fn by_grid(&self, cells: usize) -> Result<f64, Box<dyn std::error::Error>> {
        // The grid is even in log price, and reaches five standard deviations.
        let (n, dt) = (2 * cells + 1, self.years / cells as f64);
        let dx = 5.0 * self.volatility * self.years.sqrt() / cells as f64;
        let price = |i: usize| self.spot * ((i as f64 - cells as f64) * dx).exp();
        let payoff = DVector::from_fn(n, |i, _| self.payoff(price(i)));

        // Crank-Nicolson: M = I − (dt/2) L and d = −(I + (dt/2) L) v, for Black-Scholes' operator L.
        let half_variance = 0.5 * self.volatility.powi(2);
        let (diffusion, drift) =
            (half_variance / (dx * dx), (self.rate - half_variance) / (2.0 * dx));
        let mut m = CooMatrix::new(n, n);
        (0..n).for_each(|i| m.push(i, i, 1.0));
        for i in 1..n - 1 {
            m.push(i, i - 1, -0.5 * dt * (diffusion - drift));
            m.push(i, i, 0.5 * dt * (2.0 * diffusion + self.rate));
            m.push(i, i + 1, -0.5 * dt * (diffusion + drift));
        }
        let m = CsrMatrix::from(&m);
        let problem = Lcp::new(&m, &payoff)?.with_bounds(&payoff, &vec![f64::INFINITY; n])?;
        let mut solver = Solver::new(problem, Options::default())?;

        let mut value = payoff;
        for step in 0..=cells {
            // Two implicit half steps, which have the same M, first damp the payoff's kink.
            solver.set_d(&if step < 2 { -&value } else { &m * &value - &value * 2.0 })?;
            let solution = solver.solve_from(&value)?;
            if solution.status != Status::Solved {
                return Err(format!("step {step} ended as {}", solution.status).into());
            }
            value = solution.x;
        }
        Ok(value[cells])
    }

    /// The value on Cox, Ross and Rubinstein's tree.
    pub fn by_tree(&self, steps: i32) -> f64 {
        let dt = self.years / f64::from(steps);
        let (up, growth) = ((self.volatility * dt.sqrt()).exp(), (self.rate * dt).exp());
        let chance = (growth - 1.0 / up) / (up - 1.0 / up);
        let payoffs: Vec<f64> =
            (-steps..=steps).map(|k| self.payoff(self.spot * up.powi(k))).collect();
        let mut values: Vec<f64> = payoffs.iter().copied().step_by(2).collect();
        for lowest in 1..=steps as usize {
            let nodes = values.windows(2).zip(payoffs[lowest..].iter().step_by(2));
            let held = |next: &[f64]| ((1.0 - chance) * next[0] + chance * next[1]) / growth;
            values = nodes.map(|(next, payoff)| held(next).max(*payoff)).collect();
        }
        values[0]
    }
}

pub fn main() -> Result<(), Box<dyn std::error::Error>> {
    let put = Put { spot: 100.0, strike: 100.0, rate: 0.05, volatility: 0.2, years: 1.0 };
    let tree = put.by_tree(8000);
    println!("binomial tree of 8000 steps: {tree:.5}");
    for cells in [50, 100, 200, 400] {
        let value = put.by_grid(cells)?;
        println!("grid of {:3} points: {value:.5}, off by {:.1e}", 2 * cells + 1, value - tree);
    }
    Ok(())
}
