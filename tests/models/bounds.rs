//! Planted problems with every mix of bounds, linear and nonlinear, by both methods.

use p0lcp::generate::{Class, Recipe, Structure};
use p0lcp::nalgebra::{DMatrix, DVector};
use p0lcp::nonlinear::Ncp;
use p0lcp::{Lcp, Method, Options, Solution, Solver, Status};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The bounds of a variable, and its planted x and y.
#[derive(Clone, Copy, Debug)]
struct Variable {
    lower: f64,
    upper: f64,
    x: f64,
    y: f64,
}

fn variable() -> impl Strategy<Value = Variable> {
    // How far a bound lies from x: on it, near, far, or absent in each way of saying so.
    let room = || prop::sample::select(vec![0.0, 0.0, 0.0, 0.01, 3.0, 1e9, 1e21, f64::INFINITY]);
    (-20..=20, room(), room(), -3..=3).prop_map(|(x, below, above, y)| {
        let (x, y) = (f64::from(x) / 4.0, f64::from(y));
        let is_allowed = if y > 0.0 { below == 0.0 } else { above == 0.0 };
        Variable { lower: x - below, upper: x + above, x, y: if is_allowed { y } else { 0.0 } }
    })
}

/// With a P matrix the planted x is the only solution, also when a rising term is added to each row.
#[derive(Debug)]
struct Case {
    m: DMatrix<f64>,
    variables: Vec<Variable>,
}

fn case() -> impl Strategy<Value = Case> {
    let class = prop::sample::select(vec![Class::Pd, Class::P]);
    (prop::collection::vec(variable(), 1..12), class, any::<u64>()).prop_map(
        |(variables, class, seed)| {
            let recipe = Recipe::new(class, Structure::Unique, variables.len(), seed);
            Case { m: recipe.generate().unwrap().problem.m().to_dense(), variables }
        },
    )
}

impl Case {
    fn all(&self, part: fn(&Variable) -> f64) -> DVector<f64> {
        self.variables.iter().map(part).collect::<Vec<f64>>().into()
    }

    fn check(&self, solution: &Solution) -> Result<(), TestCaseError> {
        prop_assert_eq!(solution.status, Status::Solved, "{:?}", solution);
        for (found, Variable { lower, upper, x, .. }) in solution.x.iter().zip(&self.variables) {
            prop_assert!(lower <= found && found <= upper, "{:?}", solution);
            prop_assert!((found - x).abs() < 1e-6, "{:?}", solution);
        }
        Ok(())
    }
}

fn both_methods() -> [Options; 2] {
    let mut paper = Options::default();
    (paper.method, paper.tolerance) = (Method::Paper, 1e-9);
    [Options::default(), paper]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_linear_problem_gives_the_planted_x(case in case()) {
        let d = case.all(|v| v.y) - &case.m * case.all(|v| v.x);
        let problem = Lcp::new(&case.m, &d)?.with_bounds(&case.all(|v| v.lower), &case.all(|v| v.upper))?;
        for options in both_methods() {
            case.check(&Solver::new(problem.clone(), options)?.solve()?)?;
        }
    }

    #[test]
    fn a_nonlinear_problem_gives_the_planted_x(case in case(), has_jacobian: bool) {
        let part = |x: &[f64]| {
            let x = DVector::from_column_slice(x);
            &case.m * &x + x.map(|x| x.powi(3) + 5.0 * x.atan())
        };
        let d = case.all(|v| v.y) - part(case.all(|v| v.x).as_slice());
        let mut problem = Ncp::new(d.len(), |x| part(x) + &d)
            .with_bounds(&case.all(|v| v.lower), &case.all(|v| v.upper))?;
        if has_jacobian {
            problem = problem.with_jacobian(|x| {
                let slopes = DVector::from_column_slice(x).map(|x| 3.0 * x * x + 5.0 / (1.0 + x * x));
                &case.m + DMatrix::from_diagonal(&slopes)
            });
        }
        for options in both_methods() {
            case.check(&problem.solve(&options)?)?;
        }
    }
}
