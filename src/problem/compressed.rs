//! Sparse matrices from their parts. nalgebra's own checks take as long as several products.

use nalgebra_sparse::CscMatrix;
use nalgebra_sparse::pattern::SparsityPattern;

/// The matrix of this `height` whose columns begin at `starts`. Their entries may come in any order,
/// and repeated ones add up. `None` if the parts do not fit each other.
#[doc(hidden)]
pub fn from_columns(
    height: usize,
    mut starts: Vec<usize>,
    mut rows: Vec<usize>,
    mut values: Vec<f64>,
) -> Option<CscMatrix<f64>> {
    let fits = (starts.first(), starts.last()) == (Some(&0), Some(&rows.len()))
        && starts.is_sorted()
        && rows.iter().all(|&i| i < height)
        && rows.len() == values.len();
    fits.then_some(())?;
    // The columns are in order if the rows fail to rise only where a column begins.
    let falls = rows.windows(2).filter(|pair| pair[0] >= pair[1]).count();
    let begins_with_fall = |ends: &&[usize]| {
        let at = |k: usize| rows.get(k).copied();
        (ends[0] < ends[1]) & (at(ends[0].wrapping_sub(1)) >= at(ends[0]))
    };
    if falls != starts.windows(2).filter(begins_with_fall).count() {
        sort_columns(&mut starts, &mut rows, &mut values);
    }
    let width = starts.len() - 1;
    // SAFETY: the starts rise from 0 to the number of entries, and each column's rows rise strictly
    // and are below the height. That is all that the checked constructor asks.
    let pattern =
        unsafe { SparsityPattern::from_offset_and_indices_unchecked(width, height, starts, rows) };
    CscMatrix::try_from_pattern_and_values(pattern, values).ok()
}

fn sort_columns(starts: &mut [usize], rows: &mut Vec<usize>, values: &mut Vec<f64>) {
    let (mut column, mut from, mut end) = (Vec::new(), 0, 0);
    for to in &mut starts[1..] {
        column.clear();
        column.extend((from..*to).map(|k| (rows[k], values[k])));
        column.sort_by_key(|entry| entry.0);
        for repeated in column.chunk_by(|a, b| a.0 == b.0) {
            (rows[end], values[end]) = (repeated[0].0, repeated.iter().map(|it| it.1).sum());
            end += 1;
        }
        from = std::mem::replace(to, end);
    }
    rows.truncate(end);
    values.truncate(end);
}

/// The matrix with these `entries`, which lie within it. Repeated ones add up.
pub(crate) fn compress(
    rows: usize,
    columns: usize,
    entries: &[(usize, usize, f64)],
) -> CscMatrix<f64> {
    let mut starts = vec![0; columns + 2];
    entries.iter().for_each(|&(_, j, _)| starts[j + 2] += 1);
    (2..columns + 2).for_each(|j| starts[j] += starts[j - 1]);
    let (mut indices, mut values) = (vec![0; entries.len()], vec![0.0; entries.len()]);
    for &(i, j, value) in entries {
        let next = &mut starts[j + 1];
        (indices[*next], values[*next]) = (i, value);
        *next += 1;
    }
    starts.pop();
    from_columns(rows, starts, indices, values).expect("the entries lie within the matrix")
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;

    use super::*;
    use crate::number::irregular;

    #[test]
    fn columns_in_any_order_give_a_matrix_that_passes_the_full_check() {
        for seed in 0..3000 {
            let draw = |k: usize, limit: usize| (irregular(40 * seed + k) * 1e6) as usize % limit;
            let (height, width) = (1 + draw(0, 5), 1 + draw(1, 5));
            let entry = |k: usize| (draw(3 + 2 * k, height), draw(4 + 2 * k, width), k as f64);
            let entries: Vec<_> = (0..draw(2, 8)).map(entry).collect();
            let (found, mut dense) =
                (compress(height, width, &entries), DMatrix::zeros(height, width));
            entries.iter().for_each(|&(i, j, value)| dense[(i, j)] += value);
            let (starts, rows, values) = found.disassemble();
            let checked = CscMatrix::try_from_csc_data(height, width, starts, rows, values);
            assert_eq!(checked.ok().as_ref().map(DMatrix::from), Some(dense), "seed {seed}");
        }
    }

    #[test]
    fn parts_that_do_not_fit_are_refused() {
        let bad: [(&[usize], &[usize]); 5] =
            [(&[], &[]), (&[1, 1], &[0]), (&[0, 2], &[0]), (&[0, 2, 1], &[0]), (&[0, 1], &[2])];
        for (starts, rows) in bad {
            let found = from_columns(2, starts.into(), rows.into(), vec![1.0; rows.len()]);
            assert_eq!(found, None, "{starts:?} {rows:?}");
        }
    }
}
