//! Answers to problems, against what was planted in them, or is proved of them in rationals.

#[path = "../../tests/truth/case.rs"]
mod case;
#[path = "../../tests/truth/rational.rs"]
mod rational;

use case::{Case, Recipe, Verdict};
use rational::{Kind, Known};

use super::draw::Draw;

/// No answer is false, whatever the units, the order, the company and the huge bounds.
pub fn truth(bytes: &[u8]) {
    let mut draw = Draw(bytes);
    let seed = u64::from_le_bytes(std::array::from_fn(|_| draw.byte()));
    let recipe = Recipe::draw(|count| draw.below(count), seed);
    if let Some(&kind) =
        draw.below(2 * Kind::ALL.len()).checked_sub(Kind::ALL.len()).map(|k| &Kind::ALL[k])
    {
        let known = Known::new(kind, seed);
        let verdict = known.judge(&known.solve());
        return assert!(
            !matches!(verdict, Verdict::False(_)),
            "{verdict:?}: {kind:?}, seed {seed}"
        );
    }
    let case = Case::new(recipe);
    let solution = p0lcp::solve(&case.problem).expect("the options are the default");
    let verdict = case.judge(&solution);
    assert!(!matches!(verdict, Verdict::False(_)), "{verdict:?}: {recipe:?}");
}
