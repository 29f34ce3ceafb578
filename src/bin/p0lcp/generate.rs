//! `p0lcp generate`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use p0lcp::generate::{Class, Planted, Recipe, Structure};
use p0lcp::nalgebra::DVector;
use p0lcp::nalgebra_sparse::CsrMatrix;
use serde_json::json;

use crate::Failure;
use crate::output::{self, OutputFile};

/// JSON lists every zero of M, which beyond this size takes gigabytes.
const MAX_JSON: usize = 10_000;

const EXAMPLES: &str = "\
Examples:
  p0lcp generate p-star --n 6 --solutions segment --seed 3 > problem.json
  p0lcp generate psd --n 100000 --sparse --folder big";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The class of M. `p-star` is not positive semidefinite, and `p0` is not sufficient
    #[arg(value_parser = named(Class::ALL, Class::name))]
    class: Class,
    /// The number of variables
    #[arg(long)]
    n: usize,
    /// The same seed gives the same problem
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The shape of the solution set
    #[arg(long, default_value = "unique", value_parser = named(Structure::ALL, Structure::name))]
    solutions: Structure,
    /// Give every solution an entry with x = y = 0, whatever the shape
    #[arg(long)]
    degenerate: bool,
    /// About a dozen nonzeros in a row
    #[arg(long)]
    sparse: bool,
    /// A symmetric M, for `pd` and `psd`
    #[arg(long)]
    symmetric: bool,
    /// Write the JSON to this file instead of standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write M.mtx, d.mtx and planted.json into this folder instead, as large sparse problems need
    #[arg(long, value_name = "FOLDER", conflicts_with_all = ["output", "json"])]
    folder: Option<PathBuf>,
    /// Write JSON, which is the default
    #[arg(long)]
    json: bool,
}

fn named<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&item| name(item))).try_map(move |text| {
        all.iter().copied().find(|&item| name(item) == text).ok_or("an unknown name")
    })
}

pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    if args.n > MAX_JSON && args.folder.is_none() {
        let n = args.n;
        return Err(format!("n is {n}, but above {MAX_JSON} it needs --sparse and --folder").into());
    }
    let file = args.output.as_deref().map(OutputFile::create).transpose()?;
    let mut recipe = Recipe::new(args.class, args.solutions, args.n, args.seed);
    recipe.sparse = args.sparse;
    recipe.symmetric = args.symmetric;
    recipe.also_degenerate = args.degenerate;
    let planted = recipe.generate()?;
    let facts = facts(&recipe, &planted);
    match (&args.folder, file) {
        (Some(folder), _) => write_folder(folder, &planted, &facts)?,
        (None, Some(mut file)) => {
            write_json(&planted, &facts, |text| file.write(text))?;
            file.finish("")?;
        }
        (None, None) => write_json(&planted, &facts, output::print)?,
    }
    Ok(ExitCode::SUCCESS)
}

/// The members that describe the problem, without the braces around them.
fn facts(recipe: &Recipe, planted: &Planted) -> String {
    let list = |vector: &DVector<f64>| integers(vector.as_slice());
    let request = json!({
        "class": recipe.class.name(),
        "solutions": recipe.structure.name(),
        "n": recipe.n,
        "seed": recipe.seed,
        "sparse": recipe.sparse,
        "symmetric": recipe.symmetric,
        "degenerate": recipe.also_degenerate,
    });
    let known = json!({
        "tau": planted.tau,
        "x": planted.solution.as_ref().map(list),
        "vertices": planted.vertices.iter().map(list).collect::<Vec<_>>(),
        "direction": planted.direction.as_ref().map(list),
        "least_element": planted.least_element.as_ref().map(list),
        "strictly_feasible": planted.strictly_feasible,
        "ray": planted.ray.as_ref().map(list),
    });
    let version = p0lcp::io::FORMAT_VERSION;
    format!("  \"format_version\": {version},\n  \"recipe\": {request},\n  \"planted\": {known}")
}

/// Generated numbers are whole, and far below 2⁵³.
fn integers(values: &[f64]) -> Vec<i64> {
    values.iter().map(|&value| value as i64).collect()
}

/// Writes a row at a time, so that a large matrix is never held as text.
fn write_json(
    planted: &Planted,
    facts: &str,
    mut write: impl FnMut(&str) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let problem = &planted.problem;
    write(&format!("{{\n{facts},\n  \"M\": [\n"))?;
    for (i, row) in CsrMatrix::from(&problem.m().to_sparse()).row_iter().enumerate() {
        let mut full = vec![0.0; problem.n()];
        row.col_indices().iter().zip(row.values()).for_each(|(&j, &value)| full[j] = value);
        let comma = if i + 1 < problem.n() { "," } else { "" };
        write(&format!("    {:?}{comma}\n", integers(&full)))?;
    }
    write(&format!("  ],\n  \"d\": {:?}\n}}\n", integers(problem.d())))
}

fn write_folder(folder: &Path, planted: &Planted, facts: &str) -> Result<(), Failure> {
    std::fs::create_dir_all(folder)
        .map_err(|error| format!("cannot create the folder {}: {error}", folder.display()))?;
    let create = |name: &str| OutputFile::create(&folder.join(name));
    let (mut m_file, d_file, facts_file) =
        (create("M.mtx")?, create("d.mtx")?, create("planted.json")?);
    let (m, n) = (planted.problem.m().to_sparse(), planted.problem.n());
    m_file
        .write(&format!("%%MatrixMarket matrix coordinate real general\n{n} {n} {}\n", m.nnz()))?;
    for (i, j, value) in m.triplet_iter() {
        m_file.write(&format!("{} {} {value}\n", i + 1, j + 1))?;
    }
    m_file.finish("")?;
    let d: String = planted.problem.d().iter().map(|value| format!("{value}\n")).collect();
    d_file.finish(&format!("%%MatrixMarket matrix array real general\n{n} 1\n{d}"))?;
    facts_file.finish(&format!("{{\n{facts}\n}}\n"))
}
