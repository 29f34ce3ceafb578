//! The report as text.

use theory_checks::campaign::Report;

const HEADER: [&str; 6] = ["statement", "verdict", "cases", "failures", "control", "worst case"];

fn cells(report: &Report) -> [String; 6] {
    let verdict = match report.verdict {
        "holds" if report.corrected => "holds, corrected",
        "refuted" => "false as printed",
        "failed" => "FAILED",
        verdict => verdict,
    };
    let jammed = match report.undecided {
        0 => String::new(),
        count => format!(" ({count} more jammed)"),
    };
    let shown = report.measured.iter().find(|it| !it.holds()).or(report.measured.first());
    [
        report.statement.into(),
        verdict.into(),
        report.cases.to_string(),
        report.failures.to_string(),
        if report.control_failed { "caught" } else { "MISSED" }.into(),
        shown.map(ToString::to_string).unwrap_or_default() + &jammed,
    ]
}

/// Aligned columns. A row that failed, or every row if `verbose`, is followed by its details.
pub fn plain(reports: &[Report], verbose: bool) -> String {
    let width =
        reports.iter().map(|report| report.statement.len()).fold(HEADER[0].len(), usize::max);
    let line = |[statement, verdict, cases, failures, control, worst]: [String; 6]| {
        format!(
            "{statement:width$}  {verdict:16}  {cases:>5}  {failures:>8}  {control:7}  {worst}\n"
        )
    };
    let mut text = line(HEADER.map(String::from));
    for report in reports {
        text += &line(cells(report));
        if verbose || !report.passed() {
            text += &details(report);
        }
    }
    let passed = reports.iter().filter(|report| report.passed()).count();
    text + &format!("\n{passed} of {} rows pass.\n", reports.len())
}

fn details(report: &Report) -> String {
    let mut text = format!("    claim     {}\n", report.claim);
    for reading in &report.measured {
        text += &format!("    measured  {reading}\n");
    }
    for control in &report.controls {
        text += &format!("    control   {} → {}\n", control.what, control.reason);
    }
    if let Some(failure) = &report.failure {
        text += &format!("    failure   {} (seed {})\n", failure.reason, report.seed);
    }
    text
}

pub fn markdown(reports: &[Report]) -> String {
    let line = |cells: [String; 6]| format!("| {} |\n", cells.join(" | "));
    let head = [HEADER.map(String::from), HEADER.map(|_| "---".into())];
    head.into_iter().chain(reports.iter().map(cells)).map(line).collect()
}
