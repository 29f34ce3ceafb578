//! Siconos's `.dat`: a stream of numbers, with a dense, block or sparse matrix.

mod sparse;
mod words;

use words::Words;

use super::array::{self, Array};
use super::error::{ReadError, Result};
use super::source::{lines, push};
use crate::problem::{Entries, LcpData};
use crate::program::Scalar;

const RELAY: &str = "is a relay problem of Siconos, which is not read: lower and upper bounds follow d; \
                     move them to two files, and give those as --lower and --upper";
const MIXED: &str = "begins as a mixed problem of Siconos does, which is not read; save its M and q \
                     as two files, and give --lower with -inf for each free variable and 0 for the others";

impl<'a, I: Iterator<Item = (usize, &'a str)>> Words<I> {
    fn size(&mut self, n: usize) -> Result<()> {
        self.count(&format!("the number of rows, {n}"), |rows| rows == n)?;
        self.count(&format!("the number of columns, {n}"), |columns| columns == n).map(drop)
    }

    fn blocks<T: Scalar>(&mut self, n: usize) -> Result<Entries<T>> {
        let blocks = self.count("the number of blocks", |_| true)?;
        let rows = self.count("the number of block rows", |_| true)?;
        let columns = self.count("the number of block columns", |_| true)?;
        let tops = self.totals("the totals of the block heights", rows, n)?;
        let lefts = self.totals("the totals of the block widths", columns, n)?;
        let what = format!("the number of pointers, at most {}", rows + 1);
        let least = if blocks == 0 { 0 } else { 2 };
        let pointers = self.count(&what, |length| (least..=rows + 1).contains(&length))?;
        self.count(&format!("the number of indices, {blocks}"), |length| length == blocks)?;
        if pointers > 0 {
            self.count("the first pointer, 0", |pointer| pointer == 0)?;
        }
        let pointers = self.totals("the pointers", pointers.saturating_sub(1), blocks)?;
        let (mut places, what) = (Vec::new(), format!("a block column below {columns}"));
        for (row, ends) in pointers.windows(2).enumerate() {
            for _ in ends[0]..ends[1] {
                push(&mut places, (row, self.count(&what, |column| column < columns)?))?;
            }
        }
        let mut triplets = Vec::new();
        for (serial, (row, column)) in places.into_iter().enumerate() {
            self.count(&format!("the block number {serial}"), |number| number == serial)?;
            let (height, width) = (tops[row + 1] - tops[row], lefts[column + 1] - lefts[column]);
            let values = self.numbers("a block", height.saturating_mul(width))?;
            for (k, value) in values.into_iter().enumerate() {
                push(&mut triplets, (tops[row] + k % height, lefts[column] + k / height, value))?;
            }
        }
        Ok(Entries::Sparse(triplets))
    }

    fn problem<T: Scalar>(&mut self) -> Result<LcpData<T>> {
        let n = self.count("the size n of a Siconos problem", |_| true)?;
        let what = "the storage kind of an LCP: 0 for dense, 1 for blocks, or 2 for sparse";
        let kind = self.count(what, |kind| kind < 3)?;
        self.size(n)?;
        let entries = if kind == 0 {
            self.size(n)?;
            Entries::Dense(self.numbers("M", n.saturating_mul(n))?)
        } else if kind == 1 {
            self.blocks(n)?
        } else {
            self.sparse(n)?
        };
        let d = Array::by_columns(n, 1, self.numbers("d", n)?);
        self.end(n)?;
        array::problem(Array { rows: n, columns: n, entries }, d)
    }

    /// Free text may follow. A line of nothing but numbers means that the header is wrong.
    fn end(&mut self, n: usize) -> Result<()> {
        let Some(&(line, first)) = self.words.peek() else { return Ok(()) };
        let mut count = 0;
        while self.words.next_if(|(_, word)| word.parse::<f64>().is_ok()).is_some() {
            count += 1;
        }
        match self.words.peek() {
            Some(&(number, _)) if number == line => Ok(()),
            _ if count == 2 * n => Err(ReadError::new(RELAY).at(line)),
            _ => Err(ReadError::expected("no more numbers after d", first).at(line)),
        }
    }
}

/// Whether `text` begins with two whole numbers, each alone on its line.
pub(super) fn is_siconos(text: &str) -> bool {
    text.lines().take(2).filter(|line| line.trim().parse::<usize>().is_ok()).count() == 2
}

/// A mixed problem begins with two flags and two sizes, each alone on its line. Where it has one
/// matrix, the rows at which its blocks begin come next.
fn is_mixed(text: &str) -> bool {
    let lines: Vec<&str> =
        text.lines().map(str::trim).filter(|line| !line.is_empty()).take(5).collect();
    match lines[..] {
        [first @ ("0" | "1"), second @ ("0" | "1"), free, others, blocks] => {
            let (Ok(free), Ok(others)) = (free.parse::<u32>(), others.parse::<u32>()) else {
                return false;
            };
            let size = (u64::from(free) + u64::from(others)).to_string();
            let has_blocks = blocks.starts_with("0 ") && blocks.rsplit(' ').next() == Some(&size);
            if first == "1" { has_blocks } else { second == "1" }
        }
        _ => false,
    }
}

pub(super) fn parse<T: Scalar>(text: &str) -> Result<LcpData<T>> {
    let words = lines(text).flat_map(|(number, line)| {
        let words = line.split_whitespace().take_while(|word| !word.starts_with('#'));
        words.map(move |word| (number, word))
    });
    let mut words = Words { words: words.peekable(), line: 1 };
    words
        .problem()
        .map_err(|error| if is_mixed(text) { ReadError::new(MIXED) } else { error.at(words.line) })
}
