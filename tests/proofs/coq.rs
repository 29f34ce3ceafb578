//! What `verify --coq` writes. `theory-checks/proofs/check-answers` puts such files to Coq.

use serde_json::json;

use crate::commands::{Folder, INFEASIBLE, SOLVABLE, UNSOLVABLE, program};

const VERIFY: &str = "verify problem answer.json --coq answer.v";

fn certified(problem: &str) -> Folder {
    let folder = Folder::with(problem);
    folder.run("solve problem --certify --output answer.json");
    folder
}

fn written(folder: &Folder) -> Option<String> {
    std::fs::read_to_string(folder.0.path().join("answer.v")).ok()
}

#[test]
fn the_file_has_the_decimals_as_written_and_the_theorems_of_the_status() {
    let bounded = r#"{"M": [[1, 2], [0, 1]], "d": [-1, 0], "lower": [-0.3, null], "upper": 0.1}"#;
    let (solved, infeasible) = ("solved : solves", "infeasible : forall x, ~ feasible");
    for (problem, data, theorems) in [
        (SOLVABLE, "numerators : list Z := [3; 1]%Z", vec![(solved, "problem")]),
        (
            SOLVABLE,
            "Row 2 (Some (0 # 1)) None (-1 # 1) [(1, 1 # 10); (2, 7 # 10)]",
            vec![(solved, "problem")],
        ),
        (
            bounded,
            "Row 1 (Some (-3 # 10)) (Some (1 # 10)) (-1 # 1) [(1, 1 # 1); (2, 2 # 1)]",
            vec![(solved, "problem")],
        ),
        (INFEASIBLE, "ray : list Z := [1; 1]%Z", vec![(infeasible, "problem")]),
        (&program(1, 3), "optimality conditions", vec![(solved, "problem")]),
        (&program(1, -1), "for the objective 0", vec![(infeasible, "constraints")]),
        (&program(-1, 1), "unbounded", vec![(infeasible, "problem"), (solved, "constraints")]),
    ] {
        let folder = certified(problem);
        assert_eq!(folder.run(VERIFY).0, 0, "{problem}");
        let text = written(&folder).unwrap();
        let (checker, answer) = text.split_once("(** * The answer").unwrap();
        assert!(checker.contains("Theorem check_ray_sound") && answer.contains(data), "{answer}");
        assert_eq!(answer.matches("Theorem").count(), theorems.len(), "{answer}");
        for (claim, about) in theorems {
            assert!(answer.contains(&format!("Theorem {claim} {about} ")), "{answer}");
        }
    }
}

#[test]
fn a_rejected_answer_gets_a_file_only_if_coq_will_refuse_it_too() {
    for (field, forged, is_written) in [
        ("certificate", json!({"kind": "solution", "x": ["3", "1/2"]}), true),
        ("certificate", json!({"kind": "solution", "x": ["3", "1", "0"]}), false),
        ("certificate", json!({"kind": "ray", "u": ["1", "1"]}), false),
        ("x", json!([3.0, 2.0]), false),
        ("status", json!("infeasible"), false),
    ] {
        let folder = Folder::with(SOLVABLE);
        let mut answer = folder.json("solve problem --certify");
        answer[field] = forged;
        folder.write("answer.json", answer.to_string().as_bytes());
        let (code, text) = folder.run(VERIFY);
        assert_eq!((code, written(&folder).is_some()), (1, is_written), "{answer}: {text}");
        assert_eq!(text.contains("was not written"), !is_written, "{text}");
    }
}

#[test]
fn an_answer_without_a_certificate_is_an_error_that_says_what_to_do() {
    for (problem, advice) in [(SOLVABLE, "solve --certify"), (UNSOLVABLE, "`no-solution` has no")] {
        let folder = Folder::with(problem);
        folder.run("solve problem --output answer.json");
        let (code, text) = folder.run(VERIFY);
        assert!(code == 2 && text.contains(advice) && written(&folder).is_none(), "{text}");
    }
}

#[test]
fn the_file_replaces_no_input_and_a_name_that_coq_refuses_gets_a_note() {
    let folder = certified(SOLVABLE);
    let run = |name: &str| folder.run(&format!("verify problem answer.json --coq {name}"));
    assert_eq!([run("problem").0, run("answer.json").0, run("missing/answer.v").0], [2; 3]);
    for (name, has_note) in [("my_proof.v", false), ("my-proof.v", true), ("proof.txt", true)] {
        let (code, text) = run(name);
        assert_eq!((code, text.contains("coqc needs a name")), (0, has_note), "{text}");
    }
}

#[test]
fn a_box_gets_a_file_unless_it_holds_by_a_test_that_coq_lacks() {
    let definite = r#"{"M": [[1, 3], [-3, 1]], "d": [-6, 8]}"#;
    for (problem, lower, code, words) in [
        (SOLVABLE, "2.9", 0, "H-matrix"),
        (SOLVABLE, "3.05", 1, "rejected: certificate"),
        (definite, "2.9", 2, "this box needs a shifted Cholesky"),
    ] {
        let folder = Folder::with(problem);
        let ends = json!({"kind": "enclosure", "lower": [lower, "0.9"], "upper": ["3.1", "1.1"]});
        let answer = json!({"status": "solved", "certificate": ends});
        folder.write("answer.json", answer.to_string().as_bytes());
        let (found, text) = folder.run(VERIFY);
        assert!(found == code && text.contains(words), "{found}: {text}");
        let has_theorem = written(&folder).is_some_and(|it| it.contains("Theorem enclosed"));
        assert_eq!(has_theorem, code < 2, "{text}");
    }
}
