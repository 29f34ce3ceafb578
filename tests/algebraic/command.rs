//! The AMPL protocol, and `p0lcp solve` on a `.nl` file.

use std::process::{Command, Output};

use tempfile::TempDir;

use crate::writer::{FREE, Nl, POSITIVE, small};

struct Stub(TempDir);

impl Stub {
    fn new(text: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("m.1.nl"), text).unwrap();
        Self(folder)
    }

    fn run(&self, arguments: &str, variables: &[(&str, &str)]) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_p0lcp"));
        command.current_dir(&self.0).args(arguments.split_whitespace());
        command.envs(variables.iter().copied()).output().unwrap()
    }

    /// The message, the numbers and the code of the `.sol` file.
    fn sol(&self) -> (String, Vec<f64>, u32) {
        let text = std::fs::read_to_string(self.0.path().join("m.1.sol")).unwrap();
        let (message, rest) = text.split_once("\n\nOptions\n").unwrap();
        let (numbers, code) = rest.split_once("objno 0 ").unwrap();
        let numbers = numbers.lines().map(|line| line.parse().unwrap()).collect();
        (message.into(), numbers, code.lines().next().unwrap().parse().unwrap())
    }
}

fn call(nl: &Nl, options: &str) -> (String, Vec<f64>, u32) {
    let stub = Stub::new(&nl.text());
    assert!(stub.run(&format!("m.1.nl -AMPL {options}"), &[]).status.success());
    stub.sol()
}

#[test]
fn the_version_is_printed() {
    let printed = Stub::new("").run("-v", &[]).stdout;
    assert_eq!(printed, format!("p0lcp {}\n", env!("CARGO_PKG_VERSION")).as_bytes());
}

#[test]
fn a_stub_with_or_without_its_extension_gets_a_sol_file() {
    for name in ["m.1", "m.1.nl"] {
        let stub = Stub::new(&small().text());
        assert!(stub.run(&format!("{name} -AMPL output=no"), &[]).stdout.is_empty());
        let (_, numbers, code) = stub.sol();
        assert_eq!((code, &numbers[..8]), (0, &[3.0, 1.0, 1.0, 0.0, 4.0, 0.0, 4.0, 4.0][..]));
        assert!(numbers.len() == 12 && (numbers[8] - 2_f64.ln()).abs() < 1e-9);
    }
    let stub = Stub::new(&small().text().replace("g3 1 1 0", "g3 0 3 1 0.25"));
    stub.run("m.1 -AMPL", &[]);
    assert_eq!(stub.sol().1[..9], [5.0, 0.0, 3.0, 1.0, 4.0, 0.0, 4.0, 4.0, 0.25]);
}

#[test]
fn each_outcome_has_its_code() {
    let x = [(0, 1.0)];
    let linear = Nl::new(&[POSITIVE; 2]).lifted(0, &[(0, 2.0), (1, 1.0)], "n-4").lifted(
        1,
        &[(0, 1.0), (1, 2.0)],
        "n-3",
    );
    for (nl, options, code, words) in [
        (linear, "major_iteration_limit=1", 0, "solved"),
        (
            Nl::new(&[FREE]).equation(&[], "o1 o77 v0 n2e13").start(&[1e6]),
            "",
            503,
            "row 1 is off by",
        ),
        (Nl::new(&[POSITIVE]).lifted(0, &[(0, -1.0)], "n-1"), "", 201, "infeasible"),
        (Nl::new(&["0 2 1"]).equation(&x, "n0"), "", 200, "variable 1 has a lower bound above"),
        (small(), "cumulative_iteration_limit=0", 400, "iteration limit"),
        (Nl::new(&[POSITIVE]).objective(true, &x, "n0"), "", 300, "unbounded"),
        (small(), "major_iteration_limit=1", 400, "row 1 (with variable 1) is off by"),
        (small(), "time_limit=0", 402, "time limit"),
        (Nl::new(&[FREE]).equation(&[], "o0 o77 v0 n1"), "maj_ite_lim=1e6", 510, "off by 1.000e0"),
        (Nl::new(&[FREE]).objective(false, &[], "o16 o77 v0"), "", 501, "not convex"),
    ] {
        let (message, _, found) = call(&nl, options);
        assert!(found == code && message.contains(words), "{found}: {message}");
    }
}

