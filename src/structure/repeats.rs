//! Rows that say what another says, as those of a variable or a constraint that is given twice.

use crate::linalg::products::Columns;
use crate::number::irregular;
use crate::problem::Lcp;

/// For each row of [M d], the first that `counts` and is equal to it or opposite, and the sign between them.
/// A row that does not count has itself. `None` if all have.
pub(crate) fn repeated_rows(problem: &Lcp, counts: &[bool]) -> Option<Vec<(usize, f64)>> {
    let (m, d, n) = (Columns::of(problem.m()), problem.d(), problem.n());
    let (mut sums, mut lengths) = (d.to_vec(), vec![0_usize; n]);
    problem.m().for_each_nonzero(|i, j, value| {
        sums[i] += value * irregular(j);
        lengths[i] += 1;
    });
    let key = |&i: &usize| (sums[i].abs().to_bits(), lengths[i]);
    let mut rows: Vec<usize> = (0..n).filter(|&i| counts[i]).collect();
    rows.sort_by_cached_key(key);
    let mut firsts: Vec<(usize, f64)> = (0..n).map(|i| (i, 1.0)).collect();
    for alike in rows.chunk_by(|a, b| key(a) == key(b)) {
        for &i in &alike[1..] {
            let sign = sums[i].signum() * sums[alike[0]].signum();
            if d[i] == sign * d[alike[0]] {
                firsts[i] = (alike[0], sign);
            }
        }
    }
    // Equal sums may be chance.
    problem.m().for_each_nonzero(|i, j, value| {
        let (first, sign) = firsts[i];
        if first != i && value != sign * m.column(j).entry(first) {
            firsts[i] = (i, 1.0);
        }
    });
    (0..n).any(|i| firsts[i].0 != i).then_some(firsts)
}

#[cfg(test)]
mod tests {
    use nalgebra::dmatrix;

    use super::*;

    #[test]
    fn a_row_repeats_only_with_its_constant_and_its_last_digit() {
        let firsts = |entry: f64, constant: f64, counts: bool| {
            let m = dmatrix![1e-9, 2.0, 0.0; 0.0, 1.0, 1.0; -entry, -2.0, 0.0];
            repeated_rows(&Lcp::new(m, &[1e-9, 0.0, -constant]).unwrap(), &[counts, true, true])
        };
        let near = 1e-9_f64.next_up();
        assert_eq!(firsts(1e-9, 1e-9, true), Some(vec![(0, 1.0), (1, 1.0), (0, -1.0)]));
        assert_eq!(firsts(near, 1e-9, true), None);
        assert_eq!(firsts(1e-9, near, true), None);
        assert_eq!(firsts(1e-9, 1e-9, false), None);
    }
}
