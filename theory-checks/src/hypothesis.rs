//! What the statements assume. Each is decided before anything is measured.

use p0lcp::exact::RationalPath;

use crate::case::Case;
use crate::facts::allowance;
use crate::limits::length;
use crate::oracle::algebra::rationals;
use crate::reading::Halt;
use crate::verdict::{Finding, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hypothesis {
    P0,
    PMatrix,
    /// Sufficient, which is P*(τ) for some τ.
    PStar,
    /// P*(τ) for the τ of the case.
    PStarTau,
    Psd,
    Solvable,
    Unbounded,
    /// One of (d) to (g) in Proposition 2.1.
    SourceOf21,
    Condition21,
    Condition41,
    PBelowOne,
    PAtMostOne,
    PAboveOne,
    /// p < 1, or p = 1 < q.
    NormSelects,
    /// p = 2 ≤ q.
    Quadratic,
    /// q = 2 and p ≥ 1.
    LinearRate,
    QAtLeastOne,
    QIsOne,
    PositiveC,
    PositiveH,
    /// What Step 1 asks.
    StartInside,
    /// The bound on β in Theorem 4.1.
    NewtonBeta,
    BetaAboveOffset,
    /// The bounds on c and β in Theorem 5.1(ii).
    NarrowBeta,
    /// What keeps the iterates of a P* problem bounded, for p ≥ 1.
    BoundedRun,
    /// What lets βθʳ hold the remainder of a Newton step on a nonlinear f.
    RoomForCurvature,
    /// x⁰ = 0 and a large y⁰, as in Remark 5.1.
    ZeroStart,
}

use Hypothesis::*;

impl Hypothesis {
    pub fn name(self) -> &'static str {
        match self {
            P0 => "M is P0",
            PMatrix => "M is P",
            LinearRate => "q = 2 and p ≥ 1",
            PStar => "M is P*",
            PStarTau => "M is P*(τ)",
            Psd => "M is PSD",
            Solvable => "S is not empty",
            Unbounded => "S is unbounded",
            SourceOf21 => "one of (d) to (g)",
            Condition21 => "Condition 2.1",
            Condition41 => "Condition 4.1",
            PBelowOne => "p < 1",
            PAtMostOne => "p ≤ 1",
            PAboveOne => "p > 1",
            NormSelects => "p < 1, or p = 1 < q",
            Quadratic => "p = 2 ≤ q",
            QAtLeastOne => "q ≥ 1",
            QIsOne => "q = 1",
            PositiveC => "c > 0",
            PositiveH => "h > 0",
            StartInside => "the start lies in N(β, θ⁰)",
            NewtonBeta => "β > 2‖a^(q/2)‖ + ‖(b, c)‖",
            BetaAboveOffset => "β > ‖(b, c)‖",
            NarrowBeta => "c is large and β is small",
            BoundedRun => "p = 1, or p > 1 with a large c and a small β",
            RoomForCurvature => "b = c = 0, or r < 2",
            ZeroStart => "x⁰ = 0 and y⁰ is large",
        }
    }

    /// Whether b, c, β or the start can make it true.
    pub fn is_about_offsets_or_start(self) -> bool {
        matches!(
            self,
            PositiveC
                | PositiveH
                | StartInside
                | NewtonBeta
                | BetaAboveOffset
                | NarrowBeta
                | BoundedRun
                | RoomForCurvature
                | ZeroStart
        )
    }

    /// Whether it is true of `case`, or why that is not known.
    pub fn decide(self, case: &Case) -> Result<bool, Halt> {
        let Case { p, q, .. } = *case;
        Ok(match self {
            P0 => case.facts().is_p0()?,
            PMatrix => P0.decide(case)? && case.facts().is_p()?,
            LinearRate => q == 2.0 && p >= 1.0,
            PStar => case.facts().is_sufficient()?,
            // Only the bounds of the paper's own form use τ.
            PStarTau if !case.is_standard() => PStar.decide(case)?,
            PStarTau => case.facts().is_p_star(case.tau)?,
            Psd => case.facts().is_psd()?,
            Solvable => case.facts().is_solvable()?,
            Unbounded => Solvable.decide(case)? && !case.facts().is_bounded()?,
            SourceOf21 => {
                (Solvable.decide(case)? && case.facts().is_bounded()?) || meets_d_e_or_f(case)?
            }
            Condition21 => meets_condition_2_1(case)?,
            Condition41 => case.facts().is_nondegenerate()?,
            PBelowOne => p < 1.0,
            PAtMostOne => p <= 1.0,
            PAboveOne => p > 1.0,
            NormSelects => p < 1.0 || (p == 1.0 && q > 1.0 && case.f.is_none()),
            Quadratic => p == 2.0 && q >= 2.0,
            QAtLeastOne => q >= 1.0,
            QIsOne => q == 1.0,
            PositiveC => case.c.iter().all(|c| *c > 0.0),
            PositiveH => {
                let (b, c) = (rationals(&case.b), rationals(&case.c));
                let product = case.exact().times(&b);
                product.into_iter().zip(b).zip(c).all(|((m_b, b), c)| c * 2 + m_b > b)
            }
            StartInside => exceeds(case.beta(), case.least_beta())?,
            NewtonBeta => exceeds(case.beta(), case.least_newton_beta())?,
            BetaAboveOffset => exceeds(case.beta(), case.offset())?,
            NarrowBeta => exceeds(case.largest_narrow_beta(), case.beta())?,
            BoundedRun if p <= 1.0 => p == 1.0,
            BoundedRun if case.is_standard() => NarrowBeta.decide(case)?,
            BoundedRun => Solvable.decide(case)? && case.facts().is_bounded()?,
            RoomForCurvature => case.offset() == 0.0 || case.r < 2.0,
            ZeroStart => {
                let is_large = case.y0.iter().zip(&case.d).all(|(y, d)| *y >= 15.0 + d.abs());
                is_large && length(&case.x0) == 0.0
            }
        })
    }
}

