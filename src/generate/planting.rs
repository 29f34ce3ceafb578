//! Chooses complementary x and y, and then d = y − Mx.

use nalgebra::DVector;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::layout::{Layout, integer};
use super::matrix::{self, Drawn};
use super::{Class, Planted, Recipe, Structure, composite};
use crate::error::Result;
use crate::problem::Lcp;

impl Recipe {
    /// The problem, or the reason why none fits the request.
    pub fn generate(&self) -> Result<Planted> {
        self.check()?;
        super::assembly::check_memory(self.n, self.sparse, 3)?;
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        if self.is_composite() {
            return composite::generate(self, &mut rng);
        }
        let layout = Layout::draw(self, &mut rng);
        let drawn = matrix::draw(self, &layout, &mut rng);
        let (mut x, mut y) = complementary_pair(self, &layout, &drawn, &mut rng);
        let ends = plant_line(&layout, &mut x, &mut y, &mut rng);
        if layout.core < self.n {
            // This row has x₀ in it, and its slack must stay positive wherever x₀ goes.
            y[layout.core] += x[0];
        }

        let Drawn { m, place, row_scale, .. } = drawn;
        let shuffled = |entry: &dyn Fn(usize) -> f64| {
            let mut vector = DVector::zeros(self.n);
            // Adding 0 turns −0 into 0, which prints better.
            place.iter().enumerate().for_each(|(i, &to)| vector[to] = entry(i) + 0.0);
            vector
        };
        let v = |i: usize| if i < layout.moving { layout.kernel[i] } else { 0.0 };
        let is_infeasible = self.structure == Structure::Infeasible;
        let solution = shuffled(&|i| x[i]);
        let mut d = shuffled(&|i| row_scale[i] * if is_infeasible { y[i] - v(i) } else { y[i] });
        m.for_each_nonzero(|i, j, value| d[i] -= value * solution[j]);

        let mut planted = Planted::new(Lcp::new(m, &d)?);
        planted.tau =
            (self.class != Class::P0).then(|| row_scale.iter().fold(1.0, |a, &b| b.max(a)) - 1.0);
        planted.row_scale = shuffled(&|i| row_scale[i]);
        if is_infeasible {
            let multiple: f64 = row_scale[..layout.moving].iter().product();
            planted.ray = Some(shuffled(&|i| v(i) * multiple / row_scale[i]));
            return Ok(planted);
        }
        let is_unbounded = layout.moving > 0 && ends.len() == 1;
        planted.vertices = ends.iter().map(|step| shuffled(&|i| x[i] + step * v(i))).collect();
        planted.direction = is_unbounded.then(|| shuffled(&v));
        planted.least_element =
            (self.structure != Structure::Segment).then(|| planted.vertices[0].clone());
        planted.least_norm = planted.least_element.clone();
        planted.basis.extend((layout.moving > 0).then(|| shuffled(&v)));
        planted.set_solution(solution);
        Ok(planted)
    }
}

fn complementary_pair(
    recipe: &Recipe,
    layout: &Layout,
    drawn: &Drawn,
    rng: &mut ChaCha8Rng,
) -> (Vec<f64>, Vec<f64>) {
    let mut needs_slack = drawn.is_singular.clone();
    layout.pinned.iter().for_each(|group| needs_slack[group.start] = true);
    let (mut x, mut y) = (vec![0.0; layout.n], vec![0.0; layout.n]);
    // Without one positive variable, x = 0 would solve most small problems.
    let mut needs_positive = layout.moving == 0 && layout.n > 1;
    for i in layout.moving..layout.n {
        let size = integer(rng, 1, 9);
        if needs_slack[i] || (i == layout.moving && layout.coupling != 0.0) {
            y[i] = size;
        } else if recipe.is_degenerate() && i + 1 == layout.core {
            continue;
        } else if std::mem::take(&mut needs_positive) || rng.random() {
            x[i] = size;
        } else if !(recipe.is_degenerate() && rng.random_ratio(1, 3)) {
            y[i] = size;
        }
    }
    (x, y)
}

/// Puts x inside the solution set x + sv, and returns the s of its ends, the lowest first.
fn plant_line(layout: &Layout, x: &mut [f64], y: &mut [f64], rng: &mut ChaCha8Rng) -> Vec<f64> {
    let v = &layout.kernel[..layout.moving];
    if v.is_empty() {
        return vec![0.0];
    }
    let (mut back, mut forth) = (f64::INFINITY, f64::INFINITY);
    for (x, v) in x.iter_mut().zip(v) {
        let room = integer(rng, 1, 4);
        *x = room * v.abs();
        let end = if *v > 0.0 { &mut back } else { &mut forth };
        *end = end.min(room);
    }
    // The coupled slack changes by ±vᵀv for each unit of s.
    let rate: f64 = v.iter().map(|v| v * v).sum();
    if layout.coupling > 0.0 {
        y[v.len()] += rate * back;
    } else if layout.coupling < 0.0 {
        forth = integer(rng, 1, 4);
        y[v.len()] = rate * forth;
    }
    [-back, forth].into_iter().filter(|end| end.is_finite()).collect()
}
