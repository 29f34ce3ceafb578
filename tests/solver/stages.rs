//! The stages of the fast method: each finishes some problem, and each can run alone.

use std::collections::BTreeSet;

use p0lcp::generate::{Class, Structure};
use p0lcp::nalgebra::{DMatrix, DVector};
use p0lcp::{Cause, Lcp, Options, Selection, Solution, Solver, StageOutcome, Status};
use rand::{Rng, SeedableRng};

#[path = "../truth/case.rs"]
#[expect(dead_code)]
mod truth;

use crate::hard::{classless, game, stack};
use crate::support::{assert_infeasible, assert_solved, membrane, planted, small};
use crate::ties::assignment;

struct Case {
    problem: Lcp,
    start: Option<Vec<f64>>,
    options: Options,
}

impl Case {
    fn new(problem: Lcp) -> Self {
        Self { problem, start: None, options: Options::default() }
    }

    fn from(self, start: &[f64]) -> Self {
        Self { start: Some(start.to_vec()), ..self }
    }

    fn with(mut self, change: impl FnOnce(&mut Options)) -> Self {
        change(&mut self.options);
        self
    }

    /// The stages that gave an answer, which is checked.
    fn finishers(&self, mask: Option<&[&str]>) -> Vec<&'static str> {
        let mut solver = Solver::new(self.problem.clone(), self.options.clone()).unwrap();
        mask.into_iter().for_each(|mask| solver.set_stages(mask.iter().copied()));
        let solution = match &self.start {
            Some(start) => solver.solve_from(start).unwrap(),
            None => solver.solve().unwrap(),
        };
        match solution.status {
            Status::Solved => assert_solved(&self.problem, &solution, mask),
            Status::Infeasible => assert_infeasible(&self.problem, &solution, mask),
            _ => {}
        }
        assert_accounted_for(&solution);
        assert!(solution.stages.iter().all(|stage| mask.is_none_or(|m| m.contains(&stage.name))));
        let finished = solution.stages.iter().filter(|s| s.outcome == StageOutcome::Finished);
        finished.map(|stage| stage.name).collect()
    }
}

fn assert_accounted_for(solution: &Solution) {
    let costs = solution.stages.iter().map(|stage| (stage.iterations, stage.factorizations));
    let total = costs.fold((0, 0), |sum, cost| (sum.0 + cost.0, sum.1 + cost.1));
    assert_eq!(total, (solution.iterations, solution.factorizations), "{:?}", solution.stages);
}

fn cases() -> impl Iterator<Item = Case> {
    let of =
        |class, structure, n, sparse| Case::new(planted(class, structure, n, 1, sparse).problem);
    let definite = || Case::new(small([[2.0, 1.0], [1.0, 2.0]], [-4.0, -5.0]));
    let skew = || Case::new(small([[0.0, 1.0], [-1.0, 0.0]], [-1.0, 2.0]));
    let dominant = DMatrix::from_fn(200, 200, |i, j| [4.0, -1.0, 0.0][i.abs_diff(j).min(2)]);
    let noise = small([[0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, 0.0, 1.0]], [-1e-20, 2e-20, 1.0]);
    let printed = |digits| assignment(20, digits, 1).0.conditions().unwrap();
    let chosen = [
        Case::new(printed(10)).from(p0lcp::solve(&printed(17)).unwrap().x.as_slice()),
        Case::new(small([[1.0]], [1.0])),
        Case::new(small([[1.0]], [0.0]))
            .with(|options| options.select = Some(Selection::LeastNorm)),
        definite(),
        definite().from(&[1.1, 2.0]),
        definite().with(|options| options.bits = Some(100)),
        skew().from(&[2.1, 1.0]),
        skew().from(&[2.0, 1.0]),
        Case::new(Lcp::new(dominant, &DVector::repeat(200, -1.0)).unwrap()),
        Case::new(noise.with_bounds(&[0.0; 3], &[1.0; 3]).unwrap()),
        Case::new(small([[1.0, 0.0], [0.0, 1.0]], [-1e-12, -1.0])).from(&[0.0, 1.0]),
        Case::new(small([[0.0]], [-1e-12])),
        Case::new(membrane(40, |_, _| 0.0)),
        Case::new(small([[0.0, 1.0], [0.0, 1.0]], [-1.0, 1.0])),
        Case::new(game(0, 16, 9)),
        of(Class::Pd, Structure::Unique, 150, false),
        of(Class::Psd, Structure::Infeasible, 30, false),
        of(Class::P0, Structure::Segment, 30, false),
        of(Class::P0, Structure::NoInterior, 150, true),
    ];
    let in_doubles = |problem| Case::new(problem).with(|options| options.bits = Some(53));
    let others =
        (0..400).map(move |seed| in_doubles(classless(seed, [6, 8, 16][seed as usize % 3])));
    let stacks = (0..20).map(|seed| (seed, 1e7)).chain([
        (1, 1e8),
        (2, 1e8),
        (10, 1e3),
        (11, 1e3),
        (12, 1e3),
        (13, 1e3),
    ]);
    let stacks = stacks.map(|(seed, mass_ratio)| Case::new(stack(seed, 40, mass_ratio)));
    let is_possible = |case: &Case| cfg!(feature = "exact") || case.options.bits <= Some(53);
    chosen.into_iter().filter(is_possible).chain(stacks).chain(others)
}

