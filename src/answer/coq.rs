//! A saved certificate as a file that Coq checks with nothing but its standard library.

use std::time::Duration;

use rug::{Integer, Rational};

use super::{Certificate, Claim};
use crate::Status;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::exact::Proof;
use crate::exact::check::whole;
use crate::exact::enclosure::Test;
use crate::model::Model;
use crate::problem::LcpData;
use crate::program::Part;

/// The statements, the checker and the proof that it is sound.
const CHECKER: &str = include_str!("certificate.v");

/// The same for an enclosure, which needs the first.
const BOX_CHECKER: &str = include_str!("enclosure.v");

/// The longest wait to learn that an enclosure holds by a test which Coq does not have.
const OTHER_TESTS: Duration = Duration::from_secs(60);

/// Coq reads a list by recursion, and a much longer one overflows its stack.
const LONGEST_LIST: usize = 200;

/// Longer integers are written as machine integers. Coq reads those ten times as fast, and a
/// literal of 40,000 bits overflows its stack.
const LONGEST_DECIMAL_BITS: u32 = 256;

const LONG: &str = "From Coq Require Import Uint63.

(** A long integer, from its digits in base 2^60. The least comes first. *)
Definition long : list int -> Z := fold_right (fun digit rest => to_Z digit + Z.shiftl rest 60)%Z 0%Z.

";

const PROGRAM: &str = "(** The input is a program. This is the LCP of its optimality conditions: \
                       the variables come first,\n    and then the multipliers. *)\n";
const CONSTRAINTS: &str = "(** The input is a program. This is the LCP of its optimality conditions \
                           for the objective 0,\n    which has a solution exactly if the constraints \
                           can be met. *)\n";

impl Model {
    /// A Coq file that compiles only if the certificate of `claim` proves its status for
    /// [the decimals](Self::exact). A false certificate gets its file too. A true enclosure gets one only
    /// if the model is linear and the H-matrix bound proves it.
    pub fn to_coq(&self, claim: &Claim) -> Result<String> {
        let refusal =
            |cause: &str| Error::Unsupported(format!("nothing for Coq to check: {cause}"));
        let Some(Certificate { proof, feasible }) = claim.certificate() else {
            return Err(refusal(match claim.status() {
                Status::NoSolution => "the status `no-solution` has no certificate",
                _ => "the answer has no certificate; save one with `solve --certify` as JSON",
            }));
        };
        if self.lcp().is_none() {
            return Err(refusal("the model is not linear"));
        }
        let loaded = self.parse::<Rational>()?;
        let is_program = loaded.program.is_some();
        let state = |name: &str,
                     part: Part,
                     proof: &[Rational],
                     theorem: &dyn Fn(&str, &[Rational]) -> String| {
            let data = part.of(&loaded).0;
            if proof.len() != data.n() {
                let (found, n) = (proof.len(), data.n());
                return Err(refusal(&format!("the certificate has {found} entries for {n} rows")));
            }
            let remark = match part {
                Part::Constraints => CONSTRAINTS,
                Part::Whole if is_program => PROGRAM,
                Part::Whole => "",
            };
            let theorem = theorem(name, proof);
            Ok(format!("{remark}Definition {name} : list row := {}.\n\n{theorem}", rows(&data)))
        };
        let theorems = match (claim.status(), proof, feasible, is_program) {
            (Status::Solved | Status::Stationary | Status::Inaccurate, Proof::Solution(x), ..) => {
                state("problem", Part::Whole, x, &solution)?
            }
            (Status::Solved | Status::Stationary, Proof::Enclosure(enclosure), ..) => {
                let (centre, radii) = enclosure.centred(self.n()).map_err(|it| refusal(&it))?;
                let test =
                    enclosure.check(&Part::Whole.of(&loaded).0, &Budget::of_time(OTHER_TESTS));
                if let Some(test) = test.ok().filter(|test| *test != Test::Dominance) {
                    let (own, other) = (Test::Dominance.name(), test.name());
                    return Err(refusal(&format!("it has only {own}, and this box needs {other}")));
                }
                state("problem", Part::Whole, &centre, &|name, centre| {
                    enclosed(name, centre, &radii)
                })?
            }
            (Status::Infeasible, Proof::Ray(u), _, false) => {
                state("problem", Part::Whole, u, &no_solution)?
            }
            (Status::Infeasible, Proof::Ray(u), _, true) => {
                state("constraints", Part::Constraints, u, &no_solution)?
            }
            (Status::Unbounded, Proof::Ray(u), Some(x), true) => {
                state("problem", Part::Whole, u, &no_solution)?
                    + "\n"
                    + &state("constraints", Part::Constraints, x, &solution)?
            }
            (status, ..) => {
                let name = status.name();
                return Err(refusal(&format!("this certificate cannot prove the status `{name}`")));
            }
        };
        let long = if theorems.contains("(long ") { LONG } else { "" };
        let boxes = if claim.enclosure().is_some() { BOX_CHECKER } else { "" };
        Ok(format!(
            "{CHECKER}{boxes}\n(** * The answer, whose status is \"{}\"\n\n    \
             Each line is: Row i lower upper d_i [(j, M_ij); ...], and p # q is p / q. *)\n\n\
             {long}Local Open Scope positive_scope.\n\n{theorems}",
            claim.status().name()
        ))
    }
}

