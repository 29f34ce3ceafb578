//! What an output's name may stand for, and what a signal leaves behind.

use std::io::{BufRead, BufReader};
use std::os::unix::fs::symlink;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use tempfile::TempDir;

/// Runs a shell line in a folder with the problem p.json, with `$0` for the command.
fn shell(folder: &TempDir, line: &str) -> Command {
    std::fs::write(folder.path().join("p.json"), r#"{"M": [[0]], "d": [0.171]}"#).unwrap();
    let mut shell = Command::new("sh");
    shell.args(["-c", line, env!("CARGO_BIN_EXE_p0lcp")]).current_dir(folder).stdout(Stdio::null());
    shell
}

#[test]
fn a_file_that_is_open_keeps_what_it_holds() {
    for (line, is_summary_there) in [
        ("-o /dev/stdout >> log", true),
        ("-o log >> log", true),
        ("-o /dev/stderr 2>> log", false),
        ("-o /dev/fd/3 3>> log", false),
        ("-o link 3>> log", false),
    ] {
        let folder = TempDir::new().unwrap();
        symlink("/dev/fd/3", folder.path().join("link")).unwrap();
        let line = format!("echo earlier > log; \"$0\" solve p.json {line}");
        assert!(shell(&folder, &line).status().unwrap().success(), "{line}");
        let log = std::fs::read_to_string(folder.path().join("log")).unwrap();
        assert!(log.starts_with("earlier\n{\"format_version\""), "{line}: {log}");
        assert_eq!(log.contains("}\nsolved: "), is_summary_there, "{line}: {log}");
    }
}

#[test]
fn a_link_stays_even_if_it_dangles() {
    let folder = TempDir::new().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::create_dir(path("results")).unwrap();
    for (link, target) in
        [("a", "results/b"), ("results/b", "c.json"), ("loop", "loop"), ("lost", "nowhere/x")]
    {
        symlink(target, path(link)).unwrap();
    }
    for (flags, code) in [("-o a", 0), ("-o a", 0), ("-o loop", 2), ("-o lost", 2), ("-o new/", 2)]
    {
        let output = shell(&folder, &format!("\"$0\" solve p.json {flags}")).output().unwrap();
        assert_eq!(output.status.code(), Some(code), "{flags}: {output:?}");
    }
    assert!(["a", "results/b", "loop", "lost"].iter().all(|link| path(link).is_symlink()));
    assert!(std::fs::read_to_string(path("results/c.json")).unwrap().contains("solved"));
}

#[test]
fn an_output_may_not_replace_the_bounds() {
    let folder = TempDir::new().unwrap();
    let line = "echo -1 > low.csv; \"$0\" solve p.json --lower low.csv --upper 1e30 -o";
    assert_eq!(shell(&folder, &format!("{line} low.csv")).output().unwrap().status.code(), Some(2));
    assert!(shell(&folder, &format!("{line} a.csv")).status().unwrap().success());
    assert!(std::fs::read_to_string(folder.path().join("a.csv")).unwrap().contains("\n1,-1.0,"));
}

#[test]
fn sigterm_leaves_no_draft() {
    let folder = TempDir::new().unwrap();
    // These parameters crawl, and the table stops the run once it has filled its pipe.
    let crawl = "--beta 0.01 --alpha 0.00001 --b 0 --c 0 --q 2 --start 0.9 --y0 0.9";
    let line =
        format!("exec \"$0\" solve p.json {crawl} --max-iterations 100000000 -v -o a --history h");
    let mut child = shell(&folder, &line).stderr(Stdio::piped()).spawn().unwrap();
    let mut table = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(table.next().unwrap().unwrap().starts_with("iteration"));
    let count = || folder.path().read_dir().unwrap().count();
    assert_eq!(count(), 3);
    let kill = format!("kill -TERM {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!((child.wait().unwrap().signal(), count()), (Some(15), 1));
}

fn code_and_errors(folder: &TempDir, line: &str) -> (Option<i32>, String) {
    let output = shell(folder, line).output().unwrap();
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

/// Every file below `folder`, with its text.
fn contents(folder: &std::path::Path) -> Vec<(std::path::PathBuf, String)> {
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let read = |path: std::path::PathBuf| match std::fs::read_to_string(&path) {
        Ok(text) => vec![(path, text)],
        Err(_) => [vec![(path.clone(), String::new())], contents(&path)].concat(),
    };
    paths.into_iter().flat_map(read).collect()
}

#[test]
fn no_output_replaces_an_input_or_a_protected_file() {
    let folder = TempDir::new().unwrap();
    let examples = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/problems");
    let setup = format!(
        "mkdir f; for name in w.csv kept f/M.csv f/d.csv f/upper.csv; do echo 1 > $name; done; \
         chmod a-w kept; ln -s w.csv link; cp '{examples}'/duopoly.* ."
    );
    assert_eq!(code_and_errors(&folder, &setup), (Some(0), String::new()));
    let before = contents(folder.path());
    for (line, words) in [
        ("$0 solve - -o p.json < p.json", "--output and PROBLEM"),
        ("cat p.json | $0 solve - --history p.json", "--history and PROBLEM"),
        ("$0 solve p.json --select least-norm --weights link -o w.csv", "and --weights"),
        ("$0 solve p.json --start w.csv -o link", "and --start"),
        ("$0 solve p.json --y0 w.csv -o w.csv", "and --y0"),
        ("$0 trace p.json --a w.csv -o w.csv", "and --a"),
        ("$0 solve f --upper 5 -o f/upper.csv", "and PROBLEM"),
        ("$0 solve f -o f/lower.csv", "and PROBLEM"),
        ("$0 solve duopoly.nl -o duopoly.col", "and PROBLEM"),
        ("$0 solve p.json -o kept", "write-protected"),
        ("$0 generate pd --n 2 -o kept", "write-protected"),
    ] {
        let (code, errors) = code_and_errors(&folder, &line.replace("$0", "\"$0\""));
        assert!(code == Some(2) && errors.contains(words), "{line}: {errors}");
        assert_eq!(contents(folder.path()), before, "{line}");
    }
    let resumed = "\"$0\" solve p.json -o a.csv && \"$0\" solve p.json --start a.csv -o a.csv";
    assert_eq!(code_and_errors(&folder, resumed), (Some(0), String::new()));
}

#[test]
fn a_failed_folder_stays_as_it_was() {
    let folder = TempDir::new().unwrap();
    assert_eq!(code_and_errors(&folder, "\"$0\" generate pd --n 2 --folder f").0, Some(0));
    let before = contents(folder.path());
    // Only planted.json, which is written last, is longer than the one block allowed.
    for name in ["f", "new/f"] {
        let line = format!("ulimit -f 1; \"$0\" generate ahn --n 20 --folder {name}");
        let (code, errors) = code_and_errors(&folder, &line);
        assert!(code == Some(2) && errors.contains("planted.json"), "{errors}");
        assert_eq!(contents(folder.path()), before);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_output_that_fails_loses_no_other() {
    let folder = TempDir::new().unwrap();
    // This history is long enough to fail in the middle of the run.
    let problem = "\"$0\" generate pd --n 60 > q.json; \"$0\" solve q.json --method paper --json";
    for flags in ["--history /dev/full -o saved", "--history saved -o /dev/full"] {
        let (code, errors) =
            code_and_errors(&folder, &format!("rm -f saved; {problem} {flags} > shown"));
        assert!(code == Some(2) && errors.contains("cannot write /dev/full"), "{errors}");
        let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
        assert!(read("shown").contains("\"solved\"") && read("saved").ends_with("}\n"), "{flags}");
    }
}
