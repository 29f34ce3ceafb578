//! The ways to damage a history.

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::measure::errors::solution_pair;
use crate::prelude::*;

/// A β that every point meets, so that a claim about a limit is left to its own judge.
const ANY_POINT: f64 = 1e200;

/// The rows that a damage violates, even if its iterates stay in N(β, θ) and lower θ.
pub type Violates = fn(&str) -> bool;

const NOTHING_MORE: Violates = |_| false;
const EVERY_LIMIT: Violates = |_| true;

/// Damages `history` at random, and returns the kind of damage with what it violates.
pub fn apply(
    rng: &mut ChaCha8Rng,
    case: &Case,
    history: &mut Value,
) -> Result<(&'static str, Violates), String> {
    if rng.random_ratio(3, 5) {
        return Ok((one_field(rng, case.n(), history), NOTHING_MORE));
    }
    history["parameters"]["beta"] = json!(ANY_POINT);
    Ok(another_ending(rng, case, iterates(history))?)
}

fn iterates(history: &mut Value) -> &mut Vec<Value> {
    history["iterates"].as_array_mut().expect("a true history has iterates")
}

/// Scales the number, or adds to it, by anything from its last digits to far beyond its size.
fn disturb(rng: &mut ChaCha8Rng, value: &mut Value) {
    let (old, sign) = (value.as_f64().unwrap_or(0.0), if rng.random() { 1.0 } else { -1.0 });
    *value = json!(match rng.random_range(0..4) {
        0 => old * (1.0 + sign * 10_f64.powi(rng.random_range(-12..=0))),
        1 => old * 10_f64.powi(rng.random_range(-40..=40)),
        2 => old + sign * 10_f64.powi(rng.random_range(-14..=20)),
        _ => sign * f64::from(rng.random_range(0..=2_u8)),
    });
}

fn one_field(rng: &mut ChaCha8Rng, n: usize, history: &mut Value) -> &'static str {
    let (end, i) = (iterates(history).len() - 1, rng.random_range(0..n));
    let k = if rng.random_ratio(1, 3) { end } else { rng.random_range(0..=end) };
    let fields = [
        "x",
        "x",
        "y",
        "y",
        "theta",
        "theta",
        "step",
        "tolerance",
        "bits",
        "a",
        "b",
        "c",
        "p",
        "q",
        "beta",
    ];
    let field = *fields.choose(rng).expect("there are fields");
    match field {
        "x" | "y" => disturb(rng, &mut history["iterates"][k][field][i]),
        "theta" => disturb(rng, &mut history["iterates"][k][field]),
        "step" => history["iterates"][k][field] = json!(if k == end { "newton" } else { "final" }),
        "a" | "b" | "c" => disturb(rng, &mut history["parameters"][field][i]),
        "p" | "q" | "beta" => disturb(rng, &mut history["parameters"][field]),
        // These two claim an excuse, so they come with something to excuse.
        _ => {
            let excuse = if field == "bits" {
                rng.random_range(8..24).into()
            } else {
                10_f64.powi(rng.random_range(-30..=30))
            };
            history[field] = json!(excuse);
            disturb(rng, &mut history["iterates"][k]["x"][i]);
        }
    }
    field
}

fn point(theta: f64, z: &[f64], step: &str) -> Value {
    json!({"theta": theta, "x": z[..z.len() / 2], "y": z[z.len() / 2..], "step": step})
}

