//! A saved answer, for the check of its claim.

use std::path::Path;

use rug::Rational;
use serde::Deserialize;

use super::error::{ReadError, Result};
use super::{check_version, compressed, decimal, json, source};
use crate::exact::{Claim, Proof};

const STATUSES: [&str; 6] =
    ["solved", "infeasible", "no-solution", "unbounded", "stalled", "limit"];

/// The tolerance of an answer that names none.
const TOLERANCE: f64 = 1e-8;

#[derive(Deserialize)]
#[serde(expecting = "an answer as `solve --json` prints it")]
struct Saved {
    // Some tools write every number with a point.
    format_version: Option<f64>,
    status: String,
    tolerance: Option<f64>,
    bits: Option<f64>,
    x: Option<Vec<f64>>,
    y: Option<Vec<f64>>,
    digits: Option<Vec<String>>,
    ray: Option<Vec<f64>>,
    certificate: Option<Certificate>,
    objective: Option<f64>,
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Certificate {
    Solution { x: Vec<String> },
    Ray { u: Vec<String>, feasible: Option<Vec<String>> },
}

/// Reads the file of a saved answer.
pub fn read(path: &Path) -> Result<Claim> {
    let claim = source::read(path)
        .and_then(compressed::gunzip)
        .and_then(|bytes| parse(&source::decode(&bytes)?));
    claim.map_err(|error| error.in_file(path))
}

/// Reads the text of a saved answer.
pub fn parse(text: &str) -> Result<Claim> {
    // The strict reader goes first, since it knows the line of a field of the wrong type.
    let saved: Saved = match serde_json::from_str(text) {
        Err(error) if !error.is_data() => {
            serde_json::from_value(json::parse_object(text, "an answer in JSON")?)
        }
        outcome => outcome,
    }
    .map_err(ReadError::new)?;
    saved.format_version.map_or(Ok(()), |version| check_version(&version.to_string()))?;
    if !STATUSES.contains(&saved.status.as_str()) {
        return Err(ReadError::expected(format!("a status among {STATUSES:?}"), &saved.status));
    }
    let tolerance = saved.tolerance.unwrap_or(TOLERANCE);
    if !(tolerance > 0.0 && tolerance < 1.0) {
        return Err(ReadError::expected(
            "a tolerance above 0 and below 1",
            &format!("{tolerance:?}"),
        ));
    }
    let feasible = match &saved.certificate {
        Some(Certificate::Ray { feasible: Some(x), .. }) => {
            Some(rationals("certificate: feasible", x)?)
        }
        _ => None,
    };
    let certificate = saved.certificate.map(|certificate| match certificate {
        Certificate::Solution { x } => rationals("certificate: x", &x).map(Proof::Solution),
        Certificate::Ray { u, .. } => rationals("certificate: u", &u).map(Proof::Ray),
    });
    Ok(Claim {
        status: saved.status,
        tolerance,
        is_precise: saved.bits.is_some_and(|bits| bits > f64::from(f64::MANTISSA_DIGITS)),
        x: saved.x,
        y: saved.y,
        digits: saved.digits.map(|digits| rationals("digits", &digits)).transpose()?,
        ray: saved.ray,
        certificate: certificate.transpose()?,
        feasible,
        objective: saved.objective,
    })
}

/// Fractions such as `-7/3`, or decimals.
fn rationals(name: &str, words: &[String]) -> Result<Vec<Rational>> {
    let read = |(i, word): (usize, &String)| {
        // GMP would skip a blank or an underscore between digits.
        let is_plain = word.bytes().all(|byte| byte.is_ascii_digit() || b"+-/".contains(&byte));
        match word.parse().ok().filter(|_| is_plain) {
            Some(value) => Ok(value),
            None => decimal::finite(word).map_err(|error| error.within(format!("{name}[{i}]"))),
        }
    };
    (1..).zip(words).map(read).collect()
}
