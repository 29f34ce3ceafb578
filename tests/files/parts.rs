//! Bounds in files of their own, names, and the notes on what is not read.

use std::path::{Path, PathBuf};

use p0lcp::io::{BoundSource, ReadError};
use p0lcp::nalgebra::{self, dmatrix};
use p0lcp::{Model, Options};
use tempfile::TempDir;

use crate::reading::{assert_refused, gzip, one, two};
use crate::writers::{archive, mat, npy};

const INF: f64 = f64::INFINITY;

/// A folder with M and d.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("M.csv", ",a,b\na,2,1\nb,1,2");
        folder.write("d.csv", "-4\n1");
        folder
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.0.path().join(name), bytes).unwrap();
        self.0.path().join(name)
    }

    fn read(&self, lower: Option<BoundSource<'_>>) -> Result<Model, ReadError> {
        Model::read_with_bounds(&[self.0.path()], lower, None)
    }
}

fn lower(model: Result<Model, ReadError>) -> Vec<f64> {
    model.unwrap().lcp().unwrap().lower().into()
}

#[test]
fn bounds_may_be_in_any_format_in_the_folder_or_elsewhere() {
    let column = dmatrix![-INF; 3.0];
    for (name, bytes) in [
        ("lower.mtx", b"%%MatrixMarket matrix array real general\n2 1\n-inf\n3".to_vec()),
        ("Lower.CSV.gz", gzip(b"name;lower\r\na;-Inf\r\nb;3,0")),
        ("lower.txt", b"-1e30 3".to_vec()),
        ("lb.csv", "−∞\n3".into()),
        ("lower.json", b"[null, 3]".to_vec()),
        ("lower.npy", npy(&column)),
        ("lower.mat", mat(&[("lb", &column)], false)),
    ] {
        let folder = Folder::new();
        let path = folder.write(name, bytes);
        assert_eq!(lower(folder.read(None)), [-INF, 3.0], "{name}");
        assert_eq!(
            lower(Folder::new().read(Some(BoundSource::File(&path)))),
            [-INF, 3.0],
            "{name}"
        );
    }
    assert_eq!(lower(Folder::new().read(Some(BoundSource::Text("-inf, 3")))), [-INF, 3.0]);
    assert_eq!(lower(Folder::new().read(Some(BoundSource::Text("-1")))), [-1.0; 2]);
    let folder = Folder::new();
    folder.write("lower.csv", "# for all\r\n-1\r\n");
    assert_eq!(lower(folder.read(None)), [-1.0; 2]);
}

#[test]
fn wrong_bounds_are_refused() {
    for (text, words) in [
        ("1\n2\n3", "lower needs 2 entries"),
        ("1\ninf", "lower[2]: a lower bound must be below"),
        ("1\nnan", "line 2"),
        ("name,lower\na,\nb,3", "line 2: column 2: the cell is empty"),
        ("name,lower\na,3\nb,", "line 3: column 2: the cell is empty"),
        ("\"\"\n3", "inf or -inf for no bound"),
        ("name,upper,lower\na,5,\nb,6,", "line 2: column 3: the cell is empty"),
        ("\n3\n", "alone in its file"),
        ("free\n3", "alone in its file"),
        (",3", "alone in its file"),
        ("b,3", "alone in its file"),
        ("b,1\na,2", "lower and the rows of M have their labels in different orders"),
    ] {
        let folder = Folder::new();
        folder.write("lower.csv", text);
        let message = folder.read(None).unwrap_err().to_string();
        assert!(message.contains("lower.csv") && message.contains(words), "{message}");
    }
    let program = Model::read_with_bounds(
        &["examples/problems/workshop.mps"],
        Some(BoundSource::Text("1")),
        None,
    );
    assert!(program.unwrap_err().message.contains("a program has them in its own file"));
    assert_refused(two("csv", "inf", "1"), "expected a finite number");
}

#[test]
fn a_file_that_may_be_a_part_is_not_left_out_in_silence() {
    let folder = Folder::new();
    let notes = |paths: &[&Path]| Model::read(paths).unwrap().notes().join("\n");
    for harmless in ["x.mtx", "README.txt", "planted.json", "plot.svg"] {
        folder.write(harmless, "");
    }
    assert!(!notes(&[folder.0.path()]).contains("not read"));
    folder.write("findex.csv", "");
    assert!(notes(&[folder.0.path()]).contains("findex.csv"));
    for name in ["upper.xlsx", "l.npy"] {
        folder.write(name, "");
        let message = folder.read(None).unwrap_err().to_string();
        assert!(message.contains(name) && message.contains("may hold"), "{message}");
    }
    let [m, d] = ["M.csv", "d.csv"].map(|name| folder.0.path().join(name));
    assert!(notes(&[&m, &d]).contains("\"upper.xlsx\" beside M is not read"));
    let own = Model::read_with_bounds(
        &["examples/problems/friction.json"],
        Some(BoundSource::Text("-2")),
        None,
    );
    assert!(own.unwrap().notes()[0].contains("--lower replaces"));
}

