//! Statuses and certificates.

use p0lcp::exact::{Proof, RationalLcp};
use p0lcp::{Lcp, Options, Solution, Status};
use rand::Rng;
use rug::Rational;
use theory_checks::oracle::Exact;
use theory_checks::oracle::algebra::dot;

use crate::{TIME, campaign, draw, require};

fn true_status(oracle: &Exact) -> Status {
    match oracle.solutions() {
        set if !set.feasible => Status::Infeasible,
        set if set.is_empty() => Status::NoSolution,
        _ => Status::Solved,
    }
}

fn holds(oracle: &Exact, proof: &Proof) -> bool {
    match proof {
        Proof::Solution(x) => oracle.is_solution(x),
        Proof::Ray(u) => {
            let slopes = oracle.transposed().times(u);
            u.iter().all(|u| *u >= 0) && slopes.iter().all(|s| *s <= 0) && dot(u, &oracle.d) < 0
        }
        _ => true_status(oracle) == Status::NoSolution,
    }
}

fn check(problem: &Lcp, mut solution: Solution, due: Status) -> Result<Proof, String> {
    let case = || {
        format!(
            "{} lower {:?} upper {:?}",
            draw::describe(problem),
            problem.lower(),
            problem.upper()
        )
    };
    require(solution.status == due, || format!("{}, but {due}: {}", solution.status, case()))?;
    let exact = RationalLcp::from_doubles(problem);
    let proof = p0lcp::certify(&exact, &mut solution, &Options::default(), TIME);
    let proof = proof.map_err(|reason| format!("{reason}: {}", case()))?;
    require(solution.status == due, || format!("the proof says {}: {}", solution.status, case()))?;
    exact.check(&proof, TIME).map(|()| proof)
}

/// Stronger than no contradiction: every small problem is decided, sufficient or not.
#[test]
fn the_status_is_the_oracles_and_its_certificate_holds() {
    let (mut counts, mut sufficient) = (std::collections::BTreeMap::new(), 0);
    campaign(600, 10_000, |seed| {
        let problem = draw::of_any_class(seed, 5);
        let oracle = Exact::of(&problem);
        let due = true_status(&oracle);
        *counts.entry(due.name()).or_insert(0) += 1;
        sufficient +=
            usize::from(crate::is_full() && due == Status::Solved && oracle.is_sufficient());
        let proof = check(&problem, p0lcp::solve(&problem).unwrap(), due)?;
        require(holds(&oracle, &proof), || format!("{proof:?} does not hold"))
    });
    println!("{counts:?}, of which solvable and sufficient: {sufficient}");
    assert!(counts.len() == 3 && counts.values().all(|&count| count > 10), "{counts:?}");
}

#[test]
fn a_wrong_status_or_proof_would_be_noticed() {
    let problem = Lcp::new(nalgebra::dmatrix![2.0], &[-1.0]).unwrap();
    assert!(check(&problem, p0lcp::solve(&problem).unwrap(), Status::NoSolution).is_err());
    let one = vec![Rational::from(1)];
    for proof in [Proof::Solution(one.clone()), Proof::Ray(one), Proof::NoSolution] {
        assert!(!holds(&Exact::of(&problem), &proof));
    }
}

/// The plain problem in which x = bound ± z, or z₁ − z₂, and a second bound has a multiplier.
fn without_bounds(problem: &Lcp) -> Exact {
    let (m, mut parts, mut origin, mut widths) = (problem.m().to_dense(), vec![], vec![], vec![]);
    for (i, (&lower, &upper)) in problem.lower().iter().zip(problem.upper()).enumerate() {
        if lower.is_finite() && upper.is_finite() {
            widths.push((parts.len(), upper - lower));
        }
        parts.extend((lower.is_finite() || upper.is_infinite()).then_some((i, 1.0)));
        parts.extend(lower.is_infinite().then_some((i, -1.0)));
        origin.push([lower, upper].into_iter().find(|bound| bound.is_finite()).unwrap_or(0.0));
    }
    let (y, size) = (problem.y(&origin).unwrap(), parts.len() + widths.len());
    let (mut rows, mut d) = (vec![vec![0.0; size]; size], vec![]);
    for (row, &(i, sign)) in rows.iter_mut().zip(&parts) {
        row.iter_mut().zip(&parts).for_each(|(entry, &(j, by))| *entry = sign * by * m[(i, j)]);
        d.push(sign * y[i]);
    }
    for (k, width) in widths {
        (rows[k][d.len()], rows[d.len()][k]) = (1.0, -1.0);
        d.push(width);
    }
    Exact::new(&rows, &d)
}

#[test]
fn with_bounds_the_status_is_that_of_the_equivalent_plain_problem() {
    campaign(300, 3000, |seed| {
        let (problem, mut rng) = (draw::of_any_class(seed, 3), draw::random(!seed));
        let interval = |_| {
            let (bound, none) = (f64::from(rng.random_range(-2..=2)), f64::INFINITY);
            let choices =
                [(bound, none), (-none, bound), (bound, none), (-none, none), (bound, 2.0)];
            choices[rng.random_range(0..choices.len())]
        };
        let (lower, upper): (Vec<f64>, Vec<f64>) = (0..problem.n()).map(interval).unzip();
        let problem = problem.with_bounds(&lower, &upper).unwrap();
        let due = true_status(&without_bounds(&problem));
        check(&problem, p0lcp::solve(&problem).unwrap(), due).map(drop)
    });
}
