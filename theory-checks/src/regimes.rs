//! Settings under which a run of bounded length decides a claim about its limit.

use p0lcp::Step;

use crate::case::Case;
use crate::limits::least_support;
use crate::literal::norm;
use crate::reading::Halt;
use crate::watch::{Goal, Visit, down_to, last, opening, run};

pub const EARLY_BITS: u32 = 512;

/// Pairs (p, q) with p < 1.
pub const BELOW_ONE: &[(f64, f64)] = &[(0.5, 3.0), (0.5, 2.0), (0.75, 3.0), (0.25, 1.0)];

/// The first iterates, which exist for every P0 problem.
pub fn early_iterates(case: &Case) -> Result<Vec<Visit>, Halt> {
    run(case, EARLY_BITS, opening(1e-8, 15))
}

/// Lowering θ moves G by about θʳ for this r. Once that exceeds βθ, progress is sublinear.
fn rate(case: &Case) -> f64 {
    case.p.min(case.q / 2.0).min(1.0)
}

/// The θ at which θʳ is 1e-20.
fn depth(case: &Case) -> f64 {
    case.gauge.deep(1e-20_f64.powf(1.0 / rate(case)).min(1e-20))
}

/// The margin of β with which progress is at least linear all through [`long_run`].
pub fn wide_margin(case: &Case) -> f64 {
    100.0 * depth(case).powf(rate(case) - 1.0)
}

pub fn wide_enough(case: Case) -> Case {
    let margin = wide_margin(&case);
    case.with_margin(margin)
}

pub fn long_run(case: &Case) -> Result<Vec<Visit>, Halt> {
    run(case, 384, down_to(depth(case)))
}

/// The θ at which θᵖ is 1e-9.
fn selection_depth(case: &Case) -> f64 {
    case.gauge.deep(1e-9_f64.powf(1.0 / case.p))
}

/// The same for [`selected`].
pub fn selecting_margin(case: &Case) -> f64 {
    10.0 * selection_depth(case).powf(case.p - 1.0)
}

/// With a β for [`selected`]. The offsets fade like θ^(1−p), so above p = ½ they are dropped.
pub fn selecting(case: Case) -> Case {
    let margin = selecting_margin(&case);
    if case.p > 0.5 { case.with_offsets(0.0, 0.0) } else { case }.with_margin(margin)
}

/// θ has come down to `theta` and the last steps were full centering steps, since only these move
/// along S. If x has come to 0 there is nothing to choose, and Newton steps go on for ever.
pub fn settled_at(theta: f64) -> impl Goal {
    move |visits: &[Visit]| {
        let is_full = |visit: &Visit| visit.step == Step::Centering && visit.length == 1.0;
        let is_centred = visits.iter().rev().take(3).all(is_full);
        last(visits).theta <= theta && (is_centred || norm(last(visits).x()) < 1e-7)
    }
}

/// A run with p < 1, until it has settled.
pub fn selected(case: &Case) -> Result<Vec<Visit>, Halt> {
    run(case, 256, settled_at(selection_depth(case)))
}

/// With the c and β of Theorem 5.1(ii), and a start on the path. Each step cuts θ by about
/// β / ‖c‖ < 2 / ‖M − I‖, so M is normalized first.
pub fn narrow(case: Case) -> Case {
    with_c_above(case.normalized(), 20.0)
}

/// The same with a c that suits the problem. Until θ is below the square of the least positive
/// entry, that entry looks degenerate and each step cuts θ by only β√θ, so β must be its inverse.
pub fn narrow_at_any_scale(case: Case) -> Case {
    let case = case.normalized().remembering();
    let least = least_support(&case);
    with_c_above(case, 1.0 / least)
}

fn with_c_above(mut case: Case, lift: f64) -> Case {
    case.c.iter_mut().for_each(|c| *c += lift);
    let beta = 0.9 * case.largest_narrow_beta();
    case.on_path(beta)
}
