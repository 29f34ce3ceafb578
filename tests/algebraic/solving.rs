//! Elimination, pairing, and each kind of model.

use p0lcp::{Options, Status};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::writer::{FREE, Nl, POSITIVE, small};

#[test]
fn lifted_variables_are_eliminated_and_restored() {
    let ln_2 = 2_f64.ln();
    let answer = small().assert_solution(&[ln_2, 0.0, 0.0, 1.0 + ln_2]);
    assert_eq!(answer.conditions.x.len(), 2);
    // v = 3 − x, and v ≥ 0 complements 5 − x or 2 − x.
    for (constant, x) in [("n5", 3.0), ("n2", 2.0)] {
        let nl = Nl::new(&[FREE, POSITIVE]).row("4 3", &[(0, 1.0), (1, 1.0)], "n0");
        let answer = nl.lifted(1, &[(0, -1.0)], constant).assert_solution(&[x, 3.0 - x]);
        assert_eq!(answer.conditions.x.len(), 1);
    }
}

#[test]
fn a_variable_that_only_looks_lifted_stays() {
    let base = |bound| Nl::new(&[POSITIVE, bound, FREE]).condition(0, &[(1, 1.0)], "n0");
    let define = |nl: Nl| nl.row("4 3", &[(0, -1.0), (1, 1.0)], "n0");
    define(base(FREE)).equation(&[(2, 1.0)], "o16 o77 v1").assert_solution(&[0.0, 3.0, 9.0]);
    define(base(FREE)).equation(&[(2, 1.0), (1, -2.0)], "n0").assert_solution(&[0.0, 3.0, 6.0]);
    assert_eq!(define(base("1 2")).equation(&[(2, 1.0)], "n0").solve().status, Status::Infeasible);
}

#[test]
fn a_bound_never_excuses_an_equation() {
    let at_least = |bound: &str, expression: &str| Nl::new(&[bound]).equation(&[], expression);
    at_least("2 1", "o1 o77 v0 n4").assert_solution(&[2.0]);
    at_least("1 -1", "o1 o77 v0 n4").start(&[5.0]).assert_solution(&[-2.0]);
    at_least("0 0 9", "o1 n4 v0").assert_solution(&[4.0]);
    assert_eq!(at_least("2 3", "o1 v0 n2").solve().status, Status::Infeasible);
    let answer = at_least("2 3", "o1 o77 v0 n4").solve();
    assert!(matches!(answer.status, Status::Stalled | Status::Limit), "{answer:?}");
    assert_eq!(answer.violations[0].label, "row 1");
}

#[test]
fn fixed_and_unused_variables_need_no_equation() {
    let nl = Nl::new(&[FREE, "4 3", "2 1"]).equation(&[(0, 1.0), (1, -2.0)], "n0");
    nl.assert_solution(&[6.0, 3.0]);
}

/// Shipments from 6 plants to 9 towns, whose balances are equations in any order and of any sign.
#[test]
fn a_monotone_model_is_paired_so_that_it_stays_monotone() {
    let (plants, towns) = (6, 9);
    let (routes, n) = (plants * towns, plants * towns + plants + towns);
    for seed in 0..5 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut nl = Nl::new(&[vec![POSITIVE; routes], vec![FREE; plants + towns]].concat());
        let mut balances = vec![Vec::new(); plants + towns];
        for route in 0..routes {
            let ends = [(route / towns, 1.0), (plants + route % towns, -1.0)];
            ends.iter().for_each(|&(node, sign)| balances[node].push((route, -sign)));
            nl = nl.lifted(route, &ends.map(|(node, sign)| (routes + node, sign)), "n1");
        }
        (0..towns).for_each(|town| balances[plants + town].push((routes + plants + town, 2.0)));
        balances.shuffle(&mut rng);
        for balance in balances {
            let sign = if rng.random() { 1.0 } else { -1.0 };
            nl =
                nl.equation(&balance.iter().map(|&(j, a)| (j, sign * a)).collect::<Vec<_>>(), "n0");
        }
        let model = nl.model();
        let problem = model.to_ncp().unwrap();
        let x: Vec<f64> = (0..n).map(|_| rng.random_range(-1.0..1.0)).collect();
        let change = problem.y(&x).unwrap() - problem.y(&vec![0.0; n]).unwrap();
        let curvature: f64 = change.iter().zip(&x).map(|(y, x)| y * x).sum();
        let of_demand: f64 = x[routes + plants..].iter().map(|price| 2.0 * price * price).sum();
        assert!((curvature - of_demand).abs() < 1e-10, "seed {seed}");
    }
}

