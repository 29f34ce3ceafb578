//! The program as far as it has been read.

mod sections;

use std::collections::{HashMap, HashSet};

use super::bounds::{Bound, Kind, Row};
use super::fields::Fields;
use super::quadratic::Quadratic;
use super::writers::Preamble;
use crate::io::decimal;
use crate::io::error::{ReadError, Result, quote};
use crate::io::loaded::Loaded;
use crate::io::names::listed;
use crate::io::source::push;
use crate::program::{ProgramData, Scalar};

/// Where a row's entries go.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Target {
    Objective,
    Row(usize),
}

pub(super) struct Draft<'a, T> {
    pub(super) quadratic: Quadratic<T>,
    program: ProgramData<T>,
    rows: Vec<Row<T>>,
    bounds: Vec<Bound<T>>,
    row_places: HashMap<&'a str, Target>,
    column_places: HashMap<&'a str, usize>,
    /// The columns that only BOUNDS or Q name.
    undeclared: Vec<&'a str>,
    bounded_twice: Vec<&'a str>,
    /// The entries of the last column; of all columns, once one has been taken up again.
    given: HashSet<(Target, usize)>,
    is_scattered: bool,
    objective: Option<&'a str>,
    is_maximum: Option<bool>,
    /// The objective's right-hand side, which gives its constant.
    constant: Option<T>,
    /// The first name of the last line, which a blank field repeats.
    last_column: Option<&'a str>,
    /// Whether the columns stand between the markers of integers.
    is_integer: bool,
    /// The first and the last set that each section names. Others are alternatives to the first.
    sets: HashMap<&'static str, [&'a str; 2]>,
    /// The first note on each topic.
    notes: Vec<(&'static str, String)>,
}

impl<'a, T: Scalar> Draft<'a, T> {
    pub(super) fn new() -> Self {
        Self {
            quadratic: Quadratic::new(),
            program: ProgramData::linear(Vec::new()),
            rows: Vec::new(),
            bounds: Vec::new(),
            row_places: HashMap::new(),
            column_places: HashMap::new(),
            undeclared: Vec::new(),
            bounded_twice: Vec::new(),
            given: HashSet::new(),
            is_scattered: false,
            objective: None,
            is_maximum: None,
            constant: None,
            last_column: None,
            is_integer: false,
            sets: HashMap::new(),
            notes: Vec::new(),
        }
    }

    pub(super) fn sense(&mut self, fields: Fields<'a>) -> Result<()> {
        let word = fields.data(1, |_| false).join(" ").to_ascii_uppercase();
        let is_maximum = match word.as_str() {
            "MAX" | "MAXIMIZE" | "MAXIMISE" => true,
            "MIN" | "MINIMIZE" | "MINIMISE" => false,
            _ => return Err(fields.expected("MIN or MAX")),
        };
        match self.is_maximum.replace(is_maximum) == Some(!is_maximum) {
            true => Err(ReadError::new("OBJSENSE says both MIN and MAX; keep one")),
            false => Ok(()),
        }
    }

    pub(super) fn note_once(&mut self, topic: &'static str, note: impl FnOnce() -> String) {
        if self.notes.iter().all(|(noted, _)| *noted != topic) {
            self.notes.push((topic, note()));
        }
    }

    pub(super) fn has_row(&self, name: &str) -> bool {
        self.row_places.contains_key(name)
    }

    pub(super) fn has_column(&self, name: &str) -> bool {
        self.column_places.contains_key(name)
    }

