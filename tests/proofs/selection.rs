use approx::assert_abs_diff_eq;
use nalgebra::{DMatrix, DVector};
use p0lcp::{Lcp, Method, Selected, Selection};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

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
    let (_, selected) =
        choose(&lcp([[1.0, 2.0], [2.0, 1.0]], [-1.0, -1.0]), Selection::MaxComplementary);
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

/// M = TᵀWT with W definite, so the solutions are the x ≥ 0 that are 0 on J and have one Tx.
struct Planted {
    m: DMatrix<f64>,
    d: DVector<f64>,
    /// For the least norm, that solution. Otherwise a maximally complementary one, with y.
    x: DVector<f64>,
    y: DVector<f64>,
    selection: Selection,
    /// What takes x back to the units in which it was planted.
    units: DVector<f64>,
}

impl Planted {
    /// W ranges over `stiff` digits, and x over `wide` ones. All data are integers.
    fn new(seed: u64, n: usize, stiff: i32, wide: i32) -> Self {
        let (rng, rank) = (&mut ChaCha8Rng::seed_from_u64(seed), n / [6, 3, 2][seed as usize % 3]);
        let mut draw = |rows, columns, low: i32, high: i32| {
            DMatrix::from_fn(rows, columns, |_, _| f64::from(rng.random_range(low..=high)))
        };
        let (mut t, kind, upper) =
            (draw(rank, n, -2, 2), draw(n, 1, 0, 9), draw(rank, rank, -1, 1));
        let stiffness = draw(rank, 1, 0, stiff).map(|digits| 10_f64.powf(digits).round());
        let w = DMatrix::from_diagonal(&stiffness.column(0)) + &upper - upper.transpose();
        let sizes =
            draw(n, 1, 1, 8).zip_map(&draw(n, 1, 0, wide), |x, e| x * 10_f64.powf(e).round());
        let y = DVector::from_fn(n, |i, _| if kind[i] >= 7.0 { kind[i] } else { 0.0 });
        let (selection, x) = if seed.is_multiple_of(2) {
            let pull = t.transpose() * draw(rank, 1, -2, 2);
            let x = DVector::from_fn(n, |i, _| if y[i] == 0.0 { pull[i].max(0.0) } else { 0.0 });
            (Selection::LeastNorm, x)
        } else {
            // This row of Tx is 0, which keeps K at 0.
            t.row_mut(0).copy_from(&kind.map(|kind| f64::from(kind == 6.0)).transpose());
            let x = DVector::from_fn(n, |i, _| if kind[i] < 6.0 { sizes[i] } else { 0.0 });
            (Selection::MaxComplementary, x)
        };
        let m = t.transpose() * w * t;
        Self { d: &y - &m * &x, m, x, y, selection, units: DVector::repeat(n, 1.0) }
    }

    /// Changes the units of x and y by up to 10^`digits`, which also rounds the data.
    fn in_other_units(mut self, seed: u64, digits: [f64; 2]) -> Self {
        let (rng, n) = (&mut ChaCha8Rng::seed_from_u64(!seed), self.d.len());
        let [columns, rows] =
            digits.map(|e| DVector::from_fn(n, |_, _| 10_f64.powf(rng.random_range(-e..=e))));
        self.m = self.m.map_with_location(|i, j, m| rows[i] * m * columns[j]);
        Self { d: self.d.component_mul(&rows), units: columns, ..self }
    }

    /// Adds a copy whose x is `factor` times as large. Only the first copy's x is judged.
    fn beside_a_larger(self, factor: f64) -> Self {
        let n = self.d.len();
        let twice = |v: &DVector<f64>, by: f64| {
            DVector::from_fn(2 * n, |i, _| v[i % n] * if i < n { 1.0 } else { by })
        };
        Self {
            m: DMatrix::identity(2, 2).kronecker(&self.m),
            d: twice(&self.d, factor),
            x: twice(&self.x, 1.0),
            y: twice(&self.y, 1.0),
            units: twice(&self.units, 1.0 / factor),
            ..self
        }
    }

    /// Whether the selection is right, and whether it has a caveat.
    fn judge(&self) -> (bool, bool) {
        let solution = solve(&Lcp::new(&self.m, &self.d).unwrap(), |options| {
            options.select = Some(self.selection);
            let weights = self.units.iter().map(|unit| unit * unit).collect();
            options.weights = (self.selection == Selection::LeastNorm).then_some(weights);
        });
        let (x, selected) = (solution.x.component_mul(&self.units), solution.selected.unwrap());
        let support = |v: &DVector<f64>| (0..v.len()).filter(|&i| v[i] > 0.0).collect::<Vec<_>>();
        let is_right = match self.selection {
            Selection::LeastNorm => (&x - &self.x).amax() <= 1e-6 * self.x.amax().max(1.0),
            _ => {
                [&selected.i, &support(&x)] == [&support(&self.x); 2]
                    && selected.j == support(&self.y)
            }
        };
        (is_right, selected.caveat.is_some())
    }
}

#[test]
fn planted_selections_are_right_without_a_caveat() {
    for (seed, n) in (0..12).zip([20, 20, 60, 60].into_iter().cycle()) {
        let families = [
            ("plain", Planted::new(seed, n, 0, 0)),
            ("stiff", Planted::new(seed, n, 6, 0)),
            ("wide", Planted::new(seed, n, 0, 6)),
            ("rounded", Planted::new(seed, n, 3, 0).in_other_units(seed, [0.3, 0.3])),
            ("scaled rows", Planted::new(seed, n, 0, 0).in_other_units(seed, [0.0, 3.0])),
            ("other units", Planted::new(seed, n, 0, 0).in_other_units(seed, [3.0, 3.0])),
            ("beside", Planted::new(seed, n, 0, 0).beside_a_larger(1e10)),
        ];
        for (name, planted) in families {
            assert_eq!(planted.judge(), (true, false), "{name}, seed {seed}, n = {n}");
        }
    }
}

#[test]
fn what_rounding_has_blurred_gets_a_caveat() {
    let mut caveats = 0;
    for seed in 0..12 {
        let planted = Planted::new(seed, 30, 11, 0).in_other_units(seed, [0.3, 0.0]);
        let (is_right, has_caveat) = planted.judge();
        assert!(is_right || has_caveat, "seed {seed}");
        caveats += usize::from(has_caveat);
    }
    assert!(caveats > 0);
}

#[test]
fn a_wrong_planted_selection_would_be_noticed() {
    for seed in 0..2 {
        let mut planted = Planted::new(seed, 20, 0, 0);
        let largest = planted.x.imax();
        planted.x[largest] = 0.0;
        assert_eq!(planted.judge(), (false, false));
    }
}

#[test]
fn a_matrix_that_is_monotone_only_in_the_limit_is_not_sufficient() {
    // Its last row may be scaled towards 0, but (1, −1, −1/2) shows that it is not sufficient.
    let block = nalgebra::dmatrix![1.0, 1.0, 0.0; 1.0, 1.0, 0.0; 1.0, 0.0, 1.0];
    let m = DMatrix::identity(5, 5).kronecker(&block);
    let (_, selected) = choose(&Lcp::new(m, &[-1.0; 15]).unwrap(), Selection::MaxComplementary);
    assert!(selected.caveat.unwrap().contains("not known to be sufficient"));
}
