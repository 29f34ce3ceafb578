//! Bounds on each entry of ∇f that hold everywhere.

use std::collections::VecDeque;

use super::{Formula, Interval};
use crate::clock::in_time;
use crate::reading::Halt;

/// "Everywhere" is every x with entries up to this size, which the library takes for no bound.
pub const REACH: f64 = 1e20;
/// The most cuts of one variable's range.
const MAX_CUTS: usize = 2000;

/// ∇f by rows, and then f, which tells whether it is defined.
type Enclosure = Vec<Interval>;

impl Formula {
    /// The rows of a matrix of intervals that holds ∇f(x) for every x within [`REACH`], unless f or
    /// ∇f may be undefined there.
    pub fn slopes_everywhere(&self) -> Result<Option<Vec<Vec<Interval>>>, Halt> {
        let n = self.rows.len();
        let mut all = self.on_slice(0, [-REACH, REACH]);
        for j in 0..n {
            all = all.into_iter().zip(self.by_slices(j)?).map(|(all, it)| all.meet(&it)).collect();
        }
        let is_defined = all.iter().all(Interval::is_defined);
        Ok(is_defined.then(|| all.chunks(n).take(n).map(<[_]>::to_vec).collect()))
    }

    /// An interval overestimates where a variable occurs twice. So the range of variable `j` is cut
    /// until each slice adds little to what its ends give.
    fn by_slices(&self, j: usize) -> Result<Enclosure, Halt> {
        let hull = |u: Enclosure, v: &Enclosure| -> Enclosure {
            u.into_iter().zip(v).map(|(u, v)| u.hull(v)).collect()
        };
        let (mut whole, mut waiting) =
            (self.on_slice(j, [0.0; 2]), VecDeque::from([[-REACH, REACH]]));
        let (slopes, mut cuts) = (self.rows.len().pow(2), 0);
        while let Some([low, high]) = waiting.pop_front() {
            in_time()?;
            let slice = self.on_slice(j, [low, high]);
            let ends = hull(self.on_slice(j, [low; 2]), &self.on_slice(j, [high; 2]));
            let is_loose = |(k, (slice, ends)): (usize, (&Interval, &Interval))| {
                let margin = ends.size() / 8u32;
                let sticks_out =
                    slice.low < ends.low.clone() - &margin || slice.high > margin + &ends.high;
                let loses_sign = slice.low < 0 && ends.low >= 0;
                (ends.is_defined() && !slice.is_defined())
                    || (k < slopes && (sticks_out || loses_sign))
            };
            if cuts < MAX_CUTS && slice.iter().zip(&ends).enumerate().any(is_loose) {
                let middle = ((low.asinh() + high.asinh()) / 2.0).sinh().clamp(low, high);
                waiting.extend([[low, middle], [middle, high]]);
                cuts += 1;
            } else {
                whole = hull(whole, &slice);
            }
        }
        Ok(whole)
    }

    fn on_slice(&self, j: usize, [low, high]: [f64; 2]) -> Enclosure {
        let n = self.rows.len();
        let mut x = vec![Interval::new(-REACH, REACH); n];
        x[j] = Interval::new(low, high);
        let mut entries = vec![Interval::new(0.0, 0.0); n * n];
        for (i, row) in self.gradients(&x).into_iter().enumerate() {
            row.into_iter().for_each(|(column, slope)| entries[n * i + column] = slope);
        }
        [entries, self.at(&x)].concat()
    }
}
