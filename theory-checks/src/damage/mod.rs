//! Attacks the judges of a history. A true one is damaged, and must not hold where it is violated.

mod mutation;
mod truth;

use std::time::Duration;

use rand::SeedableRng;
use rand::seq::IteratorRandom;
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::clock;
use crate::own::history::History;
use crate::own::settings::Settings;
use crate::own::{self, Trial};
use crate::prelude::*;
use crate::verdict::{Finding, Verdict};

const MEMBERSHIP: &str = "Invariant: neighbourhood membership";
const MONOTONE: &str = "Invariant: monotone theta";
const JACOBIAN: &str = "Invariant: nonsingular Jacobian";

/// Tracing the path to the θ of a long Newton tail can take a minute. Such a row is left undecided.
const PATIENCE: Duration = Duration::from_secs(2);

/// What one seed has shown.
#[derive(Clone, Debug, Default)]
pub struct Attack {
    /// The rows that hold for the true history.
    pub held: Vec<&'static str>,
    /// Each damage that violated a row which had held, by its kind.
    pub caught: Vec<&'static str>,
}

/// Judges the true history of `seed`, and `count` damaged copies. The error has what reproduces it.
pub fn attack(seed: u64, count: usize) -> Result<Attack, String> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let (case, history) = truth::draw(&mut rng)?;
    let report =
        |what: String, history: &Value| format!("seed {seed}: {what}\n{}\n{history}", json!(case));
    let (mut attack, truth) = (Attack::default(), trial(&case, &history)?);
    for row in own::rows(true) {
        let finding = judge(&truth, row);
        if finding.verdict == Verdict::Fails
            || (row.statement == MEMBERSHIP && finding.verdict != Verdict::Holds)
        {
            return Err(report(
                format!("of a true history, {} {finding}", row.statement),
                &history,
            ));
        }
        attack.held.extend((finding.verdict == Verdict::Holds).then_some(row.statement));
    }
    for _ in 0..count {
        let mut damaged = history.clone();
        let (kind, violates) = mutation::apply(&mut rng, &case, &mut damaged)?;
        // What cannot be read is refused, and so does not hold.
        let Ok(trial) = trial(&case, &damaged) else { continue };
        let broken = broken_definitions(&trial);
        let is_violated = |name: &&str| match *name {
            MEMBERSHIP | MONOTONE => broken.contains(name),
            JACOBIAN => false,
            _ => !broken.is_empty() || violates(name),
        };
        // Every limit rests on the two defining rows, so where those are broken one will do.
        let held = own::rows(true).into_iter().filter(|row| attack.held.contains(&row.statement));
        let (defining, limits): (Vec<_>, Vec<_>) = held
            .filter(|row| is_violated(&row.statement))
            .partition(|row| broken.contains(&row.statement));
        let count = if broken.is_empty() { limits.len() } else { 1 };
        for row in defining.into_iter().chain(limits.into_iter().choose_multiple(&mut rng, count)) {
            let finding = judge(&trial, row);
            if finding.verdict == Verdict::Holds {
                return Err(report(format!("with {kind}, {} {finding}", row.statement), &damaged));
            }
        }
        attack.caught.extend(attack.held.iter().any(is_violated).then_some(kind));
    }
    Ok(attack)
}

fn judge(trial: &Trial, row: &'static Row) -> Finding {
    let judge = || trial.judge(row).finding;
    if row.statement == MEMBERSHIP { judge() } else { clock::within(PATIENCE, judge) }
}

fn trial(case: &Case, history: &Value) -> Result<Trial, String> {
    let history = History::parse(history.to_string().as_bytes(), case.n())?;
    history.settings.over(case.clone()).validate()?;
    Ok(Trial { case: case.clone(), settings: Settings::default(), history: Some(history) })
}

/// Those of the two defining rows that the history violates by a wide margin. This shares the
/// formula of G_θ with their judges, and nothing else.
fn broken_definitions(trial: &Trial) -> Vec<&'static str> {
    let Some(history) = &trial.history else { return Vec::new() };
    let (case, visits) = (trial.case_of(history), &history.visits);
    let (literal, n) = (Literal::new(&case, 256), case.n());
    let margin = if history.bits < 53 { 1e-3 } else { 1e-11 };
    let exceeds = |theta: &Float, z: &[Float], bound: &dyn Fn(&Float) -> Float| {
        let (terms, shift) = (literal.terms(&z[..n]), literal.shift(theta));
        literal.deviation(theta, z).into_iter().enumerate().any(|(k, entry)| {
            let (x, y) = (z[k % n].clone().abs(), z[n + k % n].clone().abs());
            let own = if k < n { x + y } else { x * &shift[k - n] + y + &terms[k - n] };
            entry.abs() > bound(&terms[k % n]) + own * margin
        })
    };
    let zero = literal.number(0);
    let is_outside = |(k, visit): (usize, &Visit)| match history.tolerance {
        _ if !visit.is_final() => {
            exceeds(&visit.theta, &visit.z, &|_| visit.theta.clone() * case.beta() * 1.01)
        }
        Some(epsilon) if epsilon <= 1e-3 => {
            exceeds(&zero, &visit.z, &|terms| (terms.clone() + 1u32) * epsilon * 3u32)
        }
        _ => {
            k > 0 && exceeds(&zero, &visit.z, &|_| norm(&literal.g(&zero, &visits[k - 1].z)) * 1.01)
        }
    };
    let (end, before) = visits.split_last().expect("a history has an iterate");
    let is_malformed = before.iter().any(|it| it.theta <= 0 || it.theta >= 1)
        || (end.theta < 0 || end.theta >= 1)
        || visits
            .windows(3)
            .any(|it| it[1].is_final() && it[1].theta != it[0].theta && it[2].theta > 0);
    let rises = visits.windows(2).any(|pair| pair[1].theta > pair[0].theta);
    let is_left = is_malformed || visits.iter().enumerate().any(is_outside);
    [(MEMBERSHIP, is_left), (MONOTONE, is_malformed || rises)]
        .into_iter()
        .filter(|it| it.1)
        .map(|it| it.0)
        .collect()
}
