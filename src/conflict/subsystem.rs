//! The constraints of a problem, and those of some of its rows and bounds alone.

use super::members::{Conflict, Side};
use crate::problem::LcpData;
use crate::program::{Interval, ProgramData, Scalar};

/// What every solution of an LCP meets: its bounds, and the signs of y that no bound excuses.
pub(crate) fn constraints_of<T: Scalar>(problem: &LcpData<T>) -> ProgramData<T> {
    let LcpData { d, lower, upper, .. } = problem;
    let limit = |i: usize, excuse: &Option<T>| excuse.is_none().then(|| -d[i].clone());
    let row = |i: usize| Interval { lower: limit(i, &upper[i]), upper: limit(i, &lower[i]) };
    let bounds = |j: usize| Interval { lower: lower[j].clone(), upper: upper[j].clone() };
    ProgramData {
        a: problem.entries().map(|(i, j, value)| (i, j, value.clone())).collect(),
        rows: (0..d.len()).map(row).collect(),
        bounds: (0..d.len()).map(bounds).collect(),
        ..ProgramData::linear(vec![T::zero(); d.len()])
    }
}

/// The `members` alone, with no objective, and the variables of `system` that they involve. The
/// rows keep their order.
pub(crate) fn restrict<T: Scalar>(
    system: &ProgramData<T>,
    members: &Conflict,
) -> (ProgramData<T>, Vec<usize>) {
    let mut row_places = vec![None; system.rows.len()];
    members.rows.iter().enumerate().for_each(|(place, &i)| row_places[i] = Some(place));
    let zero = T::zero();
    let entries = || {
        let nonzeros = system.a.iter().filter(|entry| entry.2 != zero);
        nonzeros.filter_map(|(i, j, value)| Some((row_places[*i]?, *j, value)))
    };
    let mut variables: Vec<usize> =
        entries().map(|entry| entry.1).chain(members.bounds.iter().map(|bound| bound.0)).collect();
    variables.sort_unstable();
    variables.dedup();
    let place = |j: usize| variables.partition_point(|&other| other < j);
    let mut bounds = vec![Interval { lower: None, upper: None }; variables.len()];
    for &(j, side) in &members.bounds {
        let Interval { lower, upper } = system.bounds[j].clone();
        bounds[place(j)] = Interval {
            lower: lower.filter(|_| side != Side::Upper),
            upper: upper.filter(|_| side != Side::Lower),
        };
    }
    let part = ProgramData {
        a: entries().map(|(i, j, value)| (i, place(j), value.clone())).collect(),
        rows: members.rows.iter().map(|&i| system.rows[i].clone()).collect(),
        bounds,
        ..ProgramData::linear(vec![T::zero(); variables.len()])
    };
    (part, variables)
}
