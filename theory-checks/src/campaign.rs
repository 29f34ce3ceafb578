//! Tries a row on many cases, and shrinks the first that fails.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use proptest::strategy::ValueTree;
use serde::Serialize;

use crate::case::Case;
use crate::hypothesis::Hypothesis;
use crate::reading::Reading;
use crate::row::{Kind, Row};
use crate::verdict::{Standard, Verdict};

pub const DEFAULT_SEED: u64 = 1;
pub const DEFAULT_CASES: u64 = 20;

/// The most cases that one shrinking tries.
const MAX_SHRINKS: usize = 300;

/// Names that scripts and saved failures may still use, each with the row that has its judge.
const MERGED: &[(&str, &str)] =
    &[("(2.9)", "(2.8)"), ("Theorem 4.1, sharper", "Theorem 4.1, worst point")];

/// What became of a row.
#[derive(Clone, Debug, Serialize)]
pub struct Report {
    pub statement: &'static str,
    /// `check` or `counterexample`.
    pub kind: &'static str,
    /// Whether the claim is our repair of the printed one.
    pub corrected: bool,
    pub claim: &'static str,
    /// `holds`, `refuted` for a counterexample that stands, or `failed`. If more than 2 cases and 2%
    /// were set aside, `undecided` or `not-applicable`.
    pub verdict: &'static str,
    pub seed: u64,
    /// The cases that were decided.
    pub cases: u64,
    pub failures: u64,
    /// Further cases, which decided nothing.
    pub undecided: u64,
    /// Further cases, which missed a hypothesis.
    pub not_applicable: u64,
    /// Why cases were set aside, and how many.
    pub set_aside: BTreeMap<String, u64>,
    /// Among the decided cases.
    pub largest_n: usize,
    /// The same, for a row that runs Algorithm 2.1 with the β of its case.
    pub largest_beta: Option<f64>,
    /// Whether every control was rejected, as it must be.
    pub control_failed: bool,
    /// The least favourable value of each quantity.
    pub measured: Vec<Reading>,
    pub controls: Vec<ControlReport>,
    pub failure: Option<Failure>,
}

#[derive(Clone, Debug, Serialize)]
pub struct ControlReport {
    pub what: &'static str,
    pub rejected: bool,
    pub reason: String,
}

/// A failing case after shrinking. Saved, it is a JSON problem that `p0lcp` reads.
#[derive(Clone, Debug, Serialize)]
pub struct Failure {
    pub format_version: u32,
    pub statement: &'static str,
    pub kind: &'static str,
    pub reason: String,
    #[serde(flatten)]
    pub case: Case,
}

