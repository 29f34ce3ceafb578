//! `p0lcp generate`.

mod files;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use p0lcp::generate::{Class, Named, Planted, Recipe, Structure};
use serde_json::json;

use crate::Failure;
use crate::output::{self, OutputFile};
use crate::progress::Progress;

/// JSON lists every zero of M, which beyond this size takes gigabytes.
const MAX_JSON: usize = 10_000;

const EXAMPLES: &str = "\
Examples:
  p0lcp generate p-star --n 6 --solutions segment --seed 3 > problem.json
  p0lcp generate p-star --n 50 --general --handicap 1e6 --dimension 5
  p0lcp generate csizmadia --n 8
  p0lcp generate psd --n 100000 --sparse --folder big";

#[derive(Clone, Copy)]
enum Kind {
    Random(Class),
    Named(Named),
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The class of M, or a family from the literature. `p-star` is not positive semidefinite, and
    /// `p0` is not sufficient
    #[arg(value_parser = kinds())]
    class: Kind,
    /// The number of variables
    #[arg(long)]
    n: usize,
    /// The same seed gives the same problem
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The shape of the solution set [default: unique, or segment if it has a dimension or is skewed]
    #[arg(long, value_parser = structures())]
    solutions: Option<Structure>,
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

fn one_of<T: Copy + Send + Sync + 'static>(
    all: Vec<(&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|(name, _)| *name)).try_map(move |text| {
        all.iter().find(|(name, _)| *name == text).map(|(_, item)| *item).ok_or("an unknown name")
    })
}

fn kinds() -> impl TypedValueParser<Value = Kind> {
    let classes = Class::ALL.iter().map(|&class| (class.name(), Kind::Random(class)));
    let families = Named::ALL.iter().map(|&named| (named.name(), Kind::Named(named)));
    one_of(classes.chain(families).collect())
}

fn structures() -> impl TypedValueParser<Value = Structure> {
    let all = Structure::ALL.iter().chain(Structure::NONCONVEX);
    one_of(all.map(|&structure| (structure.name(), structure)).collect())
}

/// A whole number, which may be written as 1e6.
fn whole(text: &str) -> Result<u32, &'static str> {
    let value = text.parse::<f64>().ok().filter(|&value| f64::from(value as u32) == value);
    value.map(|value| value as u32).ok_or("not a whole number from 1 to 1000000")
}

pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    if args.n > MAX_JSON && args.folder.is_none() {
        let needs = match args.class {
            Kind::Random(_) => "--sparse and --folder",
            Kind::Named(_) => "--folder",
        };
        return Err(format!("n is {}, but above {MAX_JSON} it needs {needs}", args.n).into());
    }
    let file = args.output.as_deref().map(OutputFile::create).transpose()?;
    let progress = Progress::at_work("generating");
    let (planted, facts) = match args.class {
        Kind::Random(class) => random(class, args)?,
        Kind::Named(named) => family(named, args)?,
    };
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

fn random(class: Class, args: &Args) -> Result<(Planted, String), Failure> {
    let by_dimension = if args.dimension > Some(0) || args.skewed {
        Structure::Segment
    } else {
        Structure::Unique
    };
    let mut recipe = Recipe::new(class, args.solutions.unwrap_or(by_dimension), args.n, args.seed);
    (recipe.sparse, recipe.symmetric) = (args.sparse, args.symmetric);
    recipe.also_degenerate = args.degenerate;
    let plain = recipe;
    (recipe.general, recipe.handicap, recipe.dimension) =
        (args.general, args.handicap, args.dimension);
    recipe.skewed = args.skewed;
    let planted = recipe.generate()?;
    let mut request = json!({
        "class": recipe.class.name(),
        "solutions": recipe.structure.name(),
        "n": recipe.n,
        "seed": recipe.seed,
        "sparse": recipe.sparse,
        "symmetric": recipe.symmetric,
        "degenerate": recipe.also_degenerate,
    });
    let in_full = recipe != plain || planted.nonconvex_pair.is_some();
    if in_full {
        request["general"] = json!(recipe.general);
        request["handicap"] = json!(recipe.handicap);
        request["dimension"] = json!(recipe.dimension);
    }
    if recipe.skewed {
        request["skewed"] = json!(true);
    }
    let facts = files::facts(&request, &planted, in_full);
    Ok((planted, facts))
}

fn family(named: Named, args: &Args) -> Result<(Planted, String), Failure> {
    let flags = [
        ("--seed", args.seed != 0),
        ("--solutions", args.solutions.is_some()),
        ("--dimension", args.dimension.is_some()),
        ("--general", args.general),
        ("--handicap", args.handicap.is_some()),
        ("--skewed", args.skewed),
        ("--degenerate", args.degenerate),
        ("--sparse", args.sparse),
        ("--symmetric", args.symmetric),
    ];
    let name = named.name();
    if let Some((flag, _)) = flags.iter().find(|(_, is_given)| *is_given) {
        return Err(format!("`{name}` has one problem for each n, so {flag} does not apply").into());
    }
    let planted = named.generate(args.n)?;
    let request =
        json!({"name": name, "n": args.n, "facts": named.facts(), "source": named.source()});
    let facts = files::facts(&request, &planted, true);
    Ok((planted, facts))
}
