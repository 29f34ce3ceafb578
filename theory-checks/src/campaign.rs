//! Tries a row on many cases, and shrinks the first that fails.

use std::path::{Path, PathBuf};
use std::{fs, io};

use proptest::strategy::ValueTree;
use serde::Serialize;

use crate::case::Case;
use crate::reading::Reading;
use crate::row::{Kind, Row, all_hold};
use crate::watch::JAMMED;

pub const DEFAULT_SEED: u64 = 1;
pub const DEFAULT_CASES: u64 = 20;

/// The most cases that one shrinking tries.
const MAX_SHRINKS: usize = 300;

/// What became of a row.
#[derive(Clone, Debug, Serialize)]
pub struct Report {
    pub statement: &'static str,
    /// `check` or `counterexample`.
    pub kind: &'static str,
    /// Whether the claim is our repair of the printed one.
    pub corrected: bool,
    pub claim: &'static str,
    /// `holds`, `refuted` for a counterexample that stands, or `failed`.
    pub verdict: &'static str,
    pub seed: u64,
    pub cases: u64,
    pub failures: u64,
    /// Further cases, whose runs jammed and decided nothing. Beyond 2 and 2% they count as failures.
    pub undecided: u64,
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
        let (all, wanted) = (words(self.statement), words(name));
        wanted.is_empty() || all.windows(wanted.len()).any(|window| window == wanted)
    }

    /// Runs the controls and `cases` cases, and calls `tick` after each case.
    pub fn campaign(&self, seed: u64, cases: u64, tick: impl Fn()) -> Report {
        let (mut measured, mut failures, mut failure) = (Vec::new(), 0, None);
        let (mut decided, mut undecided) = (0, 0);
        while decided < cases {
            let tree = self.tree(seed, decided + undecided);
            let verdict = self.measure(&tree.current()).and_then(|readings| {
                readings.iter().for_each(|reading| reading.merge_into(&mut measured));
                all_hold(&readings)
            });
            match verdict {
                Ok(()) => {}
                Err(reason) if reason == JAMMED && undecided < 2 + cases / 50 => {
                    undecided += 1;
                    continue;
                }
                Err(reason) => {
                    failures += 1;
                    failure.get_or_insert_with(|| self.shrink(tree, reason));
                }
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
            cases,
            failures,
            undecided,
            control_failed,
            measured,
            controls,
            failure,
        }
    }

    fn shrink(&self, mut tree: Box<dyn ValueTree<Value = Case>>, reason: String) -> Failure {
        let (mut smallest, mut reason) = (tree.current(), reason);
        let mut can_go_on = tree.simplify();
        for _ in 0..MAX_SHRINKS {
            if !can_go_on {
                break;
            }
            let case = tree.current();
            can_go_on = match self.judge(&case) {
                Ok(()) => tree.complicate() || tree.simplify(),
                Err(why) => {
                    (smallest, reason) = (case, why);
                    tree.simplify()
                }
            };
        }
        Failure {
            format_version: p0lcp::io::FORMAT_VERSION,
            statement: self.statement,
            kind: self.kind_name(),
            reason,
            case: smallest,
        }
    }
}

impl Report {
    pub fn passed(&self) -> bool {
        self.verdict != "failed"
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
