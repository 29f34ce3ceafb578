//! Whether each row that must vanish does so near x: it changes sign there, or touches 0 and rises again.
//!
//! A row that only fades does neither, however small it is. The reach within which a row changes sign is
//! a backward error: for a linear f it is that of Oettli and Prager, but for the constant.

use super::nearby::{Nearby, Reach};
use crate::face::instance::ROUNDINGS;

/// The terms of a row cancel to a thirtieth in about one direction of 30, so in all of these once in 10⁹.
const DIRECTIONS: usize = 6;

/// The accuracy of x. Within a little more, a row must show that it depends on x.
pub(super) const NEAR: f64 = 1e-6;
const FURTHEST: f64 = 16.0 * NEAR;

/// Each look at that goes this many times as far as the last.
const STRIDE: f64 = 1e3;

impl Nearby<'_> {
    /// If each row takes the sign that it needs within `reach`, the most that each has changed on the
    /// way. `landmarks` are far points, at which a row that is 0 all round x may be something else.
    pub(crate) fn rows_vanish(&self, reach: Reach, landmarks: &[Vec<f64>]) -> Option<Vec<f64>> {
        let (bounds, Self { x, f, .. }) = (self.map.bounds(), self);
        let row = |i: usize| {
            let slack = self.radius(i, Reach { relative: 0.0, ..reach });
            let (is_low, is_high) =
                (x[i] <= bounds.lower[i] + slack, x[i] >= bounds.upper[i] - slack);
            let mut row = Row { i, needs: [!is_high, !is_low], least: f64::INFINITY, most: 0.0 };
            row.note(f[i]);
            row.lacks_sign().then_some(row)
        };
        let mut rows: Vec<Row> = (0..x.len()).filter_map(row).collect();
        let mut changes = vec![0.0_f64; x.len()];
        for direction in 0..DIRECTIONS {
            if !rows.iter().any(|row| row.lacks_sign() && (f[row.i] != 0.0 || direction == 0)) {
                break;
            }
            for there in [1.0, -1.0].into_iter().filter_map(|s| self.after(direction, s, reach)) {
                for row in &mut rows {
                    row.note(there[row.i]);
                    changes[row.i] = changes[row.i].max((there[row.i] - f[row.i]).abs());
                }
            }
        }
        let unsigned = rows.iter().filter(|row| row.lacks_sign() && f[row.i] != 0.0);
        let unsigned: Vec<usize> = unsigned.map(|row| row.i).collect();
        (unsigned.is_empty() || (reach.absolute > 0.0 && self.touch_zero(unsigned)))
            .then_some(())?;
        let flat = self.flat(rows, reach);
        (flat.iter().all(|&i| f[i] == 0.0) && self.are_truly_zero(flat, landmarks))
            .then_some(changes)
    }

    /// Those of the `rows` that do not rise above their rounding beyond `reach`. Noise changes sign too.
    fn flat(&self, mut rows: Vec<Row>, reach: Reach) -> Vec<usize> {
        let (mut length, longest) = (1.0, (FURTHEST / reach.relative).max(STRIDE));
        while length < longest {
            length = longest.min(length * STRIDE);
            for (direction, sign) in [(0, 1.0), (1, -1.0)] {
                rows.retain(|row| !row.has_risen());
                let there = rows.first().and_then(|_| self.after(direction, sign * length, reach));
                there.iter().for_each(|f| rows.iter_mut().for_each(|row| row.note(f[row.i])));
            }
        }
        rows.into_iter().filter(|row| !row.has_risen()).map(|row| row.i).collect()
    }

    /// Whether each of these rows is far larger on both sides, as at a double root.
    fn touch_zero(&self, mut rows: Vec<usize>) -> bool {
        let reach = Reach { relative: 0.0, absolute: NEAR };
        for direction in 0..DIRECTIONS {
            if let [Some(forth), Some(back)] = [1.0, -1.0].map(|s| self.after(direction, s, reach))
            {
                let rises =
                    |i: usize| forth[i].abs().min(back[i].abs()) > ROUNDINGS * self.f[i].abs();
                rows.retain(|&i| !rises(i));
            }
        }
        rows.is_empty()
    }
}

/// What has been seen of row `i`.
struct Row {
    i: usize,
    /// Whether it has yet to be positive, and negative.
    needs: [bool; 2],
    /// Its least and its largest size, other than 0.
    least: f64,
    most: f64,
}

impl Row {
    fn note(&mut self, value: f64) {
        if value != 0.0 {
            self.needs[usize::from(value < 0.0)] = false;
            (self.least, self.most) = (self.least.min(value.abs()), self.most.max(value.abs()));
        }
    }

    fn lacks_sign(&self) -> bool {
        self.needs.contains(&true)
    }

    fn has_risen(&self) -> bool {
        self.most >= ROUNDINGS * self.least
    }
}
