//! Reads the iterates that any program wrote. `paper-notes/checks.md` describes the format.

use std::cell::Cell;
use std::collections::BTreeMap;

use p0lcp::Step;
use rug::Float;
use serde_json::value::RawValue;

use super::settings::Settings;
use crate::watch::Visit;

const DOUBLE: u32 = f64::MANTISSA_DIGITS;
const MAX_BITS: f64 = 16_384.0;
/// The judges would need this many bits for a number of size 2 to minus this.
const MAX_EXPONENT: i32 = 1 << 16;
/// Only the fast method takes these steps.
const FAST_STEPS: [&str; 6] =
    ["predictor", "interior", "pivoting", "active-set", "sweep", "linearization"];

type Object<'a> = BTreeMap<String, &'a RawValue>;

#[derive(Clone, Debug)]
pub struct History {
    /// At least one. A step that is not named final or centering may be a Newton step.
    pub visits: Vec<Visit>,
    /// The parameters that it names.
    pub settings: Settings,
    /// The method that it names.
    pub method: Option<String>,
    /// Whether it has a step that only the fast method takes.
    pub has_fast_steps: bool,
    /// The ε of the stop test.
    pub tolerance: Option<f64>,
    /// The precision that it names. Its numbers are read with at least that of doubles.
    pub bits: u32,
    /// The most significant digits that any of its x and y is written with.
    pub digits: u32,
    /// What was skipped.
    pub notes: Vec<String>,
}

impl History {
    /// The history in `bytes`, of a problem with `n` variables.
    pub fn parse(bytes: &[u8], n: usize) -> Result<Self, String> {
        let text = decoded(bytes)?;
        let whole: &RawValue =
            serde_json::from_str(&text).map_err(|error| format!("a history is JSON: {error}"))?;
        let top = match whole.get().starts_with('[') {
            true => Object::from([("iterates".into(), whole)]),
            false => object(whole)?,
        };
        let optional = |name: &str| field(&top, name, double);
        let version = optional("format_version")?.unwrap_or(1.0);
        if !(1..=p0lcp::io::FORMAT_VERSION).any(|known| version == f64::from(known)) {
            return Err(format!("format_version {version:?} is not one that this release reads"));
        }
        let bits = optional("bits")?.unwrap_or(DOUBLE.into());
        if !(8.0..=MAX_BITS).contains(&bits) {
            return Err(format!("bits is {bits:?}, but must be from 8 to {MAX_BITS}"));
        }
        let tolerance = optional("tolerance")?;
        if let Some(tolerance) = tolerance.filter(|tolerance| *tolerance < 0.0) {
            return Err(format!("tolerance is {tolerance:?}, but must not be negative"));
        }
        let reader = Reader {
            n,
            bits: DOUBLE.max(bits as u32),
            digits: Cell::new(0),
            has_fast_steps: Cell::new(false),
        };
        let iterates = field(&top, "iterates", array)?.filter(|all| !all.is_empty());
        let iterates = iterates.ok_or("it has no `iterates`")?.into_iter().enumerate();
        let visits =
            iterates.map(|(k, raw)| reader.visit(raw).map_err(|why| format!("iterate {k}: {why}")));
        let visits: Vec<Visit> = visits.collect::<Result<_, _>>()?;
        let mut notes = Vec::new();
        let parameters = field(&top, "parameters", object)?.unwrap_or_default();
        Ok(Self {
            visits,
            settings: settings(&parameters, &mut notes)
                .map_err(|why| format!("parameters: {why}"))?,
            method: field(&top, "method", word)?,
            has_fast_steps: reader.has_fast_steps.get(),
            tolerance,
            bits: bits as u32,
            digits: reader.digits.get(),
            notes,
        })
    }
}

struct Reader {
    n: usize,
    bits: u32,
    digits: Cell<u32>,
    has_fast_steps: Cell<bool>,
}

impl Reader {
    fn visit(&self, raw: &RawValue) -> Result<Visit, String> {
        let iterate = object(raw)?;
        let missing = |name: &str| format!("`{name}` is missing");
        let theta =
            field(&iterate, "theta", |raw| number(raw, self.bits))?.ok_or(missing("theta"))?;
        let vector = |name| field(&iterate, name, |raw| self.vector(raw))?.ok_or(missing(name));
        let step = field(&iterate, "step", word)?.unwrap_or_default();
        self.has_fast_steps.set(self.has_fast_steps.get() || FAST_STEPS.contains(&&*step));
        let step = match &*step {
            _ if step == "final" || theta == 0 => Step::Final,
            "centering" => Step::Centering,
            _ => Step::Newton,
        };
        Ok(Visit { step, theta, z: [vector("x")?, vector("y")?].concat(), length: 1.0 })
    }

