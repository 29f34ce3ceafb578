use approx::assert_relative_eq;
use quickcheck::quickcheck;

use super::*;

type Interval = (Option<f64>, Option<f64>);

const INTERVALS: [Interval; 7] = [
    (None, None),
    (Some(0.0), None),
    (Some(-1.5), None),
    (None, Some(2.5)),
    (Some(-1.5), Some(2.5)),
    (Some(0.7), Some(0.9)),
    (Some(1.3), Some(1.3)),
];

fn phi(x: f64, y: f64, mu: f64, (lower, upper): Interval) -> [f64; 3] {
    let Smoothed { value, by_x, by_y } = smooth(&x, &y, &mu, lower.as_ref(), upper.as_ref());
    [value, by_x, by_y]
}

/// The definition as it is written, with its cancellation.
fn literal(x: f64, y: f64, mu: f64, (lower, upper): Interval) -> f64 {
    let z = x - y;
    let push = |room: f64| ((room * room + 4.0 * mu).sqrt() - room) / 2.0;
    2.0 * (x - z - lower.map_or(0.0, |l| push(z - l)) + upper.map_or(0.0, |u| push(u - z)))
}

fn samples() -> impl Iterator<Item = (f64, f64, Interval)> {
    let values = [-7.0, -1.5, -0.3, 0.0, 0.3, 0.8, 2.5, 6.0];
    let pairs = values.into_iter().flat_map(move |x| values.map(|y| (x, y)));
    pairs.flat_map(|(x, y)| INTERVALS.map(|interval| (x, y, interval)))
}

#[test]
fn the_value_and_the_slopes_are_those_of_the_definition() {
    let step = 1e-6;
    for ((x, y, interval), mu) in samples().flat_map(|sample| [(sample, 0.03), (sample, 3.0)]) {
        let at = |dx: f64, dy: f64| literal(x + dx, y + dy, mu, interval);
        let slope = |dx: f64, dy: f64| (at(dx, dy) - at(-dx, -dy)) / (2.0 * step);
        let [value, by_x, by_y] = phi(x, y, mu, interval);
        let sample = format!("x {x}, y {y}, mu {mu}, {interval:?}");
        assert!((value - at(0.0, 0.0)).abs() < 1e-13, "{sample}");
        assert!((by_x - slope(step, 0.0)).abs() < 1e-7, "{sample}");
        assert!((by_y - slope(0.0, step)).abs() < 1e-7, "{sample}");
    }
}

#[test]
fn without_smoothing_it_is_twice_the_natural_residual() {
    for (x, y, (lower, upper)) in samples() {
        let clamped = (x - y).clamp(lower.unwrap_or(f64::MIN), upper.unwrap_or(f64::MAX));
        let value = phi(x, y, 0.0, (lower, upper))[0];
        assert!((value - 2.0 * (x - clamped)).abs() < 1e-13, "x {x}, y {y}, {lower:?} {upper:?}");
    }
}

#[test]
fn at_a_kink_both_slopes_are_one() {
    assert_eq!(phi(0.0, 0.0, 0.0, (Some(0.0), None)), [0.0, 1.0, 1.0]);
    assert_eq!(phi(3.0, 3.0, 0.0, (Some(0.0), None)), [6.0, 1.0, 1.0]);
    assert_eq!(phi(2.0, 0.0, 0.0, (Some(-1.0), Some(2.0))), [0.0, 1.0, 1.0]);
}

#[test]
fn tiny_values_and_slopes_keep_their_digits() {
    let assert_close = |found: [f64; 3], expected: [f64; 3]| {
        assert_relative_eq!(found[..], expected[..], epsilon = 0.0, max_relative = 1e-12);
    };
    // With a gap g ≫ √μ, φ ≈ 2(xy − μ)/g and the small slope is 2μ/g².
    let mu = 1e-30;
    assert_close(phi(1e4, 3e-34, mu, (Some(0.0), None)), [4e-34, 2e-38, 2.0]);
    assert_close(phi(3e-34, 1e4, mu, (Some(0.0), None)), [4e-34, 2.0, 2e-38]);
    // The near bound must lead, however far the other one is.
    assert_close(phi(3e-34, 1e4, mu, (Some(0.0), Some(1e18))), [4e-34, 2.0, 2e-38]);
    assert_close(phi(-3e-34, -1e4, mu, (Some(-1e18), Some(0.0))), [-4e-34, 2.0, 2e-38]);
}

quickcheck! {
    fn the_slopes_are_not_negative_and_add_up_to_two(x: i16, y: i16, decades: u8, k: usize) -> bool {
        let (mu, interval) = (0.1_f64.powi(i32::from(decades % 40)), INTERVALS[k % INTERVALS.len()]);
        let [_, by_x, by_y] = phi(f64::from(x) / 100.0, f64::from(y) / 100.0, mu, interval);
        by_x >= 0.0 && by_y >= 0.0 && (by_x + by_y - 2.0).abs() < 1e-14
    }
}
