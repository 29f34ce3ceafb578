//! Linear and quadratic programs, through their optimality conditions.
