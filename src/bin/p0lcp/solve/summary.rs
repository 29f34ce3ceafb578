//! The answer in a few lines, for a person.

use p0lcp::answer::{Answer, printable};
use p0lcp::program::ProgramSolution;
use p0lcp::{Selected, SolutionSet, Status};

/// A longer table is cut to half of this.
const MOST_ROWS: usize = 20;

pub fn summary(answer: &Answer) -> String {
    let solution = answer.solution();
    let status = solution.status;
    let mut lines = vec![format!("{status}: {}", claim(answer))];
    lines.push(format!(
        "n = {}, {}, {}, {}, finished by {}",
        solution.x.len(),
        counted(solution.iterations, "iteration"),
        counted(solution.factorizations, "factorization"),
        duration(solution.seconds),
        solution.finished_by.name(),
    ));
    if solution.digits.is_some() && status != Status::Unbounded {
        lines.push(format!("The tolerance is met at {} bits; x is the rounding.", solution.bits));
    }
    lines.extend(solution.warnings.iter().map(|warning| format!("Warning: {}.", warning.message)));
    if let Some(cause) = &solution.cause {
        lines.push(format!("The best point has the residual {:.1e}.", solution.residual));
        lines.push(format!("Next, {}.", cause.advice()));
    }
    let direction = answer.program().and_then(|program| program.direction_in_words(answer.names()));
    let explanation = answer.conflict().map(ToString::to_string).or(direction);
    lines.extend(explanation.map(|words| format!("Why: {}.", printable(&words))));
    lines.extend(solution.selected.iter().flat_map(selection));
    #[cfg(feature = "exact")]
    lines.extend(answer.certificate().map(|outcome| match outcome {
        Ok(it) if matches!(it.proof, p0lcp::exact::Proof::Enclosure(_)) => {
            "Proved for the file's decimals: a small box round x holds exactly one solution.".into()
        }
        Ok(_) => "Proved in rational arithmetic, for the file's decimals.".into(),
        Err(reason) => format!("No certificate: {reason}."),
    }));
    let (names, n) = (answer.names(), solution.x.len());
    let heading = if names.is_empty() { "i" } else { "name" };
    match (status, answer.program(), &solution.ray) {
        (Status::NoSolution, ..) | (Status::Infeasible, Some(_), _) => {}
        (_, Some(program), _) => lines.extend(program_tables(answer, program)),
        (_, None, Some(ray)) => {
            lines.extend(table([heading, "ray"], named(names, n, |i| [ray[i]])))
        }
        (_, None, None) => {
            let rows = named(names, n, |i| [solution.x[i], solution.y[i]]);
            lines.extend(table([heading, "x", "y"], rows));
        }
    }
    lines.extend(solution.solution_set.iter().flat_map(|set| all_solutions(answer, set)));
    lines.join("\n") + "\n"
}

fn claim(answer: &Answer) -> String {
    let solution = answer.solution();
    let residual = format!("residual {:.1e}", solution.residual);
    match (solution.status, answer.program(), &solution.cause) {
        (_, _, Some(cause)) => cause.to_string(),
        (Status::Infeasible, Some(_), _) => "no point meets the constraints and bounds".into(),
        (Status::Infeasible, None, _) => "no x within the bounds gives y its signs".into(),
        (Status::Unbounded, ..) => "from a feasible point, the objective improves for ever".into(),
        (Status::NoSolution, ..) => "there are feasible points, but none is complementary".into(),
        (_, Some(program), _) => format!("objective {}, {residual}", number(program.objective)),
        _ => residual,
    }
}

fn selection(selected: &Selected) -> Vec<String> {
    let solutions = match selected.unique {
        Some(true) => "the only solution",
        Some(false) => "one of many solutions",
        None => "perhaps one of many solutions",
    };
    let (name, [i, j, k]) =
        (selected.selection.name(), [&selected.i, &selected.j, &selected.k].map(Vec::len));
    let line = format!("Selected {name}: {solutions}; I, J and K have {i}, {j} and {k} entries.");
    std::iter::once(line)
        .chain(selected.caveat.iter().map(|caveat| format!("But: {caveat}")))
        .collect()
}

