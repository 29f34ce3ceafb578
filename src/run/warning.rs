//! What the status of an answer alone would hide.

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WarningKind {
    /// One rounding of the data moves x by more than the accuracy that is promised.
    IllConditioned,
    /// The program is not known to be convex, so x may be a stationary point and no minimum.
    Nonconvex,
    /// A row of a `.nl` model does not hold, or holds only through a bound of its variable.
    Row,
    /// An entry of the Jacobian that was given disagrees with f.
    Jacobian,
}

impl WarningKind {
    /// The name in output and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::IllConditioned => "ill-conditioned",
            Self::Nonconvex => "nonconvex",
            Self::Row => "row",
            Self::Jacobian => "jacobian",
        }
    }
}

/// Something that the status alone would hide.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// What it is about.
    pub kind: WarningKind,
    /// The warning in words, with what to do.
    pub message: String,
}

impl Warning {
    pub(crate) fn new(kind: WarningKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }
}
