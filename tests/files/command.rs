//! `p0lcp solve`, as a user runs it.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

const PROBLEMS: &str = "examples/problems/";

/// A folder to work in, with the shipped problems.
struct Desk(TempDir);

struct Run {
    code: i32,
    out: String,
    err: String,
}

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        for entry in Path::new(PROBLEMS).read_dir().unwrap().flatten() {
            if let Ok(text) = std::fs::read_to_string(entry.path()) {
                desk.write(entry.file_name().to_str().unwrap(), &text);
            }
        }
        desk
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn file_count(&self) -> usize {
        self.0.path().read_dir().unwrap().count()
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_p0lcp"));
        command.args(line.split(' ')).current_dir(self.0.path());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, line: &str) -> Run {
        let output = self.command(line).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        Run { code: output.status.code().unwrap(), out, err }
    }

    fn answer(&self, arguments: &str) -> Value {
        let run = self.run(&format!("solve {arguments} --json"));
        let answer: Value =
            serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("{}", run.err));
        assert_eq!(run.code, i32::from(answer["status"] != "solved"));
        answer
    }
}

#[track_caller]
fn assert_near(value: &Value, due: f64) {
    assert!((value.as_f64().unwrap() - due).abs() < 1e-7, "{value} is not {due}");
}

#[test]
fn the_summary_is_short_and_standard_error_stays_empty() {
    let run = Desk::new().run("solve contact.json");
    assert!(run.out.starts_with("solved: residual") && run.out.lines().count() < 10, "{}", run.out);
    assert_eq!((run.code, run.err.as_str()), (0, ""));
}

#[cfg(feature = "exact")]
#[test]
fn the_commands_in_the_manual_succeed() {
    for page in ["README.md", "docs/command.md", "docs/programs.md"] {
        let (desk, text) = (Desk::new(), std::fs::read_to_string(page).unwrap());
        let prefixes = ["cargo run -- ", "p0lcp "];
        let commands =
            text.lines().filter_map(|line| prefixes.iter().find_map(|p| line.strip_prefix(p)));
        let commands: Vec<_> = commands.filter(|command| command.contains(PROBLEMS)).collect();
        assert!(!commands.is_empty(), "{page}");
        for command in commands {
            let run = desk.run(command.split('#').next().unwrap().replace(PROBLEMS, "").trim());
            assert_eq!(run.code, 0, "{page}: {command}\n{}{}", run.out, run.err);
        }
    }
}

#[test]
fn the_shipped_problems_give_their_answers() {
    let desk = Desk::new();
    assert_near(&desk.answer("friction.json")["x"][2], -7.0 / 3.0);
    assert_near(&desk.answer("portfolio.qps")["objective"], 0.01225);
    let obstacle = p0lcp::io::read_lcp(&["examples/problems/obstacle"]).unwrap();
    assert_near(&p0lcp::solve(&obstacle).unwrap().y[3].into(), 1.0);
    let infeasible = desk.answer("infeasible.json");
    assert_eq!(infeasible["status"], "infeasible");
    assert_eq!(infeasible["ray"][0], infeasible["ray"][1]);
}

#[test]
fn the_json_has_the_fields_that_scripts_rely_on() {
    let answer = Desk::new().answer("contact.json");
    let fields =
        "format_version status x y residual iterations factorizations bits finished_by seconds";
    fields.split(' ').for_each(|field| assert!(!answer[field].is_null(), "{field}"));
}

#[test]
fn a_program_is_reported_under_its_names() {
    let desk = Desk::new();
    let answer = desk.answer("workshop.mps");
    assert_near(&answer["objective"], 21.0);
    assert_eq!(answer["variables"][1]["name"], "tables");
    assert_near(&answer["variables"][1]["value"], 3.0);
    assert_eq!(answer["constraints"][0]["name"], "wood");
    assert_near(&answer["constraints"][0]["dual"], 2.25);

    desk.write("open.mps", &desk.read("workshop.mps").replace(" L ", " G "));
    let answer = desk.answer("open.mps");
    assert_eq!((&answer["status"], &answer["objective"]), (&json!("unbounded"), &Value::Null));
    desk.write("saddle.qps", &desk.read("portfolio.qps").replace("0.004", "-0.004"));
    assert!(desk.run("solve saddle.qps").out.contains("only stationary"));
    assert!(desk.run("solve saddle.qps --json").err.contains("only stationary"));
}