#[test]
fn the_tolerance_is_in_the_units_of_the_rows() {
    let large = Nl::new(&[FREE]).equation(&[], "o1 o2 n1e6 o5 v0 n3 n2e6").start(&[9.0]);
    let (_, numbers, code) = call(&large, "convergence_tolerance=1e-8");
    assert!(code == 0 && (1e6 * numbers[8].powi(3) - 2e6).abs() <= 1e-8);
}

#[test]
fn arguments_override_the_environment_and_other_options_get_one_note() {
    let stub = Stub::new(&small().text());
    for name in ["path_options", "pathampl_options", "p0lcp_options"] {
        let variables = [(name, "logfile=\"a b\" crash_method none MAJOR_ITERATION_LIMIT = 1")];
        stub.run("m.1 -AMPL", &variables);
        assert_eq!(stub.sol().2, 400, "{name}");
        stub.run("m.1 -AMPL crash_method=none major_iteration_limit=50", &variables);
        let (message, _, code) = stub.sol();
        assert_eq!((code, message.matches("has no effect").count()), (0, 2), "{message}");
    }
}

#[test]
fn options_may_stand_in_a_file_and_a_value_is_never_taken_for_a_keyword() {
    let stub = Stub::new(&small().text());
    let options = "* limits\r\ncrash_method none;\r\nmajor_iteration_limit 1 # one step\r\n";
    std::fs::write(stub.0.path().join("path.opt"), options).unwrap();
    stub.run("m.1 -AMPL logfile=output optfile=path.opt", &[]);
    assert_eq!(stub.sol().2, 400);
    let refused = stub.run("m.1 -AMPL optfile=absent.opt", &[]);
    assert!(String::from_utf8_lossy(&refused.stderr).contains("optfile absent.opt"));
}

#[test]
fn a_program_has_its_reduced_costs_as_suffixes() {
    let stub =
        Stub::new(&Nl::new(&["0 1 4"; 2]).objective(true, &[(0, 3.0), (1, -2.0)], "n0").text());
    stub.run("m.1 -AMPL", &[]);
    let text = std::fs::read_to_string(stub.0.path().join("m.1.sol")).unwrap();
    let expected = "objno 0 0\nsuffix 4 2 3 0 0\nrc\n0 3.0\n1 -2.0\n\
                    suffix 4 2 18 0 0\nlower_bound_duals\n0 0.0\n1 -2.0\n\
                    suffix 4 2 18 0 0\nupper_bound_duals\n0 3.0\n1 0.0\n";
    assert!(text.ends_with(expected), "{text}");
}

#[test]
fn a_refusal_replaces_an_earlier_answer() {
    let stub = Stub::new(&small().text());
    stub.run("m.1 -AMPL", &[]);
    let refused = stub.run("m.1 -AMPL time_limit=soon", &[]);
    assert_eq!((refused.status.code(), stub.sol().2), (Some(2), 520));
    assert!(String::from_utf8_lossy(&refused.stderr).contains("time_limit is \"soon\""));
}

fn solve_as_json(stub: &Stub, flags: &str) -> serde_json::Value {
    serde_json::from_slice(&stub.run(&format!("solve m.1.nl --json {flags}"), &[]).stdout).unwrap()
}

