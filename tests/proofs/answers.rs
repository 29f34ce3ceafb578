//! Answers in the library: certified, saved, read back, and forged.

use std::collections::BTreeSet;

use p0lcp::answer::{Claim, Verdict};
use p0lcp::exact::Proof;
use p0lcp::nalgebra::{self, dmatrix};
use p0lcp::program::Program;
use p0lcp::{Lcp, Model, Options, Selection, Status};
use rand::{Rng, SeedableRng};
use serde_json::{Value, json};

use crate::{NONE, TIME, lcp, rationals};

#[path = "../../fuzz/src/conflicts.rs"]
pub mod conflicts;
#[path = "../../fuzz/src/forgeries.rs"]
mod forgeries;

fn verify(model: &Model, answer: &impl ToString) -> Verdict {
    model.verify(&answer.to_string().parse().unwrap(), None, TIME).unwrap()
}

#[track_caller]
fn assert_rejected(model: &Model, answer: &Value, words: &str) {
    let verdict = verify(model, answer);
    assert!(!verdict.verified && verdict.reason.contains(words), "{verdict:?} for {answer}");
}

fn saved(model: &Model, options: &Options) -> Value {
    let mut answer = model.solve(options).unwrap();
    model.certify(&mut answer, options, TIME).unwrap();
    serde_json::from_str(&answer.to_json()).unwrap()
}

fn workshop() -> Model {
    Model::read(&["examples/problems/workshop.mps"]).unwrap()
}

#[test]
fn each_forged_field_is_caught() {
    let (mut caught, mut failed) = (BTreeSet::new(), Vec::new());
    for seed in 0..if std::env::var_os("P0LCP_FULL").is_some() { 20_000 } else { 250 } {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
        let forge = move || forgeries::forge_each_field(&mut |count| random.random_range(0..count));
        match std::panic::catch_unwind(forge) {
            Ok(fields) => caught.extend(fields),
            Err(_) => failed.push(seed),
        }
    }
    assert!(failed.is_empty(), "the seeds {failed:?} fail");
    let fields = "backward_error bits certificate conflict constraints convex digits direction \
                  direction_variables objective ray residual selected status variables x y";
    assert!(caught.iter().eq(fields.split(' ')), "{caught:?}");
}

#[test]
fn a_program_has_a_certificate_for_each_status() {
    let certified = |cost: f64, slope: f64| {
        let program = Program::minimize(&[cost]).unwrap();
        let model =
            Model::try_from(program.with_constraints(dmatrix![slope], &[1.0], &[NONE]).unwrap())
                .unwrap();
        let mut answer = model.solve(&Options::default()).unwrap();
        model.certify(&mut answer, &Options::default(), TIME).unwrap();
        assert!(model.verify(&Claim::try_from(&answer).unwrap(), None, TIME).unwrap().exact);
        let certificate = answer.certificate().unwrap().unwrap().clone();
        (answer.solution().status, certificate.proof, certificate.feasible.is_some())
    };
    assert_eq!(certified(1.0, 3.0), (Status::Solved, Proof::Solution(rationals("1/3 1/3")), false));
    assert_eq!(certified(1.0, -1.0), (Status::Infeasible, Proof::Ray(rationals("0 1")), false));
    assert_eq!(certified(-1.0, 1.0), (Status::Unbounded, Proof::Ray(rationals("1 0")), true));
}

#[test]
fn a_true_certificate_vouches_for_no_other_field() {
    let (model, true_one) = (workshop(), saved(&workshop(), &Options::default()));
    let certificate = &true_one["certificate"];
    let objective = json!({"status": "solved", "certificate": certificate, "objective": 1e6});
    assert_rejected(&model, &objective, "the objective is 1000000.0, but x gives 21.0");
    let x = json!({"status": "solved", "certificate": certificate, "x": [2, 2.9, -2.25, -0.25], "tolerance": 0.9});
    assert_rejected(&model, &x, "");
    let mut renamed = true_one.clone();
    renamed["variables"][0]["name"] = "tables".into();
    assert_rejected(&model, &renamed, "variable 1 is named \"tables\", but \"chairs\"");
    let verdict = verify(&model, &true_one);
    assert!(verdict.exact && verdict.checked.contains(&"variables".into()), "{verdict:?}");
    assert!(verdict.unchecked.contains(&"seconds".into()), "{verdict:?}");
}

#[test]
fn a_ray_that_holds_only_by_its_margin_is_rejected() {
    // Rows 3 and 4 cancel, and (1, 1, 0, 1, 2) is a solution. Long decimals do not excuse that.
    for third in [1.0, 1.0 / 3.0] {
        let m = [
            [0.0, 0.0, -1.0, 1.0, -1.0],
            [0.0, 0.0, 1.0, -1.0, 0.0],
            [1.0, -1.0, 0.0, 0.0, 0.0],
            [-1.0, 1.0, 0.0, 0.0, 0.0],
            [1.0, 0.0, 0.0, 0.0, 0.0],
        ];
        let model = lcp(m, [1.0, 1.0, 0.0, 0.0, -third]).into();
        assert_rejected(
            &model,
            &json!({"status": "infeasible", "ray": [0, 0, 1, 1, 1e-14]}),
            "ray",
        );
    }
    let infeasible = lcp([[1.0, -1.0], [-1.0, 1.0]], [-1.0, 0.5]).into();
    assert!(verify(&infeasible, &json!({"status": "infeasible", "ray": [0.3, 0.3]})).exact);
    // More bits do not make any vector a ray, even of a problem that has one.
    assert_rejected(
        &infeasible,
        &json!({"status": "infeasible", "ray": [1, 0.2], "bits": 128}),
        "ray",
    );
}

