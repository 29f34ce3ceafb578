//! A variable of a MAT-file, in any version.

use crate::io::array::Array;
use crate::io::error::{ReadError, Result, quote};
use crate::io::numpy::Npy;
use crate::program::Scalar;

/// A variable of the workspace. Its numbers are decoded only if the problem needs them.
pub(super) struct Variable<'a> {
    pub name: String,
    pub value: Value<'a>,
}

pub(super) enum Value<'a> {
    Dense(Npy<'a>),
    Sparse {
        rows: usize,
        columns: usize,
        places: Vec<(usize, usize)>,
        values: Npy<'a>,
    },
    /// The fields of a single struct.
    Struct(Vec<Variable<'a>>),
    /// What it is instead of real numbers.
    Other(&'static str),
}

pub(super) const COMPLEX: &str = "complex";

pub(super) fn damaged(cause: &str) -> ReadError {
    ReadError::new(format!("the MAT-file is damaged or cut short: {cause}"))
}

impl Variable<'_> {
    pub(super) fn array<T: Scalar>(&self) -> Result<Array<T>> {
        let array = match &self.value {
            Value::Dense(numbers) => numbers.array(),
            Value::Sparse { rows, columns, places, values } => {
                values.numbers().and_then(|values| {
                    Array::sparse((*rows, *columns), places.iter().copied().map(Some), values)
                })
            }
            Value::Struct(_) => Err(ReadError::new("is a struct, and not a real matrix")),
            Value::Other(what) => Err(ReadError::new(format!("is {what}, and not a real matrix"))),
        };
        array.map_err(|error| error.within(quote(&self.name)))
    }
}