fn solution(name: &str, x: &[Rational]) -> String {
    let (denominator, numerators) = whole(x);
    let (denominator, numerators) = (positive(&denominator), integers(&numerators));
    format!(
        "Definition numerators : list Z := {numerators}.\n\
         Definition denominator : positive := {denominator}.\n\n\
         Theorem solved : solves {name} (point numerators denominator).\n\
         Proof. apply check_solution_sound. vm_cast_no_check (eq_refl true). Qed.\n\
         Check solved.\nPrint Assumptions solved.\n"
    )
}

fn enclosed(name: &str, centre: &[Rational], radii: &[Rational]) -> String {
    let (denominator, numerators) = whole(&[centre, radii].concat());
    let (centre, radii) = numerators.split_at(centre.len());
    let (denominator, centre, radii) = (positive(&denominator), integers(centre), integers(radii));
    format!(
        "Definition centre : list Z := {centre}.\n\
         Definition radii : list Z := {radii}.\n\
         Definition denominator : positive := {denominator}.\n\n\
         Theorem enclosed : encloses {name} (point centre denominator) (point radii denominator).\n\
         Proof. apply check_box_sound. vm_cast_no_check (eq_refl true). Qed.\n\
         Check enclosed.\nPrint Assumptions enclosed.\n"
    )
}

fn no_solution(name: &str, u: &[Rational]) -> String {
    format!(
        "Definition ray : list Z := {}.\n\n\
         Theorem infeasible : forall x, ~ feasible {name} x /\\ ~ solves {name} x.\n\
         Proof. apply (check_ray_sound {name} ray). vm_cast_no_check (eq_refl true). Qed.\n\
         Check infeasible.\nPrint Assumptions infeasible.\n",
        integers(&whole(u).1)
    )
}

fn rows(data: &LcpData<Rational>) -> String {
    let mut entries = vec![Vec::new(); data.n()];
    for (i, j, entry) in data.entries().filter(|(.., entry)| **entry != 0) {
        entries[i].push(format!("({}, {})", j + 1, fraction(entry)));
    }
    let bound = |bound: &Option<Rational>| {
        bound.as_ref().map_or("None".into(), |bound| format!("(Some ({}))", fraction(bound)))
    };
    let row = |(i, entries): (usize, Vec<String>)| {
        let (lower, upper, d) =
            (bound(&data.lower[i]), bound(&data.upper[i]), fraction(&data.d[i]));
        format!("\n  Row {} {lower} {upper} ({d}) {}", i + 1, list(&entries))
    };
    list(&entries.into_iter().enumerate().map(row).collect::<Vec<_>>())
}

fn list(items: &[String]) -> String {
    if items.len() <= LONGEST_LIST {
        return format!("[{}]", items.join("; ").replace(" \n", "\n"));
    }
    format!("(concat {})", list(&items.chunks(LONGEST_LIST).map(list).collect::<Vec<_>>()))
}

fn integers(values: &[Integer]) -> String {
    list(&values.iter().map(integer).collect::<Vec<_>>()) + "%Z"
}

fn fraction(value: &Rational) -> String {
    format!("{} # {}", integer(value.numer()), positive(value.denom()))
}

fn integer(value: &Integer) -> String {
    match long(value) {
        Some(size) if *value < 0 => format!("Z.opp {size}"),
        Some(size) => size,
        None => value.to_string(),
    }
}

fn positive(value: &Integer) -> String {
    long(value).map_or_else(|| value.to_string(), |size| format!("Z.to_pos {size}"))
}

/// The size of `value` in the form of [`LONG`], unless it is short.
fn long(value: &Integer) -> Option<String> {
    (value.significant_bits() > LONGEST_DECIMAL_BITS).then(|| {
        let hex = value.as_abs().to_string_radix(16);
        let digit = |digit| format!("0x{}", String::from_utf8_lossy(digit));
        let digits: Vec<String> = hex.as_bytes().rchunks(15).map(digit).collect();
        format!("(long {}%uint63)", list(&digits))
    })
}
