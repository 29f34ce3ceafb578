//! The box of a planted model holds its only solution, and no box that misses it is verified.
//!
//! `tests/proofs` includes this file, to run it on seeded choices.

use std::fmt::Write;
use std::time::Duration;

use p0lcp::exact::Proof;
use p0lcp::io::{File, Files};
use p0lcp::nalgebra::DMatrix;
use p0lcp::rug::{Float, Rational};
use p0lcp::{Model, Options};
use serde_json::{Value, json};

const TIME: Duration = Duration::from_secs(20);
const BITS: u32 = 512;

/// Rising functions of `$`, as records of a `.nl` file: a cube, eˣ, atan, and max(x, 0) with its kink.
const RISING: [&str; 4] = ["o5 $ n3", "o44 $", "o49 $", "o12 2 $ n0"];

/// Gives a whole number below its argument.
type Choose<'a> = &'a mut dyn FnMut(usize) -> usize;

/// What became of a drawn model.
#[derive(Debug, Default)]
pub struct Tally {
    /// How its own box was verified, if it got one.
    pub reason: Option<String>,
    /// The changed boxes that were refused, and those that were still true and verified.
    pub refused: usize,
    pub verified: usize,
}

pub fn forge_box(choose: Choose<'_>) -> Tally {
    let (text, truth) = planted(choose);
    let file = File::new("planted.nl", text.clone().into()).expect("the text is plain");
    let (model, options) = (Model::from_files(Files::One(file)).expect(&text), Options::default());
    let (mut answer, mut tally) = (model.solve(&options).expect(&text), Tally::default());
    model.enclose(&mut answer, &options, TIME).expect("the answer is the model's");
    let Some(Ok(Proof::Enclosure(own))) = answer.certificate().map(|it| it.map(|it| &it.proof))
    else {
        return tally;
    };
    let holds = |[lower, upper]: [&[Rational]; 2]| {
        (0..truth.len()).all(|i| lower[i] <= truth[i] && truth[i] <= upper[i])
    };
    let verify = |answer: &Value| {
        let claim = answer.to_string().parse().expect("the answer is well formed");
        model.verify(&claim, None, TIME).expect("the answer has a box")
    };
    let saved: Value = serde_json::from_str(&answer.to_json()).expect("the answer is JSON");
    let verdict = verify(&saved);
    assert!(holds([&own.lower, &own.upper]), "{saved}\n{text}");
    assert!(verdict.verified && verdict.exact, "{verdict:?}\n{saved}\n{text}");
    tally.reason = Some(verdict.reason);

    for field in ["x", "y"] {
        let (mut forged, i) = (saved.clone(), choose(truth.len()));
        forged[field][i] = json!(saved[field][i].as_f64().map(|it| it + 1e-3 * (1.0 + it.abs())));
        assert!(!verify(&forged).verified, "{forged}\n{text}");
    }
    for _ in 0..12 {
        let [lower, upper] = changed([&own.lower, &own.upper], &truth, choose);
        let words = |ends: &[Rational]| ends.iter().map(ToString::to_string).collect::<Vec<_>>();
        let ends = json!({"kind": "enclosure", "lower": words(&lower), "upper": words(&upper)});
        let forged = json!({"status": "solved", "certificate": ends});
        if verify(&forged).verified {
            assert!(holds([&lower, &upper]), "{forged}\n{text}");
            tally.verified += 1;
        } else {
            tally.refused += 1;
        }
    }
    tally
}