/// A nonempty bounded S implies it, and for p > 1 nothing less does. For p ≤ 1 so does a solvable P*
/// problem. Beyond the paper's form, these two stand for the condition.
fn meets_condition_2_1(case: &Case) -> Result<bool, Halt> {
    let facts = case.facts();
    if !facts.is_solvable()? {
        return Ok(false);
    } else if case.p <= 1.0 && facts.is_sufficient() == Ok(true) {
        return Ok(true);
    }
    match facts.is_bounded() {
        Ok(is_bounded) if is_bounded || case.p > 1.0 => Ok(is_bounded),
        _ if case.q >= 1.0 && case.is_standard() && has_diverging_path(case) => Ok(false),
        Ok(_) => Err(Halt::undecided(
            "S is unbounded, the problem is not known to be P*, and no path is proved to diverge",
        )),
        open => open,
    }
}

/// The condition bounds every N(β, θ), and so the path of every c. The library proves the exponents.
fn has_diverging_path(case: &Case) -> bool {
    let diverges = |shift: f64| {
        let c: Vec<f64> = case.c.iter().map(|c| c + shift).collect();
        let path = RationalPath::from_decimals(
            case.exact().data().into(),
            &case.a,
            &case.b,
            &c,
            case.p,
            case.q,
        );
        let limit =
            path.ok()?.limit(allowance()).ok().filter(|limit| limit.are_exponents_proved)?;
        Some(limit.exponents?.x.iter().any(|exponent| *exponent < 0))
    };
    [0.0, -8.0, 8.0].into_iter().any(|shift| diverges(shift) == Some(true))
}

/// R0, or P* with a strictly feasible point, or P.
pub(crate) fn meets_d_e_or_f(case: &Case) -> Result<bool, Halt> {
    case.is_enumerable()?;
    let (exact, homogeneous) = (case.exact(), Case::new(&case.m, &vec![0.0; case.n()]).exact());
    Ok(exact.not_p().is_none()
        || homogeneous.solutions().is_bounded()
        || (exact.solutions().strictly_feasible && exact.is_sufficient()))
}

/// Norms are irrational, so a tie within the rounding of doubles is left open.
fn exceeds(left: f64, right: f64) -> Result<bool, Halt> {
    let is_clear = (left - right).abs() > 1e-14 * (left.abs() + right.abs());
    is_clear.then_some(left > right).ok_or(Halt::undecided("doubles cannot tell its sides apart"))
}

/// Why a statement with these hypotheses cannot be judged on `case`, if it cannot.
pub fn obstacle(hypotheses: &[Hypothesis], case: &Case) -> Option<Finding> {
    let mut open = None;
    for hypothesis in hypotheses {
        let name = match case.f {
            Some(_) => hypothesis.name().replace("M is", "f is").replace("PSD", "monotone"),
            None => hypothesis.name().into(),
        };
        match hypothesis.decide(case) {
            Ok(true) => {}
            Ok(false) => {
                let reason = format!("the hypothesis \"{name}\" is false");
                return Some(Finding::unmeasured(Verdict::NotApplicable, reason));
            }
            Err(why) => _ = open.get_or_insert(format!("the hypothesis \"{name}\" is open: {why}")),
        }
    }
    open.map(|reason| Finding::unmeasured(Verdict::Undecided, reason))
}
