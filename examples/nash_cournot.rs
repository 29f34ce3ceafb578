//! A Nash-Cournot market: each firm chooses its output, up to its capacity, given the others'.
//!
//! f is each firm's marginal cost less its marginal revenue. It is 0 for a firm between its bounds,
//! positive for one that stays out, and negative for one at capacity.
//!
//! `cargo run --example nash_cournot`

use p0lcp::nalgebra::DMatrix;
use p0lcp::nonlinear::Ncp;
use p0lcp::{Options, Solution, Status};

/// Making q costs `unit_cost` q + `congestion` q².
pub struct Firm {
    pub unit_cost: f64,
    pub congestion: f64,
    pub capacity: f64,
}

pub const FIRMS: [Firm; 5] = [
    Firm { unit_cost: 2.0, congestion: 0.01, capacity: 40.0 },
    Firm { unit_cost: 5.0, congestion: 0.05, capacity: 100.0 },
    Firm { unit_cost: 8.0, congestion: 0.02, capacity: f64::INFINITY },
    Firm { unit_cost: 11.0, congestion: 0.10, capacity: 60.0 },
    Firm { unit_cost: 30.0, congestion: 0.01, capacity: 200.0 },
];
const ELASTICITY: f64 = 1.2;

/// The price and its first two derivatives. They are infinite at 0, which the solver steps around.
fn demand(total: f64) -> [f64; 3] {
    let price = (5000.0 / total).powf(1.0 / ELASTICITY);
    let slope = -price / (ELASTICITY * total);
    [price, slope, -(1.0 + 1.0 / ELASTICITY) * slope / total]
}

pub fn profit(i: usize, outputs: &[f64]) -> f64 {
    let ([price, ..], firm) = (demand(outputs.iter().sum()), &FIRMS[i]);
    (price - firm.unit_cost - firm.congestion * outputs[i]) * outputs[i]
}

pub fn equilibrium() -> Result<Solution, Box<dyn std::error::Error>> {
    let n = FIRMS.len();
    let problem = Ncp::new(n, |q| {
        let [price, slope, _] = demand(q.iter().sum());
        let row = |(firm, q): (&Firm, &f64)| {
            firm.unit_cost + 2.0 * firm.congestion * q - (price + q * slope)
        };
        FIRMS.iter().zip(q).map(row).collect::<Vec<f64>>()
    })
    // Optional: without it, finite differences are used.
    .with_jacobian(|q| {
        let [_, slope, curvature] = demand(q.iter().sum());
        DMatrix::from_fn(n, n, |i, j| {
            let own = if i == j { 2.0 * FIRMS[i].congestion - slope } else { 0.0 };
            own - slope - q[i] * curvature
        })
    })
    .with_bounds(&vec![0.0; n], &FIRMS.map(|firm| firm.capacity))?;

    if let Some(mismatch) = problem.check_jacobian(&[3.0, 5.0, 7.0, 11.0, 13.0])?.first() {
        return Err(mismatch.to_string().into());
    }
    let solution = problem.solve(&Options::default())?;
    match solution.status {
        Status::Solved => Ok(solution),
        status => Err(format!("the solve ended as {status}").into()),
    }
}

pub fn main() -> Result<(), Box<dyn std::error::Error>> {
    let Solution { x, y, iterations, .. } = equilibrium()?;
    println!("price {:.4}, after {iterations} iterations", demand(x.sum())[0]);
    println!("firm    output    profit  value of more capacity");
    for i in 0..FIRMS.len() {
        let profit = profit(i, x.as_slice()).abs();
        println!("{:4} {:9.4} {profit:9.3} {:23.4}", i + 1, x[i], (-y[i]).max(0.0));
    }
    Ok(())
}
