//! The sections that follow COLUMNS.

use super::{Draft, Target, twice};
use crate::io::decimal::{self, Extended};
use crate::io::error::{Result, quote};
use crate::io::mps::bounds::Bound;
use crate::io::mps::fields::Fields;
use crate::io::source::push;
use crate::program::Scalar;

impl<'a, T: Scalar> Draft<'a, T> {
    pub(in crate::io::mps) fn right_hand_side(&mut self, fields: Fields<'a>) -> Result<()> {
        self.row_values("RHS", fields, |draft, target, value| match target {
            Target::Objective => Ok(draft.constant.replace(decimal::finite(value)?).is_some()),
            Target::Row(i) => draft.rows[i].set_right_hand_side(decimal::extended(value)?),
        })
    }

    pub(in crate::io::mps) fn range(&mut self, fields: Fields<'a>) -> Result<()> {
        self.row_values("RANGES", fields, |draft, target, value| {
            let value: Extended<T> = decimal::extended(value)?;
            let Target::Row(i) = target else { return Ok(false) };
            Ok(draft.rows[i].range.replace(value).is_some())
        })
    }

    /// Reads an optional set and one or two pairs. `store` says whether it had a value already.
    fn row_values(
        &mut self,
        section: &'static str,
        fields: Fields<'a>,
        store: impl Fn(&mut Self, Target, &str) -> Result<bool>,
    ) -> Result<()> {
        let data = fields.data(2, |name| self.has_row(name));
        if !(2..=5).contains(&data.len()) {
            return Err(fields.expected("a set, then one or two rows with their values"));
        }
        let (set, pairs) = data.split_at(data.len() % 2);
        let is_chosen = self.chooses(section, set.first().copied());
        for &[row, value] in pairs.as_chunks().0 {
            let target = self.find_row(row)?;
            if is_chosen && store(self, target, value)? {
                return Err(twice(format!("the value of {} in {section}", quote(row))));
            }
        }
        Ok(())
    }

    pub(in crate::io::mps) fn bound(&mut self, fields: Fields<'a>) -> Result<()> {
        let (kind, set, name, value) = Bound::<T>::parts(&fields, |name| self.has_column(name))?;
        if !self.chooses("BOUNDS", set) {
            return Ok(());
        }
        let j = self.find_column(name)?;
        if self.bounds[j].set(kind, name, value)? {
            push(&mut self.bounded_twice, name)?;
        }
        Ok(())
    }

    pub(in crate::io::mps) fn product(&mut self, fields: Fields<'a>) -> Result<()> {
        let above = self.last_column.filter(|_| fields.is_nameless && !self.quadratic.is_empty());
        let (name, pairs) = match *fields.data(2, |name| self.has_column(name)) {
            [name, ref pairs @ ..] if matches!(pairs.len(), 2 | 4) => (name, pairs),
            ref pairs if let (Some(name), 2 | 4) = (above, pairs.len()) => (name, pairs),
            _ => return Err(fields.expected("two columns and a value")),
        };
        self.last_column = Some(name);
        for &[other, value] in pairs.as_chunks().0 {
            let (i, j) = (self.find_column(name)?, self.find_column(other)?);
            if !self.quadratic.insert(i, j, decimal::finite(value)?)? {
                return Err(twice(format!("the entry of {} and {}", quote(name), quote(other))));
            }
        }
        Ok(())
    }

    /// Whether a line of this `set` counts. A line that names none goes on with the last.
    fn chooses(&mut self, section: &'static str, set: Option<&'a str>) -> bool {
        let Some(set) = set.or_else(|| self.sets.get(section).map(|[_, last]| *last)) else {
            return true;
        };
        let sets = self.sets.entry(section).or_insert([set; 2]);
        let first = sets[0];
        sets[1] = set;
        if first != set {
            self.note_once(section, || {
                format!(
                    "{section} has several sets: {} is used, and not {}",
                    quote(first),
                    quote(set)
                )
            });
        }
        first == set
    }
}
