//! The paper's claims, on cases that the fuzzer steers.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::time::Duration;

use p0lcp::generate::{Class, Structure};
use p0lcp::rug::Float;
use p0lcp::{Lcp, Method, Options, Solver, Step};
use proptest::strategy::{BoxedStrategy, Strategy, ValueTree};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use theory_checks::literal::doubles;
use theory_checks::own::history::History;
use theory_checks::own::settings::Settings;
use theory_checks::own::{self, Trial};
use theory_checks::row::Kind;
use theory_checks::strategies::SOLVABLE;
use theory_checks::verdict::Standard;
use theory_checks::watch::{self, Visit};
use theory_checks::{Case, Finding, Row, Verdict, clock, damage, extended, hard};

use super::draw::Draw;

/// Above this size, a matrix with few nonzeros gets sparse factors.
const ALWAYS_DENSE: usize = 24;
const STEPS: usize = 4;
const COARSE_BITS: u32 = 40;
/// The bytes that a strategy may take.
const ENTROPY: usize = 1 << 16;
/// The bytes that steer a hard problem, and its largest n, beyond which a run is too slow to fuzz.
const HARD_BYTES: usize = 16;
const MAX_N: usize = 16;
/// A case that takes longer is undecided, and not a hang.
const PATIENCE: Duration = Duration::from_secs(10);
/// The damaged copies of one true history.
const DAMAGES: usize = 8;
/// The verdicts between two reports of their shares.
const REPORT_EVERY: u64 = 100;

/// The invariants hold on every iterate of both methods, for any P0 problem and legal parameters.
/// Bytes that are left over draw a second problem, from the hard part of a class, and perhaps a
/// third with other bounds or a nonlinear f.
pub fn invariants(bytes: &[u8]) {
    let check = |case: Case| {
        for (row, finding) in clock::within(PATIENCE, || theory_checks::invariants::examine(&case))
        {
            count(row, &finding, &case);
        }
    };
    let mut draw = Draw(bytes);
    if let Some(case) = draw.p0_problem() {
        check(draw.parameters(case));
    }
    let (choices, rest) = draw.0.split_at(draw.0.len().min(HARD_BYTES));
    if choices.len() == HARD_BYTES
        && let Some(case) = steered(hard::any_p0(), choices).filter(|case| case.n() <= MAX_N)
    {
        check(Draw(rest).parameters(case));
    }
    let beyond = match rest.last().map(|byte| byte % 4) {
        Some(1) => extended::bounded(Class::ALL, Structure::ALL, &[]),
        Some(2) => extended::nonlinear(Class::ALL, SOLVABLE),
        _ => return,
    };
    steered(beyond, choices).into_iter().for_each(|case| check(Draw(rest).parameters(case)));
}

/// No case that meets a theorem's hypotheses breaks it, as corrected where the paper errs.
pub fn theorems(bytes: &[u8]) {
    let is_theorem = |row: &&Row| {
        row.kind == Kind::Corrected
            || (row.kind == Kind::Check
                && ["Theorem", "Section"].iter().any(|it| row.statement.starts_with(it)))
    };
    let rows: Vec<_> = theory_checks::rows().filter(is_theorem).collect();
    let mut draw = Draw(bytes);
    let row = draw.one_of(&rows);
    let Some(case) = steered((row.cases)(), draw.0) else { return };
    count(row, &clock::within(PATIENCE, || row.examine(&case, Standard::Drawn)), &case);
}

/// Any bytes as the history of a problem in two variables give a short message, or verdicts. After
/// a `#` they are the seed of a true history, which must not hold once damaged.
pub fn history(bytes: &[u8]) {
    if let [b'#', seed @ ..] = bytes {
        let seed = seed.iter().fold(0_u64, |sum, byte| sum.rotate_left(8) ^ u64::from(*byte));
        damage::attack(seed, DAMAGES).unwrap_or_else(|finding| panic!("{finding}"));
        return;
    }
    let case = Case::nondegenerate();
    match History::parse(bytes, case.n()) {
        Err(message) => assert!(message.len() < 400 && !message.contains(char::is_control)),
        Ok(history) if history.settings.over(case.clone()).validate().is_ok() => {
            let trial = Trial { case, settings: Settings::default(), history: Some(history) };
            for entry in trial.run(&own::rows(true), PATIENCE, |_, _| {}) {
                assert!(!entry.finding.reason.contains("panicked"), "{entry:?}");
            }
        }
        Ok(_) => {}
    }
}

/// The case that `strategy` makes with `bytes` for its first random choices.
fn steered(strategy: BoxedStrategy<Case>, bytes: &[u8]) -> Option<Case> {
    // Zeros after the last byte would never pass a strategy's filter.
    let noise =
        (1..).map(|k: u64| k.wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_pow(3).to_be_bytes()[0]);
    let entropy: Vec<u8> = bytes.iter().copied().chain(noise).take(ENTROPY).collect();
    let random = TestRng::from_seed(RngAlgorithm::PassThrough, &entropy);
    let tree = strategy.new_tree(&mut TestRunner::new_with_rng(Config::default(), random));
    Some(tree.ok()?.current())
}

