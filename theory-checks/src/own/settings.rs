//! The parameters that the owner of a problem has fixed.

use serde::Serialize;

use crate::case::Case;

/// A vector with a single entry stands for that value in every place.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Settings {
    pub a: Option<Vec<f64>>,
    pub b: Option<Vec<f64>>,
    pub c: Option<Vec<f64>>,
    pub p: Option<f64>,
    pub q: Option<f64>,
    pub beta: Option<f64>,
    pub theta0: Option<f64>,
    pub sigma: Option<f64>,
    pub alpha: Option<f64>,
    pub r: Option<f64>,
    pub x0: Option<Vec<f64>>,
    pub y0: Option<Vec<f64>>,
}

impl Settings {
    /// Every parameter of `case`.
    pub fn of(case: &Case) -> Self {
        let short =
            |v: &Vec<f64>| if v.iter().all(|it| *it == v[0]) { vec![v[0]] } else { v.clone() };
        let [a, b, c, x0, y0] =
            [&case.a, &case.b, &case.c, &case.x0, &case.y0].map(short).map(Some);
        let [p, q, theta0, sigma, alpha] =
            [case.p, case.q, case.theta0, case.sigma, case.alpha].map(Some);
        Self { a, b, c, p, q, beta: case.beta, theta0, sigma, alpha, r: Some(case.r), x0, y0 }
    }

    /// `case` with the parameters that are fixed.
    pub fn over(&self, mut case: Case) -> Case {
        let n = case.n();
        let vectors = [&mut case.a, &mut case.b, &mut case.c, &mut case.x0, &mut case.y0];
        for (vector, fixed) in
            vectors.into_iter().zip([&self.a, &self.b, &self.c, &self.x0, &self.y0])
        {
            match fixed.as_deref() {
                Some([value]) => *vector = vec![*value; n],
                Some(values) => *vector = values.to_vec(),
                None => {}
            }
        }
        let numbers =
            [&mut case.p, &mut case.q, &mut case.theta0, &mut case.sigma, &mut case.alpha];
        for (number, fixed) in
            numbers.into_iter().zip([self.p, self.q, self.theta0, self.sigma, self.alpha])
        {
            *number = fixed.unwrap_or(*number);
        }
        Case { beta: self.beta.or(case.beta), r: self.r.unwrap_or(case.r), ..case }
    }
}