#[test]
fn a_saved_answer_is_an_exact_start() {
    let desk = Desk::new();
    for name in ["answer.json", "answer.CSV"] {
        let first = desk.answer(&format!("friction.json --output {name}"));
        let second = desk.answer(&format!("friction.json --start {name}"));
        assert_eq!((&second["x"], &second["iterations"]), (&first["x"], &json!(0)));
    }
    desk.write("later.json", r#"{"format_version": 99, "x": [0, 0, 0]}"#);
    assert!(desk.run("solve friction.json --start later.json").err.contains("format_version"));
}

#[test]
fn the_history_the_table_and_the_plot_show_the_run() {
    let desk = Desk::new();
    let run = desk
        .run("solve contact.json --theta0 0.5 --start 2,2,2,2 -v --history h.json --plot p.svg");
    let history: Value = serde_json::from_str(&desk.read("h.json")).unwrap();
    let iterates = history["iterates"].as_array().unwrap();
    assert_eq!((run.code, &history["format_version"]), (0, &json!(1)));
    assert_eq!((&iterates[0]["theta"], &iterates[0]["x"][0]), (&json!(0.5), &json!(2.0)));
    assert_eq!(run.err.lines().count(), 1 + iterates.len());
    let parameters = &history["parameters"];
    assert_eq!((&history["method"], &parameters["theta0"]), (&json!("paper"), &json!(0.5)));
    assert!(parameters["beta"].as_f64().unwrap() > 100.0);
    assert!(desk.read("p.svg").contains("newton"));
    desk.run("solve contact.json --start 0.4,0,0.6,0 --history h.json");
    assert!(desk.read("h.json").contains("[0.4,0.0,0.6,0.0]"));
}

#[test]
fn the_history_of_a_solved_run_ends_at_a_solution() {
    let desk = Desk::new();
    for seed in 0..6 {
        desk.write("p.json", &desk.run(&format!("generate p0 --n 40 --seed {seed}")).out);
        assert_eq!(desk.answer("p.json --history h.json")["status"], "solved", "seed {seed}");
        let history: Value = serde_json::from_str(&desk.read("h.json")).unwrap();
        let last = history["iterates"].as_array().unwrap().last().unwrap();
        assert!(last["residual"].as_f64().unwrap() <= 1e-8, "seed {seed}: {last}");
    }
}

#[cfg(feature = "exact")]
#[test]
fn certificates_hold_for_the_decimals_and_pass_verify() {
    let desk = Desk::new();
    desk.write("tenths.json", r#"{"M": [[0.3]], "d": [-0.7]}"#);
    let open = desk.read("workshop.mps").replace(" L ", " G ");
    desk.write(
        "empty.mps",
        &open.replace("ENDATA", "BOUNDS\n LO b chairs 2\n UP b chairs 1\nENDATA"),
    );
    desk.write("open.mps", &open);
    for (problem, status) in [
        ("tenths.json", "solved"),
        ("infeasible.json", "infeasible"),
        ("portfolio.qps", "solved"),
        ("empty.mps", "infeasible"),
        ("open.mps", "unbounded"),
    ] {
        assert_eq!(desk.answer(&format!("{problem} --certify -o a.json"))["status"], status);
        let verdict = desk.run(&format!("verify {problem} a.json")).out;
        assert!(verdict.contains("holds exactly"), "{problem}: {verdict}");
    }
    assert_eq!(desk.answer("tenths.json --certify")["certificate"]["x"][0], "7/3");
    let digits = desk.answer("tenths.json --bits 200 --tol 1e-50")["digits"][0].to_string();
    assert!(digits.contains(&"3".repeat(45)), "{digits}");
}

#[cfg(not(feature = "exact"))]
#[test]
fn a_flag_that_needs_exact_arithmetic_says_so() {
    for flag in ["--certify", "--bits 200"] {
        let run = Desk::new().run(&format!("solve contact.json {flag}"));
        assert!(run.code == 2 && run.err.contains("the feature `exact`"), "{}", run.err);
    }
}

#[test]
fn a_selection_follows_its_weights() {
    let desk = Desk::new();
    desk.write("p.json", r#"{"M": [[1, 1], [1, 1]], "d": [-1, -1]}"#);
    assert_near(&desk.answer("p.json --select least-norm")["x"][0], 0.5);
    let answer = desk.answer("p.json --select least-norm --weights 1,3");
    assert_near(&answer["x"][0], 0.75);
    assert_eq!(
        (&answer["selected"]["I"], &answer["selected"]["unique"]),
        (&json!([1, 2]), &json!(false))
    );
}

#[test]
fn a_limit_returns_the_best_point_and_says_what_to_try() {
    let answer = Desk::new().answer("contact.json --method paper --max-iterations 1");
    assert_eq!(
        (&answer["status"], &answer["cause_kind"]),
        (&json!("limit"), &json!("iteration-limit"))
    );
    assert!(answer["advice"].is_string() && answer["x"].as_array().unwrap().len() == 4);
}

#[test]
fn bad_input_exits_with_2_and_touches_no_file() {
    let desk = Desk::new();
    desk.write("kept.json", "earlier");
    let count = desk.file_count();
    for (arguments, words) in [
        ("missing.json", "missing.json: no such file"),
        ("contact.json --alpha 1.5", "alpha is 1.5, but must be above 0 and below 1"),
        ("contact.json --tol -1", "the tolerance is -1"),
        ("contact.json --start 1,2", "the length of the start is 2, but must be 4"),
        ("contact.json --time-limit nan", "expected a number of seconds"),
        ("contact.json --history contact.json", "--history and PROBLEM both name"),
        ("contact.json --history nowhere/h.json", "its folder does not exist"),
        ("contact.json --plot p.png", "must end in .svg"),
    ] {
        let run = desk.run(&format!("solve {arguments} --output kept.json"));
        assert!(run.code == 2 && run.out.is_empty() && run.err.contains(words), "{}", run.err);
        assert_eq!((desk.read("kept.json").as_str(), desk.file_count()), ("earlier", count));
    }
}

#[test]
fn names_from_a_file_stay_text() {
    let desk = Desk::new();
    let text = desk.read("workshop.mps").replace("chairs", "=1+1;@x").replace("wood", "\u{1b}[2J");
    desk.write("names.mps", &text);
    let (run, table) = (desk.run("solve names.mps --output t.csv"), desk.read("t.csv"));
    assert!(run.out.contains("\\u{1b}[2J") && !(run.out + &table).contains('\u{1b}'));
    assert!(table.contains("variable,'=1+1;'@x,"), "{table}");
}

#[test]
fn a_table_keeps_the_warnings() {
    let desk = Desk::new();
    desk.write("saddle.qps", &desk.read("portfolio.qps").replace("0.004", "-0.004"));
    let answer = desk.answer("saddle.qps -o t.csv");
    let (table, warning) = (desk.read("t.csv"), &answer["warnings"][0]);
    let mut rows = csv::Reader::from_reader(table.as_bytes());
    assert_eq!(&rows.headers().unwrap()[6], "warnings");
    let [kind, message] = ["kind", "message"].map(|key| warning[key].as_str().unwrap());
    assert_eq!(rows.records().next().unwrap().unwrap()[6], format!("{kind}: {message}"));
}

#[test]
fn one_weight_among_empty_cells_is_not_the_weight_of_all() {
    let desk = Desk::new();
    desk.write("w.csv", "name,w\na,3\nb,\n");
    let run = desk.run("solve contact.json --select least-norm --weights w.csv");
    assert!(run.code == 2 && run.err.contains("alone in its file"), "{}", run.err);
}

#[test]
fn a_problem_may_be_piped_in_and_the_reader_may_go_away() {
    let desk = Desk::new();
    let mut child = desk.command("solve - --json").stdin(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(desk.read("contact.json").as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[cfg(unix)]
#[test]
fn ctrl_c_returns_the_best_point() {
    use std::io::{BufRead, BufReader};

    let desk = Desk::new();
    // These parameters crawl, and the table stops the run once it has filled its pipe.
    let crawl = "--beta 0.01 --alpha 0.00001 --b 0 --c 0 --q 2 --start 0.9 --y0 0.9";
    desk.write("p.json", r#"{"M": [[0]], "d": [0.171]}"#);
    let line = format!("solve p.json {crawl} --max-iterations 100000000 -v -o a.json");
    let mut child = desk.command(&line).spawn().unwrap();
    let mut table = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(table.next().unwrap().unwrap().starts_with("iteration"));
    let kill = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    table.for_each(drop);
    assert_eq!(child.wait().unwrap().code(), Some(1));
    let answer: Value = serde_json::from_str(&desk.read("a.json")).unwrap();
    assert_eq!((&answer["status"], &answer["cause_kind"]), (&json!("limit"), &json!("cancelled")));
}
