//! Experiments that test each statement of Zhao and Li's paper on the p0lcp solver.

pub mod oracle;
