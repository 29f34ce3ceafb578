//! Krawczyk's test for (2.2), for all θ in a narrow interval at once.
//!
//! Let F = G_θ − θ(b, c), and J be near its Jacobian at a centre z. If z + δ ↦ z + δ − J⁻¹F(z + δ)
//! maps a box into itself, the box holds a zero of F, by Brouwer's theorem. By the mean value theorem
//! the image lies in z − J⁻¹F(z) + J⁻¹(J − ∇F(box))δ.

use rug::Float;

use super::RationalPath;
use super::inverse::{inverse, product, times};
use crate::exact::ball::{Ball, above};

/// How often the box is doubled around its image.
const MAX_INFLATIONS: usize = 10;

/// A vector of R²ⁿ: x and then y, or the two blocks of F.
type Stacked = Vec<Ball>;

/// What depends on θ alone.
struct Powers {
    theta: Ball,
    /// (θa)ᵖ.
    shift: Vec<Ball>,
    /// (θa)^q.
    mu: Vec<Ball>,
}

struct System {
    m: Vec<Vec<Ball>>,
    d: Vec<Ball>,
    /// The bounds of each variable, with 1 for a lower one and −1 for an upper one.
    sides: Vec<Vec<(Ball, Ball)>>,
    b: Vec<Ball>,
    c: Vec<Ball>,
    p: Ball,
    q: Ball,
}

/// J⁻¹, by blocks. With A = M + (θa)ᵖ, eliminating dy leaves K = by_x + by_y A.
struct Inverse {
    by_x: Vec<Ball>,
    shift: Vec<Ball>,
    /// K⁻¹.
    to_x: Vec<Vec<Ball>>,
    /// AK⁻¹.
    to_y: Vec<Vec<Ball>>,
}

/// A box around `centre` = (x, y) that holds a point of `path` for each θ with |ln(θ/`theta`)| ≤ `slack`.
pub(super) fn enclose(
    path: &RationalPath,
    theta: &Float,
    slack: &Float,
    centre: &[Float],
) -> Option<Vec<Ball>> {
    let bits = centre[0].prec();
    let centre: Stacked = centre.iter().map(|entry| Ball::new(bits, entry)).collect();
    let system = System::new(path, bits);
    let log = Ball::new(bits, theta).ln();
    let (middle, all) = (system.powers(path, &log), system.powers(path, &log.widened(slack)));
    let inverse = Inverse::new(&system, &middle, &centre)?;

    // The drift with θ is mapped before it is scaled, so that it keeps its direction along the path.
    let drift = inverse.times(&system.by_log_theta(&all, &centre));
    let step = inverse.times(&system.deviation(&middle, &centre));
    let offsets: Vec<Float> = step
        .into_iter()
        .zip(drift)
        .map(|(s, d)| s.widened(&above(&d.size() * slack)).size())
        .collect();
    let mut radii = offsets.clone();
    for _ in 0..MAX_INFLATIONS {
        radii.iter_mut().for_each(|radius| *radius <<= 1);
        let trial: Stacked = centre.iter().zip(&radii).map(|(z, r)| z.clone().widened(r)).collect();
        let rest = inverse.times(&inverse.remainder(&system, &all, &trial));
        let image: Vec<Float> = rest
            .into_iter()
            .zip(&offsets)
            .map(|(rest, offset)| rest.widened(offset).size())
            .collect();
        if image.iter().zip(&radii).all(|(image, radius)| image <= radius && radius.is_finite()) {
            return Some(trial);
        }
        radii = image;
    }
    None
}

impl System {
    fn new(path: &RationalPath, bits: u32) -> Self {
        let (data, zero) = (&path.problem.0, Ball::new(bits, 0));
        let mut m = vec![vec![zero.clone(); data.n()]; data.n()];
        data.entries().for_each(|(i, j, value)| m[i][j] = &m[i][j] + &Ball::new(bits, value));
        let sides = |i: usize| {
            let both = [(&data.lower[i], 1), (&data.upper[i], -1)].into_iter();
            both.filter_map(|(at, sign)| Some((Ball::new(bits, at.as_ref()?), zero.like(sign))))
                .collect()
        };
        Self {
            m,
            d: Ball::all(bits, &data.d),
            sides: (0..data.n()).map(sides).collect(),
            b: Ball::all(bits, &path.b),
            c: Ball::all(bits, &path.c),
            p: Ball::new(bits, &path.p),
            q: Ball::new(bits, &path.q),
        }
    }

    fn powers(&self, path: &RationalPath, log_theta: &Ball) -> Powers {
        let (mut shift, mut mu) = (Vec::new(), Vec::new());
        for equal in path.a.chunk_by(|a, next| a == next) {
            let log = log_theta + &Ball::new(log_theta.bits(), &equal[0]).ln();
            shift.extend(vec![(&log * &self.p).exp(); equal.len()]);
            mu.extend(vec![(&log * &self.q).exp(); equal.len()]);
        }
        Powers { theta: log_theta.exp(), shift, mu }
    }

    /// The sum of `term`(sign, gap) over the bounds of variable i, where x − y is `gap` inside one.
    fn over_sides(&self, i: usize, z: &[Ball], term: impl Fn(&Ball, Ball) -> Ball) -> Ball {
        let difference = &z[i] - &z[self.d.len() + i];
        let terms = self.sides[i].iter().map(|(at, sign)| term(sign, sign * &(&difference - at)));
        terms.fold(difference.like(0), |sum, term| &sum + &term)
    }

