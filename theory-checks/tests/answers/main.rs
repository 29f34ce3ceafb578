//! The solver's statuses, proofs, choices and classes, against the exact oracles.
//!
//! Each campaign is short by default. `P0LCP_FULL=1` runs its full count.

mod classes;
mod draw;
mod selections;
mod sets;
mod statuses;

use std::time::Duration;

/// More than any proof here needs.
const TIME: Duration = Duration::from_secs(600);

fn is_full() -> bool {
    std::env::var_os("P0LCP_FULL").is_some_and(|value| value != "0")
}

/// Runs `check` on each seed, and fails with the seeds that it faults.
fn campaign(quick: u64, full: u64, mut check: impl FnMut(u64) -> Result<(), String>) {
    let count = if is_full() { full } else { quick };
    let fault = |seed: u64| check(seed).err().map(|fault| format!("seed {seed}: {fault}"));
    let faults: Vec<String> = (0..count).filter_map(fault).collect();
    let shown = faults[..faults.len().min(10)].join("\n");
    assert!(faults.is_empty(), "{} of {count} failed\n{shown}", faults.len());
}

fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}
