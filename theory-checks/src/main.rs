//! Prints which of the paper's claims hold.

use std::error::Error;
use std::fs;
use std::io::{self, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Mutex;

use clap::Parser;
use indicatif::{ProgressBar, ProgressStyle};
use theory_checks::campaign::{DEFAULT_CASES, DEFAULT_SEED, Report, words};
use theory_checks::{Case, Row, rows};

mod table;

/// Tests the statements of Zhao and Li's paper on random problems.
///
/// Exits with 0 if every row passes, 1 if one fails, and 2 for bad input.
#[derive(Parser)]
struct Arguments {
    /// Only the rows whose names have these words, such as "Theorem 2.3", "(2.8)" or "invariant"
    statement: Vec<String>,
    /// The seed of the random problems
    #[arg(long, default_value_t = DEFAULT_SEED)]
    seed: u64,
    /// The number of problems for each row
    #[arg(long, default_value_t = DEFAULT_CASES, value_parser = clap::value_parser!(u64).range(1..=1_000_000_000))]
    cases: u64,
    /// Print the rows as JSON
    #[arg(long, group = "format")]
    json: bool,
    /// Print the rows as a Markdown table
    #[arg(long, group = "format")]
    markdown: bool,
    /// Print each row's claim, all its measurements and its controls
    #[arg(short, long, group = "format")]
    verbose: bool,
    /// The rows to run at once [default: the number of cores]
    #[arg(long)]
    threads: Option<NonZero<usize>>,
    /// Where a failing case is saved, after shrinking
    #[arg(long, value_name = "FOLDER", default_value = "theory-failures")]
    failures: PathBuf,
    /// Draw the figures of the notes into this folder
    #[arg(long, value_name = "FOLDER", exclusive = true)]
    figures: Option<PathBuf>,
    /// Run one saved case again
    #[arg(long, value_name = "FILE", exclusive = true)]
    replay: Option<PathBuf>,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let naming = |path: &Path, error| format!("{}: {error}", path.display()).into();
    let passed = match (&arguments.replay, &arguments.figures) {
        (Some(file), _) => replay(file).map_err(|error| naming(file, error)),
        (_, Some(folder)) => save_figures(folder).map_err(|error| naming(folder, error)),
        _ => report(&arguments),
    };
    match passed {
        Ok(passed) => ExitCode::from(u8::from(!passed)),
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

fn report(arguments: &Arguments) -> Result<bool, Box<dyn Error>> {
    let reports = run(&select(&arguments.statement)?, arguments)?;
    let text = match arguments {
        Arguments { json: true, .. } => serde_json::to_string_pretty(&reports)? + "\n",
        Arguments { markdown: true, .. } => table::markdown(&reports),
        _ => table::plain(&reports, arguments.verbose),
    };
    print(&text)?;
    for report in &reports {
        let folder = &arguments.failures;
        let saved = report.save_failure(folder);
        if let Some(path) = saved.map_err(|error| format!("{}: {error}", folder.display()))? {
            eprintln!("{} failed: run it again with --replay {}", report.statement, path.display());
        }
    }
    Ok(reports.iter().all(Report::passed))
}

/// A reader that has left, as `head` does, is no error.
fn print(text: &str) -> io::Result<()> {
    let written = io::stdout().write_all(text.as_bytes());
    written.or_else(
        |error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) },
    )
}

/// The rows that match all of `names` read as one name, or else those that match each.
fn select(names: &[String]) -> Result<Vec<&'static Row>, String> {
    let whole: Vec<_> = rows().filter(|row| row.is_called(&names.join(" "))).collect();
    let is_list = names.iter().all(|name| words(name).len() > 1 && name.contains([' ', '(']));
    if !whole.is_empty() {
        Ok(whole)
    } else if is_list && names.iter().all(|name| rows().any(|row| row.is_called(name))) {
        Ok(rows().filter(|row| names.iter().any(|name| row.is_called(name))).collect())
    } else {
        let mut known: Vec<&str> = rows().map(|row| row.statement).collect();
        known.dedup();
        Err(format!(
            "no statement is called `{}`; there are:\n  {}",
            names.join(" "),
            known.join("\n  ")
        ))
    }
}

fn run(rows: &[&Row], arguments: &Arguments) -> Result<Vec<Report>, Box<dyn Error>> {
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} cases, {elapsed}: {wide_msg}")?;
    let bar = ProgressBar::new(rows.len() as u64 * arguments.cases).with_style(style);
    let threads = arguments.threads.or(std::thread::available_parallelism().ok());
    let mut reports = vec![None; rows.len()];
    let queue = Mutex::new(rows.iter().zip(&mut reports));
    let next = || queue.lock().ok()?.next();
    std::thread::scope(|scope| {
        for _ in 0..threads.map_or(1, NonZero::get).min(rows.len()) {
            scope.spawn(|| {
                while let Some((row, report)) = next() {
                    bar.set_message(row.statement);
                    *report = Some(row.campaign(arguments.seed, arguments.cases, || bar.inc(1)));
                }
            });
        }
    });
    bar.finish_and_clear();
    Ok(reports.into_iter().flatten().collect())
}

fn replay(file: &Path) -> Result<bool, Box<dyn Error>> {
    #[derive(serde::Deserialize)]
    struct Saved {
        statement: String,
        kind: String,
        #[serde(flatten)]
        case: Case,
    }
    let text = fs::read_to_string(file)?;
    let Saved { statement, kind, case } =
        serde_json::from_str(text.trim_start_matches('\u{feff}'))?;
    let vectors = [&case.a, &case.b, &case.c, &case.x0, &case.y0].into_iter().chain(&case.m);
    if case.n() == 0 || vectors.map(Vec::len).chain([case.m.len()]).any(|n| n != case.n()) {
        return Err("M, a, b, c, x0 and y0 must all have the size of d, which is at least 1".into());
    }
    let row = rows().find(|row| row.statement == statement && row.kind_name() == kind);
    let row = row.ok_or_else(|| format!("there is no {kind} of `{statement}`"))?;
    let verdict = row.judge(&case);
    print(&format!("{statement}: {}\n", verdict.as_ref().err().map_or("passes", String::as_str)))?;
    Ok(verdict.is_ok())
}

fn save_figures(folder: &Path) -> Result<bool, Box<dyn Error>> {
    fs::create_dir_all(folder)?;
    for (name, svg) in theory_checks::figures::draw()? {
        fs::write(folder.join(name), svg)?;
    }
    Ok(true)
}
