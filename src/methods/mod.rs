//! The numerical methods. Each takes a system and a monitor, and does not know when it is chosen.

pub(crate) mod active_set;
pub(crate) mod farkas;
pub(crate) mod gauss_seidel;
pub(crate) mod homotopy;
pub(crate) mod interior;
pub(crate) mod lemke;
pub(crate) mod multilevel;
pub(crate) mod newton;
pub(crate) mod smoothing_path;
pub mod zhao_li;
