//! The paper's parameters as flags.

use p0lcp::PaperParameters;

use crate::input::Vector;

/// The parameters of the path. A flag that is not given keeps the command's own default.
#[derive(clap::Args)]
pub struct PathFlags {
    /// The weights a > 0: one number for all, numbers between commas, or a file
    #[arg(long, value_name = "VECTOR", allow_hyphen_values = true)]
    pub a: Option<Vector>,
    /// The path's offset b, in the first block
    #[arg(long, value_name = "VECTOR", allow_hyphen_values = true)]
    pub b: Option<Vector>,
    /// The path's offset c, in the second block
    #[arg(long, value_name = "VECTOR", allow_hyphen_values = true)]
    pub c: Option<Vector>,
    /// The exponent p > 0 of the regularization
    #[arg(long, allow_negative_numbers = true)]
    pub p: Option<f64>,
    /// The exponent q of the smoothing
    #[arg(long, allow_negative_numbers = true)]
    pub q: Option<f64>,
}

impl PathFlags {
    /// `defaults`, with the flags that were given.
    pub fn over(&self, mut defaults: PaperParameters) -> PaperParameters {
        let vectors = [&mut defaults.a, &mut defaults.b, &mut defaults.c];
        for (vector, flag) in vectors.into_iter().zip([&self.a, &self.b, &self.c]) {
            if let Some(Vector(values)) = flag {
                vector.clone_from(values);
            }
        }
        defaults.p = self.p.unwrap_or(defaults.p);
        defaults.q = self.q.unwrap_or(defaults.q);
        defaults
    }
}
