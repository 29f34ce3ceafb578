//! Games, friction, stiff and unstable models, and the path on its own.

use p0lcp::generate::{Class, Recipe, Structure};
use p0lcp::nalgebra::dmatrix;
use p0lcp::program::Program;
use p0lcp::{Lcp, Options, Solution, Solver, Status};

use crate::hard::{chain, game, plant, skew, sparse, stack};
use crate::support::assert_solved;

fn by(stages: &[&str], problem: &Lcp) -> Solution {
    let mut solver = Solver::new(problem.clone(), Options::default()).unwrap();
    solver.set_stages(["start"].iter().chain(stages).copied());
    solver.solve().unwrap()
}

#[test]
fn large_games_are_solved_with_and_without_ties() {
    for (seed, (n, levels)) in (0..).zip([(50, 3), (70, 10), (200, 10), (200, 1_000_000)]) {
        let problem = game(seed, n, levels);
        assert_solved(&problem, &by(&["lemke-howson"], &problem), (seed, n, levels));
    }
}

#[test]
fn stacks_with_friction_are_solved_at_any_ratio_of_masses() {
    for (seed, ratio) in (0..8).zip([1.0, 1e4, 1e5, 1e6].into_iter().cycle()) {
        let problem = stack(seed, 15, ratio);
        assert_solved(&problem, &p0lcp::solve(&problem).unwrap(), seed);
        assert_solved(&problem, &by(&["sparse-lemke", "precise-lemke"], &problem), seed);
    }
}

#[test]
fn a_chain_is_factored_and_not_swept() {
    let (problem, x) = plant(chain(50_000, 1.0, 0.0), 1);
    let solution = p0lcp::solve(&problem).unwrap();
    assert_solved(&problem, &solution, ());
    assert!((1..30).contains(&solution.factorizations), "{:?}", solution.stages);
    assert!((solution.x - x).amax() < 1e-6);
}

#[test]
fn a_full_row_and_column_fill_nothing() {
    let n = 20_000;
    let (problem, _) = plant(skew(n, (2..n).flat_map(|i| [(0, i), (i - 1, i)])), 1);
    assert_solved(&problem, &p0lcp::solve(&problem).unwrap(), ());
}

#[cfg(feature = "exact")]
#[test]
fn a_point_that_only_lacks_digits_gets_them_at_once() {
    let d: Vec<f64> = (0..2000).map(|i| 1.25 - (0.003 * f64::from(i)).sqrt()).collect();
    let problem = Lcp::new(chain(2000, 2e8, 0.05), &d).unwrap();
    let solution = p0lcp::solve(&problem).unwrap();
    assert_eq!(solution.status, Status::Solved);
    assert!(solution.bits > 53 && solution.iterations < 10, "{:?}", solution.stages);
    let mut options = Options::default();
    options.bits = Some(200);
    let precise = Solver::new(problem, options).unwrap().solve().unwrap();
    assert!(precise.bits == 200 && (precise.x - solution.x).amax() < 1e-12);
}

#[cfg(feature = "exact")]
#[test]
fn the_path_rises_in_precision_to_control_an_unstable_plant() {
    let steps = 120;
    let program = crate::hard::unstable_control(steps);
    let answer = program.solve().unwrap();
    assert_eq!(answer.conditions.status, Status::Solved);
    let alone = by(&["precise-path", "multiprecision"], &program.conditions().unwrap());
    assert!(alone.status == Status::Solved && alone.bits > 53, "{:?}", alone.stages);
    assert!((alone.x[steps] / answer.conditions.x[steps] - 1.0).abs() < 1e-6);
    // The control pulls back as hard as it can, so sₜ = 4 + 6 · 1.25ᵗ.
    let cost = (1..=steps as i32).map(|t| (1.0 + (4.0 + 6.0 * 1.25_f64.powi(t)).powi(2)) / 2.0);
    assert!((answer.objective / cost.sum::<f64>() - 1.0).abs() < 1e-9);
}

#[test]
fn a_conflict_within_huge_bounds_is_infeasible() {
    for width in [1e9, 1e15, 1e19] {
        let (lower, upper) = ([f64::NEG_INFINITY, 5.0], [4.0, f64::INFINITY]);
        let program = Program::minimize(&[3.0, 1.0]).unwrap();
        let program = program.with_constraints(dmatrix![1.0, 1.0; 1.0, 1.0], &lower, &upper);
        let program = program.unwrap().with_bounds(&[-width; 2], &[width; 2]).unwrap();
        assert_eq!(program.solve().unwrap().conditions.status, Status::Infeasible, "{width}");
    }
}

