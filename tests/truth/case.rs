//! A planted problem after changes that must not matter, and the verdict on an answer to it.

#[path = "planted.rs"]
pub mod planted;

use p0lcp::nalgebra::{DMatrix, DVector};
use p0lcp::{Lcp, Solution, Status};
use planted::Family;
use planted::{Planted, integers, plant};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The error of x, over the size of its own part, that counts as wrong.
pub const ACCURACY: f64 = 1e-5;

/// How another problem is tied to the planted one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Company {
    None,
    Beside,
    /// It depends on the planted one.
    Downstream,
    /// Each depends on the other, by a skew pair of blocks.
    Coupled,
}

/// Everything that decides a case.
#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    pub family: Family,
    pub n: usize,
    pub company: Company,
    /// The other problem is 2 to this power times larger.
    pub disparity: i32,
    /// Rows and columns are in units of up to 2 to this power.
    pub units: i32,
    pub is_shuffled: bool,
    /// The upper bound that stands for none, if there is a solution.
    pub huge_bound: f64,
    pub seed: u64,
}

impl Recipe {
    /// `choose(count)` gives a number below `count`. The problem has at most 60 variables.
    pub fn draw(mut choose: impl FnMut(usize) -> usize, seed: u64) -> Self {
        use Company::{Beside, Coupled, Downstream};
        let family = Family::ALL[choose(Family::ALL.len())];
        let company = [Company::None, Beside, Downstream, Coupled][choose(4)];
        let is_coupled = company == Coupled && family == Family::Definite;
        let company = if company == Coupled && !is_coupled { Company::None } else { company };
        let most = [6, 6, 6, 6, 12, 12, 12, 24, 24, 60][choose(10)];
        let most = if company == Company::None { most } else { most.min(40) };
        Self {
            family,
            n: 2 + choose(most - 1),
            company,
            disparity: [0, 13, 24, 30, 36, -13, -30][choose(7)],
            units: [0, 0, 4, 20][choose(4)],
            is_shuffled: choose(2) == 1,
            huge_bound: [f64::INFINITY, f64::INFINITY, 1e12, 1e19][choose(4)],
            seed,
        }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum Verdict {
    Right,
    /// Neither a solution nor its absence is claimed.
    Missed(String),
    False(String),
}

pub struct Case {
    pub problem: Lcp,
    parts: Vec<Planted>,
    /// For each planted variable: its place in `problem`, and the unit of its x there.
    places: Vec<(usize, f64)>,
}

impl Case {
    pub fn new(recipe: Recipe) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(recipe.seed);
        let mut parts = vec![plant(rng, recipe.family, recipe.n)];
        let (mut m, mut d) = (parts[0].m.clone(), parts[0].d.clone());
        if recipe.company != Company::None {
            let n = rng.random_range(2..=recipe.n.min(20));
            parts.push(plant(rng, Family::Definite, n));
            (m, d) = join(rng, recipe, &mut parts);
        }
        let n = d.len();
        let mut order: Vec<usize> = (0..n).collect();
        if recipe.is_shuffled {
            order.shuffle(rng);
        }
        let mut unit = |_| f64::from(rng.random_range(-recipe.units..=recipe.units)).exp2();
        let [rows, columns] = [(); 2].map(|()| (0..n).map(&mut unit).collect::<Vec<f64>>());
        let m = DMatrix::from_fn(n, n, |i, j| rows[i] * m[(order[i], order[j])] * columns[j]);
        let d: Vec<f64> = (0..n).map(|i| rows[i] * d[order[i]]).collect();
        let mut places = vec![(0, 1.0); n];
        (0..n).for_each(|k| places[order[k]] = (k, columns[k]));
        let planted = parts.iter().flat_map(|part| part.x.iter());
        let largest = planted.zip(&places).map(|(x, place)| x / place.1).fold(0.0, f64::max);
        let is_huge = recipe.family.is_feasible() && recipe.huge_bound > 2.0 * largest;
        let upper = vec![if is_huge { recipe.huge_bound } else { f64::INFINITY }; n];
        let problem = Lcp::new(m, &d).and_then(|lcp| lcp.with_bounds(&vec![0.0; n], &upper));
        Self { problem: problem.expect("a planted problem is valid"), parts, places }
    }

    pub fn judge(&self, solution: &Solution) -> Verdict {
        match (solution.status, self.parts[0].family.is_feasible()) {
            (Status::Inaccurate | Status::Stalled | Status::Limit, _) => {
                Verdict::Missed(format!("{:?}", solution.cause))
            }
            (Status::Infeasible, false) => Verdict::Right,
            (Status::Solved, true) => self.fault(solution).map_or(Verdict::Right, Verdict::False),
            (status, _) => Verdict::False(format!("called {status}")),
        }
    }

    fn fault(&self, solution: &Solution) -> Option<String> {
        let mut x = self.places.iter().map(|&(k, unit)| solution.x[k] * unit);
        let own =
            DVector::from_iterator(self.parts[0].x.len(), x.by_ref().take(self.parts[0].x.len()));
        let Planted { family, m, d, .. } = &self.parts[0];
        if !family.is_unique() {
            // The solutions differ, and so do those of a problem downstream.
            let rounding = 4.0 * f64::EPSILON * (m.abs() * &own).amax();
            let error = (m * &own + d).zip_map(&own, f64::min).amax();
            let is_wrong = error > ACCURACY * (1.0 + d.amax()) + rounding;
            return is_wrong.then(|| format!("a row is off by {error:e}"));
        }
        let mut x = own.iter().copied().chain(x);
        self.parts.iter().find_map(|part| {
            let found = DVector::from_iterator(part.x.len(), x.by_ref().take(part.x.len()));
            let error = (found - &part.x).amax() / part.x.amax();
            (error > ACCURACY).then(|| format!("x is off by {error:e}"))
        })
    }
}

/// M and d of both `parts`, of which the second is scaled to its disparity.
fn join(
    rng: &mut ChaCha8Rng,
    recipe: Recipe,
    parts: &mut [Planted],
) -> (DMatrix<f64>, DVector<f64>) {
    let [first, second] = parts else { unreachable!("there are two parts") };
    let (k, l, factor) = (first.d.len(), second.d.len(), f64::from(recipe.disparity).exp2());
    second.x *= factor;
    second.d *= factor;
    let link = integers(rng, (l, k), 1, if recipe.company == Company::Beside { 0.0 } else { 0.5 });
    let back = link.transpose() * if recipe.company == Company::Coupled { -1.0 } else { 0.0 };
    let mut m = DMatrix::zeros(k + l, k + l);
    m.view_mut((0, 0), (k, k)).copy_from(&first.m);
    m.view_mut((0, k), (k, l)).copy_from(&back);
    m.view_mut((k, 0), (l, k)).copy_from(&link);
    m.view_mut((k, k), (l, l)).copy_from(&second.m);
    let (own, other) = (&first.d - back * &second.x, &second.d - link * &first.x);
    (m, DVector::from_iterator(k + l, own.iter().chain(&other).copied()))
}
