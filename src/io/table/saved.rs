//! All the columns of an answer that was saved as CSV, as the fields of one in JSON.

use serde_json::{Map, Value, json};

use super::answer::AnswerTable;
use super::cells::Row;
use super::notation::Notation;
use crate::io::error::{ReadError, Result, quote};

/// `None` if `text` has no header of an answer.
pub(in crate::io) fn answer_fields(text: &str) -> Option<Result<Value>> {
    match AnswerTable::find(text)? {
        Ok(table) => table.has("status").then(|| table.fields()),
        Err(error) => Some(Err(error)),
    }
}

impl<'a> AnswerTable<'a> {
    fn fields(&self) -> Result<Value> {
        let Some(&Row { text: first, .. }) = self.rows.first() else {
            // Only a problem with no variables gives no rows.
            return Ok(json!({"status": "solved", "x": []}));
        };
        let (status, notation) = (self.cell(first, "status").unwrap_or_default(), self.notation());
        let mut fields = Map::from_iter([("status".into(), json!(status))]);
        for (i, &Row { line: number, text: line }) in (1..).zip(&self.rows) {
            let outcome = self.check_row(line, i, &status);
            outcome
                .and_then(|()| self.add_row(line, notation, &mut fields))
                .map_err(|e| e.at(number))?;
        }
        Ok(fields.into())
    }

    fn check_row(&self, line: &'a str, i: u32, status: &str) -> Result<()> {
        self.check_place(line, i)?;
        match self.cell(line, "status").filter(|found| *found != status) {
            Some(found) => Err(ReadError::expected(
                format!("the first row's status, {}", quote(status)),
                &found,
            )),
            None => Ok(()),
        }
    }

    fn add_row(
        &self,
        line: &'a str,
        notation: Notation,
        fields: &mut Map<String, Value>,
    ) -> Result<()> {
        let number = |heading: &str| {
            let value = self.cell(line, heading).map(|cell| notation.read::<f64>(&cell));
            value.transpose().map_err(|error| error.within(heading))
        };
        let name = self.cell(line, "name");
        let mut append = |key: &str, item: Value| {
            if let Value::Array(items) = fields.entry(key).or_insert(json!([])) {
                items.push(item);
            }
        };
        match self.cell(line, "kind").map(|kind| kind.to_ascii_lowercase()).as_deref() {
            None => {
                let items = [
                    ("x", json!(number("x")?)),
                    ("y", json!(number("y")?)),
                    ("names", json!(name)),
                ];
                items
                    .into_iter()
                    .filter(|it| !it.1.is_null())
                    .for_each(|(key, it)| append(key, it));
            }
            Some("variable") => {
                let (value, cost) = (number("value")?, number("dual")?);
                append("variables", json!({"name": name, "value": value, "reduced_cost": cost}));
            }
            Some("constraint") => {
                let (activity, dual) = (number("value")?, number("dual")?);
                append("constraints", json!({"name": name, "activity": activity, "dual": dual}));
            }
            Some("objective") if self.cell(line, "value").as_deref() == Some("") => {}
            Some("objective") => {
                if fields.insert("objective".into(), json!(number("value")?)).is_some() {
                    return Err(ReadError::new("the objective is given twice"));
                }
            }
            Some(kind) => {
                return Err(ReadError::expected("objective, variable or constraint", kind));
            }
        }
        Ok(())
    }
}
