//! `p0lcp._native`: the library's calls on buffers of doubles. The package around it converts the
//! caller's objects, and `_native.pyi` lists what is here.

mod answer;
mod arrays;
mod batch;
mod derivatives;
mod errors;
mod members;
mod model;
mod nonlinear;
mod programs;
mod settings;
mod solutions;
mod solver;
mod sparse;
mod studies;
mod waiting;

use pyo3::prelude::*;

// A wheel of maturin holds a module or a program, not both. The command's modules name each other
// from the root of their crate, so they are put there.
include!("../../src/bin/p0lcp/main.rs");
const _: fn() -> ExitCode = main;

/// Runs the command, which takes over the signals and may end the process. Returns its exit code.
#[pyfunction]
fn command(py: Python<'_>, words: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| {
        let code = run(&words);
        drop(std::io::Write::flush(&mut std::io::stdout()));
        (0..=u8::MAX).find(|&number| ExitCode::from(number) == code).unwrap_or(2)
    })
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<answer::Answer>()?;
    module.add("FIELDS", p0lcp::answer::Answer::FIELDS)?;
    module.add_class::<derivatives::Derivative>()?;
    module.add_class::<derivatives::ProgramDerivative>()?;
    module.add_class::<members::Members>()?;
    module.add_class::<nonlinear::Nonlinear>()?;
    module.add_class::<programs::ProgramSolver>()?;
    module.add_class::<batch::Batch>()?;
    module.add_class::<model::Model>()?;
    module.add_class::<settings::Settings>()?;
    module.add_class::<solver::Solver>()?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(programs::plain_program, module)?)?;
    #[cfg(feature = "exact")]
    module.add_function(wrap_pyfunction!(studies::classify, module)?)?;
    module.add_function(wrap_pyfunction!(studies::generate, module)?)?;
    module.add_function(wrap_pyfunction!(studies::trace, module)?)
}
