//! The names under which an object, an archive or a folder holds the parts of a problem.

use super::array::Side;
use super::error::{ReadError, Result, quote};

pub(super) const M: &[&str] = &["M"];
pub(super) const D: &[&str] = &["d", "q"];

/// Words for a description or a result, which cannot change the problem.
const HARMLESS: &str = "about answer author comment comments date description expected format_version \
                        licence license name note notes planted readme recipe solution source title x y";

/// The most names that a message lists.
const SHOWN: usize = 8;

/// The names that are read as a bound.
pub(super) fn of_bound(side: Side) -> &'static [&'static str] {
    match side {
        Side::Lower => &["lower", "lb", "lower_bound", "lower_bounds"],
        Side::Upper => &["upper", "ub", "upper_bound", "upper_bounds"],
    }
}

/// Refuses a name that may mean a bound which is otherwise not given. To ignore it would be to
/// solve another problem.
pub(super) fn check_is_no_bound(name: &str, side: Side) -> Result<()> {
    let words = match side {
        Side::Lower => "l lb lo low lower lwr min minimum",
        Side::Upper => "u ub up hi high upper upr max maximum",
    };
    let letters = name.replace(|c: char| !c.is_alphanumeric(), "").to_lowercase();
    let nouns = ["bounds", "bound", "bnds", "bnd", "limits", "limit"];
    let bare = nouns.iter().find_map(|noun| letters.strip_suffix(noun));
    let rest = bare.unwrap_or(&letters);
    // The variable may be named too, as in "xmin" or "ub_x".
    let spellings = [Some(rest), rest.strip_prefix(['x', 'z']), rest.strip_suffix(['x', 'z'])];
    let is_bound =
        |rest: &str| words.split(' ').any(|it| it == rest) || (bare.is_some() && rest.is_empty());
    if spellings.into_iter().flatten().any(is_bound) {
        let own = side.name();
        let advice =
            format!("to use it, name it \"{own}\" in a format that is read; else remove it");
        return Err(ReadError::new(format!("{} may hold {own} bounds; {advice}", quote(name))));
    }
    Ok(())
}

pub(super) fn is_harmless(name: &str) -> bool {
    HARMLESS.split(' ').any(|word| name.eq_ignore_ascii_case(word))
}

/// The names in an object or an archive, and which of them have been read.
pub(super) struct Keys(Vec<(String, State)>);

#[derive(Clone, Copy, PartialEq)]
enum State {
    Open,
    Read,
    Ignored,
}

impl Keys {
    pub(super) fn new<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        Self(names.into_iter().map(|name| (name.into(), State::Open)).collect())
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.0.iter().any(|(own, _)| own == name)
    }

    /// Keeps name `k` from being taken.
    pub(super) fn ignore(&mut self, k: usize) {
        self.0[k].1 = State::Ignored;
    }

    /// The place of the name that spells any of `wanted`: exactly, or else in any case.
    pub(super) fn take(&mut self, wanted: &[&str]) -> Result<Option<usize>> {
        let exactly = |name: &str| wanted.contains(&name);
        let loosely = |name: &str| wanted.iter().any(|word| name.trim().eq_ignore_ascii_case(word));
        for matches in [&exactly as &dyn Fn(&str) -> bool, &loosely] {
            let mut found =
                (0..self.0.len()).filter(|&k| self.0[k].1 == State::Open && matches(&self.0[k].0));
            match (found.next(), found.next()) {
                (Some(first), Some(second)) => {
                    let (part, [first, second]) =
                        (wanted[0], [first, second].map(|k| quote(&self.0[k].0)));
                    let message =
                        format!("{part} is given twice, as {first} and {second}; keep one");
                    return Err(ReadError::new(message));
                }
                (Some(only), None) => {
                    self.0[only].1 = State::Read;
                    return Ok(Some(only));
                }
                _ => {}
            }
        }
        Ok(None)
    }

    /// As [`Self::take`], for a part that must be there.
    pub(super) fn require(&mut self, wanted: &[&str]) -> Result<usize> {
        self.take(wanted)?.ok_or_else(|| {
            let wanted: Vec<String> = wanted.iter().map(|name| quote(name)).collect();
            let names: Vec<_> = self.0.iter().map(|(name, _)| name).collect();
            let found = listed(&names).map_or("nothing".into(), |(list, _)| list);
            ReadError::new(format!("expected the name {}, found {found}", wanted.join(" or ")))
        })
    }

    /// The place of each bound that is given.
    pub(super) fn take_bounds(&mut self) -> Result<Vec<(Side, usize)>> {
        let mut places = Vec::new();
        for side in Side::BOTH {
            let (own, others) = of_bound(side).split_at(1);
            let place = self.take(own)?.map_or_else(|| self.take(others), |k| Ok(Some(k)))?;
            places.extend(place.map(|k| (side, k)));
        }
        for side in Side::BOTH.into_iter().filter(|side| places.iter().all(|it| it.0 != *side)) {
            self.unread().try_for_each(|name| check_is_no_bound(name, side))?;
        }
        Ok(places)
    }

    fn unread(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter(|(_, state)| *state != State::Read).map(|(name, _)| name.as_str())
    }

    /// A note on the names that were not read, and might have been meant to change the problem.
    pub(super) fn notes(&self) -> Vec<String> {
        let unread: Vec<_> = self.unread().filter(|name| !is_harmless(name)).collect();
        let note = |(list, verb)| {
            format!("{list} {verb} ignored; the problem is M, d, lower and upper alone")
        };
        listed(&unread).map(note).into_iter().collect()
    }
}

/// The first of `names` for a message, with the verb that they take; `None` if there are none.
pub(super) fn listed(names: &[impl AsRef<str>]) -> Option<(String, &'static str)> {
    let shown: Vec<String> = names.iter().take(SHOWN).map(|name| quote(name.as_ref())).collect();
    match names.len() {
        0 => None,
        1 => Some((shown.join(""), "is")),
        2..=SHOWN => Some((shown.join(", "), "are")),
        count => Some((format!("{} and {} more", shown.join(", "), count - SHOWN), "are")),
    }
}
