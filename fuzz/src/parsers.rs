//! Any bytes give a problem or a short message. A problem that is written reads back the same.

use std::time::Duration;

use p0lcp::answer::Claim;
use p0lcp::io::{File, Files, Loaded, ReadError};
use p0lcp::nalgebra::{self, DMatrix, dmatrix};
use p0lcp::program::Program;
use p0lcp::rug::Rational;
use p0lcp::{Lcp, Model, Status};

use super::writers;

/// Stands between the files of M and d, and between the members of an archive.
const SEPARATOR: &[u8] = b"\n====\n";
/// A larger problem is read, but not written as a dense one.
const MAX_N: usize = 64;
const MAX_MESSAGE: usize = 4096;

fn split(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let at = bytes.windows(SEPARATOR.len()).position(|window| window == SEPARATOR)?;
    Some((&bytes[..at], &bytes[at + SEPARATOR.len()..]))
}

fn one(name: &str, bytes: impl AsRef<[u8]>) -> Result<Files, ReadError> {
    Ok(Files::One(File::new(name, bytes.as_ref().into())?))
}

fn two(name: &str, m: impl AsRef<[u8]>, d: impl AsRef<[u8]>) -> Result<Files, ReadError> {
    Ok(Files::Two(File::new(name, m.as_ref().into())?, File::new(name, d.as_ref().into())?))
}

fn check_text(text: &str) {
    assert!(text.len() < MAX_MESSAGE && !text.contains(char::is_control), "{text:?}");
}

/// The small, valid problem that `files` hold, if any.
fn read(files: Result<Files, ReadError>) -> Option<(Loaded<f64>, Lcp)> {
    let report = |error: &ReadError| check_text(&error.to_string());
    let files = files.inspect_err(report).ok()?;
    let loaded = files.parse::<f64>().inspect_err(report).ok()?;
    loaded.notes.iter().for_each(|note| check_text(note));
    if loaded.data.n() > MAX_N {
        return None;
    }
    // Rationals may see a difference that doubles round away, and so may refuse a file.
    if let Ok(exact) = files.parse::<Rational>()
        && loaded.program.is_none()
    {
        assert_eq!(exact.data.entries().count(), loaded.data.entries().count());
        for ((i, j, exact), (row, column, near)) in exact.data.entries().zip(loaded.data.entries())
        {
            let is_near = (near.next_down()..=near.next_up()).contains(&exact.to_f64());
            assert!((i, j) == (row, column) && is_near, "M[{i}, {j}] is {exact} or {near:?}");
        }
    }
    let problem = loaded.data.clone().into_lcp().ok()?;
    Some((loaded, problem))
}

fn check_same(problem: &Lcp, written: Result<Files, ReadError>) -> Loaded<f64> {
    let loaded = written.and_then(|files| files.parse::<f64>()).expect("what was written is read");
    let again = loaded.data.clone().into_lcp().expect("what was written is valid");
    assert_eq!(again.m().to_dense(), problem.m().to_dense());
    assert_eq!(again.d(), problem.d());
    assert_eq!((again.lower(), again.upper()), (problem.lower(), problem.upper()));
    loaded
}

fn check_pair<B: AsRef<[u8]>>(name: &str, bytes: &[u8], write: impl Fn(&DMatrix<f64>) -> B) {
    let (m, d) = split(bytes).unwrap_or((bytes, bytes));
    // A table cannot be empty.
    if let Some((_, problem)) = read(two(name, m, d)).filter(|(_, problem)| problem.n() > 0) {
        let (m, d) = (write(&problem.m().to_dense()), write(&writers::d_of(&problem)));
        check_same(&problem, two(name, m, d));
    }
}

pub fn matrix_market(bytes: &[u8]) {
    check_pair("M.mtx", bytes, writers::matrix_market);
}

/// A third file holds upper bounds.
pub fn table(bytes: &[u8]) {
    let parts = split(bytes).and_then(|(m, rest)| Some((m, split(rest)?)));
    let Some((m, (d, upper))) = parts else {
        return check_pair("M.csv", bytes, |m| {
            writers::table(m, [",", " ", "\t"][bytes.len() % 3])
        });
    };
    let files = two("M.csv", m, d).and_then(|problem| {
        let bounds = [None, Some(File::new("upper.csv", upper.into())?)];
        Ok(Files::Bounded { problem: problem.into(), bounds, notes: Vec::new(), folder: None })
    });
    if let Some((_, problem)) = read(files) {
        check_same(&problem, one("p.json", writers::json(&problem)));
    }
}

