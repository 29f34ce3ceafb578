//! The harness on rows that must not pass, and the report command.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use p0lcp::generate::{Class, Structure};
use serde_json::Value;
use theory_checks::campaign::Failure;
use theory_checks::hypothesis::Hypothesis;
use theory_checks::reading::{Halt, Reading};
use theory_checks::row::{Control, Kind};
use theory_checks::strategies::{ANY_EXPONENTS, problems, with_parameters};
use theory_checks::watch::JAMMED;
use theory_checks::{Case, Row, invariants};

const CAUGHT: Control =
    Control { what: "too large", run: || Ok(vec![Reading::at_most("n", 3.0, 2.0)]) };

const SOUND: Row = Row {
    statement: "Lemma 9.9",
    kind: Kind::Check,
    claim: "n ≤ 4",
    hypotheses: &[Hypothesis::PStar],
    cases: || with_parameters(problems(&[Class::PStar], Structure::ALL), ANY_EXPONENTS),
    check: |case| Ok(vec![Reading::at_most("n", case.n() as f64, 4.0)]),
    controls: &[CAUGHT],
};

fn folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

fn command(arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_theory-checks")).args(arguments).output().unwrap()
}

#[test]
fn a_failure_is_shrunk_within_its_class_and_saved_as_a_problem() {
    let check = |case: &Case| Ok(vec![Reading::at_most("n", case.n() as f64, 2.0)]);
    let report = Row { check, ..SOUND }.campaign(5, 30, || ());
    assert!(!report.passed() && (1..30).contains(&report.failures));
    assert_eq!(report.measured[0].value, 4.0);
    let case = &report.failure.as_ref().unwrap().case;
    assert_eq!((case.n(), &case.a[..], &case.x0[..]), (3, &[1.0; 3][..], &[0.0; 3][..]));
    let class = case.exact().class();
    assert!(class.sufficient && !class.psd);

    let file = report.save_failure(&folder("shrunk")).unwrap().unwrap();
    let loaded = p0lcp::io::load::<f64>(&[file]).unwrap().data.into_lcp().unwrap();
    assert_eq!((Case::of(&loaded).m, loaded.d()), (case.m.clone(), &case.d[..]));
}

#[test]
fn a_row_fails_unless_it_measures_something_and_rejects_its_controls() {
    assert!(SOUND.campaign(1, 5, || ()).passed());
    let mild: &[Control] =
        &[CAUGHT, Control { what: "", run: || Ok(vec![Reading::above("", 1.0, 0.0)]) }];
    let broken: &[Control] = &[Control { what: "", run: || Err("no measurement".into()) }];
    for row in [
        Row { controls: &[], ..SOUND },
        Row { controls: mild, ..SOUND },
        Row { controls: broken, ..SOUND },
        Row { check: |_| Ok(vec![Reading::at_most("", f64::NAN, 1.0)]), ..SOUND },
        Row { check: |_| Err("lost".into()), ..SOUND },
        Row { kind: Kind::Counterexample, ..SOUND },
    ] {
        assert_eq!(row.campaign(1, 5, || ()).verdict, "failed", "{row:?}");
    }
}

#[test]
fn what_is_undecided_or_not_applicable_does_not_pass() {
    for (row, verdict) in [
        (Row { check: |_| Err(Halt::undecided(JAMMED)), ..SOUND }, "undecided"),
        (Row { check: |_| Ok(Vec::new()), ..SOUND }, "undecided"),
        (Row { hypotheses: &[Hypothesis::Psd], ..SOUND }, "not-applicable"),
    ] {
        let report = row.campaign(1, 5, || ());
        assert_eq!((report.verdict, report.cases, report.passed()), (verdict, 0, false));
        assert!(row.judge(&row.draw(1)).unwrap_err().starts_with(&verdict.replace('-', " ")));
    }
}

#[test]
fn a_row_reports_its_largest_n_and_beta() {
    let row = Row { hypotheses: &[Hypothesis::StartInside], ..SOUND };
    let report = row.campaign(1, 20, || ());
    assert!(report.largest_n == 4 && report.largest_beta >= Some(row.draw(1).beta()));
    assert_eq!(SOUND.campaign(1, 1, || ()).largest_beta, None);
}

#[test]
fn the_seed_decides_the_cases() {
    assert_eq!(SOUND.draw(3), SOUND.draw(3));
    assert_ne!(SOUND.draw(3), SOUND.draw(4));
}

#[test]
fn the_invariants_can_be_asked_of_any_problem() {
    assert_eq!(invariants::hold_on(&Case::runaway()), Ok(()));
    assert!(
        invariants::hold_on(&Case::new(&[[-2.0]], &[1.0])).unwrap_err().contains("not applicable")
    );
}

#[test]
fn the_command_prints_the_named_rows_as_json() {
    let output = command(&["theorem", "2.3(i)", "--seed", "9", "--cases", "3", "--json"]);
    assert!(output.status.success());
    let rows: Vec<Value> = serde_json::from_slice(&output.stdout).unwrap();
    let fields = ["statement", "kind", "verdict", "cases", "failures", "control_failed"];
    let lines = rows.iter().map(|row| fields.map(|field| row[field].to_string()).join(" "));
    assert_eq!(
        lines.collect::<Vec<_>>(),
        [
            r#""Theorem 2.3(i)" "counterexample" "refuted" 3 0 true"#,
            r#""Theorem 2.3(i)" "check" "holds" 3 0 true"#
        ]
    );
}

#[test]
fn the_command_takes_several_names_and_explains_a_wrong_one() {
    let table = String::from_utf8(command(&["(2.8)", "Lemma 3.1", "--cases", "1"]).stdout).unwrap();
    assert!(table.contains("(2.8)") && table.ends_with("2 of 2 rows pass.\n"), "{table}");
    let output = command(&["Theorem 7"]);
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8(output.stderr).unwrap().contains("Theorem 5.3"));
    assert_eq!(command(&["--cases", "0"]).status.code(), Some(2));
}

#[test]
fn a_replay_ends_with_one_of_the_four_verdicts() {
    let not_p0 = Case::new(&[[-1.0, -3.0], [-3.0, -1.0]], &[-1.0, -1.0]);
    // x = 1e25 is still far away at θ = 1e-20, which a drawn case must not be.
    let far = Case::new(&[[1e-25]], &[-1.0]).with_exponents(1.0, 3.0);
    for (statement, case, code, start) in [
        ("Theorem 3.2", Case::segment(), 0, "holds: consistent with the claim: largest"),
        ("Theorem 2.2(i)", far, 1, "fails: s in"),
        ("Theorem 3.2", not_p0, 3, "not applicable: the hypothesis \"M is P0\" is false"),
        ("Theorem 3.2", Case::jammed(), 3, "undecided: the centering steps have jammed"),
        ("Theorem 3.2", Case { a: vec![1.0], ..Case::segment() }, 2, ""),
    ] {
        let mut report = Row { statement, ..SOUND }.campaign(1, 1, || ());
        let (kind, reason) = ("check", String::new());
        report.failure = Some(Failure { format_version: 1, statement, kind, reason, case });
        let file = report.save_failure(&folder("replayed")).unwrap().unwrap();
        let output = command(&["--replay", file.to_str().unwrap()]);
        let text = String::from_utf8(output.stdout).unwrap();
        assert_eq!(output.status.code(), Some(code), "{text}");
        assert!(code == 2 || text.starts_with(&format!("{statement}: {start}")), "{text}");
    }
}
