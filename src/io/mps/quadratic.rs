//! The matrix Q of the objective's term ½vᵀQv.

use std::collections::HashMap;

use crate::io::error::{ReadError, Result, quote};
use crate::io::source::push;
use crate::program::Scalar;

/// Mirrored entries may differ by the last of six printed digits, or by the rounding of a product
/// such as AᵀA, whose scale the diagonal gives.
const PRINTED: f64 = 2e-5;
const COMPUTED: f64 = 1e-10;

/// What a section lists of the symmetric Q.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Triangles {
    /// Pyomo 6.9 lists both in QUADOBJ.
    UsuallyOne,
    Both,
    /// Writers of QSECTION disagree, so the entries decide.
    Either,
}

pub(super) struct Quadratic<T> {
    triangles: Option<Triangles>,
    entries: Vec<(usize, usize, T)>,
    places: HashMap<(usize, usize), usize>,
}

impl<T: Scalar> Quadratic<T> {
    pub(super) fn new() -> Self {
        Self { triangles: None, entries: Vec::new(), places: HashMap::new() }
    }

    pub(super) fn open(&mut self, triangles: Triangles) -> Result<()> {
        self.triangles = Some(triangles);
        match self.entries.is_empty() {
            true => Ok(()),
            false => Err(ReadError::new("the quadratic objective has two sections; keep one")),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Says whether the entry is new.
    pub(super) fn insert(&mut self, i: usize, j: usize, value: T) -> Result<bool> {
        push(&mut self.entries, (i, j, value))?;
        self.places.try_reserve(1)?;
        Ok(self.places.insert((i, j), self.entries.len() - 1).is_none())
    }

    /// Both triangles.
    pub(super) fn finish(
        mut self,
        names: &[String],
        notes: &mut Vec<String>,
    ) -> Result<Vec<(usize, usize, T)>> {
        let mirror = |i: usize, j: usize| self.places.get(&(j, i)).map(|&k| &self.entries[k].2);
        let pair = |i: usize, j: usize| format!("({}, {})", quote(&names[i]), quote(&names[j]));
        let off_diagonal = self.entries.iter().filter(|(i, j, _)| i != j);
        match (self.triangles, off_diagonal.clone().find(|(i, j, _)| mirror(*i, *j).is_some())) {
            (Some(Triangles::Both), _) | (_, Some(_)) => {
                if self.triangles == Some(Triangles::UsuallyOne) {
                    notes.push(
                        "QUADOBJ lists both triangles, so it is read as the whole of Q".into(),
                    );
                }
                let mut symmetric = Vec::new();
                for (i, j, value) in &self.entries {
                    let (i, j, other) = (*i, *j, mirror(*i, *j));
                    if other == Some(value) {
                        push(&mut symmetric, (i, j, value.clone()))?;
                        continue;
                    }
                    let size = |i: usize, j: usize| mirror(i, j).map_or(0.0, T::to_double);
                    let (here, there) = (size(j, i), size(i, j));
                    let diagonal = size(i, i).abs().sqrt() * size(j, j).abs().sqrt();
                    if (here - there).abs() > (PRINTED * here.abs()).max(COMPUTED * diagonal) {
                        return Err(ReadError::new(format!(
                            "Q must be symmetric, but {} and {} differ; list both triangles in full, or one as QUADOBJ",
                            pair(i, j),
                            pair(j, i)
                        )));
                    }
                    // The mean gives the same vᵀQv.
                    let mean = value.clone().half() + other.cloned().map_or_else(T::zero, T::half);
                    other.map_or_else(|| push(&mut symmetric, (j, i, mean.clone())), |_| Ok(()))?;
                    push(&mut symmetric, (i, j, mean))?;
                }
                Ok(symmetric)
            }
            _ => {
                let mirrored: Vec<_> = off_diagonal.map(|(i, j, q)| (*j, *i, q.clone())).collect();
                self.entries.extend(mirrored);
                Ok(self.entries)
            }
        }
    }
}
