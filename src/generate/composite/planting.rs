//! Puts the pieces together, chooses complementary x and y, and then d = y − Mx.

use nalgebra::DVector;
use rand::Rng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::face::Face;
use super::hubs::Hubs;
use super::sizes::Sizes;
use super::tail::{self, Detour};
use crate::error::{Error, Result};
use crate::generate::assembly::Assembly;
use crate::generate::layout::integer;
use crate::generate::matrix::triangular_block;
use crate::generate::{Class, Planted, Recipe, Structure};
use crate::problem::{Lcp, Matrix};
use crate::structure::irreducible_blocks;

/// Whole numbers are exact in doubles up to 2⁵³; this leaves room for the other planted points.
const MAX_SUM: f64 = (1_u64 << 50) as f64;

pub(in crate::generate) fn generate(recipe: &Recipe, rng: &mut ChaCha8Rng) -> Result<Planted> {
    loop {
        let (m, draft) = Draft::draw(recipe, rng);
        // Now and then terms cancel, and cut a variable off.
        let is_connected = !recipe.general || irreducible_blocks(&m).len() == 1;
        // The skew moves the limit only through free variables that are positive there.
        let is_moved = !recipe.skewed || draft.x[..draft.sizes.free].iter().any(|&x| x > 1.0);
        if is_connected && is_moved {
            return draft.finish(recipe, m);
        }
    }
}

/// What was drawn beside the matrix, in the order of [`Sizes`].
struct Draft {
    sizes: Sizes,
    hubs: Hubs,
    face: Face,
    detour: Option<Detour>,
    /// Where each variable went in the shuffle.
    place: Vec<usize>,
    row_scale: Vec<f64>,
    /// The planted solution: the one of least norm plus the directions of the set.
    x: Vec<f64>,
    y: Vec<f64>,
}

impl Draft {
    fn draw(recipe: &Recipe, rng: &mut ChaCha8Rng) -> (Matrix, Self) {
        let (n, dimension) = (recipe.n, recipe.free_variables());
        let sizes = Sizes::draw(recipe, rng);
        let hubs = Hubs::draw(recipe, sizes.parts.len(), rng);
        let face = Face::draw(&sizes, recipe.structure.has_no_least_element(), rng);
        let mut place: Vec<usize> = (0..n).collect();
        place.shuffle(rng);
        let mut row_scale = vec![1.0; n];
        (0..sizes.free).chain(sizes.parts[0].clone()).for_each(|i| row_scale[i] += hubs.tau);
        if recipe.skewed {
            row_scale[..sizes.free].iter_mut().for_each(|scale| *scale *= integer(rng, 2, 5));
        }

        let (mut x, mut y) = complementary_pair(recipe, &sizes, rng);
        if dimension > 0 {
            x[..sizes.moving.end].copy_from_slice(&face.least_norm(&sizes, rng));
            y[..sizes.moving.end].fill(0.0);
            face.directions.iter().flatten().for_each(|&(i, value)| x[i] += value);
        }
        if sizes.coupling != 0.0 {
            let coupled = sizes.moving.end;
            let steps = integer(rng, 1, 9) + dimension as f64;
            (x[coupled], y[coupled]) = (0.0, steps * row_scale[coupled]);
        }

        let mut m = Assembly::new(n, recipe.sparse);
        let mut add =
            |i: usize, j: usize, value: f64| m.add(place[i], place[j], row_scale[i] * value);
        super::matrix::core(recipe, (&sizes, &hubs, &face), rng, &mut add);
        let (core, mut detour) = (sizes.core, None);
        if recipe.has_triangular_tail() {
            let moving = if dimension > 0 { sizes.moving.end } else { 0 };
            let is_singular = triangular_block([n, core, moving], recipe.sparse, rng, add);
            for i in core..n {
                let positive = if is_singular[i] || rng.random() { &mut y } else { &mut x };
                positive[i] = integer(rng, 1, 9);
            }
            // This row has x₀ in it, and its slack must stay positive wherever x₀ goes.
            y[core] += x[0];
        } else if core < n {
            detour = Some(tail::bend(recipe, core, &mut y, rng, add));
        }
        (m.finish(), Self { sizes, hubs, face, detour, place, row_scale, x, y })
    }

    /// The shuffled vector with these terms.
    fn vector(&self, terms: impl IntoIterator<Item = (usize, f64)>) -> DVector<f64> {
        let mut vector = DVector::zeros(self.place.len());
        terms.into_iter().for_each(|(i, value)| vector[self.place[i]] += value);
        vector
    }

    fn shuffled(&self, values: &[f64]) -> DVector<f64> {
        self.vector(values.iter().copied().enumerate())
    }

