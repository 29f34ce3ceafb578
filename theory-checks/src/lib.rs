//! Experiments that test each statement of the paper.
