//! Siconos's storage kind 2: a matrix as CSparse prints it, counted from 0.

use super::words::Words;
use crate::io::decimal::finite;
use crate::io::error::{ReadError, Result};
use crate::io::source::push;
use crate::problem::Entries;
use crate::program::Scalar;

impl<'a, I: Iterator<Item = (usize, &'a str)>> Words<I> {
    pub(super) fn sparse<T: Scalar>(&mut self, n: usize) -> Result<Entries<T>> {
        // The other forms hold half of a matrix, or its transpose, and are printed like these.
        self.count("the sparse form: 1 for triplets, or 2 for columns", |form| {
            form == 1 || form == 2
        })?;
        self.take();
        let line = self.line;
        while self.words.next_if(|&(number, _)| number == line).is_some() {}
        let is_triplets = self.words.next_if(|&(_, word)| word == "triplet:").is_some();
        self.literal(&format!("{n}-by-{n},"))?;
        self.literal("nzmax:")?;
        self.take();
        self.literal("nnz:")?;
        let stored =
            crate::io::decimal::count(self.take().trim_end_matches(','), "the number of entries")?;
        let mut triplets = Vec::new();
        if is_triplets {
            for _ in 0..stored {
                let (i, j) = (self.index("row", n)?, self.index("column", n)?);
                push(&mut triplets, (i, j, self.value()?))?;
            }
            return Ok(Entries::Sparse(triplets));
        }
        self.literal("1-norm:")?;
        self.take();
        for j in 0..n {
            let first = triplets.len();
            format!("col {j} : locations {first} to")
                .split(' ')
                .try_for_each(|word| self.literal(word))?;
            // An empty column ends one before it begins, which may be at −1.
            let word = self.take();
            let end = word.parse::<isize>().ok().and_then(|last| 1_usize.checked_add_signed(last));
            let least = if j + 1 == n { stored } else { first };
            let end = end.filter(|end| (least..=stored).contains(end));
            for _ in first..end.ok_or_else(|| {
                ReadError::expected(format!("locations that rise to nnz = {stored}"), word)
            })? {
                let i = self.index("row", n)?;
                push(&mut triplets, (i, j, self.value()?))?;
            }
        }
        Ok(Entries::Sparse(triplets))
    }

    fn literal(&mut self, due: &str) -> Result<()> {
        let word = self.take();
        if word == due { Ok(()) } else { Err(ReadError::expected(format!("{due:?}"), word)) }
    }

    fn index(&mut self, name: &str, n: usize) -> Result<usize> {
        let word = self.take();
        let index = word.parse().ok().filter(|&index| index < n);
        index.ok_or_else(|| ReadError::expected(format!("a {name} below {n}"), word))
    }

    fn value<T: Scalar>(&mut self) -> Result<T> {
        self.literal(":")?;
        finite(self.take())
    }
}
