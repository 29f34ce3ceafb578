//! The set of all solutions as it is saved: with indices from 1, and null for an infinite end.

use serde::Serialize;

use super::Answer;
use crate::Piece;

#[derive(Serialize)]
pub(super) struct SavedSet<'a> {
    complete: bool,
    exact: bool,
    caveat: Option<&'a str>,
    ranges: &'a [[f64; 2]],
    #[serde(skip_serializing_if = "Option::is_none")]
    dual_ranges: Option<&'a [[f64; 2]]>,
    pieces: Vec<SavedPiece<'a>>,
}

#[derive(Serialize)]
struct SavedPiece<'a> {
    x: &'a [f64],
    ranges: &'a [[f64; 2]],
    #[serde(rename = "I")]
    i: Vec<usize>,
    #[serde(rename = "J")]
    j: Vec<usize>,
    #[serde(rename = "K")]
    k: Vec<usize>,
}

impl<'a> SavedPiece<'a> {
    fn of(Piece { x, ranges, i, j, k }: &'a Piece) -> Self {
        let [i, j, k] = [i, j, k].map(|indices| indices.iter().map(|i| i + 1).collect());
        Self { x, ranges, i, j, k }
    }
}

impl Answer {
    pub(super) fn saved_set(&self) -> Option<SavedSet<'_>> {
        self.solution().solution_set.as_ref().map(|set| SavedSet {
            complete: set.complete,
            exact: set.exact,
            caveat: set.caveat.as_deref(),
            ranges: &set.ranges,
            dual_ranges: self.program().and_then(|program| program.dual_ranges.as_deref()),
            pieces: set.pieces.iter().map(SavedPiece::of).collect(),
        })
    }
}
