//! How a model is spelt does not matter.

use p0lcp::{Options, Status};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::writer::{FREE, Nl, POSITIVE};

/// Two goods, the second the numeraire. Both markets are stated, and the first price is ½.
fn exchange(supply: f64) -> Nl {
    Nl::new(&[FREE])
        .equation(&[], "o1 n6 o3 n3 v0")
        .equation(&[(0, -6.0)], &format!("n{supply}"))
        .start(&[1.0])
}

#[test]
fn a_redundant_equation_must_hold() {
    exchange(3.0).assert_solution(&[0.5]);
    let answer = exchange(4.0).solve();
    assert_ne!(answer.status, Status::Solved);
    assert!(answer.violations[0].amount > 0.1, "{answer:?}");
    let twice = Nl::new(&[FREE]).equation(&[(0, 1.0)], "n-2");
    twice.clone().equation(&[(0, 3.0)], "n-6").assert_solution(&[2.0]);
    assert_eq!(twice.equation(&[(0, 3.0)], "n-7").solve().status, Status::Infeasible);
}

#[test]
fn it_does_not_matter_which_equation_is_the_redundant_one() {
    let rows = ["o1 o77 v0 n4", "o1 n8 o2 n2 o77 v0", "o1 o2 v0 v1 n6"];
    for first in 0..3 {
        let order = rows.iter().cycle().skip(first).take(3);
        let nl = order.fold(Nl::new(&[FREE; 2]), |nl, row| nl.equation(&[], row));
        nl.start(&[1.0; 2]).assert_solution(&[2.0, 3.0]);
    }
}

#[test]
fn a_side_inequality_must_hold_and_is_named_if_it_does_not() {
    let nl = |limits| {
        Nl::new(&[POSITIVE]).condition(0, &[], "o1 o44 v0 n2").row(limits, &[(0, 1.0)], "n0")
    };
    nl("0 0.5 1").assert_solution(&[2_f64.ln()]);
    let answer = nl("1 0.5").solve();
    assert_ne!(answer.status, Status::Solved);
    assert_eq!(answer.violations[0].label, "row 2");
}

#[test]
fn slackness_may_be_a_product() {
    let n = 40;
    let mut nl = Nl::new(&vec![POSITIVE; 2 * n]);
    let planted = |i: usize| if i.is_multiple_of(3) { [0.0, 1.0] } else { [1.0 + i as f64, 0.0] };
    for i in 0..n {
        let (next, [x, y]) = ((i + 1) % n, planted(i));
        let constant = y - 3.0 * x + planted(next)[0] - x.atan();
        let terms = [(i, 3.0), (next, -1.0), (n + i, -1.0)];
        nl = nl
            .equation(&terms, &format!("o0 o49 v{i} n{constant}"))
            .equation(&[], &format!("o2 v{i} v{}", n + i));
    }
    let answer = nl.assert_solution(&(0..n).map(|i| planted(i)[0]).collect::<Vec<_>>());
    assert!(answer.conditions.iterations <= 10, "{:?}", answer.conditions.stages);
}

/// As Pyomo writes `rent ≥ 0 ⟂ output ≤ capacity` when it comes before the output's own condition.
#[test]
fn a_limit_may_take_the_variable_of_another_condition() {
    let plants = 60;
    let [output, rent, slack] = [0, 1, 2].map(|kind| move |k: usize| 1 + kind * plants + k);
    let bounds = [vec![POSITIVE], vec!["0 0 2"; plants], vec![POSITIVE; 2 * plants]].concat();
    let supply: Vec<_> = (0..plants).map(|k| (output(k), 1.0)).chain([(0, 1.0)]).collect();
    let mut nl = Nl::new(&bounds).lifted(0, &supply, "n-91");
    for k in 0..plants {
        nl = (nl.row(&format!("5 2 {}", output(k) + 1), &[(rent(k), -1.0)], "n0"))
            .condition(slack(k), &[(output(k), 1.0)], "n0")
            .row(&format!("4 {}", k + 1), &[(slack(k), 1.0), (rent(k), -1.0), (0, 1.0)], "n0");
    }
    // At a price of 30.5, thirty plants would make 60 against a demand of 60.5.
    let solution = nl.assert_solution(&[31.0]).conditions;
    assert!(solution.iterations <= 15, "{:?}", solution.stages);
}

/// The conditions of a chain of pendulums that is held to a path, in any order and with any signs.
#[test]
fn optimality_conditions_get_the_same_rows_however_they_are_ordered_and_signed() {
    let (links, mut first) = (12, None);
    let rows = (0..links).flat_map(|k| {
        let (angle, height, force) = (k, links + k, 2 * links + k);
        let (below, above) =
            (format!("v{}", height + 1), format!("v{}", force.max(2 * links + 1) - 1));
        let (below, above) = (
            if k + 1 < links { below } else { "n0".into() },
            if k > 0 { above } else { "n0".into() },
        );
        [
            format!("o0 o2 n0.3 v{angle} o2 v{force} o46 v{angle}"),
            format!("o54 3 o2 n0.{} v{height} o16 v{force} {above}", k + 1),
            format!("o54 3 v{height} o16 {below} o16 o41 v{angle}"),
        ]
    });
    let mut rows: Vec<String> = rows.collect();
    for seed in 0..8 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rows.shuffle(&mut rng);
        let signed = |nl: Nl, row| {
            nl.equation(&[], &format!("{} {row}", ["", "o16"][rng.random_range(0..2)]))
        };
        let model = rows.iter().fold(Nl::new(&vec![FREE; 3 * links]), signed).model();
        let y = model.to_ncp().unwrap().y(&vec![0.7; 3 * links]).unwrap();
        assert_eq!(&y, first.get_or_insert(y.clone()), "seed {seed}");
        assert_eq!(model.solve(&Options::default()).unwrap().status, Status::Solved);
    }
}

#[test]
fn a_repeated_expression_has_the_same_values_and_slopes() {
    let index = "o5 o0 o5 v0 n0.3 o2 n2 o5 v1 n0.3 n1.7";
    let nl = Nl::new(&[FREE; 2])
        .shared(2, &[(0, 1.0)], &format!("o44 {index}"))
        .condition(0, &[(1, 2.0)], &format!("o3 {index} o0 v2 o5 v0 n0.3"))
        .condition(1, &[], &format!("o2 {index} o44 {index}"));
    let (model, [a, b]) = (nl.model(), [0.4_f64, 0.2]);
    let (problem, index) = (model.to_ncp().unwrap(), (a.powf(0.3) + 2.0 * b.powf(0.3)).powf(1.7));
    let expected = [2.0 * b + index / (a + index.exp() + a.powf(0.3)), index * index.exp()];
    approx::assert_relative_eq!(
        problem.y(&[a, b]).unwrap().as_slice(),
        &expected[..],
        max_relative = 1e-14
    );
    assert_eq!(problem.check_jacobian(&[a, b]).unwrap(), []);
}
