//! The point of least weighted norm among the pieces of a solution set.

use rug::Rational;

use super::pieces::Piece;
use super::search::{Guess, prove};
use super::simplex::Interval;
use super::{Proof, RationalLcp};
use crate::budget::{Budget, GaveUp};
use crate::problem::{Entries, LcpData};

pub(crate) struct LeastNorm {
    weights: Vec<Rational>,
    /// Σ wᵢxᵢ² and x, for the best point so far. Of equals, the first stays.
    best: Option<(Rational, Vec<Rational>)>,
}

impl LeastNorm {
    pub fn new(weights: Vec<Rational>) -> Self {
        Self { weights, best: None }
    }

    pub fn into_point(self) -> Option<Vec<Rational>> {
        self.best.map(|(_, x)| x)
    }

    pub fn consider(
        &mut self,
        data: &LcpData<Rational>,
        piece: &Piece,
        budget: &Budget,
    ) -> Result<(), GaveUp> {
        let nearest_to_zero = |(low, high): &Interval| {
            high.iter().cloned().fold(low.iter().cloned().fold(Rational::new(), Ord::max), Ord::min)
        };
        // No point of the piece is shorter than this one of its box.
        let corner: Vec<Rational> = piece.ranges.iter().map(nearest_to_zero).collect();
        if self.if_better(&corner).is_some() {
            let x = if corner == piece.x { corner } else { self.project(data, piece, budget)? };
            if let Some(square) = self.if_better(&x) {
                self.best = Some((square, x));
            }
        }
        Ok(())
    }

    fn if_better(&self, x: &[Rational]) -> Option<Rational> {
        let square: Rational = x.iter().zip(&self.weights).map(|(x, w)| x.clone() * x * w).sum();
        self.best.as_ref().is_none_or(|(least, _)| square < *least).then_some(square)
    }

    /// Solves the conditions [W, −Mᵀ; M, 0] of the projection, in x and a multiplier for each yᵢ.
    fn project(
        &self,
        data: &LcpData<Rational>,
        piece: &Piece,
        budget: &Budget,
    ) -> Result<Vec<Rational>, GaveUp> {
        let (n, zero) = (data.n(), Rational::new());
        let mut m: Vec<_> = (0..n).map(|i| (i, i, self.weights[i].clone())).collect();
        for (i, j, value) in data.entries() {
            m.extend([(n + i, j, value.clone()), (j, n + i, -value.clone())]);
        }
        let (mut lower, mut upper): (Vec<_>, Vec<_>) = piece.ranges.iter().cloned().unzip();
        for (i, &sign) in piece.signs.iter().enumerate() {
            let is_fixed = data.lower[i].is_some() && data.lower[i] == data.upper[i];
            lower.push((is_fixed || sign > 0).then(Rational::new));
            upper.push((is_fixed || sign < 0).then(Rational::new));
        }
        let d = [vec![zero; n], data.d.clone()].concat();
        let conditions = RationalLcp::from(LcpData { m: Entries::Sparse(m), d, lower, upper });
        let origin = &vec![0.0; 2 * n];
        match prove(&conditions, &Guess { x: origin, y: origin, ray: None }, budget)? {
            Proof::Solution(x) => Ok(x[..n].into()),
            _ => Err(GaveUp::Inconclusive),
        }
    }
}
