//! Under Theorem 5.2(ii), a run in doubles ends with the supports I and J of the whole solution set.

use crate::prelude::*;

/// At the last θ, an entry that vanishes in the limit is below this and any other is above it.
const THRESHOLD: f64 = 1e-6;

pub const ROWS: &[Row] = &[Row {
    statement: "Invariant: maximally complementary limit",
    kind: Kind::Check,
    claim: "for P*, p = 2, q = 1 and a small β, Algorithm 2.1 in doubles ends with the exact I and J",
    // Entries in K fall like √θ, at a cost of 1/√θ iterations. Theorem 5.2(ii) covers them.
    cases: || {
        let problems = solvable_p_star().prop_filter("K is empty", is_strictly_complementary);
        with_parameters(problems, &[(2.0, 1.0)]).prop_map(narrow).boxed()
    },
    check: has_the_exact_supports,
    controls: &[Control {
        what: "q = 3, which ends at a vertex",
        run: || {
            has_the_exact_supports(&narrow(Case::new(&[[1.0, 2.0], [2.0, 4.0]], &[-1.0, -2.0])))
        },
    }],
}];

fn has_the_exact_supports(case: &Case) -> Outcome {
    let (partition, n) = (solutions(case)?.partition, case.n());
    let z = doubles(&last(&run_in_doubles(case, down_to(1e-11))?).z);
    let is_positive =
        |k: usize| if k < n { partition.i.contains(&k) } else { partition.j.contains(&(k - n)) };
    let (kept, lost): (Vec<usize>, Vec<usize>) = (0..2 * n).partition(|&k| is_positive(k));
    let kept = kept.iter().map(|&k| Reading::above("least of x_I and y_J", z[k], THRESHOLD));
    let lost = lost.iter().map(|&k| Reading::at_most("largest other entry", z[k].abs(), THRESHOLD));
    Ok(kept.chain(lost).collect())
}
