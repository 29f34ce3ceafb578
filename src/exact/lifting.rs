//! Exact linear solves by Dixon's lifting: one factorization modulo a prime, then a digit a step.

use rug::{Integer, Rational};

use super::check::whole;
use crate::budget::{Budget, GaveUp};
use crate::linalg::markowitz::{Factors, Sparse};
use crate::number::{Field, PRIME, Residue};

/// A fraction is believed once it is this many bits shorter than chance would make it.
const SPARE_BITS: u32 = 64;

/// A solution of Ax = `rhs` if there is one; in any case x meets a largest independent set of rows.
pub(super) fn solve(
    columns: &[Sparse<Rational>],
    rhs: &[Rational],
    budget: &Budget,
) -> Result<Vec<Rational>, GaveUp> {
    let mut scales = vec![Integer::from(1); rhs.len()];
    for column in columns {
        budget.check_limits()?;
        column.iter().for_each(|(i, value)| scales[*i].lcm_mut(value.denom()));
    }
    let scaled =
        |(i, value): &(usize, Rational)| (*i, scales[*i].clone() / value.denom() * value.numer());
    let scaled = |column: &Sparse<Rational>| {
        budget.check_limits().map(|()| column.iter().map(scaled).collect())
    };
    let mut columns: Vec<Sparse<Integer>> = columns.iter().map(scaled).collect::<Result<_, _>>()?;
    let rhs: Vec<Rational> = rhs.iter().zip(&scales).map(|(b, scale)| b.clone() * scale).collect();
    let (rhs_denominator, mut rest) = whole(&rhs);

    let reduce = |column: &Sparse<Integer>| {
        column
            .iter()
            .map(|(i, v)| (*i, Residue::of_integer(v)))
            .filter(|(_, v)| !v.is_zero())
            .collect()
    };
    let factors = Factors::new(rhs.len(), columns.iter().map(reduce).collect(), budget)?;
    let mut is_pivot_row = vec![false; rhs.len()];
    factors.pivots().for_each(|(i, _)| is_pivot_row[i] = true);
    columns.iter_mut().for_each(|column| column.retain(|(i, _)| is_pivot_row[*i]));
    rest.iter_mut().zip(is_pivot_row).filter(|(_, kept)| !kept).for_each(|(b, _)| *b = 0.into());

    let entries: usize = columns.iter().map(Vec::len).sum();
    let step_work = (6 * factors.size() + 20 * entries + 150 * rhs.len()) as u64;
    let mut digits: Vec<Vec<Residue>> = Vec::new();
    loop {
        for _ in 0..3 + digits.len() / 4 {
            budget.spend(step_work)?;
            let digit = factors.solve(rest.iter().map(Residue::of_integer).collect(), &Residue(0));
            for (column, x) in columns.iter().zip(&digit).filter(|(_, x)| !x.is_zero()) {
                column.iter().for_each(|(i, value)| rest[*i] -= value * x.0);
            }
            rest.iter_mut().for_each(|b| *b /= PRIME);
            digits.push(digit);
        }
        if let Some(x) = fractions(&digits, budget)? {
            return Ok(x.into_iter().map(|x| x / &rhs_denominator).collect());
        }
    }
}

/// The vector of short fractions with these digits in base [`PRIME`], if there are enough of them.
fn fractions(digits: &[Vec<Residue>], budget: &Budget) -> Result<Option<Vec<Rational>>, GaveUp> {
    let powers: Vec<Integer> =
        std::iter::successors(Some(Integer::from(PRIME)), |power| Some(power.clone().square()))
            .take(digits.len().ilog2() as usize + 1)
            .collect();
    let join = |mut parts: Vec<Integer>| {
        for power in &powers {
            let pair =
                |pair: &[Integer]| pair.get(1).map_or(0.into(), |v| v.clone() * power) + &pair[0];
            parts = parts.chunks(2).map(pair).collect();
        }
        parts.swap_remove(0)
    };
    let modulus = digits.iter().fold(Integer::from(1), |power, _| power * PRIME);
    let bits = (modulus.significant_bits() - SPARE_BITS) / 2;
    let work = (digits.len() as u64 + 20).pow(2);

    // A mix of all entries has their common denominator, so one test tells whether to go on.
    let mix = |digit: &Vec<Residue>| -> Integer {
        digit
            .iter()
            .zip(1_u128..)
            .map(|(x, k)| u128::from(x.0) * (k * k % 1021 + 1))
            .sum::<u128>()
            .into()
    };
    let mixed = join(digits.iter().map(mix).collect()) % &modulus;
    let Some((_, mut common)) = fraction(mixed, &modulus, bits, budget)? else { return Ok(None) };
    let mut x = Vec::new();
    for j in 0..digits[0].len() {
        if digits.iter().all(|digit| digit[j].is_zero()) {
            x.push(Rational::new());
            continue;
        }
        budget.spend(10 * work)?;
        let value = join(digits.iter().map(|digit| digit[j].0.into()).collect());
        let Some((numerator, extra)) =
            fraction(value * &common % &modulus, &modulus, bits, budget)?
        else {
            return Ok(None);
        };
        common *= extra;
        if common.significant_bits() > bits {
            return Ok(None);
        }
        x.push(Rational::from((numerator, common.clone())));
    }
    Ok(Some(x))
}

/// The fraction of at most `bits` bits above and below that is `value` modulo `modulus`.
fn fraction(
    value: Integer,
    modulus: &Integer,
    bits: u32,
    budget: &Budget,
) -> Result<Option<(Integer, Integer)>, GaveUp> {
    let (mut before, mut now) = ((modulus.clone(), Integer::new()), (value, Integer::from(1)));
    while now.0.significant_bits() > bits {
        budget.spend(u64::from(bits) / 10 + 100)?;
        let (quotient, remainder) = before.0.div_rem_ref(&now.0).into();
        let quotient: Integer = quotient;
        before = (remainder, before.1 - &quotient * &now.1);
        std::mem::swap(&mut before, &mut now);
    }
    Ok((now.1.significant_bits() <= bits).then_some(now))
}
