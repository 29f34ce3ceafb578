//! Nonlinear complementarity problems and programs.
