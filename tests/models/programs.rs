//! Smooth programs through their optimality conditions.

use approx::assert_relative_eq;
use p0lcp::nalgebra::{DMatrix, Matrix4, RowVector4, matrix};
use p0lcp::nonlinear::Nlp;
use p0lcp::{Options, Status};

use crate::nonlinear::both_methods;

/// Hock and Schittkowski's problem 71, with an inequality, an equality and bounds.
fn hs71() -> Nlp<'static> {
    let row = |entry: &dyn Fn(usize) -> f64| RowVector4::from_fn(|_, j| entry(j));
    let objective = |x: &[f64]| x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2];
    let gradient = |x: &[f64]| {
        let (sum, ends) = (x[0] + x[1] + x[2], x[0] * x[3]);
        [x[3] * sum + ends, ends, ends + 1.0, x[0] * sum]
    };
    Nlp::new(&[1.0; 4], &[5.0; 4], objective, gradient)
        .unwrap()
        .with_inequalities(1, |x| [product(x) - 25.0], move |x| row(&|j| product(x) / x[j]))
        .with_equalities(
            1,
            |x| [x.iter().map(|x| x * x).sum::<f64>() - 40.0],
            move |x| row(&|j| 2.0 * x[j]),
        )
}

fn product(x: &[f64]) -> f64 {
    x.iter().product()
}

fn hs71_hessian(x: &[f64], u: &[f64]) -> Matrix4<f64> {
    let corner = 2.0 * x[0] + x[1] + x[2];
    let objective = matrix![
        2.0 * x[3], x[3], x[3], corner;
        x[3], 0.0, 0.0, x[0];
        x[3], 0.0, 0.0, x[0];
        corner, x[0], x[0], 0.0
    ];
    let pull = |i, j| if i == j { 2.0 * u[1] } else { u[0] * product(x) / (x[i] * x[j]) };
    objective - Matrix4::from_fn(pull)
}

#[test]
fn hs71_has_its_known_optimum_with_and_without_a_hessian() {
    let with_hessian = hs71().with_hessian(hs71_hessian);
    assert_eq!(with_hessian.to_ncp().check_jacobian(&[1.5, 2.3, 3.1, 4.7, 0.7, -1.9]), Ok(vec![]));
    for program in [hs71(), with_hessian] {
        let answer = program.solve_from(&Options::default(), &[1.0, 5.0, 5.0, 1.0]).unwrap();
        assert_eq!(answer.conditions.status, Status::Solved);
        assert_relative_eq!(answer.objective, 17.014_017_3, epsilon = 1e-6);
        assert_relative_eq!(
            answer.x.as_slice(),
            &[1.0, 4.743, 3.82115, 1.379408][..],
            epsilon = 1e-5
        );
    }
}

#[test]
fn a_multiplier_is_the_rate_of_the_objective_in_its_right_hand_side() {
    // The distribution on 0, …, 4 of most entropy with a mean of at least `mean`.
    let solve = |options: &Options, total: f64, mean: f64| {
        let gradient = |p: &[f64]| p.iter().map(|p| p.ln() + 1.0).collect::<Vec<f64>>();
        let moment = |p: &[f64]| (0..5).map(|k| k as f64 * p[k]).sum::<f64>();
        let program =
            Nlp::new(&[0.0; 5], &[1e20; 5], |p| p.iter().map(|p| p * p.ln()).sum(), gradient)
                .unwrap()
                .with_equalities(
                    1,
                    |p| [p.iter().sum::<f64>() - total],
                    |_| DMatrix::repeat(1, 5, 1.0),
                )
                .with_inequalities(1, |p| [moment(p) - mean], |_| matrix![0.0, 1.0, 2.0, 3.0, 4.0]);
        let answer = program.solve(options).unwrap();
        assert_eq!(answer.conditions.status, Status::Solved, "{answer:?}");
        answer
    };
    for options in &both_methods() {
        let rate = |total: f64, mean: f64| {
            let at = |step: f64| solve(options, 1.0 + step * total, 3.0 + step * mean).objective;
            (at(1e-3) - at(-1e-3)) / 2e-3
        };
        let multipliers = solve(options, 1.0, 3.0).multipliers;
        assert!(multipliers[0] < 0.0 && multipliers[1] > 0.0);
        assert_relative_eq!(
            multipliers.as_slice(),
            &[rate(1.0, 0.0), rate(0.0, 1.0)][..],
            epsilon = 1e-4
        );
    }
}

#[test]
fn infeasible_and_unbounded_programs_are_not_called_solved() {
    let line = || Nlp::new(&[-1e20], &[1e20], |x| x[0], |_| [1.0]).unwrap();
    let infeasible =
        line().with_inequalities(1, |x| [-1.0 - x[0] * x[0]], |x| matrix![-2.0 * x[0]]);
    for (program, options) in
        [line(), infeasible].iter().flat_map(|p| both_methods().map(|o| (p, o)))
    {
        assert_ne!(program.solve(&options).unwrap().conditions.status, Status::Solved);
    }
}

#[test]
fn a_function_of_the_wrong_size_is_named() {
    let message = |program: Nlp<'_>| program.solve(&Options::default()).unwrap_err().to_string();
    let short = Nlp::new(&[0.0; 2], &[1.0; 2], |x| x[0], |_| [1.0]).unwrap();
    assert_eq!(message(short), "the length of the gradient is 1, but must be 2");
    let transposed = hs71().with_equalities(1, |x| [x[0]], |_| matrix![1.0; 0.0; 0.0; 0.0]);
    assert_eq!(
        message(transposed),
        "the number of rows of the Jacobian of h(x) is 4, but must be 1"
    );
    assert!(message(hs71().with_hessian(|_, _| matrix![1.0])).contains("rows of the Hessian is 1"));
}
