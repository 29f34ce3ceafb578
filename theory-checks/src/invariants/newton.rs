//! Near a nondegenerate solution every step is a Newton step, and the order of convergence is 2.

use crate::prelude::*;

/// θ ends between 1e-100 and its square, and the error near θ² or θ^q.
const BITS: u32 = 3072;
const LAST_THETA: f64 = 1e-100;

pub const ROWS: &[Row] = &[Row {
    statement: "Invariant: eventual Newton steps",
    kind: Kind::Check,
    claim: "under Condition 4.1 and p = 2 ≤ q, the last steps all square θ, and their order is 2",
    cases: || nondegenerate(&[(2.0, 3.0), (2.0, 2.0)]),
    check: has_order_two,
    controls: &[Control {
        what: "M = 1, d = 0, which is degenerate",
        run: || has_order_two(&Case::new(&[[1.0]], &[0.0]).with_offsets(1.0, 1.0)),
    }],
}];

/// A run that goes on long after doubles would have ended it, with the solution.
pub struct Tail {
    pub visits: Vec<Visit>,
    solution: Vector,
}

impl Tail {
    pub fn of(case: &Case) -> Result<Self, String> {
        let solution = only_solution(&Literal::new(case, BITS))?;
        Ok(Self { visits: run(case, BITS, down_to(LAST_THETA))?, solution })
    }

    /// log₁₀ of the factors by which the last two steps cut the error in the first `entries` of z.
    pub fn contractions(&self, entries: usize) -> [f64; 2] {
        let error = |back: usize| {
            let z = &self.visits[self.visits.len() - 1 - back].z;
            log10(&norm(&minus(&z[..entries], &self.solution)))
        };
        [error(1) - error(2), error(0) - error(1)]
    }
}

pub fn ends_with_newton_steps(visits: &[Visit]) -> Reading {
    let squares = |pair: &&[Visit]| {
        pair[1].step == Step::Newton && pair[1].theta == pair[0].theta.clone().square()
    };
    let count = visits.windows(2).rev().take_while(squares).count();
    Reading::above("Newton steps in a row at the end", count as f64, 2.0)
}

fn has_order_two(case: &Case) -> Outcome {
    let tail = Tail::of(case)?;
    let [before, after] = tail.contractions(2 * case.n());
    Ok(vec![
        Reading::above("least order", after / before, 1.8),
        Reading::at_most("greatest order", after / before, 2.2),
        ends_with_newton_steps(&tail.visits),
    ])
}