#[test]
fn solve_gives_the_modellers_variables_and_names_the_rows_of_a_failure() {
    let stub = Stub::new(&small().text());
    std::fs::write(stub.0.path().join("m.1.col"), "p\nq\na.bv\nb.bv\n").unwrap();
    let answer = solve_as_json(&stub, "-o answer.json");
    assert_eq!(answer["names"], serde_json::json!(["p", "q"]));
    assert!((answer["x"][0].as_f64().unwrap() - 2_f64.ln()).abs() < 1e-9);
    assert_eq!(solve_as_json(&stub, "--start answer.json")["iterations"], 0);
    let warning = &solve_as_json(&stub, "--max-iterations 0")["warnings"][0]["message"];
    assert_eq!(warning, "row 1 (with variable p) is off by 3.000e0");
    assert_eq!(stub.run("solve m.1.nl --upper 1", &[]).status.code(), Some(2));
}

#[cfg(feature = "exact")]
#[test]
fn a_linear_model_is_proved_for_its_decimals() {
    let lcp = Nl::new(&[POSITIVE]).lifted(0, &[(0, 0.3)], "n-0.1");
    let lp = Nl::new(&[FREE]).objective(false, &[(0, 1.0)], "n0").row("2 0.1", &[(0, 0.3)], "n0");
    for nl in [lcp, lp] {
        let stub = Stub::new(&nl.text());
        assert_eq!(solve_as_json(&stub, "--certify -o answer.json")["certificate"]["x"][0], "1/3");
        assert!(stub.run("verify m.1.nl answer.json", &[]).status.success());
    }
}

#[cfg(feature = "exact")]
mod precisely {
    use p0lcp::rug::Float;
    use serde_json::Value;

    use super::*;

    fn number(text: &Value) -> Float {
        Float::with_val(1024, Float::parse(text.as_str().unwrap()).unwrap())
    }

    fn json(nl: &Nl, arguments: &str) -> Value {
        let output = Stub::new(&nl.text()).run(arguments, &[]);
        assert!(output.status.success(), "{output:?}");
        serde_json::from_slice(&output.stdout).unwrap()
    }

    /// eˣ − 3, and eˣ − 3.1 to tell a decimal from its double.
    #[test]
    fn each_traced_point_of_a_nonlinear_model_meets_the_equations() {
        for constant in ["3", "3.1"] {
            let nl = Nl::new(&[POSITIVE]).lifted(0, &[], &format!("o1 o44 v0 n{constant}"));
            let trace = json(&nl, "trace m.1.nl --bits 512 --json");
            assert_eq!(trace["points"].as_array().unwrap().len(), 21);
            for point in trace["points"].as_array().unwrap() {
                let [theta, x, y] = [&point["theta"], &point["x"][0], &point["y"][0]].map(number);
                let square = theta.clone().square();
                let product = x.clone() * &y / &square / theta - 1u32;
                let row = x.clone().exp() - number(&constant.into()) + square * x - y;
                assert!(product.abs() < 1e-100 && row.abs() < 1e-100, "{point}");
            }
        }
        let refused = Stub::new(&small().text()).run("trace m.1.nl --enclose", &[]);
        assert!(String::from_utf8(refused.stderr).unwrap().contains("need a linear problem"));
    }

    #[test]
    fn the_papers_method_solves_a_nonlinear_model_with_more_bits() {
        for flags in ["", "--r 1.5"] {
            let answer = json(
                &small(),
                &format!("solve m.1.nl --method paper --bits 512 --tol 1e-100 --json {flags}"),
            );
            assert_eq!((&answer["status"], &answer["bits"]), (&"solved".into(), &512.into()));
            assert!((number(&answer["digits"][0]).exp() - 2u32).abs() < 1e-99, "{answer}");
        }
        let stub = Stub::new(&small().text());
        assert_eq!(
            stub.run("solve m.1.nl --method paper --bits 64 --tol 1e-100 --max-iterations 0", &[])
                .status
                .code(),
            Some(1)
        );
        assert!(
            String::from_utf8(stub.run("solve m.1.nl --r 1", &[]).stderr)
                .unwrap()
                .contains("above 1")
        );
    }
}
