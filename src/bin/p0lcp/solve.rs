//! `p0lcp solve`.

use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: &Args) -> Result<ExitCode, crate::Failure> {
    Err("`solve` is not built yet".into())
}
