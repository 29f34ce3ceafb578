//! The paper's test problems, and its tables.

use p0lcp::generate::collection::{self, Data, Problem, Row};
use p0lcp::nalgebra::dmatrix;
use p0lcp::nonlinear::Ncp;
use p0lcp::{Lcp, Method, Options, Solution, Solver, Status};

fn paper(tolerance: f64) -> Options {
    let mut options = Options::default();
    (options.method, options.tolerance) = (Method::Paper, tolerance);
    options
}

fn solve(name: &str, options: &Options) -> Solution {
    collection::find(name).unwrap().problem().unwrap().solve(options).unwrap()
}

fn available() -> impl Iterator<Item = (&'static Row, Problem)> {
    collection::rows().iter().filter_map(|row| Some((row, row.problem()?)))
}

/// ‖min(x, f(x))‖∞, from the problem itself.
fn violation(problem: &Problem, solution: &Solution) -> f64 {
    let y = match problem {
        Problem::Linear(problem) => problem.y(&solution.x),
        Problem::Nonlinear(problem) => problem.y(&solution.x),
        _ => unreachable!(),
    };
    solution.x.inf(&y.unwrap()).amax()
}

#[test]
fn the_rows_with_centering_steps_have_the_counts_of_an_independent_run() {
    let counts =
        [("NCP1", 9, 12), ("NCP2", 16, 35), ("HS34", 8, 27), ("HS63", 9, 82), ("HS66", 13, 53)];
    for (name, iterations, calls) in counts {
        let solution = solve(name, &paper(1e-12));
        assert_eq!((solution.iterations, solution.calls), (iterations, calls), "{name}");
    }
}

#[test]
fn algorithm_2_1_solves_36_rows_and_takes_the_iterations_of_table_6_1_within_2() {
    assert_eq!((collection::rows().len(), available().count()), (37, 36));
    for (row, problem) in available() {
        let solution = problem.solve(&paper(1e-12)).unwrap();
        assert_eq!(
            (solution.status, solution.x.len()),
            (Status::Solved, row.n),
            "{row:?}: {}",
            solution.x
        );
        assert!(violation(&problem, &solution) < 1e-11, "{row:?}");
        let difference = solution.iterations.abs_diff(row.printed.iterations);
        assert!(row.table() != "6.1" || difference <= 2, "{row:?}: {}", solution.iterations);
    }
}

#[test]
fn the_fast_method_solves_every_row() {
    for (row, problem) in available() {
        let solution = problem.solve(&Options::default()).unwrap();
        assert_eq!(solution.status, Status::Solved, "{row:?}");
        assert!(violation(&problem, &solution) < 1e-8, "{row:?}");
    }
}

#[test]
fn every_jacobian_fits_its_function() {
    for (row, problem) in available() {
        let Problem::Nonlinear(problem) = problem else { continue };
        let x: Vec<f64> = (0..row.n).map(|i| 1.3 + (i as f64).sin()).collect();
        assert_eq!(problem.check_jacobian(&x), Ok(vec![]), "{}", row.name);
    }
}

#[test]
fn the_runs_end_at_the_known_solutions() {
    let ln_10 = std::f64::consts::LN_10;
    let known: [(&str, &[f64]); 14] = [
        ("NCP1", &[1.5_f64.sqrt(), 0.0, 0.0, 0.5]),
        ("NCP2", &[0.0, 0.0, 1.0, 2.0, 3.0]),
        ("NCP3a", &[0.5]),
        ("NCP3b", &[0.75]),
        ("NCP4", &[0.0, 0.086147, 0.110856, 0.0, 0.0, 0.155439, 0.106667, 0.0, 0.0, 0.074226]),
        ("NCP5a", &[15.429308, 12.498582, 9.663473, 7.165094, 5.132566]),
        ("NCP5b", &[9.221454, 4.910898, 3.115892, 1.051202, 21.948993]),
        ("HS18", &[250_f64.sqrt(), 2.5_f64.sqrt(), 0.2]),
        ("HS33", &[2.0, 0.0, 2.0]),
        ("HS34", &[ln_10.ln(), ln_10, 10.0]),
        ("HS35", &[4.0 / 3.0, 7.0 / 9.0, 4.0 / 9.0, 2.0 / 9.0]),
        ("HS36", &[20.0, 11.0, 15.0, 110.0, 55.0, 80.0, 0.0]),
        ("HS63", &[3.512121, 0.216988, 3.552171]),
        ("HS66", &[0.184126, 1.202168, 3.327322]),
    ];
    for (name, first_entries) in known {
        let x = solve(name, &paper(1e-12)).x;
        assert!(x.iter().zip(first_entries).all(|(a, b)| (a - b).abs() < 2e-6), "{name}: {x}");
    }
    // HS44 ends among stationary points with x₃ = 3 and x₄ = 2, where the objective is −3, not −15.
    let x = solve("HS44", &paper(1e-12)).x;
    assert!((x[2] - 3.0).abs() + (x[3] - 2.0).abs() < 1e-9, "{x}");
}