fn stages() -> BTreeSet<&'static str> {
    let is_built =
        |name: &&str| cfg!(feature = "exact") || !["multiprecision", "exact"].contains(name);
    Solver::stages().filter(is_built).collect()
}

#[test]
fn each_stage_is_the_one_that_finishes_some_problem() {
    let mut idle = stages();
    // It is there for the guarantee. On problems of a test's size, exact pivoting ends sooner.
    idle.remove("precise-path");
    for case in cases() {
        let finishers = case.finishers(None);
        idle.retain(|name| !finishers.contains(name));
    }
    // Only odd units call for some stages.
    for seed in 0..10_000_u64 {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(!seed);
        let recipe = truth::Recipe::draw(|count| rng.random_range(0..count), seed);
        if !idle.is_empty() {
            let stages = p0lcp::solve(&truth::Case::new(recipe).problem).unwrap().stages;
            let finishers = stages.iter().filter(|stage| stage.outcome == StageOutcome::Finished);
            finishers.for_each(|stage| _ = idle.remove(stage.name));
        }
    }
    assert!(idle.is_empty(), "{idle:?}");
}

#[test]
fn each_stage_finishes_with_no_other_but_the_start() {
    for name in stages() {
        let mask = ["start", name];
        assert!(cases().any(|case| case.finishers(Some(&mask)).contains(&name)), "{name}");
    }
}

#[test]
fn the_manual_lists_every_stage() {
    let manual = std::fs::read_to_string("docs/methods.md").unwrap();
    for name in Solver::stages() {
        let mut first_cells = manual.lines().filter_map(|line| line.split('|').nth(1));
        assert!(first_cells.any(|cell| cell.contains(&format!("`{name}`"))), "{name}");
    }
}

/// Two blocks, each a problem that takes interior-point steps.
#[test]
fn the_iterations_on_blocks_are_charged() {
    let turn = |i: usize, j: usize| f64::from(i + 1 == j) - f64::from(i == j + 1);
    let m = DMatrix::from_fn(8, 8, |i, j| if i / 4 == j / 4 { turn(i, j) } else { 0.0 });
    let d = DVector::from_fn(8, |i, _| (i as f64).cos());
    let problem = Lcp::new(m, &d).unwrap().with_bounds(&[-9.0; 8], &[9.0; 8]).unwrap();
    let within = |max_iterations: usize| {
        let mut options = Options::default();
        (options.max_iterations, options.bits) = (max_iterations, Some(53));
        let mut solver = Solver::new(problem.clone(), options).unwrap();
        solver.set_stages(["blocks"]);
        solver.solve().unwrap()
    };
    assert_solved(&problem, &within(100), ());
    assert!(within(100).iterations > 2);
    assert_eq!((within(2).cause, within(2).iterations), (Some(Cause::IterationLimit), 2));
}
