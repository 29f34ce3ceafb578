//! The least-norm and maximally complementary solutions, the partition, and uniqueness.

use nalgebra::DVector;
use p0lcp::generate::{Class, Recipe, Structure};
use p0lcp::{Lcp, Options, Selected, Selection, Solution, Solver};
use rand::Rng;
use rug::Rational;
use theory_checks::oracle::algebra::rationals;
use theory_checks::oracle::{Exact, Partition};

use crate::{campaign, draw, require};

const ACCURACY: f64 = 1e-7;

fn choose(problem: &Lcp, weights: Option<&[f64]>) -> Result<(Solution, Selected), String> {
    let mut options = Options::default();
    options.select = Some(weights.map_or(Selection::MaxComplementary, |_| Selection::LeastNorm));
    options.weights = weights.map(Vec::from);
    let solution = Solver::new(problem.clone(), options).unwrap().solve().unwrap();
    let selected = solution.selected.clone().ok_or(format!("the status is {}", solution.status))?;
    require(problem.residual(&solution.x).unwrap() <= 1e-8, || "x is no solution".into())?;
    Ok((solution, selected))
}

/// What both selections must find.
struct Truth {
    least_norm: DVector<f64>,
    partition: Partition,
    is_unique: bool,
}

impl Truth {
    fn of(problem: &Lcp, weights: &[f64]) -> Self {
        let oracle = Exact::of(problem);
        let (set, least) = (oracle.solutions(), oracle.least_norm(&rationals(weights)).unwrap());
        Self {
            least_norm: DVector::from_iterator(problem.n(), least.iter().map(Rational::to_f64)),
            is_unique: set.is_single_point(),
            partition: set.partition,
        }
    }

    /// `x_units` and `y_units` take x and y back to the units of the truth.
    fn check(
        &self,
        problem: &Lcp,
        weights: &[f64],
        units: [&DVector<f64>; 2],
    ) -> Result<(), String> {
        for weights in [Some(weights), None] {
            let (solution, Selected { i, j, k, unique, caveat, .. }) = choose(problem, weights)?;
            let (x, y) = (solution.x.component_mul(units[0]), solution.y.component_mul(units[1]));
            let partition = Partition { i, j, k };
            require(caveat.is_none(), || format!("{caveat:?}"))?;
            require(partition == self.partition, || {
                format!("{partition:?}, not {:?}", self.partition)
            })?;
            require(unique == Some(self.is_unique), || format!("unique is {unique:?}"))?;
            let shown = Partition::of(x.len(), |i| x[i] > ACCURACY, |j| y[j] > ACCURACY);
            let error = (&x - &self.least_norm).amax() / self.least_norm.amax().max(1.0);
            match weights {
                Some(_) => {
                    require(error <= ACCURACY, || format!("the least norm is off by {error:e}"))?
                }
                None => require(shown == partition, || format!("x shows {shown:?}"))?,
            }
        }
        Ok(())
    }
}

fn weights(seed: u64, n: usize) -> Vec<f64> {
    let mut rng = draw::random(!seed);
    let largest = if rng.random() { 1 } else { 9 };
    (0..n).map(|_| f64::from(rng.random_range(1..=largest))).collect()
}

fn check(problem: &Lcp, truth: &Truth, weights: &[f64]) -> Result<(), String> {
    truth.check(problem, weights, [&DVector::repeat(problem.n(), 1.0); 2])
}

#[test]
fn psd_problems_with_many_solutions_agree_with_the_oracles() {
    let mut seeds = 0..;
    campaign(100, 1000, |_| {
        // The problems with one solution that are drawn on the way are checked too.
        loop {
            let seed = seeds.next().unwrap();
            let problem = draw::monotone_with_solution(seed, 5);
            let weights = weights(seed, problem.n());
            let truth = Truth::of(&problem, &weights);
            check(&problem, &truth, &weights)
                .map_err(|fault| format!("{fault}: {}", draw::describe(&problem)))?;
            if !truth.is_unique {
                return Ok(());
            }
        }
    });
}

/// Rows in other units make M sufficient and not PSD. Units that are no powers of 2 round it, so
/// that it is no longer quite singular.
#[test]
fn a_change_of_units_changes_no_choice() {
    campaign(100, 2000, |seed| {
        let (base, mut rng) = (draw::monotone_with_solution(seed, 5), draw::random(seed + 1));
        let (n, weights) = (base.n(), weights(seed, base.n()));
        let mut units = || DVector::from_fn(n, |_, _| 2.0_f64.powi(rng.random_range(-10..=10)));
        let (mut of_x, mut of_y) = (units(), units());
        if seed % 2 == 1 {
            of_x.apply(|unit| *unit *= rng.random_range(1.0..2.0));
            of_y = of_x.map(f64::recip);
        }
        let m = base.m().to_dense().map_with_location(|i, j, m| m * of_x[j] / of_y[i]);
        let problem = Lcp::new(m, &DVector::from(base.d().to_vec()).component_div(&of_y)).unwrap();
        let scaled: Vec<f64> = weights.iter().zip(&of_x).map(|(w, unit)| w * unit * unit).collect();
        let outcome = Truth::of(&base, &weights).check(&problem, &scaled, [&of_x, &of_y]);
        outcome.map_err(|fault| format!("{fault}: {} {scaled:?}", draw::describe(&problem)))
    });
}

