//! `p0lcp verify`.

use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: &Args) -> Result<ExitCode, crate::Failure> {
    Err("`verify` is not built yet".into())
}