    /// F(z). Its first block is 2y + Σ sign · (gap − √(gap² + 4μ)) − θb.
    fn deviation(&self, at: &Powers, z: &[Ball]) -> Stacked {
        let (x, y) = z.split_at(self.d.len());
        let first = (0..x.len()).map(|i| {
            let pull = self.over_sides(i, z, |sign, gap| sign * &(&gap - &root(&gap, &at.mu[i])));
            &(&(&y[i] + &y[i]) + &pull) - &(&at.theta * &self.b[i])
        });
        let second = times(&self.m, x).into_iter().enumerate().map(|(i, product)| {
            let vanishing = &(&at.shift[i] * &x[i]) + &(&at.theta * &self.c[i]);
            &(&y[i] - &(&product + &self.d[i])) - &vanishing
        });
        first.chain(second).collect()
    }

    /// θ ∂F/∂θ.
    fn by_log_theta(&self, at: &Powers, z: &[Ball]) -> Stacked {
        let first = (0..self.d.len()).map(|i| {
            let sum = self.over_sides(i, z, |sign, gap| sign * &root(&gap, &at.mu[i]).recip());
            -(&(&(&(&self.q + &self.q) * &at.mu[i]) * &sum) + &(&at.theta * &self.b[i]))
        });
        let second = (0..self.d.len())
            .map(|i| -(&(&(&self.p * &at.shift[i]) * &z[i]) + &(&at.theta * &self.c[i])));
        first.chain(second).collect()
    }

    /// The derivative of row i of the first block by xᵢ. That by yᵢ is 2 less this.
    fn by_x(&self, at: &Powers, z: &[Ball], i: usize) -> Ball {
        let one = z[i].like(1);
        // As a monotone function of one ratio, the slope is tight even where it is tiny.
        let slope = |ratio: Ball| &one - &(&ratio * &root(&ratio, &one).recip());
        self.over_sides(i, z, |_, gap| (&gap * &at.mu[i].sqrt().recip()).monotone(slope))
    }
}

/// √(gap² + 4μ).
fn root(gap: &Ball, mu: &Ball) -> Ball {
    (&(gap * gap) + &(mu * &mu.like(4))).sqrt()
}

impl Inverse {
    fn new(system: &System, at: &Powers, z: &[Ball]) -> Option<Self> {
        let by_x: Vec<Ball> = (0..at.mu.len()).map(|i| system.by_x(at, z, i).centre()).collect();
        let shift: Vec<Ball> = at.shift.iter().map(Ball::centre).collect();
        let mut a = system.m.clone();
        a.iter_mut().enumerate().for_each(|(i, row)| row[i] = &row[i] + &shift[i]);
        let reduced = a.iter().enumerate().map(|(i, row)| {
            let by_y = &by_x[i].like(2) - &by_x[i];
            let mut row: Vec<Ball> = row.iter().map(|entry| entry * &by_y).collect();
            row[i] = &row[i] + &by_x[i];
            row
        });
        let to_x = inverse(&reduced.collect::<Vec<_>>())?;
        Some(Self { by_x, shift, to_y: product(&a, &to_x), to_x })
    }

    fn times(&self, value: &[Ball]) -> Stacked {
        let (first, second) = value.split_at(self.by_x.len());
        let by_y = |i: usize| &self.by_x[i].like(2) - &self.by_x[i];
        let reduced: Vec<Ball> =
            (0..first.len()).map(|i| &first[i] - &(&by_y(i) * &second[i])).collect();
        let dy =
            times(&self.to_y, &reduced).into_iter().zip(second).map(|(dy, second)| &dy + second);
        times(&self.to_x, &reduced).into_iter().chain(dy).collect()
    }

    /// (J − ∇F(`trial`))δ, for every δ from its centre into it.
    fn remainder(&self, system: &System, at: &Powers, trial: &[Ball]) -> Stacked {
        let n = self.by_x.len();
        let delta = |k: usize| &trial[k] - &trial[k].centre();
        let first = (0..n)
            .map(|i| &(&self.by_x[i] - &system.by_x(at, trial, i)) * &(&delta(i) - &delta(n + i)));
        first.chain((0..n).map(|i| &(&at.shift[i] - &self.shift[i]) * &delta(i))).collect()
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::dmatrix;

    use super::*;
    use crate::Lcp;
    use crate::exact::RationalLcp;

    /// At θ = ½ with p = q = 1 the path is xy = ½ and y = (m + ½)x − 1.
    fn box_around(m: f64, centre: [f64; 2]) -> Option<Vec<Ball>> {
        let problem = RationalLcp::from_doubles(&Lcp::new(dmatrix![m], &[-1.0]).unwrap());
        let path = RationalPath::from_decimals(problem, &[1.0], &[0.0], &[0.0], 1.0, 1.0).unwrap();
        let centre = centre.map(|entry| Float::with_val(128, entry));
        enclose(&path, &Float::with_val(128, 0.5), &above(1e-30), &centre)
    }

    #[test]
    fn a_box_around_a_rough_centre_holds_the_true_point() {
        for centre in [[1.0, 0.5], [1.0 + 1e-9, 0.5], [0.999, 0.501], [1.0, 0.49]] {
            let found = box_around(1.0, centre).unwrap();
            for (ball, truth) in found.iter().zip([1.0_f64, 0.5]) {
                assert!((ball.mid.clone() - truth).abs() <= ball.radius && ball.radius < 0.1);
            }
        }
    }

    #[test]
    fn no_box_is_proved_where_there_is_no_point() {
        for k in 0..400 {
            let centre = [k % 20, k / 20].map(|step| f64::from(step - 10) / 4.0);
            assert!(box_around(-0.6, centre).is_none(), "{centre:?}");
        }
    }
}
