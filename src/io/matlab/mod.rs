//! MATLAB's MAT-files up to version 7, as MATLAB, Octave and SciPy write them.

mod level4;
mod level5;
mod variable;

use variable::{Value, Variable};

use super::array::{self, Array};
use super::decimal::Extended;
use super::error::{ReadError, Result, quote};
use super::loaded::Loaded;
use super::names::{self, Keys};
use crate::program::Scalar;

pub(super) fn is_mat(bytes: &[u8]) -> bool {
    level5::is_big_endian(bytes).is_some() || level4::begins(bytes)
}

/// What `take` makes of the variables.
fn with_variables<V>(bytes: &[u8], take: impl FnOnce(&[Variable<'_>]) -> Result<V>) -> Result<V> {
    match level5::is_big_endian(bytes) {
        Some(is_big_endian) => {
            let matrices = level5::unpack(bytes, is_big_endian)?;
            take(&level5::variables(&matrices, is_big_endian)?)
        }
        None => take(&level4::variables(bytes)?),
    }
}

/// Reads a file that holds one matrix.
pub(super) fn parse_array<T: Scalar>(bytes: &[u8]) -> Result<Array<T>> {
    with_variables(bytes, |variables| match variables {
        [only] => only.array(),
        _ => Err(ReadError::new(format!(
            "expected one variable, found {}; a whole problem in a MAT-file is given alone",
            variables.len()
        ))),
    })
}

/// Reads M, d, and perhaps lower and upper: variables, or else the fields of a struct.
pub(super) fn parse<T: Scalar>(bytes: &[u8]) -> Result<Loaded<T>> {
    let has_m =
        |variables: &[Variable<'_>]| variables.iter().any(|it| it.name.eq_ignore_ascii_case("M"));
    with_variables(bytes, |variables| {
        let mut structs = variables.iter().enumerate().filter_map(|(k, it)| match &it.value {
            Value::Struct(fields) if has_m(fields) && !has_m(variables) => Some((k, fields)),
            _ => None,
        });
        match (structs.next(), structs.next()) {
            (None, _) => problem(variables),
            (Some((k, fields)), None) => {
                let mut loaded =
                    problem(fields).map_err(|it| it.within(quote(&variables[k].name)))?;
                let mut outer = keys(variables);
                outer.take(&[&variables[k].name])?;
                if let Some((_, k)) = outer.take_bounds()?.first() {
                    let bound = quote(&variables[*k].name);
                    return Err(ReadError::new(format!(
                        "{bound} stands outside the struct with M; move it in"
                    )));
                }
                loaded.notes.extend(outer.notes());
                Ok(loaded)
            }
            (Some((first, _)), Some((second, _))) => Err(ReadError::new(format!(
                "both {} and {} hold an M; save one problem in a file",
                quote(&variables[first].name),
                quote(&variables[second].name)
            ))),
        }
    })
}

fn keys(variables: &[Variable<'_>]) -> Keys {
    Keys::new(variables.iter().map(|variable| variable.name.as_str()))
}

fn problem<T: Scalar>(variables: &[Variable<'_>]) -> Result<Loaded<T>> {
    let mut keys = keys(variables);
    let hint = |error: ReadError| error.within("for y = Mx + d, use save(file, 'M', 'd')");
    let (m, d) = (keys.require(names::M).map_err(hint)?, keys.require(names::D).map_err(hint)?);
    let mut data = array::problem(variables[m].array()?, variables[d].array()?)?;
    for (side, k) in keys.take_bounds()? {
        let given = variables[k].array::<Extended<T>>()?;
        // In MATLAB, [] asks for the default.
        if given.rows > 0 && given.columns > 0 {
            *side.of(&mut data) = side.bounds(given, data.n())?;
        }
    }
    Ok(Loaded { notes: keys.notes(), ..data.into() })
}