impl Row {
    /// The kind, as the report names it.
    pub fn kind_name(&self) -> &'static str {
        if self.kind == Kind::Counterexample { "counterexample" } else { "check" }
    }

    /// Whether the words of `name` occur in the statement's name, in a row.
    pub fn is_called(&self, name: &str) -> bool {
        let wanted = words(name);
        let has_them =
            |name: &str| words(name).windows(wanted.len()).any(|window| window == wanted);
        wanted.is_empty() || self.names().any(has_them)
    }

    /// Its name, and those of the rows that were merged into it.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        let merged = MERGED.iter().filter(|(_, into)| *into == self.statement);
        std::iter::once(self.statement).chain(merged.map(|(name, _)| *name))
    }

    /// Runs the controls, and draws cases until `cases` of them are decided or too many are not.
    /// Calls `tick` after each decided one.
    pub fn campaign(&self, seed: u64, cases: u64, tick: impl Fn()) -> Report {
        let (mut measured, mut failures, mut failure) = (Vec::new(), 0, None);
        let (mut decided, mut undecided, mut not_applicable) = (0, 0, 0);
        let (mut largest_n, mut largest_beta) = (0, None::<f64>);
        let mut reasons = BTreeMap::new();
        while decided < cases && undecided + not_applicable <= 2 + cases / 50 {
            let tree = self.tree(seed, decided + undecided + not_applicable);
            let case = tree.current();
            let finding = self.examine(&case, Standard::Drawn);
            finding.measured.iter().for_each(|reading| reading.merge_into(&mut measured));
            match finding.verdict {
                Verdict::Holds => {}
                Verdict::Fails => {
                    failures += 1;
                    failure.get_or_insert_with(|| self.shrink(tree, finding.reason));
                }
                verdict => {
                    undecided += u64::from(verdict == Verdict::Undecided);
                    not_applicable += u64::from(verdict == Verdict::NotApplicable);
                    let cause = finding.reason.split(" after ").next().unwrap_or_default();
                    *reasons.entry(cause.to_owned()).or_default() += 1;
                    continue;
                }
            }
            largest_n = largest_n.max(case.n());
            if self.hypotheses.contains(&Hypothesis::StartInside) {
                largest_beta = Some(case.beta().max(largest_beta.unwrap_or(0.0)));
            }
            decided += 1;
            tick();
        }
        let controls: Vec<ControlReport> = (self.controls.iter())
            .map(|control| {
                let rejection = self.reject(control);
                ControlReport {
                    what: control.what,
                    rejected: rejection.is_ok(),
                    reason: rejection.map_or_else(|reason| reason, |reading| reading.to_string()),
                }
            })
            .collect();
        let control_failed = !controls.is_empty() && controls.iter().all(|it| it.rejected);
        let verdict = match self.kind {
            _ if failures > 0 || cases == 0 || !control_failed => "failed",
            _ if decided < cases && not_applicable > undecided => "not-applicable",
            _ if decided < cases => "undecided",
            Kind::Counterexample => "refuted",
            Kind::Check | Kind::Corrected => "holds",
        };
        Report {
            statement: self.statement,
            kind: self.kind_name(),
            corrected: self.kind == Kind::Corrected,
            claim: self.claim,
            verdict,
            seed,
            cases: decided,
            failures,
            undecided,
            not_applicable,
            set_aside: reasons,
            largest_n,
            largest_beta,
            control_failed,
            measured,
            controls,
            failure,
        }
    }

    fn shrink(&self, tree: Box<dyn ValueTree<Value = Case>>, reason: String) -> Failure {
        let fails = |case: &Case| {
            let finding = self.examine(case, Standard::Drawn);
            (finding.verdict == Verdict::Fails).then_some(finding.reason)
        };
        let (smallest, reason) = shrunk(tree, reason, fails);
        Failure {
            format_version: p0lcp::io::FORMAT_VERSION,
            statement: self.statement,
            kind: self.kind_name(),
            reason,
            case: smallest,
        }
    }
}

/// The simplest case below `tree` of which `fails` still has something to say, and what it says.
pub(crate) fn shrunk<T>(
    mut tree: Box<dyn ValueTree<Value = Case>>,
    reason: T,
    fails: impl Fn(&Case) -> Option<T>,
) -> (Case, T) {
    let mut smallest = (tree.current(), reason);
    let (mut can_go_on, mut tries) = (tree.simplify(), 0);
    for _ in 0..20 * MAX_SHRINKS {
        if !can_go_on || tries == MAX_SHRINKS {
            break;
        }
        // Most steps change a draw that the case does not use.
        let case = tree.current();
        let is_new = case != smallest.0;
        tries += usize::from(is_new);
        can_go_on = match is_new.then(|| fails(&case)) {
            Some(None) => tree.complicate() || tree.simplify(),
            Some(Some(reason)) => {
                smallest = (case, reason);
                tree.simplify()
            }
            None => tree.simplify(),
        };
    }
    smallest
}

impl Report {
    pub fn passed(&self) -> bool {
        matches!(self.verdict, "holds" | "refuted")
    }

    /// The share of the cases that decided nothing.
    pub fn undecided_share(&self) -> f64 {
        self.undecided as f64 / (self.cases + self.undecided).max(1) as f64
    }

    /// Writes the failure, if there is one, into `folder`.
    pub fn save_failure(&self, folder: &Path) -> io::Result<Option<PathBuf>> {
        let Some(failure) = &self.failure else { return Ok(None) };
        let name = words(self.statement).join("-");
        let path = folder.join(format!("{name}-{}-seed-{}.json", self.kind, self.seed));
        fs::create_dir_all(folder)?;
        fs::write(&path, serde_json::to_string(failure)? + "\n")?;
        Ok(Some(path))
    }
}

/// The words of a name, in lower case: `Theorem 2.3(i)` has theorem, 2, 3 and i.
pub fn words(name: &str) -> Vec<String> {
    let parts = name.split(|letter: char| !letter.is_alphanumeric());
    parts.filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}
