//! No false answer on planted problems, whatever their units, order, company and huge bounds.
//!
//! `P0LCP_SEEDS=0..1000000` runs those seeds in place of the first few. A single seed that
//! fails prints its problem.

mod case;
#[cfg(feature = "exact")]
mod rational;

use std::collections::BTreeMap;
use std::ops::Range;

use case::planted::Family;
use case::{Case, Company, Recipe, Verdict};
use p0lcp::{Status, solve};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn recipe(seed: u64) -> Recipe {
    let mut rng = ChaCha8Rng::seed_from_u64(!seed);
    Recipe::draw(|count| rng.random_range(0..count), seed)
}

fn seeds() -> Range<u64> {
    let Ok(text) = std::env::var("P0LCP_SEEDS") else { return 0..10_000 };
    let (from, to) = text.split_once("..").expect("P0LCP_SEEDS is FROM..TO");
    from.parse().unwrap()..to.parse().unwrap()
}

#[test]
fn no_answer_is_false() {
    let (mut missed, mut wrong, mut warned) = (0, 0, 0);
    let mut finishers = BTreeMap::new();
    for recipe in seeds().map(recipe) {
        let case = Case::new(recipe);
        let solution = solve(&case.problem).unwrap();
        let verdict = case.judge(&solution);
        let stages = || solution.stages.iter().map(|stage| stage.name);
        let finisher = solution.stages.iter().rfind(|stage| stage.outcome.name() == "finished");
        let entry = finishers.entry(finisher.map(|stage| stage.name)).or_insert((0, 0.0));
        *entry = (entry.0 + 1, entry.1 + solution.seconds);
        warned += usize::from(!solution.warnings.is_empty());
        missed += usize::from(matches!(verdict, Verdict::Missed(_)));
        wrong += usize::from(matches!(verdict, Verdict::False(_)));
        if verdict != Verdict::Right {
            println!("{verdict:?} after {:?}: {recipe:?}", stages().collect::<Vec<_>>());
            if seeds().count() == 1 {
                println!("{:?}\n{solution:?}", case.problem);
            }
        }
    }
    println!("{:?}: {wrong} false, {missed} missed, {warned} with a warning", seeds());
    println!("count and seconds by stage: {finishers:.1?}");
    assert_eq!(wrong, 0);
    // Without rational arithmetic, what doubles cannot settle ends with no claim.
    assert!(!cfg!(feature = "exact") || 1000 * missed <= seeds().count());
}

/// A part that its units or its company could hide from the test of accuracy.
#[test]
fn the_rarest_cases_are_not_false_either() {
    for recipe in
        [9975, 35_499, 136_938, 204_108, 259_228, 294_614, 337_673, 694_358, 862_666].map(recipe)
    {
        let case = Case::new(recipe);
        let verdict = case.judge(&solve(&case.problem).unwrap());
        assert!(!matches!(verdict, Verdict::False(_)), "{verdict:?}: {recipe:?}");
    }
}

#[test]
fn a_wrong_answer_is_caught() {
    let plain = |family| Recipe { family, company: Company::Beside, disparity: 36, ..recipe(1) };
    let plain = |family| Recipe { n: 6, units: 0, is_shuffled: false, ..plain(family) };
    for family in [Family::Definite, Family::Semidefinite] {
        let case = Case::new(plain(family));
        let mut solution = solve(&case.problem).unwrap();
        assert_eq!(case.judge(&solution), Verdict::Right);
        solution.x.rows_mut(0, 6).add_scalar_mut(0.01);
        assert!(matches!(case.judge(&solution), Verdict::False(_)), "{family:?}");
        solution.status = Status::Infeasible;
        assert!(matches!(case.judge(&solution), Verdict::False(_)), "{family:?}");
    }
    let solution = solve(&Case::new(plain(Family::Definite)).problem).unwrap();
    assert!(matches!(Case::new(plain(Family::Infeasible)).judge(&solution), Verdict::False(_)));
}

#[cfg(feature = "exact")]
mod in_rationals {
    use super::rational::{Kind, Known};
    use super::{Status, Verdict, seeds};

    #[test]
    fn no_answer_is_false() {
        let mut faults = Vec::new();
        for kind in Kind::ALL {
            // These take longer, so there is one for every 50 seeds.
            let (seeds, mut missed) = (seeds().step_by(50), 0);
            for seed in seeds.clone() {
                let known = Known::new(kind, seed);
                let verdict = known.judge(&known.solve());
                missed += usize::from(matches!(verdict, Verdict::Missed(_)));
                if verdict != Verdict::Right {
                    println!("{verdict:?}: {kind:?}, seed {seed}");
                    faults
                        .extend(matches!(verdict, Verdict::False(_)).then_some((kind, Some(seed))));
                }
            }
            println!("{kind:?}: {missed} of {} missed", seeds.clone().count());
            faults.extend((100 * missed > seeds.count()).then_some((kind, None)));
        }
        assert_eq!(faults, []);
    }

    /// Roundings that look like decimals, and a faint variable on a face that is regular.
    #[test]
    fn the_rarest_cases_are_not_false_either() {
        for (kind, seed) in
            [(Kind::Rounded, 253_000), (Kind::Rounded, 452_550), (Kind::Typed, 172_650)]
        {
            let known = Known::new(kind, seed);
            assert_eq!(known.judge(&known.solve()), Verdict::Right, "seed {seed}");
        }
    }

    #[test]
    fn a_wrong_answer_is_caught() {
        for kind in Kind::ALL {
            let known = Known::new(kind, 1);
            let answer = known.solve();
            assert_eq!(known.judge(&answer), Verdict::Right, "{kind:?}");
            let is_false = |damage: &dyn Fn(&mut p0lcp::Solution)| {
                let mut answer = answer.clone();
                damage(&mut answer.0);
                matches!(known.judge(&answer), Verdict::False(_))
            };
            assert!(is_false(&|it| it.status = Status::NoSolution), "{kind:?}");
            if !matches!(known, Known::Program(..)) {
                assert!(is_false(&|it| it.x[0] += 0.01), "{kind:?}");
                assert!(is_false(&|it| it.backward_error = Some(-1.0)), "{kind:?}");
            }
        }
        let mut optima = (0..20).map(|seed| Known::new(Kind::Units, seed));
        let known = optima.find(|known| matches!(known, Known::Program(_, _, Some(_)))).unwrap();
        let Known::Program(_, _, Some((best, size))) = known else { unreachable!() };
        assert!(matches!(known.judge(&(known.solve().0, best + 1e-4 * size)), Verdict::False(_)));
    }
}
