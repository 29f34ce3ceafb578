//! Every row of the report, at its default seed and size.

use theory_checks::campaign::{DEFAULT_CASES, DEFAULT_SEED};
use theory_checks::row::Kind;
use theory_checks::rows;

fn passes(is_meant: impl Fn(&str) -> bool) {
    let meant: Vec<_> = rows().filter(|row| is_meant(row.statement)).collect();
    assert!(!meant.is_empty());
    for row in meant {
        let report = row.campaign(DEFAULT_SEED, DEFAULT_CASES, || ());
        let json = serde_json::to_string(&report).unwrap();
        assert!(report.passed(), "cargo run -p theory-checks -- '{}'\n{json}", row.statement);
    }
}

/// The first digit of a name. The definition of P0 and the invariants have none of their own.
fn section(name: &str) -> Option<char> {
    name.chars().find(|letter| ('1'..='9').contains(letter))
}

#[test]
fn section_2_holds_as_corrected() {
    passes(|name| section(name) == Some('2'));
}

#[test]
fn sections_3_and_4_hold_as_corrected() {
    passes(|name| matches!(section(name), Some('3' | '4')));
}

#[test]
fn section_5_holds_as_corrected() {
    passes(|name| section(name) == Some('5'));
}

#[test]
fn section_7_holds_as_corrected() {
    passes(|name| section(name) == Some('7'));
}

#[test]
fn the_invariants_and_the_definition_hold() {
    passes(|name| !matches!(section(name), Some('2'..='7')));
}

#[test]
fn every_counterexample_has_its_correction_and_no_row_is_repeated() {
    let count = |name, kind| rows().filter(|row| (row.statement, row.kind) == (name, kind)).count();
    for name in rows().map(|row| row.statement) {
        let counts = [Kind::Check, Kind::Counterexample, Kind::Corrected].map(|it| count(name, it));
        assert!(counts == [1, 0, 0] || counts == [0, 1, 1], "{name}: {counts:?}");
    }
}

/// A small pivot keeps an entry of K near 1/c until θ is far below the usual depth.
#[test]
fn a_slow_entry_is_no_failure_of_maximal_complementarity() {
    let case = serde_json::from_str(include_str!("slow_entry.json")).unwrap();
    let row = theory_checks::rows().find(|row| row.statement.ends_with("complementary limit"));
    let outcome = (row.unwrap().check)(&case);
    assert!(matches!(outcome, Err(theory_checks::reading::Halt::Undecided(_))), "{outcome:?}");
}
