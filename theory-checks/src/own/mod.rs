//! The theorems and the invariants on a problem, and on iterates, that come from outside.

pub mod history;
mod iterates;
mod local;
mod plan;
pub mod problem;
pub mod settings;

use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use serde::Serialize;

use crate::case::{Case, Gauge};
use crate::clock::{self, OUT_OF_TIME};
use crate::hypothesis::{Hypothesis, obstacle};
use crate::invariants::opening_in_doubles;
use crate::limits::{least_norm, length};
use crate::row::{Kind, Row};
use crate::verdict::{Finding, Standard, Verdict};
use history::History;
use plan::{PLANS, Plan, TWINS};
use settings::Settings;

/// The steps that the first three invariants watch.
const OPENING: usize = 200;
/// The deepest [`Gauge`] that an undecided limit is given.
const MAX_DEPTH: u32 = 3;

/// What became of one statement.
#[derive(Clone, Debug, Serialize)]
pub struct Entry {
    pub statement: &'static str,
    /// Whether the claim is our repair of the printed one.
    pub corrected: bool,
    pub claim: &'static str,
    #[serde(flatten)]
    pub finding: Finding,
    /// The parameters that it was measured under.
    pub parameters: Option<Settings>,
}

/// A problem with the parameters that its owner has fixed, and perhaps a history.
pub struct Trial {
    pub case: Case,
    pub settings: Settings,
    pub history: Option<History>,
}

/// The rows that a trial answers: the invariants, and then the theorems as corrected.
pub fn rows(has_history: bool) -> Vec<&'static Row> {
    PLANS.iter().filter(|plan| !has_history || plan.judge.is_some()).map(Plan::row).collect()
}

/// Whether `row` is answered when no statement is named.
pub fn is_listed(row: &Row, has_history: bool) -> bool {
    !(has_history && TWINS.contains(&row.statement))
}

impl Entry {
    pub fn new(row: &Row, finding: Finding, parameters: Option<Settings>) -> Self {
        let Row { statement, claim, kind, .. } = *row;
        // The path has no β, and the fast method has parameters of its own.
        let has_beta = row.hypotheses.contains(&Hypothesis::StartInside);
        let parameters = parameters.filter(|_| !statement.ends_with("(fast)"));
        let parameters = parameters.map(|it| Settings { beta: it.beta.filter(|_| has_beta), ..it });
        Self { statement, claim, corrected: kind == Kind::Corrected, finding, parameters }
    }
}