    fn vector(&self, raw: &RawValue) -> Result<Vec<Float>, String> {
        let entries = entries(raw)?;
        if entries.len() != self.n {
            return Err(format!("{} entries, but the problem has {}", entries.len(), self.n));
        }
        let read = |raw: &RawValue| {
            let mantissa = raw.get().split(['e', 'E']).next().unwrap_or_default();
            let digits = mantissa.chars().filter(char::is_ascii_digit).skip_while(|it| *it == '0');
            self.digits.set(self.digits.get().max(digits.take(10_000).count() as u32));
            number(raw, self.bits)
        };
        entries.into_iter().map(read).collect()
    }
}

fn settings(parameters: &Object, notes: &mut Vec<String>) -> Result<Settings, String> {
    const NAMES: [&str; 12] =
        ["a", "b", "c", "p", "q", "beta", "theta0", "sigma", "alpha", "r", "x0", "y0"];
    let unknown = parameters.keys().filter(|name| !NAMES.contains(&name.as_str()));
    notes.extend(unknown.map(|name| format!("the parameter `{}` is ignored", excerpt(name))));
    let vector =
        |name| field(parameters, name, |raw| entries(raw)?.into_iter().map(double).collect());
    let scalar = |name| field(parameters, name, double);
    // The start is the first iterate, and no check depends on σ and α.
    let (a, b, c) = (vector("a")?, vector("b")?, vector("c")?);
    Ok(Settings {
        a,
        b,
        c,
        p: scalar("p")?,
        q: scalar("q")?,
        r: scalar("r")?,
        beta: scalar("beta")?,
        ..Settings::default()
    })
}

/// The value of `name`, unless it is missing or null.
fn field<'a, T>(
    object: &Object<'a>,
    name: &str,
    read: impl FnOnce(&'a RawValue) -> Result<T, String>,
) -> Result<Option<T>, String> {
    let raw = object.get(name).copied().filter(|raw| raw.get() != "null");
    raw.map(read).transpose().map_err(|why| format!("{name}: {why}"))
}

fn object(raw: &RawValue) -> Result<Object<'_>, String> {
    let object: Object = serde_json::from_str(raw.get()).map_err(|_| expected("an object", raw))?;
    Ok(object.into_iter().map(|(name, value)| (name.trim().to_lowercase(), value)).collect())
}

fn array(raw: &RawValue) -> Result<Vec<&RawValue>, String> {
    serde_json::from_str(raw.get()).map_err(|_| expected("a list", raw))
}

/// MATLAB and R write a vector of one entry as a number.
fn entries(raw: &RawValue) -> Result<Vec<&RawValue>, String> {
    if raw.get().starts_with('[') { array(raw) } else { Ok(vec![raw]) }
}

fn word(raw: &RawValue) -> Result<String, String> {
    let word: String = serde_json::from_str(raw.get()).map_err(|_| expected("a string", raw))?;
    Ok(word.trim().to_lowercase())
}

/// A number, or a string that holds one.
fn number(raw: &RawValue, bits: u32) -> Result<Float, String> {
    let text = raw.get().trim_matches('"').trim();
    // MPFR alone would also take `1 2` and `1_2`.
    let is_finite = text.parse::<f64>().is_ok_and(f64::is_finite);
    let parsed = Float::parse(text).ok().filter(|_| is_finite);
    let value = parsed.map(|it| Float::with_val(bits, it));
    let is_in_range = |value: &Float| value.get_exp().unwrap_or(0) > -MAX_EXPONENT;
    value
        .filter(is_in_range)
        .ok_or_else(|| expected("a finite number, 0 or above 1e-19000 in size", raw))
}

fn double(raw: &RawValue) -> Result<f64, String> {
    number(raw, DOUBLE).map(|it| it.to_f64())
}

fn expected(what: &str, raw: &RawValue) -> String {
    format!("expected {what}, found `{}`", excerpt(raw.get()))
}

fn excerpt(text: &str) -> String {
    text.chars().take(30).map(|letter| if letter.is_control() { ' ' } else { letter }).collect()
}

/// UTF-8, or the UTF-16 that PowerShell writes.
fn decoded(bytes: &[u8]) -> Result<String, String> {
    let wide = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16(&rest.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>()).ok()
    };
    let text = match bytes {
        [0xFF, 0xFE, rest @ ..] => wide(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => wide(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => Some(String::from_utf8_lossy(rest).into_owned()),
    };
    text.ok_or("it is not valid UTF-16".into())
}
