//! The classes of a matrix as text and as JSON, with what the paper then guarantees.

use std::fmt;
use std::time::Duration;

use super::desk::wait_for;
use crate::answer::json_line;
use crate::exact::{Classification, Handicap, Membership, Witness};
use crate::{Cancel, Model, Result};
use rug::float::Round;
use rug::{Float, Rational};
use serde_json::{Map, Value, json};

/// A witness longer than this is left to the JSON.
const SHOWN_CHARACTERS: usize = 120;

/// The tests end themselves at the time limit, if they can. This much later they are abandoned.
const GRACE: Duration = Duration::from_millis(500);

impl Model {
    /// The classes of M, for [its decimals](Self::exact), as far as they are decided within `time` or
    /// until `cancel` is set. `progress` is told a few times a second what is being done.
    ///
    /// Work that is cancelled goes on in the background, until its time is up.
    pub fn classify(
        &self,
        time: Duration,
        cancel: &Cancel,
        progress: &mut dyn FnMut(&str),
    ) -> Result<Classification> {
        let model = self.clone();
        let outcome =
            wait_for::<Classification>(time.checked_add(GRACE), cancel, progress, move |desk| {
                *desk.doing() = "classifying".into();
                model.exact()?.classify_observed(time, &mut |found| desk.found().clone_from(found));
                Ok(())
            });
        outcome.map(|(classes, _)| classes)
    }
}

impl Classification {
    /// One line of JSON, with the witnesses and what the paper then guarantees.
    pub fn to_json(&self) -> String {
        json_line(&json(self))
    }
}

impl fmt::Display for Classification {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&text(self))
    }
}

fn json(classes: &Classification) -> Value {
    let mut report = Map::from_iter([("format_version".into(), crate::io::FORMAT_VERSION.into())]);
    let (mut witnesses, mut reasons) = (Map::new(), Map::new());
    for (name, class) in named(classes) {
        report.insert(name.into(), json!(class.holds));
        reasons.insert(name.into(), class.reason.into());
        witnesses.extend(class.witness.iter().map(|witness| (name.into(), witness_json(witness))));
    }
    if let Some(Handicap { witness: Some(x), low, .. }) = &classes.tau {
        witnesses
            .insert("tau".into(), json!({"kind": "tau", "x": words(x), "value": low.to_string()}));
    }
    report.insert("tau".into(), json!(classes.tau.as_ref().map(outward)));
    report.insert("witnesses".into(), witnesses.into());
    report.insert("reasons".into(), reasons.into());
    report.insert("guarantees".into(), guarantees(classes).into());
    report.into()
}

fn text(classes: &Classification) -> String {
    let mut lines = Vec::new();
    for (name, class) in named(classes) {
        let verdict = class.holds.map_or("undecided", |holds| if holds { "yes" } else { "no" });
        let witness = class.witness.as_ref().map(witness_text).unwrap_or_default();
        lines.push(format!("{name:12}{verdict:11}{}{witness}", class.reason));
    }
    let tau = match &classes.tau {
        None => "none".into(),
        Some(Handicap { low, high: Some(high), .. }) if low == high => low.to_string(),
        Some(tau) => match outward(tau) {
            (low, Some(high)) => format!("from {low:?} to {high:?}"),
            (low, None) => format!("at least {low:?}"),
        },
    };
    lines.extend([format!("{:12}{tau}", "tau"), String::new()]);
    lines.extend(guarantees(classes).into_iter().map(String::from));
    lines.join("\n") + "\n"
}

fn named(classes: &Classification) -> [(&'static str, &Membership); 4] {
    let Classification { psd, p, p0, sufficient, .. } = classes;
    [("PSD", psd), ("P", p), ("P0", p0), ("sufficient", sufficient)]
}

/// The bounds as doubles, each rounded away from the other.
fn outward(tau: &Handicap) -> (f64, Option<f64>) {
    let round = |value: &Rational, way| Float::with_val_round(53, value, way).0.to_f64_round(way);
    let high = tau.high.as_ref().map(|high| round(high, Round::Up));
    (round(&tau.low, Round::Down), high.filter(|high| high.is_finite()))
}

fn words(x: &[Rational]) -> Vec<String> {
    x.iter().map(Rational::to_string).collect()
}

fn from_one(indices: &[usize]) -> Vec<usize> {
    indices.iter().map(|i| i + 1).collect()
}

fn witness_json(witness: &Witness) -> Value {
    match witness {
        Witness::Minor(indices, value) => {
            json!({"kind": "minor", "indices": from_one(indices), "value": value.to_string()})
        }
        Witness::Negative(x) => json!({"kind": "negative", "x": words(x)}),
        Witness::Column(x) => json!({"kind": "column", "x": words(x)}),
        Witness::Row(x) => json!({"kind": "row", "x": words(x)}),
    }
}

fn witness_text(witness: &Witness) -> String {
    let list = |x: &[Rational]| words(x).join(", ");
    let text = match witness {
        Witness::Minor(indices, value) if *value == 0 => {
            format!(" on rows {:?}", from_one(indices))
        }
        Witness::Minor(indices, value) => format!(": {value} on rows {:?}", from_one(indices)),
        Witness::Negative(x) => format!(" at x = [{}]", list(x)),
        Witness::Column(x) => format!(": no x_i (Mx)_i is positive at x = [{}]", list(x)),
        Witness::Row(x) => format!(": no x_i (M'x)_i is positive at x = [{}]", list(x)),
    };
    if text.len() <= SHOWN_CHARACTERS { text } else { " (--json has the witness)".into() }
}

/// The paper's statements, as `paper-notes` corrects them.
fn guarantees(classes: &Classification) -> Vec<&'static str> {
    let is = |class: &Membership| class.holds == Some(true);
    let statements = [
        (
            classes.p0.holds == Some(false),
            "The paper guarantees nothing: outside P0 the path may not exist.",
        ),
        (classes.p0.holds.is_none(), "The paper's guarantees all need P0, which is undecided."),
        (is(&classes.p0), "The path exists and is unique (Theorem 2.1)."),
        (
            is(&classes.p0),
            "If the solution set is nonempty and bounded, Algorithm 2.1 approaches it (Theorem 3.2).",
        ),
        (
            is(&classes.sufficient),
            "A feasible problem has solutions, and they form a convex set. For p <= 1 Algorithm 2.1 \
             approaches it, bounded or not (Theorem 5.1(i)).",
        ),
        (is(&classes.psd), "For p < 1 the path tends to the least-norm solution (Theorem 2.3(i))."),
        (
            is(&classes.p),
            "Every d has exactly one solution. If it is strictly complementary, convergence is \
             superlinear with the settings of Theorem 4.1.",
        ),
    ];
    statements.into_iter().filter_map(|(holds, text)| holds.then_some(text)).collect()
}
