//! Boxes that hold a solution of a nonlinear model. Each number counts as its shortest decimal.

mod jet;

use rug::{Float, Rational};

use super::function::{Rows, Term};
use super::model::AlgebraicModel;
use crate::budget::Budget;
use crate::exact::ball::{Ball, above};
use crate::exact::convert::shortest_decimal;
use crate::exact::enclose::{BITS, Newton};
use crate::exact::enclosure::interval::Interval;
use crate::exact::enclosure::{Checked, Enclosure, Expand, Expansion, Limits, Test};
use crate::path::Function;
use jet::{Calculus, Jet, undefined};

/// The complementarity problem of a model, in decimals.
struct Decimals {
    rows: Rows,
    limits: [Vec<Option<Rational>>; 2],
}

impl AlgebraicModel {
    /// A box near `x` that holds one solution of [`to_ncp`](Self::to_ncp), and the point nearest to its centre.
    pub(crate) fn enclose(&self, x: &[f64], budget: &Budget) -> Checked<(Enclosure, Vec<f64>)> {
        let problem = &self.decimals()?;
        let (rows, precise) = (&problem.rows, problem.rows.with_bits::<Float>(BITS));
        let (value, jacobian) = (&|x: &[Float]| precise.value(x), &|x: &[f64]| rows.jacobian(x));
        Newton { problem, bounds: &rows.bounds, value, jacobian, budget }.enclose(x, false)
    }

    /// The test by which `enclosure` holds exactly one solution of [`to_ncp`](Self::to_ncp).
    pub(crate) fn check(&self, enclosure: &Enclosure, budget: &Budget) -> Checked<Test> {
        enclosure.check(&self.decimals()?, budget)
    }

    fn decimals(&self) -> Checked<Decimals> {
        let rows = self.rows().map_err(|error| error.to_string())?;
        if let Some(j) = self.system().and_then(|system| system.rounded_bound(&self.statement)) {
            let variable = self.statement.names.variable(j);
            return Err(format!("the bounds that a condition implies for {variable} were rounded"));
        }
        let decimals = |side: &Vec<f64>| {
            side.iter().map(|&it| it.is_finite().then(|| shortest_decimal(it))).collect()
        };
        Ok(Decimals { limits: [&rows.bounds.lower, &rows.bounds.upper].map(decimals), rows })
    }
}

impl Decimals {
    fn jets(&self, variables: &[Jet], budget: &Budget) -> Checked<Vec<Jet>> {
        let (calculus, zero) = (Calculus::new(variables.len()), Ball::new(BITS, 0));
        let (mut count, mut outcome) = (0_usize, Ok(()));
        let jets = self.rows.translate(|term| {
            count += 1;
            if count % 64 == 0 && outcome.is_ok() {
                outcome = budget.check_limits();
            }
            match term {
                _ if outcome.is_err() => undefined(&zero).into(),
                Term::Variable(j) => variables[j].clone(),
                Term::Number(number) if !number.is_finite() => undefined(&zero).into(),
                Term::Number(number) => Ball::new(BITS, shortest_decimal(number)).into(),
                Term::Apply(_, []) => zero.clone().into(),
                Term::Apply(operator, operands) => calculus.apply(operator, operands),
            }
        });
        outcome.map(|()| jets).map_err(|it| it.to_string())
    }
}

impl Expand for Decimals {
    fn limits(&self) -> Limits<'_> {
        [&self.limits[0], &self.limits[1]]
    }

    fn expand(
        &self,
        centre: &[Rational],
        radii: &[Rational],
        budget: &Budget,
    ) -> Checked<Expansion> {
        let mut variables: Vec<Jet> = Ball::all(BITS, centre).into_iter().map(Jet::from).collect();
        let at_centre = self.jets(&variables, budget)?;
        for (j, radius) in radii.iter().enumerate().filter(|it| !it.1.is_zero()) {
            let value = variables[j].value.clone().widened(&above(radius));
            variables[j] = Jet { value, slopes: vec![(j, Interval::point(1.0))].into() };
        }
        let row = |(at_centre, on_box): (Jet, Jet)| {
            // A jump leaves no slopes, and shows only in the values on the box.
            let is_defined = on_box.value.size().is_finite();
            let value = if is_defined { &at_centre.value } else { &on_box.value };
            (Interval::from(value), on_box.slopes.to_vec())
        };
        let (values, slopes) =
            at_centre.into_iter().zip(self.jets(&variables, budget)?).map(row).unzip();
        Ok(Expansion { values, slopes })
    }
}
