//! The enumeration of all solutions, and the least norm among them.

use std::time::Duration;

use p0lcp::nalgebra::{DMatrix, DVector};
use p0lcp::{Lcp, Model, Options, Piece, Selection, SolutionSet, Status};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::{TIME, lcp, solve, unsolvable};

fn set_of(problem: &Lcp) -> SolutionSet {
    solve(problem, |options| options.all = true).solution_set.unwrap()
}

/// Each player has `k` choices, with positive costs.
fn game(k: usize, mut cost: impl FnMut(usize, usize) -> f64) -> Lcp {
    let entry = |i: usize, j: usize| if (i < k) == (j < k) { 0.0 } else { cost(i % k, j % k) };
    Lcp::new(DMatrix::from_fn(2 * k, 2 * k, entry), &vec![-1.0; 2 * k]).unwrap()
}

fn coordination(k: usize) -> Lcp {
    game(k, |i, j| 2.0 - f64::from(i == j))
}

#[test]
fn a_coordination_game_has_an_equilibrium_for_each_support() {
    for (k, count) in [(4, 15), (8, 255)] {
        let set = set_of(&coordination(k));
        assert!(set.complete && set.exact && set.pieces.len() == count);
        for support in 1..=count {
            let share = 1.0 / f64::from(2 * support.count_ones() - 1);
            let x: Vec<f64> = (0..2 * k).map(|i| (support >> (i % k) & 1) as f64 * share).collect();
            assert!(set.pieces.iter().any(|piece| piece.is_point() && piece.x == x), "{x:?}");
        }
        assert_eq!(set.ranges, vec![[0.0, 1.0]; 2 * k]);
    }
}

/// The indices of the equilibria of a generic game add up to that of a pure one.
#[test]
fn the_equilibria_of_large_games_obey_the_index_theorem() {
    for seed in 0..3 {
        let (mut rng, k) = (ChaCha8Rng::seed_from_u64(seed), 15);
        let problem = game(k, |_, _| f64::from(rng.random_range(1..1_000_000)));
        let (set, m) = (set_of(&problem), problem.m().to_dense());
        let index =
            |Piece { i, .. }: &Piece| m.select_rows(i).select_columns(i).determinant().signum();
        assert!(set.complete && set.pieces.len() > 5, "seed {seed}");
        assert_eq!(set.pieces.iter().map(index).sum::<f64>(), -1.0, "seed {seed}");
    }
}

#[test]
fn a_face_of_a_piece_is_no_piece() {
    // Whatever the players do is an equilibrium, and so is each of a million faces of that set.
    let set = set_of(&game(10, |_, _| 1.0));
    assert_eq!((set.complete, set.pieces.len(), set.ranges), (true, 1, vec![[0.0, 1.0]; 20]));
}

#[test]
fn at_a_limit_what_was_found_is_given_with_no_claim() {
    let problem = coordination(40);
    let solution = solve(&problem, |options| {
        (options.all, options.time_limit) = (true, Some(Duration::from_millis(500)));
    });
    let set = solution.solution_set.unwrap();
    assert!(!set.complete && set.caveat.is_some());
    assert!(solution.status != Status::Solved || !set.pieces.is_empty());
    assert!(set.pieces.iter().all(|piece| problem.residual(&piece.x).unwrap() < 1e-12));

    let cancelled = solve(&coordination(4), |options| {
        options.all = true;
        options.cancel.cancel();
    });
    assert!(!cancelled.solution_set.unwrap().complete);
}

#[test]
fn a_solve_that_claims_nothing_takes_what_the_enumeration_proves() {
    for (problem, status, count) in
        [(coordination(3), Status::Solved, 7), (unsolvable(), Status::NoSolution, 0)]
    {
        let solution = solve(&problem, |options| {
            (options.all, options.max_iterations) = (true, 0);
            options.select = Some(Selection::LeastNorm);
        });
        assert_eq!((solution.status, solution.selected.is_some()), (status, count > 0));
        let set = solution.solution_set.unwrap();
        assert_eq!((set.complete, set.pieces.len()), (true, count));
    }
}

