//! The benchmark's problems. All are seeded.

use p0lcp::Lcp;
use p0lcp::nalgebra::{DMatrix, DVector, Vector3};
use p0lcp::nalgebra_sparse::CooMatrix;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A dense Gram matrix plus `skew` times a skew one. Half of the planted x is positive.
pub fn dense(n: usize, skew: f64) -> Lcp {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let unit = (3.0 / n as f64).sqrt();
    let b = DMatrix::from_fn(n, n, |_, _| rng.random_range(-unit..unit));
    let m = &b * b.transpose() + (&b - b.transpose()) * skew + DMatrix::identity(n, n) * 0.01;
    let signed = DVector::from_fn(n, |_, _| rng.random_range(-1.0..1.0_f64));
    let d = signed.map(|v| (-v).max(0.0)) - &m * signed.map(|v| v.max(0.0));
    Lcp::new(m, &d).expect("the data are finite")
}

/// A loaded membrane on a `side` × `side` grid, above hills. x is the gap.
pub fn membrane(side: usize) -> Lcp {
    let (n, h) = (side * side, 1.0 / (side + 1) as f64);
    let mut m = CooMatrix::new(n, n);
    for k in 0..n {
        m.push(k, k, 4.0);
        for (exists, distance) in [(k % side > 0, 1), (k >= side, side)] {
            if exists {
                m.push(k, k - distance, -1.0);
                m.push(k - distance, k, -1.0);
            }
        }
    }
    let height = |k: usize| {
        let (s, t) = ((k % side + 1) as f64 * h, (k / side + 1) as f64 * h);
        s * (1.0 - s) * t * (1.0 - t) * (11.0 * s + 3.0 * t).sin() * (8.0 * t).cos()
    };
    let mut d = vec![h * h; n];
    m.triplet_iter().for_each(|(i, j, value)| d[i] += value * height(j));
    Lcp::new(m, &d).expect("the data are finite")
}

/// A stack of rigid bodies at `time`. Each rests on the one below at 12 points, twice as many as
/// it has freedoms, so M is singular. The normals sway, and with them M and d.
pub fn stack(bodies: usize, time: f64, seed: u64) -> Lcp {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut swaying = |size: f64| {
        let (mean, phase) = (rng.random_range(-size..size), rng.random_range(0.0..6.3));
        mean + 0.5 * size * f64::sin(time + phase)
    };
    let n = 12 * bodies;
    let mut jacobian = DMatrix::zeros(n, 6 * bodies);
    for contact in 0..n {
        let body = contact / 12;
        let normal = Vector3::new(swaying(0.3), swaying(0.3), 1.0).normalize();
        let (along, across) = (swaying(0.4), swaying(0.4));
        let touching = [(Some(body), -0.5, 1.0), (body.checked_sub(1), 0.5, -1.0)];
        for (body, level, sign) in touching {
            let Some(body) = body else { continue };
            let torque = Vector3::new(along, across, level).cross(&normal) * 2.5;
            for (k, entry) in normal.iter().chain(&torque).enumerate() {
                jacobian[(contact, 6 * body + k)] = sign * entry;
            }
        }
    }
    let velocity = DVector::from_fn(6 * bodies, |k, _| swaying(0.3) - f64::from(k % 6 == 2));
    let d = &jacobian * velocity + DVector::from_fn(n, |_, _| 0.05 + swaying(0.03));
    Lcp::new(&jacobian * jacobian.transpose(), &d).expect("the data are finite")
}