    pub(super) fn name_objective(&mut self, name: &'a str) -> Result<()> {
        match self.objective.replace(name) {
            Some(earlier) if earlier != name => {
                Err(ReadError::new("OBJNAME must come once, and before ROWS"))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn is_objective(&self, name: &str) -> bool {
        self.objective == Some(name)
    }

    pub(super) fn row(&mut self, fields: Fields<'a>) -> Result<()> {
        let &[kind, name] = fields.data(2, |_| false) else {
            return Err(fields.expected("a row's type and name"));
        };
        let kind = Kind::parse(kind)?;
        let target = if kind == Kind::Free && *self.objective.get_or_insert(name) == name {
            Target::Objective
        } else {
            push(&mut self.rows, Row::new(kind))?;
            push(&mut self.program.row_names, name.into())?;
            Target::Row(self.rows.len() - 1)
        };
        self.row_places.try_reserve(1)?;
        match self.row_places.insert(name, target) {
            Some(_) => Err(ReadError::new(format!("the row {} is declared twice", quote(name)))),
            None => Ok(()),
        }
    }

    pub(super) fn column(&mut self, fields: Fields<'a>) -> Result<()> {
        let is_word = |field: &str, word| field.trim_matches('\'').eq_ignore_ascii_case(word);
        let above = self.last_column.filter(|_| fields.is_nameless);
        let (name, pairs) = match *fields.data(2, |name| self.has_row(name)) {
            [_, marker, kind] if is_word(marker, "MARKER") && is_word(kind, "INTORG") => {
                self.is_integer = true;
                return Ok(());
            }
            [_, marker, kind] if is_word(marker, "MARKER") && is_word(kind, "INTEND") => {
                self.is_integer = false;
                return Ok(());
            }
            [name, ref pairs @ ..] if matches!(pairs.len(), 2 | 4) => (name, pairs),
            ref pairs if let (Some(name), 2 | 4) = (above, pairs.len()) => (name, pairs),
            _ => return Err(fields.expected("a column, then one or two rows with their values")),
        };
        if self.is_integer {
            return Err(super::bounds::not_continuous(name, "an integer"));
        }
        let j = self.declare_column(name)?;
        self.last_column = Some(name);
        for &[row, value] in pairs.as_chunks().0 {
            let (target, value) = (self.find_row(row)?, decimal::finite(value)?);
            self.given.try_reserve(1)?;
            if !self.given.insert((target, j)) {
                return Err(twice(format!("the entry of {} in {}", quote(name), quote(row))));
            }
            match target {
                Target::Objective => self.program.c[j] = value,
                Target::Row(i) => push(&mut self.program.a, (i, j, value))?,
            }
        }
        Ok(())
    }

    fn declare_column(&mut self, name: &'a str) -> Result<usize> {
        self.column_places.try_reserve(1)?;
        let j = *self.column_places.entry(name).or_insert(self.bounds.len());
        if j == self.bounds.len() {
            push(&mut self.bounds, Bound::new())?;
            push(&mut self.program.c, T::zero())?;
            push(&mut self.program.variable_names, name.into())?;
            if !self.is_scattered {
                self.given = HashSet::new();
            }
        } else if j + 1 < self.bounds.len() && !std::mem::replace(&mut self.is_scattered, true) {
            let ProgramData { a, c, .. } = &self.program;
            self.given.try_reserve(a.len() + c.len())?;
            self.given.extend(a.iter().map(|&(i, j, _)| (Target::Row(i), j)));
            let costs = (0..c.len()).filter(|&j| c[j] != T::zero());
            self.given.extend(costs.map(|j| (Target::Objective, j)));
        }
        Ok(j)
    }

    fn find_row(&self, name: &str) -> Result<Target> {
        let place = self.row_places.get(name).copied();
        place.ok_or_else(|| ReadError::expected("a row that ROWS declares", name))
    }

    /// HiGHS, Pyomo, OR-Tools and lp_solve leave a column with no linear entry out of COLUMNS.
    fn find_column(&mut self, name: &'a str) -> Result<usize> {
        if let Some(&j) = self.column_places.get(name) {
            return Ok(j);
        }
        push(&mut self.undeclared, name)?;
        self.declare_column(name)
    }

    pub(super) fn finish(self, preamble: &Preamble<'_>) -> Result<Loaded<T>> {
        let Self { mut program, notes, .. } = self;
        let mut notes: Vec<String> = notes.into_iter().map(|(_, note)| note).collect();
        // A misspelt name looks the same.
        notes.extend(listed(&self.undeclared).map(|(list, verb)| {
            format!("{list} {verb} not in COLUMNS; such a name is taken as a variable with no linear terms")
        }));
        notes.extend(listed(&self.bounded_twice).map(|(list, verb)| {
            format!("{list} {verb} given a bound twice; the last one counts, where HiGHS keeps the first")
        }));
        if let Some(name) = self.objective
            && self.row_places.get(name) != Some(&Target::Objective)
        {
            return Err(ReadError::expected("OBJNAME to name a row of type N", name));
        }
        preamble.settle(&mut program, (self.is_maximum, self.constant), &mut notes);
        program.q = self.quadratic.finish(&program.variable_names, &mut notes)?;
        for (row, name) in self.rows.into_iter().zip(&program.row_names) {
            push(&mut program.rows, row.limits().map_err(|error| error.within(quote(name)))?)?;
        }
        program.bounds = Bound::finish(self.bounds, &program.variable_names, &mut notes);
        Ok(Loaded { notes, ..program.into() })
    }
}

fn twice(what: String) -> ReadError {
    ReadError::new(format!("{what} is given twice; keep one"))
}
