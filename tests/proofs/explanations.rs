//! Conflicts, judged by exact pivoting on their members alone.

use std::time::Duration;

use p0lcp::conflict::Side;
use p0lcp::nalgebra::{DMatrix, DVector, dmatrix};
use p0lcp::program::Program;
use p0lcp::{Model, Options, Status};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::{NONE, TIME, answers::conflicts as judge, lcp};

/// Rows that a point meets, and a few more, each of which contradicts a sum of some of those.
fn planted(seed: u64) -> Program {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let (n, sound, wrong) =
        (rng.random_range(2..14), rng.random_range(3..22), rng.random_range(1..4));
    let mut whole = |most: i32, share: f64| {
        f64::from(rng.random_range(-most..=most) * i32::from(rng.random_bool(share)))
    };
    let point = DVector::from_fn(n, |_, _| whole(3, 1.0));
    let mut a = DMatrix::from_fn(sound + wrong, n, |_, _| whole(4, 0.5));
    let mut lower: Vec<f64> = (&a * &point).iter().map(|row| row - whole(2, 0.5).abs()).collect();
    let mut upper: Vec<f64> =
        lower.iter().map(|low| if whole(1, 0.5) == 0.0 { NONE } else { low + 2.0 }).collect();
    let (least, most): (Vec<f64>, Vec<f64>) = point
        .iter()
        .map(|&v| [(-NONE, NONE), (v, NONE), (v - 1.0, v + 1.0)][whole(2, 1.0).abs() as usize])
        .unzip();
    for i in sound..sound + wrong {
        let weights = DVector::from_fn(sound, |_, _| whole(3, 0.4).abs());
        let sum = weights.transpose() * a.rows(0, sound);
        a.set_row(i, &sum);
        (lower[i], upper[i]) =
            (-NONE, weights.dot(&DVector::from_column_slice(&lower[..sound])) - 1.0);
    }
    let c = DVector::from_fn(n, |_, _| whole(3, 1.0));
    let program =
        if seed.is_multiple_of(2) { Program::minimize(&c) } else { Program::maximize(&c) };
    program
        .unwrap()
        .with_constraints(a, &lower, &upper)
        .unwrap()
        .with_bounds(&least, &most)
        .unwrap()
}

fn saved(model: &Model) -> Value {
    serde_json::from_str(&model.solve(&Options::default()).unwrap().to_json()).unwrap()
}

fn verdict(model: &Model, answer: &Value) -> p0lcp::answer::Verdict {
    model.verify(&answer.to_string().parse().unwrap(), None, TIME).unwrap()
}

#[test]
fn planted_conflicts_are_infeasible_and_irreducible() {
    for seed in 0..60 {
        let program = planted(seed);
        for model in [Model::from(program.conditions().unwrap()), program.try_into().unwrap()] {
            let answer = saved(&model);
            assert_eq!(answer["conflict"]["irreducible"], true, "{seed}: {answer}");
            assert!(judge::is_true(&model, &answer["conflict"]), "{seed}: {answer}");
            let verdict = verdict(&model, &answer);
            assert!(
                verdict.verified && verdict.checked.contains(&"conflict".into()),
                "{verdict:?}"
            );
        }
    }
}

#[test]
fn a_forged_conflict_is_rejected() {
    // v + w ≤ 1 and v ≥ 2 contradict w ≥ 0. The third row is innocent.
    let a = dmatrix![1.0, 1.0; 1.0, 0.0; 0.0, 1.0];
    let program = Program::minimize(&[1.0, 1.0]).unwrap();
    let program = program.with_constraints(a, &[-NONE, 2.0, -NONE], &[1.0, NONE, 5.0]).unwrap();
    let model = Model::try_from(program).unwrap();
    let answer = saved(&model);
    let due = json!({"rows": [1, 2], "bounds": [2], "sides": ["lower"], "irreducible": true});
    assert_eq!(answer["conflict"], due);
    for (key, value, fault) in [
        ("rows", json!([1]), "a point meets all"),
        ("rows", json!([1, 2, 3]), "called irreducible"),
        ("rows", json!([1, 4]), "no row 4"),
        ("rows", json!([1, 1, 2]), "listed twice"),
        ("bounds", json!(["w"]), "no variable"),
        ("sides", json!(["upper"]), "a point meets all"),
        ("sides", json!([]), "0 sides for 1"),
    ] {
        let mut forged = answer.clone();
        forged["conflict"][key] = value;
        let verdict = verdict(&model, &forged);
        assert!(!verdict.verified && verdict.reason.contains(fault), "{verdict:?}");
        assert!(!judge::is_true(&model, &forged["conflict"]), "{forged}");
    }
    let solvable = Model::from(lcp([[1.0]], [-1.0]));
    let mut forged = saved(&solvable);
    forged["conflict"] = due;
    assert!(verdict(&solvable, &forged).reason.contains("contradicts the conflict"));
}

#[test]
fn with_no_time_the_set_so_far_is_given_and_says_so() {
    let program = planted(3);
    let (solution, mut options) = (program.solve().unwrap(), Options::default());
    assert_eq!(solution.status, Status::Infeasible);
    options.time_limit = Some(Duration::ZERO);
    let conflict = program.conflict(&solution, &options).unwrap();
    assert!(!conflict.is_irreducible && conflict.bounds.iter().all(|it| it.1 == Side::Both));
    let rows: Vec<usize> = conflict.rows.iter().map(|i| i + 1).collect();
    let bounds: Vec<usize> = conflict.bounds.iter().map(|it| it.0 + 1).collect();
    assert!(judge::is_true(&program.try_into().unwrap(), &json!({"rows": rows, "bounds": bounds})));
}

#[test]
fn a_file_has_its_conflict_and_its_direction_by_name() {
    let folder = tempfile::tempdir().unwrap();
    let read = |rest: &str| {
        let path = folder.path().join("m.mps");
        let head = "NAME M\nROWS\n N COST\n E BUS\nCOLUMNS\n LINE COST 1 BUS 1\n SPARE COST";
        std::fs::write(&path, format!("{head} {rest}\nENDATA\n")).unwrap();
        Model::read(&[path]).unwrap()
    };
    let short = read("1\nRHS\n R BUS 700\nBOUNDS\n UP B LINE 80");
    let words = short.solve(&Options::default()).unwrap().conflict().unwrap().to_string();
    assert!(words.ends_with("row BUS, the upper bound of LINE"), "{words}");
    let crossed = read("1\nBOUNDS\n LO B SPARE 3\n UP B SPARE 2");
    assert_eq!(saved(&crossed)["conflict"]["bounds"], json!(["SPARE"]));
    assert!(verdict(&crossed, &saved(&crossed)).verified);

    let open = read("-1");
    let mut answer = saved(&open);
    assert_eq!(answer["direction_variables"], json!(["SPARE"]));
    assert!(verdict(&open, &answer).verified);
    answer["direction_variables"] = json!(["LINE"]);
    assert!(!verdict(&open, &answer).verified);
}
