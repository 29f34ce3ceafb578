//! Linear and quadratic programs in MPS and QPS, fixed and free.

mod bounds;
mod draft;
mod fields;
mod quadratic;
mod writers;

use draft::Draft;
use fields::{Fields, Layout, is_comment};
use quadratic::Triangles;
use writers::Preamble;

use super::decimal;
use super::error::{ReadError, Result, quote};
use super::loaded::Loaded;
use super::source::lines;
use crate::program::Scalar;

/// Sections that state more than a continuous program with linear constraints.
const REFUSED: [&str; 9] = [
    "SOS",
    "SETS",
    "QCMATRIX",
    "CSECTION",
    "INDICATORS",
    "GENCONS",
    "PWLOBJ",
    "LAZYCONS",
    "USERCUTS",
];

#[derive(Clone, Copy, PartialEq)]
enum Section {
    /// After a bare NAME, whose name may stand on the next line.
    Name,
    Named,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    Rhs,
    Ranges,
    Bounds,
    Quadratic(Triangles),
    Refused(&'static str),
    End,
}

impl Section {
    /// The section that `line` opens, and the rest of the line.
    fn opened_by(line: &str, current: Option<Self>) -> Option<(Self, &str)> {
        let (word, rest) = line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
        let rest = Some(rest.trim()).filter(|rest| !rest.starts_with(['*', '$'])).unwrap_or("");
        // Free format may leave data unindented, and may name a set "RHS" or a column "NAME".
        let words = rest.split_whitespace().take(2).count();
        let is_indented = line.starts_with(char::is_whitespace);
        if current.is_some() && (words > 1 || (words == 1 && is_indented)) {
            return None;
        }
        let section = match word.to_ascii_uppercase().as_str() {
            "NAME" => return Some((if rest.is_empty() { Self::Name } else { Self::Named }, "")),
            "OBJSENSE" | "OBJSENS" => Self::Sense,
            "OBJNAME" => Self::ObjectiveName,
            "ROWS" => Self::Rows,
            "COLUMNS" => Self::Columns,
            "RHS" => Self::Rhs,
            "RANGES" => Self::Ranges,
            "BOUNDS" => Self::Bounds,
            "QUADOBJ" | "QUADS" | "HESSIAN" => Self::Quadratic(Triangles::UsuallyOne),
            "QMATRIX" => Self::Quadratic(Triangles::Both),
            "QSECTION" => Self::Quadratic(Triangles::Either),
            "ENDATA" => Self::End,
            other => Self::Refused(REFUSED.into_iter().find(|&name| name == other)?),
        };
        Some((section, rest))
    }
}

/// Whether `text` begins as an MPS file does.
pub(super) fn is_mps(text: &str) -> bool {
    let first = text.lines().find(|line| !is_comment(line));
    first.is_some_and(|line| Section::opened_by(line, None).is_some())
}

/// Reads a program, with fields between blanks or, if that fails, in the fixed columns.
pub(super) fn parse<T: Scalar>(text: &str) -> Result<Loaded<T>> {
    parse_as(text, Layout::Free).or_else(|free| {
        // The layout that reads further is the one that was meant.
        let reach = |error: &ReadError| error.line.unwrap_or(usize::MAX);
        parse_as(text, Layout::Fixed)
            .map_err(|fixed| if reach(&fixed) > reach(&free) { fixed } else { free })
    })
}

fn parse_as<T: Scalar>(text: &str, layout: Layout) -> Result<Loaded<T>> {
    let (mut draft, mut section, mut last) = (Draft::new(), None, 1);
    for (number, line) in lines(text) {
        if is_comment(line)
            && !is_named_with_hash(&mut draft, section, line).map_err(|it| it.at(number))?
        {
            continue;
        }
        last = number;
        let outcome = match (Section::opened_by(line, section), section) {
            (Some((Section::End, _)), Some(Section::End)) => Ok(()),
            (None, Some(Section::End)) => {
                draft.note_once("ENDATA", || {
                    format!("the text after ENDATA, from line {number}, is ignored")
                });
                Ok(())
            }
            (Some(_), Some(Section::End)) => {
                Err(ReadError::new("a section follows ENDATA; move it before ENDATA, or remove it"))
            }
            (Some((opened, rest)), _) => {
                section = Some(opened);
                open(&mut draft, opened, rest)
            }
            (None, Some(Section::Name)) => {
                section = Some(Section::Named);
                Ok(())
            }
            (None, _) => read_line(&mut draft, section, line, layout),
        };
        outcome.map_err(|error| error.at(number))?;
    }
    if section != Some(Section::End) {
        return Err(ReadError::new("expected ENDATA, but the file ends; is it cut short?").at(last));
    }
    draft.finish(&Preamble::of(text))
}

/// Whether a line that begins with `#` is data. Some people write comments so, but MPS has none
/// such, and a name may begin with any mark.
fn is_named_with_hash<T: Scalar>(
    draft: &mut Draft<'_, T>,
    section: Option<Section>,
    line: &str,
) -> Result<bool> {
    let mut words = line.split_whitespace();
    let Some(name) = words.next().filter(|name| name.len() > 1 && name.starts_with('#')) else {
        return Ok(false);
    };
    let (other, has_value) =
        (words.next().unwrap_or(""), words.next().is_some_and(decimal::is_number));
    let is_column = match section {
        Some(Section::Quadratic(_)) if has_value && (draft.has_column(other) || other == name) => {
            true
        }
        Some(Section::Columns) if has_value && draft.has_row(other) => true,
        Some(Section::Rhs | Section::Ranges) if has_value && draft.has_row(other) => false,
        _ => return Ok(false),
    };
    if !is_column || (draft.has_column(&name[1..]) && !draft.has_column(name)) {
        let advice = "begin a comment with *, or put a blank before a name";
        return Err(ReadError::new(format!(
            "{} may be a name, or begin a comment; {advice}",
            quote(name)
        )));
    }
    draft
        .note_once("#", || format!("{} is read as a column; a comment begins with *", quote(name)));
    Ok(true)
}

fn open<'a, T: Scalar>(draft: &mut Draft<'a, T>, section: Section, rest: &'a str) -> Result<()> {
    match section {
        Section::Quadratic(_) if !rest.is_empty() && !draft.is_objective(rest) => {
            Err(ReadError::new(format!("{} is not the objective, so must be linear", quote(rest))))
        }
        Section::Quadratic(triangles) => draft.quadratic.open(triangles),
        Section::Sense | Section::ObjectiveName if !rest.is_empty() => {
            read_line(draft, Some(section), rest, Layout::Free)
        }
        _ => Ok(()),
    }
}

fn read_line<'a, T: Scalar>(
    draft: &mut Draft<'a, T>,
    section: Option<Section>,
    line: &'a str,
    layout: Layout,
) -> Result<()> {
    let fields = || Fields::split(line, layout);
    match section {
        // Some writers open every section, and an empty one asks for nothing.
        Some(Section::Refused(name)) => Err(ReadError::new(format!(
            "the section {name} is not supported: variables must be continuous, constraints linear"
        ))),
        Some(Section::Sense) => draft.sense(Fields::split(line, Layout::Free)?),
        Some(Section::ObjectiveName) => draft.name_objective(line.trim()),
        Some(Section::Named) | None => Err(ReadError::expected("a section such as ROWS", line)),
        _ if !line.trim().contains(char::is_whitespace) => {
            Err(ReadError::expected("a known section, or a line of data", line.trim()))
        }
        Some(Section::Rows) => draft.row(Fields::of_row(line, layout)?),
        Some(Section::Columns) => draft.column(fields()?),
        Some(Section::Rhs) => draft.right_hand_side(fields()?),
        Some(Section::Ranges) => draft.range(fields()?),
        Some(Section::Bounds) => draft.bound(fields()?),
        _ => draft.product(fields()?),
    }
}
