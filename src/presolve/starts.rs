//! Points within the bounds where f is defined.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::sizes;
use crate::linalg::Map;
use crate::number::max_abs;

/// (1, …, 1) is out of scale if f is this many times larger there than at 0.
const OUT_OF_SCALE: f64 = 1e3;

/// The point nearest to `x`, if it will do, and otherwise one around it.
pub(crate) fn defined_near(map: &dyn Map, x: &[f64]) -> Option<Vec<f64>> {
    let nearest = map.bounds().project(x);
    // Most poles lie at 0, where a modelling language leaves a variable that was given no value.
    let off_zero = nearest.iter().map(|&x| if x == 0.0 { 1.0 } else { x }).collect::<Vec<f64>>();
    let mut likeliest = [nearest.clone(), map.bounds().project(&off_zero)].into_iter();
    likeliest.find(|x| map.evaluate(x).is_some()).or_else(|| scattered(map, &nearest).next())
}

/// The fast method's own start: (1, …, 1), unless that is out of scale and 0 is not.
pub(crate) fn default_start(map: &dyn Map) -> Option<Vec<f64>> {
    let (bounds, n) = (map.bounds(), map.bounds().lower.len());
    let (ones, origin) = (defined_near(map, &vec![1.0; n])?, bounds.project(&vec![0.0; n]));
    let size = |x: &[f64]| map.evaluate(x).map_or(f64::INFINITY, max_abs);
    Some(if size(&ones) > OUT_OF_SCALE * size(&origin) { origin } else { ones })
}

/// Seeded points where f is defined, at ever more varied distances from `around` and from 0.
fn scattered(map: &dyn Map, around: &[f64]) -> impl Iterator<Item = Vec<f64>> {
    const DRAWS: i32 = 200;
    let (bounds, sizes, mut rng) = (map.bounds(), sizes(around), ChaCha8Rng::seed_from_u64(0));
    let origin = bounds.project(&vec![0.0; around.len()]);
    let draw = move |round: i32| -> Vec<f64> {
        let decades = 1.0 + f64::from(round) / 20.0;
        let reach = 10_f64.powf(rng.random_range(-decades..decades));
        // With many variables, a domain such as x > 2 is met only if all move the same way.
        let common = (round % 2 == 0).then(|| rng.random_bool(0.7));
        let around = if round % 3 == 2 { &origin } else { around };
        let entry = |i: usize| {
            let (lower, upper) = (bounds.lower[i], bounds.upper[i]);
            let is_up = common.unwrap_or_else(|| rng.random());
            let (bound, sign) = if is_up { (upper, 1.0) } else { (lower, -1.0) };
            let (length, room) =
                (reach * sizes[i] * rng.random_range(0.5..2.0), (bound - around[i]).abs());
            // Shortened, so that it ends strictly within the bounds.
            around[i] + sign * length / (1.0 + length / room)
        };
        bounds.project(&(0..around.len()).map(entry).collect::<Vec<f64>>())
    };
    (0..DRAWS).map(draw).filter(|x| map.evaluate(x).is_some())
}