/// The plain solve ends within a rounding of an edge of the solution set.
#[test]
fn a_y_of_one_rounding_is_not_taken_for_room() {
    let small = nalgebra::dmatrix![
        4.0, 4.0, 1.0, 4.0; 4.0, 4.0, 0.0, 4.0; -1.0, 0.0, 0.0, 1.0; 4.0, 4.0, -1.0, 4.0
    ];
    let scaled = nalgebra::dmatrix![
        0.0, 0.25, 0.0, -16.0; -2048.0, 0.0, 0.0, 0.0; 0.0, 0.0, 0.0, 2048.0;
        0.125, 0.0, -1.0 / 8192.0, 0.0
    ];
    for (m, d) in [(small, [-24.0, -24.0, 1.0, -24.0]), (scaled, [0.0, 0.0, -64.0, 0.0])] {
        let (problem, weights) = (Lcp::new(m, &d).unwrap(), [1.0; 4]);
        assert_eq!(check(&problem, &Truth::of(&problem, &weights), &weights), Ok(()), "{d:?}");
    }
}

#[test]
fn without_a_caveat_the_choice_is_right_whatever_the_class() {
    let mut caveats = 0;
    campaign(200, 3000, |seed| {
        let problem = draw::of_any_class(seed, 4);
        let (oracle, weights) = (Exact::of(&problem), weights(seed, problem.n()));
        if oracle.solutions().is_empty() {
            return Ok(());
        }
        let (_, selected) = choose(&problem, None)?;
        let outcome = if selected.caveat.is_some() && !oracle.is_sufficient() {
            caveats += 1;
            let is_right =
                selected.unique.is_none_or(|u| u == oracle.solutions().is_single_point());
            require(is_right, || format!("unique is {:?}", selected.unique))
        } else {
            check(&problem, &Truth::of(&problem, &weights), &weights)
        };
        outcome.map_err(|fault| format!("{fault}: {}", draw::describe(&problem)))
    });
    assert!(caveats > 10);
}

#[test]
fn large_problems_agree_with_what_was_planted() {
    let shapes =
        [Structure::Segment, Structure::Ray, Structure::NoInterior, Structure::LeastElement];
    campaign(8, 16, |seed| {
        let n = if crate::is_full() { 1000 } else { 100 };
        let mut recipe = Recipe::new(Class::Psd, shapes[seed as usize % 4], n, seed);
        (recipe.sparse, recipe.also_degenerate, recipe.symmetric) =
            (seed & 4 > 0, seed % 3 > 0, seed & 8 > 0);
        let (planted, weights) = (recipe.generate().unwrap(), weights(seed, n));
        let (from, centre) = (&planted.vertices[0], planted.solution.as_ref().unwrap());
        let (along, reach) = match &planted.direction {
            Some(direction) => (direction.clone(), f64::INFINITY),
            None => (&planted.vertices[1] - from, 1.0),
        };
        let weighted = along.component_mul(&DVector::from(weights.clone()));
        let y = planted.problem.y(centre).unwrap();
        let truth = Truth {
            least_norm: from
                + &along * (-from.dot(&weighted) / along.dot(&weighted)).clamp(0.0, reach),
            partition: Partition::of(n, |i| centre[i] > 0.0, |j| y[j] > 0.0),
            is_unique: false,
        };
        check(&planted.problem, &truth, &weights)
            .map_err(|fault| format!("{fault:.300}: {recipe:?}"))
    });
}

#[test]
fn a_wrong_choice_would_be_noticed() {
    let problem = Lcp::new(nalgebra::dmatrix![1.0, 1.0; 1.0, 1.0], &[-1.0, -1.0]).unwrap();
    let truth = || Truth::of(&problem, &[1.0, 3.0]);
    assert_eq!(check(&problem, &truth(), &[1.0, 3.0]), Ok(()));
    assert!(check(&problem, &truth(), &[1.0, 1.0]).is_err());
    assert!(check(&problem, &Truth { is_unique: true, ..truth() }, &[1.0, 3.0]).is_err());
    assert!(
        check(&problem, &Truth { partition: Partition::default(), ..truth() }, &[1.0, 3.0])
            .is_err()
    );
}