#[test]
fn an_answer_of_the_first_release_verifies_only_if_it_is_true() {
    let earlier = |x: [f64; 2]| json!({"format_version": 1, "status": "solved", "x": x});
    // Algorithm 2.1 stopped short of a bound, which is near enough. A small block was left unsolved.
    let identity = |d| Model::from(lcp([[1.0, 0.0], [0.0, 1.0]], d));
    assert!(verify(&identity([1.0, -1.0]), &earlier([1e-9, 1.0])).verified);
    assert_rejected(&identity([1.0, -1.0]), &earlier([1e-5, 1.0]), "row 1");
    assert_rejected(&identity([-1e-16, -1.0]), &earlier([0.0, 1.0]), "row 1");
    assert_rejected(
        &lcp([[0.0, 0.0], [0.0, 1.0]], [1.0, -1.0]).into(),
        &earlier([1.0; 2]),
        "row 1",
    );
    // A large row hid y₁ = −1, beside it or coupled to it; and tiny units hid everything.
    for (coupling, d, x) in [
        (0.0, [-1.0, -1e12], [0.0, 1e12]),
        (1e-20, [-1.0, -1e12], [0.0, 1e12]),
        (0.0, [-1e-9; 2], [0.0; 2]),
    ] {
        assert_rejected(&lcp([[1.0, coupling], [coupling, 1.0]], d).into(), &earlier(x), "row");
    }
}

#[test]
fn a_small_residual_does_not_verify_a_far_x() {
    let model = lcp([[1e9 + 1.0, 1e9], [1e9, 1e9 + 1.0]], [-2e9 - 1.0; 2]).into();
    assert_rejected(
        &model,
        &json!({"status": "solved", "x": [1.9, 0.1]}),
        "the solution nearby has",
    );
    assert!(verify(&model, &json!({"status": "solved", "x": [1, 1]})).verified);
}

#[test]
fn another_solution_is_not_the_selected_one() {
    let model: Model = lcp([[1.0, 1.0], [1.0, 1.0]], [-1.0, -1.0]).into();
    let mut options = Options::default();
    for (selection, words) in
        [(Selection::LeastNorm, "norm"), (Selection::MaxComplementary, "maximally")]
    {
        options.select = Some(selection);
        let mut answer = saved(&model, &options);
        assert!(verify(&model, &answer).checked.contains(&"selected".into()));
        answer["x"] = json!([1, 0]);
        assert_rejected(&model, &answer, words);
    }
}

#[test]
fn a_stationary_point_cannot_pass_for_solved() {
    let program = Program::minimize(&[1.0]).unwrap().with_quadratic(dmatrix![-1.0]).unwrap();
    let model = Model::try_from(program.with_bounds(&[0.0], &[5.0]).unwrap()).unwrap();
    let mut answer = saved(&model, &Options::default());
    assert_eq!(answer["warnings"].as_array().unwrap().len(), 1);
    assert!(verify(&model, &answer).reason.contains("only stationary"));
    assert_eq!(answer["status"], "stationary");
    answer["status"] = "solved".into();
    assert_rejected(&model, &answer, "the program is not convex");
}

#[test]
fn a_table_is_verified_as_a_spreadsheet_saves_it() {
    let model = Model::read(&["examples/problems/portfolio.qps"]).unwrap();
    let table = model.solve(&Options::default()).unwrap().to_csv();
    let shorten = |cell: &str| {
        cell.parse().map_or(cell.into(), |it: f64| format!("{it:.14E}").replace('.', ","))
    };
    let row = |line: &str| {
        let (cells, version) = line.rsplit_once(',').unwrap();
        format!("{};{version}\r\n", cells.split(',').map(shorten).collect::<Vec<_>>().join(";"))
    };
    let saved: String = table.lines().map(row).collect();
    assert!(verify(&model, &format!("Plan\r\n\r\n{saved}")).verified, "{saved}");
    assert!(!verify(&model, &saved.replace("solved", "infeasible")).verified);
    assert!(
        saved
            .replacen("solved", "limit", 1)
            .parse::<Claim>()
            .unwrap_err()
            .message
            .contains("status")
    );
}

#[test]
fn a_table_of_a_precise_answer_is_the_rounding_of_a_solution() {
    let m = dmatrix![3e12, -1e12; -1e12, 1e12 / 3.0 + 1.0];
    let model = Model::from(Lcp::new(m, &[-1.0, -1.0]).unwrap());
    let answer = model.solve(&Options::default()).unwrap();
    assert!(answer.solution().bits > 53 && verify(&model, &answer.to_csv()).verified);
}