#[test]
fn a_linear_model_has_a_ray_even_if_it_is_written_as_an_expression() {
    let nl =
        Nl::new(&[POSITIVE]).shared(1, &[(0, 2.0)], "n1").condition(0, &[], "o3 o16 v1 o39 n4");
    let answer = nl.solve();
    assert!(nl.model().is_linear() && answer.conditions.ray.is_some());
    assert_eq!((answer.status, answer.violations[0].amount), (Status::Infeasible, 0.5));
    assert_eq!(answer.violations[0].label, "row 1 (with variable 1)");
}

#[test]
fn programs_have_their_objective_and_duals() {
    let lp = Nl::new(&[POSITIVE; 2]).objective(true, &[(0, 3.0), (1, 5.0)], "n1").row(
        "1 9",
        &[(0, 1.0), (1, 2.0)],
        "n1",
    );
    let answer =
        lp.clone().row("0 -4 12", &[(0, 3.0), (1, 2.0)], "n0").assert_solution(&[2.0, 3.0]);
    let program = answer.program.unwrap();
    assert!((program.objective - 22.0).abs() < 1e-7 && (program.duals[0] - 2.25).abs() < 1e-7);
    let open = Nl::new(&[POSITIVE]).objective(true, &[(0, 1.0)], "n0");
    assert_eq!(open.solve().status, Status::Unbounded);
    assert_eq!(lp.row("2 20", &[(0, 1.0)], "n0").solve().status, Status::Infeasible);

    // 3 (x − 2y + 1)² + xy / 2 + y² + x², through two shared expressions.
    let qp = Nl::new(&[FREE; 2])
        .shared(2, &[(0, 1.0), (1, -2.0)], "n1")
        .shared(3, &[], "o5 v2 n2")
        .objective(false, &[], "o54 4 o2 n3 v3 o3 o2 v0 v1 n2 o77 v1 o2 v0 v0");
    let determinant = 8.0 * 26.0 - 11.5 * 11.5;
    qp.assert_solution(&[-18.0 / determinant, 27.0 / determinant]);
}

#[test]
fn the_objective_keeps_the_digits_of_its_own_expression() {
    let nl = Nl::new(&[FREE]).objective(false, &[], "o0 o77 o1 v0 n123456789.1 n0.5");
    assert!((nl.solve().program.unwrap().objective - 0.5).abs() < 1e-12);
}

#[test]
fn a_constant_objective_is_ignored() {
    small().objective(false, &[(0, 0.0)], "n7").assert_solution(&[2_f64.ln(), 0.0]);
}

#[test]
fn the_initial_point_chooses_among_solutions() {
    let roots = Nl::new(&[FREE]).equation(&[], "o1 o77 v0 n4");
    roots.clone().start(&[-3.0]).assert_solution(&[-2.0]);
    roots.start(&[3.0]).assert_solution(&[2.0]);
}

#[test]
fn a_bound_that_the_condition_does_not_state_gets_a_note() {
    let capped = |bound| Nl::new(&[bound]).lifted(0, &[(0, 1.0)], "n-4");
    assert!(capped("0 0 1").assert_solution(&[1.0]).notes[0].contains("sign of row 1"));
    assert!(capped("0 0 5").assert_solution(&[4.0]).notes.is_empty());
}

#[test]
fn a_model_that_is_defined_nowhere_names_its_row() {
    let nl = Nl::new(&[FREE; 2]).equation(&[], "v0").equation(&[], "o43 o16 o77 v1");
    let error = nl.model().solve(&Options::default()).unwrap_err().to_string();
    assert!(error.ends_with("in row 2 (with variable 2)"), "{error}");
}

/// Regions in a ring. Each has a planted price, at which it makes 10 and ships 1 to the next or not.
fn planted_market(regions: usize) -> (Nl, Vec<f64>) {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let prices: Vec<f64> = (0..regions).map(|_| rng.random_range(2.0..6.0)).collect();
    let shipped = |r: usize| f64::from(prices[(r + 1) % regions] > prices[r]);
    let mut nl = Nl::new(&vec![POSITIVE; 3 * regions]);
    for (r, price) in prices.iter().enumerate() {
        let (before, next) = ((r + regions - 1) % regions, (r + 1) % regions);
        let (output, ship) = (regions + r, 2 * regions + r);
        let spending = price * (10.0 + shipped(before) - shipped(r));
        let flows = [(output, 1.0), (ship, -1.0), (2 * regions + before, 1.0)];
        nl = nl
            .lifted(r, &flows, &format!("o3 n-{spending} v{r}"))
            .lifted(output, &[(r, -1.0)], &format!("o2 n{} o77 v{output}", price / 100.0))
            .lifted(ship, &[(r, 1.0), (next, -1.0)], &format!("n{}", (prices[next] - price).abs()));
    }
    (nl, prices)
}

#[test]
fn a_large_market_takes_one_factorization_for_each_jacobian() {
    let (nl, prices) = planted_market(700);
    let solution = nl.assert_solution(&prices).conditions;
    assert!(solution.factorizations <= 35, "{:?}", solution.stages);
}
