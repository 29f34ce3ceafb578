//! Rational arithmetic: certificates, matrix classes, exact pivoting.
