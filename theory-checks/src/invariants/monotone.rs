//! θ never rises.

use super::{fast, opening_in_doubles};
use crate::prelude::*;

pub const ROWS: &[Row] = &[
    Row {
        statement: "Invariant: monotone theta",
        kind: Kind::Check,
        claim: "θ falls at every step of Algorithm 2.1 in doubles",
        cases: any_run,
        check: |case| Ok(strictly(&opening_in_doubles(case)?)),
        controls: &[Control {
            what: "θ⁰ = 1.1, which squaring raises",
            run: || {
                let above_one = |_: &mut Algorithm<Float>, theta: &mut Float| *theta += 0.2;
                Ok(strictly(&run_altered(&Case::segment(), 128, opening(0.0, 3), above_one)?))
            },
        }],
    },
    Row {
        statement: "Invariant: monotone theta (fast)",
        kind: Kind::Check,
        claim: "θ never rises on a path of the fast method",
        cases: fast::cases,
        check: |case| fast::measure(case, |_, visits| weakly(&visits)),
        controls: &[Control {
            what: "a run across restarts",
            run: || {
                let paths = fast::paths(&fast::example())?.into_iter();
                Ok(weakly(&paths.flat_map(|(_, visits)| visits).collect::<Vec<_>>()))
            },
        }],
    },
];

/// The γ of θᵏ⁺¹ = (1 − γ)θᵏ.
fn cuts(visits: &[Visit]) -> impl Iterator<Item = f64> {
    visits.windows(2).map(|pair| (1u32 - pair[1].theta.clone() / &pair[0].theta).to_f64())
}

pub fn strictly(visits: &[Visit]) -> Vec<Reading> {
    let falls = cuts(visits).map(|gamma| Reading::above("1 − θᵏ⁺¹/θᵏ", gamma, 0.0));
    falls.chain([Reading::above("last θ", last(visits).theta.to_f64(), 0.0)]).collect()
}

/// A centering step of the fast method keeps θ.
pub fn weakly(visits: &[Visit]) -> Vec<Reading> {
    cuts(visits).map(|gamma| Reading::at_most("θᵏ⁺¹/θᵏ", 1.0 - gamma, 1.0)).collect()
}
