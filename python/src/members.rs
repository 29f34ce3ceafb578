//! The problems of a batch, and their derivatives.

use std::sync::Arc;

use p0lcp::derivative::{Change, Derivative, for_each_member};
use p0lcp::{Lcp, Matrix};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::arrays::{
    Bytes, Object, Stored, bytes, entries, entries_on, from_rows, matrix, optional, stored,
};
use crate::derivatives::{Places, all_bytes};
use crate::errors::{invalid, message};
use crate::model::{Limits, Model};
use crate::settings::Settings;
use crate::waiting::{here, is_interrupted};

/// The members that are differentiated between two looks at the signals, for each thread.
const PART: usize = 256;

pub enum Matrices {
    /// One for each member, or one for all.
    Listed(Vec<Matrix>),
    /// Those of all members, row by row.
    Stacked(Vec<f64>),
}

impl Matrices {
    fn new(ms: &Object<'_>, threads: usize) -> PyResult<Self> {
        Ok(match ms.cast::<PyList>() {
            Ok(list) => Self::Listed(list.iter().map(|m| matrix(&m)).collect::<PyResult<_>>()?),
            Err(_) => Self::Stacked(entries_on(threads, ms)?),
        })
    }

    pub fn of_member(&self, k: usize, n: usize) -> Matrix {
        match self {
            Self::Listed(all) => row(all, k, 1)[0].clone(),
            Self::Stacked(all) => from_rows(n, row(all, k, n * n).to_vec()),
        }
    }
}

/// Each vector holds a row of n numbers for each member. The bounds may hold one for all.
pub struct Data {
    pub count: usize,
    pub n: usize,
    pub matrices: Matrices,
    pub ds: Vec<f64>,
    pub bounds: Option<[Vec<f64>; 2]>,
}

pub fn row<T>(values: &[T], k: usize, width: usize) -> &[T] {
    if values.len() == width { values } else { &values[k * width..][..width] }
}

pub fn of_member(k: usize, error: &p0lcp::Error) -> PyErr {
    invalid(format!("member {k}: {}", message(error)))
}

impl Data {
    pub fn member(&self, k: usize) -> p0lcp::Result<Lcp> {
        let n = self.n;
        let lcp = Lcp::new(self.matrices.of_member(k, n), row(&self.ds, k, n))?;
        match &self.bounds {
            Some([lower, upper]) => lcp.with_bounds(row(lower, k, n), row(upper, k, n)),
            None => Ok(lcp),
        }
    }
}

/// The x of every member, the members that are solved, and the threads to use.
type Solved<'py> = (Object<'py>, Vec<usize>, usize);

#[pyclass(frozen, module = "p0lcp._native")]
pub struct Members(pub Arc<Data>);

impl Members {
    /// Gives `take` what `work` makes of each solved member, in order.
    fn differentiate<T: Send>(
        &self,
        py: Python<'_>,
        (xs, solved, threads): Solved<'_>,
        work: impl Fn(usize, &mut Derivative) -> p0lcp::Result<T> + Sync,
        mut take: impl FnMut(usize, T) + Send,
    ) -> PyResult<()> {
        let (xs, data) = (entries::<f64>(&xs)?, &self.0);
        here(py, || {
            for part in solved.chunks(PART * threads.max(1)).take_while(|_| !is_interrupted()) {
                let member =
                    |i: usize| Derivative::at(&data.member(part[i])?, row(&xs, part[i], data.n));
                let outcomes =
                    for_each_member(part.len(), threads, member, |i, it| work(part[i], it));
                for (&k, outcome) in part.iter().zip(outcomes) {
                    take(k, outcome.map_err(|error| of_member(k, &error))?);
                }
            }
            Ok(())
        })?
    }
}

#[pymethods]
impl Members {
    /// The package has checked the shapes, here and in the other calls.
    #[new]
    fn new(
        shape: (usize, usize),
        ms: Object<'_>,
        ds: Object<'_>,
        bounds: Option<Limits<'_>>,
        settings: &Settings,
    ) -> PyResult<Self> {
        let bounds = match bounds {
            Some((lower, upper)) => Some([entries(&lower)?, entries(&upper)?]),
            None => None,
        };
        let (threads, (count, n)) = (settings.0.threads, shape);
        let (matrices, ds) = (Matrices::new(&ms, threads)?, entries_on(threads, &ds)?);
        Ok(Self(Arc::new(Data { count, n, matrices, ds, bounds })))
    }

