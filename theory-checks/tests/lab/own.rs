//! `--problem` and `--history`.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use p0lcp::generate::{Class, Recipe, Structure};
use p0lcp::{Method, Options, Solver};
use serde_json::{Value, json};
use theory_checks::Case;

use crate::extended::nl;

const MEMBERSHIP: &str = "Invariant: neighbourhood membership";
const MONOTONE: &str = "Invariant: monotone theta";
const NEWTON: &str = "Invariant: eventual Newton steps";
const LEAST_NORM: &str = "Invariant: least-norm limit";

/// A string is the text of a `.nl` file.
fn saved(name: &str, value: &Value) -> PathBuf {
    let (text, extension) =
        value.as_str().map_or((value.to_string(), "json"), |text| (text.into(), "nl"));
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("own-{name}.{extension}"));
    std::fs::write(&path, text).unwrap();
    path
}

fn command(name: &str, problem: &Value, history: Option<&Value>, flags: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_theory-checks"));
    command.args(flags.split_whitespace()).arg("--json").arg("--problem").arg(saved(name, problem));
    if let Some(history) = history {
        command.arg("--history").arg(saved(&format!("{name}-history"), history));
    }
    if !flags.contains("--time-limit") {
        command.args(["--time-limit", "3000"]);
    }
    command.output().unwrap()
}

struct Answer(Vec<Value>);

fn judge(name: &str, problem: &Value, history: Option<&Value>, flags: &str) -> Answer {
    let output = command(name, problem, history, flags);
    let rows = serde_json::from_slice(&output.stdout);
    let answer = Answer(rows.unwrap_or_else(|_| panic!("{output:?}")));
    assert_eq!(output.status.code(), Some(i32::from(!answer.with("fails").is_empty())));
    answer
}

impl Answer {
    fn of(&self, statement: &str) -> &Value {
        &self.0.iter().find(|row| row["statement"] == statement).unwrap()["verdict"]
    }

    fn with(&self, verdict: &str) -> Vec<&Value> {
        self.0.iter().filter(|row| row["verdict"] == verdict).collect()
    }

    /// Every row that applies holds, and there are `count` of them.
    fn assert_holds(&self, count: usize) {
        let open = [self.with("fails"), self.with("undecided")].concat();
        assert!(open.is_empty(), "{}", json!(open));
        assert_eq!(self.with("holds").len(), count, "{}", json!(self.with("not-applicable")));
        assert!(self.with("holds").iter().all(|row| row["measured"][0]["value"].is_number()));
    }
}

fn problem(case: &Case) -> Value {
    json!({"M": case.m, "d": case.d})
}

/// As the first release wrote it, with no parameters.
fn history(case: &Case, method: Method, p: f64) -> Value {
    let mut options = Options::default();
    (options.method, options.paper.p) = (method, p);
    let mut iterates = Vec::new();
    let mut solver = Solver::new(case.problem().unwrap(), options).unwrap();
    let solved = solver.solve_observed(None, &mut |it| {
        iterates.push(json!({"iteration": it.iteration, "step": it.step.name(), "theta": it.theta,
            "length": it.length, "residual": it.residual, "x": it.x, "y": it.y}));
        ControlFlow::Continue(())
    });
    solved.unwrap();
    json!({"format_version": 1, "iterates": iterates})
}

#[test]
fn nothing_applies_to_a_matrix_that_is_not_p0() {
    let bad = json!({"M": [[-1, -3], [-3, -1]], "d": [-1, -1]});
    assert_eq!(judge("not-p0", &bad, None, "").with("not-applicable").len(), 24);
}

#[test]
fn every_row_holds_on_a_nondegenerate_problem_at_any_scale() {
    for (k, (m, d)) in
        [(1.0, 1.0), (1e-6, 1e-6), (1e5, 1e5), (1.0, 1e5), (1.0, 1e-6)].into_iter().enumerate()
    {
        let scaled = json!({"M": [[2.0 * m, m], [-m, 2.0 * m]], "d": [-2.0 * d, 2.0 * d]});
        judge(&format!("scale-{k}"), &scaled, None, "").assert_holds(24);
    }
}

#[test]
fn a_five_dimensional_solution_set_passes_the_least_norm_check() {
    let mut recipe = Recipe::new(Class::Psd, Structure::Segment, 14, 3);
    recipe.dimension = Some(5);
    let five = problem(&Case::of(&recipe.generate().unwrap().problem));
    judge("five", &five, None, "").assert_holds(21);
    assert_eq!(judge("five", &five, None, "least-norm --p 0.5 --a 2").of(LEAST_NORM), "holds");
    assert_eq!(judge("five", &five, None, "least-norm --p 2").of(LEAST_NORM), "not-applicable");
}

