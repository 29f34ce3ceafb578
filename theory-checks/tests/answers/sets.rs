//! The set of all solutions: its maximal pieces, their ranges, and the least norm among them.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector};
use p0lcp::{Lcp, Options, Piece, Selection, Solution, SolutionSet, Solver, Status};
use rand::Rng;
use rug::Rational;
use theory_checks::oracle::algebra::rationals;
use theory_checks::oracle::{Bound, Exact, Partition, Pieces};

use crate::{campaign, draw, require};

const ACCURACY: f64 = 1e-9;

/// Beyond every finite end of these small problems.
const FAR: f64 = 1e12;

/// With so many more variables, a sufficient matrix is treated in doubles.
const PADDING: usize = 12;

fn solve(problem: &Lcp, select: Option<Selection>) -> Solution {
    let mut options = Options::default();
    (options.all, options.select) = (true, select);
    Solver::new(problem.clone(), options).unwrap().solve().unwrap()
}

struct Truth {
    bounds: Vec<Bound>,
    whole: Option<Pieces>,
    maximal: Vec<Pieces>,
}

impl Truth {
    fn of(problem: &Lcp) -> Self {
        let bound = |(&lower, &upper): (&f64, &f64)| Bound {
            lower: Rational::from_f64(lower),
            upper: Rational::from_f64(upper),
        };
        let bounds: Vec<Bound> = problem.lower().iter().zip(problem.upper()).map(bound).collect();
        let exact = Exact::of(problem);
        let whole = exact.pieces(&bounds).unwrap();
        let maximal = whole.iter().flat_map(|it| it.maximal(&exact, &bounds).unwrap()).collect();
        Self { bounds, whole, maximal }
    }

    /// Judges the first variables of `set`, which are in these `units`.
    fn check(&self, set: &SolutionSet, units: &[f64]) -> Result<(), String> {
        require(set.complete, || format!("{:?}", set.caveat))?;
        let (found, due) = (set.pieces.len(), self.maximal.len());
        require(found == due, || format!("{found} pieces, not {due}"))?;
        let Some(whole) = &self.whole else {
            return require(set.ranges.is_empty(), || "there are ranges".into());
        };
        require(has_ranges(whole, &set.ranges, units), || format!("ranges {:?}", set.ranges))?;
        let mut left: Vec<&Piece> = set.pieces.iter().collect();
        for due in &self.maximal {
            let found = left.iter().position(|piece| self.is_same(due, piece, units));
            left.remove(found.ok_or_else(|| format!("{:?} is not in {left:?}", due.partition))?);
        }
        Ok(())
    }

    fn is_same(&self, due: &Pieces, piece: &Piece, units: &[f64]) -> bool {
        let own = |set: &[usize]| set.iter().copied().filter(|&i| i < self.bounds.len()).collect();
        let holds_x = |(x, [low, high]): (&f64, &[f64; 2])| (low..=high).contains(&x);
        due.partition == Partition { i: own(&piece.i), j: own(&piece.j), k: own(&piece.k) }
            && has_ranges(due, &piece.ranges, units)
            && piece.x.iter().zip(&piece.ranges).all(holds_x)
    }

    fn check_least_norm(&self, solution: &Solution) -> Result<(), String> {
        let Some(whole) = &self.whole else {
            let has_none = matches!(solution.status, Status::Infeasible | Status::NoSolution);
            return require(has_none, || format!("the status is {}", solution.status));
        };
        require(solution.status == Status::Solved, || format!("{:?}", solution.selected))?;
        let n = self.bounds.len();
        let least = whole.minimise(&rationals(&vec![1.0; n]), &rationals(&vec![0.0; n])).unwrap();
        let least = DVector::from_iterator(n, least.iter().map(Rational::to_f64)).norm();
        let (norm, selected) = (solution.x.norm(), solution.selected.clone().unwrap());
        require((norm - least).abs() <= 1e-7 * least.max(1.0), || format!("{norm} > {least}"))?;
        require(selected.unique == Some(whole.is_single_point), || format!("{selected:?}"))?;
        let partition = Partition { i: selected.i, j: selected.j, k: selected.k };
        require(partition == whole.partition, || format!("{partition:?}"))
    }
}

/// Some solution comes near each end, and none passes it.
fn has_ranges(set: &Pieces, ranges: &[[f64; 2]], units: &[f64]) -> bool {
    units.iter().enumerate().all(|(i, unit)| {
        ranges[i].into_iter().zip([-1, 1]).all(|(end, sign)| {
            let passes = |level: f64| set.passes(i, sign, &rationals(&[level])[0]).unwrap();
            let (end, way) = (end * unit, f64::from(sign));
            let margin = way * ACCURACY * end.abs().max(1.0);
            match end == way * f64::INFINITY {
                true => passes(way * FAR),
                false => passes(end - margin) && !passes(end + margin),
            }
        })
    })
}

/// Two of three problems get bounds of every kind.
fn with_some_bounds(problem: Lcp, seed: u64) -> Lcp {
    let (mut rng, none) = (draw::random(!seed), f64::INFINITY);
    let interval = |_| {
        let bound = f64::from(rng.random_range(-2..=2));
        let choices = [(0.0, none), (-none, bound), (bound, none), (-none, none), (bound, 2.0)];
        choices[if seed.is_multiple_of(3) { 0 } else { rng.random_range(0..choices.len()) }]
    };
    let (lower, upper): (Vec<f64>, Vec<f64>) = (0..problem.n()).map(interval).unzip();
    problem.with_bounds(&lower, &upper).unwrap()
}

