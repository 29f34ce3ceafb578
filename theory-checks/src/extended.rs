//! Problems beyond the paper's: with other bounds than x ≥ 0, or with a nonlinear f.

use proptest::array::uniform;
use proptest::sample::select;

use crate::formula::{Formula, Node, Unary};
use crate::hypothesis::{Hypothesis, obstacle};
use crate::prelude::*;

/// The largest n of a drawn problem.
const MAX_N: usize = 10;

/// The pairs of bounds that are drawn. The paper's come first, for shrinking.
const BOUNDS: &[(Option<f64>, Option<f64>)] = &[
    (Some(0.0), None),
    (Some(0.0), None),
    (None, None),
    (Some(-2.0), None),
    (None, Some(30.0)),
    (None, Some(3.0)),
    (Some(0.0), Some(1.0)),
    (Some(-1.0), Some(4.0)),
    (Some(0.0), Some(40.0)),
    (Some(1.5), Some(1.5)),
];

/// An increasing φ with φ(0) = 0, and a slope between ½ and 2.
#[derive(Clone, Copy, Debug)]
pub enum Bend {
    /// s + (√(1 + k²s²) − 1)/2k for this k, whose curvature at 0 is k/2.
    Hyperbola(f64),
    /// s + tanh s.
    Step,
    /// s + (1 − cos s)/2, which is neither convex nor concave.
    Wave,
    /// s + asinh s, which bends over many scales.
    Slow,
}

const BENDS: &[Bend] =
    &[Bend::Hyperbola(2.0), Bend::Hyperbola(16.0), Bend::Step, Bend::Wave, Bend::Slow];

impl Bend {
    fn of(self, f: &mut Formula, s: usize) -> usize {
        match self {
            Self::Hyperbola(k) => {
                let square = f.apply(Unary::Power(2.0), s);
                let sum = f.linear([(square, k * k)], 1.0);
                let root = f.apply(Unary::Power(0.5), sum);
                let (rise, divisor) =
                    (f.linear([(root, 1.0)], -1.0), f.push(Node::Number(2.0 * k)));
                let inverse = f.apply(Unary::Power(-1.0), divisor);
                let quotient = f.push(Node::Product(rise, inverse));
                f.push(Node::Sum(vec![s, quotient]))
            }
            Self::Step => {
                let tanh = f.apply(Unary::Tanh, s);
                f.push(Node::Sum(vec![s, tanh]))
            }
            Self::Wave => {
                let cos = f.apply(Unary::Cos, s);
                let dip = f.linear([(cos, -0.5)], 0.5);
                f.push(Node::Sum(vec![s, dip]))
            }
            Self::Slow => {
                let asinh = f.apply(Unary::Asinh, s);
                f.push(Node::Sum(vec![s, asinh]))
            }
        }
    }
}

impl Case {
    /// A nonlinear problem with the class, the solutions and the supports of this solvable one.
    ///
    /// With w = Mx + d, fᵢ = φᵢ(wᵢ) has the signs of w, and its differences are those of w times
    /// factors from ½ to 2, which keeps P0 and P*. That does not keep a problem monotone. There f is w
    /// plus the gradient of a convex function that is least on all of S: Σ Mₖᵀφₖ(wₖ) over the k with
    /// wₖ = 0 on S, and φₖ(xₖ) for the others, whose xₖ is 0 on S.
    pub fn bent(self, bends: &[Bend]) -> Result<Self, Halt> {
        let (n, facts, mut f) =
            (self.n(), self.facts(), Formula { is_planted: true, ..Formula::default() });
        let x: Vec<usize> = (0..n).map(|j| f.push(Node::Variable(j))).collect();
        let row =
            |(row, d): (&Vec<f64>, &f64)| f.linear(x.iter().copied().zip(row.iter().copied()), *d);
        let w: Vec<usize> = self.m.iter().zip(&self.d).map(row).collect();
        let bend = |f: &mut Formula, k: usize, s: usize| bends[k % bends.len()].of(f, s);
        f.rows = if n > 1 && facts.is_psd()? {
            let is_slack: Vec<bool> = (0..n)
                .map(|k| Ok(partition(&self)?.j.contains(&k)))
                .collect::<Result<_, Halt>>()?;
            let pulls: Vec<usize> =
                (0..n).map(|k| bend(&mut f, k, if is_slack[k] { x[k] } else { w[k] })).collect();
            let weight =
                |k: usize, i: usize| if is_slack[k] { f64::from(k == i) } else { self.m[k][i] };
            (0..n)
                .map(|i| {
                    f.linear((0..n).map(|k| (pulls[k], weight(k, i))).chain([(w[i], 1.0)]), 0.0)
                })
                .collect()
        } else {
            (0..n).map(|i| bend(&mut f, i, w[i])).collect()
        };
        Ok(Self { f: Some(f), ..self })
    }

    /// f = φ(x − `solution`) in one variable for the hyperbola of this `k`, as in section 6.
    pub fn curved(k: f64, solution: f64) -> Self {
        let line = Self::new(&[[1.0]], &[-solution]).with_offsets(1.0, 1.0);
        line.bent(&[Bend::Hyperbola(k)]).expect("one variable needs no oracle")
    }

    /// With the same bounds on each variable.
    pub fn between(self, lower: Option<f64>, upper: Option<f64>) -> Self {
        Self { lower: vec![lower; self.n()], upper: vec![upper; self.n()], ..self }
    }
}

fn modest(classes: &[Class], structures: &[Structure]) -> BoxedStrategy<Case> {
    let larger = hard::of_small_handicap(classes, structures)
        .prop_filter("n is modest", |case| case.n() <= MAX_N);
    prop_oneof![1 => problems(classes, structures), 2 => larger].prop_map(Case::normalized).boxed()
}

/// Solvable problems of these classes and structures, made nonlinear.
pub fn nonlinear(classes: &[Class], structures: &[Structure]) -> BoxedStrategy<Case> {
    let cases = (modest(classes, structures), uniform::<_, MAX_N>(select(BENDS)));
    cases.prop_map(|(case, bends)| case.remembering().bent(&bends).expect("it is solvable")).boxed()
}

/// The matrices of these classes within drawn bounds, where they meet `hypotheses`.
pub fn bounded(
    classes: &[Class],
    structures: &[Structure],
    hypotheses: &'static [Hypothesis],
) -> BoxedStrategy<Case> {
    let within = |(mut case, bounds): (Case, [_; MAX_N])| {
        (case.lower, case.upper) = bounds.into_iter().take(case.n()).unzip();
        case.planted.iter_mut().for_each(|planting| planting.solution = None);
        case.remembering()
    };
    let is_new =
        |case: &Case| case.lower.iter().zip(&case.upper).any(|(l, u)| (*l, *u) != BOUNDS[0]);
    let can_move = |case: &Case| (0..case.n()).any(|i| !case.is_fixed(i));
    let is_meant =
        move |case: &Case| is_new(case) && can_move(case) && obstacle(hypotheses, case).is_none();
    let cases = (modest(classes, structures), uniform(select(BOUNDS))).prop_map(within);
    cases.prop_filter("it has other bounds, and meets the hypotheses", is_meant).boxed()
}
