//! The answer as CSV.

use super::Answer;
use super::escape::printable;
use crate::io::FORMAT_VERSION;

impl Answer {
    /// A table with a row for each variable, and for each constraint of a program.
    pub fn to_csv(&self) -> String {
        let mut bytes = Vec::new();
        self.write_rows(&mut csv::Writer::from_writer(&mut bytes)).expect("memory takes any row");
        String::from_utf8(bytes).expect("every cell is text")
    }

    fn write_rows(&self, writer: &mut csv::Writer<&mut Vec<u8>>) -> csv::Result<()> {
        let (solution, version) = (self.solution(), FORMAT_VERSION);
        let status = solution.status.name();
        // The columns that only some answers have come last, so that the others keep their places.
        let warnings =
            solution.warnings.iter().map(|it| format!("{}: {}", it.kind.name(), it.message));
        let warnings = as_text(&warnings.collect::<Vec<_>>().join(" | "));
        let heading = (!warnings.is_empty()).then_some("warnings");
        let warnings_in =
            |row: usize| Vec::from_iter(heading.map(|_| if row == 0 { &*warnings } else { "" }));
        if self.program().is_some() {
            let headings = ["kind", "name", "value", "dual", "status", "format_version"];
            writer.write_record(headings.into_iter().chain(heading))?;
            let objective = std::iter::once(("objective", None, self.objective(), None));
            let variables = self.variables().map(|v| ("variable", v.name, v.value, v.reduced_cost));
            let rows =
                self.constraints().map(|row| ("constraint", row.name, row.activity, row.dual));
            for (i, (kind, name, value, dual)) in objective.chain(variables).chain(rows).enumerate()
            {
                let name = name.as_deref().map(as_text);
                writer.serialize((kind, name, value, dual, status, version, warnings_in(i)))?;
            }
        } else {
            let headings = ["i", "x", "y", "status", "format_version"].into_iter();
            writer
                .write_record(headings.chain(self.names.first().map(|_| "name")).chain(heading))?;
            for (i, (x, y)) in solution.x.iter().zip(&solution.y).enumerate() {
                let name = Vec::from_iter(self.names.get(i).map(|name| as_text(name)));
                writer.serialize((i + 1, x, y, status, version, name, warnings_in(i)))?;
            }
        }
        Ok(writer.flush()?)
    }
}

/// A spreadsheet would take a name such as `=A1` for a formula, unless an apostrophe leads it.
pub(super) fn as_text(name: &str) -> String {
    // Where the delimiter is a semicolon, a cell may also begin after one.
    let guard =
        |part: &str| match part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']) {
            true => format!("'{part}"),
            false => part.into(),
        };
    printable(name).split(';').map(guard).collect::<Vec<_>>().join(";")
}
