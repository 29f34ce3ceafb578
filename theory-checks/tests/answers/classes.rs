//! The classes, their witnesses, and the handicap.

use p0lcp::Lcp;
use p0lcp::exact::{Classification, RationalLcp, Witness};
use rug::Rational;
use theory_checks::oracle::Exact;

use crate::{TIME, campaign, draw, require};

fn classify(problem: &Lcp) -> Classification {
    RationalLcp::from_doubles(problem).classify(TIME)
}

fn is_witness(oracle: &Exact, class: &str, witness: &Witness) -> bool {
    let is_reversed = |products: Vec<Rational>| {
        products.iter().all(|product| *product <= 0) && products.iter().any(|product| *product < 0)
    };
    match (class, witness) {
        ("PSD", Witness::Negative(x)) => oracle.products(x).into_iter().sum::<Rational>() < 0,
        ("P", Witness::Minor(indices, value)) => oracle.minor(indices) == *value && *value <= 0,
        ("P0", Witness::Minor(indices, value)) => oracle.minor(indices) == *value && *value < 0,
        ("sufficient", Witness::Column(x)) => is_reversed(oracle.products(x)),
        ("sufficient", Witness::Row(x)) => is_reversed(oracle.transposed().products(x)),
        _ => false,
    }
}

fn check(oracle: &Exact, found: &Classification) -> Result<(), String> {
    let due = oracle.class();
    for (name, class, due) in [
        ("PSD", &found.psd, due.psd),
        ("P", &found.p, due.p),
        ("P0", &found.p0, due.p0),
        ("sufficient", &found.sufficient, due.sufficient),
    ] {
        let is_shown = class.witness.as_ref().is_some_and(|w| is_witness(oracle, name, w));
        require(class.holds == Some(due) && is_shown != due, || format!("{name}: {class:?}"))?;
    }
    require(found.tau.is_some() == due.sufficient, || format!("{:?}", found.tau))?;
    let Some(tau) = &found.tau else { return Ok(()) };
    let high = tau.high.as_ref().ok_or("tau has no upper bound")?;
    let needed = tau.witness.as_ref().map_or(Some(Rational::new()), |x| oracle.tau_needed(x));
    let is_tight = (high.clone() - &tau.low) * 100_000 <= *high;
    let holds = is_tight && needed.as_ref() == Some(&tau.low);
    require(holds && (due.psd || oracle.not_p_star(high).is_none()), || format!("{tau:?}"))
}

#[test]
fn the_classes_are_the_oracles() {
    campaign(200, 3000, |seed| {
        let problem = draw::of_any_class(seed, 4);
        let outcome = check(&Exact::of(&problem), &classify(&problem));
        outcome.map_err(|fault| format!("{fault}: {}", draw::describe(&problem)))
    });
}

#[test]
fn the_classes_of_another_matrix_would_be_noticed() {
    let problem =
        |corner: f64| Lcp::new(nalgebra::dmatrix![1.0, corner; 0.0, 1.0], &[0.0; 2]).unwrap();
    assert_eq!(check(&Exact::of(&problem(4.0)), &classify(&problem(4.0))), Ok(()));
    assert!(check(&Exact::of(&problem(4.0)), &classify(&problem(1.0))).is_err());
    assert!(check(&Exact::of(&problem(5.0)), &classify(&problem(4.0))).is_err());
}