#[test]
fn an_unknown_key_is_noted_and_a_description_is_not() {
    let notes = |more: &str| one("p.json", format!("{{M: [[1]], d: [1], {more}}}")).unwrap().notes;
    assert!(notes("about: 'one', format_version: 1, x: [0]").is_empty());
    assert!(notes("findex: [-1], mu: 0.5")[0].starts_with("\"findex\", \"mu\" are ignored"));
    assert!(notes("Q: [[2]]")[0].starts_with("\"Q\" is ignored"));
    assert!(notes("names: ['a', 'b']")[0].contains("no list of 1 names"));
    let members = ["M", "d", "mu"].map(|name| (name, npy(&dmatrix![1.0])));
    assert!(one("p.npz", archive(&members)).unwrap().notes[0].starts_with("\"mu\" is ignored"));
}

#[test]
fn labels_are_names_unless_they_only_count() {
    for (m, d, names) in [
        ("oil,gas\n2,1\n1,2", "1\n1", "oil gas"),
        (",x1,x2\ny1,2,1\ny2,1,2", "1\n1", "x1 x2"),
        ("\"\",\"V1\",\"V2\"\n\"oil\",2,1\n\"gas\",1,2", "1\n1", "oil gas"),
        (",101,205\n101,2,1\n205,1,2", "1\n1", "101 205"),
        ("2,1\n1,2", "oil,1\ngas,1", "oil gas"),
        ("2,1\n1,2", "oil,gas\n3,4", "oil gas"),
        (",0,1\n0,2,1\n1,1,2", ",0\n0,1\n1,1", ""),
        ("k,k\n2,1\n1,2", "d\n1\n1", ""),
    ] {
        assert_eq!(two("csv", m, d).unwrap().names.join(" "), names, "{m}");
    }
}

#[test]
fn names_and_notes_come_back_in_the_answer() {
    let folder = Folder::new();
    let path = folder.write(
        "p.json",
        r#"{"M": [[2, 1], [1, 2]], "d": [-4, 1], "names": ["=a", "b, \"c\""], "mu": 1}"#,
    );
    let model = Model::read(&[path]).unwrap();
    let answer = model.solve(&Options::default()).unwrap();
    let (json, table) = (answer.to_json(), answer.to_csv());
    assert!(
        json.contains(r#""names":["=a","b, \"c\""]"#) && json.contains(r#""notes":["\"mu\""#),
        "{json}"
    );
    assert!(
        table.starts_with("i,x,y,status,format_version,name\n") && table.contains(",'=a\n"),
        "{table}"
    );
    let start = p0lcp::io::read_vector(folder.write("answer.csv", &table)).unwrap();
    assert_eq!(start, answer.solution().x.as_slice());
    #[cfg(feature = "exact")]
    for saved in [json, table] {
        let verify = |text: &str| {
            model.verify(&text.parse().unwrap(), None, std::time::Duration::MAX).unwrap()
        };
        assert!(verify(&saved).verified && !verify(&saved.replace("=a", "=z")).verified, "{saved}");
    }
}

#[test]
fn no_name_steers_a_terminal_from_json() {
    let name = "a\u{1b}\u{7f}\u{9b}\u{202e}\u{2028}é";
    let problem = serde_json::json!({"M": [[1]], "d": [1], "names": [name]}).to_string();
    let folder = Folder::new();
    let model = Model::read(&[folder.write("p.json", problem)]).unwrap();
    let json = model.solve(&Options::default()).unwrap().to_json();
    assert!(json.contains(r#""a\u001b\u007f\u009b\u202e\u2028é""#), "{json}");
    assert_eq!(serde_json::from_str::<serde_json::Value>(&json).unwrap()["names"][0], name);
}

#[cfg(feature = "exact")]
#[test]
fn a_bound_keeps_its_decimals_for_a_proof() {
    let model = Folder::new().read(Some(BoundSource::Text("0,0.1"))).unwrap();
    let proof = model.exact().unwrap().decide(std::time::Duration::MAX).unwrap();
    assert_eq!(proof, p0lcp::exact::Proof::Solution(vec![(39, 20).into(), (1, 10).into()]));
}