pub fn npy(bytes: &[u8]) {
    check_pair("M.npy", bytes, writers::npy);
}

pub fn json(bytes: &[u8]) {
    let _ = File::new("x.json", bytes.into()).and_then(|file| file.vector::<f64>());
    if let Some((_, problem)) = read(one("p.json", bytes)) {
        check_same(&problem, one("p.json", writers::json(&problem)));
    }
}

pub fn siconos(bytes: &[u8]) {
    let is_plain = |(_, problem): &(_, Lcp)| problem.bounds().is_nonnegative();
    if let Some((_, problem)) = read(one("p.dat", bytes)).filter(is_plain) {
        check_same(&problem, one("p.dat", writers::siconos(&problem)));
    }
}

/// An input that is no archive is packed into one, since a mutation rarely keeps a checksum.
/// Each member is then its name, a line end and its content.
pub fn npz(bytes: &[u8]) {
    let (mut members, mut rest) = (Vec::new(), Some(bytes));
    while let Some(bytes) = rest {
        let member;
        (member, rest) = split(bytes).map_or((bytes, None), |(first, rest)| (first, Some(rest)));
        if let Some(end) = member.iter().take(32).position(|&byte| byte == b'\n') {
            members.push((String::from_utf8_lossy(&member[..end]), member[end + 1..].to_vec()));
        }
    }
    let archive = if bytes.starts_with(b"PK") { bytes.into() } else { writers::archive(&members) };
    if let Some((_, problem)) = read(one("p.npz", archive)) {
        check_same(&problem, one("p.npz", writers::npz(&problem)));
    }
}

/// The input is tried as a whole problem, and as the files of M and d.
pub fn mat(bytes: &[u8]) {
    let is_big_endian = bytes.len() % 2 == 1;
    check_pair("M.mat", bytes, |m| writers::mat(&[("M", m)], is_big_endian));
    if let Some((_, problem)) = read(one("p.mat", bytes)) {
        let [d, lower, upper] = [problem.d(), problem.lower(), problem.upper()]
            .map(|v| DMatrix::from_column_slice(v.len(), 1, v));
        let variables =
            [("M", &problem.m().to_dense()), ("d", &d), ("lower", &lower), ("upper", &upper)];
        check_same(&problem, one("p.mat", writers::mat(&variables, is_big_endian)));
    }
}

pub fn mps(bytes: &[u8]) {
    let Some((Loaded { program: Some(program), .. }, problem)) = read(one("p.mps", bytes)) else {
        return;
    };
    // A range can carry a limit past 1e20, which a right-hand side cannot state.
    let limits = program.rows.iter().flat_map(|row| [row.lower, row.upper]);
    if limits.flatten().all(|limit| limit.abs() < 1e20) {
        let again = check_same(&problem, one("p.mps", writers::mps(&program)));
        let objective = again.program.map(|again| (again.maximize, again.constant));
        assert_eq!(objective, Some((program.maximize, program.constant)));
    }
}

/// A saved answer, in JSON or as a table, is verified only if it names the one solution.
pub fn answer(bytes: &[u8]) {
    let claim = String::from_utf8_lossy(bytes).parse::<Claim>();
    let Ok(claim) = claim.inspect_err(|error| check_text(&error.to_string())) else { return };
    let problem = Lcp::new(dmatrix![2.0, 1.0; 1.0, 2.0], &[-1.0, 1.0]).unwrap();
    let program = Program::minimize(&[1.0]).unwrap();
    let program = program.with_constraints(dmatrix![1.0], &[2.0], &[f64::INFINITY]).unwrap();
    for (model, due) in
        [(problem.into(), [0.5, 0.0]), (Model::try_from(program).unwrap(), [2.0, 1.0])]
    {
        let verdict = model.verify(&claim, Some(1e-8), Duration::from_secs(1)).unwrap();
        check_text(&verdict.reason);
        let is_near = |x: &[f64]| x.iter().zip(due).all(|(x, due)| (x - due).abs() < 1e-6);
        assert!(
            !verdict.verified
                || (claim.status() == Status::Solved && claim.x().is_none_or(is_near))
        );
    }
}
