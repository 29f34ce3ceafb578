//! `p0lcp generate`.

use p0lcp::generate::{Class, Recipe, Structure};
use tempfile::tempdir;

use crate::command::p0lcp;

#[test]
fn both_forms_of_output_read_back_as_the_problem_of_the_library() {
    let folder = tempdir().unwrap();
    let read = |name: &str| {
        let loaded = p0lcp::io::load::<f64>(&[folder.path().join(name)]).unwrap();
        let problem = loaded.data.into_lcp().unwrap();
        (problem.m().to_dense(), problem.d().to_vec())
    };
    for &class in Class::ALL {
        let structure = match class {
            Class::Pd | Class::P => Structure::Degenerate,
            _ => Structure::Segment,
        };
        let planted = Recipe::new(class, structure, 6, 9).generate().unwrap();
        let expected = (planted.problem.m().to_dense(), planted.problem.d().to_vec());
        let line =
            format!("generate {} --n 6 --seed 9 --solutions {}", class.name(), structure.name());
        assert_eq!(p0lcp(&folder, &format!("{line} --output a.json")).code, 0);
        assert_eq!(p0lcp(&folder, &format!("{line} --folder b")).code, 0);
        assert_eq!((read("a.json"), read("b")), (expected.clone(), expected), "{line}");

        let printed = p0lcp(&folder, &format!("{line} --json"));
        assert_eq!(printed.stdout, std::fs::read_to_string(folder.path().join("a.json")).unwrap());
        let x: Vec<f64> = serde_json::from_value(printed.json()["planted"]["x"].take()).unwrap();
        assert_eq!(planted.problem.residual(&x), Ok(0.0));
        assert_eq!(printed.json()["format_version"], p0lcp::io::FORMAT_VERSION);
    }
}

#[test]
fn impossible_requests_exit_with_2_and_leave_no_file() {
    let folder = tempdir().unwrap();
    for (request, words) in [
        ("p --n 4 --solutions segment", "exactly one solution"),
        ("pd --n 4 --solutions infeasible", "exactly one solution"),
        ("p0 --n 1", "at least 2"),
        ("psd --n 0", "at least 1"),
        ("psd --n 20000", "--sparse and --folder"),
        ("q --n 3", "p-star"),
    ] {
        p0lcp(&folder, &format!("generate {request} --output a.json")).assert_refused(words);
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}
