//! What the matrix of a program's conditions knows of itself, so that no step has to find it again.

use std::sync::Arc;

use nalgebra_sparse::CscMatrix;

/// A sparse M is [Q, −Aᵀ; A, 0] with a symmetric Q.
#[derive(Clone, Debug)]
pub(crate) struct Saddle {
    /// The size of Q.
    pub(crate) variables: usize,
    /// The column of each entry. A program's columns are short and uneven, so one loop over all entries
    /// takes half the time of a loop for each.
    pub(crate) columns: Arc<Vec<u32>>,
}

impl Saddle {
    pub(super) fn new(m: &CscMatrix<f64>, variables: usize) -> Option<Self> {
        u32::try_from(m.ncols()).ok()?;
        let (mut columns, mut column) = (vec![0; m.nnz() + 1], 0);
        m.col_offsets()[1..].iter().for_each(|&end| columns[end] += 1);
        columns.pop();
        for begun in &mut columns {
            column += *begun;
            *begun = column;
        }
        Some(Self { variables, columns: columns.into() })
    }

    /// The factor of row `i` that makes M symmetric.
    #[inline]
    pub(crate) fn sign(&self, i: usize) -> f64 {
        if i < self.variables { 1.0 } else { -1.0 }
    }
}

#[cfg(test)]
mod tests {
    use crate::face::Instance;
    use crate::linalg::products::Columns;
    use crate::linalg::symmetrizer;
    use crate::number::irregular;
    use crate::presolve::{Analysis, Scaling, find_split_variables};
    use crate::problem::{Lcp, compress, exact_part};
    use crate::program::Program;
    use crate::run::{Limits, Options};
    use crate::structure::{irreducible_blocks, principal};

    /// With empty rows and columns, ranges, a split variable, and both exact and rounded parts.
    fn conditions(seed: usize) -> Lcp {
        let draw = |k: usize, limit: usize| (irregular(1000 * seed + k) * 1e9) as usize % limit;
        let value = |k: usize| [1.0, -2.0, 3.0, 40.0, -1.0, 5.0, irregular(k)][draw(k, 7)];
        let (n, rows) = (3 + draw(0, 20), 1 + draw(1, 12));
        let entry = |k: usize| (draw(100 + k, rows), 2 + draw(200 + k, n - 2), value(300 + k));
        let mut a: Vec<_> = (0..draw(2, 2 * n)).map(entry).collect();
        a.extend([(0, 0, 1.0), (0, 1, -1.0)]);
        let q = compress(n, n, &[(2, 2, 4.0), (2, n - 1, 1.0), (n - 1, 2, 1.0)]);
        let upper: Vec<f64> = (0..rows).map(|i| [1.0, 2.0, f64::INFINITY][draw(i, 3)]).collect();
        let program = Program::minimize(&vec![0.0; n]).unwrap().with_quadratic(q).unwrap();
        let program = program.with_constraints(compress(rows, n, &a), &vec![1.0; rows], &upper);
        program.unwrap().conditions().unwrap()
    }

    #[test]
    fn what_a_program_knows_is_what_its_matrix_shows() {
        let options = &Options::default();
        for seed in 0..300 {
            let known = &conditions(seed);
            let plain = Lcp::new(known.m().to_sparse(), known.d()).unwrap();
            let plain = &plain.with_bounds(known.lower(), known.upper()).unwrap();
            assert!(known.m().saddle().is_some() && plain.m().saddle().is_none());
            let x: Vec<f64> = (0..known.n()).map(|i| irregular(i) * (i % 3) as f64).collect();
            let facts = |problem: &Lcp| {
                let (m, mut blocks) = (Columns::of(problem.m()), irreducible_blocks(problem.m()));
                blocks.sort();
                let products = (m.affine(&x, problem.d()), m.affine_with_sizes(&x, problem.d()));
                (products, m.diagonal(), blocks, find_split_variables(problem))
            };
            assert_eq!(facts(known), facts(plain), "seed {seed}");
            let [own, found] = [known, plain].map(|problem| Scaling::of(problem).rows);
            approx::assert_relative_eq!(&own[..], &found[..], max_relative = 0.5);
            let (analysis, limits) = (&Analysis::default(), &Limits::new(options));
            let part = Instance::new(known, analysis, limits, 1e-8).exact_part();
            assert_eq!(part, exact_part(plain), "seed {seed}");
            let block = &principal(known.m(), &(1..known.n()).step_by(2).collect::<Vec<_>>());
            let (m, signs) = (Columns::of(block), symmetrizer(Columns::of(block)).unwrap());
            assert!(m.all_mirrored(|i, j, a, b| signs[i] * a == signs[j] * b), "seed {seed}");
        }
    }
}