#[test]
fn an_end_beyond_doubles_is_not_called_endless() {
    let set = set_of(&lcp([[0.0, 0.0], [-1e-300, 0.0]], [0.0, 1e300]));
    assert!(!set.complete, "{set:?}");
}

#[test]
fn the_least_norm_is_that_of_all_pieces() {
    let solution = solve(&coordination(6), |options| options.select = Some(Selection::LeastNorm));
    assert_eq!((solution.status, solution.x), (Status::Solved, DVector::repeat(12, 1.0 / 11.0)));
    let weighted = solve(&lcp([[1.0, 2.0], [2.0, 1.0]], [-1.0, -1.0]), |options| {
        (options.select, options.weights) = (Some(Selection::LeastNorm), Some(vec![1.0, 9.0]));
    });
    let selected = weighted.selected.unwrap();
    assert_eq!((weighted.x.as_slice(), selected.unique), (&[1.0, 0.0][..], Some(false)));
    assert_eq!((selected.i, selected.j, selected.caveat), (vec![0, 1], vec![0, 1], None));
}

#[test]
fn verify_judges_the_least_norm_of_several_pieces_and_leaves_the_set_unchecked() {
    // The solutions are 0, (1, 0), (0, 1) and (4/3, 4/3).
    let model = Model::from(lcp([[-1.0, 0.25], [0.25, -1.0]], [1.0, 1.0]));
    let mut options = Options::default();
    (options.all, options.select) = (true, Some(Selection::LeastNorm));
    let saved: Value = serde_json::from_str(&model.solve(&options).unwrap().to_json()).unwrap();
    let verdict =
        |answer: &Value| model.verify(&answer.to_string().parse().unwrap(), None, TIME).unwrap();
    let whole = verdict(&saved);
    assert!(whole.verified && whole.checked.contains(&"selected".into()), "{whole:?}");
    assert!(whole.unchecked.contains(&"solution_set".into()));

    let bare = json!({"status": "solved", "x": saved["x"], "selected": saved["selected"]});
    assert!(verdict(&bare).verified);
    for (field, value, words) in [
        ("/x", json!([1, 0]), "norm"),
        ("/selected/J", json!([1]), "J has 1 rows"),
        ("/selected/J", json!([1, 1]), "once"),
        ("/selected/K", json!([1]), "once"),
        ("/selected/unique", json!(true), "unique"),
    ] {
        let mut forged = bare.clone();
        *forged.pointer_mut(field).unwrap() = value;
        let verdict = verdict(&forged);
        assert!(!verdict.verified && verdict.reason.contains(words), "{forged}: {verdict:?}");
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_command_prints_and_saves_the_set() {
    use crate::commands::Folder;

    let folder = Folder::with(r#"{"M": [[0, 0], [-1, 0]], "d": [0, 1]}"#);
    let set = &folder.json("solve problem --all")["solution_set"];
    assert_eq!(
        (&set["complete"], &set["ranges"]),
        (&json!(true), &json!([[0.0, 1.0], [0.0, null]]))
    );
    assert_eq!((&set["pieces"][0]["I"], &set["pieces"][0]["J"]), (&json!([1]), &json!([2])));
    assert_eq!(folder.json("solve problem").get("solution_set"), None);
    assert!(folder.run("solve problem --all -o table.csv").1.contains("save it as JSON"));

    let folder = Folder::with(include_str!("../../examples/problems/dispatch.mps"));
    let (code, text) = folder.run("solve problem --all -o answer.json");
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(code == 0 && words.contains("All solutions: 1 convex piece."), "{text}");
    assert!(words.contains("piece. varying dual low high demand 20 70"), "{text}");
    let (code, text) = folder.run("verify problem answer.json");
    assert!(code == 0 && text.split_once("Not checked").unwrap().1.contains("solution_set"));
    assert_eq!(folder.run("solve problem --start answer.json").0, 0);
}
