//! Judges a saved conflict by exact pivoting, with nothing of the search that found it.

use std::time::Duration;

use p0lcp::Model;
use p0lcp::exact::Proof;
use p0lcp::program::Program;
use serde_json::Value;

const NONE: f64 = f64::INFINITY;

/// Whether all that `conflict` says of an unnamed `model` is true.
pub fn is_true(model: &Model, conflict: &Value) -> bool {
    let lcp = model.lcp().expect("the model is linear");
    let limits = |excuses: &[f64], none: f64| -> Vec<f64> {
        excuses.iter().zip(lcp.d()).map(|(it, d)| if it.is_finite() { none } else { -d }).collect()
    };
    let (a, rows, bounds) = match model.program() {
        Some(program) => (program.a(), program.row_limits(), program.bounds()),
        None => (
            lcp.m().to_sparse(),
            [limits(lcp.upper(), -NONE), limits(lcp.lower(), NONE)],
            [lcp.lower().into(), lcp.upper().into()],
        ),
    };
    let indices = |key: &str, count: usize| -> Option<Vec<usize>> {
        let index = |it: &Value| (0..count).find(|&i| it.as_f64() == Some((i + 1) as f64));
        conflict[key].as_array()?.iter().map(index).collect()
    };
    let (Some(in_rows), Some(in_bounds)) =
        (indices("rows", a.nrows()), indices("bounds", a.ncols()))
    else {
        return false;
    };
    let is_feasible = |left_out: Option<usize>| {
        let open = |n: usize| [vec![-NONE; n], vec![NONE; n]];
        let (mut own_rows, mut own_bounds) = (open(a.nrows()), open(a.ncols()));
        for (side, other) in ["upper", "lower"].into_iter().enumerate() {
            for (_, &i) in in_rows.iter().enumerate().filter(|it| Some(it.0) != left_out) {
                own_rows[side][i] = rows[side][i];
            }
            for (k, &j) in in_bounds.iter().enumerate() {
                if Some(in_rows.len() + k) != left_out && conflict["sides"][k] != other {
                    own_bounds[side][j] = bounds[side][j];
                }
            }
        }
        let program = Program::minimize(&vec![0.0; a.ncols()])
            .and_then(|it| it.with_constraints(&a, &own_rows[0], &own_rows[1]))
            .and_then(|it| it.with_bounds(&own_bounds[0], &own_bounds[1]));
        let exact =
            program.and_then(Model::try_from).and_then(|it| it.exact()).expect("it is valid");
        matches!(
            exact.decide(Duration::from_secs(600)).expect("it is monotone"),
            Proof::Solution(_)
        )
    };
    let is_irreducible = || (0..in_rows.len() + in_bounds.len()).all(|k| is_feasible(Some(k)));
    conflict["sides"].as_array().is_none_or(|sides| sides.len() == in_bounds.len())
        && !is_feasible(None)
        && (conflict["irreducible"] != true || is_irreducible())
}
