//! A matrix as `scipy.sparse.save_npz` writes it.

use super::archive::Archive;
use crate::io::array::Array;
use crate::io::error::{ReadError, Result};
use crate::io::names::Keys;
use crate::io::source::reserve;
use crate::problem::Entries;
use crate::program::Scalar;

/// The place of each stored number. `None` is padding.
type Places = Vec<Option<(usize, usize)>>;

/// Whether `keys` are those of a sparse matrix. If so, they count as read.
pub(super) fn take_members(keys: &mut Keys) -> bool {
    let own = "format shape data indptr indices offsets coords row col _is_array";
    let is_sparse = own.split(' ').take(3).all(|name| keys.has(name));
    own.split(' ').filter(|_| is_sparse).for_each(|name| drop(keys.take(&[name])));
    is_sparse
}

pub(super) fn parse<T: Scalar>(archive: &mut Archive<'_>) -> Result<Array<T>> {
    let format = archive.named("format", |npy| Ok(npy.text()))?;
    let (rows, columns, is_flat) = match *indices(archive, "shape")? {
        [rows, columns] => (rows, columns, false),
        [columns] => (1, columns, true),
        _ => return Err(ReadError::new("a sparse array must have 1 or 2 dimensions")),
    };
    let (values, is_boolean, layout) =
        archive.named("data", |npy| Ok((npy.numbers::<T>()?, npy.is_boolean(), npy.shape)))?;
    let mut places = Places::new();
    reserve(&mut places, values.len())?;
    match (format.as_str(), &*layout) {
        ("csr", &[stored]) => places.extend(compressed(archive, rows, stored)?.map(Some)),
        ("csc", &[stored]) => {
            places.extend(compressed(archive, columns, stored)?.map(|(j, i)| Some((i, j))));
        }
        ("coo", &[stored]) => places.extend(coordinates(archive, stored, is_flat)?.map(Some)),
        ("bsr", &[blocks, height, width]) if height > 0 && width > 0 => {
            for (i, j) in compressed(archive, rows / height, blocks)? {
                let column = |k: usize| j.saturating_mul(width).saturating_add(k % width);
                places
                    .extend((0..height * width).map(|k| Some((i * height + k / width, column(k)))));
            }
        }
        ("dia", &[diagonals, length]) => {
            let offsets = archive.named("offsets", |npy| npy.integers::<isize>())?;
            check_count("offsets", offsets.len(), diagonals)?;
            for offset in offsets {
                let row = |j: usize| j.checked_sub_signed(offset).filter(|&i| i < rows);
                places.extend((0..length).map(|j| row(j).filter(|_| j < columns).map(|i| (i, j))));
            }
        }
        _ => return Err(ReadError::expected("csr, csc, coo, bsr or dia with its data", &format)),
    }
    let mut array = Array::sparse((rows, columns), places.into_iter(), values)?;
    if let (true, Entries::Sparse(triplets)) = (is_boolean, &mut array.entries) {
        // Repeated entries add up, but in SciPy True and True make True.
        triplets.retain(|(.., value)| *value != T::zero());
        triplets.sort_unstable_by_key(|&(i, j, _)| (j, i));
        triplets.dedup_by_key(|&mut (i, j, _)| (j, i));
    }
    Ok(array)
}

fn indices(archive: &mut Archive<'_>, name: &str) -> Result<Vec<usize>> {
    archive.named(name, |npy| npy.integers())
}

fn check_count(name: &str, found: usize, expected: usize) -> Result<()> {
    let message = || ReadError::new(format!("{name} has {found} entries, but needs {expected}"));
    if found == expected { Ok(()) } else { Err(message()) }
}

/// The compressed index and the other one, for each of `stored` entries.
fn compressed(
    archive: &mut Archive<'_>,
    lanes: usize,
    stored: usize,
) -> Result<impl Iterator<Item = (usize, usize)> + use<>> {
    let (starts, others) = (indices(archive, "indptr")?, indices(archive, "indices")?);
    check_count("indptr", starts.len(), lanes.saturating_add(1))?;
    check_count("indices", others.len(), stored)?;
    if starts[0] != 0 || !starts.is_sorted() || starts[lanes] > stored {
        return Err(ReadError::new(format!("indptr must rise from 0 to at most {stored}")));
    }
    let lane = move |i: usize| std::iter::repeat_n(i, starts[i + 1] - starts[i]);
    Ok((0..lanes).flat_map(lane).zip(others))
}

fn coordinates(
    archive: &mut Archive<'_>,
    stored: usize,
    is_flat: bool,
) -> Result<impl Iterator<Item = (usize, usize)> + use<>> {
    let (rows, columns) = if archive.names().contains(&"coords") {
        let mut first = indices(archive, "coords")?;
        let second = first.split_off(stored.min(first.len()));
        if is_flat { (vec![0; stored], first) } else { (first, second) }
    } else {
        (indices(archive, "row")?, indices(archive, "col")?)
    };
    check_count("row", rows.len(), stored)?;
    check_count("col", columns.len(), stored)?;
    Ok(rows.into_iter().zip(columns))
}