fn all_solutions(answer: &Answer, set: &SolutionSet) -> Vec<String> {
    let points = set.pieces.iter().filter(|piece| piece.is_point()).count();
    let found = match (set.pieces.len(), points) {
        (0, _) => "none".into(),
        (count, _) if count == points => counted(count, "point"),
        (count, 0) => counted(count, "convex piece"),
        (count, _) => {
            format!("{} and {}", counted(count - points, "convex piece"), counted(points, "point"))
        }
    };
    let mut lines = vec![String::new()];
    lines.push(match &set.caveat {
        None => format!("All solutions: {found}."),
        Some(caveat) => format!("Solutions found: {found}. These may not be all: {caveat}."),
    });
    lines.extend((set.pieces.len() > 1).then(|| "--json or --output FILE lists them.".into()));
    let varying = |heading: &'static str, names: &[String], ranges: &[[f64; 2]]| {
        let rows = named(names, ranges.len(), |i| ranges[i]).filter(|(_, [low, high])| low < high);
        table([heading, "low", "high"], rows.collect::<Vec<_>>().into_iter())
    };
    let n = answer.program().map_or(usize::MAX, |program| program.values.len());
    lines.extend(varying("varying", answer.names(), &set.ranges[..n.min(set.ranges.len())]));
    if let Some(duals) = answer.program().and_then(|program| program.dual_ranges.as_ref()) {
        lines.extend(varying("varying dual", answer.constraint_names(), duals));
    }
    lines
}

fn program_tables(answer: &Answer, program: &ProgramSolution) -> Vec<String> {
    let ProgramSolution { values, activities, duals, direction, .. } = program;
    let last = direction.as_ref().unwrap_or(&program.reduced_costs);
    let variables = named(answer.names(), values.len(), |j| [values[j], last[j]]);
    if direction.is_some() {
        return table(["variable", "value", "direction"], variables);
    }
    let constraints = named(answer.constraint_names(), duals.len(), |i| [activities[i], duals[i]]);
    let mut lines = table(["variable", "value", "reduced cost"], variables);
    lines.extend(table(["constraint", "activity", "dual"], constraints));
    lines
}

/// `n` rows, each under its name or else its number.
fn named<V>(
    names: &[String],
    n: usize,
    row: impl Fn(usize) -> V,
) -> impl ExactSizeIterator<Item = (String, V)> {
    let name = |i: usize| names.get(i).map_or_else(|| (i + 1).to_string(), |name| printable(name));
    (0..n).map(move |i| (name(i), row(i)))
}

/// A blank line, the headings, and rows of a name and its numbers; nothing if there are no rows.
fn table<const N: usize>(
    headings: impl AsRef<[&'static str]>,
    rows: impl ExactSizeIterator<Item = (String, [f64; N])>,
) -> Vec<String> {
    let (headings, count) = (headings.as_ref(), rows.len());
    let rows: Vec<_> = rows.take(if count > MOST_ROWS { MOST_ROWS / 2 } else { count }).collect();
    let Some(longest) = rows.iter().map(|(name, _)| name.chars().count()).max() else {
        return Vec::new();
    };
    let width = longest.clamp(headings[0].len(), 40);
    let line = |name: &str, cells: Vec<String>| {
        cells.iter().fold(format!("{name:width$}"), |line, cell| format!("{line} {cell:>17}"))
    };
    let mut lines = vec![String::new()];
    lines.push(line(headings[0], headings[1..].iter().map(|&heading| heading.into()).collect()));
    lines.extend(rows.iter().map(|(name, values)| line(name, values.map(number).into())));
    if count > rows.len() {
        lines.push(format!("... {} more; --json or --output FILE gives all", count - rows.len()));
    }
    lines
}

/// `value` to ten significant digits, with no zeros at the end.
fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.9e}").parse().unwrap_or(value);
    match rounded.abs() {
        0.0 => "0".into(),
        1e-4..1e10 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn duration(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.2} ms", 1e3 * seconds) } else { format!("{seconds:.2} s") }
}
