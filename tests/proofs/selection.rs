use approx::assert_abs_diff_eq;
use p0lcp::{Lcp, Method, Selected, Selection};

use crate::{NONE, csizmadia, lcp, solve};

fn choose(problem: &Lcp, selection: Selection) -> (Vec<f64>, Selected) {
    let solution = solve(problem, |options| options.select = Some(selection));
    (solution.x.as_slice().into(), solution.selected.unwrap())
}

/// Three legs under one load of 3.
fn legs() -> Lcp {
    lcp([[1.0; 3]; 3], [-3.0; 3])
}

#[test]
fn the_least_norm_respects_bounds() {
    let problem = legs().with_bounds(&[-NONE, 0.0, 2.0], &[NONE, 0.25, 9.0]).unwrap();
    let (x, selected) = choose(&problem, Selection::LeastNorm);
    assert_abs_diff_eq!(x[..], [0.75, 0.25, 2.0], epsilon = 1e-9);
    assert_eq!((selected.i, selected.unique, selected.caveat), (vec![0, 1, 2], Some(false), None));
    let (x, _) = choose(&problem, Selection::MaxComplementary);
    assert!(x[1] > 1e-3 && x[1] < 0.249 && x[2] > 2.001, "{x:?}");
}

#[test]
fn bounds_can_leave_one_degenerate_solution() {
    let problem = legs().with_bounds(&[0.0, 0.0, 1.0], &[1.0; 3]).unwrap();
    let (x, selected) = choose(&problem, Selection::MaxComplementary);
    assert_eq!((x, selected.unique), (vec![1.0; 3], Some(true)));
    assert_eq!((selected.i, selected.j, selected.k), (vec![], vec![2], vec![0, 1]));
}

#[test]
fn the_choice_follows_either_method_and_keeps_its_bits() {
    for (method, bits) in
        [(Method::Paper, None), (Method::Fast, Some(200)), (Method::Paper, Some(200))]
    {
        let solution = solve(&legs(), |options| {
            (options.method, options.bits) = (method, bits);
            (options.select, options.weights) =
                (Some(Selection::LeastNorm), Some(vec![1.0, 2.0, 2.0]));
        });
        assert_abs_diff_eq!(solution.x.as_slice(), &[1.5, 0.75, 0.75][..], epsilon = 1e-7);
        assert_eq!(solution.bits, bits.unwrap_or(53));
    }
}

#[test]
fn separate_solutions_get_a_caveat_and_no_claim_of_uniqueness() {
    let (_, selected) = choose(&lcp([[1.0, 2.0], [2.0, 1.0]], [-1.0, -1.0]), Selection::LeastNorm);
    assert!(selected.caveat.unwrap().contains("not known to be sufficient"));
    assert_eq!(selected.unique, None);
}

#[test]
fn a_p_matrix_has_one_solution_however_ill_conditioned() {
    let (x, selected) = choose(&csizmadia(50), Selection::LeastNorm);
    assert_eq!((selected.i.len(), selected.unique, selected.caveat), (50, Some(true), None));
    assert_abs_diff_eq!(x[10], 1024.0, epsilon = 1e-6);
}

#[test]
fn the_empty_problem_has_one_solution() {
    assert_eq!(choose(&lcp([], []), Selection::LeastNorm).1.unique, Some(true));
}

#[test]
fn a_matrix_that_is_singular_only_to_doubles_has_one_solution() {
    let (_, selected) = choose(&crate::hilbert(), Selection::LeastNorm);
    assert_ne!(selected.unique, Some(false));
}

#[test]
fn nearly_dependent_rows_do_not_blur_the_least_norm() {
    // The third variable is tied to the others by a singular value near 1e-7.
    let problem = lcp(
        [[1.0, 1.0, 1.0], [1.0, 1.0, 1.0], [1.0, 1.0, 1.0 + 0.5_f64.powi(23)]],
        [-3.0, -3.0, -3.0 - 0.5_f64.powi(22)],
    );
    let (x, selected) = choose(&problem, Selection::LeastNorm);
    assert_abs_diff_eq!(x[..], [0.5, 0.5, 2.0], epsilon = 1e-7);
    assert_eq!((selected.unique, selected.caveat), (Some(false), None));
}
