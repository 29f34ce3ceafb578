//! Whether xᵀMx can be negative: by dominance, by doubles with a margin, or by exact elimination.

use rug::{Integer, Rational};

use super::square::{Square, eliminate};
use crate::budget::{Budget, GaveUp};
use crate::exact::convert::decimal;
use crate::exact::search::in_lowest_terms;
use crate::exact::{face, lifting};
use crate::structure::{Symmetric, irreducible_blocks};

/// The most rows for a dense exact elimination.
const MAX_DENSE: usize = 1500;

pub(super) enum Definiteness {
    Definite,
    /// With the indices of a vanishing principal minor of M + Mᵀ, if one is known.
    Semidefinite(Option<Vec<usize>>),
    /// With an x that has xᵀMx < 0.
    Indefinite(Vec<Rational>),
}

pub(super) fn decide(m: &Square, budget: &Budget) -> Result<Definiteness, GaveUp> {
    let both = m.entries().flat_map(|(i, j, value)| [(i, j, value.clone()), (j, i, value.clone())]);
    let sum = Square::new(m.n(), both);
    if let Some(x) = by_diagonal(&sum) {
        return Ok(Definiteness::Indefinite(x));
    }
    let mut parts = irreducible_blocks(&sum.rounded);
    parts.sort_by_key(Vec::len);
    let (mut found, mut gave_up) = (Definiteness::Definite, None);
    for part in parts {
        match decide_connected(&sum.principal(&part), budget) {
            Ok(Definiteness::Indefinite(x)) => {
                return Ok(Definiteness::Indefinite(sum.spread(&part, x)));
            }
            Ok(Definiteness::Semidefinite(set))
                if !matches!(found, Definiteness::Semidefinite(Some(_))) =>
            {
                found = Definiteness::Semidefinite(
                    set.map(|set| set.iter().map(|&k| part[k]).collect()),
                );
            }
            Ok(_) => {}
            Err(reason) => gave_up = Some(reason),
        }
    }
    gave_up.map_or(Ok(found), Err)
}

fn decide_connected(sum: &Square, budget: &Budget) -> Result<Definiteness, GaveUp> {
    let excess = |j: usize| -> Rational {
        let signed =
            |(i, v): &(usize, Rational)| if *i == j { v.clone() } else { -v.clone().abs() };
        sum.columns[j].iter().map(signed).sum()
    };
    let excesses: Vec<Rational> = (0..sum.n()).map(excess).collect();
    let is_dominant = excesses.iter().all(|excess| *excess >= 0);
    // In a connected matrix one strictly dominant row is enough (Taussky).
    if is_dominant && excesses.iter().any(|excess| *excess > 0) {
        return Ok(Definiteness::Definite);
    }
    let mut upper = Vec::new();
    sum.rounded.for_each_nonzero(|i, j, value| upper.extend((i <= j).then_some((i, j, value))));
    if !is_dominant && let Some(rounded) = Symmetric::new(sum.n(), &upper) {
        if sum.is_well_rounded() && rounded.is_surely_definite() {
            return Ok(Definiteness::Definite);
        }
        if let Some(x) = rounded.negative_direction().and_then(|x| short_witness(sum, &x)) {
            return Ok(Definiteness::Indefinite(x));
        }
    }
    match by_elimination(sum, budget) {
        Err(_) if is_dominant => Ok(Definiteness::Semidefinite(None)),
        outcome => outcome,
    }
}

/// A witness from a diagonal entry that is negative, or zero in a row that is not.
fn by_diagonal(sum: &Square) -> Option<Vec<Rational>> {
    let unit = |i: usize| sum.spread(&[i], vec![1.into()]);
    let j = (0..sum.n()).find(|&j| sum.entry(j, j) <= 0 && !sum.columns[j].is_empty())?;
    Some(if sum.entry(j, j) < 0 {
        unit(j)
    } else {
        tilted(sum, unit(j), unit(sum.columns[j][0].0))
    })
}

/// A combination x of u and v with xᵀAx < 0, given uᵀAu = 0 and uᵀAv ≠ 0.
fn tilted(sum: &Square, u: Vec<Rational>, v: Vec<Rational>) -> Vec<Rational> {
    let image = sum.times(&v);
    let dot =
        |w: &[Rational]| -> Rational { w.iter().zip(&image).map(|(a, b)| a.clone() * b).sum() };
    let length: Rational = (dot(&v) / dot(&u)).abs().floor() + 1;
    let step = -length * dot(&u).signum();
    in_lowest_terms(&u.into_iter().zip(v).map(|(u, v)| u * &step + v).collect::<Vec<_>>())
}

/// `x` with as few digits as keep xᵀAx negative.
fn short_witness(sum: &Square, x: &[f64]) -> Option<Vec<Rational>> {
    [0, 2, 6, 16].into_iter().find_map(|places| {
        let least = crate::number::max_abs(x.iter().copied()) * 1e-2_f64.powi(places as i32 + 1);
        let kept = x.iter().map(|&x| if x.abs() < least { 0.0 } else { x });
        let x =
            in_lowest_terms(&kept.map(|x| decimal(&format!("{x:.places$e}"))).collect::<Vec<_>>());
        (sum.products(&x).into_iter().sum::<Rational>() < 0).then_some(x)
    })
}

/// Symmetric elimination without fractions. A zero pivot is passed over if its row is zero too.
fn by_elimination(sum: &Square, budget: &Budget) -> Result<Definiteness, GaveUp> {
    let n = sum.n();
    if n > MAX_DENSE {
        return Err(GaveUp::WorkLimit);
    }
    let (_, mut rows) = sum.whole();
    let (mut pivots, mut previous, mut singular) = (Vec::new(), Integer::from(1), None);
    for k in 0..n {
        if let Some(j) = (k..n).find(|&j| rows[j][j] < 0) {
            return Ok(Definiteness::Indefinite(conjugate(sum, &pivots, j, budget)?));
        }
        let top = std::mem::take(&mut rows[k]);
        if top[k] == 0 {
            if let Some(j) = (k..n).find(|&j| top[j] != 0) {
                let (u, v) =
                    (conjugate(sum, &pivots, k, budget)?, conjugate(sum, &pivots, j, budget)?);
                return Ok(Definiteness::Indefinite(tilted(sum, u, v)));
            }
            singular.get_or_insert_with(|| [&pivots[..], &[k]].concat());
            continue;
        }
        for (i, row) in rows.iter_mut().enumerate().skip(k + 1) {
            eliminate(&mut row[i..], &top[i..], [&top[i], &top[k], &previous], budget)?;
        }
        previous = top[k].clone();
        pivots.push(k);
    }
    Ok(if singular.is_some() {
        Definiteness::Semidefinite(singular)
    } else {
        Definiteness::Definite
    })
}

/// The unit vector `j`, changed at `pivots` so that Ax vanishes there.
pub(super) fn conjugate(
    sum: &Square,
    pivots: &[usize],
    j: usize,
    budget: &Budget,
) -> Result<Vec<Rational>, GaveUp> {
    let mut is_pivot = vec![false; sum.n()];
    pivots.iter().for_each(|&k| is_pivot[k] = true);
    let block: Vec<_> =
        pivots.iter().map(|&k| face::restrict(&sum.columns[k], &is_pivot)).collect();
    let rhs: Vec<Rational> = (0..sum.n()).map(|i| -sum.entry(i, j)).collect();
    let mut x = sum.spread(pivots, lifting::solve(&block, &rhs, budget)?);
    x[j] += 1;
    Ok(in_lowest_terms(&x))
}
