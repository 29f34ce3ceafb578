//! A model for the tracer and for the checks of the paper.

use std::sync::Arc;

use super::elementary::Elementary;
use super::function::Rows;
use super::model::AlgebraicModel;
use crate::error::{Error, Result};
use crate::path::Path;
use crate::path::tracer::Tracer;

impl AlgebraicModel {
    /// The tracer of `path` for [the complementarity problem](Self::to_ncp) and its bounds, at the
    /// precision of `path`. Each number of the file counts as its shortest decimal.
    pub fn tracer<T: Elementary>(&self, path: Path<T>) -> Result<Tracer<T>> {
        let (rows, bits) = (self.rows()?, path.bits());
        let decimals = |side: &[f64]| -> Vec<Option<T>> {
            side.iter().map(|&it| it.is_finite().then(|| T::from_decimal(bits, it))).collect()
        };
        let path = path.between(decimals(&rows.bounds.lower), decimals(&rows.bounds.upper))?;
        Tracer::of_function(Arc::new(rows.with_bits::<T>(bits)), path, self.start().as_deref())
    }

    /// The f of [`to_ncp`](Self::to_ncp).
    #[doc(hidden)]
    pub fn rows(&self) -> Result<Rows> {
        let refusal = || Error::Unsupported("the model is a program".into());
        Ok(self.system().ok_or_else(refusal)?.rows(&self.statement))
    }

    /// The point of [`to_ncp`](Self::to_ncp) that a solve starts from, if the file suggests one.
    #[doc(hidden)]
    pub fn initial_point(&self) -> Option<Vec<f64>> {
        self.start()
    }
}