/// Keeps the start of the run, and invents its end.
fn another_ending(
    rng: &mut ChaCha8Rng,
    case: &Case,
    iterates: &mut Vec<Value>,
) -> Result<(&'static str, Violates), Halt> {
    let (literal, n) = (Literal::new(case, 256), case.n());
    let pair = |x: &[Rational]| solution_pair(&literal, x).map(|z| doubles(&z));
    let facts = case.facts();
    let best = pair(&Target::least_norm(case, 0.0)?.x_for(case, &[])?)?;
    let corners = facts.solutions()?.corners().unwrap_or_default();
    let kind = rng.random_range(0..7);
    if kind == 0 {
        let is_narrower = |x: &&Vec<Rational>| {
            case.exact().support(x) != *facts.solutions().expect("it is known").partition()
        };
        let Some(corner) = corners.iter().find(is_narrower) else {
            return Ok(("no damage", NOTHING_MORE));
        };
        iterates.retain(|iterate| iterate["step"] != "final");
        iterates.push(point(0.0, &pair(corner)?, "final"));
        return Ok(("a final point at a vertex", |name| {
            name.contains("maximally") || name.contains("5.2(ii)")
        }));
    }
    iterates.retain(|iterate| iterate["step"] != "final");
    iterates.truncate(rng.random_range(1..=iterates.len()));
    let from = iterates[iterates.len() - 1]["theta"].as_f64().unwrap_or(0.5);
    // One entry is off, by `share` of its own size.
    let k = rng.random_range(if facts.solutions()?.only_point().is_some() { 0 } else { n }..2 * n);
    let off = |share: f64| {
        let mut z = best.clone();
        z[k] += share * if z[k] == 0.0 { 1.0 } else { z[k] };
        z
    };
    let squares = std::iter::successors(Some(from * from), |theta| Some(theta * theta));
    let falling = (1..=20).map(|j| from * 1e-3_f64.powi(j));
    let is_stopped = rng.random();
    let (ending, kind, violates): (Vec<Value>, _, Violates) = match kind {
        1 => {
            let rest = from * 10_f64.powi(-rng.random_range(0..30));
            (vec![point(rest, &best, ""); rng.random_range(4..12)], "θ at rest", EVERY_LIMIT)
        }
        2 => {
            let share = 10_f64.powi(rng.random_range(-4..=3));
            (
                falling.map(|theta| point(theta, &off(share), "")).collect(),
                "one entry that stays off",
                EVERY_LIMIT,
            )
        }
        3 => (
            falling.map(|theta| point(theta, &off((theta / from).powf(0.1)), "")).collect(),
            "a tenth of the order",
            EVERY_LIMIT,
        ),
        4 => {
            let rate = 10_f64.powf(rng.random_range(-2.5..-0.3));
            let steps =
                squares.take_while(|theta| *theta > 1e-150).zip(1..=rng.random_range(4..=5));
            let ending: Vec<Value> =
                steps.map(|(theta, j)| point(theta, &off(rate.powi(j)), "")).collect();
            let violates: Violates = if ending.len() < 4 {
                NOTHING_MORE
            } else {
                |name| name.contains("Newton") || name.contains("4.1")
            };
            (ending, "a linear rate", violates)
        }
        5 => {
            let others = corners.iter().map(|x| pair(x)).collect::<Result<Vec<_>, _>>()?;
            let is_far = |z: &&Vec<f64>| {
                z.iter().zip(&best).any(|(z, best)| (z - best).abs() > 0.1 * best.abs().max(1.0))
            };
            let Some(other) = others.iter().find(is_far).filter(|_| case.p < 1.0) else {
                return Ok(("no damage", NOTHING_MORE));
            };
            let share = 10_f64.powi(rng.random_range(-3..=0));
            let z: Vec<f64> =
                best.iter().zip(other).map(|(best, other)| best + share * (other - best)).collect();
            (falling.map(|theta| point(theta, &z, "")).collect(), "another solution", |name| {
                name.contains("least-norm") || name.contains("5.3")
            })
        }
        _ => {
            let ending = falling.map(|theta| point(theta, &off(theta / from), "")).take(4);
            let end = point(0.0, &off(10_f64.powi(rng.random_range(-4..=3))), "final");
            iterates.extend(ending.chain([end]));
            return Ok(("a final point that is off", EVERY_LIMIT));
        }
    };
    iterates.extend(ending);
    if is_stopped {
        iterates.push(point(0.0, &best, "final"));
    }
    Ok((kind, violates))
}
