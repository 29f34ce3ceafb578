//! Which leading coefficients are rational, and the proof that they are.

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::inverse::inverse;
use super::leading::Leading;
use super::sampling::simplest;
use crate::exact::ball::Ball;

/// The most bits in an exact power.
const MAX_POWER_BITS: u32 = 1 << 16;
/// A fraction is believed once it is this many bits shorter than chance would make it.
const SPARE_BITS: u32 = 32;

/// `base`^`exponent` for positive numbers, if it is a rational of moderate length.
pub(super) fn power(base: &Rational, exponent: &Rational) -> Option<Rational> {
    if *base == 1 {
        return Some(base.clone());
    }
    let (times, degree) = (exponent.numer().to_u32()?, exponent.denom().to_u32()?);
    let of_whole = |whole: &Integer| {
        let (root, rest) = whole.clone().root_rem(Integer::new(), degree);
        (rest == 0 && root.significant_bits() <= MAX_POWER_BITS / times).then(|| root.pow(times))
    };
    Some((of_whole(base.numer())?, of_whole(base.denom())?).into())
}

/// The fraction in `ball`, if there is one that is too short to be there by chance.
pub(super) fn recognize(ball: &Ball) -> Option<Rational> {
    let radius = ball.radius.to_rational()?;
    let found = simplest(&ball.mid.to_rational()?, &radius);
    (ball.is_positive() && (radius * found.denom().clone().square()) << SPARE_BITS < 1)
        .then_some(found)
}

/// The entries of the solution (ξ, η) in `balls` that are proved rational. `products` has each
/// aᵢ^q that is rational.
pub(super) fn proved(
    leading: &Leading,
    products: &[Option<Rational>],
    balls: &[Ball],
) -> Vec<Option<Rational>> {
    let n = products.len();
    let mut known = vec![None; 2 * n];
    propagate(leading, products, &mut known);
    let guesses: Vec<_> =
        known.iter().zip(balls).map(|(it, ball)| it.clone().or_else(|| recognize(ball))).collect();
    if guesses != known && confirms(leading, products, balls, &known, &guesses) {
        known = guesses;
    }
    known
}

/// Adds what the linear equations and the products determine, until nothing is new.
fn propagate(leading: &Leading, products: &[Option<Rational>], known: &mut [Option<Rational>]) {
    let n = products.len();
    loop {
        let open: Vec<usize> = (0..2 * n).filter(|&k| known[k].is_none()).collect();
        let mut rows = leading.0.clone();
        let pivots = eliminate(&mut rows, &open);
        for (row, &k) in rows.iter().zip(&pivots) {
            let rest = -value(row, known) / &row[k];
            if rest > 0 && open.iter().all(|&other| other == k || row[other] == 0) {
                let partner = &mut known[(k + n) % (2 * n)];
                *partner =
                    partner.take().or(products[k % n].clone().map(|product| product / &rest));
                known[k] = Some(rest);
            }
        }
        if open.iter().all(|&k| known[k].is_none()) {
            return;
        }
    }
}

/// Whether the true solution z equals `guesses` g wherever there is one.
///
/// Take the equations that hold only guessed entries. If g meets them, then δ = z − g meets the
/// linear ones, and g(η)δ(ξ) + z(ξ)δ(η) = 0 for the products. Full rank then leaves δ = 0.
fn confirms(
    leading: &Leading,
    products: &[Option<Rational>],
    balls: &[Ball],
    known: &[Option<Rational>],
    guesses: &[Option<Rational>],
) -> bool {
    let (n, bits) = (products.len(), balls[0].bits());
    let mut rows = leading.0.clone();
    let open: Vec<usize> = (0..2 * n).filter(|&k| guesses[k].is_none()).collect();
    let used = eliminate(&mut rows, &open).len();
    let linear = &rows[used..];
    let doubted: Vec<usize> = (0..2 * n).filter(|&k| guesses[k] != known[k]).collect();
    let mut equations: Vec<Vec<Ball>> = linear.iter().map(|row| Ball::all(bits, row)).collect();
    for (i, product) in products.iter().enumerate() {
        if let (Some(xi), Some(eta), Some(product)) = (&guesses[i], &guesses[n + i], product)
            && xi.clone() * eta == *product
        {
            let mut row = vec![balls[0].like(0); 2 * n];
            (row[i], row[n + i]) = (Ball::new(bits, eta), balls[i].clone());
            equations.push(row);
        }
    }
    // The rank is full if the Gram matrix is regular.
    let gram = |k: usize, l: usize| {
        equations.iter().fold(balls[0].like(0), |sum, row| &sum + &(&row[k] * &row[l]))
    };
    let gram: Vec<Vec<Ball>> =
        doubted.iter().map(|&k| doubted.iter().map(|&l| gram(k, l)).collect()).collect();
    linear.iter().all(|row| value(row, guesses) == 0) && inverse(&gram).is_some()
}

/// The constant of `row` plus its terms in the entries that are given.
fn value(row: &[Rational], entries: &[Option<Rational>]) -> Rational {
    let terms = row.iter().zip(entries).filter_map(|(a, entry)| Some(a.clone() * entry.as_ref()?));
    terms.sum::<Rational>() + &row[entries.len()]
}

/// Gauss-Jordan elimination on `columns`. Returns the pivot column of each of the first rows.
fn eliminate(rows: &mut [Vec<Rational>], columns: &[usize]) -> Vec<usize> {
    let mut pivots = Vec::new();
    for &k in columns {
        let top = pivots.len();
        let Some(found) = (top..rows.len()).find(|&i| rows[i][k] != 0) else { continue };
        rows.swap(top, found);
        let above = rows[top].clone();
        for (_, row) in rows.iter_mut().enumerate().filter(|(i, row)| *i != top && row[k] != 0) {
            let factor = row[k].clone() / &above[k];
            row.iter_mut().zip(&above).for_each(|(entry, above)| *entry -= factor.clone() * above);
        }
        pivots.push(k);
    }
    pivots
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::ball::above;

    #[test]
    fn a_fraction_that_is_merely_close_is_not_proved() {
        // ξ − η = gap and ξη = 1.
        let found = |gap: Rational| {
            let ball = Ball::new(1024, 1).widened(&(above(1) >> 500));
            let leading = Leading(vec![vec![1.into(), (-1).into(), -gap]]);
            proved(&leading, &[Some(1.into())], &[ball.clone(), ball]).swap_remove(0)
        };
        assert_eq!(found(0.into()), Some(1.into()));
        assert_eq!(found(Rational::from(1) >> 600_u32), None);
    }
}
