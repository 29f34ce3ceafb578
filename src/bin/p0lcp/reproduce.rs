//! `p0lcp reproduce`.

use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: &Args) -> Result<ExitCode, crate::Failure> {
    Err("`reproduce` is not built yet".into())
}