/// A failure is a finding. The other verdicts are counted, since only one of them is a pass.
fn count(row: &Row, finding: &Finding, case: &Case) {
    static COUNTS: Mutex<[u64; 3]> = Mutex::new([0; 3]);
    let slot = match finding.verdict {
        Verdict::Fails => panic!("{} {finding}\n{}", row.statement, serde_json::json!(case)),
        Verdict::Holds => 0,
        Verdict::NotApplicable => 1,
        Verdict::Undecided => 2,
    };
    let mut counts = COUNTS.lock().expect("nothing panics under the lock");
    counts[slot] += 1;
    let ([hold, not_applicable, undecided], all) = (*counts, counts.iter().sum::<u64>());
    if all.is_multiple_of(REPORT_EVERY) {
        let share = 100.0 * undecided as f64 / all as f64;
        eprintln!(
            "verdicts: {hold} hold, {not_applicable} not applicable, {undecided} undecided ({share:.2}%)"
        );
    }
}

/// Algorithm 2.1 takes the same first steps with dense factors, sparse factors and 256 bits.
pub fn backends(bytes: &[u8]) {
    let mut draw = Draw(bytes);
    let Some(case) = draw.p0_problem() else { return };
    let case = draw.parameters(case);
    // Copies of a problem that do not touch move as one, so only the factorization differs.
    let large = copies(&case, (ALWAYS_DENSE / case.n() + 1).max(5));
    let run = |bits| watch::run(&case, bits, watch::opening(1e-2, STEPS));
    let (Ok(precise), Ok(coarse)) = (run(256), run(COARSE_BITS)) else { return };
    // A tie or a nearly singular Jacobian makes a step a matter of rounding. Fewer bits show that.
    let is_stable = |(due, coarse): &(&Visit, &Visit)| {
        let x = doubles(coarse.x());
        let is_same_length = (coarse.length - due.length).abs() <= 1e-6 * due.length;
        due.theta > 1e-2 && is_same_length && agrees(due, &(coarse.step, coarse.theta.to_f64(), x))
    };
    let stable = precise.iter().zip(&coarse).take_while(is_stable);
    for (backend, case) in [("dense", &case), ("sparse", &large)] {
        let taken = steps(case).into_iter().take_while(|(step, ..)| *step != Step::Final);
        for (k, ((due, _), taken)) in stable.clone().zip(taken).enumerate() {
            assert!(agrees(due, &taken), "{backend}, step {k}: {taken:?}\n{due:?}\n{case:?}");
        }
    }
}

fn agrees(due: &Visit, (step, theta, x): &(Step, f64, Vec<f64>)) -> bool {
    let size = due.z.iter().map(|entry| entry.to_f64().abs()).fold(1.0, f64::max);
    let is_near = |(x, due): (&f64, &Float)| (x - due.to_f64()).abs() <= 1e-7 * size;
    *step == due.step
        && (theta - due.theta.to_f64()).abs() <= 1e-9
        && x.iter().zip(due.x().iter().cycle()).all(is_near)
}

/// `count` copies of `case` along the diagonal, in a neighbourhood that is as wide for each.
fn copies(case: &Case, count: usize) -> Case {
    let n = case.n();
    let entry = |i: usize, j: usize| if i / n == j / n { case.m[i % n][j % n] } else { 0.0 };
    let m = (0..n * count).map(|i| (0..n * count).map(|j| entry(i, j)).collect()).collect();
    let [d, a, b, c, x0, y0] =
        [&case.d, &case.a, &case.b, &case.c, &case.x0, &case.y0].map(|vector| vector.repeat(count));
    let beta = Some(case.beta() * (count as f64).sqrt());
    Case { m, d, a, b, c, x0, y0, beta, ..case.clone() }
}

fn steps(case: &Case) -> Vec<(Step, f64, Vec<f64>)> {
    let dense = case.problem().expect("a drawn problem is valid");
    let problem = match case.n() > ALWAYS_DENSE {
        true => Lcp::new(dense.m().to_sparse(), dense.d()).expect("the same problem"),
        false => dense,
    };
    let mut options = Options::default();
    (options.method, options.paper) = (Method::Paper, case.parameters());
    (options.bits, options.max_iterations) = (Some(53), STEPS);
    let mut solver = Solver::new(problem, options).expect("the parameters are legal");
    let mut steps = Vec::new();
    let outcome = solver.solve_observed(Some(&case.x0), &mut |iterate| {
        steps.push((iterate.step, iterate.theta, iterate.x.to_vec()));
        ControlFlow::Continue(())
    });
    outcome.map(|_| steps).expect("the start lies in the neighbourhood")
}
