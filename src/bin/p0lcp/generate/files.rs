//! A generated problem as JSON, or as a folder of Matrix Market files.

use std::fmt::Write;
use std::path::Path;

use p0lcp::generate::Planted;
use p0lcp::nalgebra_sparse::CsrMatrix;
use p0lcp::problem::Storage;

use crate::Failure;
use crate::output::OutputFile;

/// Generated numbers are whole, and far below 2⁵³.
fn integers(values: &[f64]) -> Vec<i64> {
    values.iter().map(|&value| value as i64).collect()
}

/// Writes a row at a time, so that a large matrix is never held as text.
pub fn write_json(
    planted: &Planted,
    facts: &str,
    mut write: impl FnMut(&str) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let problem = &planted.problem;
    write(&format!("{{\n{facts},\n  \"M\": [\n"))?;
    let mut write_row = |i: usize, row: &[f64]| {
        let comma = if i + 1 < problem.n() { "," } else { "" };
        write(&format!("    {:?}{comma}\n", integers(row)))
    };
    match problem.m().storage() {
        Storage::Dense(m) => {
            (0..problem.n()).try_for_each(|i| write_row(i, m.row(i).transpose().as_slice()))?;
        }
        Storage::Sparse(m) => {
            for (i, row) in CsrMatrix::from(m).row_iter().enumerate() {
                let mut full = vec![0.0; problem.n()];
                row.col_indices().iter().zip(row.values()).for_each(|(&j, &value)| full[j] = value);
                write_row(i, &full)?;
            }
        }
    }
    write(&format!("  ],\n  \"d\": {:?}\n}}\n", integers(problem.d())))
}

/// Replaces all three files or none, and leaves no new folder behind if it fails.
pub fn write_folder(folder: &Path, planted: &Planted, facts: &str) -> Result<(), Failure> {
    let new: Vec<_> = folder.ancestors().take_while(|it| !it.exists()).collect();
    let outcome = std::fs::create_dir_all(folder)
        .map_err(|error| format!("cannot create the folder {}: {error}", folder.display()).into())
        .and_then(|()| write_files(folder, planted, facts));
    new.iter().filter(|_| outcome.is_err()).for_each(|folder| drop(std::fs::remove_dir(folder)));
    outcome
}

fn write_files(folder: &Path, planted: &Planted, facts: &str) -> Result<(), Failure> {
    let create = |name: &str| OutputFile::create(&folder.join(name));
    let (mut m_file, mut d_file, mut facts_file) =
        (create("M.mtx")?, create("d.mtx")?, create("planted.json")?);
    let (m, n, mut entries) = (planted.problem.m(), planted.problem.n(), 0_usize);
    m.for_each_nonzero(|_, _, _| entries += 1);
    let mut outcome = m_file
        .write(&format!("%%MatrixMarket matrix coordinate real general\n{n} {n} {entries}\n"));
    let mut line = String::new();
    m.for_each_nonzero(|i, j, value| {
        line.clear();
        if outcome.is_ok() && writeln!(line, "{} {} {value}", i + 1, j + 1).is_ok() {
            outcome = m_file.write(&line);
        }
    });
    outcome?;
    let d: String = planted.problem.d().iter().map(|value| format!("{value}\n")).collect();
    d_file.write(&format!("%%MatrixMarket matrix array real general\n{n} 1\n{d}"))?;
    facts_file.write(&format!("{{\n{facts}\n}}\n"))?;
    OutputFile::finish_together([m_file, d_file, facts_file])
}
