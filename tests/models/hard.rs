//! Nonlinear problems that defeat a plain Newton method, from many starts and in many units.

use p0lcp::nonlinear::Ncp;
use p0lcp::{Options, Status};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
const POSITIVE: (f64, f64) = (0.0, f64::INFINITY);

struct Hard {
    name: &'static str,
    n: usize,
    bounds: (f64, f64),
    f: fn(&[f64]) -> Vec<f64>,
}

fn quadratic_four(x: &[f64], [a, b, c]: [f64; 3]) -> Vec<f64> {
    let (s, t) = (x[0], x[1]);
    vec![
        3.0 * s * s + 2.0 * s * t + 2.0 * t * t + x[2] + 3.0 * x[3] - 6.0,
        2.0 * s * s + s + t * t + a * x[2] + 2.0 * x[3] - 2.0,
        3.0 * s * s + s * t + 2.0 * t * t + 2.0 * x[2] + b * x[3] - c,
        s * s + 3.0 * t * t + 2.0 * x[2] + 3.0 * x[3] - 3.0,
    ]
}

fn mathiesen(x: &[f64]) -> Vec<f64> {
    // The first price is 1, so that x = 0 is no limit of solutions.
    let income = 5.0 * x[1] + 3.0 * x[2];
    vec![x[1] + x[2] - 1.0, 5.0 - x[0] - 0.1 * income / x[1], 3.0 - x[0]]
}

fn cournot(x: &[f64]) -> Vec<f64> {
    let total: f64 = x.iter().sum();
    let price = (5000.0 / total).powf(1.0 / 1.1);
    let cost = |i: usize| [10.0, 8.0, 6.0, 90.0, 2.0][i] + (5.0 * x[i]).powf(0.5 + 0.2 * i as f64);
    (0..5).map(|i| cost(i) - price + x[i] * price / (1.1 * total)).collect()
}

/// A source, a resistor and two diodes, in volts and amperes.
fn diodes(v: &[f64]) -> Vec<f64> {
    let current = |drop: f64| 1e-14 * (drop / 0.025).exp_m1();
    vec![
        (v[0] - 5.0) / 1e3 + current(v[0] - v[1]),
        current(v[1]) - current(v[0] - v[1]) + v[1] / 1e5,
    ]
}

fn watson(x: &[f64]) -> Vec<f64> {
    let z: Vec<f64> = x.iter().zip(-1..).map(|(x, k)| x - f64::from(k)).collect();
    z.iter().map(|zi| 2.0 * zi * z.iter().map(|z| z * z).sum::<f64>().exp()).collect()
}

fn problems() -> Vec<Hard> {
    let hard = |name, n, bounds, f| Hard { name, n, bounds, f };
    vec![
        hard("Kojima-Shindo", 4, POSITIVE, |x| quadratic_four(x, [10.0, 9.0, 9.0])),
        hard("Josephy", 4, POSITIVE, |x| quadratic_four(x, [3.0, 3.0, 1.0])),
        hard("Billups", 1, POSITIVE, |x| vec![(x[0] - 1.0).powi(2) - 1.01]),
        hard("Mathiesen", 3, POSITIVE, mathiesen),
        hard("Cournot", 5, POSITIVE, cournot),
        hard("diodes", 2, FREE, diodes),
        hard("Watson", 5, POSITIVE, watson),
        hard("arctangent", 2, FREE, |x| vec![(x[0] - 30.0).atan(), (x[1] + x[0]).atan()]),
        hard("logarithms", 2, POSITIVE, |x| vec![x[0].ln() + 9.0 + x[1], x[1].ln() - 2.0 - x[0]]),
        hard("root at a bound", 2, POSITIVE, |x| vec![x[0].sqrt() + x[1], x[1].sqrt() - 1e-2]),
        hard("far domain", 2, POSITIVE, |x| {
            vec![(x[0] - 7.0).ln() + x[1], (x[1] - 3.0).sqrt() - 1.0]
        }),
        hard("entropy", 3, (0.0, 1.0), |x| {
            (0..3)
                .map(|i| (x[i] / (1.0 - x[i])).ln() + [8.0, -6.0, 0.0][i] + x[(i + 1) % 3])
                .collect()
        }),
        hard("triple root", 2, FREE, |x| vec![x[0].powi(3), (x[1] - 2.0).powi(3) + x[0]]),
        hard("cycling cubic", 1, FREE, |x| vec![x[0].powi(3) - 2.0 * x[0] + 2.0]),
        hard("Rosenbrock", 2, (-5.0, 5.0), |x| {
            let gap = x[1] - x[0] * x[0];
            vec![-400.0 * x[0] * gap + 2.0 * (x[0] - 1.0), 200.0 * gap]
        }),
        hard("Freudenstein-Roth", 2, FREE, |x| {
            let t = x[1];
            vec![x[0] - 13.0 + ((5.0 - t) * t - 2.0) * t, x[0] - 29.0 + ((t + 1.0) * t - 14.0) * t]
        }),
        hard("Powell", 2, FREE, |x| {
            vec![1e4 * x[0] * x[1] - 1.0, (-x[0]).exp() + (-x[1]).exp() - 1.0001]
        }),
        hard("kinks", 2, POSITIVE, |x| {
            vec![(x[0] - 3.0).max(0.0) + x[1] - 4.0, (x[1] - 1.0).abs() + 2.0 * x[1] - 2.0]
        }),
        hard("rotation", 2, FREE, |x| vec![x[1].powi(3) - 8.0, 27.0 - x[0].powi(3)]),
        hard("hidden constants", 2, FREE, |x| {
            vec![(x[0] + x[1]).exp() - 1.0, (1.0 + x[1]).powi(3) - 1.0 - 0.1 * x[0]]
        }),
    ]
}