#[test]
fn decimals_count_as_written() {
    let (m, d) = ([[0.1, 0.3], [0.3, 0.9]], [-0.1, -0.3]);
    assert!(
        !Case::new(&m, &d).exact().is_psd()
            || Case::new(&m, &d).exact().solutions().is_single_point()
    );
    judge("decimals", &json!({"M": m, "d": d}), None, "").assert_holds(21);
}

#[test]
fn bounds_are_judged_as_they_are() {
    let boxed = json!({"M": [[2, 1, 0], [1, 2, 0], [0, 0, 1]], "d": [-9, 1, -7],
        "lower": [1, null, null], "upper": [3, null, 5]});
    judge("boxed", &boxed, None, "").assert_holds(15);
    // Split in two, this variable would have a ray of solutions.
    judge("free", &json!({"M": [[3]], "d": [5], "lower": [null]}), None, "").assert_holds(15);
    let line = judge("line", &json!({"M": [[0]], "d": [0], "lower": [null]}), None, "");
    assert_eq!(
        [line.of("Theorem 5.1(ii)"), line.of("Theorem 3.2"), line.of(LEAST_NORM)],
        ["not-applicable", "not-applicable", "holds"]
    );
}

#[test]
fn a_nonlinear_model_is_judged_as_far_as_its_class_is_shown() {
    let of = |name: &str, rows: &[&str], flags: &str| judge(name, &json!(nl(rows)), None, flags);
    of("exp", &["o1 o44 v0 n3"], "--r 1.5").assert_holds(15);
    of("coupled", &["o54 3 o5 v0 n3 v1 n-2", "o54 3 o37 v1 o16 v0 n3"], "--b 0 --c 0")
        .assert_holds(15);
    // x² − 1 is P0 only for x ≥ 0, where the iterates happen to stay.
    let square = of("square", &["o1 o77 v0 n1"], "");
    assert_eq!(
        (square.with("holds").len(), square.of("Theorem 3.2")),
        (3, &json!("not-applicable"))
    );
    assert_eq!(of("falling", &["o1 n1 o5 v0 n3"], "").with("not-applicable").len(), 24);
    // The slope is negative only near x = 1000, which no sample finds.
    let dented = of("dented", &["o54 3 v0 n-1 o2 n5 o44 o16 o77 o1 v0 n1000"], "3.2");
    assert_eq!(dented.of("Theorem 3.2"), "undecided");
    assert_eq!(of("kinked", &["o1 o15 v0 n1"], "").with("undecided").len(), 24);
    let curved = ["o54 3 v0 n-2 o3 o1 o39 o0 n1 o2 n400 o77 o1 v0 n2 n1 n40"];
    for (flags, verdict) in [("", "undecided"), ("--r 1.5", "holds"), ("--b 0 --c 0", "holds")] {
        assert_eq!(of("curved", &curved, &format!("Newton {flags}")).of(NEWTON), verdict);
    }
}

#[test]
fn condition_2_1_is_decided_for_p_star_and_refuted_by_a_path_that_diverges() {
    let ray = json!({"M": [[0, 0], [0, 2]], "d": [0, -3]});
    assert_eq!(judge("ray", &ray, None, "3.2 --p 1").of("Theorem 3.2"), "holds");
    assert_eq!(judge("ray", &ray, None, "3.2 --p 2").of("Theorem 3.2"), "not-applicable");
    let runaway = judge("runaway", &problem(&Case::runaway()), None, "3.2 --p 1");
    assert_eq!(runaway.of("Theorem 3.2"), "not-applicable");
}

#[test]
fn a_large_entry_hides_no_error_in_a_small_one() {
    let problem = json!({"M": [[1e9, 0], [0, 1]], "d": [-1e18, -1]});
    let at = |x: f64| {
        json!(
            [1e-10, 1e-20, 1e-40].map(|theta| json!({"theta": theta, "x": [1e9, x], "y": [0, 0]}))
        )
    };
    for (x, beta, verdicts) in [
        (1.0, 9.0, ["holds", "holds"]),
        (1.001, 9.0, ["fails", "not-applicable"]),
        (1.001, 1e50, ["holds", "undecided"]),
    ] {
        let history = json!({"parameters": {"beta": beta}, "iterates": at(x + 2e-16)});
        let answer = judge("large", &problem, Some(&history), "");
        assert_eq!([answer.of(MEMBERSHIP), answer.of("Theorem 3.2")], verdicts, "{history}");
    }
}