/// Moves d so that a point with many ties is a solution.
fn with_solution(problem: &Lcp, seed: u64) -> Lcp {
    let (mut rng, lower, upper) = (draw::random(seed << 32), problem.lower(), problem.upper());
    let x = DVector::from_fn(problem.n(), |i, _| {
        f64::from(rng.random_range(-2..=3)).clamp(lower[i], upper[i])
    });
    let y = DVector::from_fn(problem.n(), |i, _| {
        (f64::from(x[i] == lower[i]) - f64::from(x[i] == upper[i]))
            * f64::from(rng.random_bool(0.4))
    });
    let m = problem.m().to_dense();
    Lcp::new(&m, &(y - &m * x)).unwrap().with_bounds(lower, upper).unwrap()
}

/// The problem with x in these `units`, and y in their inverses, beside variables that are 0 and have this `y`.
fn padded(problem: &Lcp, units: &[f64], y: f64) -> Lcp {
    let (n, m) = (problem.n(), problem.m().to_dense());
    let entry = |i: usize, j: usize| match i.max(j) < n {
        true => units[i] * m[(i, j)] * units[j],
        false => f64::from(i == j),
    };
    let pad = |v: &[f64], power: i32, rest: f64| -> Vec<f64> {
        v.iter().zip(units).map(|(v, unit)| v * unit.powi(power)).chain([rest; PADDING]).collect()
    };
    let whole =
        Lcp::new(DMatrix::from_fn(n + PADDING, n + PADDING, entry), &pad(problem.d(), 1, y));
    let bounds = (pad(problem.lower(), -1, 0.0), pad(problem.upper(), -1, f64::INFINITY));
    whole.unwrap().with_bounds(&bounds.0, &bounds.1).unwrap()
}

fn described(problem: &Lcp) -> impl Fn(String) -> String {
    let (lower, upper) = (problem.lower(), problem.upper());
    move |fault| format!("{fault}: {} within {lower:?} and {upper:?}", draw::describe(problem))
}

#[test]
fn the_pieces_and_the_least_norm_agree_with_the_oracles_in_every_class() {
    let mut kinds = BTreeMap::new();
    campaign(400, 10_000, |seed| {
        let problem = with_some_bounds(draw::of_any_class(seed, 5), seed);
        let problem = if seed % 5 < 3 { with_solution(&problem, seed) } else { problem };
        let (truth, units) = (Truth::of(&problem), vec![1.0; problem.n()]);
        let is_finite = truth.maximal.iter().all(|piece| piece.is_single_point);
        *kinds.entry((truth.maximal.len().min(2), is_finite)).or_insert(0) += 1;
        let solution = solve(&problem, Some(Selection::LeastNorm));
        let set = solution.solution_set.as_ref().unwrap();
        let is_solved = |piece: &Piece| problem.residual(&piece.x).unwrap() <= ACCURACY;
        require(set.pieces.iter().all(is_solved), || "a piece's x is no solution".into())
            .and_then(|()| truth.check(set, &units))
            .and_then(|()| truth.check_least_norm(&solution))
            .and_then(|()| {
                truth.check(
                    &solve(&padded(&problem, &units, 1.0), None).solution_set.unwrap(),
                    &units,
                )
            })
            .map_err(described(&problem))
    });
    println!("by the number of pieces, up to 2, and whether all are points: {kinds:?}");
    assert!(kinds.len() == 5 && kinds.values().all(|&count| count >= 10), "{kinds:?}");
}

/// Units that are no powers of 2 round M, so that it is no longer quite singular.
#[test]
fn rounded_monotone_data_keep_the_ranges_that_were_meant() {
    let (mut in_doubles, mut enumerated) = (0, 0);
    campaign(150, 3000, |seed| {
        let problem = with_some_bounds(draw::monotone_with_solution(seed, 5), seed / 3);
        let (problem, mut rng) = (with_solution(&problem, seed), draw::random(seed + 1));
        let units: Vec<f64> =
            (0..problem.n()).map(|_| rng.random_range(-7.0..7.0_f64).exp()).collect();
        // A few roundings may all end in zero bits, and pass for exact data. A third does not.
        let set = solve(&padded(&problem, &units, 1.0 / 3.0), None).solution_set.unwrap();
        *(if set.exact { &mut enumerated } else { &mut in_doubles }) += 1;
        Truth::of(&problem).check(&set, &units).map_err(described(&problem))
    });
    assert!(in_doubles > 100 * enumerated, "{enumerated} were left in doubt, and enumerated");
}

#[test]
fn a_wrong_set_would_be_noticed() {
    // A segment, a ray that meets it, and nothing else.
    let problem = Lcp::new(nalgebra::dmatrix![0.0, 0.0; -1.0, 0.0], &[0.0, 1.0]).unwrap();
    let (truth, solution) = (Truth::of(&problem), solve(&problem, Some(Selection::LeastNorm)));
    let forged = |forge: fn(&mut SolutionSet)| {
        let mut set = solution.solution_set.clone().unwrap();
        forge(&mut set);
        truth.check(&set, &[1.0; 2])
    };
    assert_eq!((forged(|_| {}), truth.maximal.len()), (Ok(()), 2));
    assert!(forged(|set| drop(set.pieces.pop())).is_err());
    assert!(forged(|set| set.pieces[0] = set.pieces[1].clone()).is_err());
    assert!(forged(|set| set.ranges[0][1] = 0.999).is_err());
    assert!(forged(|set| set.ranges[0][1] = f64::INFINITY).is_err());
    assert!(forged(|set| set.ranges[1][1] = 1e6).is_err());
    assert!(forged(|set| set.pieces[0].ranges[0][0] -= 0.001).is_err());
    let mut longer = solution.clone();
    longer.x[0] = 0.5;
    assert!(truth.check_least_norm(&solution).is_ok() && truth.check_least_norm(&longer).is_err());
}
