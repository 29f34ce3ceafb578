//! The part that each variable plays, before the variables are shuffled.
//!
//! The first `core` variables form a P* problem of their own. Its kernel is spanned by one vector
//! for each group of neighbouring variables. The others, which only P0 has, form a triangular
//! block that depends on the core.

use std::ops::Range;

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::{Class, Recipe, Structure};

/// The most entries of a kernel vector.
const MAX_GROUP: usize = 4;

pub(super) struct Layout {
    pub n: usize,
    pub core: usize,
    /// The variables `0..moving` vary over the solution set.
    pub moving: usize,
    /// How the slack of the variable `moving` changes along the set: −1, 0 or 1.
    pub coupling: f64,
    /// The groups that cannot move, because their first variable has a positive slack.
    pub pinned: Vec<Range<usize>>,
    /// The kernel vectors of all groups, side by side; 0 outside them.
    pub kernel: Vec<f64>,
}

impl Layout {
    pub fn draw(recipe: &Recipe, rng: &mut ChaCha8Rng) -> Self {
        let Recipe { class, structure, n, .. } = *recipe;
        let degenerate = usize::from(recipe.is_degenerate());
        let fewest = structure.moving_variables();
        let core = match class {
            Class::P0 => (n - (n / 3).max(1)).max(fewest + degenerate),
            _ => n,
        };
        let can_couple = !recipe.symmetric && core >= 2 + degenerate;
        let coupling = match structure {
            Structure::NoInterior if can_couple => 1.0,
            Structure::LeastElement if can_couple => -1.0,
            _ => 0.0,
        };
        let coupled = usize::from(coupling != 0.0);
        let moving = match fewest {
            0 => 0,
            _ => rng.random_range(2..=MAX_GROUP).min(core - coupled - degenerate),
        };

        let mut pinned = Vec::new();
        if !matches!(class, Class::Pd | Class::P) {
            if moving == 0 && (core > 1 || (class == Class::Psd && degenerate == 0)) {
                pinned.push(0..rng.random_range(2..=MAX_GROUP).min(core));
            }
            let mut start = pinned.last().map_or(moving + coupled, |group| group.end);
            while start + MAX_GROUP < core {
                let end = start + rng.random_range(2..=MAX_GROUP);
                if rng.random() {
                    pinned.push(start..end);
                }
                start = end;
            }
        }

        let mut kernel = vec![0.0; n];
        for i in (0..moving).chain(pinned.iter().cloned().flatten()) {
            let is_negative = match i {
                _ if i >= moving => rng.random(),
                0 | 1 => structure == Structure::Segment && i == 1,
                _ => structure == Structure::Segment && rng.random(),
            };
            kernel[i] = integer(rng, 1, 5) * if is_negative { -1.0 } else { 1.0 };
        }
        Self { n, core, moving, coupling, pinned, kernel }
    }

    /// The rows, as (column, value), of a matrix T of full rank whose kernel is the groups' span.
    pub fn complement(&self) -> Vec<Vec<(usize, f64)>> {
        let v = &self.kernel;
        let mut is_first = vec![false; self.n];
        is_first[0] = true;
        self.pinned.iter().for_each(|group| is_first[group.start] = true);
        let row = |i: usize| match (v[i] != 0.0, is_first[i]) {
            (false, _) => Some(vec![(i, 1.0)]),
            (true, true) => None,
            (true, false) => Some(vec![(i - 1, v[i]), (i, -v[i - 1])]),
        };
        (0..self.core).filter_map(row).collect()
    }
}

/// An integer from `low` to `high`.
pub(super) fn integer(rng: &mut ChaCha8Rng, low: i32, high: i32) -> f64 {
    f64::from(rng.random_range(low..=high))
}