/// The box at another scale, with one side moved, shrunk, pinned, or ended just short of the `truth`.
fn changed(ends: [&[Rational]; 2], truth: &[Float], choose: Choose<'_>) -> [Vec<Rational>; 2] {
    let (growth, i) = (Rational::from(1) << [0, 0, 20, 44, 50][choose(5)], choose(truth.len()));
    let grown = |side: usize| -> Vec<Rational> {
        let end = |(own, other): (&Rational, &Rational)| {
            (own.clone() + other + (own.clone() - other) * &growth) / 2
        };
        ends[side].iter().zip(ends[1 - side]).map(end).collect()
    };
    let [mut lower, mut upper] = [0, 1].map(grown);
    let width = (upper[i].clone() - &lower[i]).max(Rational::from(1) >> 80);
    let (exact, hair) =
        (truth[i].to_rational().expect("it is finite"), width.clone() >> choose(200));
    let shift = width * Rational::from((choose(13) as i32 - 6, 8));
    (lower[i], upper[i]) = match choose(5) {
        0 => (lower[i].clone() + &shift, upper[i].clone() + &shift),
        1 => (lower[i].clone() + shift.abs(), upper[i].clone()),
        2 => (exact.clone() + &hair, exact + &hair),
        3 => (exact + hair, upper[i].clone()),
        _ => (lower[i].clone(), exact - hair),
    };
    [lower, upper]
}

/// A `.nl` file and its solution. Up to the signs of free rows, f is a row scaling of a strongly
/// monotone map, so there is no other.
fn planted(choose: Choose<'_>) -> (String, Vec<Float>) {
    let (n, is_linear) = (1 + choose(12), choose(3) == 0);
    let b = DMatrix::from_fn(n, n, |_, _| choose(5) as f64 - 2.0);
    let [gram, skew, own] = [[0.0, 0.0, 5.0], [1.0, 0.0, 1.0], [0.0, 3.0, 1.0]][choose(3)];
    let m = &b * b.transpose() * gram + (&b - b.transpose()) * (skew + 1.0);
    let m = (m + DMatrix::identity(n, n) * own * n as f64) * 3.0;
    // Each variable has its bounds, its value as an expression and as a number, and its y.
    let variable = |_| {
        let (k, y) = (1 + choose(8), choose(3) as f64);
        let (text, value) = match is_linear {
            true => (format!("n{k}"), Float::with_val(BITS, k)),
            false => (format!("o39 n{k}"), Float::with_val(BITS, k).sqrt()),
        };
        let (inside, value) = (format!("o3 {text} n4"), value / 4);
        match choose(6) {
            0 => ("2 0", "n0".into(), Float::new(BITS), y),
            1 => ("0 -1 2.5", "n2.5".into(), Float::with_val(BITS, 2.5), -y),
            2 => ("3", inside, value, 0.0),
            _ => ("2 0", inside, value, 0.0),
        }
    };
    let variables: Vec<(&str, String, Float, f64)> = (0..n).map(variable).collect();
    let mut text = format!(
        "g3 1 1 0\n{n} {n} 0 0 0\n{n} 0\n0 0\n0 0 0\n0 0 0 1\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\n"
    );
    for (i, (bounds, value, _, y)) in variables.iter().enumerate() {
        let scale =
            [1.0, 1.0, 64.0][choose(3)] * if *bounds == "3" { [1.0, -1.0][choose(2)] } else { 1.0 };
        let terms = (0..n).map(|j| format!("o2 n{} o1 v{j} {} ", m[(i, j)], variables[j].1));
        let rising = if is_linear { "$" } else { RISING[choose(RISING.len())] };
        let [at_x, at_solution] = [&format!("v{i}"), value].map(|it| rising.replace('$', it));
        let terms: String = terms.collect();
        let row = format!("C{i} o2 n{scale} o54 {} {terms} n{y} o1 {at_x} {at_solution}", n + 2);
        row.split_whitespace()
            .for_each(|record| writeln!(text, "{record}").expect("it is a string"));
    }
    text.extend(["r\n".into()].into_iter().chain((1..=n).map(|j| format!("5 3 {j}\n"))));
    text.extend(["b\n".into()].into_iter().chain(variables.iter().map(|it| format!("{}\n", it.0))));
    (text, variables.into_iter().map(|it| it.2).collect())
}
