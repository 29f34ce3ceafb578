//! `p0lcp generate`.

use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: &Args) -> Result<ExitCode, crate::Failure> {
    Err("`generate` is not built yet".into())
}
