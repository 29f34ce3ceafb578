//! Matrix Market, in all its real forms.

use super::array::Array;
use super::decimal::{count, finite};
use super::error::{ReadError, Result};
use super::source::{lines, push};
use crate::problem::Entries;
use crate::program::Scalar;

const BANNER: &str = "a first line like \"%%MatrixMarket matrix coordinate real general\"";

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
}

struct Header {
    is_vector: bool,
    is_dense: bool,
    is_pattern: bool,
    symmetry: Symmetry,
}

/// Whether the comments that open `text` hold the banner.
pub(super) fn is_matrix_market(text: &str) -> bool {
    text.lines().take_while(|line| is_comment(line)).any(is_banner)
}

/// Whether `line` is the first line of a Matrix Market file.
fn is_banner(line: &str) -> bool {
    let word = line.trim_start().strip_prefix('%').map(|rest| rest.trim_start_matches(['%', ' ']));
    word.and_then(|word| word.get(..12))
        .is_some_and(|word| word.eq_ignore_ascii_case("MatrixMarket"))
}

/// Whether `line` holds no data.
fn is_comment(line: &str) -> bool {
    matches!(line.trim_start().as_bytes(), [] | [b'%' | b'#', ..])
}

impl Header {
    fn parse(line: &str) -> Result<Self> {
        if !is_banner(line) {
            return Err(ReadError::expected(BANNER, line));
        }
        let line = line.to_ascii_lowercase();
        let mut words = line.trim_start_matches(['%', ' ', '\t']).split_whitespace().skip(1);
        let mut choose = |choices: &[&'static str]| {
            let word = words.next().unwrap_or_default();
            let choice = choices.iter().copied().find(|&choice| choice == word);
            choice.ok_or_else(|| ReadError::expected(choices.join(" or "), word))
        };
        let is_vector = choose(&["matrix", "vector"])? == "vector";
        let is_dense = choose(&["coordinate", "array"])? == "array";
        let fields = ["real", "double", "integer", "unsigned-integer", "pattern"];
        let is_pattern = choose(&fields[..if is_dense { 4 } else { 5 }])? == "pattern";
        let symmetry = match choose(&["general", "symmetric", "skew-symmetric", "hermitian"])? {
            "general" => Symmetry::General,
            "skew-symmetric" => Symmetry::Skew,
            _ => Symmetry::Symmetric,
        };
        Ok(Self { is_vector, is_dense, is_pattern, symmetry })
    }

    /// The rows, the columns and the number of entries that must follow.
    fn size(&self, line: &str) -> Result<(usize, usize, usize)> {
        let mut words = words(line);
        let mut next = |what| count(words.next().unwrap_or_default(), what);
        let rows = next("the number of rows")?;
        let columns = if self.is_vector { 1 } else { next("the number of columns")? };
        if self.symmetry != Symmetry::General && rows != columns {
            let message = format!("a matrix with symmetry must be square, not {rows} by {columns}");
            return Err(ReadError::new(message));
        }
        let entries = match self.symmetry {
            _ if !self.is_dense => next("the number of entries")?,
            Symmetry::General => rows.saturating_mul(columns),
            Symmetry::Symmetric => rows.saturating_mul(rows.saturating_add(1)) / 2,
            Symmetry::Skew => rows.saturating_mul(rows.saturating_sub(1)) / 2,
        };
        end(words).map(|()| (rows, columns, entries))
    }
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split_whitespace().take_while(|word| !word.starts_with(['%', '#']))
}

fn end<'a>(mut words: impl Iterator<Item = &'a str>) -> Result<()> {
    words.next().map_or(Ok(()), |word| Err(ReadError::expected("the end of the line", word)))
}

