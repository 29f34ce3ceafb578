//! For each statement, the parameters that are chosen where the owner of a problem fixes none.

use super::iterates::{self, Judge};
use super::settings::Settings;
use crate::prelude::*;

#[derive(Clone, Copy)]
pub struct Plan {
    pub statement: &'static str,
    pub p: f64,
    pub q: f64,
    pub regime: Regime,
    /// How a history is judged, if the statement is about iterates.
    pub judge: Option<Judge>,
}

/// How b, c, β and the start are chosen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Regime {
    /// As in section 6. The statement is about each iterate, and not about a limit.
    Any,
    /// As in section 6. The statement is about the path.
    Path,
    /// The same with h > 0.
    PositiveH,
    /// With a β for [`long_run`].
    Wide,
    /// With a β above the bound of Theorem 4.1.
    Newton,
    /// With a β for [`selected`].
    Selecting,
    /// With the c and β of Theorem 5.1(ii).
    Narrow,
    /// With a start on the path and a modest β, for p = q = 1.
    Centred,
}

const fn plan(
    statement: &'static str,
    p: f64,
    q: f64,
    regime: Regime,
    judge: Option<Judge>,
) -> Plan {
    Plan { statement, p, q, regime, judge }
}

#[rustfmt::skip]
pub const PLANS: &[Plan] = {
    use {Regime::*, iterates::*};
    &[
        plan("Invariant: neighbourhood membership", 2.0, 3.0, Any, Some(stay_inside)),
        plan("Invariant: monotone theta", 2.0, 3.0, Any, Some(lower_theta)),
        plan("Invariant: nonsingular Jacobian", 2.0, 3.0, Any, Some(have_jacobians)),
        plan("Invariant: eventual Newton steps", 2.0, 3.0, Newton, Some(end_fast)),
        plan("Invariant: least-norm limit", 0.5, 3.0, Selecting, Some(end_at_least_norm)),
        plan("Invariant: maximally complementary limit", 2.0, 1.0, Narrow, Some(show_supports)),
        plan("Invariant: neighbourhood membership (fast)", 2.0, 3.0, Any, None),
        plan("Invariant: monotone theta (fast)", 2.0, 3.0, Any, None),
        plan("Invariant: nonsingular Jacobian (fast)", 2.0, 3.0, Any, None),
        plan("Theorem 2.1(i)", 2.0, 3.0, Path, None),
        plan("Theorem 2.1(ii)", 2.0, 3.0, Path, None),
        plan("Theorem 2.2(i)", 1.0, 3.0, Path, None),
        plan("Theorem 2.2(ii)", 2.0, 3.0, Regime::PositiveH, None),
        plan("Theorem 2.3(i)", 0.5, 3.0, Path, None),
        plan("Theorem 2.3(ii)", 2.0, 1.0, Regime::PositiveH, None),
        plan("Theorem 3.1", 2.0, 3.0, Wide, Some(stay_bounded)),
        plan("Theorem 3.2", 2.0, 3.0, Wide, Some(end_in_s)),
        plan("Iteration bound", 2.0, 2.0, Any, None),
        plan("Theorem 4.1", 2.0, 3.0, Newton, Some(end_fast)),
        plan("Theorem 5.1(i)", 1.0, 3.0, Wide, Some(keep_the_first_bound)),
        plan("Theorem 5.1(ii)", 2.0, 3.0, Narrow, Some(keep_the_second_bound)),
        plan("Theorem 5.2(i)", 0.5, 3.0, Selecting, Some(end_small)),
        plan("Theorem 5.2(ii)", 2.0, 1.0, Narrow, Some(keep_supports)),
        plan("Theorem 5.3", 0.5, 3.0, Selecting, Some(end_at_least_norm)),
    ]
};

/// For a history these have the judge of an invariant, so they are answered only by name.
pub const TWINS: [&str; 2] = ["Theorem 4.1", "Theorem 5.3"];

impl Plan {
    /// Beyond the paper's form no c and β are known to bound a run, but p = 1 does.
    pub fn suited_to(self, case: &Case) -> Self {
        match self.regime {
            Regime::Narrow if !case.is_standard() => {
                Self { p: 1.0, regime: Regime::Centred, ..self }
            }
            _ => self,
        }
    }

    pub fn row(&self) -> &'static Row {
        let is_meant =
            |row: &&Row| row.statement == self.statement && row.kind != Kind::Counterexample;
        crate::rows().find(is_meant).expect("each plan names a row")
    }
}

impl Regime {
    /// `case` with what `fixed` leaves open chosen, and the choices that a reader would not expect.
    pub fn prepare(self, mut case: Case, fixed: &Settings) -> (Case, Vec<String>) {
        let mut remarks = Vec::new();
        let may_move = fixed.x0.is_none() && fixed.y0.is_none();
        let offset =
            if matches!(self, Self::Selecting | Self::Narrow | Self::Centred) { 0.0 } else { 1.0 };
        case = fixed.over(case.with_offsets(offset, offset));
        if self == Self::PositiveH {
            case = fixed.over(case.with_positive_h());
        }
        // The regularization moves G by θᵖ‖x‖, so the room must grow with x.
        let room = (case.gauge.unit / 10.0).max(1.0);
        if self == Self::Narrow && fixed.c.is_none() {
            // Each step cuts θ by less than 2 / ‖M − I‖. Dividing M and d together keeps S.
            let power = case.matrix().norm().max(1.0).log2().ceil();
            if power > 0.0 && fixed.beta.is_none() && may_move {
                remarks.push(format!("M and d were divided by 2^{power}"));
                case = case.divided(power.exp2());
            }
            let (case_h, spread) = (case.h(), 1.0 + case.distance_from_identity() / 2.0);
            let half: Vec<f64> = case_h.iter().zip(&case.c).map(|(h, c)| h - c).collect();
            // As in `narrow_at_any_scale`, for the entries that q = 1 is slow to tell from 0.
            let least = if case.q < 2.0 { least_support(&case) } else { 0.05 };
            let beta = fixed.beta.unwrap_or((8.0 * room).max(0.4 / least));
            case.c.fill(length(&half) + 2.0 * spread * beta);
        }
        let margin = match self {
            Self::Any | Self::Path | Self::PositiveH | Self::Narrow => 100.0,
            Self::Centred => (100.0 * room).max(0.5 / least_support(&case)),
            Self::Wide => wide_margin(&case) * room,
            Self::Newton => (100.0 * room).max(1.01 * case.least_newton_beta()),
            Self::Selecting => selecting_margin(&case) * room,
        };
        let narrow =
            Some(self).filter(|it| *it == Self::Narrow).map(|_| 0.9 * case.largest_narrow_beta());
        let beta = fixed.beta.or(narrow.filter(|beta| *beta > 0.0));
        let is_run = !matches!(self, Self::Path | Self::PositiveH);
        let is_outside = beta.is_some_and(|beta| beta < case.least_beta());
        if is_run && may_move && (is_outside || case.gauge.depth > 1 || self == Self::Centred) {
            remarks.push("started on the path".into());
            case = case.on_path(margin);
        }
        if case.gauge.depth > 1 {
            remarks.push(format!("taken to depth {} in multiprecision", case.gauge.depth));
        }
        // Beside a huge β the margin would round away.
        let wide = || case.least_beta() + margin.max(1e-9 * case.least_beta());
        (Case { beta: Some(beta.unwrap_or_else(wide)), ..case }, remarks)
    }
}