    /// The matrices if they are listed; then any stacked ones, every d, and the bounds if there are any.
    fn parts<'py>(&self, py: Python<'py>) -> PyResult<(Option<Vec<Stored<'py>>>, Vec<Bytes<'py>>)> {
        let (listed, stacked) = match &self.0.matrices {
            Matrices::Listed(all) => {
                (Some(all.iter().map(|m| stored(py, m)).collect::<PyResult<_>>()?), &[][..])
            }
            Matrices::Stacked(all) => (None, &all[..]),
        };
        let mut vectors = vec![stacked, &self.0.ds];
        vectors.extend(self.0.bounds.iter().flatten().map(Vec::as_slice));
        Ok((listed, all_bytes(py, &vectors)?))
    }

    fn model(&self, k: usize) -> PyResult<Model> {
        Ok(Model(self.0.member(k).map_err(|error| of_member(k, &error))?.into()))
    }

    /// A row of rates for each member, which is NaN if it is not solved.
    fn forward<'py>(
        &self,
        py: Python<'py>,
        solved: Solved<'py>,
        dms: Option<Object<'py>>,
        vectors: [Option<Object<'py>>; 3],
    ) -> PyResult<Bytes<'py>> {
        let (&Data { count, n, .. }, dms) =
            (&*self.0, dms.as_ref().map(|dms| Matrices::new(dms, solved.2)).transpose()?);
        let [dds, dlower, dupper] = vectors.map(|vector| optional(vector.as_ref()));
        let (vectors, mut rates) = ([dds?, dlower?, dupper?], vec![f64::NAN; count * n]);
        let work = |k: usize, derivative: &mut Derivative| {
            let (mut change, dm) = (Change::default(), dms.as_ref().map(|dms| dms.of_member(k, n)));
            change.m = dm.as_ref();
            [change.d, change.lower, change.upper] =
                vectors.each_ref().map(|all| Some(row(all.as_ref()?, k, n)));
            derivative.forward(&change)
        };
        self.differentiate(py, solved, work, |k, own| {
            rates[k * n..][..n].copy_from_slice(own.as_slice())
        })?;
        bytes(py, &rates)
    }

    /// The gradients by the entries of the matrices at their `places`, and for each member by d and by
    /// the bounds. One matrix for all gets the sum. A member that is not solved gives NaN.
    fn reverse<'py>(
        &self,
        py: Python<'py>,
        solved: Solved<'py>,
        gs: Object<'py>,
        places: Vec<Option<(Object<'py>, Object<'py>)>>,
    ) -> PyResult<(Vec<Bytes<'py>>, Vec<Bytes<'py>>)> {
        let (&Data { count, n, .. }, gs) = (&*self.0, entries::<f64>(&gs)?);
        let places = places.into_iter().map(|listed| Places::new(listed, (n, n)));
        let places: Vec<Places> = places.collect::<PyResult<_>>()?;
        let is_shared = places.len() < count;
        let origin = if is_shared && solved.1.len() == count { 0.0 } else { f64::NAN };
        let mut by_ms: Vec<Vec<f64>> = places.iter().map(|it| it.map(|_, _| origin)).collect();
        let mut by_vectors = [(); 3].map(|()| vec![f64::NAN; count * n]);
        let work = |k: usize, derivative: &mut Derivative| derivative.reverse(row(&gs, k, n));
        self.differentiate(py, solved, work, |k, by| {
            for (all, own) in by_vectors.iter_mut().zip([&by.d, &by.lower, &by.upper]) {
                all[k * n..][..n].copy_from_slice(own.as_slice());
            }
            let by_m = row(&places, k, 1)[0].map(|i, j| by.m_entry(i, j));
            match is_shared {
                true => by_ms[0].iter_mut().zip(by_m).for_each(|(sum, own)| *sum += own),
                false => by_ms[k] = by_m,
            }
        })?;
        let of = |all: &[Vec<f64>]| all.iter().map(|it| bytes(py, it)).collect::<PyResult<_>>();
        Ok((of(&by_ms)?, of(&by_vectors)?))
    }
}
