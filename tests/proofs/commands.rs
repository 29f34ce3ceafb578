//! `verify` on what `solve` saves, and `classify`.

use std::fmt::Display;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

pub const SOLVABLE: &str = r#"{"M": [[0.3, 0.1], [0.1, 0.7]], "d": [-1, -1]}"#;
pub const INFEASIBLE: &str = r#"{"M": [[1, -1], [-1, 1]], "d": [-1, 0.5]}"#;
pub const UNSOLVABLE: &str = r#"{"M": [[0, 1], [0, 1]], "d": [-1, 1]}"#;
const BARELY_INFEASIBLE: &str = r#"{"M": [[1, -1], [-1, 1]], "d": [-1, 0.99999999999999]}"#;

/// Minimises `cost` × v for v ≥ 0 and `sign` × v ≥ 1.
pub fn program(cost: i32, sign: i32) -> String {
    format!(
        "NAME T\nROWS\n N COST\n G ROW\nCOLUMNS\n V COST {cost} ROW {sign}\nRHS\n B ROW 1\nENDATA\n"
    )
}

pub struct Folder(pub TempDir);

impl Folder {
    pub fn with(problem: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("problem", problem.as_bytes());
        folder
    }

    pub fn write(&self, name: &str, content: &[u8]) {
        std::fs::write(self.0.path().join(name), content).unwrap();
    }

    /// The exit code, and standard output followed by standard error.
    pub fn run(&self, line: &str) -> (i32, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_p0lcp"));
        let output = command.current_dir(&self.0).args(line.split_whitespace()).output().unwrap();
        (
            output.status.code().unwrap(),
            String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
        )
    }

    pub fn json(&self, line: &str) -> Value {
        let (_, text) = self.run(&format!("{line} --json"));
        serde_json::from_str(text.lines().next().unwrap()).expect(&text)
    }

    fn assert_verdict(&self, answer: &impl Display, code: i32, words: &str) {
        self.write("answer.json", answer.to_string().as_bytes());
        let (found, text) = self.run("verify problem answer.json");
        assert!(found == code && text.contains(words), "{found}, {text} for {answer}");
    }
}

