//! Answers of format version 1, which every later release must open. Never save them anew.

const SAVED: &str = "tests/files/saved-v1";

#[test]
fn a_saved_answer_gives_its_x() {
    for name in ["friction.json", "friction.csv"] {
        let x = p0lcp::io::read_vector(format!("{SAVED}/{name}"));
        assert_eq!(x, Ok(vec![-1.0, -1.0, -7.0 / 3.0]), "{name}");
    }
}

#[cfg(all(feature = "cli", feature = "exact"))]
#[test]
fn a_saved_answer_passes_verify() {
    for (problem, answer, verdict) in [
        ("friction.json", "friction.json", "verified solved: the certificate holds exactly"),
        ("workshop.mps", "workshop.json", "verified solved: the certificate holds exactly"),
        ("infeasible.json", "infeasible.json", "verified infeasible: the certificate holds"),
        ("contact.json", "contact.json", "verified solved: x is within 1e-6 of a solution"),
    ] {
        let paths = [format!("examples/problems/{problem}"), format!("{SAVED}/{answer}")];
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_p0lcp"));
        let output = command.arg("verify").args(paths).output().unwrap();
        assert!(output.stdout.starts_with(verdict.as_bytes()), "{answer}: {output:?}");
    }
}
