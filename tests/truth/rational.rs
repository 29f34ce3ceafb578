//! Rounded data, programs, small conflicts and conditions beyond doubles, judged in rationals.

use std::time::Duration;

use p0lcp::exact::{Proof, RationalLcp};
use p0lcp::io::{File, Files};
use p0lcp::nalgebra::{DMatrix, DVector};
use p0lcp::program::Program;
use p0lcp::rug::Rational;
use p0lcp::{Lcp, Model, Options, Solution, Status};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::case::planted::integers;
use super::case::{ACCURACY, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Definite, of condition up to 1e12, with every number rounded and some pairs nearly degenerate.
    Rounded,
    /// The same in decimals of 9 to 15 digits, whose doubles have another solution.
    Typed,
    /// Those decimals, read from a file.
    Saved,
    /// A file that only the last digits of a decimal make regular. Its doubles may look exact.
    LastDigits,
    /// UᵀU for a banded U of small integers, of condition up to 1e100, beside a rounded row.
    BeyondDoubles,
    /// An LP whose limits and costs are decimals in units of their own.
    Units,
    /// A transport problem whose demand is the supply, or exceeds it by a cent.
    Conflict,
    /// A QP whose negative curvature a large penalty hides.
    Saddle,
}

impl Kind {
    pub const ALL: [Self; 8] = [
        Self::Rounded,
        Self::Typed,
        Self::Saved,
        Self::LastDigits,
        Self::BeyondDoubles,
        Self::Units,
        Self::Conflict,
        Self::Saddle,
    ];
}

/// A problem, and what is true of it.
pub enum Known {
    /// With its only solution, and then that of any other way to read its numbers.
    Lcp(Lcp, Vec<Vec<Rational>>),
    /// The same, to be solved from a file.
    Saved(Lcp, Vec<Vec<Rational>>),
    /// With its status and, if that is solved, the optimum and the size of its terms.
    Program(Program, Status, Option<(f64, f64)>),
}

impl Known {
    pub fn new(kind: Kind, seed: u64) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        match kind {
            Kind::Rounded => rounded(rng),
            Kind::Typed => {
                let (problem, [of_doubles, of_decimals]) = typed(rng);
                Self::Lcp(problem, vec![of_doubles, of_decimals])
            }
            Kind::Saved => {
                let (problem, [of_doubles, of_decimals]) = typed(rng);
                Self::Saved(problem, vec![of_decimals, of_doubles])
            }
            Kind::LastDigits => last_digits(rng),
            Kind::BeyondDoubles => beyond_doubles(rng),
            Kind::Units => units(rng),
            Kind::Conflict => conflict(rng),
            Kind::Saddle => saddle(rng),
        }
    }

    /// The answer, and the objective of a program.
    pub fn solve(&self) -> (Solution, f64) {
        match self {
            Self::Lcp(problem, _) => (p0lcp::solve(problem).unwrap(), 0.0),
            Self::Saved(problem, _) => (solve_from_file(problem), 0.0),
            Self::Program(program, ..) => {
                program.solve().map(|it| (it.conditions, it.objective)).unwrap()
            }
        }
    }

    pub fn judge(&self, (solution, objective): &(Solution, f64)) -> Verdict {
        let status = if let Self::Program(_, status, _) = self { *status } else { Status::Solved };
        let fault = match self {
            _ if matches!(
                solution.status,
                Status::Inaccurate | Status::Stalled | Status::Limit
            ) =>
            {
                return Verdict::Missed(format!("{:?}", solution.cause));
            }
            _ if solution.status != status => {
                Some(format!("called {}, but it is {status}", solution.status))
            }
            Self::Lcp(problem, truths) | Self::Saved(problem, truths) => {
                fault_in_x(problem, truths, solution)
            }
            Self::Program(_, _, optimum) => optimum
                .filter(|(best, size)| (objective - best).abs() > ACCURACY * size)
                .map(|(best, _)| format!("the objective is {objective:e} for {best:e}")),
        };
        fault.map_or(Verdict::Right, Verdict::False)
    }
}

