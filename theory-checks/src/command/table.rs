//! The reports as text.

use theory_checks::campaign::Report;
use theory_checks::necessity::Search;
use theory_checks::own::Entry;
use theory_checks::own::settings::Settings;
use theory_checks::reading::{Reading, short};
use theory_checks::{Case, Verdict};

/// A line of a table.
pub trait Line: Sized {
    const HEADER: &[&str];

    fn cells(&self) -> Vec<String>;

    /// What follows the line under `-v`, or if it [`is_bad`](Self::is_bad).
    fn details(&self) -> String;

    fn is_bad(&self) -> bool;

    fn summary(lines: &[Self]) -> String;
}

fn rows<T: Line>(lines: &[T]) -> Vec<Vec<String>> {
    let header = T::HEADER.iter().map(ToString::to_string).collect();
    std::iter::once(header).chain(lines.iter().map(T::cells)).collect()
}

/// Aligned columns.
pub fn plain<T: Line>(lines: &[T], verbose: bool) -> String {
    let rows = rows(lines);
    let width = |k: usize| rows.iter().map(|row| row[k].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..T::HEADER.len()).map(width).collect();
    let aligned = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  "));
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    let mut text = aligned(&rows[0]);
    for (line, row) in lines.iter().zip(&rows[1..]) {
        text += &aligned(row);
        if verbose || line.is_bad() {
            text += &line.details();
        }
    }
    format!("{text}\n{}\n", T::summary(lines))
}

pub fn markdown<T: Line>(lines: &[T]) -> String {
    let mut rows = rows(lines);
    rows.insert(1, vec!["---".into(); T::HEADER.len()]);
    let escaped = |cells: &Vec<String>| -> Vec<String> {
        cells.iter().map(|cell| cell.replace('|', "\\|")).collect()
    };
    rows.iter().map(|cells| format!("| {} |\n", escaped(cells).join(" | "))).collect()
}

pub fn measurements(readings: &[Reading]) -> String {
    readings.iter().map(|reading| format!("    measured  {reading}\n")).collect()
}

impl Line for Report {
    const HEADER: &[&str] = &[
        "statement",
        "verdict",
        "cases",
        "failures",
        "undecided",
        "largest n",
        "largest β",
        "control",
        "worst case",
    ];

    fn cells(&self) -> Vec<String> {
        let verdict = match self.verdict {
            "holds" if self.corrected => "holds, corrected",
            "refuted" => "false as printed",
            "failed" => "FAILED",
            "not-applicable" => "not applicable",
            verdict => verdict,
        };
        let shown = self.measured.iter().find(|it| !it.holds()).or(self.measured.first());
        vec![
            self.statement.into(),
            verdict.into(),
            self.cases.to_string(),
            self.failures.to_string(),
            match self.undecided {
                0 => "0".into(),
                count => format!("{count} ({:.1}%)", 100.0 * self.undecided_share()),
            },
            self.largest_n.to_string(),
            self.largest_beta.map_or("–".into(), |beta| short(beta.round().max(beta.min(1.0)))),
            if self.control_failed { "caught" } else { "MISSED" }.into(),
            shown.map(ToString::to_string).unwrap_or_default(),
        ]
    }

    fn details(&self) -> String {
        let mut text = format!("    claim     {}\n{}", self.claim, measurements(&self.measured));
        for control in &self.controls {
            text += &format!("    control   {} → {}\n", control.what, control.reason);
        }
        for (reason, count) in &self.set_aside {
            text += &format!("    set aside {count}: {reason}\n");
        }
        if let Some(failure) = &self.failure {
            text += &format!("    failure   {} (seed {})\n", failure.reason, self.seed);
        }
        text
    }

    fn is_bad(&self) -> bool {
        !self.passed()
    }

    fn summary(reports: &[Self]) -> String {
        let passed = reports.iter().filter(|report| report.passed()).count();
        format!("{passed} of {} rows pass.", reports.len())
    }
}

impl Line for Entry {
    const HEADER: &[&str] = &["statement", "verdict", "p", "q", "β", "reason"];

    fn cells(&self) -> Vec<String> {
        let used = self.parameters.clone().unwrap_or_default();
        let [p, q, beta] = [used.p, used.q, used.beta].map(|it| it.map_or("–".into(), short));
        let name = format!("{}{}", self.statement, if self.corrected { ", corrected" } else { "" });
        vec![name, self.finding.verdict.to_string(), p, q, beta, self.finding.reason.clone()]
    }

    fn details(&self) -> String {
        format!("    claim     {}\n{}", self.claim, measurements(&self.finding.measured))
    }

    fn is_bad(&self) -> bool {
        self.finding.verdict == Verdict::Fails
    }

    fn summary(entries: &[Self]) -> String {
        let verdicts = [Verdict::Holds, Verdict::Fails, Verdict::NotApplicable, Verdict::Undecided];
        let count = |verdict| entries.iter().filter(|it| it.finding.verdict == verdict).count();
        let [hold, fail, not_applicable, undecided] = verdicts.map(count);
        format!(
            "Hold: {hold}. Fail: {fail}. Not applicable: {not_applicable}. Undecided: {undecided}."
        )
    }
}

impl Line for Search {
    const HEADER: &[&str] =
        &["statement", "dropped", "in its place", "result", "counterexample", "what it shows"];

    fn cells(&self) -> Vec<String> {
        let Self { cases, undecided, .. } = *self;
        let result = match self.verdict {
            "needed" => "needed".into(),
            "undecided" => format!("undecided in {undecided} of {} cases", cases + undecided),
            _ if undecided == 0 => format!("none in {cases} cases"),
            _ => format!("none in {cases} cases; {undecided} more undecided"),
        };
        let example = self.counterexample.as_ref().map(described).unwrap_or_default();
        let names = [self.statement, self.dropped, self.instead].map(String::from);
        [names, [result, example, self.reason.clone().unwrap_or_default()]].concat()
    }

    fn details(&self) -> String {
        let json = self.counterexample.iter().flat_map(serde_json::to_string);
        json.map(|case| format!("    case      {case}\n")).collect()
    }

    fn is_bad(&self) -> bool {
        false
    }

    fn summary(searches: &[Self]) -> String {
        let needed = searches.iter().filter(|search| search.counterexample.is_some()).count();
        format!("{needed} of {} searches found a counterexample.", searches.len())
    }
}

/// M, d, p and q, and those of a, b and c that are not e, 0 and 0.
fn described(case: &Case) -> String {
    let words = |v: &[f64]| v.iter().map(|it| (it + 0.0).to_string()).collect::<Vec<_>>();
    let rows: Vec<String> = case.m.iter().map(|row| words(row).join(" ")).collect();
    let Settings { a, b, c, .. } = Settings::of(case);
    let mut text = format!("M = [{}], d = ({})", rows.join("; "), words(&case.d).join(", "));
    for (name, vector, plain) in [("a", a, 1.0), ("b", b, 0.0), ("c", c, 0.0)] {
        match vector.unwrap_or_default()[..] {
            [value] if value == plain => {}
            [value] => text += &format!(", {name} = {value}e").replace(" 1e", " e"),
            ref values => text += &format!(", {name} = ({})", words(values).join(", ")),
        }
    }
    format!("{text}, p = {}, q = {}", case.p, case.q).replace('-', "−").replace("−1e", "−e")
}
