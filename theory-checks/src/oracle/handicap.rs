//! The least τ for which M is P*(τ), by testing copositivity cone by cone.

use rug::Rational;

use super::Exact;
use super::algebra::{Vector, combine, dot, principal, solve_square, subsets};
use super::cone::{Edge, edges};

/// An interval that holds the handicap, in the paper's τ (four times the usual κ).
#[derive(Clone, Debug, PartialEq)]
pub struct Handicap {
    /// The τ that `witness` needs.
    pub low: Rational,
    /// A τ for which M is P*(τ).
    pub high: Rational,
    /// None if M is PSD.
    pub witness: Option<Vector>,
}

impl Exact {
    /// The least τ ≥ 0 with (1 + τ) Σ₊ xᵢ(Mx)ᵢ + Σ₋ xᵢ(Mx)ᵢ ≥ 0 at this x, if any will do.
    pub fn tau_needed(&self, x: &[Rational]) -> Option<Rational> {
        let products = self.products(x);
        let total: Rational = products.iter().sum();
        let positive: Rational = products.iter().filter(|product| **product > 0).sum();
        if total >= 0 { Some(Rational::new()) } else { (positive > 0).then(|| -total / positive) }
    }

    /// An x that shows M not to be P*(`tau`).
    pub fn not_p_star(&self, tau: &Rational) -> Option<Vector> {
        self.violations(&edges(self.n(), &self.forms()), tau).next()
    }

    /// The handicap to within `width` > 0, unless M is not sufficient.
    pub fn handicap(&self, width: &Rational) -> Option<Handicap> {
        if !self.is_sufficient() {
            return None;
        }
        let edges = edges(self.n(), &self.forms());
        let mut found = Handicap { low: Rational::new(), high: Rational::new(), witness: None };
        // Dinkelbach's iteration, rounded up to multiples of the width to keep the numbers short.
        loop {
            let needs = |x: Vector| (self.tau_needed(&x).expect("M is sufficient"), x);
            let Some((low, x)) = self.violations(&edges, &found.high).map(needs).max() else {
                return Some(found);
            };
            found = Handicap { high: (low.clone() / width).ceil() * width, low, witness: Some(x) };
        }
    }

    /// Points that violate P*(`tau`), at least one in each cone that has any.
    fn violations(&self, edges: &[Edge], tau: &Rational) -> impl Iterator<Item = Vector> {
        let n = self.n();
        // x and −x give the same products, so the last form keeps its sign.
        (0..(1_u64 << (2 * n)) / 2).flat_map(move |flipped| {
            let inside = edges.iter().filter(|edge| edge.lies_in(flipped));
            let rays: Vec<&Vector> = inside.map(|edge| &edge.direction).collect();
            let weight = |i: usize| match (flipped >> i ^ flipped >> (n + i)) & 1 {
                0 => tau.clone() + 1,
                _ => Rational::from(1),
            };
            let weighted = |ray: &&Vector| -> Vector {
                self.times(ray).into_iter().enumerate().map(|(i, y)| y * weight(i)).collect()
            };
            let images: Vec<Vector> = rays.iter().map(weighted).collect();
            let entry = |k: usize, l: usize| dot(rays[k], &images[l]) + dot(rays[l], &images[k]);
            let form: Vec<Vector> =
                (0..rays.len()).map(|k| (0..rays.len()).map(|l| entry(k, l)).collect()).collect();
            let point = |(support, weights): (Vec<usize>, Vector)| {
                combine(vec![Rational::new(); n], support.iter().map(|&k| rays[k]), weights)
            };
            negative_points(&form, n).map(point).collect::<Vec<_>>()
        })
    }
}

/// Points λ ≥ 0 with λᵀQλ < 0, as support and values. There is none just if Q is copositive:
/// a smallest submatrix that is not copositive has an inverse ≤ 0 (Cottle, Habetler and Lemke).
fn negative_points(form: &[Vector], rank: usize) -> impl Iterator<Item = (Vec<usize>, Vector)> {
    let supports = (1..=rank.min(form.len())).flat_map(|size| subsets(form.len(), size));
    let has_negative_rows =
        |support: &Vec<usize>| support.iter().all(|&k| support.iter().any(|&l| form[k][l] < 0));
    supports.filter(has_negative_rows).filter_map(|support| {
        let minus_ones = vec![Rational::from(-1); support.len()];
        let weights = solve_square(principal(form, &support), minus_ones)?;
        weights.iter().all(|weight| *weight >= 0).then_some((support, weights))
    })
}
