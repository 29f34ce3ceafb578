//! Seeded matrices of each class, planted problems, and the paper's test problems.
