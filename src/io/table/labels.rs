//! The labels of rows and columns. Numbers are read by position, so labels must not contradict it.

use std::collections::{HashMap, HashSet};

use crate::io::error::{ReadError, Result, quote};

/// Each list is empty where a table has no such labels.
#[derive(Default)]
pub(in crate::io) struct Labels {
    pub rows: Vec<String>,
    pub columns: Vec<String>,
}

impl Labels {
    /// The names of `n` variables: the labels of the columns, or else those of the rows.
    pub(in crate::io) fn names(&self, n: usize) -> Option<Vec<String>> {
        let Self { rows, columns } = self;
        // R heads unnamed columns V1, V2, …, and respells the others but not the rows.
        let is_from_r = |(k, label): (usize, &String)| {
            *label == format!("V{}", k + 1)
                || rows.get(k).is_some_and(|row| letters(row) == letters(label))
        };
        let choices = if columns.iter().enumerate().all(is_from_r) {
            [rows, columns]
        } else {
            [columns, rows]
        };
        let only_count = |labels: &[String]| {
            [0, 1]
                .into_iter()
                .any(|first| (first..).zip(labels).all(|(k, it)| it.parse() == Ok(f64::from(k))))
        };
        choices.into_iter().find(|it| it.len() == n && are_distinct(it) && !only_count(it)).cloned()
    }
}

/// Whether the cells count up from 0, or several of them from 1.
pub(super) fn counts(cells: &[impl AsRef<str>]) -> bool {
    let counts_from = |first: usize| {
        cells.len() > first && (first..).zip(cells).all(|(k, cell)| cell.as_ref().parse() == Ok(k))
    };
    counts_from(0) || counts_from(1)
}

pub(super) fn are_distinct(labels: &[impl AsRef<str>]) -> bool {
    let mut seen = HashSet::new();
    labels.iter().map(AsRef::as_ref).all(|label| !label.is_empty() && seen.insert(label))
}

/// Whether both lists hold the same labels, each of them once.
pub(super) fn are_same_set(first: &[impl AsRef<str>], second: &[impl AsRef<str>]) -> bool {
    first.len() == second.len() && are_distinct(second) && {
        let known: HashSet<&str> = first.iter().map(AsRef::as_ref).collect();
        second.iter().all(|label| known.contains(label.as_ref()))
    }
}

/// Refuses two named lists of labels if one label has a different place in each.
pub(super) fn check_order(first: (&str, &[String]), second: (&str, &[String])) -> Result<()> {
    let ((first_name, first), (second_name, second)) = (first, second);
    if first.len() != second.len() {
        return Ok(());
    }
    for key in [letters, final_number] {
        let [left, right] =
            [first, second].map(|it| it.iter().map(|it| key(it)).collect::<Vec<_>>());
        let places: HashMap<&String, usize> = right.iter().zip(0..).collect();
        // One list may count from 0 and the other from 1, so numbers must all match to be compared.
        let are_numbers = left.iter().all(|label| label.parse::<f64>().is_ok());
        let is_comparable = match are_numbers {
            true => are_same_set(&left, &right),
            false => are_distinct(&left) && are_distinct(&right),
        };
        let is_moved = |&k: &usize| places.get(&left[k]).is_some_and(|&place| place != k);
        if let Some(k) = (0..left.len()).find(is_moved).filter(|_| is_comparable) {
            return Err(ReadError::new(format!(
                "{first_name} and {second_name} have their labels in different orders, with {} \
                 against {} in place {}; sort them alike, or remove the labels to go by position",
                quote(&first[k]),
                quote(&second[k]),
                k + 1
            )));
        }
        if is_comparable && left == right {
            break;
        }
    }
    Ok(())
}

/// R turns the row "node 1" into the column "node.1", and people vary the case.
fn letters(label: &str) -> String {
    let kept = label.chars().filter(|&c| !c.is_whitespace() && !matches!(c, '.' | '_'));
    kept.flat_map(char::to_lowercase).collect()
}

/// The rows "y2" or "2" belong with the columns "x2" or "V2".
fn final_number(label: &str) -> String {
    label[label.trim_end_matches(|c: char| c.is_ascii_digit()).len()..].into()
}
