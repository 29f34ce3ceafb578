//! `p0lcp solve`.

mod flags;
mod summary;
mod watch;

use std::process::ExitCode;

pub use flags::Args;
use p0lcp::answer::Answer;
use p0lcp::{Iterate, Observer, Status};
use watch::Watch;

use crate::output::{self, OutputFile};
use crate::{Failure, interrupt};

pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    if args.certify && !cfg!(feature = "exact") {
        return Err("--certify needs a build with the feature `exact`".into());
    }
    let model = args.problem.read()?;
    args.check_outputs(&model)?;
    let options = args.options(model.n());
    let file = args.output.as_deref().map(OutputFile::create).transpose()?;
    let mut watch = Watch::new(args, model.lcp(), &options)?;
    interrupt::watch(&options.cancel);

    #[cfg(feature = "exact")]
    let to_prove = args.certify.then(|| model.clone());
    let (start, is_watched) =
        (args.start.as_ref().map(|start| &start.values[..]), watch.is_needed());
    let observer: &mut Observer<'_> = &mut |iterate: &Iterate<'_>| watch.observe(iterate);
    #[cfg_attr(not(feature = "exact"), expect(unused_mut))]
    let mut answer = model.solve_with(&options, start, is_watched.then_some(observer))?;
    let next = if args.certify { "proving" } else { "finishing" };
    watch.conclude(answer.solution(), options.tolerance, next);
    #[cfg(feature = "exact")]
    if let Some(model) = to_prove {
        model.certify(&mut answer, &options, args.certify_limit)?;
    }

    // A history that fails gives its room on the disk back, so it goes first.
    output::all([watch.finish(), save(args, &answer, file), show(args, &answer)])?;
    Ok(ExitCode::from(u8::from(answer.solution().status != Status::Solved)))
}

fn save(args: &Args, answer: &Answer, file: Option<OutputFile>) -> Result<(), Failure> {
    let is_table = args.output.as_ref().is_some_and(|path| output::has_extension(path, "csv"));
    if is_table && answer.solution().solution_set.is_some() {
        output::remark("note", "a table has no place for the set of solutions; save it as JSON");
    }
    file.map_or(Ok(()), |file| {
        file.finish(&if is_table { answer.to_csv() } else { answer.to_json() })
    })
}

fn show(args: &Args, answer: &Answer) -> Result<(), Failure> {
    if !args.json {
        return output::print(&summary::summary(answer));
    }
    // A script may not look for them in the JSON.
    answer.solution().warnings.iter().for_each(|it| output::remark("warning", &it.message));
    output::print(&answer.to_json())
}
