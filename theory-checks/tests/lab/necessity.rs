//! The counterexamples of `paper-notes/hypotheses.md`.

use serde::Deserialize;
use theory_checks::hypothesis::Hypothesis;
use theory_checks::necessity::{Study, studies};
use theory_checks::{Case, Verdict};

/// Coq has proved what can be said without each of these.
const SETTLED: [(&str, Hypothesis); 5] = [
    ("Theorem 2.2(ii)", Hypothesis::PAboveOne),
    ("Theorem 4.1", Hypothesis::Quadratic),
    ("Theorem 4.1", Hypothesis::NewtonBeta),
    ("Theorem 5.2(ii)", Hypothesis::PAboveOne),
    ("Theorem 5.2(ii)", Hypothesis::NarrowBeta),
];

#[derive(Deserialize)]
struct Saved {
    statement: String,
    dropped: String,
    instead: String,
    counterexample: Option<Case>,
}

fn saved() -> Vec<(&'static Study, Saved)> {
    let all: Vec<Saved> = serde_json::from_str(include_str!("necessity.json")).unwrap();
    assert_eq!(all.len(), studies().count());
    studies().zip(all).collect()
}

#[test]
fn each_counterexample_breaks_its_theorem_and_only_one_hypothesis() {
    for (study, saved) in saved() {
        let Some(case) = saved.counterexample else { continue };
        assert_eq!(study.examine(&case).verdict, Verdict::Fails, "{study:?}");
        let finding = study.row().examine(&case, theory_checks::verdict::Standard::Drawn);
        assert_eq!(finding.verdict, Verdict::NotApplicable, "{study:?}");
    }
}

#[test]
fn the_notes_have_a_line_for_each_study() {
    let notes = include_str!("../../../paper-notes/hypotheses.md");
    for (study, Saved { statement, dropped, instead, counterexample }) in saved() {
        assert_eq!(
            (study.statement, study.dropped.name(), study.instead),
            (&*statement, &*dropped, &*instead)
        );
        let start = format!("| {statement} | {dropped} | {instead} | ");
        let rest = notes.lines().find_map(|line| line.strip_prefix(&start)).expect(&start);
        assert_eq!(rest.starts_with("needed"), counterexample.is_some(), "{start}");
    }
}

#[test]
fn every_hypothesis_that_can_be_dropped_has_a_study() {
    let theorems = theory_checks::own::rows(false).into_iter();
    for row in theorems.filter(|row| row.statement.starts_with("Theorem")) {
        let speaks_of_a_solution =
            ["2.3", "5.2", "5.3"].iter().any(|number| row.statement.contains(number));
        for &hypothesis in row.hypotheses {
            let is_exempt = hypothesis == Hypothesis::StartInside
                || (hypothesis == Hypothesis::Solvable && speaks_of_a_solution)
                // Part (i) is the theorem for the other p.
                || (hypothesis == Hypothesis::PAboveOne && row.statement == "Theorem 5.1(ii)")
                || SETTLED.contains(&(row.statement, hypothesis));
            let is_studied =
                studies().any(|it| (it.statement, it.dropped) == (row.statement, hypothesis));
            assert_ne!(is_studied, is_exempt, "{}: {hypothesis:?}", row.statement);
        }
    }
}

#[test]
fn a_search_finds_a_counterexample_only_where_there_is_one() {
    let search = |statement: &str, instead: &str| {
        let mut meant = studies().filter(|it| (it.statement, it.instead) == (statement, instead));
        meant.next().unwrap().search(1, 20, || ())
    };
    assert_eq!(search("Theorem 2.2(i)", "any d").verdict, "needed");
    let found = search("Theorem 2.2(i)", "p ≤ q < 1");
    assert!(found.verdict == "no-counterexample" && found.cases > 15, "{found:?}");
}
