//! A true answer is verified, and the same answer with one field changed is not.
//!
//! `tests/proofs` includes this file, to run it on seeded choices.

use std::time::Duration;

use p0lcp::answer::Verdict;
use p0lcp::nalgebra::{DMatrix, DVector};
use p0lcp::program::Program;
use p0lcp::rug::Rational;
use p0lcp::{Lcp, Model, Options, Selection, Solver, Status};
use serde_json::{Value, json};

const TIME: Duration = Duration::from_secs(20);
const NONE: f64 = f64::INFINITY;

/// Fields that say how the run went, or hold only words.
const RECORD: [&str; 14] = [
    "format_version",
    "tolerance",
    "method",
    "iterations",
    "factorizations",
    "calls",
    "theta",
    "finished_by",
    "seconds",
    "stages",
    "warnings",
    "certificate_reason",
    "caveat",
    "weights",
];

/// Gives a whole number below its argument.
type Choose<'a> = &'a mut dyn FnMut(usize) -> usize;

/// Forges each field of a drawn answer in turn. Returns the fields that were caught.
pub fn forge_each_field(choose: Choose<'_>) -> Vec<String> {
    let model = if choose(2) == 0 { problem(choose) } else { program(choose) };
    let mut options = Options::default();
    options.bits = [None, None, Some(128)][choose(3)];
    options.select =
        [None, None, Some(Selection::LeastNorm), Some(Selection::MaxComplementary)][choose(4)];
    let mut answer = model.solve(&options).expect("the options are legal");
    if choose(2) == 1 {
        model.certify(&mut answer, &options, TIME).expect("the answer is the model's");
    }
    if matches!(answer.solution().status, Status::Inaccurate | Status::Stalled | Status::Limit) {
        return Vec::new();
    }
    let verify = |text: &str| {
        let verdict = text.parse().map(|claim| model.verify(&claim, None, TIME));
        verdict.ok().map(|verdict| verdict.expect("the tolerance is legal"))
    };
    let [verdict, _] = [answer.to_json(), answer.to_csv()].map(|text| {
        let verdict = verify(&text).expect("what was written is read");
        assert!(verdict.verified, "{verdict:?}\n{text}\n{model:?}");
        verdict
    });

    let saved: Value = serde_json::from_str(&answer.to_json()).expect("the answer is JSON");
    let (mut places, mut caught) = (Vec::new(), Vec::new());
    leaves(&saved, "", &mut places);
    // The best point of an infeasible problem may be huge, and then so is the rounding of y.
    let floor = 1.0 + 1e-6 * answer.solution().x.amax();
    // Every field of a small answer, and a sample of a large one.
    for place in places.iter().skip(choose(1 + places.len() / 64)).step_by(1 + places.len() / 64) {
        let field = place.split('/').nth(1).expect("a place begins with its field");
        let mut forged = saved.clone();
        alter(forged.pointer_mut(place).expect("the place is there"), field, floor, choose);
        if field == "x" && choose(2) == 1 {
            // A careful forger leaves out what would give x away.
            let fields = forged.as_object_mut().expect("an answer is an object");
            fields.retain(|key, _| ["status", "x", "ray", "certificate"].contains(&key.as_str()));
        }
        match verify(&forged.to_string()) {
            Some(Verdict { verified: true, .. }) => assert!(
                verdict.unchecked.iter().any(|name| name == field)
                    || is_still_true(&model, &forged, field),
                "{place} is forged in {forged}\nfrom {saved}\n{model:?}"
            ),
            _ => caught.push(field.into()),
        }
    }
    caught
}

fn whole(choose: Choose<'_>, rows: usize, columns: usize) -> DMatrix<f64> {
    DMatrix::from_fn(rows, columns, |_, _| choose(7) as f64 - 3.0)
}

/// Limits of every kind, as two vectors.
fn limits(choose: Choose<'_>, n: usize) -> (Vec<f64>, Vec<f64>) {
    let kinds = [(0.0, NONE), (1.0, NONE), (-NONE, 2.0), (-1.0, 3.0), (1.0, 1.0), (-NONE, NONE)];
    (0..n).map(|_| kinds[choose(kinds.len())]).unzip()
}

/// A small LCP of any class, or a larger monotone one.
fn problem(choose: Choose<'_>) -> Model {
    let n = if choose(4) < 3 { 1 + choose(4) } else { 5 + choose(20) };
    let m = whole(choose, n, n);
    let half = m.columns(0, n / 2);
    let m = if n < 5 { m.clone() } else { half * half.transpose() };
    let problem = Lcp::new(m, &whole(choose, n, 1)).expect("the numbers are finite");
    let (lower, upper) = limits(choose, n);
    match choose(2) {
        0 => problem.into(),
        _ => problem.with_bounds(&lower, &upper).expect("no bounds cross").into(),
    }
}

fn program(choose: Choose<'_>) -> Model {
    let (n, rows) = (1 + choose(3), choose(4));
    let (c, a, b) = (whole(choose, n, 1), whole(choose, rows, n), whole(choose, n, n));
    let q = [DMatrix::zeros(n, n), &b * b.transpose(), &b + b.transpose()][choose(3)].clone();
    let ((low, high), (lower, upper)) = (limits(choose, rows), limits(choose, n));
    let program = if choose(2) == 0 { Program::minimize(&c) } else { Program::maximize(&c) };
    let program = program
        .and_then(|it| it.with_constant(choose(3) as f64)?.with_quadratic(q))
        .and_then(|it| it.with_constraints(a, &low, &high)?.with_bounds(&lower, &upper));
    program.and_then(Model::try_from).expect("a drawn program is valid")
}

