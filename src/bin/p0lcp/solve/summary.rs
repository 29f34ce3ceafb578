//! The answer in a few lines, for a person.

use p0lcp::Status;

use super::answer::{Answer, Choice, ProgramAnswer};
use crate::output::plain;

/// A longer table is cut to half of this.
const MOST_ROWS: usize = 20;

pub const ONLY_STATIONARY: &str = "the program is not convex, so this point is only stationary";

pub fn summary(status: Status, answer: &Answer<'_>) -> String {
    let mut lines = vec![format!("{status}: {}", claim(status, answer))];
    lines.push(format!(
        "n = {}, {}, {}, {}, finished by {}",
        answer.x.len(),
        counted(answer.iterations, "iteration"),
        counted(answer.factorizations, "factorization"),
        duration(answer.seconds),
        answer.finished_by,
    ));
    if answer.bits > f64::MANTISSA_DIGITS && status == Status::Solved {
        lines.push(format!("The tolerance is met at {} bits; x is the rounding.", answer.bits));
    }
    if status == Status::Solved && answer.program.as_ref().is_some_and(|program| !program.convex) {
        lines.push(format!("Note: {ONLY_STATIONARY}."));
    }
    if let Some(reason) = &answer.reason {
        lines.push(format!("The best point has the residual {:.1e}.", answer.residual));
        lines.push(format!("Next, {}.", reason.advice));
    }
    lines.extend(answer.selected.iter().flat_map(selection));
    lines.extend(answer.certificate.iter().map(|certificate| certificate.summary()));
    match (status, &answer.program, answer.ray) {
        (Status::NoSolution, ..) | (Status::Infeasible, Some(_), _) => {}
        (_, Some(program), _) => lines.extend(program_tables(program)),
        (_, None, Some(ray)) => {
            lines.extend(table(["i", "ray"], numbered(ray.len(), |i| [ray[i]])))
        }
        (_, None, None) => {
            let rows = numbered(answer.x.len(), |i| [answer.x[i], answer.y[i]]);
            lines.extend(table(["i", "x", "y"], rows));
        }
    }
    lines.join("\n") + "\n"
}

fn claim(status: Status, answer: &Answer<'_>) -> String {
    let residual = format!("residual {:.1e}", answer.residual);
    match (status, &answer.program, &answer.reason) {
        (_, _, Some(reason)) => reason.cause.clone(),
        (Status::Infeasible, Some(_), _) => "no point meets the constraints and bounds".into(),
        (Status::Infeasible, None, _) => "no x within the bounds gives y its signs".into(),
        (Status::Unbounded, ..) => "from a feasible point, the objective improves for ever".into(),
        (Status::NoSolution, ..) => "there are feasible points, but none is complementary".into(),
        (_, Some(ProgramAnswer { objective: Some(objective), .. }), _) => {
            format!("objective {}, {residual}", number(*objective))
        }
        _ => residual,
    }
}

fn selection(choice: &Choice<'_>) -> Vec<String> {
    let solutions = match choice.unique {
        Some(true) => "the only solution",
        Some(false) => "one of many solutions",
        None => "perhaps one of many solutions",
    };
    let (name, i, j, k) = (choice.selection, choice.i.len(), choice.j.len(), choice.k.len());
    let line = format!("Selected {name}: {solutions}; I, J and K have {i}, {j} and {k} entries.");
    std::iter::once(line).chain(choice.caveat.map(|caveat| format!("But: {caveat}"))).collect()
}

fn program_tables(program: &ProgramAnswer<'_>) -> Vec<String> {
    let variables = program.variables.iter().enumerate().map(|(j, variable)| {
        let last = program.direction.map_or(variable.reduced_cost, |direction| direction[j]);
        (plain(variable.name), [variable.value, last])
    });
    if program.direction.is_some() {
        return table(["variable", "value", "direction"], variables);
    }
    let constraints =
        program.constraints.iter().map(|row| (plain(row.name), [row.activity, row.dual]));
    let mut lines = table(["variable", "value", "reduced cost"], variables);
    lines.extend(table(["constraint", "activity", "dual"], constraints));
    lines
}

fn numbered<V>(n: usize, row: impl Fn(usize) -> V) -> impl ExactSizeIterator<Item = (String, V)> {
    (0..n).map(move |i| ((i + 1).to_string(), row(i)))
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
