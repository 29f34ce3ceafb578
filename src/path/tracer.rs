//! Follows the path (2.2) at any precision.
