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
    pub fn files(&self) -> Vec<(&std::path::Path, &str)> {
        Vector::files(&[(&self.a, "--a"), (&self.b, "--b"), (&self.c, "--c")])
    }

    pub fn any(&self) -> bool {
        self.a.is_some() || self.b.is_some() || self.c.is_some() || self.p.or(self.q).is_some()
    }

    /// `defaults`, with the flags that were given.
    pub fn over(&self, mut defaults: PaperParameters) -> PaperParameters {
        let vectors = [&mut defaults.a, &mut defaults.b, &mut defaults.c];
        for (vector, flag) in vectors.into_iter().zip([&self.a, &self.b, &self.c]) {
            if let Some(Vector { values, .. }) = flag {
                vector.clone_from(values);
            }
        }
        defaults.p = self.p.unwrap_or(defaults.p);
        defaults.q = self.q.unwrap_or(defaults.q);
        defaults
    }
}

/// The parameters of the steps along the path.
#[derive(clap::Args)]
pub struct StepFlags {
    /// The width of the neighbourhood [default: 100 more than the start needs]
    #[arg(long, allow_negative_numbers = true)]
    beta: Option<f64>,
    /// The first theta, between 0 and 1 [default: 0.9]
    #[arg(long, visible_alias = "theta", allow_negative_numbers = true)]
    theta0: Option<f64>,
    /// Armijo's constant, between 0 and 1 [default: 0.001]
    #[arg(long, allow_negative_numbers = true)]
    sigma: Option<f64>,
    /// The factor by which both searches backtrack, between 0 and 1 [default: 0.9]
    #[arg(long, allow_negative_numbers = true)]
    alpha: Option<f64>,
    /// A Newton step lowers theta to theta^r, for an r above 1 [default: 2]
    #[arg(long, allow_negative_numbers = true)]
    r: Option<f64>,
    /// The slacks at the start [default: 1]
    #[arg(long, value_name = "VECTOR", allow_hyphen_values = true)]
    pub y0: Option<Vector>,
}

impl StepFlags {
    pub fn any(&self) -> bool {
        self.beta.or(self.theta0).or(self.sigma).or(self.alpha).or(self.r).is_some()
            || self.y0.is_some()
    }

    /// `defaults`, with the flags that were given.
    pub fn over(&self, mut defaults: PaperParameters) -> PaperParameters {
        defaults.beta = self.beta.or(defaults.beta);
        defaults.theta0 = self.theta0.unwrap_or(defaults.theta0);
        defaults.sigma = self.sigma.unwrap_or(defaults.sigma);
        defaults.alpha = self.alpha.unwrap_or(defaults.alpha);
        defaults.r = self.r.unwrap_or(defaults.r);
        defaults.y0 = self.y0.clone().map_or(defaults.y0, |y0| y0.values);
        defaults
    }
}
