//! Prints which of the paper's claims hold.

use std::fs;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Mutex;

use clap::Parser;
use command::{BAD_INPUT, Exit, FAILED, NOT_SHOWN, print, progress, select, table};
use indicatif::ProgressBar;
use theory_checks::campaign::{DEFAULT_CASES, DEFAULT_SEED, Report};
use theory_checks::necessity::{Study, studies};
use theory_checks::verdict::Standard;
use theory_checks::{Case, Row, Verdict, rows};

mod command;

/// Tests the statements of Zhao and Li's paper on random problems, or on your own.
///
/// Exits with 1 if a row fails and 2 for bad input. A campaign or a replay that is undecided or not
/// applicable exits with 3.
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
    /// Drop or weaken each hypothesis of the theorems, and search for a counterexample
    #[arg(long, conflicts_with_all = ["problem", "failures"])]
    hypotheses: bool,
    /// Draw the figures of the notes into this folder
    #[arg(long, value_name = "FOLDER", exclusive = true)]
    figures: Option<PathBuf>,
    /// Run one saved case again
    #[arg(long, value_name = "FILE", exclusive = true)]
    replay: Option<PathBuf>,
    #[command(flatten)]
    own: command::problem::Flags,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let naming = |path: &Path, error| format!("{}: {error}", path.display()).into();
    let exit = match (&arguments.replay, &arguments.figures) {
        (Some(file), _) => replay(file).map_err(|error| naming(file, error)),
        (_, Some(folder)) => save_figures(folder).map_err(|error| naming(folder, error)),
        _ if !arguments.own.problem.is_empty() => judge_problem(&arguments),
        _ if arguments.hypotheses => search(&arguments),
        _ => report(&arguments),
    };
    ExitCode::from(exit.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        BAD_INPUT
    }))
}

impl Arguments {
    fn rows(&self) -> Result<Vec<&'static Row>, String> {
        select(&rows().collect::<Vec<_>>(), &self.statement)
    }

    fn show<T: serde::Serialize + table::Line>(&self, lines: &[T]) -> std::io::Result<()> {
        print(&match self {
            Self { json: true, .. } => serde_json::to_string_pretty(lines)? + "\n",
            Self { markdown: true, .. } => table::markdown(lines),
            _ => table::plain(lines, self.verbose),
        })
    }

    /// What `work` makes of each of `items`, on several threads. It counts its cases on the bar.
    fn each<T: Sync, R: Send>(
        &self,
        items: &[T],
        work: impl Fn(&T, &ProgressBar) -> R + Sync,
    ) -> Vec<R> {
        let bar = progress(items.len() as u64 * self.cases, "cases");
        let threads = self.threads.or(std::thread::available_parallelism().ok());
        let mut results: Vec<Option<R>> = items.iter().map(|_| None).collect();
        let queue = Mutex::new(items.iter().zip(&mut results));
        let next = || queue.lock().ok()?.next();
        std::thread::scope(|scope| {
            for _ in 0..threads.map_or(1, NonZero::get).min(items.len()) {
                scope.spawn(|| {
                    while let Some((item, result)) = next() {
                        *result = Some(work(item, &bar));
                    }
                });
            }
        });
        bar.finish_and_clear();
        results.into_iter().flatten().collect()
    }
}

fn report(arguments: &Arguments) -> Exit {
    let reports = arguments.each(&arguments.rows()?, |row, bar| {
        bar.set_message(row.statement);
        row.campaign(arguments.seed, arguments.cases, || bar.inc(1))
    });
    arguments.show(&reports)?;
    for report in &reports {
        let folder = &arguments.failures;
        let saved = report.save_failure(folder);
        if let Some(path) = saved.map_err(|error| format!("{}: {error}", folder.display()))? {
            eprintln!("{} failed: run it again with --replay {}", report.statement, path.display());
        }
    }
    Ok(match reports.iter().any(|report| report.verdict == "failed") {
        true => FAILED,
        false if reports.iter().all(Report::passed) => 0,
        false => NOT_SHOWN,
    })
}

fn search(arguments: &Arguments) -> Exit {
    let named = arguments.rows()?;
    let is_named = |study: &&Study| named.iter().any(|row| row.statement == study.statement);
    let studies: Vec<_> = studies().filter(is_named).collect();
    if studies.is_empty() {
        return Err("--hypotheses is for the theorems, and none was named".into());
    }
    arguments.show(&arguments.each(&studies, |study, bar| {
        bar.set_message(study.statement);
        study.search(arguments.seed, arguments.cases, || bar.inc(1))
    }))?;
    Ok(0)
}

fn judge_problem(arguments: &Arguments) -> Exit {
    let entries = command::problem::judge(&arguments.own, &arguments.statement)?;
    arguments.show(&entries)?;
    Ok(if entries.iter().any(|entry| entry.finding.verdict == Verdict::Fails) { FAILED } else { 0 })
}

fn replay(file: &Path) -> Exit {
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
    case.validate()?;
    let row =
        rows().find(|row| row.names().any(|name| name == statement) && row.kind_name() == kind);
    let row = row.ok_or_else(|| format!("there is no {kind} of `{statement}`"))?;
    let finding = row.examine(&case, Standard::Drawn);
    print(&format!("{statement}: {finding}\n{}", table::measurements(&finding.measured)))?;
    Ok(match finding.verdict {
        Verdict::Holds => 0,
        Verdict::Fails => FAILED,
        Verdict::NotApplicable | Verdict::Undecided => NOT_SHOWN,
    })
}

fn save_figures(folder: &Path) -> Exit {
    fs::create_dir_all(folder)?;
    for (name, svg) in theory_checks::figures::draw()? {
        fs::write(folder.join(name), svg)?;
    }
    Ok(0)
}