impl Trial {
    /// Judges `rows`, which are among [`rows`], in about `time`. `show` hears what is being worked
    /// on, and how many rows are done.
    pub fn run(
        mut self,
        rows: &[&'static Row],
        time: Duration,
        show: impl Fn(&str, usize),
    ) -> Vec<Entry> {
        let started = Instant::now();
        show("the class of M and the solution set", 0);
        self.case = self.case.remembering();
        let case = self.case.clone();
        (self.case.gauge, self.case.tau) =
            at_most(time / 3, move || survey(&case)).unwrap_or((Gauge::default(), 0.0));
        let trial = Arc::new(self);
        let late =
            |row: &Row| Entry::new(row, Finding::unmeasured(Verdict::Undecided, OUT_OF_TIME), None);
        let mut entries: Vec<_> = rows.iter().map(|row| (late(row), Duration::ZERO)).collect();
        // Each row gets an equal share, and those that need more get what the others have left.
        for _ in 0..3 {
            let is_late = |k: &usize| entries[*k].0.finding.reason.contains(OUT_OF_TIME);
            let waiting: Vec<usize> = (0..rows.len()).filter(is_late).collect();
            for (done, &k) in waiting.iter().enumerate() {
                let share = time.saturating_sub(started.elapsed()) / (waiting.len() - done) as u32;
                if share / 2 > entries[k].1 {
                    show(rows[k].statement, rows.len() - waiting.len() + done);
                    let (trial, row) = (trial.clone(), rows[k]);
                    let entry = at_most(share, move || trial.judge(row));
                    entries[k] = (entry.unwrap_or_else(|broke| broke.entry(row)), share);
                }
            }
        }
        entries.into_iter().map(|(entry, _)| entry).collect()
    }

    /// The verdict on one of [`rows`], with no limit on time but the caller's own.
    pub fn judge(&self, row: &'static Row) -> Entry {
        let plan =
            PLANS.iter().find(|plan| plan.statement == row.statement).expect("it has a plan");
        match (&self.history, plan.judge) {
            (Some(history), Some(judge)) => iterates::examine(self, history, plan, judge),
            _ if let Some(finding) = row.out_of_scope(&self.case) => Entry::new(row, finding, None),
            _ => self.examine(row, &plan.suited_to(&self.case)),
        }
    }

    /// Runs the solver or the tracer. Where that shows no limit it starts again, and goes deeper.
    fn examine(&self, row: &Row, plan: &Plan) -> Entry {
        let case = self.settings.over(self.case.clone().with_exponents(plan.p, plan.q));
        // The others are met by the choices that follow, if the settings leave room for them.
        let is_settled = |it: &Hypothesis| !it.is_about_offsets_or_start();
        let settled: Vec<_> = row.hypotheses.iter().copied().filter(is_settled).collect();
        let is_pointwise = plan.regime == plan::Regime::Any;
        if is_pointwise && case.f.is_some() {
            let case = plan.regime.prepare(case, &self.settings).0;
            let obstacle = local::obstacle(
                row.hypotheses,
                &case,
                &opening_in_doubles(&case).unwrap_or_default(),
            );
            let finding =
                obstacle.unwrap_or_else(|| Finding::of(row.measure(&case), Standard::Given));
            return Entry::new(row, finding, Some(Settings::of(&case)));
        }
        match obstacle(&settled, &case) {
            Some(finding) if finding.verdict == Verdict::Undecided && is_pointwise => {
                let case = plan.regime.prepare(case, &self.settings).0;
                let measured = Finding::of(row.measure(&case), Standard::Given).measured;
                return Entry::new(row, Finding { measured, ..finding }, Some(Settings::of(&case)));
            }
            Some(finding) => return Entry::new(row, finding, None),
            None => {}
        }
        let attempt = |depth: u32| {
            let deeper = Case { gauge: Gauge { depth, ..case.gauge }, ..case.clone() };
            let (case, remarks) = plan.regime.prepare(deeper, &self.settings);
            let mut finding = row.examine(&case, Standard::Given);
            remarks.iter().for_each(|remark| finding.reason += &format!("; {remark}"));
            Entry::new(row, finding, Some(Settings::of(&case)))
        };
        let mut entry = attempt(1);
        for depth in 2..=if is_pointwise { 1 } else { MAX_DEPTH } {
            let Finding { verdict, reason, .. } = &entry.finding;
            if *verdict != Verdict::Undecided
                || reason.contains("slow")
                || clock::in_time().is_err()
            {
                break;
            }
            let next = attempt(depth);
            if next.finding.verdict != Verdict::Undecided || !next.finding.measured.is_empty() {
                entry = next;
            }
        }
        let is_unrepaired = || {
            Hypothesis::RoomForCurvature
                .decide(&plan.regime.prepare(case.clone(), &self.settings).0)
                == Ok(false)
        };
        if plan.regime == plan::Regime::Newton
            && case.f.is_some()
            && entry.finding.verdict == Verdict::Undecided
            && is_unrepaired()
        {
            entry.finding.reason += "; a nonlinear f may need --r 1.5, or --b 0 --c 0";
        }
        entry
    }
}

/// Finds the facts that most rows ask for, and from them the size of x and a τ.
fn survey(case: &Case) -> (Gauge, f64) {
    let (facts, mut gauge) = (case.facts(), Gauge { opening: OPENING, ..Gauge::default() });
    if facts.is_p0() != Ok(true) {
        return (gauge, 0.0);
    }
    let size = least_norm(case).map_or(0.0, |x| length(&x));
    let sizes = [size, length(&case.d) / case.matrix().norm()];
    gauge.unit = sizes.into_iter().find(|size| size.is_normal()).unwrap_or(1.0);
    (
        gauge,
        if case.is_standard() && facts.is_sufficient() == Ok(true) {
            facts.tau().unwrap_or(0.0)
        } else {
            0.0
        },
    )
}

/// Why a piece of work gave no result.
struct Broke(mpsc::RecvTimeoutError);

impl Broke {
    fn entry(self, row: &Row) -> Entry {
        let is_late = self.0 == mpsc::RecvTimeoutError::Timeout;
        let reason = if is_late { OUT_OF_TIME } else { "the check panicked" };
        Entry::new(row, Finding::unmeasured(Verdict::Undecided, reason), None)
    }
}

/// Waits for `work` no longer than `time`. One factorization can outlast any limit, so it has a
/// thread of its own, which gives up when it next looks at the clock.
fn at_most<T: Send + 'static>(
    time: Duration,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Broke> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send(clock::within(time - time / 10, work)).is_ok());
    receiver.recv_timeout(time).map_err(Broke)
}
