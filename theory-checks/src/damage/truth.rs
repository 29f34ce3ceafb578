//! Histories of our own solver, on a problem that stands beside another of any size.

use std::ops::ControlFlow;

use p0lcp::generate::Recipe;
use p0lcp::{Iterate, Method, Options, Solver};
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::extended::Bend;
use crate::prelude::*;

const MAX_ITERATIONS: usize = 80;

/// A problem, and what `p0lcp solve --method paper --history` would write for it.
pub fn draw(rng: &mut ChaCha8Rng) -> Result<(Case, Value), String> {
    let regime = rng.random_range(0..4);
    let kinds: &[_] = match regime {
        0 | 1 => &[
            (Class::Pd, Structure::Unique),
            (Class::P, Structure::Unique),
            (Class::P0, Structure::Unique),
            (Class::PStar, Structure::Degenerate),
        ],
        _ => &[(Class::Psd, Structure::Segment), (Class::Psd, Structure::Ray)],
    };
    let &(class, structure) = kinds.choose(rng).ok_or("there are kinds")?;
    let planted =
        Recipe::new(class, structure, 3, rng.random()).generate().map_err(|it| it.to_string())?;
    let case = beside(Case::of(&planted.problem).normalized(), rng);
    let case = match rng.random_range(0..8) {
        0 => case.between(Some(-1.0), Some(1e9)),
        1 => case.bent(&[Bend::Step, Bend::Wave])?,
        _ => case,
    };
    let case = match regime {
        0 | 1 => case.with_offsets(1.0, 1.0),
        2 => case.with_exponents(0.5, 3.0).with_margin(1e12),
        _ => case.with_exponents(1.0, 1.0).on_path(1e3),
    };
    let history = history_of(&case, 10_f64.powi(-rng.random_range(8..=11)))?;
    Ok((case.remembering(), history))
}

/// With one more variable that touches no other, and whose x or y is from 1e-4 to 1e8.
fn beside(case: Case, rng: &mut ChaCha8Rng) -> Case {
    let mut rows: Vec<Vec<f64>> = case.m.iter().map(|row| [&row[..], &[0.0]].concat()).collect();
    let (m, size) = (10_f64.powi(rng.random_range(0..=8)), 10_f64.powi(rng.random_range(-4..=8)));
    rows.push([vec![0.0; case.n()], vec![m]].concat());
    Case::new(&rows, &[&case.d[..], &[if rng.random() { size } else { -m * size }]].concat())
}

fn history_of(case: &Case, tolerance: f64) -> Result<Value, String> {
    let mut options = Options::default();
    (options.method, options.paper, options.bits) = (Method::Paper, case.parameters(), Some(53));
    (options.tolerance, options.max_iterations) = (tolerance, MAX_ITERATIONS);
    let mut iterates = Vec::new();
    let observer = &mut |it: &Iterate<'_>| {
        iterates.push(json!({"step": it.step.name(), "theta": it.theta, "x": it.x, "y": it.y}));
        ControlFlow::Continue(())
    };
    let solved = match case.f {
        Some(_) => case.ncp()?.solve_observed(&options, Some(&case.x0), observer),
        None => Solver::new(case.problem()?, options)
            .and_then(|mut it| it.solve_observed(Some(&case.x0), observer)),
    };
    solved.map_err(|error| error.to_string())?;
    let Case { a, b, c, p, q, r, .. } = case;
    let parameters = json!({"a": a, "b": b, "c": c, "p": p, "q": q, "r": r, "beta": case.beta()});
    Ok(json!({"parameters": parameters, "tolerance": tolerance, "iterates": iterates}))
}
