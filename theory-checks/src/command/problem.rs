//! `--problem` and `--history`.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use p0lcp::Model;
use theory_checks::own::history::History;
use theory_checks::own::problem::{Refusal, case_of};
use theory_checks::own::settings::Settings;
use theory_checks::own::{self, Entry, Trial};
use theory_checks::{Finding, Verdict};

use super::{progress, select};

/// After this long, progress is written as lines where there is no terminal.
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(clap::Args)]
#[command(next_help_heading = "Your own problem")]
pub struct Flags {
    /// Run the invariants and the theorems on this problem: a folder, a file, or M and d
    #[arg(long, value_name = "PROBLEM", num_args = 1..=2, conflicts_with_all = ["seed", "cases", "failures"])]
    pub problem: Vec<PathBuf>,
    /// Judge the iterates in this JSON file, and not those of our solver
    #[arg(long, value_name = "FILE", requires = "problem")]
    history: Option<PathBuf>,
    /// What is still open then is undecided [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, requires = "problem")]
    time_limit: Option<Duration>,
    #[command(flatten)]
    parameters: Parameters,
}

#[derive(clap::Args)]
#[command(
    next_help_heading = "Parameters of Algorithm 2.1, for --problem. Each row chooses those that are not given"
)]
#[group(requires = "problem")]
struct Parameters {
    /// The weights a > 0: one number for all, numbers between commas, or a file
    #[arg(long, value_name = "VECTOR", allow_hyphen_values = true)]
    a: Option<Vector>,
    /// The path's offset b, in the first block
    #[arg(long, value_name = "VECTOR", allow_hyphen_values = true)]
    b: Option<Vector>,
    /// The path's offset c, in the second block
    #[arg(long, value_name = "VECTOR", allow_hyphen_values = true)]
    c: Option<Vector>,
    /// The exponent p > 0 of the regularization
    #[arg(long, allow_negative_numbers = true)]
    p: Option<f64>,
    /// The exponent q of the smoothing
    #[arg(long, allow_negative_numbers = true)]
    q: Option<f64>,
    /// The width of the neighbourhood
    #[arg(long, allow_negative_numbers = true)]
    beta: Option<f64>,
    /// The first theta, between 0 and 1
    #[arg(long, visible_alias = "theta", allow_negative_numbers = true)]
    theta0: Option<f64>,
    /// Armijo's constant, between 0 and 1
    #[arg(long, allow_negative_numbers = true)]
    sigma: Option<f64>,
    /// The factor by which both searches backtrack, between 0 and 1
    #[arg(long, allow_negative_numbers = true)]
    alpha: Option<f64>,
    /// A Newton step lowers theta to theta^r, for an r above 1
    #[arg(long, allow_negative_numbers = true)]
    r: Option<f64>,
    /// The variables at the start
    #[arg(long, visible_alias = "x0", value_name = "VECTOR", allow_hyphen_values = true)]
    start: Option<Vector>,
    /// The slacks at the start
    #[arg(long, value_name = "VECTOR", allow_hyphen_values = true)]
    y0: Option<Vector>,
}

#[derive(Clone)]
struct Vector(Vec<f64>);

impl std::str::FromStr for Vector {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let typed: Result<Vec<f64>, _> = text.split(',').map(|word| word.trim().parse()).collect();
        let saved = |_| match Path::new(text).exists() {
            true => p0lcp::io::read_vector(text).map_err(|error| error.to_string()),
            false => Err("no such file, and not numbers between commas".into()),
        };
        typed.or_else(saved).map(Self)
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.ok_or("expected a number of seconds that is not negative")
}

impl Parameters {
    fn settings(&self) -> Settings {
        let Self { p, q, beta, theta0, sigma, alpha, r, .. } = *self;
        let vectors = [&self.a, &self.b, &self.c, &self.start, &self.y0];
        let [a, b, c, x0, y0] = vectors.map(|flag| flag.clone().map(|Vector(values)| values));
        Settings { a, b, c, p, q, beta, theta0, sigma, alpha, r, x0, y0 }
    }
}

/// An entry for each statement that `names` select.
pub fn judge(flags: &Flags, names: &[String]) -> Result<Vec<Entry>, String> {
    let started = Instant::now();
    let mut rows = select(&own::rows(flags.history.is_some()), names)?;
    rows.retain(|row| !names.is_empty() || own::is_listed(row, flags.history.is_some()));
    let all = |verdict, reason: &str| {
        Ok(rows
            .iter()
            .map(|row| Entry::new(row, Finding::unmeasured(verdict, reason), None))
            .collect())
    };
    let model = Model::read(&flags.problem).map_err(|error| error.to_string())?;
    let settings = flags.parameters.settings();
    let history = flags.history.as_deref().map(|file| read_history(file, model.n())).transpose()?;
    let notes = model.notes().iter().chain(history.iter().flat_map(|history| &history.notes));
    notes.for_each(|note| eprintln!("note: {note}"));
    if history.as_ref().is_some_and(|history| is_of_fast_method(history, &settings)) {
        let reason = "the fast method scales and restarts its path: solve with --method paper";
        return all(Verdict::NotApplicable, reason);
    }
    let case = match case_of(&model) {
        Ok(case) => case,
        Err(Refusal::Beyond(why)) => return all(Verdict::Undecided, &why),
        Err(Refusal::Bad(why)) => return Err(why),
    };
    if let Some((history, file)) = history.as_ref().zip(flags.history.as_ref()) {
        let named = history.settings.over(case.clone()).validate();
        named.map_err(|why| format!("{}: parameters: {why}", file.display()))?;
    }
    let fixed = settings.over(case.clone());
    fixed.validate()?;
    if history.is_none() && fixed.f.is_some() && !fixed.least_beta().is_finite() {
        return Err("f is undefined or too large at the start: give another with --start".into());
    }

    let bar = progress(rows.len() as u64, "rows");
    bar.enable_steady_tick(Duration::from_millis(200));
    let show = |subject: &str, done: usize| {
        bar.set_message(subject.to_owned());
        bar.set_position(done as u64);
        if bar.is_hidden() && started.elapsed() > PATIENCE {
            eprintln!("{done}/{} rows, {:.0?}: {subject}", rows.len(), started.elapsed());
        }
    };
    let time =
        flags.time_limit.unwrap_or(Duration::from_secs(60)).saturating_sub(started.elapsed());
    let entries = Trial { case, settings, history }.run(&rows, time, show);
    bar.finish_and_clear();
    Ok(entries)
}

fn read_history(file: &Path, n: usize) -> Result<History, String> {
    let bytes = std::fs::read(file).map_err(|error| error.to_string());
    bytes
        .and_then(|bytes| History::parse(&bytes, n))
        .map_err(|why| format!("{}: {why}", file.display()))
}

/// A history that names no method and gets no parameters is told by its steps.
fn is_of_fast_method(history: &History, flags: &Settings) -> bool {
    let is_bare = *flags == Settings::default() && history.settings == Settings::default();
    let looks_fast = history.has_fast_steps || history.visits[0].theta == 0;
    history.method.as_ref().map_or(is_bare && looks_fast, |method| method == "fast")
}