/// Solves with x and f in random units of up to `decades`, and judges in the original ones.
fn attempt(hard: &Hard, seed: u64, decades: f64, has_start: bool) -> Result<(), String> {
    let (Hard { name, n, bounds: (lower, upper), f }, mut rng) =
        (hard, ChaCha8Rng::seed_from_u64(seed));
    let mut draw = |decades: f64| -> Vec<f64> {
        (0..*n).map(|_| 10_f64.powf(decades * rng.random_range(-1.0..1.0))).collect()
    };
    let (rows, columns, start) = (draw(decades), draw(decades), draw(1.0));
    let times =
        |a: &[f64], b: &[f64]| -> Vec<f64> { a.iter().zip(b).map(|(a, b)| a * b).collect() };
    let original = |z: &[f64]| -> Vec<f64> { z.iter().zip(&columns).map(|(z, c)| z / c).collect() };
    let problem = Ncp::new(*n, |z| times(&f(&original(z)), &rows))
        .with_bounds(&times(&vec![*lower; *n], &columns), &times(&vec![*upper; *n], &columns))
        .unwrap();
    let start = if seed.is_multiple_of(5) { vec![0.0; *n] } else { times(&start, &columns) };
    let options = Options::default();
    let solution =
        if has_start { problem.solve_from(&options, &start) } else { problem.solve(&options) };
    let case = format!("{name}, seed {seed}, {decades} decades");
    let solution = solution.map_err(|error| format!("{case}: {error}"))?;
    let x = original(solution.x.as_slice());
    let violation = |(x, y): (&f64, f64)| y.min(x - lower).max(x - upper).abs();
    let error = x.iter().zip(f(&x)).map(violation).fold(0.0, f64::max);
    match solution.status {
        Status::Solved if error < 1e-6 => Ok(()),
        status => {
            Err(format!("{case}: {status} at {x:?}, off by {error:e}, {}", solution.iterations))
        }
    }
}

fn assert_all_solved(decades: f64, has_start: bool) {
    let attempts = |hard| {
        (0..if std::env::var_os("P0LCP_FULL").is_some() { 100 } else { 10 })
            .map(move |seed| attempt(hard, seed, decades, has_start))
    };
    let problems = problems();
    let failures: Vec<String> =
        problems.iter().flat_map(attempts).filter_map(Result::err).collect();
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn they_are_solved_from_any_start() {
    assert_all_solved(0.0, true);
}

#[test]
fn they_are_solved_in_units_from_a_millionth_to_a_million() {
    assert_all_solved(6.0, true);
}

#[test]
fn they_are_solved_without_a_start_in_units_from_a_hundredth_to_a_hundred() {
    assert_all_solved(2.0, false);
}
