//! How far a point of a nonlinear problem is from making its rows vanish, by values of f alone. So a
//! wrong Jacobian may cost an answer, but cannot fake one.

mod flat;
mod nearby;
mod residual;
mod signs;

pub(crate) use nearby::{Nearby, Reach};