#[test]
fn the_scale_of_one_row_decides_where_hs24_ends() {
    assert!(solve("HS24", &paper(1e-12)).x.amax() < 1e-2);

    let root = 3_f64.sqrt();
    let Some(Problem::Nonlinear(hs24)) = collection::find("HS24").unwrap().problem() else {
        panic!("HS24 is nonlinear")
    };
    let rescaled = Ncp::new(4, |z| {
        let mut y = hs24.y(&[z[0], z[1], root * z[2], z[3]]).unwrap();
        y[2] *= root;
        y
    });
    let Solution { x, iterations, calls, .. } = rescaled.solve(&paper(1e-12)).unwrap();
    assert_eq!((iterations, calls), (8, 9));
    assert!((x[0] - 3.0).abs() < 1e-9 && (x[1] - root).abs() < 1e-9, "{x}");
}

#[test]
fn lcp3_as_printed_is_infeasible_and_its_stand_in_is_labelled() {
    let m = dmatrix![0, 0, 2, 1; 0, 0, 1, 2; -2, -1, 0, 0; 4, 8, 0, 0].cast::<f64>();
    let problem = Lcp::new(m, &[-1.0; 4]).unwrap();
    assert_eq!(p0lcp::solve(&problem).unwrap().status, Status::Infeasible);
    assert_ne!(Solver::new(problem, paper(1e-12)).unwrap().solve().unwrap().status, Status::Solved);
    assert!(matches!(collection::find("lcp3").unwrap().data, Data::StandIn(_)));
}

#[cfg(feature = "cli")]
#[test]
fn reproduce_prints_our_row_beside_the_printed_one() {
    use serde_json::json;

    use crate::command::p0lcp;

    let outcome = p0lcp(&".", "reproduce --tol 1e-12 --json");
    let json = outcome.json();
    let rows = json.as_array().unwrap();
    assert_eq!((outcome.code, rows.len()), (0, 37));
    let is_small = |row: &&serde_json::Value| row["residual"].as_f64().is_some_and(|r| r <= 1e-12);
    assert_eq!(rows.iter().filter(is_small).count(), 36);
    let row = |name: &str| rows.iter().find(|row| row["problem"] == name).unwrap();
    assert!(row("LCP2")["status"] == "unavailable" && row("LCP2")["iterations"].is_null());
    assert!(row("HS34")["n"] == 8 && row("HS34")["iterations"] == 8 && row("HS34")["calls"] == 27);
    let printed = json!({"iterations": 10, "calls": 33, "theta": 7.3e-11, "residual": 1.8e-15});
    assert_eq!(row("HS34")["paper"], printed);

    let text = p0lcp(&".", "reproduce lcp1 NCP2").stdout;
    let line = |name: &str| text.lines().find(|line| line.starts_with(name)).unwrap();
    assert!(line("LCP1").ends_with("stand-in") && !text.contains("HS34"), "{text}");
    assert_eq!(line("NCP2").matches("16     35   4.0e-15").count(), 2, "{text}");

    p0lcp(&".", "reproduce HS1").assert_refused("no row is named `HS1`");
    p0lcp(&".", "reproduce --tol -1").assert_refused("the tolerance is -1");
}
