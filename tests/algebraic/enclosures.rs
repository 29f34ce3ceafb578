//! Boxes round the solutions of nonlinear models.

use std::time::Duration;

use p0lcp::answer::{Answer, Verdict};
use p0lcp::exact::Proof;
use p0lcp::io::{File, Files};
use p0lcp::rug::Float;
use p0lcp::{Model, Options, Status};
use serde_json::{Value, json};

use crate::operators::{POINT, cases};
use crate::writer::{FREE, Nl, POSITIVE, small};

const TIME: Duration = Duration::from_secs(600);

fn model(nl: &Nl) -> Model {
    Model::from_files(Files::One(File::new("test.nl", nl.text().into()).unwrap())).unwrap()
}

fn certified(model: &Model) -> Answer {
    let mut answer = model.solve(&Options::default()).unwrap();
    model.certify(&mut answer, &Options::default(), TIME).unwrap();
    answer
}

fn verify(model: &Model, answer: &impl ToString) -> Verdict {
    model.verify(&answer.to_string().parse().unwrap(), None, TIME).unwrap()
}

fn boxed(lower: &[f64], upper: &[f64]) -> Value {
    let words = |ends: &[f64]| ends.iter().map(|end| format!("{end:e}")).collect::<Vec<_>>();
    let ends = json!({"kind": "enclosure", "lower": words(lower), "upper": words(upper)});
    json!({"status": "solved", "certificate": ends})
}

/// With its centre off the root, a box passes or fails by a hair only if value and slope are right.
#[test]
fn each_operator_has_tight_bounds_on_its_value_and_its_slopes() {
    // A decimal that lies on a jump, and an overflow on the way.
    let undecided = ["o58 n0.29 n2", "o57 n2.675 n2", "o57 n1e300 n20"];
    for ((expression, value), j) in cases().into_iter().flat_map(|case| [(case, 0), (case, 1)]) {
        let fixed = format!("4 {}", POINT[1 - j]);
        let row = format!("o0 o1 {expression} n{value:e} o2 n50 o1 v{j} n{}", POINT[j]);
        let nl = Nl::new(&if j == 0 { [FREE, &fixed] } else { [&fixed, FREE] });
        let model = model(&nl.condition(j, &[], &row).condition(1 - j, &[], "o2 v0 v1"));
        for (offset, share) in [(1e-7, 1.0001), (1e-7, 0.9999), (-1e-7, 1.0001), (-1e-7, 0.9999)] {
            let [mut lower, mut upper] = [POINT; 2];
            lower[j] += offset - 1e-7 * share;
            upper[j] += offset + 1e-7 * share;
            let verdict = verify(&model, &boxed(&lower, &upper));
            let is_due = share > 1.0 && !undecided.contains(&expression);
            assert_eq!(verdict.verified, is_due, "{expression} in v{j}: {verdict:?}");
        }
    }
}

#[test]
fn a_change_of_sign_across_a_jump_or_a_gap_proves_nothing() {
    for row in [
        "o0 v0 o1 o13 v0 n-0.5",
        "o0 v0 o35 o22 v0 n0 n-1e-9 n1e-9",
        "o0 v0 o3 n1e-30 v0",
        "o0 v0 o2 n0 o43 o1 o77 v0 n1e-20",
        "o0 v0 o2 n1e-9 o48 v0 n-1",
        "o0 v0 o2 n1e-30 o38 o0 v0 n1.5707963267948966",
        "o0 v0 o2 n1e-9 o1 o4 o0 v0 n1 n1 n0.5",
        "o0 v0 o2 n0 o5 o1 o77 v0 n1e-20 n0.5",
    ] {
        let model = model(&Nl::new(&[FREE]).equation(&[], row));
        for centre in [0.0, 1e-4, -1e-4] {
            let verdict = verify(&model, &boxed(&[centre - 1e-3], &[centre + 1e-3]));
            assert!(verdict.reason.contains("undefined, or jump"), "{row}: {verdict:?}");
        }
    }
}