#[test]
fn the_path_alone_solves_sufficient_problems_of_every_structure() {
    let structures = [Structure::Unique, Structure::Segment, Structure::Ray, Structure::NoInterior];
    for (seed, class) in (0..12).zip([Class::Psd, Class::PStar].into_iter().cycle()) {
        for structure in structures {
            let mut recipe = Recipe::new(class, structure, [8, 40, 90][seed as usize % 3], seed);
            recipe.general = class == Class::PStar;
            let problem = recipe.generate().unwrap().problem;
            assert_solved(&problem, &by(&["path", "precise-path"], &problem), recipe);
        }
    }
}

#[test]
fn diffusion_in_three_dimensions_needs_no_factors() {
    let (side, n) = (24, 24 * 24 * 24);
    let links = (0..n).flat_map(|i| {
        let steps = [1, side, side * side].into_iter().filter(move |step| i / step % side > 0);
        steps.flat_map(move |step| [(i, i - step, -1.0), (i - step, i, -1.0)])
    });
    let d: Vec<f64> = (0..n).map(|i| (5.0 * i as f64 / n as f64).sin()).collect();
    let problem = Lcp::new(sparse(n, links.chain((0..n).map(|i| (i, i, 6.0)))), &d).unwrap();
    let solution = p0lcp::solve(&problem).unwrap();
    assert_solved(&problem, &solution, ());
    assert!(solution.factorizations == 0 && solution.warnings.is_empty(), "{:?}", solution.stages);
}

/// One implicit step of an American put with stochastic variance, on a grid that is finest at the strike
/// and at variance 0. There the drift outweighs the diffusion. x is the excess over the payoff.
fn put_with_variance(points: usize, reversion: f64) -> Lcp {
    let grid = |count: usize, from: f64, to: f64| -> Vec<f64> {
        let (from, to) = (from.asinh(), to.asinh());
        (0..count).map(|k| (from + (to - from) * k as f64 / (count - 1) as f64).sinh()).collect()
    };
    let prices: Vec<f64> = grid(points, -5.0, 15.0).iter().map(|it| 10.0 + 2.0 * it).collect();
    let variances: Vec<f64> = grid(points / 2, 0.0, 150.0).iter().map(|it| 0.02 * it).collect();
    // The weights of the points before and after the kth in central differences.
    let weights = |grid: &[f64], k: usize, diffusion: f64, drift: f64| {
        let (a, b) = (grid[k] - grid[k - 1], grid[k + 1] - grid[k]);
        [(2.0 * diffusion - drift * b) / a / (a + b), (2.0 * diffusion + drift * a) / b / (a + b)]
    };
    let (levels, step) = (variances.len(), 0.0025);
    let (mut entries, mut d) = (Vec::new(), Vec::new());
    for (k, l) in (0..points).flat_map(|k| (0..levels).map(move |l| (k, l))) {
        let (i, price, variance) = (k * levels + l, prices[k], variances[l]);
        let (mut links, drift) = (Vec::new(), reversion * (0.16 - variance));
        if (1..points - 1).contains(&k) {
            let pair = weights(&prices, k, 0.5 * variance * price * price, 0.1 * price);
            links.extend([i - levels, i + levels].into_iter().zip(pair));
        }
        match l {
            0 => links.push((i + 1, drift / variances[1])),
            _ if l + 1 == levels => links.push((i - 1, -drift / (variance - variances[l - 1]))),
            _ => links.extend([i - 1, i + 1].into_iter().zip(weights(
                &variances,
                l,
                0.3 * variance,
                drift,
            ))),
        }
        if links.len() == 4 {
            let area = (prices[k + 1] - prices[k - 1]) * (variances[l + 1] - variances[l - 1]);
            let mixed = 0.08 * variance * price / area;
            let corners = [i - levels - 1, i - levels + 1, i + levels - 1, i + levels + 1];
            links.extend(corners.into_iter().zip([mixed, -mixed, -mixed, mixed]));
        }
        let payoff = |j: usize| (10.0 - prices[j / levels]).max(0.0);
        let (outflow, gain) =
            links.iter().fold((0.1, -0.1 * payoff(i)), |(outflow, gain), &(j, rate)| {
                (outflow + rate, gain + rate * (payoff(j) - payoff(i)))
            });
        entries.extend(links.into_iter().map(|(j, rate)| (i, j, -step * rate)));
        entries.push((i, i, 1.0 + step * outflow));
        d.push(-step * gain);
    }
    Lcp::new(sparse(d.len(), entries.into_iter()), &d).unwrap()
}

#[test]
fn an_option_whose_value_decays_by_many_orders_is_swept() {
    for (points, reversion) in [(120, 4.0), (120, 6.0), (200, 4.0), (200, 6.0)] {
        let problem = put_with_variance(points, reversion);
        let solution = p0lcp::solve(&problem).unwrap();
        assert_solved(&problem, &solution, (points, reversion));
        assert!(solution.x.iter().any(|&x| 0.0 < x && x < 1e-25));
        assert!(solution.factorizations <= 2, "{points}, {reversion}: {:?}", solution.stages);
    }
}