#[test]
fn what_is_out_of_reach_is_undecided() {
    let easy = problem(&Case::nondegenerate());
    assert_eq!(judge("late", &easy, None, "--time-limit 0").with("undecided").len(), 24);
    let huge = json!({"M": [[1e200]], "d": [-1]});
    assert_eq!(judge("huge", &huge, None, "").with("undecided").len(), 24);
}

#[test]
fn a_true_history_holds_and_an_altered_one_fails() {
    let case = Case::nondegenerate();
    let (problem, truth) = (problem(&case), history(&case, Method::Paper, 2.0));
    judge("true", &problem, Some(&truth), "").assert_holds(6);
    for k in 1..truth["iterates"].as_array().unwrap().len() {
        let mut raised = truth.clone();
        raised["iterates"][k]["theta"] =
            json!(truth["iterates"][k - 1]["theta"].as_f64().unwrap() * 1.01);
        assert_eq!(judge("raised", &problem, Some(&raised), "").of(MONOTONE), "fails", "{k}");
        let mut moved = truth.clone();
        moved["iterates"][k]["x"][1] =
            json!(200.0 * truth["iterates"][k]["theta"].as_f64().unwrap());
        let answer = judge("moved", &problem, Some(&moved), "");
        assert_eq!(
            (answer.of(MEMBERSHIP), answer.of("Theorem 3.2")),
            (&json!("fails"), &json!("not-applicable")),
            "{k}"
        );
    }
}

#[test]
fn a_history_is_judged_under_its_own_parameters_unless_flags_replace_them() {
    let case = Case::new(&[[1.0]], &[-300.0]);
    let (problem, mut run) = (problem(&case), history(&case, Method::Paper, 0.75));
    assert_eq!(judge("named", &problem, Some(&run), "").of(MEMBERSHIP), "fails");
    assert_eq!(judge("named", &problem, Some(&run), "--p 0.75").of(MEMBERSHIP), "holds");
    run["parameters"] = json!({"p": 0.75, "a": [1], "b": 1, "beta": null});
    assert_eq!(judge("named", &problem, Some(&run), "").of(MEMBERSHIP), "holds");
    assert_eq!(judge("named", &problem, Some(&run), "--beta 1").of(MEMBERSHIP), "fails");
}

#[test]
fn a_history_that_ends_early_or_has_few_digits_decides_no_more_than_it_shows() {
    let case = Case::nondegenerate();
    let (problem, mut run) = (problem(&case), history(&case, Method::Paper, 2.0));
    run["iterates"].as_array_mut().unwrap().truncate(3);
    let answer = judge("short", &problem, Some(&run), "");
    assert_eq!(
        (answer.of(MEMBERSHIP), answer.of("Theorem 3.2")),
        (&json!("holds"), &json!("undecided"))
    );
    let rounded = json!([{"theta": 1e-12, "x": 0.333333, "y": 0}]);
    let third = json!({"M": [[3]], "d": [-1]});
    assert_eq!(judge("rounded", &third, Some(&rounded), "--beta 100").of(MEMBERSHIP), "undecided");
    run["method"] = json!("fast");
    assert_eq!(judge("fast", &problem, Some(&run), "").with("not-applicable").len(), 12);
}

#[test]
fn bad_input_is_named() {
    let problem = problem(&Case::nondegenerate());
    let start = json!({"theta": 0.5, "x": [1, 1], "y": [1, 1]});
    for (history, flags, message) in [
        (None, "--a 1,2,3", "a has 3 entries, but d has 2"),
        (None, "--theta0 1", "theta0 is 1, but must be above 0 and below 1"),
        (None, "--p nan", "p is NaN"),
        (Some(json!({"iterates": []})), "", "no `iterates`"),
        (
            Some(json!([start, {"theta": 0.1, "x": [1], "y": [1, 1]}])),
            "",
            "iterate 1: x: 1 entries",
        ),
        (Some(json!([{"theta": "1 2", "x": [1, 1], "y": [1, 1]}])), "", "theta: expected a finite"),
        (Some(json!([{"theta": 0.5, "x": [1, 1]}])), "", "`y` is missing"),
        (Some(json!({"format_version": 2, "iterates": [start]})), "", "format_version 2"),
        (Some(json!({"parameters": {"a": -1}, "iterates": [start]})), "", "parameters: a is -1"),
    ] {
        let output = command("bad", &problem, history.as_ref(), flags);
        let error = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && error.contains(message), "{message}: {error}");
    }
}
