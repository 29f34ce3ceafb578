//! `p0lcp generate`.

mod files;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::builder::PossibleValuesParser;
use p0lcp::generate::Class;
use p0lcp::study::{GenerateRequest, Generated};

use crate::output::{self, OutputFile};
use crate::progress::Progress;
use crate::{Failure, input};

/// JSON lists every zero of M, which beyond this size takes gigabytes.
const MAX_JSON: usize = 10_000;

const FLAGS: [&str; 9] = [
    "seed",
    "solutions",
    "dimension",
    "general",
    "handicap",
    "skewed",
    "degenerate",
    "sparse",
    "symmetric",
];

const EXAMPLES: &str = "\
Examples:
  p0lcp generate p-star --n 6 --solutions segment --seed 3 > problem.json
  p0lcp generate p-star --n 50 --general --handicap 1e6 --dimension 5
  p0lcp generate csizmadia --n 8
  p0lcp generate psd --n 100000 --sparse --folder big";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The class of M, or a family from the literature. `p-star` is not positive semidefinite, and
    /// `p0` is not sufficient
    #[arg(value_parser = PossibleValuesParser::new(GenerateRequest::kinds()))]
    class: String,
    /// The number of variables
    #[arg(long)]
    n: usize,
    /// The same seed gives the same problem
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The shape of the solution set [default: unique, or segment if it has a dimension or is skewed]
    #[arg(long, value_parser = PossibleValuesParser::new(GenerateRequest::shapes()))]
    solutions: Option<String>,
    /// The dimension of the solution set: a segment becomes a polytope, and a ray a cone
    #[arg(long, value_name = "K")]
    dimension: Option<usize>,
    /// For `p` and `p-star`, no diagonal scaling makes M semidefinite. For `p0`, M is irreducible
    #[arg(long)]
    general: bool,
    /// The least tau for which M is P*(tau), four times the usual kappa: a whole number up to 1e6
    #[arg(long, visible_alias = "tau", value_name = "TAU", value_parser = whole, allow_negative_numbers = true)]
    handicap: Option<u32>,
    /// For `p-star`, the rows' scale varies along the solution set, so that the path misses the least norm
    #[arg(long)]
    skewed: bool,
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

/// A whole number, which may be written as 1e6.
fn whole(text: &str) -> Result<u32, &'static str> {
    let value = text.parse::<f64>().ok().filter(|&value| f64::from(value as u32) == value);
    value.map(|value| value as u32).ok_or("not a whole number from 1 to 1000000")
}

pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    if args.n > MAX_JSON && args.folder.is_none() {
        let is_random = Class::ALL.iter().any(|class| class.name() == args.class);
        let needs = if is_random { "--sparse and --folder" } else { "--folder" };
        return Err(format!("n is {}, but above {MAX_JSON} it needs {needs}", args.n).into());
    }
    let file = args.output.as_deref().map(OutputFile::create).transpose()?;
    let progress = Progress::at_work("generating");
    let mut request = GenerateRequest::new(&args.class, args.n);
    (request.seed, request.solutions) = (args.seed, args.solutions.clone());
    (request.dimension, request.handicap) = (args.dimension, args.handicap);
    (request.general, request.skewed, request.degenerate) =
        (args.general, args.skewed, args.degenerate);
    (request.sparse, request.symmetric) = (args.sparse, args.symmetric);
    let Generated { planted, facts, .. } =
        request.generate().map_err(|error| input::of_flags(error, &FLAGS))?;
    drop(progress);
    match (&args.folder, file) {
        (Some(folder), _) => files::write_folder(folder, &planted, &facts)?,
        (None, Some(mut file)) => {
            files::write_json(&planted, &facts, |text| file.write(text))?;
            file.finish("")?;
        }
        (None, None) => files::write_json(&planted, &facts, output::print)?,
    }
    Ok(ExitCode::SUCCESS)
}