/// Reads a matrix. Repeated entries add up, and a stored triangle is mirrored.
pub(super) fn parse<T: Scalar>(text: &str) -> Result<Array<T>> {
    let mut lines = lines(text).skip_while(|(_, line)| is_comment(line) && !is_banner(line));
    let (number, banner) = lines.next().unwrap_or((1, ""));
    let header = Header::parse(banner).map_err(|error| error.at(number))?;
    let mut lines = lines.filter(|(_, line)| !is_comment(line));
    let (size_line, size) = lines.next().unwrap_or((number + 1, ""));
    let (rows, columns, promised) = header.size(size).map_err(|error| error.at(size_line))?;
    let check_count = |found: usize| {
        let message = format!("the size line promises {promised} entries, but {found} follow");
        if found == promised { Ok(()) } else { Err(ReadError::new(message).at(size_line)) }
    };
    if header.is_dense {
        let mut values = Vec::new();
        for (number, line) in lines {
            let mut words = words(line);
            let value = finite(words.next().unwrap_or_default());
            push(&mut values, value.map_err(|error| error.at(number))?)?;
            // A matrix typed as rows under an array header would be read as its transpose.
            if rows > 1 && columns > 1 {
                end(words).map_err(|error| error.within("one entry a line").at(number))?;
            } else {
                for word in words {
                    push(&mut values, finite(word).map_err(|error| error.at(number))?)?;
                }
            }
        }
        check_count(values.len())?;
        return Ok(Array::by_columns(rows, columns, unfold(values, rows, header.symmetry)));
    }
    let mut triplets = Vec::new();
    for (number, line) in lines {
        let triplet = entry(&header, line, rows, columns).map_err(|error| error.at(number))?;
        push(&mut triplets, triplet)?;
    }
    check_count(triplets.len())?;
    mirror(&mut triplets, header.symmetry)?;
    Ok(Array { rows, columns, entries: Entries::Sparse(triplets) })
}

fn entry<T: Scalar>(
    header: &Header,
    line: &str,
    rows: usize,
    columns: usize,
) -> Result<(usize, usize, T)> {
    let mut words = words(line);
    let mut index = |name: &str, size: usize| {
        let word = words.next().unwrap_or_default();
        match word.parse::<usize>() {
            Ok(index) if (1..=size).contains(&index) => Ok(index - 1),
            _ => Err(ReadError::expected(format!("a {name} from 1 to {size}"), word)),
        }
    };
    let i = index("row", rows)?;
    let j = if header.is_vector { 0 } else { index("column", columns)? };
    let value = match header.is_pattern {
        true => T::from_integer(1),
        false => finite(words.next().unwrap_or_default())?,
    };
    if header.symmetry == Symmetry::Skew && i == j && value != T::zero() {
        return Err(ReadError::new("the diagonal of a skew-symmetric matrix must be 0"));
    }
    end(words).map(|()| (i, j, value))
}

fn image<T: Scalar>(value: &T, symmetry: Symmetry) -> T {
    if symmetry == Symmetry::Skew { -value.clone() } else { value.clone() }
}

/// The whole matrix from its lower triangle, both column by column.
fn unfold<T: Scalar>(triangle: Vec<T>, n: usize, symmetry: Symmetry) -> Vec<T> {
    if symmetry == Symmetry::General {
        return triangle;
    }
    let below = usize::from(symmetry == Symmetry::Skew);
    let places = (0..n).flat_map(|j| (j + below..n).map(move |i| (i, j)));
    let mut values = vec![T::zero(); n * n];
    for ((i, j), value) in places.zip(triangle) {
        values[i * n + j] = image(&value, symmetry);
        values[j * n + i] = value;
    }
    values
}

fn mirror<T: Scalar>(triplets: &mut Vec<(usize, usize, T)>, symmetry: Symmetry) -> Result<()> {
    if symmetry == Symmetry::General {
        return Ok(());
    }
    // Either triangle may hold an entry. If both do, mirroring would silently double it.
    let upper: std::collections::HashSet<_> =
        triplets.iter().filter(|(i, j, _)| i < j).map(|&(i, j, _)| (j, i)).collect();
    for k in 0..triplets.len() {
        let (i, j, value) = &triplets[k];
        if upper.contains(&(*i, *j)) {
            let (i, j) = (i + 1, j + 1);
            return Err(ReadError::new(format!(
                "the header says that one triangle is stored, but both ({i}, {j}) and ({j}, {i}) \
                 are given; for a whole matrix the header must say \"general\""
            )));
        }
        if i != j {
            let mirrored = (*j, *i, image(value, symmetry));
            push(triplets, mirrored)?;
        }
    }
    Ok(())
}
