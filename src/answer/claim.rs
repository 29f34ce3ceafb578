//! A saved answer, as far as it can be read without its problem.

use std::path::Path;
use std::str::FromStr;

use rug::Rational;

use super::fields::Words;
use super::schema::Saved;
use super::{Answer, Certificate};
use crate::exact::{Enclosure, Proof};
use crate::io::{ReadError, saved};
use crate::{Options, Status};

const STATUSES: [Status; 8] = [
    Status::Solved,
    Status::Inaccurate,
    Status::Stationary,
    Status::Infeasible,
    Status::NoSolution,
    Status::Unbounded,
    Status::Stalled,
    Status::Limit,
];

/// What a saved answer says, in JSON or as a table. Nothing in it is trusted until
/// [`Model::verify`](crate::Model::verify) has checked it.
#[derive(Clone, Debug, PartialEq)]
pub struct Claim {
    pub(super) status: Status,
    pub(super) fields: Saved,
    pub(super) digits: Option<Vec<Rational>>,
    pub(super) certificate: Option<Certificate>,
    /// A table has no place for digits, rays and the tolerance.
    pub(super) is_table: bool,
}

impl Claim {
    /// Reads a file that `solve --output` saved, or that holds [`Answer::to_json`] or
    /// [`Answer::to_csv`]. To read text, use `parse`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let claim = saved::text(path.as_ref()).and_then(|text| text.parse());
        claim.map_err(|error| error.in_file(path.as_ref()))
    }

    /// The status that is claimed.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The tolerance that is claimed, or else the default one.
    pub fn tolerance(&self) -> f64 {
        self.fields.tolerance.unwrap_or(Options::default().tolerance)
    }

    /// The x that is claimed.
    pub fn x(&self) -> Option<&[f64]> {
        self.fields.x.as_deref()
    }

    /// The certificate that is claimed.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.certificate.as_ref()
    }

    pub(super) fn enclosure(&self) -> Option<&Enclosure> {
        if let Proof::Enclosure(it) = &self.certificate()?.proof { Some(it) } else { None }
    }
}

impl FromStr for Claim {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        let (mut fields, is_table): (Saved, bool) = saved::fields(text)?;
        fields.format_version.map_or(Ok(()), |it| crate::io::check_version(&it.to_string()))?;
        let Some(status) = STATUSES.into_iter().find(|it| it.name() == fields.status) else {
            let names = STATUSES.map(Status::name);
            return Err(ReadError::expected(format!("a status among {names:?}"), &fields.status));
        };
        if let Some(tolerance) = fields.tolerance.filter(|it| !(*it > 0.0 && *it < 1.0)) {
            let found = format!("{tolerance:?}");
            return Err(ReadError::expected("a tolerance above 0 and below 1", &found));
        }
        let digits = fields.digits.take().map(|it| saved::rationals("digits", &it)).transpose()?;
        let certificate = fields.certificate.take().map(certificate).transpose()?;
        Ok(Self { status, fields, digits, certificate, is_table })
    }
}

impl TryFrom<&Answer> for Claim {
    type Error = ReadError;

    /// What the answer would say once it is saved. That fails only if a number has overflowed.
    fn try_from(answer: &Answer) -> Result<Self, ReadError> {
        answer.to_json().parse()
    }
}

fn certificate(words: Words) -> Result<Certificate, ReadError> {
    let read =
        |name: &str, words: &[String]| saved::rationals(&format!("certificate: {name}"), words);
    Ok(match words {
        Words::Solution { x } => {
            Certificate { proof: Proof::Solution(read("x", &x)?), feasible: None }
        }
        Words::Ray { u, feasible } => Certificate {
            proof: Proof::Ray(read("u", &u)?),
            feasible: feasible.map(|x| read("feasible", &x)).transpose()?,
        },
        Words::Enclosure { lower, upper } => {
            let enclosure = Enclosure::new(read("lower", &lower)?, read("upper", &upper)?);
            Certificate { proof: Proof::Enclosure(enclosure), feasible: None }
        }
    })
}