    fn finish(self, recipe: &Recipe, m: Matrix) -> Result<Planted> {
        let directions = &self.face.directions[..recipe.free_variables()];
        let basis: Vec<_> = directions.iter().map(|v| self.vector(v.iter().copied())).collect();
        let (solution, mut d) = (self.shuffled(&self.x), self.shuffled(&self.y));
        let mut sums = d.clone();
        m.for_each_nonzero(|i, j, value| {
            d[i] -= value * solution[j];
            sums[i] += (value * solution[j]).abs();
        });
        if sums.max() > MAX_SUM {
            return Err(Error::Unsupported(
                "the numbers of this problem would be too large for doubles to hold exactly; ask \
                 for a smaller dimension or handicap"
                    .into(),
            ));
        }
        let ray = (recipe.structure == Structure::Infeasible).then(|| basis[0].clone());
        ray.iter().for_each(|ray| d -= ray);

        let mut planted = Planted::new(Lcp::new(m, &d)?);
        self.describe_matrix(recipe, &mut planted);
        if ray.is_none() {
            planted.basis = basis;
            self.describe_set(recipe, &solution, &mut planted);
            planted.set_solution(solution);
        }
        planted.ray = ray;
        Ok(planted)
    }

    fn describe_matrix(&self, recipe: &Recipe, planted: &mut Planted) {
        let hubs: Vec<usize> = self.sizes.parts.iter().map(|part| part[0]).collect();
        let tau = self.hubs.tau;
        // Rows that are scaled by up to k more multiply 1 + τ by at most k.
        let scaled = self.row_scale.iter().fold(1.0 + tau, |most, &scale| scale.max(most));
        planted.tau = (recipe.class != Class::P0).then_some(scaled - 1.0);
        planted.tau_low = tau;
        planted.tau_witness =
            (tau > 0.0).then(|| self.vector([(hubs[0], 1.0), (hubs[hubs.len() - 1], -1.0)]));
        let on_hubs = |x: &[f64; 3]| self.vector(hubs.iter().copied().zip(*x));
        planted.no_scaling = self.hubs.no_scaling.iter().map(on_hubs).collect();
        planted.row_scale = self.shuffled(&self.row_scale);
    }

    fn describe_set(&self, recipe: &Recipe, solution: &DVector<f64>, planted: &mut Planted) {
        let basis = &planted.basis;
        let least_norm = basis.iter().fold(solution.clone(), |x, v| x - v);
        let is_polytope = recipe.structure.has_no_least_element();
        if !is_polytope && self.sizes.coupling >= 0.0 {
            planted.direction = basis.first().cloned();
        }
        if let Some(Detour { steps, tail }) = &self.detour {
            let other = solution + &basis[0] * *steps + self.vector(tail.iter().copied());
            // At the edge of a gap, the variable of the row that cuts it can grow for ever.
            planted.direction = tail.get(1).map(|&gate| self.vector([gate]));
            planted.nonconvex_pair = Some([solution.clone(), other]);
        } else if basis.len() < 2 {
            let ends = self.ends().into_iter().filter(|end| end.is_finite());
            planted.vertices = match basis.first() {
                Some(v) => ends.map(|step| solution + v * step).collect(),
                None => vec![solution.clone()],
            };
        }
        planted.least_element = (!is_polytope).then(|| least_norm.clone());
        planted.least_norm = Some(least_norm);
    }

    /// How far the solution can go backward and forward along the first direction.
    fn ends(&self) -> [f64; 2] {
        let mut ends = [f64::NEG_INFINITY, f64::INFINITY];
        for &(i, rate) in self.face.directions.iter().take(1).flatten() {
            let step = -self.x[i] / rate;
            ends = if rate > 0.0 {
                [ends[0].max(step), ends[1]]
            } else {
                [ends[0], ends[1].min(step)]
            };
        }
        if self.sizes.coupling < 0.0 {
            let coupled = self.sizes.moving.end;
            ends[1] = self.y[coupled] / self.row_scale[coupled];
        }
        ends
    }
}

/// On the core. Every hub is positive, so that a zero on its diagonal matters at the solution.
fn complementary_pair(
    recipe: &Recipe,
    sizes: &Sizes,
    rng: &mut ChaCha8Rng,
) -> (Vec<f64>, Vec<f64>) {
    let (mut x, mut y) = (vec![0.0; recipe.n], vec![0.0; recipe.n]);
    let is_degenerate = recipe.is_degenerate();
    for i in 0..sizes.core - usize::from(is_degenerate) {
        let size = integer(rng, 1, 9);
        if i >= sizes.free && rng.random() {
            x[i] = size;
        } else if i < sizes.free || !(is_degenerate && rng.random_ratio(1, 3)) {
            y[i] = size;
        }
    }
    for part in &sizes.parts {
        (x[part[0]], y[part[0]]) = (integer(rng, 1, 9), 0.0);
    }
    (x, y)
}
