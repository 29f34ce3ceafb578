//! A row that only fades is no solution, and a root that is hard to see still is one.

use p0lcp::nonlinear::Ncp;
use p0lcp::{Options, Status};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::nonlinear::both_methods;

type Rows = fn(&[f64], f64) -> Vec<f64>;

fn seeds() -> std::ops::Range<u64> {
    0..if std::env::var_os("P0LCP_FULL").is_some() { 200 } else { 6 }
}

/// For x ≥ 0, and any a from 1 to 9.
const WITHOUT_SOLUTION: [(&str, usize, Rows); 15] = [
    ("exponential", 1, |x, a| vec![-(-a * x[0]).exp()]),
    ("bell", 1, |x, a| vec![-a * (-x[0] * x[0]).exp()]),
    ("hyperbola", 1, |x, a| vec![-a / (x[0] + a)]),
    ("saturation", 1, |x, a| vec![a * x[0] / (x[0] + 2.7) - a]),
    ("tanh", 1, |x, a| vec![a * (x[0].tanh() - 1.0)]),
    ("logistic", 1, |x, a| vec![1.0 / (1.0 + (a - x[0]).exp()) - 1.0]),
    ("arctangent", 1, |x, a| vec![(a * x[0]).atan() - std::f64::consts::FRAC_PI_2]),
    ("asymptote", 1, |x, a| vec![x[0] - (x[0] * x[0] + a).sqrt()]),
    ("softplus", 1, |x, a| vec![x[0] - (a + x[0].exp()).ln()]),
    ("logarithms", 1, |x, a| vec![(x[0] + 1.0).ln() - (x[0] + 1.0 + a).ln()]),
    ("waves", 1, |x, a| vec![-(2.0 + (a * x[0]).sin()) / (1.0 + x[0] * x[0])]),
    ("far minimum", 1, |x, a| vec![-(x[0] - 1e12).powi(2) - a]),
    ("shortage", 2, |x, a| vec![x[0] - x[1] - a / (1.0 + x[0]), x[1] - x[0]]),
    ("no supply", 3, |x, a| vec![x[1] - 100.0 * x[0].powf(-a / 3.0), 20.0 + x[2] - x[0], -x[1]]),
    ("no supply, and a demand that underflows", 3, |x, a| {
        vec![x[1] - 100.0 * (-a * x[0]).exp(), 20.0 + x[2] - x[0], -x[1]]
    }),
];

#[test]
fn a_row_that_fades_is_never_solved() {
    let mut failures = Vec::new();
    for ((name, n, rows), seed) in
        WITHOUT_SOLUTION.iter().flat_map(|it| seeds().map(move |s| (it, s)))
    {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let a = rng.random_range(1.0..9.0);
        let start: Vec<f64> = (0..*n).map(|_| 10_f64.powf(rng.random_range(-1.0..3.0))).collect();
        for options in both_methods() {
            let found = Ncp::new(*n, |x| rows(x, a)).solve_from(&options, &start);
            let solved = found.into_iter().filter(|it| it.status == Status::Solved);
            let method = options.method;
            failures.extend(
                solved.map(|it| format!("{name}, {seed}, {method:?}: {:?}", it.x.as_slice())),
            );
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

/// No value of f shows a term that is below the rounding of the others in its row.
#[test]
fn a_term_that_fades_beside_others_counts_down_to_their_rounding() {
    for (a, start) in (1..9).flat_map(|a| [0.1, 1.0, 3.0].map(|start| (f64::from(a), start))) {
        for options in both_methods() {
            let problem = Ncp::new(2, |x| [x[0] - x[1] - (-a * x[0]).exp(), x[1] - x[0]]);
            let found = problem.solve_from(&options, &[start, 2.0]).unwrap();
            let is_unseen = (-a * found.x[0]).exp() <= 1e-11 * found.x[0];
            assert!(found.status != Status::Solved || is_unseen, "{a}, {start}: {found:?}");
        }
    }
}

#[test]
fn prices_under_logit_demand_are_the_equilibrium() {
    for seed in seeds().chain(200..230) {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let (n, slope) = (rng.random_range(2..6), rng.random_range(0.1..2.0));
        let costs: Vec<f64> = (0..n).map(|_| rng.random_range(1.0..6.0) / slope).collect();
        let appeal: Vec<f64> = (0..n).map(|_| rng.random_range(2.0..9.0)).collect();
        let shares = |prices: &[f64]| -> Vec<f64> {
            let weights = || prices.iter().zip(&appeal).map(|(p, q)| (q - slope * p).exp());
            weights().map(|weight| weight / (1.0 + weights().sum::<f64>())).collect()
        };
        let mut truth = costs.clone();
        for _ in 0..3000 {
            let shares = shares(&truth);
            (0..n).for_each(|i| {
                truth[i] = costs[i] + 1.0 / slope + shares[i] * (truth[i] - costs[i])
            });
        }
        let f = |prices: &[f64]| -> Vec<f64> {
            let row = |(i, s): (usize, f64)| s * (slope * (prices[i] - costs[i]) * (1.0 - s) - 1.0);
            shares(prices).into_iter().enumerate().map(row).collect()
        };
        for factor in [0.1, 1.0, 2.0, 1e3] {
            let start: Vec<f64> = costs.iter().map(|cost| factor * cost).collect();
            let found = Ncp::new(n, f).solve_from(&Options::default(), &start).unwrap();
            let is_right = found.x.iter().zip(&truth).all(|(x, p)| (x / p - 1.0).abs() < 1e-6);
            assert!(found.status == Status::Solved && is_right, "{seed}, {factor}: {found:?}");
        }
    }
}

#[test]
fn a_flat_a_multiple_root_and_a_noisy_row_are_solved() {
    let cases: [(Rows, f64, f64); 6] = [
        (|x, _| vec![(x[0] - 3.0).max(0.0).powi(2) - (2.0 - x[0]).max(0.0)], 2.0, 3.0),
        (|_, _| vec![0.0], 0.0, f64::MAX),
        (|x, a| vec![-(x[0] - a).powi(2)], 5.0, 5.0),
        (|x, a| vec![(x[0] - a).powi(3)], 5.0, 5.0),
        (|x, a| vec![(1e6 + x[0] * x[0]) - (1e6 + a * a + 1e-10)], 5.0, 5.0),
        (|x, a| vec![(x[0] - a).signum() * (x[0] - a).abs().sqrt()], 5.0, 5.0),
    ];
    for (k, (rows, low, high)) in cases.into_iter().enumerate() {
        for start in [0.7, 2.5, 40.0] {
            let problem = Ncp::new(1, |x| rows(x, 5.0));
            let found = problem.solve_from(&Options::default(), &[start]).unwrap();
            let is_right = (low - 1e-5..=high + 1e-5).contains(&found.x[0]);
            assert!(found.status == Status::Solved && is_right, "{k}, {start}: {found:?}");
        }
    }
}

#[test]
fn a_start_is_judged_without_any_iteration() {
    let mut options = Options::default();
    options.max_iterations = 0;
    let status =
        |x: f64| Ncp::new(1, |x| [x[0] * x[0] - 2.0]).solve_from(&options, &[x]).unwrap().status;
    assert_eq!([2_f64.sqrt() + 1e-10, 1.4].map(status), [Status::Solved, Status::Limit]);
}