#[test]
fn a_lifted_model_is_enclosed_and_each_forged_field_is_caught() {
    let model = model(&small());
    let answer = certified(&model);
    let Proof::Enclosure(own) = &answer.certificate().unwrap().unwrap().proof else { panic!() };
    let truth = Float::with_val(512, 2).ln();
    assert!(own.lower[0] < truth && truth < own.upper[0] && own.upper[1] == 0);
    assert!(
        own.upper[0].clone() - &own.lower[0] < 1e-15 && answer.solution().x[0] == truth.to_f64()
    );
    let saved: Value = serde_json::from_str(&answer.to_json()).unwrap();
    assert_eq!(
        verify(&model, &saved).checked,
        ["status", "certificate", "names", "x", "y", "residual"]
    );
    for (field, forged, words) in [
        ("status", json!("infeasible"), "contradicts the certificate"),
        ("x", json!([truth.to_f64() + 1e-14, 0.0]), "outside the box"),
        ("y", json!([1e-9, 1.6931471805599454]), "but f(x)"),
        ("residual", json!(1e-9), "but x gives"),
        ("names", json!(["a", "b"]), "is named"),
        ("ray", json!([1, 1]), "contradicts the ray"),
        ("objective", json!(1), "that of a program"),
        ("backward_error", json!(0), "that of a linear problem"),
        ("certificate", boxed(&[0.6, 0.0], &[0.8, 0.0])["certificate"].clone(), "too wide"),
    ] {
        let mut answer = saved.clone();
        answer[field] = forged;
        let verdict = verify(&model, &answer);
        assert!(!verdict.verified && verdict.reason.contains(words), "{field}: {verdict:?}");
    }
    let error = model.verify(&answer.to_csv().parse().unwrap(), None, TIME).unwrap_err();
    assert!(error.to_string().contains("solve --certify"), "{error}");
}

#[test]
fn a_degenerate_pair_is_enclosed_only_if_the_solution_is_sure_to_exist() {
    // x² = 2 + 2y, and y ≥ 0 complements x² − 2 + ky + c. So along the first row, that is (2 + k)y + c.
    let degenerate = |k: f64, c: f64| {
        let nl = Nl::new(&[POSITIVE; 2]).condition(0, &[(1, -2.0)], "o1 o77 v0 n2");
        model(&nl.condition(1, &[(1, k)], &format!("o0 o1 o77 v0 n2 n{c:e}")).start(&[1.4, 0.0]))
    };
    for (k, c, is_enclosed) in
        [(-1.0, 0.0, true), (-1.0, -1e-30, true), (-3.0, 1e-30, true), (-3.0, -1e-60, false)]
    {
        let model = degenerate(k, c);
        let answer = certified(&model);
        assert_eq!(answer.solution().status, Status::Solved);
        match answer.certificate().unwrap() {
            Ok(_) => assert!(is_enclosed && verify(&model, &answer.to_json()).exact, "{k} {c}"),
            Err(reason) => assert!(!is_enclosed && reason.contains("both 0"), "{k} {c}: {reason}"),
        }
    }
}

#[test]
fn an_answer_without_a_box_says_why() {
    let circle = "o1 o0 o77 v0 o77 v1 n3";
    let implied = |bounds: &str| {
        let nl = Nl::new(&[FREE, bounds]).condition(1, &[], "o44 v0");
        nl.row("4 0.1", &[(0, 1.0), (1, -1.0)], "n0")
    };
    for (nl, words) in [
        (
            Nl::new(&[FREE; 2]).equation(&[], circle).equation(&[], circle).start(&[1.0; 2]),
            "isolated",
        ),
        (Nl::new(&[POSITIVE]).condition(0, &[], "o16 o44 v0"), "only a solved answer"),
        (implied("2 0.2"), "were rounded"),
    ] {
        let answer = certified(&model(&nl));
        assert!(answer.certificate().unwrap().is_err_and(|it| it.contains(words)), "{answer:?}");
    }
    assert!(certified(&model(&implied("2 0.4"))).certificate().unwrap().is_ok());
}
