//! The answer as CSV.

use super::answer::Answer;
use crate::Failure;
use crate::output::plain;

/// A row for each variable, and for each constraint of a program.
pub fn csv(answer: &Answer<'_>) -> Result<String, Failure> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let (status, version) = (answer.status, answer.format_version);
    if let Some(program) = &answer.program {
        writer.write_record(["kind", "name", "value", "dual", "status", "format_version"])?;
        let objective = ("objective", "", program.objective, None);
        let variables = program.variables.iter();
        let variables =
            variables.map(|v| ("variable", v.name, Some(v.value), Some(v.reduced_cost)));
        let rows = program.constraints.iter();
        let rows = rows.map(|row| ("constraint", row.name, Some(row.activity), Some(row.dual)));
        for (kind, name, value, dual) in std::iter::once(objective).chain(variables).chain(rows) {
            writer.serialize((kind, as_text(name), value, dual, status, version))?;
        }
    } else {
        writer.write_record(["i", "x", "y", "status", "format_version"])?;
        for (i, (x, y)) in (1_usize..).zip(answer.x.iter().zip(answer.y)) {
            writer.serialize((i, x, y, status, version))?;
        }
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}

/// A spreadsheet would take a name such as `=A1` for a formula, unless an apostrophe leads it.
fn as_text(name: &str) -> String {
    // Where the delimiter is a semicolon, a cell may also begin after one.
    let guard =
        |part: &str| match part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']) {
            true => format!("'{part}"),
            false => part.into(),
        };
    plain(name).split(';').map(guard).collect::<Vec<_>>().join(";")
}
