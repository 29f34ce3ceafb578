//! Rows that are 0 all round a point: truly so, or only because their terms have faded from the doubles.

use super::nearby::Nearby;
use super::signs::NEAR;

/// So many halvings find the edge of a flat to the last digit.
const HALVINGS: usize = 64;

/// Just beyond the edge of a true flat, a row is this many times larger than at the edge. A row that
/// has faded hardly grows over so short a way.
const RISE: f64 = 1e3;

impl Nearby<'_> {
    /// Whether each of these rows is 0 at the `landmarks` too, or ends at a true edge on the way to one.
    pub(super) fn are_truly_zero(&self, mut rows: Vec<usize>, landmarks: &[Vec<f64>]) -> bool {
        for landmark in landmarks {
            // A row all of whose terms have a factor of 0 keeps them so.
            let entry = |(&x, &far): (&f64, &f64)| if x == 0.0 { x } else { far };
            let far: Vec<f64> = self.x.iter().zip(landmark).map(entry).collect();
            let Some(f) = rows.first().and_then(|_| self.map.evaluate(&far)) else { continue };
            if !rows.iter().all(|&i| f[i] == 0.0 || self.has_edge(i, &far)) {
                return false;
            }
            rows.retain(|&i| f[i] == 0.0);
        }
        true
    }

    /// Whether row `i` rises steeply where it ceases to be 0 on the way to `far`, or has a sign there
    /// that its variable allows.
    fn has_edge(&self, i: usize, far: &[f64]) -> bool {
        let bounds = self.map.bounds();
        let point = |back: f64| -> Vec<f64> {
            (0..far.len()).map(|j| bounds.clamp(j, far[j] + back * (self.x[j] - far[j]))).collect()
        };
        let row = |back: f64| self.map.evaluate(&point(back)).map_or(f64::NAN, |f| f[i]);
        let (mut edge, mut flat) = (0.0, 1.0);
        for _ in 0..HALVINGS {
            let middle = 0.5 * (edge + flat);
            *if row(middle) == 0.0 { &mut flat } else { &mut edge } = middle;
        }
        let room = |(j, x): (usize, f64)| (x.abs() + far[j].abs()) / (self.x[j] - far[j]).abs();
        let room = point(edge).into_iter().enumerate().map(room).fold(1.0, f64::min);
        let (at_edge, beyond) = (row(edge), row(edge - NEAR * room));
        let is_steep = beyond.abs() >= RISE * at_edge.abs() && (beyond * beyond).is_normal();
        is_steep || (at_edge.is_finite() && bounds.wrong_part(i, self.x[i], at_edge) == 0.0)
    }
}
