//! What the solver and the checker claim, against rational arithmetic.

use std::time::Duration;

use p0lcp::answer::Verdict;
use p0lcp::exact::{Proof, RationalLcp};
use p0lcp::nalgebra::DMatrix;
use p0lcp::rug::Rational;
use p0lcp::{Lcp, Method, Model, Options, Solution, Solver, Status};
use serde_json::json;
use theory_checks::Case;
use theory_checks::oracle::Exact;
use theory_checks::oracle::algebra::{dot, rationals};

use super::draw::Draw;

const TIME: Duration = Duration::from_secs(5);

/// The status is that of the exact oracle, whatever the class of M and the units.
pub fn status(bytes: &[u8]) {
    let mut draw = Draw(bytes);
    let plain = draw.problem(4);
    let (n, set) = (plain.n(), plain.exact().solutions());
    // Powers of 2 change the units and round nothing.
    let [rows, columns] = [(); 2].map(|()| draw.vector(n, |draw| draw.whole(20).exp2()));
    let row = |i: usize| (0..n).map(|j| rows[i] * plain.m[i][j] * columns[j]).collect::<Vec<_>>();
    let d: Vec<f64> = plain.d.iter().zip(&rows).map(|(d, unit)| d * unit).collect();
    let case = Case::new(&(0..n).map(row).collect::<Vec<_>>(), &d);
    let problem = case.problem().expect("a drawn problem is valid");
    let solution = p0lcp::solve(&problem).expect("the options are the default");
    let due = match (set.is_empty(), set.feasible) {
        (false, _) => Status::Solved,
        (true, true) => Status::NoSolution,
        (true, false) => Status::Infeasible,
    };
    assert_eq!(solution.status, due, "{solution:?}\nM = {:?}, d = {d:?}", case.m);
    check_point(&problem, &solution, Options::default().tolerance);
}

/// Any doubles as data give an error, or a point within the bounds that is as good as is claimed.
pub fn floats(bytes: &[u8]) {
    let mut draw = Draw(bytes);
    let (n, flags) = (draw.below(4), draw.byte());
    let mut options = Options::default();
    options.method = if flags & 1 == 0 { Method::Fast } else { Method::Paper };
    options.bits = (flags & 2 == 0).then_some(53);
    options.max_iterations = 100;
    let tolerance = options.tolerance;
    let m = DMatrix::from_vec(n, n, draw.vector(n * n, Draw::double));
    let [d, start, lower, upper] = [(); 4].map(|()| draw.vector(n, Draw::double));
    let problem = Lcp::new(m, &d).and_then(|problem| match flags & 4 {
        0 => Ok(problem),
        _ => problem.with_bounds(&lower, &upper),
    });
    let Ok(problem) = problem else { return };
    let mut solver = Solver::new(problem.clone(), options).expect("the options are legal");
    let solution = if flags & 8 == 0 { solver.solve() } else { solver.solve_from(&start) };
    solution.iter().for_each(|solution| check_point(&problem, solution, tolerance));
}

fn check_point(problem: &Lcp, solution: &Solution, tolerance: f64) {
    let (x, exact) = (solution.x.as_slice(), Exact::of(problem));
    let context = format!("{solution:?}\n{problem:?}");
    let is_within = |i: usize| (problem.lower()[i]..=problem.upper()[i]).contains(&x[i]);
    assert!((0..problem.n()).all(|i| x[i].is_finite() && is_within(i)), "{context}");
    if matches!(solution.status, Status::Stalled | Status::Limit) {
        return;
    }
    // Rays, and points of which x is only the rounding, are left to the checker of `verify`.
    // An inaccurate point claims only its residual.
    if !matches!(solution.status, Status::Solved | Status::Inaccurate) || solution.bits > 53 {
        let (status, ray) = (solution.status.name(), solution.ray.as_ref().map(|u| u.as_slice()));
        let Solution { bits, digits, .. } = solution;
        let saved = json!({"status": status, "x": x, "bits": bits, "digits": digits, "ray": ray});
        let verdict = verify(problem, &saved.to_string());
        return assert!(verdict.verified, "{verdict:?}: {context}");
    }
    let largest = exact.d.iter().map(|d| d.clone().abs()).max().unwrap_or_default();
    let allowed = (largest + 1) * Rational::from_f64(1.01 * tolerance).expect("a tolerance");
    let x = rationals(x);
    for (i, y) in exact.y(&x).into_iter().enumerate() {
        let gap = |bound: f64| Rational::from_f64(bound).map(|bound| &x[i] - bound);
        let error = gap(problem.lower()[i]).into_iter().fold(y, Ord::min);
        let error = gap(problem.upper()[i]).into_iter().fold(error, Ord::max);
        assert!(error.abs() <= allowed, "row {i} is not solved: {context}");
    }
}

fn verify(problem: &Lcp, saved: &str) -> Verdict {
    let claim = saved.parse().expect("what was written is read");
    Model::from(problem.clone()).verify(&claim, None, TIME).expect("the tolerance is legal")
}

/// An answer with any one field changed is rejected, unless it is still true.
pub fn forgeries(bytes: &[u8]) {
    let mut draw = Draw(bytes);
    super::forgeries::forge_each_field(&mut |count| draw.below(count));
    let mut draw = Draw(bytes);
    super::enclosures::forge_box(&mut |count| draw.below(count));
}

/// The checker of `verify` accepts an altered certificate if and only if the oracle does.
pub fn certificates(bytes: &[u8]) {
    let mut draw = Draw(bytes);
    let case = draw.problem(4);
    let problem = case.problem().expect("a drawn problem is valid");
    let proof = RationalLcp::from_doubles(&problem).decide(TIME);
    let (mut is_ray, mut v) = match proof.expect("a tiny problem is decided") {
        Proof::Solution(x) => (false, x),
        Proof::Ray(u) => (true, u),
        _ => (false, vec![Rational::new(); case.n()]),
    };
    for _ in 0..draw.below(4) {
        let (i, j) = (draw.below(v.len()), draw.below(v.len()));
        let change = Rational::from_f64(draw.whole(4) * draw.one_of(&[1.0, 0.25, 1e-30]));
        match (draw.below(6), change.expect("a finite number")) {
            (0, change) => v[i] += change,
            (1, change) => v[i] *= change,
            (2, change) => v.iter_mut().for_each(|entry| *entry *= &change),
            (3, change) => v.push(change),
            (4, _) => v.swap(i, j),
            _ => is_ray = !is_ray,
        }
    }
    let exact = case.exact();
    let holds = v.len() == case.n()
        && match is_ray {
            true => {
                let falls = exact.transposed().times(&v).iter().all(|slope| *slope <= 0);
                v.iter().all(|u| *u >= 0) && falls && dot(&exact.d, &v) < 0
            }
            false => exact.is_solution(&v),
        };
    let words: Vec<String> = v.iter().map(ToString::to_string).collect();
    let saved = match is_ray {
        true => json!({"status": "infeasible", "certificate": {"kind": "ray", "u": words}}),
        false => json!({"status": "solved", "certificate": {"kind": "solution", "x": words}}),
    };
    let verdict = verify(&problem, &saved.to_string());
    assert_eq!(verdict.verified, holds, "{verdict:?} for {saved}\n{case:?}");
}