fn solve_from_file(problem: &Lcp) -> Solution {
    let mut rows = vec![vec![0.0; problem.n()]; problem.n()];
    problem.m().for_each_nonzero(|i, j, m| rows[i][j] = m);
    let text = format!(r#"{{"M": {rows:?}, "d": {:?}}}"#, problem.d());
    let file = File::new("typed.json", text.as_bytes().into()).unwrap();
    let model = Model::from_files(Files::One(file)).unwrap();
    model.solve(&Options::default()).unwrap().solution().clone()
}

fn exact(value: f64) -> Rational {
    Rational::from_f64(value).unwrap()
}

/// x must be near one of the `truths`, and neither error may be stated as smaller than it is for the first.
fn fault_in_x(problem: &Lcp, truths: &[Vec<Rational>], solution: &Solution) -> Option<String> {
    let x: Vec<Rational> = solution.x.iter().copied().map(exact).collect();
    let error = |truth: &Vec<Rational>| {
        let distance = x.iter().zip(truth).map(|(x, truth)| (x.clone() - truth).abs()).max();
        (distance.unwrap() / truth.iter().max().unwrap()).to_f64()
    };
    let errors: Vec<f64> = truths.iter().map(error).collect();
    if errors.iter().all(|&error| error > ACCURACY)
        || solution.error_bound.is_some_and(|bound| errors[0] > bound)
    {
        return Some(format!("x is off by {errors:?}, with the bound {:?}", solution.error_bound));
    }
    let mut y: Vec<Rational> = problem.d().iter().copied().map(exact).collect();
    let mut terms: Vec<Rational> = y.iter().map(|d| d.clone().abs()).collect();
    problem.m().for_each_nonzero(|i, j, m| {
        y[i] += exact(m) * &x[j];
        terms[i] += exact(m.abs()) * &x[j];
    });
    let wrong = (0..x.len()).filter(|&i| y[i] < 0 || (y[i] > 0 && x[i] > 0));
    let backward = wrong.map(|i| y[i].clone().abs() / &terms[i]).max().unwrap_or_default().to_f64();
    let is_stated =
        solution.backward_error.is_some_and(|stated| (backward..=1e-8).contains(&stated));
    (!is_stated)
        .then(|| format!("the backward error is {backward:e}, not {:?}", solution.backward_error))
}

/// A complementary pair, in which x₁ > 0 and each other pair is degenerate by this chance.
fn pair(rng: &mut ChaCha8Rng, n: usize, positive: f64, degenerate: f64) -> [DVector<f64>; 2] {
    let (mut x, mut y) = (DVector::zeros(n), DVector::zeros(n));
    for i in 0..n {
        if i == 0 || !rng.random_bool(degenerate) {
            let side = if i == 0 || rng.random_bool(positive) { &mut x } else { &mut y };
            side[i] = f64::from(rng.random_range(1..10));
        }
    }
    [x, y]
}

fn prove(problem: &RationalLcp) -> Proof {
    problem.decide(Duration::MAX).expect("the problem is small")
}

fn ill_conditioned(rng: &mut ChaCha8Rng) -> (DMatrix<f64>, DVector<f64>) {
    let (n, weight) = (rng.random_range(2..=7), 10_f64.powf(rng.random_range(0.0..12.0)));
    let root = DMatrix::from_fn(n / 2, n, |_, _| rng.random_range(-1.0..1.0));
    let gram = root.tr_mul(&root);
    let m: DMatrix<f64> = (&gram * (weight / gram.norm()) + DMatrix::identity(n, n))
        * 10_f64.powf(rng.random_range(-9.0..9.0));
    let [x, y] = pair(rng, n, 0.5, 0.2);
    let d = y * m[(0, 0)] / weight - &m * x;
    (m, d)
}

fn only_solution(problem: &RationalLcp) -> Vec<Rational> {
    let Proof::Solution(x) = prove(problem) else { panic!("M is definite") };
    x
}

fn rounded(rng: &mut ChaCha8Rng) -> Known {
    let (m, d) = ill_conditioned(rng);
    let problem = Lcp::new(&m, &d).unwrap();
    let x = only_solution(&RationalLcp::from_doubles(&problem));
    Known::Lcp(problem, vec![x])
}

/// With the solutions of the doubles and of the decimals.
fn typed(rng: &mut ChaCha8Rng) -> (Lcp, [Vec<Rational>; 2]) {
    let (m, d) = ill_conditioned(rng);
    let places = rng.random_range(8..=14);
    let cut = |value: f64| format!("{value:.places$e}").parse::<f64>().unwrap();
    // This outweighs what the cut can take from an eigenvalue.
    let shift = DMatrix::identity(d.len(), d.len()) * m.norm() * 0.1_f64.powi(places as i32);
    let problem = Lcp::new((m + shift).map(cut), &d.map(cut)).unwrap();
    let readings = [RationalLcp::from_doubles(&problem), RationalLcp::from_decimals(&problem)];
    (problem, readings.each_ref().map(only_solution))
}

fn last_digits(rng: &mut ChaCha8Rng) -> Known {
    // The condition stays below 10¹⁴, beyond which such data count as singular.
    let (last, places) = (rng.random_range(10..100), rng.random_range(11..=14));
    let decimal = |whole: u8| format!("{whole}.{last:0places$}").parse::<f64>().unwrap();
    let m = DMatrix::from_row_slice(2, 2, &[1.0, 1.0, 1.0, decimal(1)]);
    let problem = Lcp::new(&m, &[-2.0, -decimal(2)]).unwrap();
    let readings = [RationalLcp::from_decimals(&problem), RationalLcp::from_doubles(&problem)];
    Known::Saved(problem, readings.iter().map(only_solution).collect())
}

fn beyond_doubles(rng: &mut ChaCha8Rng) -> Known {
    let bands: [&[f64]; 5] =
        [&[1.0, -2.0], &[1.0, -3.0], &[1.0, 2.0], &[1.0, -1.0, -1.0], &[1.0, -4.0, 6.0, -4.0, 1.0]];
    let (band, n) = (bands[rng.random_range(0..bands.len())], rng.random_range(20..=100));
    let entry =
        |i: usize, j: usize| j.checked_sub(i).and_then(|k| band.get(k)).map_or(0.0, |&it| it);
    let root = DMatrix::from_fn(n, n, entry);
    let mut m = root.tr_mul(&root).resize(n + 1, n + 1, 0.0);
    let degenerate = if rng.random() { 0.0 } else { 0.05 };
    let [mut x, mut y] = pair(rng, n + 1, 1.0 - degenerate, degenerate);
    (m[(n, n)], x[n], y[n]) = (1.0, if rng.random() { 1.0 / 3.0 } else { 1.0 }, 0.0);
    let problem = Lcp::new(&m, &(y - &m * &x)).unwrap();
    Known::Lcp(problem, vec![x.iter().copied().map(exact).collect()])
}

/// Minimize cᵀv over v ≥ 0 with Av ≤ `limits`.
fn linear(c: &[f64], a: &DMatrix<f64>, limits: &[f64]) -> Program {
    Program::minimize(c)
        .unwrap()
        .with_constraints(a, &vec![f64::NEG_INFINITY; limits.len()], limits)
        .unwrap()
}

fn units(rng: &mut ChaCha8Rng) -> Known {
    let (rows, n) = (rng.random_range(1..=4), rng.random_range(2..=5));
    let a = integers(rng, (rows, n), 99, 0.7);
    let limits =
        &a * &pair(rng, n, 0.5, 0.0)[0] + integers(rng, (rows, 1), 15, 1.0).add_scalar(10.0);
    let c = integers(rng, (n, 1), 70, 1.0).add_scalar(30.0);
    let decide = |c: &[f64]| {
        prove(&RationalLcp::from_doubles(&linear(c, &a, limits.as_slice()).conditions().unwrap()))
    };
    let (of_limits, of_costs) = (rng.random_range(-9..=12), rng.random_range(-13..=9));
    let (status, optimum) = match (decide(c.as_slice()), decide(&vec![0.0; n])) {
        (Proof::Solution(x), _) => {
            let (unit, terms) = (10_f64.powi(of_limits + of_costs), || {
                c.iter().zip(&x).map(|(c, x)| c * x.to_f64())
            });
            (
                Status::Solved,
                Some((
                    unit * terms().sum::<f64>(),
                    unit * (1.0 + terms().map(f64::abs).sum::<f64>()),
                )),
            )
        }
        (_, Proof::Solution(_)) => (Status::Unbounded, None),
        _ => (Status::Infeasible, None),
    };
    let in_unit = |values: &[f64], exponent: i32| -> Vec<f64> {
        values.iter().map(|value| format!("{value}e{exponent}").parse().unwrap()).collect()
    };
    Known::Program(
        linear(&in_unit(c.as_slice(), of_costs), &a, &in_unit(limits.as_slice(), of_limits)),
        status,
        optimum,
    )
}

fn conflict(rng: &mut ChaCha8Rng) -> Known {
    let (places, size, is_short) =
        (rng.random_range(2..=8), 10_i64.pow(rng.random_range(4..=11)), rng.random_bool(0.5));
    let cents: Vec<i64> = (0..places).map(|_| size + rng.random_range(0..1000)).collect();
    let demands = (0..places).map(|k| -cents[(k + 1) % places] - i64::from(is_short && k == 0));
    let limits: Vec<f64> =
        cents.iter().copied().chain(demands).map(|cents| cents as f64 / 100.0).collect();
    let entry = |i: usize, j: usize| {
        f64::from(i8::from(i == j / places) - i8::from(i == places + j % places))
    };
    let a = DMatrix::from_fn(2 * places, places * places, entry);
    let c = integers(rng, (a.ncols(), 1), 4, 1.0).add_scalar(5.0);
    Known::Program(
        linear(c.as_slice(), &a, &limits),
        if is_short { Status::Infeasible } else { Status::Solved },
        None,
    )
}

fn saddle(rng: &mut ChaCha8Rng) -> Known {
    let (n, penalty) = (rng.random_range(2..=6), 10_f64.powi(rng.random_range(0..=14)));
    // The penalty annuls (1, -1, 0, …), along which the curvature is -1.
    let mut a = integers(rng, (1, n), 3, 1.0);
    (a[0], a[1]) = (3.0, 3.0);
    let mut q = a.tr_mul(&a) * penalty + DMatrix::identity(n, n);
    q[(1, 1)] -= 3.0;
    let program = Program::minimize(integers(rng, (n, 1), 5, 1.0).as_slice())
        .unwrap()
        .with_quadratic(q)
        .unwrap();
    Known::Program(
        program.with_bounds(&vec![-2.0; n], &vec![2.0; n]).unwrap(),
        Status::Stationary,
        None,
    )
}
