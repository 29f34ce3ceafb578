//! The whole solution set, for a matrix of any class.

use rug::Rational;

use super::Exact;
use super::algebra::{Vector, combine, unit};
use super::cone::edges;

/// The index sets (5.1) to (5.3), counted from 0. I and J can overlap if S is not convex.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Partition {
    /// Where x is positive in some solution.
    pub i: Vec<usize>,
    /// Where y is positive in some solution.
    pub j: Vec<usize>,
    /// Where both vanish in every solution.
    pub k: Vec<usize>,
}

/// The solution set S, a union of faces of the feasible set.
#[derive(Clone, Debug, PartialEq)]
pub struct SolutionSet {
    /// Whether some x ≥ 0 has Mx + d ≥ 0.
    pub feasible: bool,
    /// Whether some x > 0 has Mx + d > 0.
    pub strictly_feasible: bool,
    /// The extreme points of S, in lexicographic order. None if there is no solution.
    pub vertices: Vec<Vector>,
    /// The extreme directions in which S is unbounded, each from at least one vertex.
    pub rays: Vec<Vector>,
    pub partition: Partition,
}

impl Exact {
    pub fn solutions(&self) -> SolutionSet {
        // The feasible set is the slice t = 1 of the cone x ≥ 0, Mx + td ≥ 0, t ≥ 0.
        let n = self.n();
        let mut forms = self.forms();
        let constants = std::iter::repeat_n(Rational::new(), n).chain(self.d.iter().cloned());
        forms.iter_mut().zip(constants).for_each(|(form, constant)| form.push(constant));
        forms.push(unit(n + 1, n));
        let feasible = edges(n + 1, &forms).into_iter().filter(|edge| edge.lies_in(0));
        let (mut points, mut rays): (Vec<_>, Vec<_>) =
            feasible.partition(|edge| edge.direction[n] > 0);
        let reached = points.iter().chain(&rays).fold(0, |all, edge| all | edge.positive);
        let feasible = !points.is_empty();

        let is_complementary = |positive: u64| positive & positive >> n & ((1 << n) - 1) == 0;
        points.retain(|point| is_complementary(point.positive));
        rays.retain(|ray| points.iter().any(|at| is_complementary(at.positive | ray.positive)));
        let support = points.iter().chain(&rays).fold(0, |all, edge| all | edge.positive);
        // With t last, the echelon form has already scaled each point to t = 1.
        let mut vertices: Vec<Vector> = points.iter().map(|at| at.direction[..n].into()).collect();
        vertices.sort();
        SolutionSet {
            feasible,
            strictly_feasible: reached.count_ones() as usize == forms.len(),
            vertices,
            rays: rays.iter().map(|ray| ray.direction[..n].into()).collect(),
            partition: Partition::of(n, |i| support >> i & 1 == 1, |j| support >> (n + j) & 1 == 1),
        }
    }

    /// The partition that the single point `x` shows.
    pub fn support(&self, x: &[Rational]) -> Partition {
        let y = self.y(x);
        Partition::of(self.n(), |i| x[i] > 0, |j| y[j] > 0)
    }
}

impl Partition {
    pub fn of(n: usize, has_x: impl Fn(usize) -> bool, has_y: impl Fn(usize) -> bool) -> Self {
        Self {
            i: (0..n).filter(|&i| has_x(i)).collect(),
            j: (0..n).filter(|&j| has_y(j)).collect(),
            k: (0..n).filter(|&k| !has_x(k) && !has_y(k)).collect(),
        }
    }
}

impl SolutionSet {
    pub fn is_empty(&self) -> bool {
        self.vertices.is_empty()
    }

    pub fn is_bounded(&self) -> bool {
        self.rays.is_empty()
    }

    pub fn is_single_point(&self) -> bool {
        self.vertices.len() == 1 && self.is_bounded()
    }

    /// Whether S is convex, and so the hull of its vertices plus the cone of its rays.
    pub fn is_convex(&self) -> bool {
        self.partition.i.iter().all(|i| !self.partition.j.contains(i))
    }

    /// The solution that is ≤ every other, if there is one.
    pub fn least_element(&self) -> Option<&Vector> {
        let is_below = |u: &Vector, v: &Vector| u.iter().zip(v).all(|(u, v)| u <= v);
        self.vertices.iter().find(|least| self.vertices.iter().all(|other| is_below(least, other)))
    }

    /// A maximally complementary solution, if S is convex and not empty.
    pub fn centre(&self) -> Option<Vector> {
        let n = self.vertices.first().filter(|_| self.is_convex())?.len();
        let weights = std::iter::repeat(Rational::from((1, self.vertices.len())));
        Some(combine(vec![Rational::new(); n], self.vertices.iter().chain(&self.rays), weights))
    }
}
