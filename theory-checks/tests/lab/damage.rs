//! True histories hold, and damaged ones do not.

use std::collections::BTreeMap;

use theory_checks::damage::attack;

#[test]
fn no_damaged_history_holds_in_a_row_that_it_violates() {
    let seeds = 40;
    let (mut held, mut caught) = (BTreeMap::new(), BTreeMap::new());
    for seed in 0..seeds {
        let attack = attack(seed, 20).unwrap_or_else(|finding| panic!("{finding}"));
        attack.held.into_iter().for_each(|row| *held.entry(row).or_insert(0) += 1);
        attack.caught.into_iter().for_each(|kind| *caught.entry(kind).or_insert(0) += 1);
    }
    println!("{held:#?}\n{caught:#?}");
    // Judges that let nothing hold would pass the rest.
    for row in [
        "Theorem 3.2",
        "Invariant: eventual Newton steps",
        "Invariant: least-norm limit",
        "Invariant: maximally complementary limit",
    ] {
        assert!(held.get(row).is_some_and(|count| *count >= seeds / 20), "{row}");
    }
    assert_eq!(caught.len(), 19, "each of the 12 fields and the 7 endings");
}