/// The places of the values that claim something.
fn leaves(value: &Value, place: &str, places: &mut Vec<String>) {
    match value {
        Value::Object(fields) => (fields.iter().filter(|(key, _)| !RECORD.contains(&key.as_str())))
            .for_each(|(key, value)| leaves(value, &format!("{place}/{key}"), places)),
        Value::Array(items) => {
            (0..).zip(items).for_each(|(k, item)| leaves(item, &format!("{place}/{k}"), places))
        }
        // Null for these claims nothing.
        Value::Null if place.ends_with("/unique") || place.ends_with("/name") => {}
        _ => places.push(place.into()),
    }
}

fn alter(value: &mut Value, field: &str, floor: f64, choose: Choose<'_>) {
    let step = [1.0, -1.0, 1e-3, -1e-3, 1e6][choose(5)];
    *value = match &*value {
        Value::String(status) if field == "status" => {
            let all = ["solved", "infeasible", "no-solution", "unbounded", "stalled"];
            let mut others = all.into_iter().filter(|other| other != status);
            json!(others.nth(choose(4)))
        }
        Value::String(word) if field == "digits" => {
            let number: f64 = word.parse().expect("digits are a decimal");
            json!(format!("{:e}", number + step * (1.0 + number.abs())))
        }
        Value::String(word) => match word.parse::<Rational>() {
            Ok(number) => {
                json!((number + Rational::from_f64(step).expect("a step is finite")).to_string())
            }
            Err(_) => json!(format!("{word}s")),
        },
        Value::Bool(truth) => json!(!truth),
        Value::Number(number) => json!(number.as_f64().map(|it| it + step * (floor + it.abs()))),
        _ if field == "ray" => json!([1.0]),
        _ if field == "certificate" => json!({"kind": "ray", "u": ["0"]}),
        _ => json!(step),
    };
}

/// Whether a changed x, ray or certificate happens to be another true one, by formulas of our own.
fn is_still_true(model: &Model, forged: &Value, field: &str) -> bool {
    let lcp = model.lcp().expect("the model is linear");
    let number =
        |it: &Value| it.as_f64().or_else(|| Some(it.as_str()?.parse::<Rational>().ok()?.to_f64()));
    let vector = |list: &Value| {
        Some(DVector::from_iterator(lcp.n(), list.as_array()?.iter().filter_map(number)))
    };
    let (m, d) = (lcp.m().to_dense(), DVector::from_column_slice(lcp.d()));
    let (lower, upper) = (lcp.lower(), lcp.upper());
    let variables = model.program().map_or(0, Program::variables);
    let status = forged["status"].as_str().expect("there is a status");
    let is_point = |x: DVector<f64>| {
        let (y, size) = (&m * &x + &d, m.abs() * x.abs() + d.abs());
        let holds = |i: usize| {
            (x[i] - (x[i] - y[i]).clamp(lower[i], upper[i])).abs() <= 1e-7 * (1.0 + size[i])
        };
        let rows = match status {
            "solved" => 0..lcp.n(),
            "unbounded" => variables..lcp.n(),
            _ => 0..0,
        };
        let y_agrees = vector(&forged["y"]).is_none_or(|saved| {
            (0..lcp.n()).all(|i| (saved[i] - y[i]).abs() <= 1e-7 * (1.0 + size[i]))
        });
        (0..lcp.n()).all(|i| (lower[i]..=upper[i]).contains(&x[i]))
            && rows.into_iter().all(holds)
            && (y_agrees || field != "x")
    };
    let is_ray = |u: DVector<f64>| {
        // The objective has no part in the ray of an infeasible program.
        let first = if status == "infeasible" { variables } else { 0 };
        let (mut m, mut d) = (m.clone(), d.clone());
        m.view_mut((0, 0), (first, first)).fill(0.0);
        d.rows_mut(0, first).fill(0.0);
        // In rationals, since a huge weight on a row that is just met adds nothing to the margin.
        let exact = |value: f64| Rational::from_f64(value).expect("the number is finite");
        let dot =
            |v: &[f64]| v.iter().zip(&u).map(|(&v, &u)| exact(v) * exact(u)).sum::<Rational>();
        let noise = 1e-11 * m.abs().tr_mul(&u.abs());
        let reach = |j: usize| {
            let slope = dot(m.column(j).as_slice());
            match if slope > 0 { upper[j] } else { lower[j] } {
                bound if bound.is_finite() => Some(slope * exact(bound)),
                _ => (slope.abs() <= noise[j]).then(Rational::new),
            }
        };
        let has_sign =
            |i: usize| (u[i] <= 0.0 || upper[i] == NONE) && (u[i] >= 0.0 || lower[i] == -NONE);
        let reaches: Option<Rational> = (0..lcp.n()).map(reach).sum();
        (0..lcp.n()).all(has_sign) && reaches.is_some_and(|sum| sum + dot(d.as_slice()) < 0)
    };
    // All that `solved` promises of x is a solution within 1e-6 of its largest entry.
    let is_near_point = |x: DVector<f64>| {
        let solver = Solver::new(lcp.clone(), Options::default());
        let found = solver.and_then(|mut solver| solver.solve_from(x.as_slice()));
        found.is_ok_and(|it| (&it.x - &x).amax() <= 1e-6 * it.x.amax() && is_point(it.x))
    };
    let certificate = &forged["certificate"];
    match field {
        "conflict" => super::conflicts::is_true(model, &forged["conflict"]),
        "x" => vector(&forged["x"])
            .is_some_and(|x| is_point(x.clone()) || status == "solved" && is_near_point(x)),
        "ray" => vector(&forged["ray"]).is_some_and(is_ray),
        "certificate" => {
            [&certificate["x"], &certificate["feasible"]]
                .into_iter()
                .filter_map(vector)
                .all(is_point)
                && vector(&certificate["u"]).is_none_or(is_ray)
        }
        _ => false,
    }
}
