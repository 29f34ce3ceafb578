//! The names under which an object or an archive holds the parts of a problem.

use super::error::{ReadError, Result, quote};

/// Names that look like bounds, but are ignored as all other names are.
const LOOKALIKES: [&str; 14] = [
    "l",
    "u",
    "lb",
    "ub",
    "lo",
    "hi",
    "low",
    "up",
    "high",
    "bounds",
    "lower_bound",
    "upper_bound",
    "lower_bounds",
    "upper_bounds",
];

/// The position in `names` of the one that spells any of `wanted`: exactly, or else in any case.
pub(super) fn find(names: &[&str], wanted: &[&str]) -> Result<Option<usize>> {
    let exactly = |name: &str| wanted.contains(&name);
    let loosely = |name: &str| wanted.iter().any(|word| name.trim().eq_ignore_ascii_case(word));
    for matches in [&exactly as &dyn Fn(&str) -> bool, &loosely] {
        let mut found = (0..names.len()).filter(|&k| matches(names[k]));
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => {
                let (part, first, second) = (wanted[0], quote(names[first]), quote(names[second]));
                let message = format!("{part} is given twice, as {first} and {second}; keep one");
                return Err(ReadError::new(message));
            }
            (Some(only), None) => return Ok(Some(only)),
            _ => {}
        }
    }
    Ok(None)
}

/// As [`find`], for a part that must be there.
pub(super) fn require(names: &[&str], wanted: &[&str]) -> Result<usize> {
    find(names, wanted)?.ok_or_else(|| {
        let wanted: Vec<String> = wanted.iter().map(|name| quote(name)).collect();
        let shown: Vec<String> = names.iter().take(8).map(|name| quote(name)).collect();
        let found = if shown.is_empty() { "nothing".into() } else { shown.join(", ") };
        ReadError::new(format!("expected the name {}, found {found}", wanted.join(" or ")))
    })
}

/// Remarks on names that were probably meant as bounds.
pub(super) fn lookalikes(names: &[&str]) -> impl Iterator<Item = String> {
    let is_lookalike = |name: &&&str| LOOKALIKES.iter().any(|word| name.eq_ignore_ascii_case(word));
    let remark = |name: &&str| {
        format!("{} is ignored; bounds are named \"lower\" and \"upper\"", quote(name))
    };
    names.iter().filter(is_lookalike).take(2).map(remark)
}
