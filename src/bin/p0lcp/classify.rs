//! `p0lcp classify`.

use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: &Args) -> Result<ExitCode, crate::Failure> {
    Err("`classify` is not built yet".into())
}