#[test]
fn every_true_claim_is_verified() {
    for (problem, status) in [
        (SOLVABLE, "solved"),
        (INFEASIBLE, "infeasible"),
        (UNSOLVABLE, "no-solution"),
        (r#"{"M": [[1]], "d": [-1], "lower": [-0.3], "upper": [0.10000000000000001]}"#, "solved"),
        (&program(1, 3), "solved"),
        (&program(1, -1), "infeasible"),
        (&program(-1, 1), "unbounded"),
    ] {
        let folder = Folder::with(problem);
        for flags in ["", "--certify", "--bits 200 --tol 1e-50", "--select least-norm --certify"] {
            let answer = folder.json(&format!("solve problem {flags}"));
            folder.assert_verdict(&answer, 0, &format!("verified {status}"));
        }
    }
}

#[test]
fn a_ray_too_thin_for_doubles_is_verified_with_or_without_its_certificate() {
    let folder = Folder::with(BARELY_INFEASIBLE);
    let mut answer = folder.json("solve problem --certify");
    folder.assert_verdict(&answer, 0, "verified infeasible");
    answer["certificate"].take();
    folder.assert_verdict(&answer, 0, "verified infeasible");
}

#[test]
fn a_tampered_answer_is_rejected_with_its_row() {
    for (problem, flags, place, value, fault) in [
        (SOLVABLE, "", "/x/0", json!(3.0001), "row 1"),
        (SOLVABLE, "", "/x/1", json!(-1e-30), "row 2"),
        (SOLVABLE, "", "/x", json!([3.0]), "x has 1 entries for 2 rows"),
        (SOLVABLE, "", "/y/1", json!(0.5), "row 2"),
        (SOLVABLE, "", "/status", json!("no-solution"), "is a solution"),
        (SOLVABLE, "", "/status", json!("infeasible"), "no ray"),
        (SOLVABLE, "", "/status", json!("stalled"), "claims nothing"),
        (
            SOLVABLE,
            "--certify",
            "/certificate/x/1",
            json!("1000000000000000000001/1000000000000000000000"),
            "row 1",
        ),
        (SOLVABLE, "--certify", "/x/0", json!(2.0), "row 1"),
        (SOLVABLE, "--certify", "/status", json!("infeasible"), "contradicts"),
        (SOLVABLE, "--bits 200", "/x/1", json!(1.0000000001), "row 2"),
        (SOLVABLE, "--bits 200", "/digits/0", json!("3.1"), "row 1"),
        (INFEASIBLE, "", "/ray/0", json!(-1.0), "row 1"),
        (INFEASIBLE, "", "/ray/1", json!(0.0), "column 1"),
        (INFEASIBLE, "--certify", "/certificate/u/1", json!("2"), "column 2"),
        (INFEASIBLE, "", "/status", json!("no-solution"), "infeasible"),
        (INFEASIBLE, "", "/status", json!("unbounded"), "only a program"),
        (&program(1, 3), "", "/objective", json!(0.3), "objective"),
        (&program(-1, 1), "", "/status", json!("infeasible"), "rejected"),
        (&program(1, -1), "", "/status", json!("unbounded"), "row 2"),
    ] {
        let folder = Folder::with(problem);
        let mut answer = folder.json(&format!("solve problem {flags}"));
        *answer.pointer_mut(place).unwrap() = value;
        folder.assert_verdict(&answer, 1, fault);
    }
}

#[test]
fn an_answer_that_cannot_be_read_is_bad_input() {
    let folder = Folder::with(SOLVABLE);
    let certificate =
        |word| json!({"status": "solved", "certificate": {"kind": "solution", "x": ["3", word]}});
    folder.assert_verdict(&certificate("1"), 0, "exactly");
    for (answer, fault) in [
        (certificate("1/0"), "x[2]"),
        (certificate("1 0"), "x[2]"),
        (certificate("1e999999999"), "x[2]"),
        (json!([3, 1]), "answer.json"),
        (json!({"x": [3, 1]}), "status"),
        (json!({"status": "fine"}), "fine"),
        (json!({"status": "solved", "tolerance": 5}), "tolerance"),
        (json!({"status": "solved", "format_version": 99}), "format_version"),
    ] {
        folder.assert_verdict(&answer, 2, fault);
    }
}

#[test]
fn an_answer_may_be_edited_or_printed_by_python() {
    let folder = Folder::with(SOLVABLE);
    for (answer, code, words) in [
        ("// mine\n{\"status\": \"solved\", \"x\": [3, 1,], /* no y */}", 0, "verified"),
        ("{'status': 'solved', 'x': [3.0, 1.0], 'ray': None, 'convex': True}", 0, "verified"),
        ("{'status': 'solved', 'x': [3.0, 1.5]}", 1, "rejected"),
        ("{'status': 'solved',\n'x': [3, NaN]}", 2, "line 2: expected a finite number"),
        ("{'status': 'limit', 'status': 'solved', 'x': [3, 1]}", 2, "\"status\" is given twice"),
        ("x,status,format_version\n3,solved,1\n1,solved,1", 0, "verified"),
        ("i,x,y,status\n1,3,0,solved", 2, "line 1: expected an answer in JSON"),
    ] {
        folder.assert_verdict(&answer, code, words);
    }
}

#[test]
fn an_answer_cannot_choose_its_tolerance() {
    let folder = Folder::with(SOLVABLE);
    let loose = json!({"status": "solved", "x": [3.0001, 1.0], "tolerance": 1e-3});
    folder.assert_verdict(&loose, 1, "row 1");
    assert_eq!(folder.json("verify problem answer.json --tol 1e-3")["verified"], true);
    // As PowerShell saves redirected output.
    let text = format!("\u{feff}{loose}\r\n");
    folder
        .write("answer.json", &text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    assert_eq!(folder.json("verify problem answer.json --tol 1e-3")["verified"], true);
}

#[test]
fn precise_digits_are_for_the_files_decimals() {
    let answer = Folder::with(SOLVABLE).json("solve problem --bits 300");
    assert_eq!((&answer["bits"], &answer["digits"]), (&json!(300), &json!(["3", "1"])));
}

#[test]
fn classify_prints_classes_witnesses_and_guarantees() {
    let folder = Folder::with(r#"{"M": [[1, 1], [2, 2]], "d": [0, 0]}"#);
    let report = folder.json("classify problem");
    let classes = ["PSD", "P", "P0", "sufficient"].map(|name| report[name].as_bool().unwrap());
    assert_eq!((classes, &report["tau"][1]), ([false, false, true, true], &json!(1.0)));
    assert!((0.99999..=1.0).contains(&report["tau"][0].as_f64().unwrap()));
    assert_eq!(report["witnesses"]["P"], json!({"kind": "minor", "indices": [1, 2], "value": "0"}));
    let (code, text) = folder.run("classify problem");
    assert!(
        code == 0 && text.contains("Theorem 5.1(i)") && !text.contains("Theorem 4.1"),
        "{text}"
    );
    let (_, text) = Folder::with(r#"{"M": [[-1]], "d": [0]}"#).run("classify problem");
    assert!(text.contains("-1 on rows [1]") && text.contains("guarantees nothing"), "{text}");
}
